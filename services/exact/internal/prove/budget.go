package prove

import (
	"cmp"
	"context"
	"slices"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/proofcost"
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
	slices.SortStableFunc(open, func(a, b *branch.Claim) int { return cmp.Compare(hardness(g, a.Set), hardness(g, b.Set)) })
	left := proofcost.Budget(g, effort)

	// First the easy proofs and a bound on the rest, so that no hard proof starves them.
	for i, claim := range open {
		if least := proofcost.Least(g, claim.Set.Score); least <= left {
			share := max(settlingShares*left/int64(len(open)-i), settlingPasses*proofcost.Pass(g), least)
			left -= prover.Settle(ctx, claim, min(share, left))
		}
	}
	for _, claim := range open {
		if proofcost.Least(g, claim.Set.Score) <= left {
			left -= prover.Prove(ctx, claim, left-left/4)
		}
	}

	outcomes := make([]Outcome, len(claims))
	for i, claim := range claims {
		outcomes[i] = outcomeOf(claim)
	}
	return outcomes, ctx.Err()
}

// hardness ranks sets by the cost of their proofs, which grows with the cut and, less, with the size.
func hardness(g *graph.Graph, set community.Set) int64 {
	return membersPerCutEdge*proofcost.CutEdges(g, set.Score) + int64(len(set.Members))
}

// BudgetMemory is about the most bytes that [WithinBudget] takes.
func BudgetMemory(g *graph.Graph, effort float64) int64 {
	return branch.Memory(g, budgetLanes(effort))
}

// budgetLanes does not ask the machine, so that the result is the same on each.
func budgetLanes(effort float64) int { return int(max(min(effort, mostBudgetLanes), 1)) }
