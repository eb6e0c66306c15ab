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
	"github.com/lingergraph/linger/internal/proofcost"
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

// Prove searches for a set that beats the claim's until there is none, about this many
// steps are spent, or ctx ends. It updates the claim, and returns the steps that it took.
func (p *Prover) Prove(ctx context.Context, claim *Claim, steps int64) int64 {
	if claim.Optimal() || ctx.Err() != nil {
		return 0
	}
	s := p.begin(claim, claim.Set.Score)
	s.runUntil(ctx, steps)
	s.record(claim)
	return s.steps
}

// Settle is like [Prover.Prove], but keeps to the proof only while that comes easily. Then it settles
// for a bound, which it weakens as its steps run out. One search does it all, so little is done twice.
func (p *Prover) Settle(ctx context.Context, claim *Claim, steps int64) int64 {
	if claim.Optimal() || ctx.Err() != nil {
		return 0
	}
	s := p.begin(claim, claim.Set.Score)
	for !s.complete && ctx.Err() == nil {
		until := min(proofcost.EasiestPasses*p.size()+p.screenedCredit*s.screenedSteps, steps-steps/8)
		if s.steps >= until {
			break
		}
		s.runUntil(ctx, until)
	}
	s.record(claim)
	for i, rung := range p.settlingRungs {
		if s.complete || !claim.Bound.Better(p.rungOf(claim, rung)) {
			break
		}
		s.raise(p.rungOf(claim, rung))
		if i == len(p.settlingRungs)-1 {
			s.runUntil(ctx, steps)
		} else {
			s.runUntil(ctx, s.steps+(steps-s.steps)/2)
		}
		s.record(claim)
	}
	return s.steps
}

// Tighten is like [Prover.Prove], but lowers the claim's bound. It climbs a ladder of targets that are ever nearer to the
// claim's set, and so ever harder to refute. A rung that takes too long is given up for a lower one, with twice the patience.
func (p *Prover) Tighten(ctx context.Context, claim *Claim, steps int64) int64 {
	var spent, reached int64
	stride, patience := p.rungs/4, p.firstPatience*p.size()
	for spent < steps && reached < p.rungs && !claim.Optimal() && ctx.Err() == nil {
		rung := reached + min(stride, (p.rungs-reached+1)/2)
		target := p.rungOf(claim, rung)
		if !claim.Bound.Better(target) {
			reached = rung
			continue
		}
		s := p.begin(claim, target)
		s.runUntil(ctx, min(patience, steps-spent))
		s.record(claim)
		spent += s.steps
		switch {
		case s.best.Members != nil:
			// The rungs were those of a worse set.
			reached, stride = 0, p.rungs/4
		case !s.complete:
			stride, patience = (rung-reached+1)/2, 2*patience
		case s.steps < patience/4:
			reached, stride = rung, 2*(rung-reached)
		default:
			reached, stride = rung, rung-reached
		}
	}
	return spent
}

// rungOf is the score of the claim's set with its cut scaled down: to nothing at rung 0, and not at all at the top.
func (p *Prover) rungOf(claim *Claim, rung int64) community.Score {
	return community.Score{Internal: claim.Set.Score.Internal * p.rungs, Cut: claim.Set.Score.Cut * rung}
}
