package branch

import (
	"math"

	"github.com/lingergraph/linger/services/exact/internal/integer"
)

// pool holds the free nodes that the flow cannot lift to the level, so that a set may have them cheaply.
type pool struct {
	// short is the value that the missing members must add, beyond the pooled nodes, for the set not to beat the target.
	short int64
	// places is how many members are missing beyond the pooled nodes.
	places int
	// level is the price at which those places make up the shortfall.
	level int64
}

// take adds a node whose price is at most the level.
func (p *pool) take(price int64) { p.short, p.places = p.short-price, p.places-1 }

// settle raises the level after some nodes were taken. It reports false if no level can do.
func (p *pool) settle() bool {
	if p.places <= 0 {
		return false
	}
	p.level = max(p.level, integer.CeilDiv(p.short, int64(p.places)))
	return true
}

func (s *searcher) newPool() pool {
	p := pool{short: s.tie - s.value, places: s.missing(), level: math.MinInt64}
	p.settle()
	return p
}

// hop is how a walk came to a node: by an arc from an earlier hop.
type hop struct{ node, arc, from int32 }

// flowRefutes looks for a flow under which the cheapest missing members cost too much.
//
// Any flow gives a valid bound, since inside a set it cancels, and no more can leave than the cut.
// The best flow gives that of the linear relaxation. This one is found by Newton's method on the
// multiplier of the size: lift every price to the lowest level that would do, pool what cannot be
// lifted, and raise the level for the rest. The flow is kept, so the next bound has little to mend.
func (s *searcher) flowRefutes(region []int32) bool {
	s.pool, s.poolStamp = s.newPool(), s.stamp()
	near := region
	if region == nil {
		near = s.frontier
	} else if s.meanPrice(region) < s.pool.level {
		return false
	}
	for {
		level := s.pool.level
		s.steps += int64(len(near))
		for _, v := range near {
			if s.isLow(v) && !s.lift(v) {
				return false
			}
		}
		if s.pool.level == level && region == nil && !s.liftUnder(1) {
			return false
		}
		if s.pool.level == level {
			return true
		}
	}
}

func (s *searcher) meanPrice(nodes []int32) int64 {
	var sum int64
	for _, v := range nodes {
		sum += s.nodes[v].price
	}
	return integer.CeilDiv(sum, int64(len(nodes)))
}

func (s *searcher) isLow(v int32) bool {
	n := &s.nodes[v]
	return n.price < s.pool.level && n.side == free && n.pooled != s.poolStamp
}

// liftUnder lifts the low nodes under an entry of the tree of prices, the cheaper half first.
func (s *searcher) liftUnder(entry int) bool {
	tree := s.cheapest
	if tree[entry] >= s.pool.level {
		return true
	}
	s.steps += 2
	if entry < len(tree)/2 {
		cheaper := 2 * entry
		if tree[cheaper+1] < tree[cheaper] {
			cheaper++
		}
		lifted := s.liftUnder(cheaper) && s.liftUnder(cheaper^1)
		tree[entry] = min(tree[cheaper], tree[cheaper^1])
		return lifted
	}
	first, end := tree.block(entry, len(s.nodes))
	s.steps += blockSize
	for v := first; v < end; v++ {
		if s.isLow(v) && !s.lift(v) {
			return false
		}
	}
	tree[entry] = math.MaxInt64
	for _, n := range s.nodes[first:end] {
		if n.side == free {
			tree[entry] = min(tree[entry], n.price)
		}
	}
	return true
}

// lift sends flow from a low node to the nearest ones above the level, until it has reached the level
// or is pooled with all that it can reach. It reports false if the bound has failed, or is not worth more work.
func (s *searcher) lift(source int32) bool {
	for !s.spent() {
		switch s.walk(source) {
		case lifted:
			return true
		case abandoned:
			return false
		case enclosed:
			for _, h := range s.hops {
				s.nodes[h.node].pooled = s.poolStamp
				s.pool.take(s.nodes[h.node].price)
			}
			return s.pool.settle()
		case diverted:
		}
	}
	return false
}

// walkEnd says why a walk ended.
type walkEnd int

const (
	lifted    walkEnd = iota
	enclosed          // no arc leads out of the nodes walked, and none of them is above the level
	diverted          // the flow filled an arc of the walk, so another is needed
	abandoned         // it went too far
)

// walk goes breadth first from the source along arcs that are not saturated, and sends flow to each node that can take some.
func (s *searcher) walk(source int32) walkEnd {
	stamp, level, end := s.stamp(), s.pool.level, enclosed
	nodes, limit := s.nodes, s.walkPerMember*s.missing()+s.walkFloor+int(s.offsets[source+1]-s.offsets[source])
	nodes[source].visited = stamp
	s.hops = append(s.hops[:0], hop{node: source})
	for at := int32(0); int(at) < len(s.hops); at++ {
		if len(s.hops) > limit {
			if end == enclosed {
				return abandoned
			}
			return end
		}
		if end == diverted && s.bottleneck(at) == 0 {
			continue
		}
		v := s.hops[at].node
		s.steps += 2
		for arc, last := s.offsets[v], s.offsets[v+1]; arc < last; arc++ {
			s.steps++
			u := s.neighbors[arc]
			n := &nodes[u]
			if n.visited == stamp || s.residual[arc] == 0 || n.side != free || n.pooled == s.poolStamp {
				continue
			}
			s.hops = append(s.hops, hop{u, arc, at})
			if n.price <= level {
				n.visited = stamp
				continue
			}
			room := s.bottleneck(at)
			sent := s.send(min(room, s.residual[arc]))
			if nodes[source].price >= level {
				return lifted
			}
			if s.residual[arc] == 0 {
				s.hops = s.hops[:len(s.hops)-1]
			} else {
				n.visited = stamp
			}
			if sent == room {
				end = diverted
				break
			}
		}
	}
	return end
}

// bottleneck is what the walk's path to a hop can still carry.
func (s *searcher) bottleneck(at int32) int64 {
	room := int64(math.MaxInt64)
	for ; at > 0; at = s.hops[at].from {
		room = min(room, s.residual[s.hops[at].arc])
		s.steps++
	}
	return room
}

// send moves flow along the walk to its last hop, which stays at the level or above. If it can,
// it evens out the two ends, so that a slightly higher level does not need the same walk again.
func (s *searcher) send(room int64) int64 {
	last := int32(len(s.hops) - 1)
	source, sink := &s.nodes[s.hops[0].node], &s.nodes[s.hops[last].node]
	amount := min(room, sink.price-s.pool.level, max(s.pool.level-source.price, (sink.price-source.price)/2))
	for at := last; at > 0; at = s.hops[at].from {
		arc := s.hops[at].arc
		s.residual[arc] -= amount
		s.residual[s.reverse[arc]] += amount
		s.steps += 2
	}
	source.price += amount
	sink.price -= amount
	s.cheapest.lower(s.hops[last].node, sink.price)
	return amount
}
