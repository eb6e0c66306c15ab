package lineage

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/vmihailenco/msgpack/v5"
	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

var a, b, c, d = nodes("a", 8), nodes("b", 8), nodes("c", 8), nodes("d", 8)

func (s *subscriber) expectListed(want string) {
	s.t.Helper()
	got := ""
	for _, c := range s.listed {
		got += fmt.Sprintf("%s:%d%v ", c.ID, len(c.Set.Members), c.Parts)
	}
	if got != want+" " {
		s.t.Fatalf("listed %q, want %q", got, want)
	}
}

func TestEachKindOfEvent(t *testing.T) {
	s := subscribe(t)
	s.expect("birth c1 +6, birth c2 +8, birth c3 +8", build(chain(a[:6], b, c)))
	s.expect("growth c1 +2", build(chain(a, b, c)))
	s.expect("contraction c1 -3", build(chain(a[:5], b, c)))
	s.expect("growth c1 +1 -1", build(chain(a[1:6], b, c)))

	merge := s.expect("merge c2 +8", build(chain(a[1:6], slices.Concat(b, c))))[0]
	if got := fmt.Sprint(merge.From, merge.Into); got != "[c2 c3] [c2]" {
		t.Errorf("the merge is from and into %s", got)
	}
	for _, part := range s.expect("split c2 -8, split c3 +8", build(chain(a[1:6], b, c))) {
		if got := fmt.Sprint(part.From, part.Into); got != "[c2] [c2 c3]" {
			t.Errorf("the split is from and into %s", got)
		}
	}
	s.expect("death c2 -8", build(chain(a[1:6], c)))
	s.expect("resurgence c2 +7, birth c4 +8", build(chain(a[1:6], b[1:], c, d)))
	s.expect("death c1 -5, death c2 -7, death c3 -8, death c4 -8", build())
}

func TestGroupsThatPartAgainGetTheirOwnIdsBack(t *testing.T) {
	s := subscribe(t)
	g := build(chain(a, b, c, d))
	s.advance(g, pick(g, c))
	before := maps.Clone(s.folded)
	s.expect("merge c1 +16", build(chain(slices.Concat(a, b, c), d)))
	s.expect("split c1 -16, split c2 +8, split c3 +8", g)
	if !maps.EqualFunc(before, s.folded, slices.Equal) {
		t.Errorf("got %v, want %v", s.folded, before)
	}
}

func TestAMergeMayFillTheWholeGraph(t *testing.T) {
	s := subscribe(t)
	s.expect("birth c1 +3, birth c2 +3", build(chain(a[:3], b[:3])))
	s.expect("merge c1 +3", build(chain(slices.Concat(a[:3], b[:3]))))
	s.expect("split c1 -3, split c2 +3", build(cliques(a[:3], b[:3])))
}

func TestAMemberChangesSidesOnlyForAClearlyStrongerPull(t *testing.T) {
	s := subscribe(t)
	torn := func(towardsA, towardsB int) *graph.Graph {
		edges := chain(a, b)
		for _, label := range slices.Concat(a[:towardsA], b[:towardsB]) {
			edges = append(edges, [2]string{"x", label})
		}
		return build(edges)
	}
	s.expect("birth c1 +9, birth c2 +8", torn(6, 0))
	s.expect("", torn(5, 6))
	s.expect("contraction c1 -1, growth c2 +1", torn(3, 7))
	s.expect("", torn(6, 5))
}

func TestAGroupThatLosesItsEdgesDiesThoughItsNodesRemain(t *testing.T) {
	s := subscribe(t)
	s.advance(build(chain(a, b, c)))
	edges := chain(a, b)
	for i, label := range c {
		edges = append(edges, [2]string{label, c[(i+1)%len(c)]})
	}
	s.expect("death c3 -8", build(edges))
}

func TestRivalsOfEqualSizeKeepTheirIds(t *testing.T) {
	s := subscribe(t)
	g := build(chain(a, b, c))
	s.expect("birth c1 +8, birth c2 +8, birth c3 +8", g, pick(g, c))
	s.expectListed("c1:8[] c2:8[] c3:8[]")
	g = build(chain(c, b, a))
	s.expect("", g, pick(g, a))
	s.expectListed("c2:8[] c1:8[] c3:8[]")
}

