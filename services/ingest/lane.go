package ingest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/services/ingest/internal/fold"
)

const (
	// mostUndecided edits may wait for the group service. Later changes gather in
	// the graph's journal, so the stream stays bounded however long it is away.
	mostUndecided = 8
	// decisionPoll is how soon ingest sees that the group service has caught up, at first and at most.
	firstDecisionPoll, lastDecisionPoll = 2 * time.Millisecond, 100 * time.Millisecond
	// standBy is how long a replica leaves a graph's edits to another that was faster.
	// Shorter takes over sooner from one that has died, and wastes more work.
	standBy = 100 * time.Millisecond
	// tickGap keeps a graph whose edges expire one by one from filling the log.
	tickGap = 500 * time.Millisecond
)

// lane tells the group service what changes in one graph.
type lane struct {
	env   *pipeline.Env
	entry *entry

	// mu keeps the edits in order.
	mu sync.Mutex
	// reached is a position that the stored series has certainly come to.
	reached bus.Position
	// floor is a version that stored format 1 has reported. Only later ones are sent.
	floor uint64
	// undecided has the versions of this replica's edits that no decision is known to cover.
	undecided []uint64
	// met is the last of the graph's demands that it has been seen to meet.
	met demand
	// prepared is the last version that was normalised, in case it is to be reported too.
	prepared *prepared
}

