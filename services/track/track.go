// Package track is the service that gathers a version's results into one report.
//
// Each graph has one record, changed by compare-and-set. A change is stored
// before anything is published from it, and publishing can be repeated by any
// replica, so no report is lost or doubled.
package track

import (
	"context"
	"errors"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/pipeline"
)

// gatheringsKept bounds a cache: whatever it forgets is read again.
const gatheringsKept = 4096

// Run serves until ctx ends.
func Run(ctx context.Context, env *pipeline.Env) error {
	gatherings, err := lru.New[string, *gathering](gatheringsKept)
	if err != nil {
		return err
	}
	return pipeline.Work(ctx, env, pipeline.TrackQueue, handler{env, gatherings})
}

type handler struct {
	env        *pipeline.Env
	gatherings *lru.Cache[string, *gathering]
}

func (h handler) Handle(ctx context.Context, result *pipeline.Result) error {
	g := &gathering{}
	if known, exists, _ := h.gatherings.PeekOrAdd(result.Ref.Graph, g); exists {
		g = known
	}
	g.mu.Lock()
	defer g.mu.Unlock()

	if result.Proofs != nil {
		return h.revise(ctx, result)
	}
	complete, err := g.add(ctx, h.env, result)
	if err == nil && !complete && g.plan != nil && g.plan.Plan.Analysis.OfFormat1() {
		// If that release stored the record and died, no division is to come.
		return h.update(ctx, result.Ref, func(*record) (*record, error) { return nil, nil })
	}
	if !complete {
		return err
	}
	err = h.conclude(ctx, result.Ref, func(last *record) (*record, error) {
		if plan := g.plan; plan.Plan.Failed {
			return failed(last, plan.Plan.Analysis, plan.Note), nil // its graph may not be stored, or not fit in memory
		}
		snapshot, err := h.env.Snapshot(ctx, result.Ref)
		if err != nil {
			return nil, err
		}
		next := assemble(last, &g.findings, snapshot)
		return next, h.keepBest(ctx, next, snapshot)
	})
	if err == nil {
		g.finish()
	}
	return err
}

// GiveUp reports the version with no findings, since without a report its graph would stall.
func (h handler) GiveUp(ctx context.Context, result *pipeline.Result, note string) error {
	if result.Proofs != nil {
		return h.revise(ctx, &pipeline.Result{Ref: result.Ref, Proofs: &pipeline.Proofs{Job: result.Proofs.Job}, Note: note})
	}
	head, _, err := h.env.Head(ctx, result.Ref.Graph)
	if err != nil || head.Analysis.Ref != result.Ref {
		return err
	}
	return h.conclude(ctx, result.Ref, func(last *record) (*record, error) { return failed(last, head.Analysis, note), nil })
}

// conclude makes a version's first record, unless it has one, and publishes it.
func (h handler) conclude(ctx context.Context, ref pipeline.Ref, first func(last *record) (*record, error)) error {
	return h.update(ctx, ref, func(last *record) (*record, error) {
		if last.Analysis.Ref == ref {
			return nil, nil
		}
		return first(last)
	})
}

// revise folds a proof into its version's record, and publishes it again.
func (h handler) revise(ctx context.Context, proof *pipeline.Result) error {
	return h.update(ctx, proof.Ref, func(last *record) (*record, error) {
		if last.Analysis.Ref != proof.Ref {
			return nil, pipeline.ErrObsolete
		}
		return last.withProofs(proof), nil
	})
}

// update stores what change makes of a graph's record, unless that is nil, and sees it published.
func (h handler) update(ctx context.Context, ref pipeline.Ref, change func(last *record) (*record, error)) error {
	address := bus.StateOf(pipeline.TrackRecord, ref.Graph)
	for {
		last, sequence, err := bus.Get[record](ctx, h.env.Bus, address)
		if err != nil || last.Analysis.Ref.Version > ref.Version {
			return err
		}
		if last.Analysis.Ref == ref {
			// Whoever stored it may have died before publishing.
			if err := h.publishUnlessDone(ctx, last); err != nil {
				return err
			}
		}
		next, err := change(last)
		if err != nil || next == nil {
			return err
		}
		if _, err = bus.Put(ctx, h.env.Bus, bus.Letter{To: address, Owner: ref.Owner(), IfLast: &sequence}, next); err == nil {
			return h.publish(ctx, next)
		} else if !errors.Is(err, bus.ErrConflict) {
			return err
		}
	}
}
