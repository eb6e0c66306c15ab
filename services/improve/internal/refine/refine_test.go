package refine

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

type method func(context.Context, *graph.Graph, community.Set, Params) (community.Set, error)

var methods = []struct {
	name string
	run  method
}{{"Interchange", Interchange}, {"TreeVNS", TreeVNS}, {"ConstrainedRestart", ConstrainedRestart}}

// randomSet grows a connected set of k nodes from root.
func randomSet(g *graph.Graph, root int32, k int, seed uint64) community.Set {
	random := rand.New(rand.NewPCG(seed, 1))
	seen := make([]bool, g.Nodes())
	seen[root] = true
	var members []int32
	for frontier := []int32{root}; len(members) < k; {
		i := random.IntN(len(frontier))
		v := frontier[i]
		frontier[i] = frontier[len(frontier)-1]
		frontier, members = frontier[:len(frontier)-1], append(members, v)
		for _, u := range g.Neighbors(v) {
			if !seen[u] {
				seen[u], frontier = true, append(frontier, u)
			}
		}
	}
	return community.NewSet(g, members)
}

// sparse is a random tree with extra edges, long and thin when reach is small: rich in cut nodes.
func sparse(n, reach, extra int, maxWeight int64, seed uint64) *graph.Graph {
	random := rand.New(rand.NewPCG(seed, 2))
	var edges []graph.Edge
	for v := 1; v < n; v++ {
		edges = append(edges, graph.Edge{U: int32(v - 1 - random.IntN(min(v, reach))), V: int32(v)})
	}
	for range extra {
		edges = append(edges, graph.Edge{U: random.Int32N(int32(n)), V: random.Int32N(int32(n))})
	}
	var weights []int64
	for i := 0; maxWeight > 1 && i < len(edges); i++ {
		weights = append(weights, 1+random.Int64N(maxWeight))
	}
	return testgraph.FromEdges(n, edges, weights)
}

func drawCase(t *rapid.T, maxNodes int) (*graph.Graph, community.Set, Params) {
	seed := rapid.Uint64().Draw(t, "seed")
	random := rand.New(rand.NewPCG(seed, 3))
	var g *graph.Graph
	if n := 2 + random.IntN(maxNodes-1); random.IntN(3) == 0 {
		g = testgraph.Connected(2, maxNodes).Draw(t, "graph")
	} else {
		maxWeight := []int64{1, 9, graph.MaxTotalWeight / int64(2*n)}[random.IntN(3)]
		g = sparse(n, 1+random.IntN(n), random.IntN(n), maxWeight, seed)
	}
	root := random.Int32N(int32(g.Nodes()))
	p := Params{Anchor: graph.NoNode, Seed: seed, Starts: 5, MinDistance: random.IntN(5)}
	if random.IntN(2) == 0 {
		p.Anchor = root
	}
	return g, randomSet(g, root, 1+random.IntN(g.Nodes()), seed), p
}

// bestNeighbour scores every swap from scratch.
func bestNeighbour(g *graph.Graph, members []int32, anchor int32) community.Score {
	best := testgraph.Recount(g, members)
	for i, leaver := range members {
		for enterer := range int32(g.Nodes()) {
			if leaver == anchor || slices.Contains(members, enterer) {
				continue
			}
			swapped := slices.Clone(members)
			swapped[i] = enterer
			if score := testgraph.Recount(g, swapped); score.Better(best) && community.Connected(g, swapped) {
				best = score
			}
		}
	}
	return best
}

func TestEverySwapIsTheBestOfTheNeighbourhood(t *testing.T) {
	testgraph.Property(t, func(rt *rapid.T) {
		for range 10 {
			g, start, p := drawCase(rt, 70)
			if k := len(start.Members); k < 2 || k == g.Nodes() {
				continue
			}
			s := newSearch(t.Context(), g, start, p)
			for found := true; found; {
				want := bestNeighbour(g, s.set.Members(), p.Anchor)
				var best swap
				if best, found = s.bestSwap(); found {
					s.remove(best.leaver)
					s.add(best.enterer)
				}
				if err := testgraph.Verify(g, s.set.Set(), s.k, p.Anchor); err != nil {
					rt.Fatal(err)
				}
				if s.set.Score().Compare(want) != 0 {
					rt.Fatalf("the swap gives %+v, the best gives %+v", s.set.Score(), want)
				}
			}
		}
	})
}

