package refine

import (
	"math/bits"

	"github.com/lingergraph/linger/internal/graph"
)

// delta is a set's internal weight and volume, or a change in them. Alpha rises
// with internal/volume, and in these terms a swap is a sum: the set, plus the
// enterer's delta, plus the leaver's, less the edge between the two. Whether a ratio
// beats a threshold is then linear in the deltas (Dinkelbach, 1967).
type delta struct{ internal, volume int64 }

func (t delta) plus(u delta) delta  { return delta{t.internal + u.internal, t.volume + u.volume} }
func (t delta) minus(u delta) delta { return delta{t.internal - u.internal, t.volume - u.volume} }

// beats reports whether t.internal > t.volume * threshold.internal/threshold.volume, exactly.
// Only t may be negative.
func (t delta) beats(threshold delta) bool {
	high, low := product(t.internal, threshold.volume)
	otherHigh, otherLow := product(t.volume, threshold.internal)
	return high > otherHigh || high == otherHigh && low > otherLow
}

func product(signed, positive int64) (high int64, low uint64) {
	unsignedHigh, low := bits.Mul64(uint64(signed), uint64(positive))
	return int64(unsignedHigh) - signed>>63&positive, low
}

// none reports whether t stands for no node: one that can cross the border has a link to the set.
func (t delta) none() bool { return t.internal == 0 }

// envelope is at least as good as both t and u against any threshold.
func (t delta) envelope(u delta) delta {
	switch {
	case t.none():
		return u
	case u.none():
		return t
	}
	return delta{max(t.internal, u.internal), min(t.volume, u.volume)}
}

// side is the way that a node would cross the border: the sign bit of its delta.
type side uint8

const (
	entering side = iota
	leaving
)

func (t delta) side() side { return side(uint64(t.internal) >> 63) }

// ranking finds the nodes worth swapping without scanning the rest. It is a segment
// tree over the nodes in order of strength, each branch holding the envelope of
// the deltas below it. Nodes of like strength differ only in their link to the
// set, so the envelopes are tight whatever the threshold, and need no update when it moves.
type ranking struct {
	slotOf, nodeAt []int32
	deltas         []delta    // by slot
	envelopes      [][2]delta // by branch and side; branch b has the children 2b and 2b+1
	firstLeaf      int
	isStale        []bool // by leaf
	stale          []int32
}

func newRanking(g *graph.Graph) *ranking {
	n := g.Nodes()
	slotOf, nodeAt := make([]int32, n), make([]int32, n)
	var next [classes + 1]int32
	for v := range int32(n) {
		next[class(g.Strength(v))+1]++
	}
	for c := range classes {
		next[c+1] += next[c]
	}
	for v := range int32(n) {
		slot := &next[class(g.Strength(v))]
		slotOf[v], nodeAt[*slot] = *slot, v
		*slot++
	}
	return emptyRanking(slotOf, nodeAt)
}

func emptyRanking(slotOf, nodeAt []int32) *ranking {
	leaves := (len(nodeAt) + leafSize - 1) / leafSize
	firstLeaf := 1 << bits.Len(uint(leaves-1))
	return &ranking{
		slotOf:    slotOf,
		nodeAt:    nodeAt,
		deltas:    make([]delta, leaves*leafSize),
		envelopes: make([][2]delta, 2*firstLeaf),
		firstLeaf: firstLeaf,
		isStale:   make([]bool, leaves),
		stale:     make([]int32, 0, leaves),
	}
}

func (r *ranking) clear() {
	clear(r.deltas)
	clear(r.envelopes)
	clear(r.isStale)
	r.stale = r.stale[:0]
}

const classes = 64 << (classBits - 1)

// class keeps the leading bits of a strength, so that a counting sort orders the nodes.
func class(strength int64) int {
	dropped := max(bits.Len64(uint64(strength))-classBits, 0)
	return dropped<<(classBits-1) + int(strength>>dropped)
}

// put records v's delta. The envelopes follow at the next refresh.
func (r *ranking) put(v int32, t delta) {
	slot := r.slotOf[v]
	r.deltas[slot] = t
	if leaf := slot / leafSize; !r.isStale[leaf] {
		r.isStale[leaf] = true
		r.stale = append(r.stale, leaf)
	}
}

// refresh brings the envelopes up to date and returns the steps that it took.
func (r *ranking) refresh() (steps int) {
	for _, leaf := range r.stale {
		r.isStale[leaf] = false
		var both [2]delta
		for _, t := range r.deltas[leaf*leafSize:][:leafSize] {
			both[t.side()] = both[t.side()].envelope(t)
		}
		steps += leafSize
		for b := r.firstLeaf + int(leaf); b > 0 && r.envelopes[b] != both; b /= 2 {
			r.envelopes[b] = both
			sibling := &r.envelopes[b^1]
			both = [2]delta{both[entering].envelope(sibling[entering]), both[leaving].envelope(sibling[leaving])}
			steps += 2
		}
	}
	r.stale = r.stale[:0]
	return steps
}

// walk visits each node of one side for which base plus its delta beats the threshold,
// likelier nodes first. A visit may change base and threshold, which prunes the rest.
func (r *ranking) walk(m *meter, of side, base, threshold *delta, visit func(v int32, t delta)) {
	var pending [32]int32 // one branch for each level
	pending[0] = 1
	for depth := 1; depth > 0 && m.spend(2); {
		depth--
		b := pending[depth]
		if t := r.envelopes[b][of]; t.none() || !base.plus(t).beats(*threshold) {
			continue
		}
		if int(b) < r.firstLeaf {
			first := 2 * b
			if r.envelopes[first+1][of].minus(r.envelopes[first][of]).beats(*threshold) {
				first++
			}
			pending[depth], pending[depth+1] = first^1, first
			depth += 2
			continue
		}
		m.spend(leafSize)
		firstSlot := (int(b) - r.firstLeaf) * leafSize
		for i, t := range r.deltas[firstSlot:][:leafSize] {
			if !t.none() && t.side() == of && base.plus(t).beats(*threshold) {
				visit(r.nodeAt[firstSlot+i], t)
			}
		}
	}
}

// top is the delta of the node of one side that gains most against the threshold.
// The side must have a node.
func (r *ranking) top(m *meter, of side, threshold delta) delta {
	best := delta{-4 * graph.MaxTotalWeight, 0} // worse than any node
	base := delta{}.minus(best)
	r.walk(m, of, &base, &threshold, func(_ int32, t delta) { best, base = t, delta{}.minus(t) })
	return best
}
