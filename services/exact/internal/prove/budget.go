package prove

import (
	"cmp"
	"context"
	"slices"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/services/exact/internal/branch"
	"github.com/lingergraph/linger/services/exact/internal/mip"
)

// WithinBudget proves what it can of some sets of a connected graph in one small budget of steps, multiplied
// by effort, and bounds the rest. The outcomes are the same on any machine and any number of threads.
func WithinBudget(ctx context.Context, g *graph.Graph, anchor int32, starts []community.Set, effort float64, threads int) ([]Outcome, error) {
	prover := branch.New(g, anchor, budgetLanes(effort), threads)
	claims := make([]*branch.Claim, len(starts))
	for i, start := range starts {
		if err := (mip.Problem{Graph: g, Start: start, Anchor: anchor}).CheckStart(); err != nil {
			return nil, err
		}
		claims[i] = prover.Open(start)
	}

	open := slices.DeleteFunc(slices.Clone(claims), (*branch.Claim).Optimal)
	slices.SortStableFunc(open, func(a, b *branch.Claim) int { return cmp.Compare(prover.Hardness(a), prover.Hardness(b)) })
	left := budget(g, prover.Pass(), effort)
	affordable := func(claim *branch.Claim) bool { return prover.LeastCost(claim) <= left && ctx.Err() == nil }

	// First the easy proofs and a bound on the rest, so that no hard proof starves them.
	for i, claim := range open {
		if affordable(claim) {
			share := max(settlingShares*left/int64(len(open)-i), settlingPasses*prover.Pass(), prover.LeastCost(claim))
			left -= prover.Settle(ctx, claim, min(share, left))
		}
	}
	for _, claim := range open {
		if affordable(claim) {
			left -= prover.Prove(ctx, claim, left-left/4)
		}
	}

	outcomes := make([]Outcome, len(claims))
	for i, claim := range claims {
		outcomes[i] = outcomeOf(claim)
	}
	return outcomes, ctx.Err()
}

// BudgetMemory is about the most bytes that [WithinBudget] takes.
func BudgetMemory(g *graph.Graph, effort float64) int64 {
	return branch.Memory(g, budgetLanes(effort))
}

// budgetLanes does not ask the machine, so that the result is the same on each.
func budgetLanes(effort float64) int { return int(max(min(effort, mostBudgetLanes), 1)) }

func budget(g *graph.Graph, pass int64, effort float64) int64 {
	steps := stepsPerNodePass * float64(g.Nodes()) * float64(pass)
	steps = max(min(steps, mostSteps), leastSteps, float64(leastPasses*pass))
	return int64(min(steps*effort, 1<<60))
}
