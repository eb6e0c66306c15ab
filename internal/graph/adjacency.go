package graph

import "slices"

// Adjacency is a weighted undirected graph without labels, as compressed
// sparse rows. It is immutable, and safe for concurrent use.
//
// In a contracted graph each node stands for a set of the original's nodes. It
// has that set's size, inner weight and volume, so any union scores the same in both.
type Adjacency struct {
	offsets   []int32
	neighbors []int32
	weights   []int64 // parallel to neighbors; nil when all are 1
	strengths []int64
	total     int64

	// These are nil unless the graph is contracted.
	inner []int64
	sizes []int32
}

// NewAdjacency builds a graph of n nodes from distinct edges in any order and
// direction. Weights are parallel to edges and positive, or nil. Neighbours are in rising order.
func NewAdjacency(n int, edges []Edge, weights []int64) *Adjacency {
	a := &Adjacency{offsets: make([]int32, n+1), strengths: make([]int64, n)}
	for _, e := range edges {
		a.offsets[e.U+1]++
		a.offsets[e.V+1]++
	}
	for v := range n {
		a.offsets[v+1] += a.offsets[v]
	}

	a.neighbors = make([]int32, 2*len(edges))
	if weights != nil {
		a.weights = make([]int64, len(a.neighbors))
	}
	next := slices.Clone(a.offsets)
	for i, e := range edges {
		atU, atV := next[e.U], next[e.V]
		next[e.U]++
		next[e.V]++
		a.neighbors[atU], a.neighbors[atV] = e.V, e.U
		if weights != nil {
			a.weights[atU], a.weights[atV] = weights[i], weights[i]
		}
	}
	a.sortNeighbors()
	a.sumStrengths()
	return a
}

// sortNeighbors transposes the symmetric adjacency, which sorts it in linear time.
func (a *Adjacency) sortNeighbors() {
	sorted := true
	for v := int32(0); sorted && int(v) < a.Nodes(); v++ {
		sorted = slices.IsSorted(a.Neighbors(v))
	}
	if sorted {
		return
	}
	neighbors, weights := make([]int32, len(a.neighbors)), slices.Clone(a.weights)
	next := slices.Clone(a.offsets)
	for v := range int32(a.Nodes()) {
		for i := a.offsets[v]; i < a.offsets[v+1]; i++ {
			at := next[a.neighbors[i]]
			next[a.neighbors[i]]++
			neighbors[at] = v
			if weights != nil {
				weights[at] = a.weights[i]
			}
		}
	}
	a.neighbors, a.weights = neighbors, weights
}

// sumStrengths counts the strengths and the total from the arcs and the inner weights.
func (a *Adjacency) sumStrengths() {
	volume := int64(0)
	for v := range int32(a.Nodes()) {
		strength := 2 * a.Inner(v)
		if a.weights == nil {
			strength += int64(a.Degree(v))
		}
		for _, w := range a.Weights(v) {
			strength += w
		}
		a.strengths[v] = strength
		volume += strength
	}
	a.total = volume / 2
}

// Nodes is the number of nodes.
func (a *Adjacency) Nodes() int { return len(a.strengths) }

// Edges is the number of edges.
func (a *Adjacency) Edges() int { return len(a.neighbors) / 2 }

// Degree is the number of v's neighbours.
func (a *Adjacency) Degree(v int32) int { return int(a.offsets[v+1] - a.offsets[v]) }

// Neighbors lists v's neighbours, which in a [Graph] are in rising order. Callers must not change it.
func (a *Adjacency) Neighbors(v int32) []int32 { return a.neighbors[a.offsets[v]:a.offsets[v+1]] }

// Weights is parallel to [Adjacency.Neighbors], and nil in an unweighted graph.
// Read it with [WeightAt].
func (a *Adjacency) Weights(v int32) []int64 {
	if a.weights == nil {
		return nil
	}
	return a.weights[a.offsets[v]:a.offsets[v+1]]
}

// Arcs is [Adjacency.Neighbors] and [Adjacency.Weights] in one call.
func (a *Adjacency) Arcs(v int32) (neighbors []int32, weights []int64) {
	from, to := a.offsets[v], a.offsets[v+1]
	if a.weights == nil {
		return a.neighbors[from:to], nil
	}
	return a.neighbors[from:to], a.weights[from:to]
}

// FirstArc numbers v's first arc. Its others follow, and all are below twice [Adjacency.Edges].
func (a *Adjacency) FirstArc(v int32) int32 { return a.offsets[v] }

// Arrays are the graph's own: node v's neighbours and weights lie from offsets[v]
// to offsets[v+1]. Callers must not change them.
func (a *Adjacency) Arrays() (offsets, neighbors []int32, weights, strengths []int64) {
	return a.offsets, a.neighbors, a.weights, a.strengths
}

// WeightAt reads the result of [Adjacency.Weights]; an unweighted edge weighs 1.
func WeightAt(weights []int64, i int) int64 {
	if uint(i) < uint(len(weights)) {
		return weights[i]
	}
	return 1
}

// Weighted reports whether edges carry weights.
func (a *Adjacency) Weighted() bool { return a.weights != nil }

// Strength is the total weight of v's edges: its degree when unweighted. For a
// contracted node it is the set's volume, which counts the inner weight twice.
func (a *Adjacency) Strength(v int32) int64 { return a.strengths[v] }

// TotalWeight is the weight of all edges, inner ones too: their number when unweighted.
func (a *Adjacency) TotalWeight() int64 { return a.total }

// Inner is the weight of the edges inside v: 0 unless the graph is contracted.
func (a *Adjacency) Inner(v int32) int64 {
	if a.inner == nil {
		return 0
	}
	return a.inner[v]
}

// Size is the number of original nodes that v stands for: 1 unless the graph is contracted.
func (a *Adjacency) Size(v int32) int32 {
	if a.sizes == nil {
		return 1
	}
	return a.sizes[v]
}
