package cluster

import (
	"math"

	"github.com/lingergraph/linger/internal/graph"
)

// Modularity is the sum over groups of I - vol²/(2 Scale) (Newman and Girvan, 2004;
// Reichardt and Bornholdt, 2006). Scale is a volume: 2m over the resolution.
type Modularity struct{ Scale float64 }

// ModularityAt is modularity on a graph at a resolution: above 1 for finer groups, below 1 for coarser.
func ModularityAt(a *graph.Adjacency, resolution float64) Modularity {
	return Modularity{Scale: 2 * float64(a.TotalWeight()) / resolution}
}

// Term implements [Objective].
func (m Modularity) Term(group Sums) float64 {
	volume := float64(group.Volume)
	return float64(group.Inner) - volume*volume/(2*m.Scale)
}

// Rest implements [Objective].
func (Modularity) Rest(Totals) float64 { return 0 }

// Best implements [Objective].
func (m Modularity) Best(c *Choice) int32 {
	share := float64(c.Node.Volume) / m.Scale
	// Converting each product forbids a fused multiply-add, which only some platforms have.
	expected := func(group int32) float64 { return float64(share * float64(c.Groups[group].Volume)) }
	best, bestGain := c.Own, float64(c.Links.Weight(c.Own))-expected(c.Own)
	for _, group := range c.Links.Keys() {
		link := float64(c.Links.Weight(group))
		if link <= bestGain {
			continue // it cannot win, and its volume is seldom in the cache
		}
		if gain := link - expected(group); gain > bestGain {
			best, bestGain = group, gain
		}
	}
	if bestGain < 0 && c.maySecede() {
		return c.Empty
	}
	return best
}

// Resolution is the one at which modularity agrees with the likelihood of a planted
// partition that has these totals (Newman, 2016): the logarithmic mean of the rates
// inside and between groups. It is 1 for a division that is no better than chance.
func Resolution(totals Totals, weight float64) float64 {
	inner, expected := float64(totals.Inner), totals.Squares/(4*weight)
	if totals.Groups < 2 || inner <= expected || expected >= weight {
		return 1
	}
	// leastBetween keeps the logarithm finite when no edge joins two groups.
	const leastBetween = 1e-4
	inside, between := inner/expected, max((weight-inner)/(weight-expected), leastBetween)
	return (inside - between) / math.Log(inside/between)
}
