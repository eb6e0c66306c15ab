package follow

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

var a, b, c, d = nodes("a", 8), nodes("b", 8), nodes("c", 8), nodes("d", 8)

func TestEachKindOfEvent(t *testing.T) {
	for _, loads := range []bool{false, true} {
		s := subscribe(t)
		s.loads = loads
		s.expect("birth c1 +8, birth c2 +8, birth c3 +6", build(chain(a[:6], b, c)))
		s.expect("growth c3 +2", build(chain(a, b, c)))
		s.expect("contraction c3 -3", build(chain(a[:5], b, c)))
		s.expect("growth c3 +1 -1", build(chain(a[1:6], b, c)))

		merge := s.expect("merge c1 +8", build(chain(a[1:6], slices.Concat(b, c))))[0]
		if got := fmt.Sprint(merge.From, merge.Into); got != "[c1 c2] [c1]" {
			t.Errorf("the merge is from and into %s", got)
		}
		for _, part := range s.expect("split c1 -8, split c2 +8", build(chain(a[1:6], b, c))) {
			if got := fmt.Sprint(part.From, part.Into); got != "[c1] [c1 c2]" {
				t.Errorf("the split is from and into %s", got)
			}
		}
		s.expect("death c1 -8", build(chain(a[1:6], c)))
		s.expect("resurgence c1 +7, birth c4 +8", build(chain(a[1:6], b[1:], c, d)))
		s.expect("death c1 -7, death c2 -8, death c3 -5, death c4 -8", build())
		s.expect("resurgence c2 +8, resurgence c4 +8", build(chain(c, d)))
	}
}

func TestGroupsThatPartAgainGetTheirOwnIdsBack(t *testing.T) {
	s, g := subscribe(t), build(chain(a[:6], b, c[:7], d))
	s.advance(g)
	before := maps.Clone(s.folded)
	s.expect("merge c3 +6", build(chain(slices.Concat(a[:6], c[:7]), b, d)))
	s.expect("merge c3 +8", build(chain(slices.Concat(a[:6], b, c[:7]), d)))
	s.expect("split c1 +8, split c3 -14, split c4 +6", g)
	if !maps.EqualFunc(before, s.folded, slices.Equal) {
		t.Errorf("got %v, want %v", s.folded, before)
	}
}

func TestAMergeMayFillTheWholeGraph(t *testing.T) {
	s := subscribe(t)
	s.expect("birth c1 +3, birth c2 +3", build(chain(a[:3], b[:3])))
	s.expect("merge c1 +3", build(chain(slices.Concat(a[:3], b[:3]))))
	s.expect("split c1 -3, split c2 +3", build(cliques(a[:3], b[:3])))
	s.expect("merge c1 +3", build(chain(slices.Concat(a[:3], b[:3]))))
	s.expect("split c1 -3, split c2 +3", build(chain(a[:3], b[:3])))
}

func TestAMemberChangesSidesOnlyForAClearlyStrongerPull(t *testing.T) {
	s := subscribe(t)
	torn := func(towardsA, towardsB int) *graph.Graph {
		return build(chain(a, b), star("x", slices.Concat(a[:towardsA], b[:towardsB])...))
	}
	s.expect("birth c1 +9, birth c2 +8", torn(6, 0))
	s.expect("", torn(5, 6))
	s.expect("contraction c1 -1, growth c2 +1", torn(3, 7))
	s.expect("", torn(6, 5))
}

func TestAGroupThatFadedAwayComesBackUnderItsId(t *testing.T) {
	s, large := subscribe(t), slices.Concat(c, d)
	s.advance(build(chain(a, b, large)))
	s.expect("contraction c1 -12", build(chain(a, b, large[:4])))
	s.expect("death c1 -4", build(chain(a, b)))
	s.expect("resurgence c1 +12", build(chain(a, b, large[4:])))
}

func TestAGroupThatFillsTheGraphIsFollowed(t *testing.T) {
	s := subscribe(t)
	s.expect("birth c1 +3", build(cliques(a[:3])))
	s.expect("growth c1 +5", build(cliques(a)))
	s.expect("growth c1 +1", build(cliques(a), star("x", a[0])))
}

func TestTheKarateClubIsFollowed(t *testing.T) {
	s := subscribe(t)
	if births := s.advance(testgraph.Karate(t)); len(births) < 2 || len(births) > 4 {
		t.Errorf("got %s", brief(births))
	}
}

func TestWeightsAloneCanMakeGroupsAtAnyScale(t *testing.T) {
	weighted := func(groupSize int32, decimals int) *graph.Graph {
		return weigh(testgraph.Complete(24), decimals, func(u, v int32) int64 {
			if u/groupSize == v/groupSize {
				return 20
			}
			return 1
		})
	}
	s := subscribe(t)
	s.expect("birth c1 +6, birth c2 +6, birth c3 +6, birth c4 +6", weighted(6, 0))
	s.expect("", weighted(6, -15))
	s.expect("merge c1 +6, merge c3 +6", weighted(12, 20))
	s.expect("split c1 -6, split c2 +6, split c3 -6, split c4 +6", weighted(6, 3))
}

