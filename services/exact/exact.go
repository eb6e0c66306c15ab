// Package exact is the service that proves a community optimal with HiGHS, or
// bounds how much better a set of its size could be.
package exact

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/services/exact/internal/highs"
	"github.com/lingergraph/linger/services/exact/internal/prove"
	"github.com/lingergraph/linger/shared/wire"
)

const howToGetProofs = "build Linger with `make build`, or run `npm pack highs@1.15.4` and pass that file to --highs"

// Check says why nothing could be proven with these settings, if that is so.
func Check(settings pipeline.Settings) error {
	solver, err := highs.Open(settings.HiGHS)
	if err == nil {
		solver.Close()
	} else if errors.Is(err, highs.ErrUnavailable) {
		err = fmt.Errorf("%w: %s", err, howToGetProofs)
	}
	return err
}

// WriteModel writes, as an LP file, the named model for the sets of a component that are as large as start.
func WriteModel(w io.Writer, snapshot *pipeline.Snapshot, start community.Set, model string) error {
	return prove.WriteLP(w, prove.Problem{Graph: snapshot.Component, Start: start, Anchor: snapshot.Anchor, Model: model})
}

// Run serves until ctx ends. Without HiGHS it answers each job with a note.
func Run(ctx context.Context, env *pipeline.Env) error {
	solver, err := highs.Open(env.HiGHS)
	switch {
	case err == nil:
		defer solver.Close()
	case errors.Is(err, highs.ErrUnavailable):
		env.Log.Warn("nothing will be proven: "+howToGetProofs, "error", err)
	default:
		return err
	}
	return pipeline.Work(ctx, env, pipeline.ExactQueue, handler{env, solver})
}

type handler struct {
	env    *pipeline.Env
	solver *highs.Solver // nil without HiGHS
}

func (h handler) Handle(ctx context.Context, job *pipeline.ExactJob) error {
	if h.solver == nil {
		return h.deliver(ctx, job, nil, "Nothing is proven, since "+highs.ErrUnavailable.Error()+": "+howToGetProofs+".")
	}
	return h.env.UntilSuperseded(ctx, job.Ref, func(ctx context.Context) error { return h.solve(ctx, job) })
}

func (h handler) solve(ctx context.Context, job *pipeline.ExactJob) error {
	snapshot, err := h.env.Snapshot(ctx, job.Ref)
	if err != nil {
		return err
	}
	var outcomes []pipeline.Candidate
	for _, candidate := range job.Candidates {
		found := candidate.Found
		outcome, err := prove.Solve(ctx, h.solver, prove.Problem{
			Graph: snapshot.Component, Start: found.Set(), Anchor: snapshot.Anchor, Model: cmp.Or(job.Model, prove.ModelCompact), TimeLimit: job.TimeLimit,
		})
		if err != nil {
			return err
		}
		if outcome.Set.Score.Better(found.Score) {
			found = pipeline.NewFound(outcome.Set, "exact")
		}
		found.Status, found.UpperBound, found.Prover = wire.Bounded, outcome.UpperBound, "highs"
		if outcome.Optimal {
			found.Status = wire.Optimal
		}
		outcomes = append(outcomes, pipeline.Candidate{Index: candidate.Index, Found: found})
	}
	return h.deliver(ctx, job, outcomes, "")
}

func (h handler) GiveUp(ctx context.Context, job *pipeline.ExactJob, note string) error {
	return h.deliver(ctx, job, nil, note)
}

func (h handler) deliver(ctx context.Context, job *pipeline.ExactJob, outcomes []pipeline.Candidate, note string) error {
	return h.env.Deliver(ctx, &pipeline.Result{Ref: job.Ref, Proofs: &pipeline.Proofs{Job: job.Number, Outcomes: outcomes}, Note: note})
}
