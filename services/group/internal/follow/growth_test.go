package follow

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/shared/wire"
)

// feed makes changes a few at a time.
func (d *drift) feed(edges []graph.Edge, weight float64, batch int) {
	for some := range slices.Chunk(edges, batch) {
		for _, e := range some {
			d.set(e.U, e.V, weight)
		}
		d.step()
	}
}

func (d *drift) expectAsGoodAsCold(when string) {
	d.tb.Helper()
	cold := d.cold()
	if cold.followedShare() < 0.95 {
		d.tb.Fatalf("%s: a cold run finds too little to compare with", when)
	}
	if got, want := d.evidence(), cold.evidence(); got < 0.99*want || d.followedShare() < cold.followedShare()-0.02 {
		d.tb.Errorf("%s: the evidence is %.0f with %.2f of the nodes followed, and cold %.0f with %.2f",
			when, got, d.followedShare(), want, cold.followedShare())
	}
}

func TestAfterAnyChangesTheGroupsAreAsGoodAsAColdRuns(t *testing.T) {
	const nodes = 1000
	for _, mixing := range []float64{0.2, 0.45} {
		edges, d := planted(t, nodes, mixing).Edges, newDrift(t, 1)
		d.random.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
		d.feed(edges, 1, 50)
		d.expectAsGoodAsCold(fmt.Sprint("grown at mixing ", mixing))

		// The same graph with its nodes shuffled takes its place, edge by edge.
		twin := d.random.Perm(nodes)
		for some := range slices.Chunk(edges, 50) {
			for _, e := range some {
				d.set(e.U, e.V, 0)
				d.set(int32(twin[e.U]), int32(twin[e.V]), 1)
			}
			d.step()
		}
		d.expectAsGoodAsCold(fmt.Sprint("replaced at mixing ", mixing))
	}
}

// crowd is a graph of one large group without structure and a few cliques, which give it evidence.
func crowd(tb testing.TB, nodes int32) *drift {
	d := newDrift(tb, 1)
	for range 4 * nodes {
		d.set(d.random.Int32N(nodes), d.random.Int32N(nodes), 1)
	}
	for first := nodes; first < nodes+100; first += 20 {
		d.clique(span(first, 20)...)
	}
	d.load(int(nodes)+100, d.takeEdges())
	return d
}

func TestASmallGroupThatFormsEdgeByEdgeIsFound(t *testing.T) {
	const nodes = 3000
	scattered := func() *drift {
		d := newDrift(t, 1)
		d.load(nodes, planted(t, nodes, 0.2).Edges)
		return d
	}
	for name, d := range map[string]*drift{"inside a large group": crowd(t, nodes), "across many groups": scattered()} {
		ring := span(2*nodes, 16)
		for _, v := range ring {
			for range 4 {
				d.set(v, d.random.Int32N(nodes), 1)
			}
		}
		d.step()
		d.clique(ring...)
		edges := d.takeEdges()
		d.random.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
		if d.feed(edges, 1, 1); !d.followsTogether(ring) {
			t.Errorf("%s: it is not followed", name)
		}
	}
}

func TestALargeGraphTellsEachKindOfEventAtOnce(t *testing.T) {
	const nodes = 3000
	network, d := planted(t, nodes, 0.2), newDrift(t, 1)
	count := len(d.load(nodes, network.Edges))
	x, y, left, right := idOf(count+1), idOf(count+2), span(nodes, 10), span(nodes+10, 8)
	between := func(from, to []int32, weight float64) {
		for _, u := range from {
			for _, v := range to {
				d.set(u, v, weight)
			}
		}
	}
	expect := func(want string) {
		t.Helper()
		d.noise(nodes, 20)
		if got := brief(d.step()); got != want || d.tracker.wear == 0 {
			t.Fatalf("got %q, want %q without a review of the whole graph", got, want)
		}
	}
	d.clique(span(nodes, 18)...)
	d.set(0, nodes, 1)
	expect("birth " + x + " +18")
	between(left, right, 0)
	d.set(left[0], right[0], 1)
	expect("split " + x + " -8, split " + y + " +8")
	between(left, right, 1)
	expect("merge " + x + " +8")
	between(left, right, 0)
	expect("split " + x + " -8, split " + y + " +8")
	between(right, right, 0)
	expect("death " + y + " -8")
	d.clique(right...)
	expect("resurgence " + y + " +8")

	home := graph.NewPartition(slices.Clone(network.Community))
	d.migrate(right[0], home.Part(0))
	expect("growth " + d.groupOf(home.Part(0)[0]) + " +1, contraction " + y + " -1")
}

