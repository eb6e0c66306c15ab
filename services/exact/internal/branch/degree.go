package branch

// degreePrice is the least that a free node adds to the value of a set that takes it and at most others
// more, with no flow: all but that many of its edges to free nodes are cut.
func (s *searcher) degreePrice(v int32, others int) int64 {
	n := &s.nodes[v]
	spilled := max(s.strengths[v]-n.link-n.lost-s.mostKept(v, others), 0)
	return (n.lost+spilled-n.link)*s.scale - n.reward
}

// degreesRefute reports whether the cheapest missing members cost too much by their degrees.
// It sees what the flow cannot: that a few nodes have too many edges to keep them all.
func (s *searcher) degreesRefute(region []int32) bool {
	if s.missing() > s.mostNeighbors {
		return false
	}
	near := region
	if region == nil {
		near = s.frontier
	}
	prices := s.prices[:0]
	for _, v := range near {
		if s.nodes[v].side == free {
			prices = append(prices, s.degreePrice(v, s.missing()-1))
		}
	}
	s.prices = prices
	s.steps += 2 * int64(len(near))

	for p := s.newPool(); region != nil || p.level <= s.farPrice; {
		dearer := prices[:0]
		for _, price := range prices {
			if price < p.level {
				p.take(price)
			} else {
				dearer = append(dearer, price)
			}
		}
		if len(dearer) == len(prices) {
			return true
		}
		s.steps += int64(len(prices))
		if prices = dearer; !p.settle() {
			break
		}
	}
	return false
}
