package group

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/services/group/internal/follow"
)

// A mark comes a little before its version is the head. This is how often that is looked for, at first and at most.
const firstHeadPoll, lastHeadPoll = 2 * time.Millisecond, 100 * time.Millisecond

// marked is the groups at a version that is about to be analysed.
type marked struct {
	ref      pipeline.Ref
	replaces uint64
	division *follow.Division
}

// deliver gives track the groups for a version's report, if that version does become the head.
func (l *lane) deliver(ctx context.Context, m *marked) {
	analysis, err := l.headAfter(ctx, m.replaces)
	if err == nil && analysis.Ref == m.ref {
		err = l.env.UntilReported(ctx, m.ref, func(ctx context.Context) error {
			defer l.env.Working(l.graph)()
			failure := l.env.Guard(service, func() error { return l.describeMarked(ctx, m, analysis) })
			if failure == nil || ctx.Err() != nil || errors.Is(failure, pipeline.ErrObsolete) {
				return failure
			}
			if short, is := errors.AsType[*pipeline.MemoryError](failure); is {
				return l.env.Refuse(ctx, *analysis, short)
			}
			return l.env.Abandon(ctx, analysis, fmt.Sprintf("The group service could not describe the groups: %v.", failure))
		})
	}
	l.logFailure(ctx, err)
}

func (l *lane) describeMarked(ctx context.Context, m *marked, analysis *pipeline.Analysis) error {
	division, above := &pipeline.Division{}, &levels{}
	if len(m.division.Groups) > 0 {
		snapshot, err := l.env.Snapshot(ctx, m.ref)
		if err != nil {
			return err
		}
		groupOf, err := inNumberingOf(snapshot.Whole, m.division)
		if err != nil {
			return err
		}
		err = l.env.Memory.Within(ctx, dividingNeed(l.graph, sizeOf(snapshot.Whole)), func(ctx context.Context) (err error) {
			division, err = describe(ctx, snapshot.Whole, groupOf, m.division.Groups, paramsOf(analysis.Options, l.env.CPUs))
			return err
		})
		if err != nil {
			return err
		}
		above = levelsOfDivision(division, snapshot.Whole)
	}
	l.levels.Store(above)
	return l.env.Deliver(ctx, &pipeline.Result{Ref: m.ref, Division: division})
}

func inNumberingOf(whole *graph.Graph, division *follow.Division) ([]int32, error) {
	groupOf, placed := make([]int32, whole.Nodes()), 0
	for label, group := range division.Nodes() {
		v := whole.Find(label)
		if v == graph.NoNode {
			return nil, fmt.Errorf("they hold the node %q, which this version lacks", label)
		}
		groupOf[v] = int32(group)
		placed++
	}
	if placed != whole.Nodes() {
		return nil, fmt.Errorf("they hold %d of this version's %d nodes", placed, whole.Nodes())
	}
	return groupOf, nil
}

// abandonThrough lets the versions whose marks were lost be reported, so that a later one gets its turn.
func (l *lane) abandonThrough(ctx context.Context, lost uint64, shortage string) {
	for after := uint64(0); after < lost; {
		analysis, err := l.headAfter(ctx, after)
		if err != nil {
			l.logFailure(ctx, err)
			return
		}
		if after = analysis.Ref.Version; after <= lost && !analysis.Options.NoTracking {
			l.logFailure(ctx, l.env.UntilReported(ctx, analysis.Ref, func(ctx context.Context) error {
				if shortage != "" {
					return l.env.Refuse(ctx, *analysis, errors.New(shortage))
				}
				return l.env.Abandon(ctx, analysis, "This version was abandoned, since its stored groups could not be used. They are being rebuilt.")
			}))
		}
	}
}

// headAfter waits until the graph's head is a later version than this.
func (l *lane) headAfter(ctx context.Context, version uint64) (*pipeline.Analysis, error) {
	for pause := firstHeadPoll; ; pause = min(2*pause, lastHeadPoll) {
		head, _, err := l.env.Head(ctx, l.graph)
		if err != nil {
			return nil, err
		}
		if head.Analysis.Ref.Version > version {
			return &head.Analysis, nil
		}
		if err := bus.Pause(ctx, pause); err != nil {
			return nil, err
		}
	}
}

func (l *lane) logFailure(ctx context.Context, err error) {
	if err != nil && ctx.Err() == nil && !errors.Is(err, pipeline.ErrObsolete) {
		l.env.Health.Stalled(service, l.graph, "its report cannot be given its groups: "+err.Error())
	}
}
