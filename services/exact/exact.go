// Package exact is the service that proves a community optimal, or bounds how
// much better a set of its size could be.
package exact

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/services/exact/internal/highs"
	"github.com/lingergraph/linger/services/exact/internal/mip"
	"github.com/lingergraph/linger/services/exact/internal/prove"
	"github.com/lingergraph/linger/shared/wire"
)

const howToGetHiGHS = "leave the model out to prove without it, build Linger with `make build`, or run `npm pack highs@1.15.4` and pass that file to --highs"

// Check says why HiGHS cannot be had with these settings, if that is so. Only a chosen model needs it.
func Check(settings pipeline.Settings) error {
	solver, err := highs.Open(settings.HiGHS)
	if err == nil {
		solver.Close()
	} else if errors.Is(err, highs.ErrUnavailable) {
		err = fmt.Errorf("%w: %s", err, howToGetHiGHS)
	}
	return err
}

// WriteModel writes, as an LP file, the named model for the sets of a component that are as large as start.
func WriteModel(w io.Writer, snapshot *pipeline.Snapshot, start community.Set, model string) error {
	return mip.WriteLP(w, mip.Problem{Graph: snapshot.Component, Start: start, Anchor: snapshot.Anchor, Model: model})
}

// Run serves until ctx ends. It opens HiGHS when a job first needs it, but checks a named archive at once.
func Run(ctx context.Context, env *pipeline.Env) error {
	solver := highs.NewLazy(env.HiGHS)
	defer solver.Close()
	if env.HiGHS != "" {
		if _, err := solver.Open(); err != nil {
			return err
		}
	}
	return pipeline.Work(ctx, env, pipeline.ExactQueue, handler{env, solver})
}

type handler struct {
	env    *pipeline.Env
	solver *highs.Lazy
}

func (h handler) Handle(ctx context.Context, job *pipeline.ExactJob) error {
	return h.env.UntilSuperseded(ctx, job.Ref, func(ctx context.Context) error {
		snapshot, err := h.env.Snapshot(ctx, job.Ref)
		if err != nil {
			return err
		}
		outcomes, err := h.prove(ctx, job, snapshot)
		if errors.Is(err, highs.ErrUnavailable) {
			return h.deliver(ctx, job, nil, fmt.Sprintf("Nothing is proven by the model %s, since %v: %s.", job.Model, err, howToGetHiGHS))
		} else if err != nil {
			return err
		}
		return h.deliver(ctx, job, outcomes, "")
	})
}

// prove returns an outcome for each of the job's candidates.
func (h handler) prove(ctx context.Context, job *pipeline.ExactJob, snapshot *pipeline.Snapshot) (outcomes []prove.Outcome, err error) {
	starts := make([]community.Set, len(job.Candidates))
	for i, candidate := range job.Candidates {
		starts[i] = candidate.Found.Set()
	}
	if job.Budgeted() {
		err = h.withMemory(ctx, job, prove.BudgetMemory(snapshot.Component, job.Effort), func(ctx context.Context) (err error) {
			outcomes, err = prove.WithinBudget(ctx, snapshot.Component, snapshot.Anchor, starts, job.Effort, h.env.CPUs)
			return err
		})
		return outcomes, err
	}
	for _, start := range starts {
		problem := mip.Problem{Graph: snapshot.Component, Start: start, Anchor: snapshot.Anchor, Model: job.Model, TimeLimit: job.TimeLimit}
		// Long proofs leave half of the memory to the work for first reports.
		threads, need := prove.Fit(&problem, h.env.CPUs, h.env.Memory.Usable()/2/int64(h.env.Workers))
		if err := h.withMemory(ctx, job, need, func(ctx context.Context) error {
			outcome, err := prove.WithinTime(ctx, h.solver.Open, problem, threads)
			outcomes = append(outcomes, outcome)
			return err
		}); err != nil {
			return nil, err
		}
	}
	return outcomes, nil
}

func (h handler) withMemory(ctx context.Context, job *pipeline.ExactJob, bytes int64, work func(context.Context) error) error {
	return h.env.Memory.Within(ctx, pipeline.Need{Service: "exact", Graph: job.Ref.Graph, Work: "proving", Bytes: bytes}, work)
}

func (h handler) GiveUp(ctx context.Context, job *pipeline.ExactJob, note string) error {
	return h.deliver(ctx, job, nil, note)
}

func (h handler) deliver(ctx context.Context, job *pipeline.ExactJob, outcomes []prove.Outcome, note string) error {
	proofs := &pipeline.Proofs{Job: job.Number}
	for i, outcome := range outcomes {
		candidate := job.Candidates[i]
		found := &candidate.Found
		if outcome.Set.Score.Better(found.Score) {
			*found = pipeline.NewFound(outcome.Set, "exact")
		}
		// Whoever did not ask for proofs is spared a bound that says nothing.
		if outcome.Telling() || !job.Budgeted() {
			found.Status, found.UpperBound, found.Prover = wire.Bounded, outcome.UpperBound, outcome.Prover
		}
		if outcome.Optimal {
			found.Status = wire.Optimal
		}
		proofs.Outcomes = append(proofs.Outcomes, candidate)
	}
	return h.env.Deliver(ctx, &pipeline.Result{Ref: job.Ref, Proofs: proofs, Note: note})
}
