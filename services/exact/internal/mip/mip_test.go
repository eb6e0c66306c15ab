package mip

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/services/exact/internal/highs"
	"github.com/lingergraph/linger/services/exact/internal/highs/highstest"
	"github.com/lingergraph/linger/services/exact/internal/provetest"
)

var models = []string{ModelCompact, ModelP1}

func problem(g *graph.Graph, k int, model string) Problem {
	return Problem{Graph: g, Start: provetest.PoorSet(g, 0, k), Anchor: graph.NoNode, Model: model}
}

type fataler interface {
	Fatalf(format string, args ...any)
}

// mustSolve checks all that an outcome claims against the true optimum.
func mustSolve(ctx context.Context, t fataler, solver *highs.Solver, p Problem, optimum community.Score) Outcome {
	k := len(p.Start.Members)
	got, err := Solve(ctx, solver, p)
	if err = errors.Join(err, testgraph.Verify(p.Graph, got.Set, k, p.Anchor)); err != nil {
		t.Fatalf("%s, k=%d: %v", p.Model, k, err)
	}
	if got.Optimal && got.Set.Score.Compare(optimum) != 0 || p.Start.Score.Better(got.Set.Score) ||
		got.UpperBound < optimum.Alpha() || got.UpperBound < got.Set.Score.Alpha() || got.UpperBound > 1 {
		t.Fatalf("%s, k=%d: got %+v, and the optimum is %+v", p.Model, k, got, optimum)
	}
	return got
}

func mustProve(ctx context.Context, t fataler, solver *highs.Solver, p Problem, optimum community.Score) {
	if got := mustSolve(ctx, t, solver, p, optimum); !got.Optimal {
		t.Fatalf("%s, k=%d: no proof in %+v", p.Model, len(p.Start.Members), got)
	}
}

// everySize runs check on each size of some seeded graphs, from a poor start, half of them anchored.
func everySize(graphs int, draw func(seed int) *graph.Graph, check func(p Problem, optimum community.Score)) {
	for seed := range graphs {
		g := draw(seed)
		root, anchor := int32(seed%g.Nodes()), graph.NoNode
		if seed%2 == 1 {
			anchor = root
		}
		curve := testgraph.BruteForce(g, anchor)
		for k := 1; k <= g.Nodes(); k++ {
			check(Problem{Graph: g, Start: provetest.PoorSet(g, root, k), Anchor: anchor}, curve[k])
		}
	}
}

func TestBothModelsAgreeWithBruteForceAtEverySize(t *testing.T) {
	solver := highstest.Shared(t)
	for _, c := range []struct {
		model                      string
		graphs, minNodes, maxNodes int
	}{{ModelCompact, 24, 2, 11}, {ModelCompact, 8, 12, 12}, {ModelP1, 12, 3, 8}, {ModelP1, 1, 9, 9}} {
		t.Run(c.model, func(t *testing.T) {
			t.Parallel()
			everySize(c.graphs, func(seed int) *graph.Graph {
				return testgraph.Connected(c.minNodes, c.maxNodes).Example(seed)
			}, func(p Problem, optimum community.Score) {
				p.Model = c.model
				mustProve(t.Context(), t, solver, p, optimum)
			})
		})
	}
}

func TestHugeWeightsGiveNoFalseProof(t *testing.T) {
	solver := highstest.Shared(t)
	for i, weight := range provetest.HugeWeights {
		t.Run(strconv.Itoa(i), func(t *testing.T) {
			t.Parallel()
			everySize(4, func(seed int) *graph.Graph { return provetest.Random(7, 6, uint64(seed), weight) },
				func(p Problem, optimum community.Score) {
					mustProve(t.Context(), t, solver, p, optimum)
					p.Model = ModelP1
					mustSolve(t.Context(), t, solver, p, optimum)
				})
		})
	}
}