func TestADecisionIsAsSmallAsItsChange(t *testing.T) {
	const nodes = 3000
	network, d := planted(t, nodes, 0.2), newDrift(t, 1)
	d.load(nodes, network.Edges)
	groups := graph.NewPartition(slices.Clone(network.Community))
	for v := range int32(10) {
		home := groups.Part((network.Community[v] + 1) % int32(groups.Parts()))
		d.noise(nodes, 65)
		d.migrate(v, home)
		d.tracker.Apply(d.delta())
		decision, events, err := d.tracker.Decide(t.Context(), Options{})
		if err != nil || len(events) != 2 || len(decision) > 200 || d.groupOf(v) != d.groupOf(home[len(home)-1]) {
			t.Errorf("moving node %d took %d bytes and gave %q, %v", v, len(decision), brief(events), err)
		}
	}
}

func TestThereIsNoCapOnGroups(t *testing.T) {
	var many [][]string
	for i := range 1500 {
		many = append(many, nodes(fmt.Sprint("g", i, "-"), 5))
	}
	tracker := New()
	tracker.Load(build(chain(many...)))
	if _, births, err := tracker.Decide(t.Context(), Options{}); err != nil || len(births) != len(many) {
		t.Errorf("%d of %d cliques are followed: %v", len(births), len(many), err)
	}
}

func TestGroupsOutlastAWindowThatEmpties(t *testing.T) {
	const nodes = 1000
	network, s := planted(t, nodes, 0.2), subscribe(t)
	g := testgraph.FromEdges(nodes, network.Edges, nil)
	count := len(s.advance(g))
	before := maps.Clone(s.folded)
	expect := func(kind wire.Kind, want int, g *graph.Graph) {
		t.Helper()
		events := s.advance(g)
		if len(events) != want || slices.ContainsFunc(events, func(e Event) bool { return e.Kind != kind }) {
			t.Fatalf("got %q, want %d of the kind %s", brief(events), want, kind)
		}
	}
	const last = 3
	expect(wire.Death, count-last, g.Subgraph(slices.DeleteFunc(graph.Identity(nodes), func(v int32) bool { return network.Community[v] >= last })))
	expect(wire.Death, last, build())
	expect(wire.Resurgence, count, g)
	if !maps.EqualFunc(before, s.folded, slices.Equal) {
		t.Error("the groups came back under other ids")
	}
}

func TestWeightsMayChangeByAnyFactor(t *testing.T) {
	const nodes = 300
	edges, d := planted(t, nodes, 0.2).Edges, newDrift(t, 1)
	if births := d.load(nodes, edges); len(births) < 3 {
		t.Fatalf("got %s", brief(births))
	}
	for _, weight := range []float64{0.001, 1e15, 1e-200, 1e200, 1, 3} {
		for _, e := range edges {
			d.set(e.U, e.V, weight)
		}
		events := d.step()
		group, _ := d.tracker.Group(d.groupOf(0))
		total := float64(group.Total) * group.Internal / float64(group.Score.Internal)
		if ratio := total / weight / float64(len(edges)); len(events) > 0 || ratio < 0.999999 || ratio > 1.000001 {
			t.Errorf("at a weight of %g the graph weighs %g, and gave %q", weight, total, brief(events))
		}
	}
}
