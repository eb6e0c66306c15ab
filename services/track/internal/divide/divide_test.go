package divide

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

var limits = Limits{Coupling: 0.6}

// Modularity alone pairs up the cliques of so long a ring.
func TestARingOfManyCliquesFallsIntoEach(t *testing.T) {
	const size, count = 4, 100
	var edges []graph.Edge
	for v := range int32(size * count) {
		edges = append(edges, graph.Edge{U: v, V: (v + 1) % (size * count)})
		for u := v - v%size; u < v; u++ {
			edges = append(edges, graph.Edge{U: u, V: v})
		}
	}
	d, all := New(testgraph.FromEdges(size*count, edges, nil)), identity(size*count)
	if got := slices.SortedFunc(slices.Values(d.Groups(all, limits)), slices.Compare); !reflect.DeepEqual(got, slices.Collect(slices.Chunk(all, size))) {
		t.Errorf("got %v", got)
	}
	if got := len(d.Clusters(all)); got >= count {
		t.Errorf("modularity found %d clusters, so the ring is too short to test anything", got)
	}
}

func TestARandomGraphStaysWhole(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int32{15, 40, 100, 500} {
		for range 10 {
			edges := make([]graph.Edge, 6*n)
			for i := range edges {
				edges[i] = graph.Edge{U: random.Int32N(n), V: random.Int32N(n)}
			}
			if d := New(testgraph.FromEdges(int(n), edges, nil)); !d.Whole(identity(int(n)), limits) {
				t.Errorf("got %v", d.Groups(identity(int(n)), limits))
			}
		}
	}
}

func TestTheCoreIsTheDensestStage(t *testing.T) {
	edges := []graph.Edge{{U: 0, V: 1}, {U: 1, V: 2}}
	for v := int32(2); v < 7; v++ {
		for u := int32(2); u < v; u++ {
			edges = append(edges, graph.Edge{U: u, V: v})
		}
	}
	core, coreDegree, degree := New(testgraph.FromEdges(8, edges, nil)).Core(identity(8))
	if !slices.Equal(core, []int32{2, 3, 4, 5, 6}) || coreDegree != 4 || degree != 3 {
		t.Errorf("got %v, %v, %v", core, coreDegree, degree)
	}
}

func TestEveryDivisionHoldsEachNodeOnce(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		g := testgraph.Connected(2, 60).Draw(t, "graph")
		nodes := slices.DeleteFunc(identity(g.Nodes()), func(int32) bool { return rapid.IntRange(0, 3).Draw(t, "drop") == 3 })
		d := New(g)
		components := d.Components(nodes)
		for _, parts := range [][][]int32{components, d.Clusters(nodes), d.Groups(nodes, limits)} {
			if !slices.Equal(slices.Sorted(slices.Values(slices.Concat(parts...))), nodes) {
				t.Fatalf("%v became %v", nodes, parts)
			}
		}
		_, sizes := g.Subgraph(nodes).Components()
		if len(sizes) != len(components) || slices.ContainsFunc(components, func(part []int32) bool { return !community.Connected(g, part) }) {
			t.Fatalf("got %v, want sizes %v", components, sizes)
		}
	})
}

func BenchmarkGroups(b *testing.B) {
	for name, shape := range map[string]func(int) *graph.Graph{"path": testgraph.Path, "star": testgraph.Star} {
		for _, n := range []int{10_000, 100_000} {
			d, all := New(shape(n)), identity(n)
			b.Run(name+strconv.Itoa(n), func(b *testing.B) {
				for b.Loop() {
					d.Groups(all, limits)
				}
			})
		}
	}
}