func TestProbesAndBlocksAgreeWithRecounting(t *testing.T) {
	testgraph.Property(t, func(rt *rapid.T) {
		g, start, p := drawCase(rt, 30)
		if len(start.Members) < 2 {
			return
		}
		s := newSearch(t.Context(), g, start, p)
		s.findBlocks()
		for i, leaver := range start.Members {
			rest := slices.Delete(slices.Clone(start.Members), i, i+1)
			cut := !community.Connected(g, rest)
			s.probe.allowance = 1 << 30
			if s.blocks.IsCut(leaver) != cut || (s.probeSwap(swap{leaver, graph.NoNode}) == split) != cut {
				rt.Fatalf("node %d of %v: want cut = %t", leaver, start.Members, cut)
			}
			for enterer := range int32(g.Nodes()) {
				if !cut || s.set.Has(enterer) {
					continue
				}
				bypasses := community.Connected(g, append(slices.Clone(rest), enterer))
				if slices.Contains(s.cutNodesBypassedBy(enterer), leaver) != bypasses ||
					(s.probeSwap(swap{leaver, enterer}) == whole) != bypasses {
					rt.Fatalf("%d for %d in %v: want bypasses = %t", enterer, leaver, start.Members, bypasses)
				}
			}
		}
	})
}

func TestMethodsReturnValidRepeatableSetsAtAnyBudget(t *testing.T) {
	testgraph.Property(t, func(rt *rapid.T) {
		g, start, p := drawCase(rt, 30)
		for _, m := range methods {
			previous := start
			for _, p.Steps = range []int64{1, 30, 100, 200, 400, 700, 1000, 2000, 5000, 0} {
				_, _ = TreeVNS(t.Context(), g, randomSet(g, 0, (g.Nodes()+1)/2, p.Seed), Params{Anchor: graph.NoNode, Starts: 2, Steps: p.Steps})
				got, err := m.run(t.Context(), g, start, p)
				if err = errors.Join(err, testgraph.Verify(g, got, len(start.Members), p.Anchor)); err != nil {
					rt.Fatalf("%s, %d steps: %v", m.name, p.Steps, err)
				}
				// A copy of the graph gets a workspace that no search has used.
				if again, _ := m.run(t.Context(), new(*g), start, p); !slices.Equal(again.Members, got.Members) {
					rt.Fatalf("%s gave %v, then %v", m.name, got.Members, again.Members)
				}
				if !got.Score.Better(start.Score) && !slices.Equal(got.Members, start.Members) {
					rt.Fatalf("%s left the start for a set that is no better", m.name)
				}
				previous = got
			}
			mayKeepStart := m.name == "ConstrainedRestart" && previous.Score == start.Score
			if !mayKeepStart && bestNeighbour(g, previous.Members, p.Anchor).Better(previous.Score) {
				rt.Fatalf("%s ended at %v, which is no local optimum", m.name, previous.Members)
			}
		}
	})
}

func TestRestartsReachTheOptimumOfSmallGraphs(t *testing.T) {
	cases, reached := 0, map[string]int{}
	testgraph.Property(t, func(rt *rapid.T) {
		g, start, p := drawCase(rt, 12)
		p.Starts = 100
		optimum := testgraph.BruteForce(g, p.Anchor)[len(start.Members)]
		cases++
		for _, m := range methods {
			got, _ := m.run(t.Context(), g, start, p)
			if got.Score.Better(optimum) {
				rt.Fatalf("%s: %+v beats brute force", m.name, got.Score)
			}
			if got.Score.Compare(optimum) == 0 {
				reached[m.name]++
			}
		}
	})
	if reached["ConstrainedRestart"] < cases*99/100 || reached["TreeVNS"] < cases*95/100 || reached["TreeVNS"] <= reached["Interchange"] {
		t.Errorf("optima reached in %d cases: %v", cases, reached)
	}
}

func TestCentresKeepTheirDistanceUntilNoneIsLeft(t *testing.T) {
	g := testgraph.Path(60)
	const minDistance = 5
	c := newCentres(newSearch(t.Context(), g, randomSet(g, 0, 3, 1), Params{Anchor: graph.NoNode}), minDistance)
	for range 20 {
		var drawn []int32
		for centre, found := c.next(); found; centre, found = c.next() {
			drawn = append(drawn, centre)
		}
		slices.Sort(drawn)
		for i := 1; i < len(drawn); i++ {
			if gap := drawn[i] - drawn[i-1]; gap < minDistance || gap >= 2*minDistance {
				t.Fatalf("centres %v", drawn)
			}
		}
		c.forget()
	}
}

func TestCancellationEndsAnEndlessSearch(t *testing.T) {
	g := testgraph.Complete(20)
	for _, m := range methods[1:] {
		ctx, cancel := context.WithTimeout(t.Context(), 5*time.Millisecond)
		_, err := m.run(ctx, g, randomSet(g, 0, 8, 1), Params{Anchor: graph.NoNode, Starts: math.MaxInt, MinDistance: 3})
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: error %v", m.name, err)
		}
	}
}
