package chance

import (
	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// Set is all that a verdict needs to know of a set of nodes.
type Set struct {
	Size int
	// Score is in the units of the model's weights.
	Score community.Score
	// Arcs is the sum of the members' degrees.
	Arcs int
	// Edges counts the edges between members. If it is left at 0, only the weights can make the set significant.
	Edges int
}

// SetOf counts up distinct nodes.
func SetOf(a *graph.Adjacency, members []int32) Set {
	isMember := make([]bool, a.Nodes())
	s := Set{Size: len(members)}
	for _, v := range members {
		neighbors, weights := a.Arcs(v)
		link := int64(0)
		for i, u := range neighbors {
			if isMember[u] {
				link += graph.WeightAt(weights, i)
				s.Edges++
			}
		}
		s.Score = s.Score.With(a.Strength(v), link)
		s.Arcs += len(neighbors)
		isMember[v] = true
	}
	return s
}
