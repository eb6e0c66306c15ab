package divide

import (
	"math"
	"math/bits"
	"slices"

	"github.com/lingergraph/linger/internal/graph"
)

// normalised gives a graph the same weights whatever their scale was: each is
// its share of the heaviest, rounded far more coarsely than scaling rounds it.
func normalised(a *graph.Adjacency) *graph.Adjacency {
	_, _, weights, _ := a.Arrays()
	if len(weights) == 0 {
		return a
	}
	if slices.Min(weights) == slices.Max(weights) {
		return a.Unweighted()
	}
	heaviest := float64(slices.Max(weights))
	full := math.Ldexp(1, 60-bits.Len(uint(len(weights)))) // so that no sum overflows
	return a.Reweighted(func(w int64) int64 {
		share := float32(float64(w) / heaviest)
		return max(1, int64(float64(share)*full))
	})
}

// tempered takes the square root of the weights until they are no longer bursty, and says how often.
//
// The evidence treats a weight as a count of independent edges. Weights such as
// the length of a contact come in bursts, and one long burst would outweigh a whole group.
func tempered(a *graph.Adjacency) (_ *graph.Adjacency, roots int) {
	weighed := a
	for mayTemper(a) && roots < mostRoots && bursty(weighed) {
		roots++
		weighed = rooted(a, roots)
	}
	return weighed, roots
}

func mayTemper(a *graph.Adjacency) bool { return a.Weighted() && a.Edges() >= leastTempered }

func rooted(a *graph.Adjacency, roots int) *graph.Adjacency {
	return a.Reweighted(Criterion{Roots: roots}.Weigh)
}

// bursty reports whether a few heavy edges would drown the others.
func bursty(a *graph.Adjacency) bool {
	_, _, weights, strengths := a.Arrays()
	var sum, squares, cubes, nodes float64
	for _, weight := range weights {
		w := float64(weight)
		sum, squares, cubes = sum+w, squares+w*w, cubes+w*w*w
	}
	for _, strength := range strengths {
		nodes += float64(min(strength, 1))
	}
	effectiveEdges := sum * sum / squares / 2 // Kish's effective sample size
	if float64(a.Edges()) <= mostSpread*effectiveEdges {
		return false
	}
	// Heavy edges may well mark the groups, if they are alike and enough to hold a group together.
	// The tail is near 1 when they are alike, and 1.5 when weights fall off exponentially.
	tail := sum * cubes / (squares * squares)
	return tail > mostTail || effectiveEdges < edgesPerNode*nodes
}

// Weigh is the fixed-point weight that the criterion gives to an edge of this fixed-point weight.
func (c Criterion) Weigh(weight int64) int64 {
	if c.Roots == 0 {
		return weight
	}
	w := float64(weight)
	for range c.Roots {
		w = math.Sqrt(w)
	}
	// Four more digits keep the roots of small integers apart, and no sum of them overflows.
	return int64(w * 0x1p13)
}
