package group

import (
	"context"
	"errors"
	"reflect"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/pipeline"
)

// A tracker holds this much, and a division of the whole graph, or its description, takes this much more for a time.
const (
	heldPerNode, heldPerEdge, heldPerLabelByte = 160, 30, 2
	dividePerNode, dividePerEdge               = 180, 90
)

func sizeOf(g *graph.Graph) pipeline.Size {
	return pipeline.Size{Nodes: int64(g.Nodes()), Edges: int64(g.Edges())}
}

func heldBytes(size pipeline.Size) int64 {
	return heldPerNode*size.Nodes + heldPerEdge*size.Edges + heldPerLabelByte*size.LabelBytes
}

func dividingNeed(graph string, size pipeline.Size) pipeline.Need {
	return pipeline.Need{Service: service, Graph: graph, Work: "finding the graph's groups", Bytes: dividePerNode*size.Nodes + dividePerEdge*size.Edges}
}

// followingNeed is for bringing a tracker from one size to another, and reviewing the whole graph.
func followingNeed(graph string, from, to pipeline.Size) pipeline.Need {
	need := dividingNeed(graph, to)
	need.Bytes += max(0, heldBytes(to)-heldBytes(from))
	return need
}

// costliest is the edit that needs most, if any needs something. A graph that comes whole is decoded beside the one that is held.
func (g *groups) costliest(edits []*storedEdit) (costliest *storedEdit, most pipeline.Need) {
	changes := 0
	for _, edit := range edits {
		from := g.Size
		if edit.Delta != nil {
			changes += (len(edit.Delta.Present) + len(edit.Delta.Absent)) / 2
		}
		switch {
		case edit.Options.NoTracking, edit.Version == g.Version && !g.Lost:
			continue
		case edit.Whole != nil:
			from = pipeline.Size{}
		case g.Lost:
			continue
		case !g.tracker.MayReviewAll(changes) && reflect.DeepEqual(edit.Options, g.Options):
			continue // a small step must not queue for memory behind the curve
		}
		if need := followingNeed(g.graph, from, edit.Size); need.Bytes > most.Bytes {
			costliest, most = edit, need
		}
	}
	return costliest, most
}

// shortage is a lack of memory, for which the next load lets go of the graph but keeps its ids.
type shortage struct {
	error
	// The edits up to this one are skipped, or all if it is nil.
	edit *storedEdit
}

func (s *shortage) applyTo(g *groups) {
	g.Shortage = s.Error()
	if s.edit != nil {
		g.EditSequence, g.Version = s.edit.sequence, s.edit.Version
	}
}

// within runs a lane's work once it fits in memory, and tells ingest meanwhile that it goes on.
func (l *lane) within(ctx context.Context, need pipeline.Need, edit *storedEdit, work func(context.Context) error) error {
	defer l.env.Working(l.graph)()
	err := l.env.Memory.Within(ctx, need, work)
	if short, is := errors.AsType[*pipeline.MemoryError](err); is {
		l.shortage = &shortage{short, edit}
	}
	return err
}

// loadWithinMemory is [lane.load], if the graph as it was last decided on can be held.
func (l *lane) loadWithinMemory(ctx context.Context) (g *groups, err error) {
	need := pipeline.Need{Service: service, Graph: l.graph, Work: "holding the graph's groups"}
	if l.shortage == nil {
		last, _, err := bus.Get[decision](ctx, l.env.Bus, bus.DecisionOf(l.graph))
		if err == nil {
			need.Bytes = 2 * heldBytes(last.Size) // the tracker, and what it is read from
		}
	}
	err = l.within(ctx, need, nil, func(ctx context.Context) error {
		g, err = l.load(ctx)
		return err
	})
	return g, err
}

// askAgain has a graph that was set aside sent whole, once it has changed and would fit.
func (l *lane) askAgain(ctx context.Context, g *groups, edit *storedEdit) error {
	if g.Shortage == "" || edit.Whole != nil || edit.Version <= g.Version || followingNeed(l.graph, pipeline.Size{}, edit.Size).Bytes > l.env.Memory.Spare()/2 {
		return nil
	}
	return l.env.Tick(ctx, l.graph, pipeline.SendWhole, edit.Version)
}
