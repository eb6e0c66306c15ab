// Package graph holds the immutable, simple, undirected graph that every
// algorithm reads: compact adjacency arrays with fixed-point weights.
package graph

import "slices"

// NoNode stands where a node number is optional.
const NoNode int32 = -1

// MaxTotalWeight bounds the sum of fixed-point weights, so that every volume
// is exact in a float64 and far from overflowing an int64.
const MaxTotalWeight int64 = 1 << 50

// Graph numbers its nodes from 0 in the order of [CompareLabels], so equal
// graphs are equal arrays however they were built. It is safe for concurrent use.
type Graph struct {
	labels    []string
	offsets   []int32
	neighbors []int32
	weights   []int64 // parallel to neighbors; nil when unweighted
	strengths []int64
	total     int64
	decimals  int
}

// Edge joins two distinct nodes.
type Edge struct{ U, V int32 }

// Weights are fixed-point edge weights: Units[i] / 10^Decimals, each positive.
// The zero value means that the graph is unweighted.
type Weights struct {
	Units    []int64
	Decimals int
}

// New builds a graph from labels in [CompareLabels] order and distinct edges
// in any order and direction. It keeps labels.
func New(labels []string, edges []Edge, weights Weights) *Graph {
	n := len(labels)
	g := &Graph{labels: labels, offsets: make([]int32, n+1), decimals: weights.Decimals}
	for _, e := range edges {
		g.offsets[e.U+1]++
		g.offsets[e.V+1]++
	}
	for v := range n {
		g.offsets[v+1] += g.offsets[v]
	}

	g.neighbors = make([]int32, 2*len(edges))
	if weights.Units != nil {
		g.weights = make([]int64, len(g.neighbors))
	}
	next := slices.Clone(g.offsets)
	for i, e := range edges {
		atU, atV := next[e.U], next[e.V]
		next[e.U]++
		next[e.V]++
		g.neighbors[atU], g.neighbors[atV] = e.V, e.U
		if g.weights != nil {
			g.weights[atU], g.weights[atV] = weights.Units[i], weights.Units[i]
		}
	}
	g.sortNeighbors()
	g.sumStrengths()
	return g
}

// sortNeighbors transposes the symmetric adjacency, which sorts it in linear time.
func (g *Graph) sortNeighbors() {
	sorted := true
	for v := int32(0); sorted && int(v) < g.Nodes(); v++ {
		sorted = slices.IsSorted(g.Neighbors(v))
	}
	if sorted {
		return
	}
	neighbors, weights := make([]int32, len(g.neighbors)), slices.Clone(g.weights)
	next := slices.Clone(g.offsets)
	for v := range int32(g.Nodes()) {
		for i := g.offsets[v]; i < g.offsets[v+1]; i++ {
			at := next[g.neighbors[i]]
			next[g.neighbors[i]]++
			neighbors[at] = v
			if weights != nil {
				weights[at] = g.weights[i]
			}
		}
	}
	g.neighbors, g.weights = neighbors, weights
}

func (g *Graph) sumStrengths() {
	g.strengths = make([]int64, g.Nodes())
	for v := range int32(g.Nodes()) {
		if g.weights == nil {
			g.strengths[v] = int64(g.Degree(v))
		}
		for _, w := range g.Weights(v) {
			g.strengths[v] += w
		}
		g.total += g.strengths[v]
	}
	g.total /= 2
}

// Nodes is the number of nodes.
func (g *Graph) Nodes() int { return len(g.labels) }

// Edges is the number of edges.
func (g *Graph) Edges() int { return len(g.neighbors) / 2 }

// Degree is the number of v's neighbours.
func (g *Graph) Degree(v int32) int { return int(g.offsets[v+1] - g.offsets[v]) }

// Neighbors lists v's neighbours in rising order. Callers must not change it.
func (g *Graph) Neighbors(v int32) []int32 { return g.neighbors[g.offsets[v]:g.offsets[v+1]] }

// Weights is parallel to [Graph.Neighbors], and nil in an unweighted graph.
// Read it with [WeightAt].
func (g *Graph) Weights(v int32) []int64 {
	if g.weights == nil {
		return nil
	}
	return g.weights[g.offsets[v]:g.offsets[v+1]]
}

// Arrays are the graph's own: node v's neighbours and weights lie from offsets[v]
// to offsets[v+1]. Callers must not change them.
func (g *Graph) Arrays() (offsets, neighbors []int32, weights, strengths []int64) {
	return g.offsets, g.neighbors, g.weights, g.strengths
}

// WeightAt reads the result of [Graph.Weights]; an unweighted edge weighs 1.
func WeightAt(weights []int64, i int) int64 {
	if uint(i) < uint(len(weights)) {
		return weights[i]
	}
	return 1
}

// WeightBetween is the weight of the edge between u and v, or 0 without one.
func (g *Graph) WeightBetween(u, v int32) int64 {
	if i, found := slices.BinarySearch(g.Neighbors(u), v); found {
		return WeightAt(g.Weights(u), i)
	}
	return 0
}

// Weighted reports whether edges carry weights.
func (g *Graph) Weighted() bool { return g.weights != nil }

// Strength is the total weight of v's edges: its degree when unweighted.
func (g *Graph) Strength(v int32) int64 { return g.strengths[v] }

// TotalWeight is the weight of all edges: their number when unweighted.
func (g *Graph) TotalWeight() int64 { return g.total }
