package search

import (
	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// level is the graph seen at some grain. Each of its vertices stands for a
// connected cluster of nodes, or on the base level for one node, so a set that
// is connected here is connected in the graph and has the same score.
type level struct {
	offsets   []int32
	neighbors []int32
	weights   []int64 // parallel to neighbors; nil when all are 1
	volumes   []int64
	total     int64 // of volumes
	anchor    int32 // the vertex that holds the anchor, or graph.NoNode

	// These are nil on the base level.
	inner     []int64 // weight of the edges inside each cluster
	starts    []int32 // where each cluster begins in nodes
	nodes     []int32
	clusterOf []int32
}

func baseLevel(g *graph.Graph, anchor int32) *level {
	l := &level{total: 2 * g.TotalWeight(), anchor: anchor}
	l.offsets, l.neighbors, l.weights, l.volumes = g.Arrays()
	return l
}

func (l *level) len() int { return len(l.volumes) }

func (l *level) degree(v int32) int { return int(l.offsets[v+1] - l.offsets[v]) }

// arcs lists v's neighbours, and weights to read with [graph.WeightAt].
func (l *level) arcs(v int32) ([]int32, []int64) {
	from, to := l.offsets[v], l.offsets[v+1]
	if l.weights == nil {
		return l.neighbors[from:to], nil
	}
	return l.neighbors[from:to], l.weights[from:to]
}

// size is the number of nodes that v stands for.
func (l *level) size(v int32) int32 {
	if l.starts == nil {
		return 1
	}
	return l.starts[v+1] - l.starts[v]
}

// score is that of v alone.
func (l *level) score(v int32) community.Score {
	if l.inner == nil {
		return community.Score{Cut: l.volumes[v]}
	}
	return community.Score{Internal: l.inner[v], Cut: l.volumes[v] - 2*l.inner[v]}
}

// appendNodes appends the nodes that v stands for.
func (l *level) appendNodes(nodes []int32, v int32) []int32 {
	if l.starts == nil {
		return append(nodes, v)
	}
	return append(nodes, l.nodesOf(v)...)
}

// nodesOf lists a cluster's nodes. It is not for the base level.
func (l *level) nodesOf(v int32) []int32 { return l.nodes[l.starts[v]:l.starts[v+1]] }

// vertexOf finds the vertex that stands for a node.
func (l *level) vertexOf(node int32) int32 {
	if l.clusterOf == nil {
		return node
	}
	return l.clusterOf[node]
}

// united scores the union of two disjoint sets with edges of weight link between them.
func united(a, b community.Score, link int64) community.Score {
	return community.Score{Internal: a.Internal + b.Internal + link, Cut: a.Cut + b.Cut - 2*link}
}

func filled(n int, value int32) []int32 {
	values := make([]int32, n)
	for i := range values {
		values[i] = value
	}
	return values
}
