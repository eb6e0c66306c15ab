package search

import (
	"math"
	"math/bits"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// walker makes tabu walks (Glover, 1989) of add and drop moves in a small graph.
// Its set is always connected, so it records every size that it passes.
type walker struct {
	*worker

	order   []int32 // members, then outsiders
	size    int
	states  []walkState
	score   community.Score
	stay    int64 // the target's, times keyScale
	clock   int32
	records []record // by size

	// These hold a bit for each node. The test of connectivity combines three of them
	// word by word in the walk's inner loop, which a library's bitset cannot do in one pass.
	inside, unseen, frontier []uint64
	matrix                   []uint64 // the adjacency: a row for each node
}

type walkState struct {
	key      int64 // 2 link - stay × strength, scaled, with noise to break ties
	link     int64
	until    int32 // the node may not move before this time
	position int32 // in order
}

// record is the best set of one size seen in the current walk, if it is no worse than the curve's.
type record struct {
	score   community.Score
	members []uint64
}

const keyScale = 1 << 10

// walk searches around size k from a connected start, and posts what it finds.
// If the start owes nothing to the curve, the walk confirms each size whose score it reaches.
func (t *walker) walk(start []int32, k int, independent bool) {
	t.reset(start, k)
	n, reach := len(t.order), 1+t.random.IntN(widestWalk)
	low, high := max(k-reach, 1), min(k+reach, n)
	// A third of the smaller side may be tabu, so that a move is nearly always left.
	tenure := 2 + t.random.IntN(min(2+min(k, n-k)/3, longestTenure))
	if independent {
		t.growAtRandom(1 + t.random.IntN(min(2*k, n-1)))
	}
	for t.size < low {
		t.addBest(0)
	}
	for i := t.size; i > high; i-- {
		t.clock++
		t.dropWorst(1)
	}
	end := t.steps + int64(walkSteps(n))
	for adding := true; t.steps < end; {
		switch {
		case t.size >= high:
			adding = false
		case t.size <= low:
			adding = true
		case t.oneIn(turnOdds):
			adding = !adding
		}
		t.clock++
		if adding {
			t.addBest(int32(1 + t.random.IntN(tenure)))
		} else {
			t.dropWorst(int32(2 + t.random.IntN(2*tenure)))
		}
	}
	t.postRecords(independent)
}

// growAtRandom follows random edges out of the set. Unlike greedy growth it
// readily takes a hub, and so reaches the sets that lie behind one.
func (t *walker) growAtRandom(size int) {
	for t.size < size {
		outsiders := t.order[t.size:]
		// Each outsider wins with a chance in proportion to its link.
		picked, total := graph.NoNode, int64(0)
		for _, v := range outsiders {
			total += t.states[v].link
		}
		draw := t.random.Int64N(total)
		for i := 0; draw >= 0; i++ {
			picked = outsiders[i]
			draw -= t.states[picked].link
		}
		t.spend(len(outsiders) / 2)
		t.move(picked, 1)
	}
}

func (t *walker) reset(start []int32, k int) {
	t.stay = int64(t.best.scores[min(k, t.MaxK)].Stay() * keyScale)
	t.size, t.score, t.clock = 0, community.Score{}, 0
	clear(t.inside)
	for v := range int32(len(t.order)) {
		t.order[v] = v
		t.states[v] = walkState{position: v}
		t.rekey(v)
	}
	t.spend(len(t.order))
	for _, v := range start {
		t.move(v, 1)
	}
	t.record()
}

func (t *walker) rekey(v int32) {
	const noise = 2 * keyScale * tieNoise
	t.states[v].key = 2*keyScale*t.states[v].link - t.stay*t.base.Strength(v) + int64(t.source.Uint64()%noise)
}

// addBest adds the best neighbour that is not tabu, if there is one, and makes it tabu.
func (t *walker) addBest(tenure int32) {
	best, bestKey, states := graph.NoNode, int64(math.MinInt64), t.states
	for _, v := range t.order[t.size:] {
		if s := &states[v]; s.key > bestKey && s.link > 0 && s.until <= t.clock {
			best, bestKey = v, s.key
		}
	}
	t.spend((len(t.order)-t.size)/4 + 8)
	if best != graph.NoNode {
		t.move(best, 1)
		states[best].until = t.clock + tenure
		t.record()
	}
}

// dropWorst drops the worst member that is not tabu and makes it tabu. If the
// set would fall apart, the member stays, and is left alone for a while.
func (t *walker) dropWorst(tenure int32) {
	for states := t.states; ; {
		worst, worstKey := graph.NoNode, int64(math.MaxInt64)
		for _, v := range t.order[:t.size] {
			if s := &states[v]; s.key < worstKey && s.until <= t.clock && v != t.Anchor {
				worst, worstKey = v, s.key
			}
		}
		t.spend(t.size/4 + 8)
		if worst == graph.NoNode {
			return
		}
		states[worst].until = t.clock + tenure
		if t.connectedWithout(worst) {
			t.move(worst, -1)
			t.record()
			return
		}
	}
}

// move adds v for sign 1 and drops it for sign -1.
func (t *walker) move(v int32, sign int64) {
	s := &t.states[v]
	border := t.size
	if sign > 0 {
		t.score, t.size = t.score.With(t.base.Strength(v), s.link), t.size+1
	} else {
		t.score, t.size = t.score.Without(t.base.Strength(v), s.link), t.size-1
		border--
	}
	other := t.order[border]
	t.order[s.position], t.order[border] = other, v
	t.states[other].position, s.position = s.position, int32(border)
	t.inside[v/64] ^= 1 << (v % 64)
	t.rekey(v)
	neighbors, weights := t.base.Arcs(v)
	for i, u := range neighbors {
		change, s := sign*graph.WeightAt(weights, i), &t.states[u]
		s.link += change
		s.key += 2 * keyScale * change
	}
	t.spend(len(neighbors)/4 + 4)
}

// connectedWithout searches from one of v's neighbours in the set until it has met them all.
func (t *walker) connectedWithout(v int32) bool {
	around, unseen, frontier := t.row(v), t.unseen, t.frontier
	copy(unseen, t.inside)
	clear(frontier)
	unseen[v/64] &^= 1 << (v % 64)
	missing := -1 // neighbours of v in the set, other than the first, that the search has yet to meet
	for i, word := range around {
		word &= unseen[i]
		if word != 0 && missing < 0 {
			frontier[i] = word & -word
			unseen[i] &^= frontier[i]
		}
		missing += bits.OnesCount64(word)
	}
	for at, idle := 0, 0; missing > 0 && idle < len(frontier); {
		if frontier[at] == 0 {
			at, idle = at+1, idle+1
			if at == len(frontier) {
				at = 0
			}
			continue
		}
		u := int32(at*64 + bits.TrailingZeros64(frontier[at]))
		frontier[at] &= frontier[at] - 1
		for i, word := range t.row(u) {
			word &= unseen[i]
			unseen[i] &^= word
			frontier[i] |= word
			missing -= bits.OnesCount64(word & around[i])
		}
		idle = 0
		t.spend(1 + len(frontier)/3)
	}
	return missing == 0
}

func (t *walker) record() {
	if t.size > t.MaxK {
		return
	}
	if r := &t.records[t.size]; !t.best.scores[t.size].Better(t.score) && t.score.Better(r.score) {
		r.score, r.members = t.score, append(r.members[:0], t.inside...)
	}
}

// postRecords hands in the walk's best sets.
func (t *walker) postRecords(independent bool) {
	for size := range int32(len(t.records)) {
		r := &t.records[size]
		if r.score.Internal == 0 {
			continue
		}
		if independent {
			t.confirmations[size].walks.Add(1)
		}
		t.offer(size, size, r.score)
		r.score = community.Score{}
	}
	t.post(byTabu, func(nodes []int32, _, size int32) []int32 { return appendBits(nodes, t.records[size].members) })
}

func (t *walker) row(v int32) []uint64 { return t.matrix[int(v)*len(t.inside):][:len(t.inside)] }

// tabuWalker returns the worker's walker. Its making costs no steps, since
// only the task that happens to come first to a worker would pay them.
func (w *worker) tabuWalker() *walker {
	if w.walker != nil {
		return w.walker
	}
	n := w.base.Nodes()
	words := (n + 63) / 64
	w.walker = &walker{
		worker: w, order: make([]int32, n), states: make([]walkState, n), records: make([]record, w.MaxK+1),
		inside: make([]uint64, words), unseen: make([]uint64, words), frontier: make([]uint64, words), matrix: make([]uint64, n*words),
	}
	for v := range int32(n) {
		for _, u := range w.base.Neighbors(v) {
			w.walker.row(v)[u/64] |= 1 << (u % 64)
		}
	}
	return w.walker
}
