package refine

import "github.com/lingergraph/linger/internal/graph"

// swap trades a member for an outsider.
type swap struct{ leaver, enterer int32 }

// choice is the state of one search for the best swap.
type choice struct {
	swap
	current tilt // the set as it stands
	bar     tilt // the set after the best swap so far
}

// bestSwap finds the swap that raises alpha most and keeps the set connected.
//
// It looks only at members that would beat the best swap so far if the best
// outsider took their place. Local probes tell whether such a member holds the
// set together. Should they cost more than the set's volume, one pass finds
// every cut node instead.
func (s *search) bestSwap() (best swap, found bool) {
	s.spend(s.ranking.refresh())
	c := &s.choice
	c.current = tilt{s.set.Score().Internal, s.set.Score().Volume()}
	c.bar = c.current
	s.probe.allowance = s.probeAllowance()
	s.blocks.current = false

	withBestEnterer := c.current.plus(s.ranking.top(&s.meter, entering, c.bar))
	s.ranking.walk(&s.meter, leaving, &withBestEnterer, &c.bar, func(leaver int32, _ tilt) {
		before := c.bar
		s.tryLeaver(leaver)
		if c.bar != before {
			withBestEnterer = c.current.plus(s.ranking.top(&s.meter, entering, c.bar))
		}
	})
	if s.blocks.current {
		withBestLeaver := c.current.plus(s.ranking.top(&s.meter, leaving, c.bar))
		s.ranking.walk(&s.meter, entering, &withBestLeaver, &c.bar, func(enterer int32, _ tilt) {
			for _, leaver := range s.cutNodesMendedBy(enterer) {
				s.offer(swap{leaver, enterer})
			}
		})
	}
	return c.swap, c.bar != c.current
}

// tryLeaver offers the best swaps of one member. Once the blocks are known it
// passes over cut nodes, which bestSwap then pairs from the outsiders' side.
func (s *search) tryLeaver(leaver int32) {
	if !s.blocks.current {
		switch s.probeSwap(swap{leaver, graph.NoNode}) {
		case whole:
			s.tryEnterers(leaver)
			return
		case split:
			if s.tryMenders(leaver) {
				return
			}
		}
		s.findBlocks()
	}
	if s.blocks.current && !s.blocks.isCut(leaver) {
		s.tryEnterers(leaver)
	}
}

// tryEnterers pairs a member that the set can spare with the best outsiders.
func (s *search) tryEnterers(leaver int32) {
	without := s.choice.current.plus(s.ranking.tiltOf(leaver))
	s.ranking.walk(&s.meter, entering, &without, &s.choice.bar, func(enterer int32, _ tilt) {
		s.offer(swap{leaver, enterer})
	})
}

// tryMenders pairs a cut node with the outsiders that join up what it leaves. Each
// must touch the piece that the last probe found. It reports whether the probes sufficed.
func (s *search) tryMenders(leaver int32) bool {
	without := s.choice.current.plus(s.ranking.tiltOf(leaver))
	menders := s.others[:0]
	s.marks.clear()
	for _, v := range s.probe.piece() {
		weights := s.g.Weights(v)
		s.spend(len(s.g.Neighbors(v)))
		for i, u := range s.g.Neighbors(v) {
			if !s.set.Has(u) && s.set.Link(u) > graph.WeightAt(weights, i) &&
				without.plus(s.ranking.tiltOf(u)).beats(s.choice.bar) && s.marks.put(u) {
				menders = append(menders, u)
			}
		}
	}
	s.others = menders
	for _, enterer := range menders {
		candidate := swap{leaver, enterer}
		if _, better := s.score(candidate); !better {
			continue
		}
		switch s.probeSwap(candidate) {
		case whole:
			s.offer(candidate)
		case unknown:
			return false
		}
	}
	return true
}

// score is the set after a swap, and whether that beats the bar with the enterer attached.
func (s *search) score(candidate swap) (after tilt, better bool) {
	s.spend(4)
	enterer := s.ranking.tiltOf(candidate.enterer)
	enterer.internal -= s.g.WeightBetween(candidate.enterer, candidate.leaver)
	after = s.choice.current.plus(enterer).plus(s.ranking.tiltOf(candidate.leaver))
	return after, enterer.internal > 0 && after.beats(s.choice.bar)
}

// offer keeps a swap that is known not to split the other members, if it is the best so far.
func (s *search) offer(candidate swap) {
	if after, better := s.score(candidate); better && candidate.leaver != s.anchor {
		s.choice.swap, s.choice.bar = candidate, after
	}
}
