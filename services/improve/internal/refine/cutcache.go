package refine

import (
	"math/bits"

	"github.com/lingergraph/linger/internal/graph"
)

// Cached bounds are in finer units, so that rounding hardly loosens them, and are
// lifted above zero, so that a ranking takes them all for one side.
const (
	boundScale  = 256
	boundOffset = 8 * boundScale * graph.MaxTotalWeight
)

func (t delta) fine() delta { return delta{t.internal * boundScale, t.volume * boundScale} }

// cutCache remembers cut nodes from one swap to the next. A hub that alone attaches
// a small piece looks like the best leaver every time, and a large set has
// thousands. Once probed, such a node leaves the ranking of leavers for one that
// bounds its swap with any connector. A change at the node, in its piece or beside
// the piece evicts it, as with the watch lists of a SAT solver.
type cutCache struct {
	inUse      bool // from a search's first entry on
	ranking    *ranking
	firstWatch []int32 // by node; one more than an index in watches, or 0
	watches    []watch
}

// watch is an entry in a node's list of the cached cut nodes that depend on it.
type watch struct{ node, cached, next int32 }

// cacheCut takes the piece that a cut node attaches, the outsiders beside it, and those of them that may reconnect it.
func (s *search) cacheCut(cut int32, piece, beside, connectors []int32) {
	p := &s.cuts
	if p.ranking == nil {
		p.ranking, p.firstWatch = emptyRanking(s.ranking.slotOf, s.ranking.nodeAt), make([]int32, s.g.Nodes())
	} else if !p.inUse {
		p.ranking.clear()
	}
	p.inUse = true
	if s.cacheIsFull() {
		return
	}
	for _, nodes := range [...][]int32{{cut}, piece, beside} {
		s.spend(len(nodes))
		for _, v := range nodes {
			p.watches = append(p.watches, watch{v, cut, p.firstWatch[v]})
			p.firstWatch[v] = int32(len(p.watches))
		}
	}
	s.ranking.put(cut, delta{})
	if len(connectors) > 0 {
		p.ranking.put(cut, s.deltaOf(cut).fine().plus(s.connectorBound(connectors)).plus(delta{internal: boundOffset}))
	}
}

// cacheIsFull keeps the memory of the watches, many of them spent, in O(n).
func (s *search) cacheIsFull() bool { return len(s.cuts.watches) > watchesPerNode*s.g.Nodes() }

// connectorBound is a delta that no connector beats, against the current set or any
// better one. It gains as much as the best of them does now, and has the least
// strength among them, so it loses least as the threshold rises. It is in fine units.
func (s *search) connectorBound(connectors []int32) delta {
	current, best := s.choice.current, s.deltaOf(connectors[0])
	least := best.volume
	for _, v := range connectors[1:] {
		t := s.deltaOf(v)
		least = min(least, t.volume)
		if t.minus(best).beats(current) {
			best = t
		}
	}
	high, low := bits.Mul64(uint64(best.volume-least)*boundScale, uint64(current.internal))
	excess, _ := bits.Div64(high, low, uint64(current.volume))
	return delta{best.internal, least}.fine().minus(delta{internal: int64(excess)})
}

// evictAround evicts the cut nodes whose entries depend on v.
func (s *search) evictAround(v int32) {
	p := &s.cuts
	for at := p.firstWatch[v]; at != 0; at = p.watches[at-1].next {
		cut := p.watches[at-1].cached
		p.ranking.put(cut, delta{})
		s.ranking.put(cut, s.deltaOf(cut))
		s.spend(2)
	}
	p.firstWatch[v] = 0
}

func (s *search) evictAll() {
	for _, w := range s.cuts.watches {
		s.evictAround(w.node)
	}
	s.cuts.watches = s.cuts.watches[:0]
}
