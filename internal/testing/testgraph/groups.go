package testgraph

import (
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/graph"
)

// Scattered draws graphs of any number of components, some of them single nodes. Half are weighted.
func Scattered(maxNodes int) *rapid.Generator[*graph.Graph] {
	return rapid.Custom(func(t *rapid.T) *graph.Graph {
		n := rapid.IntRange(1, maxNodes).Draw(t, "nodes")
		blockSize := rapid.IntRange(1, n).Draw(t, "block size")
		inside, between := rapid.Float64Range(0, 1).Draw(t, "inside"), rapid.Float64Range(0, 2).Draw(t, "between")/float64(n)
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		g := Planted(random, n, func(u, v int) float64 {
			if u/blockSize == v/blockSize {
				return inside
			}
			return between
		})
		if rapid.Bool().Draw(t, "weighted") {
			spread := rapid.Float64Range(0, 10).Draw(t, "spread")
			return Weighted(g, func(graph.Edge) int64 { return int64(math.Exp(spread * random.Float64())) })
		}
		return g
	})
}

// Planted joins each pair of n nodes with a probability of its own.
func Planted(random *rand.Rand, n int, probability func(u, v int) float64) *graph.Graph {
	var edges []graph.Edge
	for v := range n {
		for u := range v {
			if random.Float64() < probability(u, v) {
				edges = append(edges, graph.Edge{U: int32(u), V: int32(v)})
			}
		}
	}
	return FromEdges(n, edges, nil)
}

// EdgesOf lists each edge once, with U < V, and its weight unless the graph has none.
func EdgesOf(g *graph.Graph) (edges []graph.Edge, weights []int64) {
	for v := range int32(g.Nodes()) {
		for i, u := range g.Neighbors(v) {
			if u > v {
				continue
			}
			edges = append(edges, graph.Edge{U: u, V: v})
			if g.Weighted() {
				weights = append(weights, g.Weights(v)[i])
			}
		}
	}
	return edges, weights
}

// Weighted gives g's edges new weights.
func Weighted(g *graph.Graph, weigh func(graph.Edge) int64) *graph.Graph {
	edges, _ := EdgesOf(g)
	weights := make([]int64, len(edges))
	for i, e := range edges {
		weights[i] = weigh(e)
	}
	return FromEdges(g.Nodes(), edges, weights)
}

// Rewired is a random graph with g's degrees and weights, made by swapping the ends of pairs of edges.
func Rewired(random *rand.Rand, g *graph.Graph) *graph.Graph {
	const swapsPerEdge = 10
	edges, weights := EdgesOf(g)
	present := map[graph.Edge]bool{}
	for _, e := range edges {
		present[e] = true
	}
	between := func(u, v int32) graph.Edge { return graph.Edge{U: min(u, v), V: max(u, v)} }
	for range swapsPerEdge * len(edges) {
		i, j := random.IntN(len(edges)), random.IntN(len(edges))
		a, b := edges[i], edges[j]
		if random.IntN(2) == 0 {
			b.U, b.V = b.V, b.U
		}
		c, d := between(a.U, b.V), between(b.U, a.V)
		if c.U == c.V || d.U == d.V || present[c] || present[d] {
			continue
		}
		present[edges[i]], present[edges[j]] = false, false
		present[c], present[d] = true, true
		edges[i], edges[j] = c, d
	}
	return FromEdges(g.Nodes(), edges, weights)
}

// Classes reads a file of nodes and their known classes.
func Classes(tb testing.TB, path string) map[string]string {
	tb.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	classOf := map[string]string{}
	for line := range strings.Lines(string(text)) {
		if fields := strings.Fields(line); len(fields) > 1 {
			classOf[fields[0]] = strings.Join(fields[1:], " ")
		}
	}
	return classOf
}

// Agreement is the adjusted mutual information (Vinh, Epps and Bailey, 2010) of two
// divisions of the same nodes: 1 if they are equal, and about 0 if they are unrelated.
func Agreement[C, G comparable](classOf []C, groupOf []G) float64 {
	type overlap struct {
		class C
		group G
	}
	classes, groups, both := map[C]int{}, map[G]int{}, map[overlap]int{}
	for v, group := range groupOf {
		classes[classOf[v]]++
		groups[group]++
		both[overlap{classOf[v], group}]++
	}
	if len(both) == len(classes) && len(both) == len(groups) {
		return 1
	}
	n := len(groupOf)
	information := func(shared, a, b int) float64 {
		return float64(shared) / float64(n) * math.Log(float64(n)*float64(shared)/(float64(a)*float64(b)))
	}
	var mutual, entropy, expected float64
	for pair, shared := range both {
		mutual += information(shared, classes[pair.class], groups[pair.group])
	}
	groupsOfSize := map[int]float64{}
	for _, b := range groups {
		entropy += information(b, b, b) / 2
		groupsOfSize[b]++
	}
	for _, a := range classes {
		entropy += information(a, a, a) / 2
		for b, count := range groupsOfSize {
			for shared := max(1, a+b-n); shared <= min(a, b); shared++ {
				logChance := logChoose(a, shared) + logChoose(n-a, b-shared) - logChoose(n, b)
				expected += count * math.Exp(logChance) * information(shared, a, b)
			}
		}
	}
	return (mutual - expected) / (entropy - expected)
}

func logChoose(n, k int) float64 {
	all, _ := math.Lgamma(float64(n + 1))
	chosen, _ := math.Lgamma(float64(k + 1))
	rest, _ := math.Lgamma(float64(n - k + 1))
	return all - chosen - rest
}
