package graph

// UnionFind is a disjoint-set forest with path halving (Tarjan and van Leeuwen,
// 1984). It holds each element's parent, and a root is its own.
type UnionFind []int32

// NewUnionFind puts each of n elements in a set of its own.
func NewUnionFind(n int) UnionFind { return Identity(n) }

// Find returns the root of v's set.
func (parent UnionFind) Find(v int32) int32 {
	for {
		up := parent[v]
		above := parent[up]
		if above == up {
			return up
		}
		parent[v], v = above, above
	}
}

// Union puts b's set under the root of a's, and reports whether they were apart.
func (parent UnionFind) Union(a, b int32) bool {
	a, b = parent.Find(a), parent.Find(b)
	parent[b] = a
	return a != b
}
