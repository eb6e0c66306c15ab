// Package branch proves by branch and bound, in exact integers, that no connected
// set of k nodes beats a given one. Where it cannot, it proves a weaker bound.
//
// A set beats a target just when its cut, less its volume times the target's cut
// per volume, is negative. The search takes each node in turn as a root, grows the
// set by one neighbour at a time, and drops a branch when too few nodes are in reach,
// or when their degrees or a flow among them show that this value cannot be negative.
package branch

import (
	"context"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// Prover works on one connected graph, on one claim at a time.
type Prover struct {
	*network
	anchor            int32
	maxLanes, threads int
	searchers         []*searcher
}

// New returns a prover for the sets that hold the anchor, or for all sets with [graph.NoNode].
// A long search spreads over up to this many lanes. Under a limit of steps
// its result depends on their number, but not on that of the threads that run them.
func New(g *graph.Graph, anchor int32, lanes, threads int) *Prover {
	return &Prover{network: newNetwork(g), anchor: anchor, maxLanes: lanes, threads: max(threads, 1)}
}

// Claim is what is known about the connected sets of one size.
type Claim struct {
	// Set is the best that is known.
	Set community.Set
	// Bound is a score that no set beats.
	Bound community.Score

	// ruledOut are nodes of no set that beats Set.
	ruledOut []int32
}

// Optimal reports whether the claim's set is proven best.
func (c *Claim) Optimal() bool { return !c.Bound.Better(c.Set.Score) }

// Open makes the claim that needs no search. The start must be connected, and hold the anchor.
func (p *Prover) Open(start community.Set) *Claim {
	k := len(start.Members)
	if k == 1 || k == len(p.strengths) {
		return &Claim{Set: start, Bound: start.Score}
	}
	return &Claim{Set: start, Bound: p.strengthBound(k)}
}

// Pass is the number of steps in one pass over the graph.
func (p *Prover) Pass() int64 { return p.size() }

// LeastCost is about the fewest steps in which any search of the graph ends.
func (p *Prover) LeastCost() int64 { return p.leastPasses * p.size() }

// Estimate is about the fewest steps in which a claim is proven: a pass more for each edge that its set cuts.
func (p *Prover) Estimate(claim *Claim) int64 {
	return p.LeastCost() + claim.Set.Score.Cut/p.meanWeight*p.size()
}

// Prove searches for a set that beats the claim's until there is none, about this many
// steps are spent, or ctx ends. It updates the claim, and returns the steps that it took.
func (p *Prover) Prove(ctx context.Context, claim *Claim, steps int64) int64 {
	if claim.Optimal() {
		return 0
	}
	s, _ := p.attempt(ctx, claim, claim.Set.Score, steps)
	claim.ruledOut = s.ruledOut
	if claim.Optimal() {
		claim.ruledOut = nil
	}
	return s.steps
}

// Tighten is like [Prover.Prove], but lowers the claim's bound. It climbs a ladder of targets that are ever nearer to the
// claim's set, and so ever harder to refute. A rung that takes too long is given up for a lower one, with twice the patience.
func (p *Prover) Tighten(ctx context.Context, claim *Claim, steps int64) int64 {
	var spent, reached int64
	stride, patience := p.rungs/4, 4*p.LeastCost()
	for spent < steps && reached < p.rungs && !claim.Optimal() && ctx.Err() == nil {
		rung := reached + min(stride, (p.rungs-reached+1)/2)
		target := community.Score{Internal: claim.Set.Score.Internal * p.rungs, Cut: claim.Set.Score.Cut * rung}
		if !claim.Bound.Better(target) {
			reached = rung
			continue
		}
		s, complete := p.attempt(ctx, claim, target, min(patience, steps-spent))
		spent += s.steps
		if s.best.Members != nil {
			// The rungs were those of a worse set.
			reached, stride = 0, p.rungs/4
			continue
		}
		if stride = rung - reached; !complete {
			stride, patience = (stride+1)/2, 2*patience
			continue
		}
		reached = rung
		if s.steps < patience/4 {
			stride *= 2
		}
	}
	return spent
}

// attempt searches against a target that is at least as good as the claim's set, and records what it shows.
func (p *Prover) attempt(ctx context.Context, claim *Claim, target community.Score, steps int64) (*search, bool) {
	s, complete := p.search(ctx, claim, target, steps)
	if s.best.Members != nil {
		claim.Set, target = s.best, s.best.Score
	}
	if complete {
		claim.Bound = target
	}
	return s, complete
}