func TestOptionsSayWhatIsFollowed(t *testing.T) {
	s, g := subscribe(t), build(chain(a[:4], b[:6], c))
	s.options = Options{MinK: 5, MaxK: 7}
	s.expect("birth c1 +6", g)
	s.options = Options{Containing: c[3]}
	s.expect("death c1 -6, birth c2 +8", g)
	s.options = Options{}
	s.expect("resurgence c1 +6, birth c3 +4", g)
	s.options = Options{Off: true}
	s.expect("death c1 -6, death c2 -8, death c3 -4", g)
	s.options = Options{MaxK: 7}
	s.expect("resurgence c1 +6, resurgence c3 +4", g)
	s.expect("death c1 -6", build(chain(a[:4], b, c)))
}

func TestPinnedSetsAreFollowedAsTheyAre(t *testing.T) {
	s, g := subscribe(t), build(chain(a, b))
	s.advance(g)
	s.options.Fixed = true
	s.expect("death c1 -8, death c2 -8", g)
	both := PinnedSet{ID: "p2", Members: slices.Concat(a, b)}
	for _, step := range []struct {
		set  PinnedSet
		want string
	}{
		{PinnedSet{ID: "p1", Members: a[:3]}, "birth p1 +3, birth p2 +16"},
		{PinnedSet{ID: "p1", Members: a[1:4]}, "growth p1 +1 -1"},
		{PinnedSet{ID: "p1", Members: a[1:4]}, ""},
		{PinnedSet{ID: "c2", Members: b}, "death p1 -3, resurgence c2 +8"},
		{PinnedSet{ID: "p1", Members: a[1:4]}, "death c2 -8, resurgence p1 +3"},
	} {
		if got := brief(s.pin(step.set, both)); got != step.want {
			t.Fatalf("got %q, want %q", got, step.want)
		}
		s.expect("", g)
	}
	s.options.Fixed = false
	s.expect("death p1 -3, death p2 -16, resurgence c1 +8, resurgence c2 +8", g)
	if late := s.pin(both); len(late) > 0 {
		t.Errorf("a late pin gave %s", brief(late))
	}
}

func inheritor(t *testing.T, followed, ended []PinnedSet, pinned bool) *subscriber {
	s := subscribe(t)
	s.tracker, s.folded = Inherit(40, followed, ended, pinned), rollsOf(followed)
	s.must(s.replica.UnmarshalBinary(s.checkpoint(s.tracker)))
	for _, set := range slices.Concat(followed, ended) {
		s.known[set.ID] = true
	}
	return s
}

func TestInheritedIdsStayWithTheirGroups(t *testing.T) {
	followed := []PinnedSet{{ID: "c12", Members: b}, {ID: "c7", Members: d[:6]}, {ID: "c9", Members: nodes("gone", 4)}}
	s := inheritor(t, followed, []PinnedSet{{ID: "c30", Members: c}}, false)
	s.expect("death c9 -4, growth c7 +2, resurgence c30 +8, birth c41 +8", build(chain(a, b, c, d)))
}

func TestInheritedPicksStayPinned(t *testing.T) {
	s := inheritor(t, []PinnedSet{{ID: "c12", Members: b[:3]}}, []PinnedSet{{ID: "c30", Members: c}}, true)
	s.options.Fixed = true
	s.expect("", build(chain(b, c)))
	if got := brief(s.pin(PinnedSet{ID: "c12", Members: b[:4]}, PinnedSet{ID: "c30", Members: c})); got != "growth c12 +1, resurgence c30 +8" {
		t.Errorf("got %s", got)
	}
}

func TestAForgottenGraphNeverReusesAnId(t *testing.T) {
	s := subscribe(t)
	s.advance(build(chain(a, b)))
	s.advance(build())
	s.tracker.Forget()
	s.replica.Forget()
	s.expect("birth c3 +8, birth c4 +8", build(chain(a, b)))
}

func TestHubsAreTheBestConnectedMembers(t *testing.T) {
	s := subscribe(t)
	s.advance(build(chain(a, b), star("x", a[3:7]...), star("y", a[5:]...)))
	id, _ := s.tracker.GroupOf("x")
	if summary, _ := s.tracker.Group(id); !slices.Equal(summary.Hubs, []string{a[5], a[6], a[3], a[4], a[7]}) {
		t.Errorf("got %v", summary.Hubs)
	}
	for _, id := range []string{"c3", "c01", "1", "c", "", "c-1"} {
		if _, found := s.tracker.Group(id); found {
			t.Errorf("found a group %q", id)
		}
	}
}

