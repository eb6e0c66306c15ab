package search

import (
	"github.com/lingergraph/linger/internal/graph"
)

// wholeGraphWalk is the most nodes for which tabu walks range over the whole graph.
const wholeGraphWalk = 512

// pickTaste ranks against the stay of the curve at size k, or of the blob itself.
func (b *blob) pickTaste(k int) {
	stay := float32(b.best.scores[min(k, b.MaxK)].Stay())
	if b.oneIn(4) {
		stay = float32(b.score.Stay())
	}
	b.setTaste(stay, [...]float32{0, 0, 0.5, 1}[b.random.IntN(4)])
}

// pickRoot chooses the member that a connected peel keeps: the anchor, or one that is well tied in.
func (b *blob) pickRoot() int32 {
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

func (b *blob) peel(size int) {
	if b.oneIn(2) {
		b.peelFreely(size)
	} else {
		b.peelConnected(size, b.pickRoot())
	}
}

// breathe grows the blob past size k and peels it back below, a few times and ever less deeply.
func (b *blob) breathe(k, depth, breaths int) {
	for range breaths {
		b.pickTaste(k)
		b.grow(k + depth)
		b.pickTaste(k)
		b.peel(max(k-depth, k/3))
		depth = (depth + 1) / 2
	}
	b.grow(k + depth)
}

// refine moves a blob to the base level.
func (b *blob) refine() *blob {
	if b.level == b.base {
		return b
	}
	fine := b.blobOn(b.base)
	for _, v := range b.members {
		fine.load(b.level.nodes[b.level.starts[v]:b.level.starts[v+1]]...)
	}
	return fine
}

// blobAt starts a blob from one vertex, joined by a path to the anchor if there is one.
func (w *worker) blobAt(l *level, v int32) *blob {
	b := w.blobOn(l)
	b.load(v)
	if l.anchor == graph.NoNode {
		return b
	}
	if l != w.base {
		v = l.nodes[l.starts[v]]
	}
	for !b.has(l.anchor) {
		if v = w.toward[v]; l == w.base {
			b.load(v)
		} else {
			b.load(l.clusterOf[v])
		}
	}
	return b
}

// polishSet breathes from the curve's own set of size k.
func (w *worker) polishSet(k int) {
	b := w.blobOn(w.base)
	b.load(w.best.members(k)...)
	b.breathe(k, w.anyScale(1+k/32, k+2), 1+w.random.IntN(2))
}

// pickLevel chooses a level whose clusters are, on average, no larger than size.
func (w *worker) pickLevel(size int) *level {
	picked, seen := w.base, 0
	for _, l := range w.levels {
		if w.base.len()/l.len() <= size {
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
			neighbors, _ := w.base.arcs(v)
			v = neighbors[w.random.IntN(len(neighbors))]
		}
		if l == w.base {
			return v
		}
		return l.clusterOf[v]
	}
	best := w.random.Int32N(int32(l.len()))
	if l == w.base {
		return best
	}
	merit := func(v int32) float64 {
		if int(l.size(v)) > size {
			return 0
		}
		return l.score(v).Alpha()
	}
	draws := w.anyScale(1, min(l.len(), 64))
	for range draws {
		v := l.clusterOf[w.random.IntN(w.base.len())]
		if merit(v) > merit(best) {
			best = v
		}
	}
	w.spend(4 * draws)
	return best
}

// uniteClusters builds a set of about k nodes from whole clusters, then polishes it node by node.
func (w *worker) uniteClusters(k int) {
	l := w.pickLevel(k)
	b := w.blobAt(l, w.pickVertex(l, 2*k))
	b.breathe(k, w.anyScale(1+k/4, 2*k), 1+w.random.IntN(2))
	b.finishFinely(k)
}

// regroupSet breathes from the curve's set of size k by whole clusters.
func (w *worker) regroupSet(k int) {
	l := w.pickLevel(k / 2)
	if l == w.base {
		w.polishSet(k)
		return
	}
	b := w.blobOn(l)
	for _, v := range w.best.members(k) {
		b.load(l.clusterOf[v])
	}
	w.spend(k)
	b.breathe(k, w.anyScale(1+k/8, k+2), 1+w.random.IntN(2))
	b.finishFinely(k)
}

// finishFinely goes on node by node, if the blob has come near the curve.
func (b *blob) finishFinely(k int) {
	size := int(b.size)
	if b.level == b.base || size > 4*k {
		return
	}
	rival := b.best.scores[min(size, b.MaxK)]
	if 1-b.score.Stay() > 1.5*(1-rival.Stay()) && !b.oneIn(8) {
		return
	}
	b = b.refine()
	b.pickTaste(size)
	b.peel(size - b.anyScale(1+size/16, 1+size/2))
	b.grow(size + 1 + size/8)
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
	if n := w.base.len(); n <= wholeGraphWalk {
		if t, start = w.walker, w.best.members(from); t == nil {
			t = w.walkerOn(identity(n))
		}
		if w.oneIn(3) {
			start = w.blobAt(w.base, w.random.Int32N(int32(n))).members
		}
	} else {
		b := w.blobOn(w.base)
		b.load(w.best.members(from)...)
		b.pickTaste(k)
		b.grow(max(k, from) + 32 + w.random.IntN(32+k/2))
		t, start = w.walkerOn(b.members), identity(from)
	}
	t.walk(start, k, steps)
	t.postRecords()
}

// seedAt grows a small set from one node.
func (w *worker) seedAt(v int32, size int) {
	b := w.blobAt(w.base, v)
	b.pickTaste(size)
	b.grow(size)
}
