package refine

import "github.com/lingergraph/linger/internal/graph"

// swap trades a member for an outsider.
type swap struct{ leaver, enterer int32 }

// choice is the state of one search for the best swap.
type choice struct {
	swap
	current   delta // the set as it stands
	threshold delta // the set after the best swap so far, which the next must beat
	deferred  delta // the envelope of the cut nodes that are left to the blocks
}

// bestSwap finds the swap that raises alpha most and keeps the set connected.
//
// It looks only at members that would beat the best swap so far if the best
// outsider took their place. Local probes tell whether such a member holds the
// set together, and the cut cache remembers it. Should the probes cost more than the set's
// volume, one pass finds every cut node instead.
func (s *search) bestSwap() (best swap, found bool) {
	if s.cacheIsFull() {
		s.evictAll()
	}
	s.spend(s.ranking.refresh())
	if s.cuts.inUse {
		s.spend(s.cuts.ranking.refresh())
	}
	c := &s.choice
	c.current = delta{s.set.Score().Internal, s.set.Score().Volume()}
	c.threshold, c.deferred = c.current, delta{}
	s.probe.allowance = s.probeAllowance()
	s.blocks.current = false

	withBestEnterer := c.current.plus(s.ranking.top(&s.meter, entering, c.threshold))
	s.ranking.walk(&s.meter, leaving, &withBestEnterer, &c.threshold, func(leaver int32, _ delta) {
		before := c.threshold
		s.tryLeaver(leaver)
		if c.threshold != before {
			withBestEnterer = c.current.plus(s.ranking.top(&s.meter, entering, c.threshold))
		}
	})
	if cached := s.cuts.ranking; s.cuts.inUse {
		lowered := c.current.fine().minus(delta{internal: boundOffset})
		cached.walk(&s.meter, entering, &lowered, &c.threshold, func(leaver int32, _ delta) { s.tryLeaver(leaver) })
	}
	if !c.deferred.none() {
		withBestLeaver := c.current.plus(c.deferred)
		s.ranking.walk(&s.meter, entering, &withBestLeaver, &c.threshold, func(enterer int32, t delta) {
			if t.internal == 1 {
				return // one edge reconnects nothing
			}
			for _, leaver := range s.cutNodesBypassedBy(enterer) {
				s.offer(swap{leaver, enterer})
			}
		})
	}
	return c.swap, c.threshold != c.current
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
			if s.tryConnectors(leaver) {
				return
			}
		}
		s.findBlocks()
	}
	switch {
	case s.stopped:
	case s.blocks.IsCut(leaver):
		s.choice.deferred = s.choice.deferred.envelope(s.deltaOf(leaver))
	default:
		s.tryEnterers(leaver)
	}
}

// tryEnterers pairs a member that the set can spare with the best outsiders.
func (s *search) tryEnterers(leaver int32) {
	without := s.choice.current.plus(s.deltaOf(leaver))
	s.ranking.walk(&s.meter, entering, &without, &s.choice.threshold, func(enterer int32, _ delta) {
		s.offer(swap{leaver, enterer})
	})
}

// tryConnectors pairs a cut node with its connectors: outsiders that join up what it leaves. Each
// must touch the piece that the last probe found, and another. It reports whether
// the probes sufficed.
func (s *search) tryConnectors(leaver int32) bool {
	piece, beside, connectors := s.probe.piece(), s.frontier[:0], s.others[:0]
	s.marks.clear()
	for _, v := range piece {
		weights := s.g.Weights(v)
		s.spend(len(s.g.Neighbors(v)))
		for i, u := range s.g.Neighbors(v) {
			if s.set.Has(u) {
				continue
			}
			if s.marks.put(u) {
				beside, s.probe.linkToPiece[u] = append(beside, u), 0
			}
			s.probe.linkToPiece[u] += graph.WeightAt(weights, i)
		}
	}
	for _, u := range beside {
		if beyond := s.set.Link(u) - s.probe.linkToPiece[u]; beyond > 0 && beyond > s.g.WeightBetween(leaver, u) {
			connectors = append(connectors, u)
		}
	}
	s.frontier, s.others = beside, connectors
	s.cacheCut(leaver, piece, beside, connectors)
	for _, enterer := range connectors {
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

// score is the set after a swap, and whether that beats the threshold with the enterer attached.
func (s *search) score(candidate swap) (after delta, better bool) {
	s.spend(4)
	enterer := s.deltaOf(candidate.enterer)
	enterer.internal -= s.g.WeightBetween(candidate.enterer, candidate.leaver)
	after = s.choice.current.plus(enterer).plus(s.deltaOf(candidate.leaver))
	return after, enterer.internal > 0 && after.beats(s.choice.threshold)
}

// offer keeps a swap that is known not to split the other members, if it is the best so far.
func (s *search) offer(candidate swap) {
	if after, better := s.score(candidate); better && candidate.leaver != s.anchor {
		s.choice.swap, s.choice.threshold = candidate, after
	}
}
