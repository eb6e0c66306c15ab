package search

import (
	"math"
	"math/bits"
	"slices"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// walker makes tabu walks of add and drop moves inside a window: the whole of
// a small graph, or the surroundings of one set in a large one. Its set is
// always connected, so it records every size that it passes.
type walker struct {
	*worker
	window

	order   []int32 // members, then outsiders
	size    int
	inside  []uint64
	states  []walkState
	score   community.Score
	stay    int64 // the target's, times keyScale
	clock   int32
	records []record // by size

	unseen, frontier []uint64 // for connectivity checks
}

type walkState struct {
	key      int64 // 2 link - stay × strength, scaled, with noise to break ties
	link     int64
	until    int32 // the node may not move before this time
	position int32 // in order
}

// record is the best set of one size seen in the current window.
type record struct {
	score   community.Score
	members []uint64
}

const keyScale = 1 << 10

// walk searches around size k for some steps, starting from the given nodes of the
// window. It reports whether it matched or beat the curve there.
func (t *walker) walk(start []int32, k int, steps int64) (matched bool) {
	t.reset(start, k)
	reach := 1 + t.random.IntN(6)
	low, high := max(k-reach, 1), min(k+reach, len(t.nodes))
	tenure := 2 + t.random.IntN(2+min(k, len(t.nodes)-k, 40)/3)
	for t.size < low {
		t.addBest(0)
	}
	end := t.steps + steps
	for adding := true; t.steps < end; {
		switch {
		case t.size >= high:
			adding = false
		case t.size <= low:
			adding = true
		case t.oneIn(4):
			adding = !adding
		}
		t.clock++
		if adding {
			t.addBest(int32(1 + t.random.IntN(tenure)))
		} else {
			t.dropWorst(int32(2 + t.random.IntN(2*tenure)))
		}
		matched = matched || t.size == k && !t.best.scores[k].Better(t.score)
	}
	return matched
}

func (t *walker) reset(start []int32, k int) {
	t.stay = int64(t.best.scores[min(k, t.MaxK)].Stay() * keyScale)
	t.size, t.score, t.clock = 0, community.Score{}, 0
	clear(t.inside)
	for v := range int32(len(t.nodes)) {
		t.order[v] = v
		t.states[v] = walkState{position: v}
		t.rekey(v)
	}
	t.spend(len(t.nodes))
	for _, v := range start {
		t.move(v, 1)
	}
	t.record()
}

func (t *walker) rekey(v int32) {
	const noise = keyScale / 16
	t.states[v].key = 2*keyScale*t.states[v].link - t.stay*t.local.Strength(v) + int64(t.source.Uint64()%noise)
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
			if s := &states[v]; s.key < worstKey && s.until <= t.clock && v != t.anchor {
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
		t.score, t.size = t.score.With(t.local.Strength(v), s.link), t.size+1
	} else {
		t.score, t.size = t.score.Without(t.local.Strength(v), s.link), t.size-1
		border--
	}
	other := t.order[border]
	t.order[s.position], t.order[border] = other, v
	t.states[other].position, s.position = s.position, int32(border)
	t.inside[v/64] ^= 1 << (v % 64)
	t.rekey(v)
	neighbors, weights := t.local.Arcs(v)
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
	missing := -1
	for i, word := range around {
		if word &= unseen[i]; word != 0 {
			first := missing < 0
			if missing += bits.OnesCount64(word); first {
				frontier[i] = word & -word
				unseen[i] &^= frontier[i]
			}
		}
	}
	for at, idle := 0, 0; missing > 0 && idle < len(frontier); {
		if frontier[at] == 0 {
			if at, idle = at+1, idle+1; at == len(frontier) {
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
	if r := &t.records[t.size]; t.best.beatenBy(int32(t.size), t.score) && t.score.Better(r.score) {
		r.score, r.members = t.score, append(r.members[:0], t.inside...)
	}
}

// postRecords hands in the best sets of the walks in this window.
func (t *walker) postRecords() {
	for size := range int32(len(t.records)) {
		t.offer(size, size, t.records[size].score)
		t.records[size].score = community.Score{}
	}
	t.post(byTabu, func(_, size int32) []int32 {
		nodes := make([]int32, 0, size)
		for i, word := range t.records[size].members {
			for ; word != 0; word &= word - 1 {
				nodes = append(nodes, t.nodes[i*64+bits.TrailingZeros64(word)])
			}
		}
		return nodes
	})
}

// window is the subgraph on a connected set of nodes, which keep their true strengths.
type window struct {
	local  graph.Window
	nodes  []int32
	anchor int32
	words  int
	// matrix is the adjacency, a row of words for each node. The walk's connectivity
	// test works on whole rows, inside its hot loop, so they are not a library's bitsets.
	matrix []uint64
}

func (w *window) row(v int32) []uint64 { return w.matrix[int(v)*w.words:][:w.words] }

// wholeGraphWalker is walkerOn every node. Its making is not counted, since
// only the task that happens to come first to a worker pays for it.
func (w *worker) wholeGraphWalker() *walker {
	if steps := w.steps; w.walker == nil {
		w.walkerOn(graph.Identity(w.base.Nodes()))
		w.steps = steps
	}
	return w.walker
}

// walkerOn returns the worker's walker, with its window on these nodes.
func (w *worker) walkerOn(nodes []int32) *walker {
	if w.walker == nil {
		w.walker = &walker{worker: w}
	}
	t, n := w.walker, len(nodes)
	t.local.Open(&w.base.Adjacency, nodes)
	t.nodes, t.anchor, t.words = t.local.Outer, t.local.NumberOf(w.Anchor), (n+63)/64
	t.order, t.states, t.records = resized(t.order, n), resized(t.states, n), resized(t.records, n+1)
	t.inside, t.unseen, t.frontier = resized(t.inside, t.words), resized(t.unseen, t.words), resized(t.frontier, t.words)
	t.matrix = resized(t.matrix, n*t.words)
	clear(t.matrix)
	for i, v := range nodes {
		row := t.row(int32(i))
		for _, u := range t.local.Neighbors(int32(i)) {
			row[u/64] |= 1 << (u % 64)
		}
		w.spend(w.base.Degree(v) + vertexSteps)
	}
	return t
}

func resized[T any](values []T, n int) []T { return slices.Grow(values[:0], n)[:n] }
