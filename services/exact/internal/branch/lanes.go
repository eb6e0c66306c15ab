package branch

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/lingergraph/linger/internal/community"
)

// search asks whether any set beats a target. Its lanes run side by side for a round of steps, and
// meet only between rounds, so its course does not depend on how many threads carry them.
type search struct {
	*Prover
	lanes []*searcher
	// target only ever rises, so what was refuted stays so.
	target community.Score
	// best is the best set met that beat the target of its time.
	best community.Set
	// ruledOut are nodes of no set that beats the target.
	ruledOut []int32
	// complete says that no set beats the target.
	complete             bool
	steps, screenedSteps int64
}

// begin starts a search against a target that is at least as good as the claim's set.
func (p *Prover) begin(claim *Claim, target community.Score) *search {
	s := &search{Prover: p, target: target, ruledOut: claim.ruledOut}
	first := s.addLane()
	s.charge(first, func() { first.start(p.network, len(claim.Set.Members), p.anchor, target, claim.ruledOut) })
	return s
}

// runUntil goes on until the search is complete, has taken about this many steps in all, or ctx ends.
func (s *search) runUntil(ctx context.Context, steps int64) {
	for first := s.lanes[0]; !s.complete && s.steps < steps && ctx.Err() == nil; s.shareWork() {
		s.runRound(ctx, steps-s.steps)
		s.collect()
		if first.screening {
			s.shareExclusions()
		}
		if slices.ContainsFunc(s.lanes, func(lane *searcher) bool { return !lane.done }) {
			continue
		}
		if first.screening {
			s.lanes = s.lanes[:1]
			s.charge(first, first.nextPass)
		} else {
			s.complete = true
		}
	}
}

// raise makes a score the target of every lane, if it is better than theirs.
func (s *search) raise(target community.Score) {
	if target.Better(s.target) {
		s.target = target
	}
	for _, lane := range s.lanes {
		if s.target.Better(lane.target) {
			s.charge(lane, func() { lane.aim(s.target) })
		}
	}
}

// record puts into the claim what the search has shown.
func (s *search) record(claim *Claim) {
	if s.best.Score.Better(claim.Set.Score) {
		claim.Set = s.best
	}
	if s.complete && claim.Bound.Better(s.target) {
		claim.Bound = s.target
	}
	if claim.Optimal() {
		claim.ruledOut = nil
	} else if !s.target.Better(claim.Set.Score) {
		claim.ruledOut = s.ruledOut
	}
}

func (s *search) charge(lane *searcher, work func()) {
	before := lane.steps
	work()
	s.steps += lane.steps - before
}

// addLane reuses the memory of the prover's earlier searches.
func (s *search) addLane() *searcher {
	if len(s.searchers) == len(s.lanes) {
		s.searchers = append(s.searchers, new(searcher))
	}
	s.lanes = s.searchers[:len(s.lanes)+1]
	return s.lanes[len(s.lanes)-1]
}

func (s *search) round() int64 { return s.roundSteps + s.roundPasses*s.size() }

func (s *search) runRound(ctx context.Context, stepsLeft int64) {
	most := max(stepsLeft/int64(len(s.lanes)), 1)
	if len(s.lanes) == 1 {
		s.charge(s.lanes[0], func() { s.lanes[0].run(ctx, s.round(), most) })
		return
	}
	var threads errgroup.Group
	threads.SetLimit(s.threads)
	for _, lane := range s.lanes {
		s.steps -= lane.steps
		threads.Go(func() error {
			lane.run(ctx, s.round(), most)
			return nil
		})
	}
	_ = threads.Wait() // a lane has no errors
	for _, lane := range s.lanes {
		s.steps += lane.steps
	}
}

// collect takes what the lanes have found in a round.
func (s *search) collect() {
	for _, lane := range s.lanes {
		if lane.best.Score.Better(s.best.Score) {
			s.best = lane.best
		}
		s.screenedSteps += lane.screenedSteps
		lane.screenedSteps = 0
	}
	s.raise(s.best.Score)
}

// shareExclusions tells each lane what the others' screening has ruled out.
func (s *search) shareExclusions() {
	s.ruledOut = nil
	for v := range int32(len(s.strengths)) {
		if slices.ContainsFunc(s.lanes, func(lane *searcher) bool { return lane.nodes[v].side == excluded }) {
			s.ruledOut = append(s.ruledOut, v)
		}
	}
	if len(s.lanes) == 1 {
		return
	}
	for _, lane := range s.lanes {
		s.charge(lane, func() {
			if len(lane.path) > 0 {
				lane.unwind()
				lane.nextRoot -= lane.stride
			}
			for _, v := range s.ruledOut {
				if lane.nodes[v].side == free {
					lane.exclude(v)
				}
			}
		})
	}
}

// shareWork gives each idle lane, and a new one if the search has earned it, a part of another's work.
func (s *search) shareWork() {
	for _, lane := range s.lanes {
		if giver := s.giver(); lane.done && giver != nil {
			s.handOver(giver, lane)
		}
	}
	earned := s.steps / (s.laneRounds * s.round())
	if giver := s.giver(); giver != nil && len(s.lanes) < s.maxLanes && int64(len(s.lanes)) <= earned {
		s.handOver(giver, s.addLane())
	}
}

// giver is the lane with the most to give away, or nil.
func (s *search) giver() *searcher {
	var giver *searcher
	for _, lane := range s.lanes {
		if depth := lane.spareDepth(); depth >= 0 && (giver == nil || depth < giver.spareDepth()) {
			giver = lane
		}
	}
	return giver
}

func (s *search) handOver(giver, taker *searcher) {
	taker.takeFrom(giver)
	s.steps += s.size() / 2
}

// spareDepth is the depth of the highest work that the searcher could give away: 0 for roots, and -1 for none.
func (s *searcher) spareDepth() int {
	switch {
	case s.done:
		return -1
	case s.nextRoot < len(s.roots):
		return 0
	}
	return slices.IndexFunc(s.path, func(d decision) bool { return d.open })
}

// takeFrom takes over every other root that the giver has left, or else its highest open branch.
func (s *searcher) takeFrom(giver *searcher) {
	path := overwrite(s.path, giver.path)
	s.copyFrom(&giver.state)
	s.progress = giver.progress
	s.path = path

	depth := giver.spareDepth()
	if depth == 0 {
		s.unwind()
		giver.nextRoot += giver.stride
		giver.stride *= 2
		s.stride *= 2
		return
	}
	giver.path[depth].open = false
	for i := range s.path {
		s.path[i].open = i == depth
	}
	s.backtrack()
}
