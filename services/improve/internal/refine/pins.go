package refine

import (
	"math/bits"

	"github.com/lingergraph/linger/internal/graph"
)

// The tilts of pins are in finer units, so that rounding hardly loosens a bound,
// and are lifted above zero, so that a ranking takes them all for one side.
const (
	pinScale  = 256
	pinOffset = 8 * pinScale * graph.MaxTotalWeight
)

func (t tilt) fine() tilt { return tilt{t.internal * pinScale, t.volume * pinScale} }

// pins remembers cut nodes from one swap to the next. A hub that holds on a
// small piece looks like the best leaver every time, and a large set has
// thousands. Once probed, such a node is pinned: it leaves the ranking of
// leavers for one that bounds its swap with any mender. A change at the node,
// in its piece or beside the piece releases it.
type pins struct {
	inUse      bool // from a search's first pin on
	ranking    *ranking
	firstWatch []int32 // by node; one more than an index in watches, or 0
	watches    []watch
}

// watch is an entry in a node's list of the pins that depend on it.
type watch struct{ node, pinned, next int32 }

// pin takes the piece that a cut node holds on, the outsiders beside it, and those of them that may mend the cut.
func (s *search) pin(cut int32, piece, beside, menders []int32) {
	p := &s.pins
	if p.ranking == nil {
		p.ranking, p.firstWatch = emptyRanking(s.ranking.slotOf, s.ranking.nodeAt), make([]int32, s.g.Nodes())
	} else if !p.inUse {
		p.ranking.clear()
	}
	if p.inUse = true; s.pinsAreFull() {
		return
	}
	for _, nodes := range [...][]int32{{cut}, piece, beside} {
		s.spend(len(nodes))
		for _, v := range nodes {
			p.watches = append(p.watches, watch{v, cut, p.firstWatch[v]})
			p.firstWatch[v] = int32(len(p.watches))
		}
	}
	s.ranking.put(cut, tilt{})
	if len(menders) > 0 {
		p.ranking.put(cut, s.tiltOf(cut).fine().plus(s.idealMender(menders)).plus(tilt{internal: pinOffset}))
	}
}

// pinsAreFull keeps the memory of the watches, many of them spent, in O(n).
func (s *search) pinsAreFull() bool { return len(s.pins.watches) > 2*s.g.Nodes() }

// idealMender is as good as any real one against the current set and every better
// one: it gains as much as the best of them now, and has the least strength, so
// it loses least as the bar rises. It is in fine units.
func (s *search) idealMender(menders []int32) tilt {
	current, best := s.choice.current, s.tiltOf(menders[0])
	least := best.volume
	for _, v := range menders[1:] {
		t := s.tiltOf(v)
		if least = min(least, t.volume); t.minus(best).beats(current) {
			best = t
		}
	}
	high, low := bits.Mul64(uint64(best.volume-least)*pinScale, uint64(current.internal))
	excess, _ := bits.Div64(high, low, uint64(current.volume))
	return tilt{best.internal, least}.fine().minus(tilt{internal: int64(excess)})
}

// releasePins frees the pins that depend on v.
func (s *search) releasePins(v int32) {
	p := &s.pins
	for at := p.firstWatch[v]; at != 0; at = p.watches[at-1].next {
		cut := p.watches[at-1].pinned
		p.ranking.put(cut, tilt{})
		s.ranking.put(cut, s.tiltOf(cut))
		s.spend(2)
	}
	p.firstWatch[v] = 0
}

func (s *search) releaseAllPins() {
	for _, w := range s.pins.watches {
		s.releasePins(w.node)
	}
	s.pins.watches = s.pins.watches[:0]
}
