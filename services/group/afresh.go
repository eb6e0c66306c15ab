package group

import (
	"context"
	"errors"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/services/group/internal/divide"
	"github.com/lingergraph/linger/shared/wire"
)

// afresh divides the versions of the graphs that are not tracked. Any replica may take one.
type afresh struct{ env *pipeline.Env }

func (h afresh) Handle(ctx context.Context, job *pipeline.Analysis) error {
	err := h.env.UntilReported(ctx, job.Ref, func(ctx context.Context) error {
		snapshot, err := h.env.Snapshot(ctx, job.Ref)
		if err != nil {
			return err
		}
		return h.env.Memory.Within(ctx, dividingNeed(job.Ref.Graph, sizeOf(snapshot.Whole)), func(ctx context.Context) error {
			return h.divide(ctx, job, snapshot.Whole)
		})
	})
	if short, is := errors.AsType[*pipeline.MemoryError](err); is {
		return h.env.Refuse(ctx, *job, short)
	}
	return err
}

func (h afresh) divide(ctx context.Context, job *pipeline.Analysis, whole *graph.Graph) error {
	params := paramsOf(job.Options, h.env.CPUs)
	groupOf, err := divide.Divide(ctx, whole, params)
	if err != nil {
		return err
	}
	division, err := describe(ctx, whole, groupOf, nil, params)
	if err != nil {
		return err
	}
	return h.env.Deliver(ctx, &pipeline.Result{Ref: job.Ref, Division: division})
}

func (h afresh) GiveUp(ctx context.Context, job *pipeline.Analysis, note string) error {
	return h.env.Deliver(ctx, &pipeline.Result{Ref: job.Ref, Division: &pipeline.Division{}, Note: note})
}

func paramsOf(o wire.Options, threads int) divide.Params {
	o = o.WithDefaults()
	return divide.Params{Objective: o.Grouping, Resolution: o.Resolution, Seed: o.Seed, Effort: o.Effort, Threads: threads}
}
