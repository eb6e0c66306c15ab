package refine

// This file holds the random moves: the shaking step of variable neighbourhood
// search (Mladenović and Hansen, 1997), and the random growth of a restart.

// spanningTreeLeaves grows a random spanning tree of the set and lists its
// leaves, but for the root and the anchor. The set stays connected without any of them.
func (s *search) spanningTreeLeaves(root int32) []int32 {
	s.marks.clear()
	s.marks.put(root)
	s.frontier, s.leaves = append(s.frontier[:0], root), s.leaves[:0]
	for reached := 1; len(s.frontier) > 0 && s.spend(1); {
		v, reachedBefore := s.draw(&s.frontier), reached
		if reached < s.k {
			s.spend(s.g.Degree(v))
			for _, u := range s.g.Neighbors(v) {
				if s.set.Has(u) && s.marks.put(u) {
					s.frontier = append(s.frontier, u)
					reached++
				}
			}
		}
		if reached == reachedBefore && v != s.anchor {
			s.leaves = append(s.leaves, v)
		}
	}
	return s.leaves
}

// someOf picks from two to all of the leaves at random, or all when there are fewer.
func (s *search) someOf(leaves []int32) []int32 {
	if len(leaves) <= 2 {
		return leaves
	}
	s.random.Shuffle(len(leaves), func(i, j int) { leaves[i], leaves[j] = leaves[j], leaves[i] })
	return leaves[:2+s.random.IntN(len(leaves)-1)]
}

// replace trades the removed members for random other neighbours of the rest. Where
// those are too few it grows outwards, and as a last resort takes removed nodes back.
func (s *search) replace(removed []int32) bool {
	for _, v := range removed {
		if s.stopped {
			return false
		}
		s.remove(v)
	}
	s.findFrontier(removed)
	s.others = append(s.others[:0], s.frontier...)
	for s.frontier = s.frontier[:0]; s.set.Len() < s.k && len(s.others) > 0 && !s.stopped; {
		s.addAndWiden(s.draw(&s.others))
	}
	return s.growFrontier() || s.growAtRandom()
}

// growAtRandom adds random neighbours to a connected set until it has k members.
func (s *search) growAtRandom() bool {
	s.findFrontier(nil)
	return s.growFrontier()
}

func (s *search) growFrontier() bool {
	for s.set.Len() < s.k && len(s.frontier) > 0 && !s.stopped {
		s.addAndWiden(s.draw(&s.frontier))
	}
	return s.set.Len() == s.k
}

// findFrontier lists the set's outside neighbours. Barred nodes stay off the list as it grows.
func (s *search) findFrontier(barred []int32) {
	s.marks.clear()
	for _, v := range barred {
		s.marks.put(v)
	}
	s.frontier = s.frontier[:0]
	for _, v := range s.set.Members() {
		if s.stopped {
			return
		}
		s.widenFrontier(v)
	}
}

func (s *search) addAndWiden(v int32) {
	s.add(v)
	s.widenFrontier(v)
}

func (s *search) widenFrontier(v int32) {
	s.spend(s.g.Degree(v))
	for _, u := range s.g.Neighbors(v) {
		if !s.set.Has(u) && s.marks.put(u) {
			s.frontier = append(s.frontier, u)
		}
	}
}

// draw takes a random node out of a list. The node stays just beyond the list's end.
func (s *search) draw(list *[]int32) int32 {
	nodes := *list
	i, last := s.random.IntN(len(nodes)), len(nodes)-1
	nodes[i], nodes[last] = nodes[last], nodes[i]
	*list = nodes[:last]
	return nodes[last]
}