// The paper's flow constant, n-2, gives 4/7 here.
func TestCliqueWithPendant(t *testing.T) {
	solver := highstest.Shared(t)
	g := testgraph.FromEdges(5, []graph.Edge{{U: 0, V: 1}, {U: 0, V: 2}, {U: 0, V: 3}, {U: 1, V: 2}, {U: 1, V: 3}, {U: 2, V: 3}, {U: 3, V: 4}}, nil)
	for _, model := range models {
		p := Problem{Graph: g, Start: community.NewSet(g, []int32{1, 2, 3, 4}), Anchor: graph.NoNode, Model: model}
		mustProve(t.Context(), t, solver, p, community.Score{Internal: 6, Cut: 1})
	}
}

func TestKaratePeaks(t *testing.T) {
	solver, g := highstest.Shared(t), testgraph.Karate(t)
	mustProve(t.Context(), t, solver, problem(g, 5, ModelCompact), community.Score{Internal: 6, Cut: 4})
	mustProve(t.Context(), t, solver, problem(g, 19, ModelCompact), community.Score{Internal: 4, Cut: 1})
}

func TestBoundsHoldForEverySet(t *testing.T) {
	testgraph.Property(t, func(rt *rapid.T) {
		g := testgraph.Connected(3, 10).Draw(rt, "graph")
		for k := 2; k < g.Nodes(); k++ {
			m := Compact(problem(g, k, ModelCompact))
			for root := range int32(g.Nodes()) {
				set, objective := provetest.PoorSet(g, root, k), 0.0
				for column, n := range m.names {
					if slices.Contains(set.Members, n.i) && (n.j == graph.NoNode || slices.Contains(set.Members, n.j)) {
						objective += m.Gain[column]
					}
				}
				if bound := m.alphaBound(objective); bound < set.Score.Alpha() {
					rt.Fatalf("k=%d: objective %v gives the bound %v for alpha %v", k, objective, bound, set.Score.Alpha())
				}
			}
		}
	})
}

func TestRunningOutGivesAValidBound(t *testing.T) {
	solver, karate := highstest.Shared(t), testgraph.Karate(t)
	for _, model := range models {
		for _, limit := range []time.Duration{1, time.Millisecond, 5 * time.Millisecond, 20 * time.Millisecond, 100 * time.Millisecond} {
			p := problem(karate, 19, model)
			p.TimeLimit = limit
			mustSolve(t.Context(), t, solver, p, community.Score{Internal: 4, Cut: 1})
		}
	}

	starved := problem(provetest.Random(2000, 20000, 1, nil), 10, ModelCompact)
	starved.MaxMemory = 1 << 20
	for _, p := range []Problem{starved, problem(testgraph.Path(100_000), 10, ModelP1)} {
		if got := mustSolve(t.Context(), t, solver, p, p.Start.Score); got.Optimal {
			t.Errorf("%s: got %+v, want a bound", p.Model, got)
		}
	}
}

func TestCancellationEndsAHopelessSolve(t *testing.T) {
	solver := highstest.Shared(t)
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if _, err := Solve(ctx, solver, problem(provetest.Random(300, 3000, 1, nil), 150, ModelCompact)); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("error %v", err)
	}
}

func TestBadProblemsAreNamed(t *testing.T) {
	g := testgraph.Path(5)
	for want, spoil := range map[string]func(*Problem){
		"unknown model":          func(p *Problem) { p.Model = "p2" },
		"must list nodes":        func(p *Problem) { p.Start.Members = []int32{4, 5} },
		"lacks the node":         func(p *Problem) { p.Anchor = 4 },
		"set is not connected":   func(p *Problem) { p.Start = community.NewSet(g, []int32{0, 2}) },
		"score":                  func(p *Problem) { p.Start.Score.Cut++ },
		"graph is not connected": func(p *Problem) { p.Graph = g.Subgraph([]int32{0, 1, 2, 4}) },
	} {
		p := problem(g, 2, ModelCompact)
		spoil(&p)
		if _, err := Solve(t.Context(), nil, p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}