// run publishes an edit whenever the graph has changed, until the entry is retired. If an edge is due to
// expire first, it writes an update: time passes only through the log, so that the graph stays a pure fold of it.
func (n *lane) run(ctx context.Context, retired <-chan struct{}) error {
	var lastTick time.Time
	for {
		version, expiry := n.entry.nextExpiry(lastTick.Add(tickGap))
		var err error
		select {
		case <-n.entry.changed:
			err = n.publish(ctx)
		case <-expiry:
			lastTick = time.Now()
			err = n.env.Tick(ctx, n.entry.id, pipeline.PassTime, version)
		case <-retired:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
		if err != nil {
			return fmt.Errorf("publishing the changes of graph %s: %w", n.entry.id, err)
		}
	}
}

func (n *lane) publish(ctx context.Context) error {
	if err := n.awaitDecisions(ctx); err != nil {
		return err
	}
	need, err := n.need(ctx)
	if err != nil {
		return err
	}
	var overtaken bool
	err = n.env.Memory.Within(ctx, need, func(ctx context.Context) (err error) {
		_, overtaken, err = n.send(ctx, nil)
		return err
	})
	if _, isShort := errors.AsType[*pipeline.MemoryError](err); isShort {
		return bus.Pause(ctx, lookAgain) // the graph's report will say so, and its next change is the next try
	}
	if err != nil || !overtaken {
		return err
	}
	return bus.Pause(ctx, standBy)
}

// need is nothing, unless the next edit has to carry the whole graph.
func (n *lane) need(ctx context.Context) (pipeline.Need, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if err := n.checkReach(ctx); err != nil {
		return pipeline.Need{}, err
	}
	e := n.entry
	e.mu.Lock()
	isWhole := n.reached.Major < e.journalSince && !e.graphOrEmpty().Options().NoTracking
	e.mu.Unlock()
	if !isWhole {
		return pipeline.Need{}, nil
	}
	return e.copyNeed("sending the graph to the group service"), nil
}

// awaitDecisions returns when the group service is not too far behind.
func (n *lane) awaitDecisions(ctx context.Context) error {
	for pause := time.Duration(0); n.undecidedAfter(0) >= mostUndecided; pause = min(max(2*pause, firstDecisionPoll), lastDecisionPoll) {
		if err := bus.Pause(ctx, pause); err != nil {
			return err
		}
		decided, err := n.env.Bus.Reached(ctx, bus.DecisionOf(n.entry.id))
		if err != nil || n.undecidedAfter(decided.Major) < mostUndecided {
			return err
		}
	}
	return nil
}

func (n *lane) undecidedAfter(decided uint64) int {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.undecided = slices.DeleteFunc(n.undecided, func(version uint64) bool { return version <= decided })
	return len(n.undecided)
}

// send publishes the graph as it is now. With a mark it also returns that version, for its
// analysis. overtaken says that another replica's edits have made this one needless.
func (n *lane) send(ctx context.Context, mark *pipeline.Mark) (version func() (*prepared, error), overtaken bool, err error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if err := n.checkReach(ctx); err != nil {
		return nil, false, err
	}

	e := n.entry
	e.mu.Lock()
	graph, edit := e.graphOrEmpty(), n.editOf(mark)
	ref := pipeline.Ref{Graph: e.id, Version: e.version}
	if n.prepared != nil && n.prepared.analysis.Ref != ref {
		n.prepared = nil
	}
	// A graph that was never tracked has no series.
	isDue := edit.Version > n.floor && n.reached.Before(edit.Position()) && (!edit.Options.NoTracking || n.reached != bus.Position{})
	isWhole := isDue && !edit.Options.NoTracking && edit.Delta == nil
	var sending sync.WaitGroup
	if isDue && !isWhole {
		// Meanwhile the graph is copied, which neither the groups nor a mark should wait for.
		sending.Go(func() { overtaken, err = n.append(ctx, edit) })
	}
	version = n.draft(ref, graph, mark != nil || isWhole)
	e.mu.Unlock()
	sending.Wait()

	if isWhole {
		if n.prepared, err = version(); err != nil {
			return nil, false, err
		}
		edit.Whole = n.prepared.encoded
		overtaken, err = n.append(ctx, edit)
	}
	if mark != nil {
		n.prepared = nil
		overtaken = !edit.Options.NoTracking && n.reached != edit.Position()
	}
	return version, overtaken, err
}

// checkReach reads how far the series has come, if that decides whether the journal is enough.
func (n *lane) checkReach(ctx context.Context) (err error) {
	n.entry.mu.Lock()
	since := n.entry.journalSince
	n.entry.mu.Unlock()
	if n.reached.Major < since {
		n.reached, err = n.env.Bus.Reached(ctx, bus.ChangeOf(n.entry.id))
	}
	return err
}

// editOf empties the journal into an edit, which has no delta if the series has yet to get what
// the journal builds on. The caller holds the entry's lock.
func (n *lane) editOf(mark *pipeline.Mark) *pipeline.Edit {
	e, graph := n.entry, n.entry.graphOrEmpty()
	edit := &pipeline.Edit{
		Version: e.version, Options: graph.Options(), Unmet: n.isUnmet(graph), Deleted: e.graph == nil,
		Clock: graph.Time(), Arrived: e.latest.at, Mark: mark, Size: sizeOf(graph),
	}
	if edit.Deleted {
		edit.Clock = e.latest.at
	}
	if edit.Options.NoTracking {
		edit.Mark = nil
	} else if changes := graph.TakeChanges(); n.reached.Major >= e.journalSince {
		edit.Delta, edit.Since = pipeline.Pack(changes), e.journalSince
	}
	e.journalSince = e.version
	return edit
}

// isUnmet takes a pass over the graph only until its options have been met once.
func (n *lane) isUnmet(g *fold.Graph) bool {
	o := g.Options()
	d := demandOf(o)
	switch {
	case d == n.met || o.NoTracking:
		return false
	case d.containing != "" && !g.Has(d.containing):
		return true
	case d.size != 0 && (d.size >= g.Nodes() || d.size >= g.ComponentSize(d.containing)):
		return true
	}
	n.met = d
	return false
}

// draft copies the graph if it is wanted, and leaves the slow part to the function that it returns.
func (n *lane) draft(ref pipeline.Ref, graph *fold.Graph, wanted bool) func() (*prepared, error) {
	if !wanted {
		return nil
	}
	if known := n.prepared; known != nil {
		return func() (*prepared, error) { return known, nil }
	}
	draft, deleted := graph.Draft(), n.entry.graph == nil
	return sync.OnceValues(func() (*prepared, error) { return prepare(ref, draft, deleted) })
}

func (n *lane) append(ctx context.Context, edit *pipeline.Edit) (overtaken bool, err error) {
	b, to := n.env.Bus, bus.ChangeOf(n.entry.id)
	letter := bus.Letter{To: to, Owner: bus.Owner{Lifetime: bus.ForGroups, Graph: n.entry.id, Version: edit.Version}}
	if letter.Data, err = codec.Encode(edit); err != nil {
		return false, err
	}
	stored, err := b.Append(ctx, to, edit.Position(), letter)
	if err != nil {
		return false, err
	}
	if !stored {
		n.reached, err = b.Reached(ctx, to)
		return true, err
	}
	n.reached = edit.Position()
	if edit.Mark == nil {
		n.undecided = append(n.undecided, edit.Version)
	}
	return false, nil
}
