package graph_test

import (
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

func edgesByLabel(g *graph.Graph, label string) map[string]float64 {
	edges := map[string]float64{}
	if v := g.Find(label); v != graph.NoNode {
		for _, u := range g.Neighbors(v) {
			edges[g.Label(u)] = g.InUserUnits(g.WeightBetween(u, v))
		}
	}
	return edges
}

func TestChangedListsJustTheNodesWithOtherEdges(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		whole := testgraph.Connected(2, 20).Draw(t, "graph")
		version := func(name string) *graph.Graph {
			absent := rapid.SliceOfN(rapid.Int32Range(0, 19), 0, 3).Draw(t, name)
			nodes := graph.Identity(whole.Nodes())
			return whole.Subgraph(slices.DeleteFunc(nodes, func(v int32) bool { return slices.Contains(absent, v) }))
		}
		before, after := version("absent before"), version("absent after")
		var want []int32
		for v, label := range after.Labels() {
			if before.Find(label) == graph.NoNode || !maps.Equal(edgesByLabel(before, label), edgesByLabel(after, label)) {
				want = append(want, int32(v))
			}
		}
		if got := graph.Changed(before, after); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestChangedComparesWeightsInTheUsersUnits(t *testing.T) {
	path := func(decimals int, units ...int64) *graph.Graph {
		return graph.New([]string{"a", "b", "c"}, []graph.Edge{{U: 0, V: 1}, {U: 1, V: 2}}, graph.Weights{Units: units, Decimals: decimals})
	}
	for name, c := range map[string]struct {
		after *graph.Graph
		want  []int32
	}{
		"one weight":         {path(0, 2, 4), []int32{1, 2}},
		"finer units":        {path(1, 20, 30), nil},
		"one, in finer ones": {path(1, 25, 30), []int32{0, 1}},
		"the same digits":    {path(1, 2, 3), []int32{0, 1, 2}},
	} {
		if got := graph.Changed(path(0, 2, 3), c.after); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
