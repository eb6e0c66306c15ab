// Package curve is the service that draws a version's persistence curve, picks
// its candidates, and shares out the work of improving them.
package curve

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/services/curve/internal/search"
	"github.com/lingergraph/linger/shared/wire"
)

// Run serves until ctx ends.
func Run(ctx context.Context, env *pipeline.Env) error {
	return pipeline.Work(ctx, env, pipeline.CurveQueue, handler{env})
}

type handler struct{ env *pipeline.Env }

func (h handler) Handle(ctx context.Context, job *pipeline.Analysis) error {
	err := h.env.UntilReported(ctx, job.Ref, func(ctx context.Context) error { return h.draw(ctx, job) })
	if short, is := errors.AsType[*pipeline.MemoryError](err); is {
		return h.env.Refuse(ctx, *job, short)
	}
	return err
}

func (h handler) draw(ctx context.Context, job *pipeline.Analysis) error {
	snapshot, err := h.env.Snapshot(ctx, job.Ref)
	if err != nil {
		return err
	}
	plan := &pipeline.Plan{Analysis: *job}
	if job.Error != "" || job.Options.Curve == "off" || snapshot.Component.Nodes() < 3 {
		return h.publish(ctx, plan)
	}
	previous, err := h.recall(ctx, job)
	if err != nil {
		return err
	}
	if job.Unchanged() {
		if err := h.remember(ctx, job, previous.Memory); err != nil {
			return err
		}
		return h.publish(ctx, plan)
	}

	drawn, err := h.search(ctx, job, snapshot, previous)
	if err != nil {
		return err
	}
	plan.Curve, plan.Shards = pipeline.PackedCurve(drawn.Curve()), shardsFor(job.Options, drawn)
	pickCandidates(plan, drawn)
	if startsWarm(job.Options) {
		if err := h.remember(ctx, job, drawn.Memory()); err != nil {
			return err
		}
	}
	return h.publish(ctx, plan)
}

// search waits for its memory. It does without some threads if that makes it fit, which changes no set.
func (h handler) search(
	ctx context.Context, job *pipeline.Analysis, snapshot *pipeline.Snapshot, previous search.Previous,
) (drawn *search.Result, err error) {
	g, params := snapshot.Component, searchParams(job.Options, snapshot)
	params.Threads = h.env.CPUs
	// The other half is left for the graph itself and for its groups.
	for params.Threads > 1 && search.Footprint(g, params) > h.env.Memory.Usable()/2 {
		params.Threads--
	}
	need := pipeline.Need{Service: "curve", Graph: job.Ref.Graph, Work: "drawing the curve", Bytes: search.Footprint(g, params)}
	err = h.env.Memory.Within(ctx, need, func(ctx context.Context) (err error) {
		params.Progress = h.announcer(job.Ref.Graph)
		drawn, err = search.Draw(ctx, g, params, previous)
		return err
	})
	return drawn, err
}

// announcer tells of progress at a pace that a person can follow, so a quick search sends nothing.
func (h handler) announcer(graph string) func(done, total int) {
	const pace = 40 * time.Millisecond
	last := time.Now()
	return func(done, total int) {
		if time.Since(last) >= pace {
			last = time.Now()
			h.env.Announce(graph, pipeline.Progress{Stage: "drawing the curve", Done: done, Total: total})
		}
	}
}

func (h handler) GiveUp(ctx context.Context, job *pipeline.Analysis, note string) error {
	return h.env.Abandon(ctx, job, note)
}

// publish stores the plan first, since track needs it to queue the later jobs.
func (h handler) publish(ctx context.Context, plan *pipeline.Plan) error {
	err := h.env.Deliver(ctx, &pipeline.Result{Ref: plan.Analysis.Ref, Plan: plan})
	for part := 1; err == nil && part <= min(plan.Jobs(), pipeline.JobWindow); part++ {
		err = h.env.SubmitImprove(ctx, plan.Job(part))
	}
	return err
}

// startsWarm leaves out the paper's methods, which get no help.
func startsWarm(o wire.Options) bool { return o.Method == "best" && !o.NoTracking }

// recall fetches what the previous version left. What is missing only makes the start colder.
func (h handler) recall(ctx context.Context, job *pipeline.Analysis) (previous search.Previous, err error) {
	if !job.SameOptions || !startsWarm(job.Options) {
		return previous, nil
	}
	last := pipeline.Ref{Graph: job.Ref.Graph, Version: job.Previous}
	previous, err = h.fetch(ctx, last, !job.SameGraph)
	if errors.Is(pipeline.Obsolete(err), pipeline.ErrObsolete) {
		return search.Previous{}, nil
	}
	return previous, err
}

// fetch reads a version's memory and, if it is to be searched from, its graph and best sets.
func (h handler) fetch(ctx context.Context, ref pipeline.Ref, searching bool) (previous search.Previous, err error) {
	memory, err := h.env.Bus.Last(ctx, ref.Item(pipeline.MemoryItem))
	if err != nil {
		return previous, err
	}
	previous.Memory, err = h.env.Bus.Payload(ctx, memory)
	if err != nil || !searching {
		return previous, err
	}
	snapshot, err := h.env.Snapshot(ctx, ref)
	if err != nil {
		return previous, err
	}
	previous.Graph = snapshot.Component
	best, _, err := bus.Get[pipeline.Best](ctx, h.env.Bus, ref.Item(pipeline.BestItem))
	if err != nil {
		return previous, err
	}
	for _, found := range best.Sets {
		previous.Sets = append(previous.Sets, found.Set())
	}
	return previous, nil
}

func (h handler) remember(ctx context.Context, job *pipeline.Analysis, memory []byte) error {
	_, err := h.env.Bus.Send(ctx, bus.Letter{To: job.Ref.Item(pipeline.MemoryItem), Data: memory, Owner: job.Ref.Owner()})
	return err
}

// searchParams ignores K, so that asking for a size gives the curve's own set there, or a better one.
func searchParams(o wire.Options, snapshot *pipeline.Snapshot) search.Params {
	params := search.Params{
		MinK: max(o.MinK-1, 0), Anchor: snapshot.Anchor, Effort: o.Effort, Seed: o.Seed,
		Unaided: o.Method != "best", Starts: o.Starts, RandomSteps: -1, FillSizes: o.K,
	}
	if o.MaxK != 0 {
		params.MaxK = min(o.MaxK, math.MaxInt32) + 1
	}
	if o.RandomSteps != nil {
		params.RandomSteps = *o.RandomSteps
	}
	return params
}
