package cluster

import "github.com/lingergraph/linger/internal/graph"

// Sums are all that an objective may know of a group, or of one node of a contracted graph.
type Sums struct {
	Inner  int64 // the weight of the edges inside
	Volume int64
	Size   int32 // in original nodes
}

// SumsOf describes one node.
func SumsOf(a *graph.Adjacency, v int32) Sums {
	return Sums{Inner: a.Inner(v), Volume: a.Strength(v), Size: a.Size(v)}
}

// With is the union of two disjoint sets that have edges of weight link between them.
func (s Sums) With(t Sums, link int64) Sums {
	return Sums{s.Inner + t.Inner + link, s.Volume + t.Volume, s.Size + t.Size}
}

// Without undoes [Sums.With].
func (s Sums) Without(t Sums, link int64) Sums {
	return Sums{s.Inner - t.Inner - link, s.Volume - t.Volume, s.Size - t.Size}
}

// Choice is one node's view of the groups, while it is in none of them.
type Choice struct {
	Node   Sums
	Own    int32       // the group that it was taken from
	Links  graph.Links // its weight to each neighbouring group
	Groups []Sums      // by label
}

// Objective is what a clustering maximises.
type Objective interface {
	// Best returns the group in which the node is worth most. A tie goes to its own.
	// It is one call for each node, not for each group, to keep the inner loop free of calls.
	Best(c *Choice) int32
}

// Modularity is the sum over groups of I - vol²/(2 Scale) (Newman and Girvan, 2004;
// Reichardt and Bornholdt, 2006). Scale is a volume: 2m over the resolution.
type Modularity struct{ Scale float64 }

// ModularityAt is modularity on a graph at a resolution: above 1 for finer groups, below 1 for coarser.
func ModularityAt(a *graph.Adjacency, resolution float64) Modularity {
	return Modularity{Scale: 2 * float64(a.TotalWeight()) / resolution}
}

// Best implements [Objective].
func (m Modularity) Best(c *Choice) int32 {
	share := float64(c.Node.Volume) / m.Scale
	// Converting each product forbids a fused multiply-add, which only some platforms have.
	gain := func(group int32) float64 {
		return float64(c.Links.Weight(group)) - float64(share*float64(c.Groups[group].Volume))
	}
	best, bestGain := c.Own, gain(c.Own)
	for _, group := range c.Links.Keys() {
		if g := gain(group); g > bestGain {
			best, bestGain = group, g
		}
	}
	return best
}
