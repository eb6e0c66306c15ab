package prove

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/proofcost"
	"github.com/lingergraph/linger/services/exact/internal/branch"
	"github.com/lingergraph/linger/services/exact/internal/highs"
	"github.com/lingergraph/linger/services/exact/internal/mip"
)

// forEver stands for no time limit.
const forEver = 1000 * time.Hour

// OpenHiGHS returns the solver. It is called only when a proof needs it.
type OpenHiGHS func() (*highs.Solver, error)

// Fit shares out some bytes of memory for [WithinTime]. It caps HiGHS in the problem, and returns how
// many of the threads to use and what is then needed. That is more than was offered only if the least is.
func Fit(p *mip.Problem, threads int, bytes int64) (fitted int, need int64) {
	if p.Model != "" {
		p.MaxMemory = min(max(bytes, highs.MinMemory), highs.DefaultMaxMemory)
		return 1, p.MaxMemory
	}
	if suitsHiGHS(p.Graph) {
		p.MaxMemory = min(max(bytes/2, highs.MinMemory), highs.DefaultMaxMemory)
	}
	fitted = branch.LanesWithin(p.Graph, bytes-p.MaxMemory, threads)
	return fitted, p.MaxMemory + branch.Memory(p.Graph, fitted)
}

// WithinTime works on one problem until its time limit. A problem that names a model is left to HiGHS, and fails
// with [highs.ErrUnavailable] without it. Any other goes to branch and bound, with HiGHS beside it where that helps.
func WithinTime(ctx context.Context, open OpenHiGHS, p mip.Problem, threads int) (Outcome, error) {
	if err := p.Check(); err != nil {
		return Outcome{}, err
	}
	prover := branch.New(p.Graph, p.Anchor, threads, threads)
	claim := prover.Open(p.Start)
	if p.Model != "" {
		solved, err := byHiGHS(ctx, open, p)
		return merge(solved, outcomeOf(claim)), err
	}

	limit := cmp.Or(p.TimeLimit, forEver)
	running, stop := context.WithTimeout(ctx, limit)
	defer stop()
	var helper errgroup.Group
	var helped *Outcome
	if suitsHiGHS(p.Graph) {
		helper.Go(func() (err error) {
			if helped, err = help(running, open, p, limit); helped != nil && helped.Optimal {
				stop()
			}
			return err
		})
	}

	proving, stopProving := context.WithTimeout(running, share(limit, proofShare))
	defer stopProving()
	// Some bound comes first, since on a large graph a proof that fails would leave no time for one.
	for steps := 2 * settlingPasses * proofcost.Pass(p.Graph); !outcomeOf(claim).Telling() && running.Err() == nil; steps *= 2 {
		prover.Settle(running, claim, steps)
	}
	prover.Prove(proving, claim, math.MaxInt64)
	prover.Tighten(running, claim, math.MaxInt64)
	stop()

	if err := cmp.Or(helper.Wait(), ctx.Err()); err != nil {
		return Outcome{}, err
	}
	if helped != nil {
		return merge(outcomeOf(claim), *helped), nil
	}
	return outcomeOf(claim), nil
}

// help gives branch and bound a head start, and then tries HiGHS. It returns nil if there is no HiGHS, or if ctx ends first.
func help(ctx context.Context, open OpenHiGHS, p mip.Problem, limit time.Duration) (*Outcome, error) {
	headStart := min(share(limit, highsAfter), longestHeadStart)
	select {
	case <-ctx.Done():
		return nil, nil
	case <-time.After(headStart):
	}
	p.TimeLimit = max(share(limit, highsUntil)-headStart, 1)
	switch solved, err := byHiGHS(ctx, open, p); {
	case err == nil:
		return &solved, nil
	case errors.Is(err, highs.ErrUnavailable), ctx.Err() != nil:
		return nil, nil
	default:
		return nil, err
	}
}

func share(limit time.Duration, part float64) time.Duration {
	return max(time.Duration(part*float64(limit)), 1)
}

func suitsHiGHS(g *graph.Graph) bool {
	return g.Edges() <= highsEdges && 2*g.Edges() <= highsMeanDegree*g.Nodes()
}

func byHiGHS(ctx context.Context, open OpenHiGHS, p mip.Problem) (Outcome, error) {
	solver, err := open()
	if err != nil {
		return Outcome{}, err
	}
	solved, err := mip.Solve(ctx, solver, p)
	return Outcome{solved, HiGHS}, err
}
