package divide_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lingergraph/linger/internal/chance"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/lfr"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/services/group/internal/divide"
)

func newRandom() *rand.Rand { return rand.New(rand.NewPCG(1, 1)) }

// ringOfCliques joins each clique to the next by one edge. Two cliques have one edge between them.
func ringOfCliques(cliques, size int) *graph.Graph {
	n := int32(cliques * size)
	var edges []graph.Edge
	for v := range n {
		first := v - v%int32(size)
		for u := first; u < v; u++ {
			edges = append(edges, graph.Edge{U: u, V: v})
		}
		if v == first && (cliques > 2 || v > 0) {
			edges = append(edges, graph.Edge{U: (v + n - 1) % n, V: v})
		}
	}
	return testgraph.FromEdges(int(n), edges, nil)
}

// blocks labels n nodes in runs of a size.
func blocks(n, size int) []int32 {
	labels := make([]int32, n)
	for v := range labels {
		labels[v] = int32(v / size)
	}
	return labels
}

// blockModel has equal blocks, with these mean degrees inside and between them.
func blockModel(count, size int, inside, between float64) *graph.Graph {
	return testgraph.Planted(newRandom(), count*size, func(u, v int) float64 {
		if u/size == v/size {
			return inside / float64(size-1)
		}
		return between / float64((count-1)*size)
	})
}

