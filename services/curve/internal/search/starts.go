package search

import "github.com/lingergraph/linger/internal/graph"

// This file holds the random choices with which a move starts.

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
	for _, v := range w.curveMembers(k) {
		if v = l.vertexOf(v); !b.has(v) {
			b.add(v)
		}
	}
	return b
}

// pickSize takes the best of up to three sizes, since a good set's neighbours have most to gain from it.
func (w *worker) pickSize(low, high int) int {
	k := low + w.random.IntN(high-low+1)
	for range w.random.IntN(3) {
		if other := low + w.random.IntN(high-low+1); w.best.scores[other].Better(w.best.scores[k]) {
			k = other
		}
	}
	return k
}

// pickSizeUpTo is pickSize in the narrow band that ends at high.
func (w *worker) pickSizeUpTo(high int) int { return w.pickSize(high-high/narrowBand, high) }

// pickPart chooses a good cluster or a set of the curve, of up to half of k nodes.
func (w *worker) pickPart(k int) []int32 {
	size := min(w.anyScale(2+k/smallestJoined, max(2, k/2)), w.MaxK)
	if l := w.pickLevel(size); l != w.base && w.oneIn(2) {
		return l.clusters.Part(w.pickVertex(l, k/2))
	}
	return w.best.members(w.pickSizeUpTo(size))
}

// pickDepth chooses how far to stray from a size, by up to about most nodes.
func (w *worker) pickDepth(most int) int { return w.anyScale(1+most/shallowest, most+2) }

// pickLevel chooses a level whose clusters are, on average, no larger than size, or else the base.
func (w *worker) pickLevel(size int) *level {
	picked, seen := w.base, 0
	for _, l := range w.levels {
		if w.base.Nodes()/l.Nodes() > size {
			continue
		}
		seen++
		if w.oneIn(seen) {
			picked = l
		}
	}
	return picked
}

// pickVertex chooses a vertex of at most size nodes by a tournament, or one near the anchor.
func (w *worker) pickVertex(l *level, size int) int32 {
	if w.Anchor != graph.NoNode && !w.oneIn(anywhereOdds) {
		v := w.Anchor
		for range w.random.IntN(anchorHops + 1) {
			neighbors := w.base.Neighbors(v)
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
		case own < size/narrowBand: // too small to decide what the set becomes
			return l.score(v).Alpha() / 2
		}
		return l.score(v).Alpha()
	}
	// Drawing by node favours large clusters, and drawing by vertex the many small ones.
	draws, byNode := w.anyScale(1, min(l.Nodes(), mostDraws)), w.oneIn(2)
	for range draws {
		v := w.random.Int32N(int32(l.Nodes()))
		if byNode {
			v = l.vertexOf(w.random.Int32N(int32(w.base.Nodes())))
		}
		if merit(v) > merit(best) {
			best = v
		}
	}
	w.spend(vertexSteps * draws)
	return best
}

// pickCriterion ranks against the stay of the curve at size k, or of the set itself:
// half of the time by size, and otherwise by volume or by both.
func (b *greedySet) pickCriterion(k int) {
	stay := float32(b.best.scores[min(k, b.MaxK)].Stay())
	if b.oneIn(ownStayOdds) {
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
