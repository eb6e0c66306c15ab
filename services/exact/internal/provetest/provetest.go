// Package provetest gives the provers' tests small problems whose answers are known.
package provetest

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

// Weight draws an edge's weight. Nil stands for an unweighted graph.
type Weight func(*rand.Rand) int64

// HugeWeights are the kinds of weights that floating point gets wrong, for graphs of up to 32 edges.
var HugeWeights = []Weight{
	func(r *rand.Rand) int64 { return 1 + r.Int64N(1<<45-1) },
	func(r *rand.Rand) int64 { return 1<<44 + r.Int64N(3) },         // near ties
	func(r *rand.Rand) int64 { return (1 + r.Int64N(3)) << 43 },     // a common divisor
	func(r *rand.Rand) int64 { return 1 + r.Int64N(1<<r.IntN(45)) }, // every scale
}

// Random is a random tree of n nodes with extra edges.
func Random(n, extra int, seed uint64, weight Weight) *graph.Graph {
	random := rand.New(rand.NewPCG(seed, 0))
	var edges []graph.Edge
	for v := int32(1); int(v) < n; v++ {
		edges = append(edges, graph.Edge{U: random.Int32N(v), V: v})
	}
	for range extra {
		edges = append(edges, graph.Edge{U: random.Int32N(int32(n)), V: random.Int32N(int32(n))})
	}
	var weights []int64
	for i := 0; weight != nil && i < len(edges); i++ {
		weights = append(weights, weight(random))
	}
	return testgraph.FromEdges(n, edges, weights)
}

// PoorSet grows from root by whichever neighbour leaves the lowest alpha.
func PoorSet(g *graph.Graph, root int32, k int) community.Set {
	set := community.NewTally(g)
	for set.Add(root); set.Len() < k; {
		worst, worstScore := graph.NoNode, community.Score{}
		for v := range int32(g.Nodes()) {
			score := set.Score().With(g.Strength(v), set.Link(v))
			if !set.Has(v) && set.Link(v) > 0 && (worst == graph.NoNode || worstScore.Better(score)) {
				worst, worstScore = v, score
			}
		}
		set.Add(worst)
	}
	return set.Set()
}

// Case is one size of one graph, with a poor start and the optimum by brute force.
type Case struct {
	Seed    uint64
	Graph   *graph.Graph
	Anchor  int32
	Start   community.Set
	Optimum community.Score
}

func (c Case) String() string {
	return fmt.Sprintf("seed %d, n=%d, k=%d, anchor %d, optimum %+v", c.Seed, c.Graph.Nodes(), len(c.Start.Members), c.Anchor, c.Optimum)
}

// Cases yields every size of some seeded graphs of up to 16 nodes, from trees to dense ones.
// Half are anchored, a third have small weights, and a third have [HugeWeights].
func Cases(graphs, minNodes, maxNodes int) iter.Seq[Case] {
	return func(yield func(Case) bool) {
		for seed := range uint64(graphs) {
			random := rand.New(rand.NewPCG(seed, 1))
			n := minNodes + random.IntN(maxNodes-minNodes+1)
			extra := random.IntN(1 + n*random.IntN(4))
			var weight Weight
			switch seed % 3 {
			case 1:
				weight = func(r *rand.Rand) int64 { return 1 + r.Int64N(9) }
			case 2:
				weight, extra = HugeWeights[seed/6%4], min(extra, 32-n)
			}
			g, root, anchor := Random(n, extra, seed, weight), random.Int32N(int32(n)), graph.NoNode
			if seed%2 == 1 {
				anchor = root
			}
			curve := testgraph.BruteForce(g, anchor)
			for k := 1; k <= n; k++ {
				if !yield(Case{seed, g, anchor, PoorSet(g, root, k), curve[k]}) {
					return
				}
			}
		}
	}
}

// LargeCases yields the small sizes of some sparse graphs of 200 nodes, whose connected sets can still all be listed.
func LargeCases(graphs int) iter.Seq[Case] {
	const nodes, mostMembers = 200, 6
	return func(yield func(Case) bool) {
		for seed := range uint64(graphs) {
			var weight Weight
			if seed%2 == 1 {
				weight = func(r *rand.Rand) int64 { return 1 + r.Int64N(1<<r.IntN(30)) }
			}
			g, root, anchor := Random(nodes, 40*int(seed%5), seed, weight), int32(seed*31%nodes), graph.NoNode
			if seed%3 == 2 {
				anchor = root
			}
			curve := enumerate(g, anchor, mostMembers)
			for k := 2; k <= mostMembers; k++ {
				if !yield(Case{seed, g, anchor, PoorSet(g, root, k), curve[k]}) {
					return
				}
			}
		}
	}
}

// enumerate scores each connected set of up to most nodes once, and keeps the best of each size.
func enumerate(g *graph.Graph, anchor int32, most int) []community.Score {
	best, set, met := make([]community.Score, most+1), community.NewTally(g), make([]bool, g.Nodes())
	var grow func(candidates []int32)
	grow = func(candidates []int32) {
		for i, v := range candidates {
			set.Add(v)
			if (anchor == graph.NoNode || set.Has(anchor)) && set.Score().Better(best[set.Len()]) {
				best[set.Len()] = set.Score()
			}
			if set.Len() < most {
				fresh := slices.DeleteFunc(slices.Clone(g.Neighbors(v)), func(u int32) bool { return met[u] })
				for _, u := range fresh {
					met[u] = true
				}
				grow(slices.Concat(candidates[i+1:], fresh))
				for _, u := range fresh {
					met[u] = false
				}
			}
			set.Remove(v)
		}
	}
	for root := range int32(g.Nodes()) {
		met[root] = true
		grow([]int32{root})
	}
	return best
}