func TestAUnionHasALastingIdAndPartsButNoEvents(t *testing.T) {
	s := subscribe(t)
	g := build(chain(a, b, c, d))
	s.expect("birth c2 +8, birth c3 +8, birth c4 +8, birth c5 +8", g, pick(g, a, b), pick(g, a))
	s.expectListed("c1:16[c2 c3] c2:8[] c3:8[] c4:8[] c5:8[]")
	s.expect("", build(chain(a, b, d, c)))
	s.expect("", g, pick(g, c, d[1:]), pick(g, a, b, c[:1]))
	s.expectListed("c6:15[c4 c5] c1:17[c2 c3] c2:8[] c3:8[] c4:8[] c5:8[]")
}

func TestKarateFollowsItsTwoBestPeaksAsTheyAre(t *testing.T) {
	g := testgraph.Karate(t)
	officers := []string{"3", "9", "10", "15", "16", "19", "21", "23", "24", "25", "26", "27", "28", "29", "30", "31", "32", "33", "34"}
	subscribe(t).expect("birth c1 +5, birth c2 +19, birth c3 +9", g, pick(g, []string{"5", "6", "7", "11", "17"}), pick(g, officers))
}

func TestWeightsAloneCanMakeGroups(t *testing.T) {
	weighted := func(groupSize int32) *graph.Graph {
		var edges []graph.Edge
		var weights []int64
		for v := range int32(24) {
			for u := range v {
				weight := int64(1)
				if u/groupSize == v/groupSize {
					weight = 20
				}
				edges, weights = append(edges, graph.Edge{U: u, V: v}), append(weights, weight)
			}
		}
		return testgraph.FromEdges(24, edges, weights)
	}
	s := subscribe(t)
	s.expect("birth c1 +6, birth c2 +6, birth c3 +6, birth c4 +6", weighted(6))
	s.expect("merge c1 +6, merge c3 +6", weighted(12))
	s.expect("split c1 -6, split c2 +6, split c3 -6, split c4 +6", weighted(6))
}

func TestAGraphWithoutCohesiveGroupsFollowsLoosePicks(t *testing.T) {
	stars := func(groups ...[]string) (edges [][2]string) {
		for _, group := range groups {
			edges = append(edges, [2]string{"hub", group[0]})
			for _, leaf := range group[1:] {
				edges = append(edges, [2]string{group[0], leaf})
			}
		}
		return edges
	}
	s := subscribe(t)
	g := build(stars(a[:6], b, c, d))
	s.expect("birth c1 +6", g, pick(g, a[:6]))
	s.expect("growth c1 +2", build(stars(a, b, c, d)))
	s.expect("death c1 -8", build(stars(a[:2], b, c, d)))

	g = build(stars(a, b, c), cliques(d))
	subscribe(t).expect("birth c2 +8", g, pick(g, a))
}

func TestOptionsSayWhatIsFollowed(t *testing.T) {
	s := subscribe(t)
	g := build(chain(a[:4], b[:6], c))
	s.options = Options{MinK: 5, MaxK: 7}
	s.expect("birth c1 +6", g)
	s.options, s.anchor = Options{}, c[3]
	s.expect("death c1 -6, birth c2 +8", g)
	s.options, s.anchor = Options{Limit: 2}, ""
	s.expect("resurgence c1 +6", g)
}

func TestFixedPicksAreFollowedAsTheyAre(t *testing.T) {
	s := subscribe(t)
	s.options.Fixed = true
	g := build(chain(a, b, c))
	s.expect("birth c1 +3, birth c2 +16", g, pick(g, a[:3]), pick(g, a, b))
	s.expect("growth c1 +1 -1", g, pick(g, a[1:4]), pick(g, a, b))
	s.expect("death c1 -3, birth c3 +3", g, pick(g, c[:3]), pick(g, a, b))
	s.expect("death c3 -3, resurgence c1 +3", g, pick(g, a[1:4]), pick(g, a, b))
}

func TestACrowdLeavesRoomForAGroupThatFormsLater(t *testing.T) {
	var crowd [][]string
	for i := range 40 {
		crowd = append(crowd, nodes(fmt.Sprint("g", i, "-"), 5))
	}
	s := subscribe(t)
	if s.advance(build(chain(crowd...))); !s.follows(crowd...) {
		t.Errorf("followed %v", s.folded)
	}

	s = subscribe(t)
	s.options.Limit = 8
	if births := s.advance(build(chain(crowd...))); len(births) != 6 {
		t.Errorf("got %s", brief(births))
	}
	s.expect("", build(chain(crowd...), [][2]string{{"x", crowd[20][3]}}))
	s.expect("birth c7 +12", build(chain(crowd...), cliques(nodes("new", 12))))
}

