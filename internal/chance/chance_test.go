package chance_test

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/chance"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

func near(a, b, share float64) bool { return math.Abs(a-b) <= share*max(1, math.Abs(b)) }

func TestLogFactorialAgreesWithTheGammaFunction(t *testing.T) {
	for _, n := range []int{0, 1, 2, 20, 1023, 1024, 1025, 1_000_000_000} {
		if want, _ := math.Lgamma(float64(n + 1)); !near(chance.LogFactorial(n), want, 1e-12) {
			t.Errorf("ln %d! is %v, want %v", n, chance.LogFactorial(n), want)
		}
	}
}

func drawSet(t *rapid.T, g *graph.Graph) []int32 {
	return rapid.Permutation(graph.Identity(g.Nodes())).Draw(t, "order")[:rapid.IntRange(1, g.Nodes()).Draw(t, "size")]
}

func TestASetIsCountedAsByARecount(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		g := testgraph.Scattered(30).Draw(t, "graph")
		members := drawSet(t, g)
		counts := testgraph.Recount(testgraph.Weighted(g, func(graph.Edge) int64 { return 1 }), members)
		want := chance.Set{Size: len(members), Score: testgraph.Recount(g, members), Arcs: int(counts.Volume()), Edges: int(counts.Internal)}
		if got := chance.SetOf(&g.Adjacency, members); got != want {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	})
}

func TestSurpriseIsANumberThatTheScaleOfWeightsDoesNotChange(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		g := testgraph.Scattered(30).Draw(t, "graph")
		members := drawSet(t, g)
		scaled := testgraph.Weighted(g, func(e graph.Edge) int64 { return 1_000_003 * g.WeightBetween(e.U, e.V) })
		want := chance.Of(g).Surprise(chance.SetOf(&g.Adjacency, members))
		got := chance.Of(scaled).Surprise(chance.SetOf(&scaled.Adjacency, members))
		if !(want >= 0) || math.IsInf(want, 0) || !near(got, want, 1e-3) {
			t.Fatalf("the surprise is %v, and %v after scaling", want, got)
		}
	})
}

func TestACensusForgetsWhatIsRemoved(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		weights := rapid.SliceOfN(rapid.Int64Range(1, 1<<40), 0, 40)
		kept, passing := weights.Draw(t, "kept"), weights.Draw(t, "passing")
		var direct, changed chance.Census
		for _, w := range passing {
			changed.Add(w)
		}
		for _, w := range kept {
			direct.Add(w)
			changed.Add(w)
		}
		for _, w := range passing {
			changed.Remove(w)
		}
		got, want := changed.Model(20), direct.Model(20)
		if got.Weight() != want.Weight() || got.Unit() != want.Unit() {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	})
}

// anySignificant is the most thorough search there is: it tries every set.
func anySignificant(g *graph.Graph) bool {
	model := chance.Of(g)
	var members []int32
	for set := uint(1); set < 1<<g.Nodes(); set++ {
		members = members[:0]
		for rest := set; rest != 0; rest &= rest - 1 {
			members = append(members, int32(bits.TrailingZeros(rest)))
		}
		if model.Significant(chance.SetOf(&g.Adjacency, members)) {
			return true
		}
	}
	return false
}

func TestNoSearchFindsMuchInRewiredCopies(t *testing.T) {
	const copies, allowed = 40, 4 // twice the risk, which leaves room for luck
	random := rand.New(rand.NewPCG(1, 1))
	cliques := func(size int) *graph.Graph {
		return testgraph.Planted(random, 12, func(u, v int) float64 {
			if u/size == v/size || u+1 == v {
				return 1
			}
			return 0
		})
	}
	for name, g := range map[string]*graph.Graph{
		"sparse":         cliques(4),
		"dense":          cliques(6),
		"uneven weights": testgraph.Weighted(cliques(6), func(e graph.Edge) int64 { return int64(1 + (e.U+e.V)%5) }),
		"heavy tail":     testgraph.Weighted(cliques(6), func(e graph.Edge) int64 { return 1 << ((7*e.U + e.V) % 12) }),
	} {
		if !anySignificant(g) {
			t.Errorf("%s: the cliques themselves are not significant", name)
		}
		fooled, random := 0, rand.New(rand.NewPCG(2, 2))
		for range copies {
			if anySignificant(testgraph.Rewired(random, g)) {
				fooled++
			}
		}
		if fooled > allowed {
			t.Errorf("%s: %d of %d rewired copies have a significant set", name, fooled, copies)
		}
	}
}

func TestOneHeavyEdgeIsNoGroup(t *testing.T) {
	g := testgraph.Planted(rand.New(rand.NewPCG(1, 1)), 100, func(u, v int) float64 {
		if u == 0 && v == 1 {
			return 1
		}
		return 0.1
	})
	g = testgraph.Weighted(g, func(e graph.Edge) int64 {
		if e == (graph.Edge{U: 0, V: 1}) {
			return 1e9
		}
		return 1
	})
	if chance.Of(g).Significant(chance.SetOf(&g.Adjacency, []int32{0, 1})) {
		t.Error("its two ends are significant")
	}
}