func generated(t *testing.T, nodes int, mixing float64, minSize, maxSize int) (*graph.Graph, []int32) {
	p := lfr.Defaults(nodes)
	p.Mixing, p.MaxDegree, p.MinSize, p.MaxSize = mixing, 50, minSize, maxSize
	network, err := lfr.Generate(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return testgraph.FromEdges(nodes, network.Edges, nil), network.Community
}

func count(groupOf []int32) int { return int(slices.Max(groupOf)) + 1 }

func significant(groups []divide.Group) (found int) {
	for _, group := range groups {
		if group.Significant {
			found++
		}
	}
	return found
}

// recovers checks the agreement of the default division with the planted one.
func recovers(t *testing.T, g *graph.Graph, planted []int32, least float64) []divide.Group {
	t.Helper()
	groupOf, groups := described(t, g, divide.Params{})
	verify(t, g, groupOf, groups)
	if got := testgraph.Agreement(planted, groupOf); got < least {
		t.Errorf("%d groups of %d nodes agree with the planted ones by %.3f, want %v", count(groupOf), g.Nodes(), got, least)
	}
	return groups
}

func TestCliquesAreFoundHoweverFewOrMany(t *testing.T) {
	for _, ring := range []struct{ cliques, size int }{{2, 3}, {2, 4}, {3, 3}, {3, 5}, {4, 4}, {30, 5}, {1000, 4}} {
		recovers(t, ringOfCliques(ring.cliques, ring.size), blocks(ring.cliques*ring.size, ring.size), 1)
	}
}

func TestKarateHasTwoToFourGroups(t *testing.T) {
	for seed := range uint64(20) {
		if groupOf, _ := described(t, testgraph.Karate(t), divide.Params{Seed: seed}); count(groupOf) < 2 || count(groupOf) > 4 {
			t.Errorf("seed %d gives %d groups", seed, count(groupOf))
		}
	}
}

func TestAGraphWithoutAWeakSpotStaysWhole(t *testing.T) {
	bipartite := testgraph.Planted(newRandom(), 30, func(u, v int) float64 { return float64((u + v) % 2) })
	for _, g := range []*graph.Graph{testgraph.Path(2), testgraph.Star(200), testgraph.Complete(40), bipartite} {
		if groups := recovers(t, g, make([]int32, g.Nodes()), 1); significant(groups) > 0 {
			t.Errorf("the whole graph of %d nodes is significant", g.Nodes())
		}
	}
}

func TestPlantedGroupsAreFoundAndSignificant(t *testing.T) {
	g, planted := generated(t, 2000, 0.5, 10, 50)
	if groups := recovers(t, g, planted, 0.99); significant(groups) < len(groups) {
		t.Errorf("%d of %d groups are significant", significant(groups), len(groups))
	}
}

func TestALargeGraphIsDividedInOneQuickSearch(t *testing.T) {
	g, planted := generated(t, 70_000, 0.2, 30, 500)
	groupOf, _ := described(t, g, divide.Params{})
	if got := testgraph.Agreement(planted, groupOf); got < 0.999 {
		t.Errorf("the agreement is %.4f", got)
	}
}

// Greedy moves alone find nothing in the first graph, and too few groups in the second.
func TestSamplingFindsFaintGroups(t *testing.T) {
	recovers(t, blockModel(3, 1000, 6, 2.6), blocks(3000, 1000), 0.35)
	g, planted := generated(t, 1000, 0.68, 20, 100)
	recovers(t, g, planted, 0.85)
}

func TestIsolatedPairsDoNotHideTheGroups(t *testing.T) {
	const core, pairs = 300, 4000
	edges, _ := testgraph.EdgesOf(blockModel(6, 50, 8, 1.5))
	for v := int32(core); v < core+2*pairs; v += 2 {
		edges = append(edges, graph.Edge{U: v, V: v + 1})
	}
	division, err := divide.Search(t.Context(), graph.NewAdjacency(core+2*pairs, edges, nil), divide.Params{})
	if err != nil {
		t.Fatal(err)
	}
	if got := testgraph.Agreement(blocks(core, 50), division.GroupOf[:core]); got < 0.95 || division.Criterion.Objective != divide.Best {
		t.Errorf("the agreement is %.3f, by %+v", got, division.Criterion)
	}
}

func TestHubsThatReachEverywhereJoinAGroup(t *testing.T) {
	const size, hubs = 25, 4
	g := testgraph.Planted(newRandom(), 8*size+hubs, func(u, v int) float64 {
		switch {
		case v >= 8*size:
			return 0.9
		case u/size == v/size:
			return 0.4
		}
		return 0.01
	})
	if groupOf, _ := described(t, g, divide.Params{}); count(groupOf) != 8 {
		t.Errorf("there are %d groups, and the hubs are in %v", count(groupOf), groupOf[8*size:])
	}
}

func TestWeightsAloneCanMarkTheGroups(t *testing.T) {
	random := newRandom()
	for _, heavy := range []int64{150, 1000, 1e6} {
		g := testgraph.Weighted(testgraph.Complete(60), func(e graph.Edge) int64 {
			if e.U/12 == e.V/12 {
				return heavy + random.Int64N(50)
			}
			return 50 + random.Int64N(50)
		})
		if groups := recovers(t, g, blocks(60, 12), 1); significant(groups) != 5 {
			t.Errorf("with a weight of %d inside, %d groups are significant", heavy, significant(groups))
		}
	}
}

func TestInASmallGraphWeightsOutweighTheEdges(t *testing.T) {
	// Two cliques of 5, and a heavy edge from each node to its twin in the other.
	g := testgraph.Planted(newRandom(), 10, func(u, v int) float64 {
		if u%2 == v%2 || u/2 == v/2 {
			return 1
		}
		return 0
	})
	g = testgraph.Weighted(g, func(e graph.Edge) int64 { return 1 + 99*int64((e.U+e.V)%2) })
	recovers(t, g, blocks(10, 2), 1)
}

// noises are weights that say nothing about the groups.
var noises = map[string]func(*rand.Rand) float64{
	"exponential": (*rand.Rand).ExpFloat64,
	"log-normal":  func(r *rand.Rand) float64 { return math.Exp(2.5 * r.NormFloat64()) },
	"Pareto":      func(r *rand.Rand) float64 { return 1 / (r.Float64() + 1e-7) },
}

func withNoise(g *graph.Graph, noise func(*rand.Rand) float64) *graph.Graph {
	random := newRandom()
	return testgraph.Weighted(g, func(graph.Edge) int64 { return 1 + int64(1000*noise(random)) })
}

func TestNoisyWeightsDoNotDrownTheGroups(t *testing.T) {
	g, planted := generated(t, 600, 0.45, 20, 60)
	for name, noise := range noises {
		t.Run(name, func(t *testing.T) { recovers(t, withNoise(g, noise), planted, 0.95) })
	}
}

// nested has four families of four groups of 30.
func nested() *graph.Graph {
	return testgraph.Planted(newRandom(), 480, func(u, v int) float64 {
		switch {
		case u/30 == v/30:
			return 0.5
		case u/120 == v/120:
			return 0.04
		}
		return 0.003
	})
}

func TestACoarserLevelFindsFamiliesOfGroups(t *testing.T) {
	g := nested()
	groupOf, groups := described(t, g, divide.Params{})
	verify(t, g, groupOf, groups)
	familyOf := make([]int, len(groupOf))
	for v, group := range groupOf {
		familyOf[v] = groups[group].Parent
	}
	if len(groups) != 16+4 || testgraph.Agreement(blocks(480, 30), groupOf) < 1 || testgraph.Agreement(blocks(480, 120), familyOf) < 1 {
		t.Errorf("the groups are %+v", groups)
	}
}

func TestNoLevelIsMadeOfChanceOrOfComponents(t *testing.T) {
	twoComponents := testgraph.Planted(newRandom(), 240, func(u, v int) float64 {
		switch {
		case u/20 == v/20:
			return 0.8
		case u/120 == v/120:
			return 0.02
		}
		return 0
	})
	for _, g := range []*graph.Graph{blockModel(12, 20, 12, 3), twoComponents} {
		if groups := recovers(t, g, blocks(240, 20), 1); len(groups) != 12 {
			t.Errorf("there are coarser groups: %+v", groups[12:])
		}
	}
}

func TestAHigherResolutionGivesMoreGroups(t *testing.T) {
	g := nested()
	for _, objective := range objectives {
		var counts []int
		for _, resolution := range []float64{0.1, 1, 10} {
			groupOf, _ := described(t, g, divide.Params{Objective: objective, Resolution: resolution, Effort: 0.1})
			counts = append(counts, count(groupOf))
		}
		if counts[0] >= counts[1] || counts[1] >= counts[2] {
			t.Errorf("%s gives %v groups", objective, counts)
		}
	}
}

func TestKarateReachesItsBestModularity(t *testing.T) {
	g := testgraph.Karate(t)
	groupOf, groups := described(t, g, divide.Params{Objective: divide.Modularity})
	modularity := 0.0
	for _, group := range groups[:count(groupOf)] {
		modularity += group.Score.NAP(g.TotalWeight()) * float64(group.Score.Volume()) / float64(2*g.TotalWeight())
	}
	if math.Abs(modularity-0.4198) > 1e-4 {
		t.Errorf("the modularity is %v", modularity)
	}
}

// bestNAP tries every division of the nodes into connected groups.
func bestNAP(g *graph.Graph, labels []int32, used int32) (best float64) {
	if len(labels) < g.Nodes() {
		for label := range used + 1 {
			best = max(best, bestNAP(g, append(labels, label), max(used, label+1)))
		}
		return best
	}
	pieces := g.Pieces(labels)
	for piece := range int32(pieces.Parts()) {
		best += chance.SetOf(&g.Adjacency, pieces.Part(piece)).Score.NAP(g.TotalWeight())
	}
	return best
}

func TestNAPReachesItsOptimumOnSmallGraphs(t *testing.T) {
	random := newRandom()
	for range 10 {
		g := testgraph.Planted(random, 8, func(u, v int) float64 { return max(0.3, float64(u+2-v)) })
		groupOf, groups := described(t, g, divide.Params{Objective: divide.NAP})
		got := 0.0
		for _, group := range groups[:count(groupOf)] {
			got += group.Score.NAP(g.TotalWeight())
		}
		if want := bestNAP(g, nil, 0); math.Abs(got-want) > 1e-9 {
			t.Errorf("the sum is %v, want %v", got, want)
		}
	}
}

func TestRewiredCopiesHaveNoSignificantGroupAndSeldomEvidence(t *testing.T) {
	planted, _ := generated(t, 300, 0.3, 20, 60)
	originals := map[string]*graph.Graph{"karate": testgraph.Karate(t), "planted": planted, "cliques": ringOfCliques(40, 4)}
	for name, noise := range noises {
		originals[name] = withNoise(planted, noise)
	}
	withEvidence := 0
	for name, g := range originals {
		if _, groups := described(t, g, divide.Params{}); significant(groups) == 0 {
			t.Errorf("%s itself has no significant group", name)
		}
		random := newRandom()
		for range 5 {
			rewired := testgraph.Rewired(random, g)
			division, err := divide.Search(t.Context(), &rewired.Adjacency, divide.Params{})
			if err != nil {
				t.Fatal(err)
			}
			groups, err := divide.Describe(t.Context(), rewired, division.GroupOf, divide.Params{})
			if err != nil {
				t.Fatal(err)
			}
			if significant(groups) > 0 {
				t.Errorf("%s, rewired, has the groups %+v", name, groups)
			}
			if division.Criterion.Objective == divide.Best {
				withEvidence++
			}
		}
	}
	if withEvidence > 2 {
		t.Errorf("%d of %d rewired copies have evidence", withEvidence, 5*len(originals))
	}
}
