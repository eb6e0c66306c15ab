package search

import (
	"github.com/lingergraph/linger/internal/cluster"
	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// level is the graph seen at some grain. Each of its vertices stands for a
// connected cluster of nodes, or on the base level for one node, so a set that
// is connected here is connected in the graph and has the same score.
type level struct {
	graph.Adjacency
	clusters *graph.Partition // nil on the base level
	anchor   int32            // the vertex that holds the anchor, or graph.NoNode
}

// coarseLevel makes a level of a clustering of the base level.
func (s *search) coarseLevel(clustering *cluster.Level) *level {
	l := &level{Adjacency: *clustering.Adjacency, clusters: &clustering.Partition, anchor: graph.NoNode}
	if s.Anchor != graph.NoNode {
		l.anchor = l.vertexOf(s.Anchor)
	}
	return l
}

// score is that of v alone.
func (l *level) score(v int32) community.Score {
	inner := l.Inner(v)
	return community.Score{Internal: inner, Cut: l.Strength(v) - 2*inner}
}

// appendNodes appends the nodes that v stands for.
func (l *level) appendNodes(nodes []int32, v int32) []int32 {
	if l.clusters == nil {
		return append(nodes, v)
	}
	return append(nodes, l.clusters.Part(v)...)
}

// vertexOf finds the vertex that stands for a node.
func (l *level) vertexOf(node int32) int32 {
	if l.clusters == nil {
		return node
	}
	return l.clusters.PartOf[node]
}

// united scores the union of two disjoint sets with edges of weight link between them.
func united(a, b community.Score, link int64) community.Score {
	return community.Score{Internal: a.Internal + b.Internal + link, Cut: a.Cut + b.Cut - 2*link}
}
