package follow

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/shared/wire"
)

// blocks is a planted partition of equal groups and a background.
type blocks struct {
	groups, size, background int
	// The chance of an edge inside a group, inside the background, and elsewhere.
	inside, among, across float64
	uneven                bool // weights have a heavy tail that says nothing of the groups
}

func (b blocks) draw(random *rand.Rand) *graph.Graph {
	members := b.groups * b.size
	var edges []graph.Edge
	var weights []int64
	for v := range members + b.background {
		for u := range v {
			chance := b.across
			if u >= members {
				chance = b.among
			} else if u/b.size == v/b.size && v < members {
				chance = b.inside
			}
			if random.Float64() >= chance {
				continue
			}
			edges = append(edges, graph.Edge{U: int32(u), V: int32(v)})
			if b.uneven {
				weights = append(weights, 51/(1+random.Int64N(50)))
			}
		}
	}
	return testgraph.FromEdges(members+b.background, edges, weights)
}

// found counts the planted groups that are followed whole, or but for one member, and are most of their group.
func (b blocks) found(s *subscriber) (count int) {
	for _, members := range s.folded {
		shared := make([]int, b.groups+1)
		for _, v := range s.graph.Locate(members) {
			shared[min(int(v)/b.size, b.groups)]++
		}
		if most := slices.Max(shared[:b.groups]); most >= b.size-1 && 2*most > len(members) {
			count++
		}
	}
	return count
}

// Every node is in a group, so a stranger may join one for as long as most of its edges lead there.
func TestPlantedGroupsOutlastAGraphDrawnAfresh(t *testing.T) {
	const seeds, versions = 3, 8
	for name, b := range map[string]blocks{
		"among strangers":  {groups: 4, size: 20, background: 150, inside: 0.6, among: 0.03, across: 0.03},
		"beside a crowd":   {groups: 4, size: 10, background: 30, inside: 0.9, among: 0.085, across: 0.015},
		"unevenly weighed": {groups: 6, size: 20, inside: 0.5, across: 0.015, uneven: true},
	} {
		for seed := range uint64(seeds) {
			s, random := subscribe(t), rand.New(rand.NewPCG(seed, 3))
			s.alone = true
			s.advance(b.draw(random))
			for version := range versions {
				events := s.advance(b.draw(random))
				upheaval := slices.ContainsFunc(events, func(e Event) bool { return e.Kind != wire.Growth && e.Kind != wire.Contraction })
				if found := b.found(s); found != b.groups || upheaval || b.background == 0 && len(events) > 0 {
					t.Errorf("%s, seed %d, version %d: %d groups are followed after %q", name, seed, version, found, brief(events))
				}
			}
		}
	}
}

func TestTheLastGroupOutlivesTheOthers(t *testing.T) {
	s, random := subscribe(t), rand.New(rand.NewPCG(1, 3))
	two, one := blocks{groups: 2, size: 40, inside: 0.3, across: 0.01}, blocks{groups: 1, size: 40, inside: 0.3}
	s.expect("birth c1 +40, birth c2 +40", two.draw(random))
	s.expect("death c2 -40", one.draw(random))
	s.expect("", one.draw(random))
	s.expect("resurgence c2 +40", two.draw(random))
	s.expect("death c1 -40, death c2 -40", blocks{groups: 1, size: 80, inside: 0.15}.draw(random))
}

func TestNoiseGivesNoEvents(t *testing.T) {
	const nodes = 2000
	network, d := planted(t, nodes, 0.2), newDrift(t, 1)
	births := d.load(nodes, network.Edges)
	if want := int(slices.Max(network.Community)) + 1; len(births) != want || d.followedShare() < 1 {
		t.Fatalf("%d of %d groups are followed", len(births), want)
	}
	// This is enough for each group, and the whole graph, to be reviewed.
	for range 40 {
		d.noise(nodes, 100)
		if events := d.step(); len(events) > 0 {
			t.Errorf("got %s", brief(events))
		}
	}
}

// The clique shows that the tracker would have told of a group, had there been one.
func TestARandomGraphUnderChurnIsQuiet(t *testing.T) {
	for _, size := range []struct{ nodes, edges int32 }{{600, 900}, {300, 1500}, {2000, 6000}} {
		d, told := newDrift(t, 1), 0
		for range size.edges {
			d.set(d.random.Int32N(size.nodes), d.random.Int32N(size.nodes), 1)
		}
		told += len(d.load(int(size.nodes), d.takeEdges()))
		for range 20 {
			d.noise(size.nodes, int(size.edges)/25)
			told += len(d.step())
		}
		if told > 2 {
			t.Errorf("%+v: %d events", size, told)
		}
		d.clique(span(0, 16)...)
		if events := d.step(); len(events) != 1 || !d.followsTogether(span(0, 16)) {
			t.Errorf("%+v: the clique gave %q", size, brief(events))
		}
	}
}

func TestAMemberOfAThinGroupStaysOnOneEdge(t *testing.T) {
	var thin [][2]string
	ring := nodes("r", 10)
	for i, v := range ring {
		thin = append(thin, star(v, ring[(i+1)%10], ring[(i+2)%10], ring[(i+5)%10])...)
	}
	s := subscribe(t)
	s.expect("birth c1 +11, birth c2 +8", build(cliques(a), thin, star("x", ring[:4]...)))
	s.expect("", build(cliques(a), thin, star("x", ring[0])))
}
