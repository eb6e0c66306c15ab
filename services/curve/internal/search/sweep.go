package search

import (
	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// forest is a union-find over a level's vertices that also lists and scores
// each group. A union appends the smaller list to the larger, so every group
// that ever existed stays a prefix of the list that starts at its root.
type forest struct {
	level  *level
	parent graph.UnionFind // graph.NoNode for a vertex that is not in the forest
	next   []int32
	groups []group // valid at roots
}

type group struct {
	score      community.Score
	size, tail int32
}

// use points an empty forest at a level.
func (f *forest) use(l *level) {
	f.level = l
	if n := l.Nodes(); n > len(f.parent) {
		f.parent, f.next, f.groups = graph.Filled(n, graph.NoNode), make([]int32, n), make([]group, n)
	}
}

func (f *forest) makeSet(v int32) {
	f.parent[v], f.next[v] = v, graph.NoNode
	f.groups[v] = group{score: f.level.score(v), size: f.level.Size(v), tail: v}
}

// unite joins two roots that have edges of weight link between them, and returns the new root.
func (f *forest) unite(a, b int32, link int64) int32 {
	if f.groups[a].size < f.groups[b].size {
		a, b = b, a
	}
	large, small := &f.groups[a], &f.groups[b]
	f.parent[b], f.next[large.tail] = a, b
	*large = group{score: united(large.score, small.score, link), size: large.size + small.size, tail: small.tail}
	return a
}

// eligible reports whether a root's group holds the anchor, if there is one.
func (f *forest) eligible(root int32) bool {
	anchor := f.level.anchor
	return anchor == graph.NoNode || f.parent[anchor] != graph.NoNode && f.parent.Find(anchor) == root
}

// list gives the nodes of the group that had this root when it had this size.
func (f *forest) list(nodes []int32, root, size int32) []int32 {
	for v := root; len(nodes) < int(size); v = f.next[v] {
		nodes = f.level.appendNodes(nodes, v)
	}
	return nodes
}

// offerGroup offers a root's group to the curve.
func (w *worker) offerGroup(root int32) {
	if g := &w.forest.groups[root]; w.best.beatenBy(g.size, g.score) && w.forest.eligible(root) {
		w.gains = append(w.gains, gain{root, g.size, g.score})
	}
}

// sweep adds distinct vertices one by one and offers every component that
// forms, like the sweep cut of spectral partitioning.
// It returns the best component to go on from among the first keep
// vertices: the anchor's, or else the largest.
func (w *worker) sweep(l *level, order []int32, keep int, by method) (root, size int32) {
	f := &w.forest
	f.use(l)
	for i, v := range order {
		joined := f.join(v)
		w.spend(l.Degree(v) + vertexSteps)
		w.offerGroup(joined)
		if i < keep && f.groups[joined].size > size && f.eligible(joined) {
			root, size = joined, f.groups[joined].size
		}
	}
	w.post(by, f.list)
	for _, v := range order {
		f.parent[v] = graph.NoNode
	}
	return root, size
}

// join adds v, unites it with its neighbours in the forest and returns its root.
func (f *forest) join(v int32) int32 {
	f.makeSet(v)
	root, inside := v, int64(0)
	neighbors, weights := f.level.Arcs(v)
	parent := f.parent
	for i, u := range neighbors {
		up := parent[u]
		// Nearly every neighbour is absent or hangs from the root, and which of
		// the two cannot be predicted. Neither case takes a branch.
		inside += graph.WeightAt(weights, i) &^ int64(up>>31)
		if min(uint32(up^root), uint32(^up)) != 0 {
			if other := f.parent.Find(u); other != root {
				root = f.unite(other, root, 0)
			}
		}
	}
	score := &f.groups[root].score
	*score = united(*score, community.Score{}, inside)
	return root
}
