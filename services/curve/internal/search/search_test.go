package search

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/lfr"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

// failer is what a *testing.T and a *rapid.T have in common.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func atEffort(effort float64) Params {
	return Params{Anchor: graph.NoNode, Effort: effort, Seed: 1, RandomSteps: -1}
}

func draw(t failer, g *graph.Graph, p Params, previous Previous) *Result {
	t.Helper()
	result, err := Draw(context.Background(), g, p, previous)
	if err != nil {
		t.Fatalf("Draw: %v", err)
	}
	return result
}

// verifySizes checks the set of every stride-th size, and that no size lacks one.
func verifySizes(t failer, g *graph.Graph, r *Result, anchor int32, stride int) {
	t.Helper()
	for k := 2; k < len(r.Curve()); k++ {
		if !r.Curve().Has(k) {
			t.Fatalf("size %d has no set", k)
		}
		if k%stride != 0 {
			continue
		}
		if err := testgraph.Verify(g, r.Set(k), k, anchor); err != nil {
			t.Fatalf("size %d, found by %s: %v", k, r.Method(k), err)
		}
	}
}

func sameSets(t failer, a, b *Result) {
	t.Helper()
	for k := range a.Curve() {
		if !slices.Equal(a.Set(k).Members, b.Set(k).Members) {
			t.Fatalf("size %d: the sets differ, with scores %+v and %+v", k, a.Curve()[k], b.Curve()[k])
		}
	}
}

// wantNoDip holds where there are no hubs: one more node then costs a large set next to nothing.
func wantNoDip(t *testing.T, curve community.Curve) {
	t.Helper()
	for k := smallGraph + 1; k < len(curve); k++ {
		if before, alpha := curve[k-1].Alpha(), curve[k].Alpha(); alpha < before-0.02 {
			t.Fatalf("alpha falls from %.3f to %.3f at size %d", before, alpha, k)
		}
	}
}

func meanAlpha(r *Result) float64 {
	sum := 0.0
	for _, score := range r.Curve() {
		sum += score.Alpha()
	}
	return sum / float64(len(r.Curve())-2)
}

// generate returns an LFR network's edges, and its communities' members.
func generate(tb testing.TB, p lfr.Params) ([]graph.Edge, [][]int32) {
	tb.Helper()
	network, err := lfr.Generate(tb.Context(), p)
	if err != nil {
		tb.Fatal(err)
	}
	groups := make([][]int32, slices.Max(network.Community)+1)
	for v, group := range network.Community {
		groups[group] = append(groups[group], int32(v))
	}
	return network.Edges, groups
}

func planted(tb testing.TB, p lfr.Params) *graph.Graph {
	tb.Helper()
	edges, _ := generate(tb, p)
	labels := make([]string, p.Nodes)
	for v := range labels {
		labels[v] = strconv.Itoa(v)
	}
	return largestComponent(graph.New(labels, edges, graph.Weights{}))
}

func sparseLFR(n int) lfr.Params {
	p := lfr.Defaults(n)
	p.AverageDegree, p.MaxDegree, p.MinSize, p.MaxSize = 8, 20, 25, 80
	return p
}

func largestComponent(g *graph.Graph) *graph.Graph {
	componentOf, sizes := g.Components()
	largest := int32(slices.Index(sizes, slices.Max(sizes)))
	var nodes []int32
	for v, component := range componentOf {
		if component == largest {
			nodes = append(nodes, int32(v))
		}
	}
	return g.Subgraph(nodes)
}

// hubs grows a near-tree by preferential attachment, with weights up to heaviest if that is above 1.
func hubs(n int, heaviest int64) *graph.Graph {
	random := rand.New(rand.NewPCG(1, 2))
	edges := []graph.Edge{{U: 0, V: 1}}
	for v := int32(2); int(v) < n; v++ {
		for range 1 + random.IntN(4)/3 {
			edges = append(edges, graph.Edge{U: edges[random.IntN(len(edges))].U, V: v})
			if random.IntN(4) == 0 {
				edges[len(edges)-1].U = random.Int32N(v)
			}
		}
	}
	var weights []int64
	for heaviest > 1 && len(weights) < len(edges) {
		weights = append(weights, 1+random.Int64N(heaviest)>>random.IntN(40))
	}
	return testgraph.FromEdges(n, edges, weights)
}

func TestTinyGraphsMatchBruteForce(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		g, p := testgraph.Connected(3, 12).Draw(t, "graph"), atEffort(1)
		if rapid.Bool().Draw(t, "anchored") {
			p.Anchor = rapid.Int32Range(0, int32(g.Nodes()-1)).Draw(t, "anchor")
		}
		p.MaxK = rapid.IntRange(0, g.Nodes()).Draw(t, "largest size")
		result, best := draw(t, g, p, Previous{}), testgraph.BruteForce(g, p.Anchor)
		verifySizes(t, g, result, p.Anchor, 1)
		for k, score := range result.Curve() {
			if score.Compare(best[k]) != 0 {
				t.Fatalf("size %d scores %+v, but the best is %+v", k, score, best[k])
			}
		}
	})
}

