package search

import (
	"slices"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// polish makes one move in a band. Where the last task gained nothing, the
// curve's own sets have been tried, so it leans to the moves that bring in others.
func (w *worker) polish(b *band) {
	k := w.pickSize(b.low, b.high)
	exploring := b.failures > 0
	if w.oneIn(2) && (!exploring || w.oneIn(exploringOdds)) {
		l := w.base
		if w.oneIn(3) {
			l = w.pickLevel(k / 2)
		}
		w.oscillateCurveSet(l, k)
		return
	}
	if w.oneIn(2) {
		w.uniteClusters(k)
	} else {
		w.joinSets(k)
	}
}

// oscillateCurveSet starts from the curve's own set of size k, and moves whole vertices of a level.
func (w *worker) oscillateCurveSet(l *level, k int) {
	w.curveSet(l, k).oscillateThenRefine(k, w.pickDepth(k))
}

// uniteClusters builds a new set of about k nodes from whole clusters.
func (w *worker) uniteClusters(k int) {
	l := w.pickLevel(k)
	w.setAt(l, w.pickVertex(l, 2*k)).oscillateThenRefine(k, w.pickDepth(2*k))
}

// growFrom grows a small set from one node.
func (w *worker) growFrom(v int32, size int) {
	b := w.setAt(w.base, v)
	b.pickCriterion(size)
	b.grow(size)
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

// recombine cuts a level's clusters along the borders of several of the curve's sets.
// On the level that results each of those sets is a few whole vertices, so they can trade
// large parts without losing their fine edges (the combine operator of Sanders and Schulz, 2012).
func (w *worker) recombine(b *band) {
	low, high := b.low, b.high
	l := w.pickLevel(high / 2)
	if l == w.base {
		w.oscillateCurveSet(l, w.pickSize(low, high))
		return
	}
	parents := make([]int, 2+w.random.IntN(mostParents-1))
	start, labels := w.steps, slices.Clone(l.clusters.PartOf)
	for i := range parents {
		parents[i] = w.pickSize(low, high)
		// Two nodes keep one label only if the same parents hold them. A chance collision just loses one border.
		mark := w.random.Int32()
		for _, v := range w.curveMembers(parents[i]) {
			labels[v] ^= mark
		}
	}
	l = w.coarseLevel(w.clusterer().Contract(&w.base.Adjacency, labels))
	for end := w.steps + levelReuse*(w.steps-start); w.steps < end; {
		w.oscillateCurveSet(l, parents[w.random.IntN(len(parents))])
	}
	delete(w.sets, l)
}

// joinSets joins a good cluster or a small set of the curve, by a shortest path,
// to a larger one. Greedy growth would never cross the poor nodes between them.
func (w *worker) joinSets(k int) {
	small := w.pickPart(k)
	b := w.curveSet(w.base, w.pickSizeUpTo(max(2, k-len(small))))
	b.loadPathFrom(small)
	b.load(small...)
	size := int(b.size)
	b.oscillate(size, w.pickDepth(size/2), 1)
}

// oscillate grows the set past size k and peels it back below, some times and ever less deeply.
// Crossing the wanted size from both sides is Glover's strategic oscillation (1977).
func (b *greedySet) oscillate(k, depth, cycles int) {
	for range cycles {
		b.pickCriterion(k)
		b.grow(k + depth)
		b.peel(k, depth)
		depth = (depth + 1) / 2
	}
	b.grow(k + depth)
}

// oscillateThenRefine oscillates around size k, from above or below. A set of
// clusters then goes on node by node, if it has come near the curve.
func (b *greedySet) oscillateThenRefine(k, depth int) {
	posts, cycles := b.posts, 1+b.random.IntN(mostCycles)
	if b.level == b.base {
		b.oscillate(k, depth, cycles)
		return
	}
	if b.oneIn(2) {
		b.peel(k, b.pickDepth(depth)/2)
	}
	for range cycles {
		b.pickCriterion(k)
		b.grow(k + depth)
		depth = b.anyScale(1+depth/8, depth)
		b.peel(k, depth/2)
	}
	b.grow(k)
	size := int(b.size)
	if size > mostOvershoot*k {
		return
	}
	if b.relativeLeak(size, b.score) <= nearFactor && (b.posts > posts || b.oneIn(nearOdds)) || b.oneIn(farOdds) {
		b = b.refine()
		b.peel(size, b.pickDepth(size/2))
		b.grow(size + 1 + size/narrowBand)
	}
}

// peel takes the set depth nodes below size k, in one of two ways. A free peel can
// shed a poor bridge with all that hangs on it, and a connected one keeps the set whole.
func (b *greedySet) peel(k, depth int) {
	b.pickCriterion(k)
	size := max(k-depth, k/deepestPeel)
	if b.oneIn(2) {
		b.peelFreely(size)
	} else {
		b.peelConnected(size, b.pickRoot())
	}
}

// refine moves a set of clusters to the base level.
func (b *greedySet) refine() *greedySet {
	fine := b.emptySet(b.base)
	for _, v := range b.members {
		fine.load(b.level.clusters.Part(v)...)
	}
	return fine
}

// relativeLeak is how often a walker leaves a set, against how often it leaves the curve's of that size.
func (s *search) relativeLeak(size int, score community.Score) float64 {
	return (1 - score.Stay()) / (1 - s.best.scores[min(size, s.MaxK)].Stay())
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
		neighbors := b.level.Neighbors(queue[at])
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
