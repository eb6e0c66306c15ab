package search

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/lfr"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

func unaided(starts int) Params {
	p := atEffort(1)
	p.Unaided, p.Starts = true, starts
	return p
}

// textbookShrink is the greedy part of the paper's algorithm, with every pair scored from scratch.
func textbookShrink(g *graph.Graph) community.Curve {
	curve := make(community.Curve, g.Nodes()+1)
	var clusters [][]int32
	for v := range int32(g.Nodes()) {
		clusters = append(clusters, []int32{v})
	}
	for len(clusters) > 1 {
		var best community.Score
		var bestQ, bestL int
		for q := range clusters {
			for l := range q {
				union := slices.Concat(clusters[q], clusters[l])
				if score := testgraph.Recount(g, union); score.Better(best) && community.Connected(g, union) {
					best, bestQ, bestL = score, q, l
				}
			}
		}
		clusters[bestL] = slices.Concat(clusters[bestQ], clusters[bestL])
		if k := len(clusters[bestL]); best.Better(curve[k]) {
			curve[k] = best
		}
		clusters = slices.Delete(clusters, bestQ, bestQ+1)
	}
	return curve[:g.Nodes()]
}

func TestGreedyMergesAreThePapers(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 20 {
		// Weights from a wide range leave no ties, which the two might break differently.
		const n = 30
		var edges []graph.Edge
		var weights []int64
		for v := int32(1); v < n; v++ {
			for range 1 + random.IntN(3) {
				edges, weights = append(edges, graph.Edge{U: random.Int32N(v), V: v}), append(weights, 1+random.Int64N(1e9))
			}
		}
		g, p := testgraph.FromEdges(n, edges, weights), unaided(1)
		p.RandomSteps = 0
		if got, want := draw(t, g, p, Previous{}).Curve(), textbookShrink(g); !slices.Equal(got, want) {
			t.Fatalf("got %v\nwant %v", got, want)
		}
	}
}

func TestUnaidedFillsOnlyTheSizesAsked(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		g, p := testgraph.Connected(3, 12).Draw(t, "graph"), unaided(rapid.IntRange(1, 3).Draw(t, "starts"))
		p.Anchor = rapid.Int32Range(graph.NoNode, int32(g.Nodes()-1)).Draw(t, "anchor")
		p.RandomSteps = rapid.IntRange(-1, 20).Draw(t, "random steps")
		bare := draw(t, g, p, Previous{})
		p.FillSizes = rapid.SliceOfN(rapid.IntRange(2, g.Nodes()-1), 0, 3).Draw(t, "sizes")
		result := draw(t, g, p, Previous{})
		for k := 2; k < g.Nodes(); k++ {
			switch visited := bare.Curve().Has(k); {
			case visited && (result.Method(k) != "shrink" || result.Curve()[k] != bare.Curve()[k]):
				t.Fatalf("size %d was changed by %q", k, result.Method(k))
			case visited || slices.Contains(p.FillSizes, k):
				if err := testgraph.Verify(g, result.Set(k), k, p.Anchor); err != nil {
					t.Fatalf("size %d: %v", k, err)
				}
			case result.Curve().Has(k) || result.Set(k).Members != nil:
				t.Fatalf("size %d was neither visited nor asked for", k)
			}
		}
	})
}

func TestLazyMergesAreRightlyScored(t *testing.T) {
	for name, g := range map[string]*graph.Graph{"hubs": hubs(3000, 1e6), "complete": testgraph.Complete(2 * exactNeighbors)} {
		result, checked := draw(t, g, unaided(2), Previous{}), 0
		for k := 2; k < g.Nodes(); k += 7 {
			if result.Curve().Has(k) {
				if err := testgraph.Verify(g, result.Set(k), k, graph.NoNode); err != nil {
					t.Fatalf("%s, size %d: %v", name, k, err)
				}
				checked++
			}
		}
		if checked < 10 {
			t.Errorf("%s: only %d sizes were visited", name, checked)
		}
	}
}

type shape struct {
	name  string
	build func(n int) *graph.Graph
}

func hardShapes() []shape {
	return []shape{{"star", testgraph.Star}, {"path", testgraph.Path}, {"hubs", func(n int) *graph.Graph { return hubs(n, 1) }}}
}

func TestShrinkStepsAreNearLinear(t *testing.T) {
	steps := func(g *graph.Graph) int64 {
		s := newSearch(g, unaided(1))
		w := newWorker(context.Background(), s)
		w.begin(0)
		w.RandomShrink(s.RandomSteps)
		return w.steps
	}
	for _, shape := range append(hardShapes(), shape{"planted", func(n int) *graph.Graph { return planted(t, sparseLFR(n)) }}) {
		// Quadratic would be 100 times. Hubs cost more than 10 while they still fit in exactNeighbors.
		if small, large := steps(shape.build(3000)), steps(shape.build(30_000)); large > 25*small {
			t.Errorf("%s: ten times the nodes took %d steps against %d", shape.name, large, small)
		}
	}
}

// BenchmarkRandomShrink makes the paper's 100 starts on one of its 200-node graphs, on one core.
func BenchmarkRandomShrink(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	g := planted(b, lfr.Paper(200))
	for b.Loop() {
		draw(b, g, unaided(100), Previous{})
	}
}

func BenchmarkShapes(b *testing.B) {
	for _, shape := range hardShapes() {
		for _, n := range []int{100_000, 1_000_000} {
			for _, p := range []Params{unaided(2), atEffort(1)} {
				b.Run(fmt.Sprintf("%s/nodes=%d/unaided=%v", shape.name, n, p.Unaided), func(b *testing.B) {
					g := shape.build(n)
					for b.Loop() {
						draw(b, g, p, Previous{})
					}
				})
			}
		}
	}
}

// BenchmarkPlanted has about 0.1, 1 and 10 million edges. Run it with -cpu 1,2 for the gain from a second core.
func BenchmarkPlanted(b *testing.B) {
	for _, n := range []int{10_000, 100_000, 1_000_000} {
		b.Run(fmt.Sprintf("nodes=%d", n), func(b *testing.B) {
			g := planted(b, lfr.Defaults(n))
			for b.Loop() {
				draw(b, g, atEffort(1), Previous{})
			}
		})
	}
}