func TestEverySizeHasASoundSet(t *testing.T) {
	for name, g := range map[string]*graph.Graph{
		"planted":       planted(t, sparseLFR(550)),
		"hubs":          hubs(600, 1),
		"heavy weights": hubs(550, graph.MaxTotalWeight/1000),
		"dense":         planted(t, lfr.Paper(80)),
	} {
		for _, anchor := range []int32{graph.NoNode, int32(g.Nodes() - 1)} {
			t.Run(name+"/anchor "+strconv.Itoa(int(anchor)), func(t *testing.T) {
				p := atEffort(0.015)
				p.Anchor = anchor
				verifySizes(t, g, draw(t, g, p, Previous{}), anchor, 1)
			})
		}
	}
}

func TestRenumberingStaysInside(t *testing.T) {
	g, p := hubs(cachedNodes+100, 1000), atEffort(0.001)
	p.Anchor, p.MaxK = 777, 100
	cold := draw(t, g, p, Previous{})
	verifySizes(t, g, cold, p.Anchor, 9)
	// Without its weights every node has changed, so the carried sets meet a full search.
	g = edited(g, noEdge)
	warm := draw(t, g, p, after(cold))
	verifySizes(t, g, warm, p.Anchor, 9)
	if cold.numbering.inner == nil || warm.numbering.inner == nil {
		t.Fatal("the graph was not renumbered")
	}
	again := draw(t, g, p, after(warm))
	if !slices.Equal(again.Set(100).Members, warm.Set(100).Members) && !again.Curve()[100].Better(warm.Curve()[100]) {
		t.Errorf("the memory lost size 100: %+v, then %+v", warm.Curve()[100], again.Curve()[100])
	}
}

func TestShapesWithKnownCurves(t *testing.T) {
	for name, shape := range map[string]struct {
		g    *graph.Graph
		best func(n, k int64) community.Score
	}{
		"star":     {testgraph.Star(3000), func(n, k int64) community.Score { return community.Score{Internal: k - 1, Cut: n - k} }},
		"path":     {testgraph.Path(3000), func(_, k int64) community.Score { return community.Score{Internal: k - 1, Cut: 1} }},
		"triangle": {testgraph.Complete(3), func(_, _ int64) community.Score { return community.Score{Internal: 1, Cut: 2} }},
		"complete": {testgraph.Complete(70), func(n, k int64) community.Score {
			return community.Score{Internal: k * (k - 1) / 2, Cut: k * (n - k)}
		}},
	} {
		t.Run(name, func(t *testing.T) {
			result := draw(t, shape.g, atEffort(0.02), Previous{})
			verifySizes(t, shape.g, result, graph.NoNode, 1+shape.g.Nodes()/50)
			for k := 2; k < shape.g.Nodes(); k++ {
				if got, want := result.Curve()[k], shape.best(int64(shape.g.Nodes()), int64(k)); got != want {
					t.Fatalf("size %d scores %+v, want %+v", k, got, want)
				}
			}
			if peaks := result.Pick("top", 10, 0, 0); len(peaks) != 0 {
				t.Errorf("peaks %v on a rising curve", peaks)
			}
		})
	}
}

func TestPlantedCommunitiesAreMatched(t *testing.T) {
	edges, groups := generate(t, sparseLFR(2000))
	g := testgraph.FromEdges(2000, edges, nil)
	for name, anchor := range map[string]int32{"free": graph.NoNode, "anchored": groups[7][0]} {
		p := atEffort(0.1)
		p.Anchor, p.MaxK = anchor, 100
		curve := draw(t, g, p, Previous{}).Curve()
		if len(curve) != p.MaxK+1 {
			t.Errorf("%s: the curve ends at %d, not at %d", name, len(curve)-1, p.MaxK)
		}
		for _, group := range groups {
			wanted := anchor == graph.NoNode || slices.Contains(group, anchor)
			if score := testgraph.Recount(g, group); wanted && community.Connected(g, group) && score.Better(curve[len(group)]) {
				t.Errorf("%s: size %d scores %+v, below a planted %+v", name, len(group), curve[len(group)], score)
			}
		}
	}
}

func TestASmallBudgetLeavesNoDipBetweenUnionsOfClusters(t *testing.T) {
	wantNoDip(t, draw(t, planted(t, lfr.Defaults(8000)), atEffort(0.02), Previous{}).Curve())
}

func TestWorkFollowsTheGraphsSize(t *testing.T) {
	steps := func(g *graph.Graph, effort float64) int64 { return draw(t, g, atEffort(effort), Previous{}).steps }
	if got := steps(testgraph.Karate(t), 1); got > 1_000_000 {
		t.Errorf("the karate club took %d steps", got)
	}
	// A path's curve is perfect after the first sets.
	g := testgraph.Path(2000)
	if got, budget := steps(g, 0.2), newSearch(g, atEffort(0.2)).polishBudget(); float64(got) > 0.8*budget {
		t.Errorf("a path took %d steps, of a budget of %.0f", got, budget)
	}
}

