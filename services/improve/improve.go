// Package improve is the service that tries to better one candidate by one of
// the paper's three searches. Any number of its workers share a queue.
package improve

import (
	"context"
	"fmt"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/services/improve/internal/refine"
)

var searches = map[string]func(context.Context, *graph.Graph, community.Set, refine.Params) (community.Set, error){
	pipeline.Interchange:        refine.Interchange,
	pipeline.TreeVNS:            refine.TreeVNS,
	pipeline.ConstrainedRestart: refine.ConstrainedRestart,
}

// Run serves until ctx ends.
func Run(ctx context.Context, env *pipeline.Env) error {
	return pipeline.Work(ctx, env, pipeline.ImproveQueue, handler{env})
}

type handler struct{ env *pipeline.Env }

func (h handler) Handle(ctx context.Context, job *pipeline.ImproveJob) error {
	return h.env.UntilReported(ctx, job.Ref, func(ctx context.Context) error { return h.improve(ctx, job) })
}

func (h handler) improve(ctx context.Context, job *pipeline.ImproveJob) error {
	search, known := searches[job.Shard.Method]
	if !known {
		return fmt.Errorf("unknown method %q", job.Shard.Method)
	}
	snapshot, err := h.env.Snapshot(ctx, job.Ref)
	if err != nil {
		return err
	}
	g, set := snapshot.Component, job.Start.Set()
	params := refine.Params{
		Anchor: snapshot.Anchor, Seed: job.Seed, Starts: job.Shard.Starts, MinDistance: job.MinDistance, Steps: job.Shard.Steps,
	}
	need := pipeline.Need{Service: "improve", Graph: job.Ref.Graph, Work: "improving a community", Bytes: refine.Footprint(g, len(set.Members))}
	err = h.env.Memory.Within(ctx, need, func(ctx context.Context) (err error) {
		set, err = search(ctx, g, set, params)
		return err
	})
	if err != nil {
		return err
	}
	var better *pipeline.Found
	if set.Score.Better(job.Start.Score) {
		better = new(pipeline.NewFound(set, job.Shard.Method))
	}
	return h.deliver(ctx, job, better, "")
}

func (h handler) GiveUp(ctx context.Context, job *pipeline.ImproveJob, note string) error {
	return h.deliver(ctx, job, nil, note)
}

func (h handler) deliver(ctx context.Context, job *pipeline.ImproveJob, better *pipeline.Found, note string) error {
	return h.env.Deliver(ctx, &pipeline.Result{
		Ref: job.Ref, Improvement: &pipeline.Improvement{Part: job.Part, Candidate: job.Candidate, Better: better}, Note: note,
	})
}
