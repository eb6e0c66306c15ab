// Package graph holds the immutable, simple, undirected graph that every
// algorithm reads, and the classic algorithms on it: components, subgraphs,
// contraction, cut nodes and union-find.
package graph

import "slices"

// NoNode stands where a node number is optional.
const NoNode int32 = -1

// MaxTotalWeight bounds the sum of fixed-point weights, so that every volume
// is exact in a float64 and far from overflowing an int64.
const MaxTotalWeight int64 = 1 << 50

// Graph is an [Adjacency] with labels and fixed-point weights. It numbers its
// nodes from 0 in the order of [CompareLabels], so equal graphs are equal
// arrays however they were built. It is safe for concurrent use.
type Graph struct {
	Adjacency
	labels   []string
	decimals int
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
	return &Graph{Adjacency: *NewAdjacency(len(labels), edges, weights.Units), labels: labels, decimals: weights.Decimals}
}

// Subgraph is the graph induced by nodes, which must be in rising order: its
// node i is nodes[i] here.
func (g *Graph) Subgraph(nodes []int32) *Graph {
	if len(nodes) == g.Nodes() {
		return g
	}
	return &Graph{Adjacency: *g.Induced(nodes), labels: g.LabelsOf(nodes), decimals: g.decimals}
}

// WeightBetween is the weight of the edge between u and v, or 0 without one.
func (g *Graph) WeightBetween(u, v int32) int64 {
	if i, found := slices.BinarySearch(g.Neighbors(u), v); found {
		return WeightAt(g.Weights(u), i)
	}
	return 0
}