func TestAChainThatWinsSizesFarApartKeepsItsSetsInLittleMemory(t *testing.T) {
	const n, small, large = 100_000, 10, 90_000
	order := make([]int32, large)
	for i := range order {
		order[i] = int32(n - 1 - i)
	}
	table, c := newTable(n, n-1), &chain{}
	c.keep(order, small, n)
	table.chains[small], table.chains[large-1], table.chains[large] = c, c, c
	table.trimChains()
	for _, k := range []int{small, large - 1, large} {
		if !slices.Equal(slices.Sorted(slices.Values(table.members(k))), slices.Sorted(slices.Values(order[:k]))) {
			t.Errorf("size %d has other members", k)
		}
		if kept := len(table.chains[k].tail); kept > n/10 {
			t.Errorf("size %d keeps the order of %d nodes", k, kept)
		}
	}
}

// backwards runs a stage's tasks last to first, each with the seed and rank that it would have had.
func backwards(s *search, forwards stage) stage {
	return func() (tasks []task) {
		for i, do := range slices.Backward(forwards()) {
			tasks = append(tasks, func(w *worker) { w.begin(s.tasks + i); do(w) })
		}
		return tasks
	}
}

// Threads change the order in which tasks end, but only by chance. This changes it every time.
func TestTheOrderOfTasksDoesNotChangeTheResult(t *testing.T) {
	for seed, g := range []*graph.Graph{planted(t, sparseLFR(150)), hubs(1000, 1), hubs(3000, 9), planted(t, sparseLFR(4000))} {
		p := atEffort(0.025)
		p.Seed, p.Threads = uint64(seed), 1
		s := newSearch(g, p)
		stages := s.coldStages()
		for i := range stages {
			stages[i] = backwards(s, stages[i])
		}
		s.localize(t.Context())
		if err := s.run(t.Context(), stages); err != nil {
			t.Fatal(err)
		}
		sameSets(t, draw(t, g, p, Previous{}), &Result{g: g, table: s.best, numbering: s.numbering})
	}
}

func TestThreadsDoNotChangeTheResult(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	unaided := atEffort(0.1)
	unaided.Unaided = true
	for name, run := range map[string]struct {
		g *graph.Graph
		p Params
	}{
		"small":   {planted(t, sparseLFR(150)), atEffort(0.03)},
		"large":   {hubs(1000, 1), atEffort(0.025)},
		"unaided": {hubs(1500, 1), unaided},
	} {
		t.Run(name, func(t *testing.T) {
			runtime.GOMAXPROCS(1)
			one := draw(t, run.g, run.p, Previous{})
			runtime.GOMAXPROCS(7)
			many := draw(t, run.g, run.p, Previous{})
			sameSets(t, one, many)
			if !slices.Equal(one.Memory(), many.Memory()) {
				t.Error("the memories differ")
			}
		})
	}
}

func TestCancellingStopsTheSearch(t *testing.T) {
	for _, unaided := range []bool{false, true} {
		ctx, cancel := context.WithCancel(t.Context())
		p, lastTick := atEffort(1), 0
		p.Unaided = unaided
		p.Progress = func(done, _ int) {
			lastTick = done
			cancel()
		}
		if _, err := Draw(ctx, hubs(5000, 1), p, Previous{}); !errors.Is(err, context.Canceled) {
			t.Errorf("unaided %v: got %v, want cancellation", unaided, err)
		}
		if lastTick > progressTicks/2 {
			t.Errorf("unaided %v: went on to tick %d", unaided, lastTick)
		}
	}
}

func TestCancellingInterruptsATask(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	s := newSearch(hubs(50_000, 1), atEffort(1))
	err := s.run(ctx, []stage{func() []task {
		return []task{func(w *worker) {
			cancel()
			w.hierarchy()
		}}
	}})
	if steps := s.workers[0].steps; !errors.Is(err, context.Canceled) || steps > 2*stepsPerCheck {
		t.Errorf("got %v after %d steps", err, steps)
	}
}

func TestProgressRisesToItsTotal(t *testing.T) {
	p, last, end := atEffort(0.1), 0, 0
	p.Progress = func(done, total int) {
		if done <= last {
			t.Errorf("tick %d after %d", done, last)
		}
		last, end = done, total
	}
	draw(t, testgraph.Karate(t), p, Previous{})
	if last != end || end == 0 {
		t.Errorf("ended at %d of %d", last, end)
	}
}

func TestBadArgumentsAreErrors(t *testing.T) {
	if _, err := Draw(t.Context(), testgraph.Path(2), atEffort(1), Previous{}); err == nil {
		t.Error("two nodes were accepted")
	}
	if _, err := Draw(t.Context(), testgraph.Path(5), Params{Anchor: 5}, Previous{}); err == nil {
		t.Error("an anchor outside the graph was accepted")
	}
}
