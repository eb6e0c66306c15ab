package search

import (
	"slices"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// wholeGraphWalk is the most nodes for which tabu walks range over the whole graph.
const wholeGraphWalk = 512

// pickCriterion ranks against the stay of the curve at size k, or of the set itself.
func (b *greedySet) pickCriterion(k int) {
	stay := float32(b.best.scores[min(k, b.MaxK)].Stay())
	if b.oneIn(4) {
		stay = float32(b.score.Stay())
	}
	b.setCriterion(stay, [...]float32{0, 0, 0.5, 1}[b.random.IntN(4)])
}

// pickRoot chooses the member that a connected peel keeps: the anchor, or one that is well tied in.
func (b *greedySet) pickRoot() int32 {
	if b.level.anchor != graph.NoNode {
		return b.level.anchor
	}
	root := b.members[b.random.IntN(len(b.members))]
	for range b.anyScale(1, len(b.members)) {
		if v := b.members[b.random.IntN(len(b.members))]; b.vertices[v].link > b.vertices[root].link {
			root = v
		}
	}
	return root
}

func (b *greedySet) peel(size int) {
	if b.oneIn(2) {
		b.peelFreely(size)
	} else {
		b.peelConnected(size, b.pickRoot())
	}
}

// oscillate grows the set past size k and peels it back below, a few times and ever less deeply.
func (b *greedySet) oscillate(k, depth, cycles int) {
	for range cycles {
		b.pickCriterion(k)
		b.grow(k + depth)
		b.pickCriterion(k)
		b.peel(max(k-depth, k/3))
		depth = (depth + 1) / 2
	}
	b.grow(k + depth)
}

// refine moves a set of clusters to the base level.
func (b *greedySet) refine() *greedySet {
	fine := b.emptySet(b.base)
	for _, v := range b.members {
		fine.load(b.level.clusters.Part(v)...)
	}
	return fine
}

// setAt starts a set from one vertex, joined by a path to the anchor if there is one.
func (w *worker) setAt(l *level, v int32) *greedySet {
	b := w.emptySet(l)
	b.load(v)
	if l.anchor == graph.NoNode {
		return b
	}
	if l != w.base {
		v = l.clusters.Part(v)[0]
	}
	for !b.has(l.anchor) {
		v = w.toward[v]
		b.load(l.vertexOf(v))
	}
	return b
}

// curveSet starts a set from the vertices that the curve's set of size k meets.
func (w *worker) curveSet(l *level, k int) *greedySet {
	b := w.emptySet(l)
	for _, v := range w.best.members(k) {
		b.load(l.vertexOf(v))
	}
	w.spend(k)
	return b
}

// polishSet oscillates from the curve's own set of size k.
func (w *worker) polishSet(k int) {
	w.curveSet(w.base, k).oscillate(k, w.anyScale(1+k/32, k+2), 1+w.random.IntN(2))
}

// pickLevel chooses a level whose clusters are, on average, no larger than size.
func (w *worker) pickLevel(size int) *level {
	picked, seen := w.base, 0
	for _, l := range w.levels {
		if w.base.Nodes()/l.Nodes() <= size {
			if seen++; w.oneIn(seen) {
				picked = l
			}
		}
	}
	return picked
}

// pickVertex chooses a vertex of at most size nodes, with a leaning to good
// ones and, if there is an anchor, to those near it.
func (w *worker) pickVertex(l *level, size int) int32 {
	if w.Anchor != graph.NoNode && !w.oneIn(4) {
		v := w.Anchor
		for range w.random.IntN(6) {
			neighbors, _ := w.base.Arcs(v)
			v = neighbors[w.random.IntN(len(neighbors))]
		}
		return l.vertexOf(v)
	}
	best := w.random.Int32N(int32(l.Nodes()))
	if l == w.base {
		return best
	}
	merit := func(v int32) float64 {
		switch own := int(l.Size(v)); {
		case own > size:
			return 0
		case own < size/8:
			return l.score(v).Alpha() / 2
		}
		return l.score(v).Alpha()
	}
	// Drawing by node favours large clusters, and drawing by vertex the many small ones.
	draws, byNode := w.anyScale(1, min(l.Nodes(), 256)), w.oneIn(2)
	for range draws {
		v := w.random.Int32N(int32(l.Nodes()))
		if byNode {
			v = l.clusters.PartOf[w.random.IntN(w.base.Nodes())]
		}
		if merit(v) > merit(best) {
			best = v
		}
	}
	w.spend(4 * draws)
	return best
}

// uniteClusters builds a set of about k nodes from whole clusters.
func (w *worker) uniteClusters(k int) {
	l := w.pickLevel(k)
	w.setAt(l, w.pickVertex(l, 2*k)).oscillateThenRefine(k, w.anyScale(1+k/4, 2*k))
}

// sweepLevel unites whole clusters up to the largest size and peels them off
// again, so that every size has a fair set however small the budget.
func (w *worker) sweepLevel(l *level) {
	b := w.setAt(l, w.pickVertex(l, w.MaxK))
	b.setCriterion(float32(b.score.Stay()), 1)
	b.grow(2 * w.MaxK)
	b.setCriterion(float32(b.score.Stay()), 0)
	b.peelFreely(0)
}

// regroupSet oscillates from the curve's set of size k by whole vertices of a level.
func (w *worker) regroupSet(l *level, k int) {
	w.curveSet(l, k).oscillateThenRefine(k, w.anyScale(1+k/16, k+2))
}

// recombine cuts a level's clusters along the borders of several of the
// curve's sets. On the level that results each of those sets is a few whole
// vertices, so they can trade large parts without losing their fine edges.
func (w *worker) recombine(low, high int) {
	const mostParents = 15
	parents := make([]int, 2+w.random.IntN(mostParents-1))
	l := w.pickLevel(high / 2)
	if l == w.base {
		w.polishSet(w.pickSize(low, high))
		return
	}
	start, labels := w.steps, slices.Clone(l.clusters.PartOf)
	for i := range parents {
		parents[i] = w.pickSize(low, high)
		mark := w.random.Int32()
		for _, v := range w.best.members(parents[i]) {
			labels[v] ^= mark
		}
	}
	l = w.coarseLevel(w.clusterer().Contract(&w.base.Adjacency, labels))
	// Use the level for long enough to repay its making.
	for end := w.steps + 3*(w.steps-start); w.steps < end; {
		w.regroupSet(l, parents[w.random.IntN(len(parents))])
	}
	delete(w.sets, l)
}

// oscillateThenRefine oscillates around size k, then goes on node by node if the set has come near the curve.
func (b *greedySet) oscillateThenRefine(k, depth int) {
	posts := b.posts
	if b.oneIn(2) {
		b.pickCriterion(k)
		b.peel(max(k-b.anyScale(1+depth/8, depth)/2, k/3))
	}
	for range 1 + b.random.IntN(2) {
		b.pickCriterion(k)
		b.grow(k + depth)
		b.pickCriterion(k)
		depth = b.anyScale(1+depth/8, depth)
		b.peel(max(k-depth/2, k/3))
	}
	b.grow(k)
	size := int(b.size)
	if b.level == b.base || size > 4*k {
		return
	}
	// Nodes cost far more than clusters: always refine a winner that ends near the curve, and others now and then.
	const nearFactor, nearOdds, farOdds = 1.2, 4, 32
	if b.near(size, b.score, nearFactor) && (b.posts > posts || b.oneIn(nearOdds)) || b.oneIn(farOdds) {
		b = b.refine()
		b.pickCriterion(size)
		b.peel(size - b.anyScale(1+size/16, 1+size/2))
		b.grow(size + 1 + size/8)
	}
}

// near reports whether a walker leaves a set at most factor times as often as it leaves the curve's of that size.
func (w *worker) near(size int, score community.Score, factor float64) bool {
	return 1-score.Stay() <= factor*(1-w.best.scores[min(size, w.MaxK)].Stay())
}

// joinSets joins a good cluster or a small set of the curve, by a shortest path,
// to a larger one. Greedy growth would never cross the poor nodes between them.
func (w *worker) joinSets(k int) {
	extra := min(w.anyScale(2+k/64, max(2, k/2)), w.MaxK)
	small := w.best.members(w.pickSize(extra-extra/4, extra))
	if l := w.pickLevel(extra); l != w.base && w.oneIn(2) {
		small = l.clusters.Part(w.pickVertex(l, k/2))
	}
	rest := max(2, k-len(small))
	b := w.curveSet(w.base, w.pickSize(rest-rest/8, rest))
	b.loadPathFrom(small)
	b.load(small...)
	size := int(b.size)
	b.oscillate(size, w.anyScale(1+size/32, 1+size/2), 1)
}

// loadPathFrom adds the nodes between some others and the set, on a shortest path.
func (b *greedySet) loadPathFrom(nodes []int32) {
	// Between sweeps the forest's parents are all graph.NoNode, and free to borrow.
	b.forest.use(b.level)
	cameFrom, queue := b.forest.parent, b.scratch[:0]
	for _, v := range nodes {
		cameFrom[v], queue = v, append(queue, v)
	}
	at := 0
	for ; b.vertices[queue[at]].link == 0; at++ {
		neighbors, _ := b.level.Arcs(queue[at])
		for _, u := range neighbors {
			if cameFrom[u] == graph.NoNode {
				cameFrom[u], queue = queue[at], append(queue, u)
			}
		}
		b.spend(len(neighbors) + vertexSteps)
	}
	for v := queue[at]; cameFrom[v] != v; v = cameFrom[v] {
		b.load(v)
	}
	for _, v := range queue {
		cameFrom[v] = graph.NoNode
	}
	b.scratch = queue
}

// walkNear makes a tabu walk around size k, from the curve's set of a nearby
// size or, in a small graph, sometimes from a single node.
func (w *worker) walkNear(k int, steps int64) {
	from := k
	if w.oneIn(2) {
		reach := w.anyScale(1, 2+k/4)
		from = min(max(k-reach+w.random.IntN(2*reach+1), 2), w.MaxK)
	}
	var t *walker
	var start []int32
	afresh := false
	if n := w.base.Nodes(); n <= wholeGraphWalk {
		t, start = w.wholeGraphWalker(), w.best.members(from)
		if afresh = w.oneIn(2); afresh {
			start = w.setAt(w.base, w.random.Int32N(int32(n))).members
		}
	} else {
		b := w.curveSet(w.base, from)
		b.pickCriterion(k)
		b.grow(max(k, from) + 32 + w.random.IntN(32+k/2))
		t, start = w.walkerOn(b.members), graph.Identity(from)
	}
	if t.walk(start, k, steps) && afresh {
		w.confirmations++
	}
	t.postRecords()
}

// seedAt grows a small set from one node.
func (w *worker) seedAt(v int32, size int) {
	b := w.setAt(w.base, v)
	b.pickCriterion(size)
	b.grow(size)
}
