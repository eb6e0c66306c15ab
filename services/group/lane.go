package group

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/pipeline"
)

const (
	// A lane that fails starts again from the store, after a pause that doubles.
	firstRetry, lastRetry = 25 * time.Millisecond, time.Minute
	// failuresToRebuild in a row show that the store is at fault, and not a race with another replica.
	failuresToRebuild = 3
	// readers is how many lookups may read a lane's groups at once.
	readers = 1 << 20
)

// lane keeps one graph's groups up to date.
type lane struct {
	lanes *lanes
	env   *pipeline.Env
	graph string
	stop  context.CancelFunc
	// edited says that there may be new edits, and described that a mark has been dealt with.
	edited, described chan struct{}
	pins              chan pinRequest

	// access is a reader-writer lock that a lookup can give up on. Only the lane's own goroutine writes.
	access *semaphore.Weighted
	// groups is nil while there are none that a stored decision stands behind.
	groups *groups
	// moved is closed and replaced when groups has changed.
	moved chan struct{}
	// levels are as of the latest report.
	levels atomic.Pointer[levels]

	// describing counts the marks that are being dealt with, in background.
	describing atomic.Int32
	background sync.WaitGroup
	failures   int
	shortage   *shortage
}

func newLane(s *lanes, graph string, stop context.CancelFunc) *lane {
	return &lane{
		lanes: s, env: s.env, graph: graph, stop: stop, access: semaphore.NewWeighted(readers), moved: make(chan struct{}),
		edited: make(chan struct{}, 1), described: make(chan struct{}, 1), pins: make(chan pinRequest),
	}
}

// run goes on until ctx ends. A failure holds up this graph alone.
func (l *lane) run(ctx context.Context) {
	defer l.env.Health.Moving(service, l.graph)
	for {
		err := l.env.Guard(service, func() error { return l.follow(ctx) })
		if ctx.Err() != nil {
			return
		}
		if _, isShort := errors.AsType[*pipeline.MemoryError](err); isShort && l.shortage != nil {
			continue
		}
		if errors.Is(err, bus.ErrConflict) {
			l.env.Log.Debug("another replica decided first", "graph", l.graph)
		} else {
			l.failures++
			l.env.Log.Warn("following a graph failed", "graph", l.graph, "attempt", l.failures, "error", err)
			if l.failures >= failuresToRebuild {
				l.env.Health.Stalled(service, l.graph, err.Error())
			}
		}
		if bus.Pause(ctx, min(firstRetry<<min(l.failures, 16), lastRetry)) != nil {
			return
		}
	}
}

// follow loads the groups from the store, and then takes each step as it becomes due.
func (l *lane) follow(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	defer l.background.Wait()
	defer cancel()
	g, err := l.loadWithinMemory(ctx)
	if err != nil {
		return err
	}
	defer l.change(nil, nil) //nolint:errcheck // it has no work to fail
	if err := l.change(g, nil); err != nil {
		return err
	}
	if err := l.tell(ctx, g); err != nil {
		return err
	}
	for {
		stepped, err := l.step(ctx, g)
		if err != nil {
			return err
		}
		if stepped {
			raise(l.edited) // more may wait behind a mark or a deletion
		}
		if err := l.tidy(ctx, g); err != nil {
			return err
		}
		select {
		case <-l.edited:
		case <-l.described:
		case request := <-l.pins:
			if err := l.pin(ctx, g, request); err != nil {
				return err
			}
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// change runs work, if there is any, while no lookup reads. It then shows g to them, unless work has failed.
func (l *lane) change(g *groups, work func() error) error {
	_ = l.access.Acquire(context.Background(), readers) // no reader waits for anything while it reads
	defer l.access.Release(readers)
	l.groups = nil
	if work != nil {
		if err := work(); err != nil {
			return err
		}
	}
	l.groups = g
	close(l.moved)
	l.moved = make(chan struct{})
	return nil
}

// step makes one decision, for all the edits that wait, up to the first that needs one of its own.
func (l *lane) step(ctx context.Context, g *groups) (stepped bool, err error) {
	var edits []*storedEdit
	for after := g.EditSequence; len(edits) == 0 || !edits[len(edits)-1].endsStep(); {
		edit, err := l.editAfter(ctx, after)
		if err != nil {
			return false, err
		} else if edit == nil {
			break
		}
		edits, after = append(edits, edit), edit.sequence
	}
	if len(edits) == 0 {
		return false, nil
	}
	if err := l.askAgain(ctx, g, edits[len(edits)-1]); err != nil {
		return false, err
	}
	costliest, need := g.costliest(edits)
	if err := l.within(ctx, need, costliest, func(ctx context.Context) error { return l.decide(ctx, g, edits) }); err != nil {
		return false, err
	}
	if !g.Lost {
		l.failures = 0
		l.env.Health.Moving(service, l.graph)
	}
	g.freezeIfMarked(0)
	return true, l.tell(ctx, g)
}

func (l *lane) decide(ctx context.Context, g *groups, edits []*storedEdit) error {
	began := time.Now()
	return l.change(g, func() error {
		for _, edit := range edits {
			if err := g.absorb(edit); err != nil {
				return err
			}
		}
		if !g.undecided {
			return nil
		}
		d, err := g.decide(ctx, l.env.CPUs)
		if err != nil {
			return err
		}
		if err := l.store(ctx, g, d); err != nil {
			return err
		}
		l.env.Metrics.JobDone(service, time.Since(began))
		l.env.Metrics.GroupLatency.Observe(time.Since(edits[len(edits)-1].Arrived).Seconds())
		return nil
	})
}

// tell publishes the last decision's events, and only then has its marks dealt with,
// so that whoever has a version's report can have all of its events.
func (l *lane) tell(ctx context.Context, g *groups) error {
	defer l.env.Working(l.graph)()
	if err := l.env.PublishEvents(ctx, g.Options.Encoding, g.untold); err != nil {
		return err
	}
	for _, m := range g.marks {
		l.describing.Add(1)
		l.background.Go(func() {
			defer raise(l.described)
			defer l.describing.Add(-1)
			l.deliver(ctx, m)
		})
	}
	if through := g.LostThrough; through > g.abandoned {
		g.abandoned = through
		shortage := g.Shortage
		l.background.Go(func() { l.abandonThrough(ctx, through, shortage) })
	}
	g.untold, g.marks = nil, nil
	return nil
}

// tidy takes a checkpoint if one is due, and lets go of a deleted graph. Neither may
// happen while a mark is dealt with: a successor needs to come past that mark again.
func (l *lane) tidy(ctx context.Context, g *groups) error {
	if l.describing.Load() > 0 {
		return nil
	}
	if g.checkpointIsDue(l.env.CheckpointBytes) {
		if err := l.checkpoint(ctx, g); err != nil {
			return err
		}
	}
	if g.Deleted {
		l.lanes.retire(l)
	}
	return nil
}
