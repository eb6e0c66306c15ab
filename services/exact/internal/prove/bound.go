package prove

import (
	"cmp"
	"context"
	"slices"

	"github.com/lingergraph/linger/internal/graph"
)

// roundingSlack keeps a bound valid through floating-point error.
const roundingSlack = 1e-9

// degreeBound bounds the alpha of any k < n nodes of a connected graph without a
// solver. Some edge is cut, and no member keeps more than its k-1 heaviest edges inside.
func degreeBound(ctx context.Context, g *graph.Graph, k int) float64 {
	type node struct{ kept, strength float64 }
	nodes, lightest := make([]node, g.Nodes()), g.TotalWeight()
	var weights []int64
	for v := range int32(g.Nodes()) {
		strength := float64(g.Strength(v))
		lost := max(g.Degree(v)-(k-1), 0)
		if nodes[v] = (node{strength - float64(lost), strength}); !g.Weighted() {
			lightest = 1
			continue
		}
		if lightest = min(lightest, slices.Min(g.Weights(v))); lost > 0 {
			weights = append(weights[:0], g.Weights(v)...)
			nodes[v].kept = strength - sumOfLeast(weights, lost)
		}
	}

	// Dinkelbach's iteration for the k nodes that keep the largest share of their volume.
	stay := 0.0
	for ctx.Err() == nil {
		slices.SortFunc(nodes, func(a, b node) int { return cmp.Compare(b.kept-stay*b.strength, a.kept-stay*a.strength) })
		kept, volume := 0.0, 0.0
		for _, n := range nodes[:k] {
			kept, volume = kept+n.kept, volume+n.strength
		}
		if kept/volume <= stay {
			break
		}
		stay = kept / volume
	}

	slices.SortFunc(nodes, func(a, b node) int { return cmp.Compare(b.strength, a.strength) })
	volume := 0.0
	for _, n := range nodes[:k] {
		volume += n.strength
	}
	stay = min(stay, 1-float64(lightest)/volume)
	return min(stay/(2-stay)+roundingSlack, 1)
}

// leastVolume is the total strength of the k weakest nodes.
func leastVolume(g *graph.Graph, k int) float64 {
	strengths := make([]int64, g.Nodes())
	for v := range strengths {
		strengths[v] = g.Strength(int32(v))
	}
	return sumOfLeast(strengths, k)
}