func TestALargeGraphIgnoresNoiseAndStillSeesEvents(t *testing.T) {
	network := newDrifting(t, 2000)
	s := subscribe(t)
	g := network.next(0)
	var planted [][]string
	for c := range slices.Max(network.Community) + 1 {
		planted = append(planted, g.LabelsOf(network.planted(c, c)))
	}
	if s.advance(g); g.Edges() <= smallGraph || !s.follows(planted...) {
		t.Fatalf("followed %d groups of %d, in %d edges", len(s.folded), len(planted), g.Edges())
	}
	for range 10 {
		g = network.next(40)
		s.expect("", g)
	}

	var noise [][2]string
	for _, e := range network.Edges {
		noise = append(noise, [2]string{g.Label(e.U), g.Label(e.V)})
	}
	x, y := idOf(len(planted)+1), idOf(len(planted)+2)
	link := [][2]string{{"0", a[0]}}
	s.expect("birth "+x+" +16", build(noise, link, cliques(slices.Concat(a, b))))
	s.expect("split "+x+" -8, split "+y+" +8", build(noise, link, chain(a, b)))
	s.expect("death "+y+" -8", build(noise, link, chain(a)))
}

// The field names and the packing are what stored states hold, so they must never change.
func TestAStoredStateOpens(t *testing.T) {
	s := subscribe(t)
	var err error
	s.stored, err = msgpack.Marshal(map[string]any{
		"version": 7, "last_id": 40, "labels": slices.Concat(a, b),
		"followed": []map[string]any{{"id": 12, "members": []byte{8, 1, 1, 1, 1, 1, 1, 1}}},
		"picks":    []map[string]any{{"id": 20, "members": []byte{0, 1, 1, 0xff}, "seen": 7}},
		"ended":    []map[string]any{{"id": 30, "members": c, "version": 3}},
		"unknown":  true,
	})
	if err != nil {
		t.Fatal(err)
	}
	s.stored = encode(t, s.state())
	s.folded["c12"], s.known["c30"] = b, true
	g := build(chain(a, b, c))
	s.expect("resurgence c30 +8, birth c41 +8", g, pick(g, a[:4]))
	s.expectListed("c20:4[] c12:8[] c30:8[] c41:8[]")
}

func TestTheStateStaysBoundedWhileNewGroupsComeForEver(t *testing.T) {
	var state State
	var sizes []int
	for version := range 4 * DefaultLimit {
		group := nodes(fmt.Sprint("g", 1000+version), 5)
		g := build(chain(group, a))
		state, _, _ = Advance(state, g, []community.Set{pick(g, group[:4])}, Options{Anchor: graph.NoNode})
		sizes = append(sizes, len(encode(t, state)))
	}
	if last := sizes[len(sizes)-1]; last > sizes[2*DefaultLimit]*21/20 {
		t.Errorf("the state grew from %d to %d bytes", sizes[2*DefaultLimit], last)
	}
}

// The subscriber checks each version, so this only has to be unkind.
func TestFoldingTheEventsGivesTheFollowedCommunities(t *testing.T) {
	labels := nodes("n", 40)
	run := rapid.Custom(func(t *rapid.T) []string {
		first := rapid.IntRange(0, len(labels)-3).Draw(t, "first")
		return labels[first:min(first+rapid.IntRange(2, 14).Draw(t, "size"), len(labels))]
	})
	pair := rapid.Custom(func(t *rapid.T) [2]string {
		return [2]string(rapid.SliceOfN(rapid.SampledFrom(labels), 2, 2).Draw(t, "pair"))
	})
	testgraph.Property(t, func(t *rapid.T) {
		s := subscribe(t)
		for range 12 {
			if rapid.IntRange(0, 5).Draw(t, "new options") == 5 {
				bound := rapid.IntRange(0, 9)
				s.options = Options{MinK: bound.Draw(t, "min"), MaxK: 3 * bound.Draw(t, "max"), Limit: bound.Draw(t, "limit"), Fixed: rapid.Bool().Draw(t, "fixed")}
				s.anchor = rapid.SampledFrom([]string{"", "", labels[5]}).Draw(t, "anchor")
			}
			g := build(cliques(rapid.SliceOfN(run, 0, 7).Draw(t, "cliques")...), rapid.SliceOfN(pair, 0, 70).Draw(t, "noise"))
			var picks []community.Set
			for _, members := range rapid.SliceOfNDistinct(run, 0, 4, func(run []string) int { return len(run) }).Draw(t, "picks") {
				if found := g.Locate(members); !slices.Contains(found, graph.NoNode) {
					picks = append(picks, community.NewSet(g, found))
				}
			}
			s.advance(g, picks...)
		}
	})
}