// The subscriber checks each version, so this only has to be unkind. A steady
// crowd makes the graph too large to be divided afresh at every step.
func TestFoldingTheEventsGivesTheFollowedCommunities(t *testing.T) {
	labels := nodes("n", 40)
	run := rapid.Custom(func(t *rapid.T) []string {
		first := rapid.IntRange(0, len(labels)-3).Draw(t, "first")
		return labels[first:min(first+rapid.IntRange(2, 14).Draw(t, "size"), len(labels))]
	})
	pair := rapid.Custom(func(t *rapid.T) [2]string {
		return [2]string(rapid.SliceOfN(rapid.SampledFrom(labels), 2, 2).Draw(t, "pair"))
	})
	bystanders := chain(nodes("x", 40), nodes("y", 40))
	testgraph.Property(t, func(t *rapid.T) {
		s := subscribe(t)
		steady := bystanders[:len(bystanders)*rapid.IntRange(0, 1).Draw(t, "crowd")]
		rarely := func(name string) bool { return rapid.IntRange(0, 5).Draw(t, name) == 5 }
		draw := func() *graph.Graph {
			g := build(steady, cliques(rapid.SliceOfN(run, 0, 5).Draw(t, "cliques")...), rapid.SliceOfN(pair, 0, 50).Draw(t, "noise"))
			if rarely("weighted") {
				g = weigh(g, rapid.IntRange(-9, 9).Draw(t, "decimals"), func(u, v int32) int64 { return 1 + int64(u*v%7) })
			}
			if rarely("isolated nodes") {
				g = g.Subgraph(slices.DeleteFunc(graph.Identity(g.Nodes()), func(v int32) bool { return v%5 == 0 }))
			}
			return g
		}
		for range 6 {
			if rarely("new options") {
				bound := rapid.IntRange(0, 9)
				s.options = Options{MinK: bound.Draw(t, "min"), MaxK: 3 * bound.Draw(t, "max"), Fixed: rarely("fixed"), Off: rarely("off")}
				s.options.Containing = rapid.SampledFrom([]string{"", "", labels[5]}).Draw(t, "containing")
				s.options.Divide.Objective = rapid.SampledFrom(groupings).Draw(t, "grouping")
			}
			if s.loads = rarely("load"); rarely("two changes") {
				s.change(draw())
			}
			s.advance(draw())
			if s.options.Fixed {
				s.pin(PinnedSet{ID: fmt.Sprint("p", rapid.IntRange(1, 3).Draw(t, "id")), Members: run.Draw(t, "pinned")})
			}
		}
	})
}

var groupings = []string{"best", "best", "modularity", "nap"}

func TestAGroupThatLosesItsEdgesDiesThoughItsNodesRemain(t *testing.T) {
	s, edges := subscribe(t), chain(a, b)
	s.advance(build(chain(a, b, c)))
	for i, label := range c {
		edges = append(edges, [2]string{label, c[i/2*2+1-i%2]})
	}
	s.expect("death c3 -8", build(edges))
}

func TestRivalsOfEqualSizeKeepTheirIds(t *testing.T) {
	s := subscribe(t)
	s.expect("birth c1 +8, birth c2 +8, birth c3 +8", build(chain(a, b, c)))
	s.expect("", build(chain(c, a, b)))
}

func TestASmallGroupThatDrawsNearALargeOneMergesRatherThanDies(t *testing.T) {
	s, large, others := subscribe(t), nodes("l", 40), cliques(nodes("m", 40))
	s.expect("birth c1 +40, birth c2 +40, birth c3 +6", build(chain(a[:6], large), others))
	edges := cliques(a[:6], large)
	for i, v := range a[:6] {
		edges = append(edges, star(v, large[5*i:5*i+11]...)...)
	}
	s.expect("merge c1 +6", build(edges, others))
}

func TestAnAnchorTakesTheEventsWithIt(t *testing.T) {
	s := subscribe(t)
	s.options.Containing = "x"
	s.expect("", build(chain(a, b[:6])))
	s.expect("birth c1 +9", build(chain(a, b[:6]), star("x", a...)))
	s.expect("death c1 -9, birth c2 +7", build(chain(a, b[:6]), star("x", b[:6]...)))
	s.expect("death c2 -7", build(chain(a, b[:6])))
}

func TestInheritingPassesOverSetsThatCannotBeGroups(t *testing.T) {
	tracker := Inherit(3, []PinnedSet{{ID: "c1", Members: a}, {ID: "c2", Members: a[:3]}, {ID: "c3"}, {ID: "x", Members: b}}, nil, false)
	tracker.Load(build(chain(a, b)))
	if _, events, err := tracker.Decide(t.Context(), Options{}); err != nil || brief(events) != "birth c4 +8" {
		t.Errorf("got %q, %v", brief(events), err)
	}
}
