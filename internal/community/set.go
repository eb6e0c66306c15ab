package community

import (
	"slices"

	"github.com/lingergraph/linger/internal/graph"
)

// NearCopy is the Jaccard similarity above which two sets tell the same story.
const NearCopy = 0.8

// Set is a scored set of nodes, in rising order.
type Set struct {
	Members []int32
	Score   Score
}

// NewSet sorts a copy of members and scores it from scratch, in O(n + volume).
func NewSet(g *graph.Graph, members []int32) Set {
	tally := NewTally(g)
	tally.Load(members)
	return tally.Set()
}

// Connected reports whether members induce one connected subgraph.
func Connected(g *graph.Graph, members []int32) bool {
	_, sizes := g.Subgraph(slices.Sorted(slices.Values(members))).Components()
	return len(sizes) == 1
}

// Overlap counts the nodes in both of two rising lists.
func Overlap(a, b []int32) int {
	shared := 0
	for i, j := 0, 0; i < len(a) && j < len(b); {
		switch {
		case a[i] < b[j]:
			i++
		case a[i] > b[j]:
			j++
		default:
			shared, i, j = shared+1, i+1, j+1
		}
	}
	return shared
}

// Jaccard is the share of the nodes in either rising list that are in both.
func Jaccard(a, b []int32) float64 {
	shared := Overlap(a, b)
	return share(int64(shared), int64(len(a)+len(b)-shared))
}
