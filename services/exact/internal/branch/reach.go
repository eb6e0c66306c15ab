package branch

import (
	"math"

	"github.com/lingergraph/linger/internal/graph"
)

// stamp returns a mark that no node has.
func (s *searcher) stamp() uint32 {
	s.stamps++
	return s.stamps
}

// renewStamps starts the stamps afresh long before they run out. No walk may be under way.
func (s *searcher) renewStamps() {
	if s.stamps < math.MaxUint32/2 {
		return
	}
	for v := range s.nodes {
		n := &s.nodes[v]
		n.visited, n.reached, n.pooled = 0, 0, 0
	}
	s.stamps = 0
}

// reach lists the free nodes that a path of at most depth free nodes joins to one of the starts,
// and marks them. It stops early, and reports that there may be more, once it has over limit.
func (s *searcher) reach(starts []int32, depth, limit int, stamp uint32) (nodes []int32, complete bool) {
	queue := s.queue[:0]
	visit := func(candidates []int32) {
		s.steps += int64(1 + len(candidates))
		for _, u := range candidates {
			if n := &s.nodes[u]; n.side == free && n.reached != stamp {
				n.reached = stamp
				queue = append(queue, u)
			}
		}
	}
	visit(starts)
	for at := 0; depth > 1 && at < len(queue); depth-- {
		for end := len(queue); at < end; at++ {
			if len(queue) == s.freeNodes || len(queue) > limit {
				s.queue = queue
				return queue, len(queue) == s.freeNodes
			}
			visit(s.neighbors[s.offsets[queue[at]]:s.offsets[queue[at]+1]])
		}
	}
	s.queue = queue
	return queue, true
}

// sweep excludes for good the nodes that no set can reach, and takes stock of the rest. No branch may be open.
func (s *searcher) sweep() {
	began, stamp := s.steps, s.stamp()
	if s.anchor != graph.NoNode {
		s.reach(s.frontier, s.missing(), len(s.nodes), stamp)
	}
	for v := range int32(len(s.nodes)) {
		if n := &s.nodes[v]; n.side != free || n.reached == stamp {
			continue
		}
		if s.anchor != graph.NoNode {
			s.exclude(v)
		} else if piece, _ := s.reach([]int32{v}, len(s.nodes), len(s.nodes), stamp); len(piece) < s.k {
			for _, u := range piece {
				s.exclude(u)
			}
		}
	}
	s.takeStock()
	s.sweepAt = s.steps + s.sweepPause*(s.steps-began)
	s.sweptFree = s.freeNodes
}

// takeStock finds what holds for every free node in all branches to come.
func (s *searcher) takeStock() {
	s.farPrice, s.mostNeighbors = math.MaxInt64, 0
	for v := range int32(len(s.nodes)) {
		if n := &s.nodes[v]; n.side == free {
			s.mostNeighbors = max(s.mostNeighbors, int(s.offsets[v+1]-s.offsets[v]))
			if n.link == 0 {
				s.farPrice = min(s.farPrice, s.degreePrice(v, s.k-2))
			}
		}
	}
	s.steps += 2 * int64(len(s.nodes))
}
