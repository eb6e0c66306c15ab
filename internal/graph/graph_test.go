package graph_test

import (
	"cmp"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

func TestAdjacencyIsSortedAndSymmetric(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		g, volume := testgraph.Connected(2, 20).Draw(t, "graph"), int64(0)
		for v := range int32(g.Nodes()) {
			if volume += g.Strength(v); !slices.IsSorted(g.Neighbors(v)) {
				t.Fatalf("neighbours of %d: %v", v, g.Neighbors(v))
			}
			for i, u := range g.Neighbors(v) {
				if there, back := graph.WeightAt(g.Weights(v), i), g.WeightBetween(u, v); there != back {
					t.Fatalf("%d-%d weighs %d, and %d the other way", v, u, there, back)
				}
			}
		}
		if volume != 2*g.TotalWeight() {
			t.Fatalf("volume %d, total weight %d", volume, g.TotalWeight())
		}
	})
}

func TestEncodingKeepsTheGraphAndNoticesACut(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		g := testgraph.Connected(2, 20).Draw(t, "graph")
		data, _ := g.MarshalBinary()
		var read graph.Graph
		if err := read.UnmarshalBinary(data); err != nil {
			t.Fatal(err)
		}
		for v := range int32(g.Nodes()) {
			if read.Label(v) != g.Label(v) || !slices.Equal(read.Neighbors(v), g.Neighbors(v)) || !slices.Equal(read.Weights(v), g.Weights(v)) {
				t.Fatalf("node %d differs", v)
			}
		}
		if cut := rapid.IntRange(0, len(data)-1).Draw(t, "cut"); read.UnmarshalBinary(data[:cut]) == nil {
			t.Fatalf("the first %d of %d bytes were taken for a graph", cut, len(data))
		}
	})
}

func TestLabelsCountUpwardsAndStayApart(t *testing.T) {
	want := []string{"7", "10", "007", "123456789012345678901", "-1", "C#", "a", "abcdefgh", "abcdefgi"}
	got := slices.Clone(want)
	slices.Reverse(got)
	if slices.SortFunc(got, graph.CompareLabels); !slices.Equal(got, want) {
		t.Errorf("sorted as %q", got)
	}
}

func TestSortKeysAgreeWithTheOrder(t *testing.T) {
	label := rapid.OneOf(rapid.StringMatching(`[0-9]{1,20}`), rapid.StringMatching(`[0a\x00é]{1,10}`))
	testgraph.Property(t, func(t *rapid.T) {
		a, b := label.Draw(t, "a"), label.Draw(t, "b")
		if byKey := cmp.Compare(graph.SortKey(a), graph.SortKey(b)); byKey != 0 && byKey != graph.CompareLabels(a, b) {
			t.Fatalf("keys order %q and %q as %d", a, b, byKey)
		}
	})
}

func TestComponentsSubgraphAndLocate(t *testing.T) {
	g := testgraph.FromLabels([][2]string{{"a", "c"}, {"b", "d"}, {"d", "e"}})
	componentOf, sizes := g.Components()
	if !slices.Equal(componentOf, []int32{0, 1, 0, 1, 1}) || !slices.Equal(sizes, []int{2, 3}) {
		t.Errorf("components %v of sizes %v", componentOf, sizes)
	}
	sub := g.Subgraph([]int32{1, 3, 4})
	if sub.Edges() != 2 || !slices.Equal(sub.Neighbors(1), []int32{0, 2}) {
		t.Errorf("d has neighbours %v among %d edges", sub.Neighbors(1), sub.Edges())
	}
	if got := sub.Locate(g.Labels()); !slices.Equal(got, []int32{graph.NoNode, 0, graph.NoNode, 1, 2}) {
		t.Errorf("located at %v", got)
	}
	long := testgraph.Path(100)
	if got := long.Locate([]string{long.Labels()[70], "gone"}); !slices.Equal(got, []int32{70, graph.NoNode}) {
		t.Errorf("a few of many are located at %v", got)
	}
}
