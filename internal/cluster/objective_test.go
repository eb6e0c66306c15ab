package cluster_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/chance"
	"github.com/lingergraph/linger/internal/cluster"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

const rounding = 1e-7

func evidenceOn(g *graph.Graph) *cluster.Evidence {
	model := chance.Of(g)
	return cluster.NewEvidence(model.Nodes(), model.Weight(), model.Unit())
}

// problem is a graph, an objective, and a division whose groups need not be connected.
type problem struct {
	g         *graph.Graph
	objective cluster.Objective
	labels    []int32
}

func drawProblem(t *rapid.T) problem {
	g := testgraph.Connected(5, 24).Draw(t, "graph")
	resolution := rapid.SampledFrom([]float64{0.5, 1, 3}).Draw(t, "resolution")
	objectives := []cluster.Objective{evidenceOn(g), cluster.NAPAt(resolution), cluster.ModularityAt(&g.Adjacency, resolution)}
	return problem{
		g:         g,
		objective: objectives[rapid.IntRange(0, 2).Draw(t, "objective")],
		labels:    rapid.SliceOfN(rapid.Int32Range(0, 3), g.Nodes(), g.Nodes()).Draw(t, "labels"),
	}
}

// recount finds one group's sums edge by edge.
func (p problem) recount(labels []int32, label int32) cluster.Sums {
	var members []int32
	for v, own := range labels {
		if own == label {
			members = append(members, int32(v))
		}
	}
	score := testgraph.Recount(p.g, members)
	return cluster.Sums{Inner: score.Internal, Volume: score.Volume(), Size: int32(len(members))}
}

func (p problem) totals(labels []int32) (totals cluster.Totals) {
	for _, label := range slices.Compact(slices.Sorted(slices.Values(labels))) {
		totals = totals.With(p.recount(labels, label))
	}
	return totals
}

func (p problem) value(labels []int32) float64 {
	groups := graph.NewPartition(labels)
	return cluster.Value(p.objective, p.g.Contract(&groups))
}

func moved(labels []int32, v int, to int32) []int32 {
	after := slices.Clone(labels)
	after[v] = to
	return after
}

func TestAGainIsTheChangeInValue(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		p := drawProblem(t)
		// Dealing out the nodes of two groups afresh covers moves, merges and splits. Group 4 is empty.
		first, second := rapid.Int32Range(0, 1).Draw(t, "first"), rapid.Int32Range(2, 4).Draw(t, "second")
		after := slices.Clone(p.labels)
		for v, label := range after {
			if label == first || label == second {
				after[v] = rapid.SampledFrom([]int32{first, second}).Draw(t, "label")
			}
		}
		got := cluster.Gain(p.objective, p.totals(p.labels),
			[]cluster.Sums{p.recount(p.labels, first), p.recount(p.labels, second)},
			[]cluster.Sums{p.recount(after, first), p.recount(after, second)})
		if want := p.value(after) - p.value(p.labels); !(math.Abs(got-want) < rounding) {
			t.Fatalf("the gain is %v, and the value changes by %v", got, want)
		}
	})
}

// audit checks each choice of local moving against a recount of the whole division.
type audit struct {
	cluster.Objective
	problem
	t      *rapid.T
	before *float64 // the value at the previous choice
}

func (a audit) Best(c *cluster.Choice) int32 {
	for label, got := range c.Groups {
		if int32(label) == c.Own {
			got = got.With(c.Node, c.Links.Weight(c.Own))
		}
		if want := a.recount(a.labels, int32(label)); got != want {
			a.t.Fatalf("group %d has the sums %+v, want %+v", label, got, want)
		}
	}
	if want := a.totals(a.labels); c.Totals != want {
		a.t.Fatalf("the totals are %+v, want %+v", c.Totals, want)
	}
	value := a.value(a.labels)
	if value < *a.before-rounding {
		a.t.Fatalf("a move lowered the value from %v to %v", *a.before, value)
	}
	*a.before = value
	return a.Objective.Best(c)
}

func TestLocalMovingSeesTrueSumsAndNeverLoses(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		p, c := drawProblem(t), newClusterer()
		c.Secede = rapid.Bool().Draw(t, "secede")
		c.Move(&p.g.Adjacency, p.labels, audit{p.objective, p, t, new(math.Inf(-1))})
	})
}

// The evidence is left out: it skips moves that almost never gain.
func TestLocalMovingEndsWhereNoMoveGains(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		p, c := drawProblem(t), newClusterer()
		if _, is := p.objective.(*cluster.Evidence); is {
			p.objective = cluster.NAPAt(1)
		}
		for moves := 1; moves > 0; {
			moves = c.Move(&p.g.Adjacency, p.labels, p.objective)
		}
		reached := p.value(p.labels)
		for v := range p.labels {
			for _, u := range p.g.Neighbors(int32(v)) {
				if value := p.value(moved(p.labels, v, p.labels[u])); value > reached+rounding {
					t.Fatalf("moving %d to the group of %d raises %v to %v", v, u, reached, value)
				}
			}
		}
	})
}

func TestLeidenAndCombineNeverLose(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		p, c := drawProblem(t), newClusterer()
		a, cohesion := &p.g.Adjacency, cluster.ModularityAt(&p.g.Adjacency, 1)
		c.Secede = true
		start := p.value(p.labels)
		c.Leiden(a, p.labels, p.objective, cohesion)
		improved := p.value(p.labels)
		c.Combine(a, p.labels, rapid.SliceOfN(rapid.Int32Range(0, 3), a.Nodes(), a.Nodes()).Draw(t, "other"), p.objective, cohesion)
		if combined := p.value(p.labels); improved < start-rounding || combined < improved-rounding {
			t.Fatalf("the value went from %v to %v to %v", start, improved, combined)
		}
	})
}

func TestOneGroupOfAllNodesHasNoEvidence(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		g := testgraph.Connected(2, 24).Draw(t, "graph")
		if value := (problem{g: g, objective: evidenceOn(g)}).value(make([]int32, g.Nodes())); !(math.Abs(value) < rounding) {
			t.Fatalf("it has %v", value)
		}
	})
}

func TestTheEvidenceOfTwoTrianglesIsAsTheFormulaSays(t *testing.T) {
	g := testgraph.FromEdges(6, []graph.Edge{{U: 0, V: 1}, {U: 0, V: 2}, {U: 1, V: 2}, {U: 2, V: 3}, {U: 3, V: 4}, {U: 3, V: 5}, {U: 4, V: 5}}, nil)
	// Each triangle has I = 3 and X = 7²/28. Between them O = 1 and Y = 3.5.
	fit := 2*3*math.Log(3/1.75) + math.Log(1/3.5)
	// There are 20 ways to choose the members and 5 to choose the sizes, in 2 orders. One group has 7 edges.
	cost := math.Log(20*5/2) + 2*math.Log(1+3)/2 - math.Log(1+7)/2
	got := problem{g: g, objective: cluster.NewEvidence(6, 7, 1)}.value([]int32{0, 0, 0, 1, 1, 1})
	if math.Abs(got-(fit-cost)) > rounding {
		t.Errorf("the evidence is %v, want %v", got, fit-cost)
	}
}
