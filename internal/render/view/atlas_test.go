package view

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/shared/wire"
)

// inRuns makes a group of each run of so many nodes.
func inRuns(g *graph.Graph, size int) *wire.Report {
	report := &wire.Report{Graph: wire.GraphInfo{Nodes: g.Nodes()}}
	for members := range slices.Chunk(g.Labels(), size) {
		report.Groups = append(report.Groups, wire.Group{ID: fmt.Sprint("g", len(report.Groups)), K: len(members), Members: members})
	}
	return report
}

func TestACloseUpIsTrueToTheGraph(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		g := testgraph.Connected(3, 40).Draw(t, "graph")
		members := []int32{0}
		for i, size := 0, rapid.IntRange(2, g.Nodes()-1).Draw(t, "size"); len(members) < size; i++ {
			for _, v := range g.Neighbors(members[i]) {
				if !slices.Contains(members, v) && len(members) < size {
					members = append(members, v)
				}
			}
		}
		r := room{listed: 40, drawn: rapid.IntRange(2, 40).Draw(t, "drawn"), edgesPerNode: 40}
		c := NewAtlas(inRuns(g, 3), g).closeUpOfPick(&wire.Community{Members: g.LabelsOf(slices.Sorted(slices.Values(members)))}, r)
		d := c.Drawing

		if d.Members != min(len(members), r.drawn) || len(c.Members.First) != len(members) {
			t.Fatalf("of %d members, %d are drawn and %d listed", len(members), d.Members, len(c.Members.First))
		}
		inside := func(label string) (weight int64) {
			for _, v := range members {
				weight += g.WeightBetween(g.Find(label), v)
			}
			return weight
		}
		if !slices.IsSortedFunc(c.Members.First, func(a, b string) int { return int(inside(b) - inside(a)) }) {
			t.Fatalf("%q are not the best connected first", c.Members.First)
		}
		for i, label := range d.Labels {
			v := g.Find(label)
			if slices.Contains(members, v) != (i < d.Members) || !slices.Contains(d.Ends, int32(i)) || d.Homes[i] != fmt.Sprint("g", v/3) {
				t.Fatalf("node %s is on the wrong side, in the wrong group, or has no edge", label)
			}
		}
		for edge := range slices.Chunk(d.Ends, 2) {
			if g.WeightBetween(g.Find(d.Labels[edge[0]]), g.Find(d.Labels[edge[1]])) == 0 || int(edge[0]) >= d.Members {
				t.Fatalf("edge %v is no edge of a member", edge)
			}
		}
	})
}

func TestALinkWeighsTheEdgesBetweenItsGroups(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		g, size := testgraph.Connected(4, 30).Draw(t, "graph"), int32(rapid.IntRange(2, 5).Draw(t, "size"))
		division := NewAtlas(inRuns(g, int(size)), g).Report().Division
		want := map[[2]int32]int64{}
		for u := range int32(g.Nodes()) {
			for _, v := range g.Neighbors(u) {
				if u/size < v/size && int(v/size) < len(division.Groups) {
					want[[2]int32{u / size, v / size}] += g.WeightBetween(u, v)
				}
			}
		}
		links := division.Links
		for i, weight := range links.Weights {
			if ends := [2]int32(links.Ends[2*i:]); weight != g.InUserUnits(want[ends]) {
				t.Fatalf("the link %v weighs %g, want %d", ends, weight, want[ends])
			}
		}
		if len(links.Weights) != len(want) {
			t.Fatalf("%d links, want %d", len(links.Weights), len(want))
		}
	})
}

func TestADenseGraphKeepsEachNodesHeaviestEdges(t *testing.T) {
	var edges []graph.Edge
	var weights []int64
	for u := range int32(200) {
		for v := range u {
			edges, weights = append(edges, graph.Edge{U: u, V: v}), append(weights, 1)
			if u == v+1 {
				weights[len(weights)-1] = 9
			}
		}
	}
	d := NewAtlas(&wire.Report{}, testgraph.FromEdges(200, edges, weights)).Report().Drawing
	heavy := len(slices.DeleteFunc(slices.Clone(d.Weights), func(w float64) bool { return w != 9 }))
	if d.Total != len(edges) || len(d.Weights) > wholeEdgesPerNode*liveNodes || heavy != 199 {
		t.Errorf("%d of %d edges are drawn, %d of them heavy", len(d.Weights), d.Total, heavy)
	}
}

func TestAViewIsBoundedAndCountsWhatItLeavesOut(t *testing.T) {
	g := testgraph.Path(15_001)
	report := inRuns(g, 3)
	for i := range 1000 {
		report.Communities = append(report.Communities, wire.Community{ID: fmt.Sprint("p", i), K: 1000 + i, Members: g.Labels()[:1000+i]})
	}
	for _, group := range report.Groups {
		report.Communities = append(report.Communities, wire.Community{ID: group.ID, Members: group.Members, Method: "tracked", Followed: true})
	}
	atlas := NewAtlas(report, g)
	v, archive := atlas.Report(), atlas.Archive()
	data, err := json.Marshal(v)
	if err != nil || len(data) > 1<<19 || len(v.Communities)+v.Unlisted != 1000 {
		t.Errorf("%d bytes list %d and leave out %d: %v", len(data), len(v.Communities), v.Unlisted, err)
	}
	if d := v.Division; len(d.Groups) != mostGroups || d.Counts[0] != 5000 || !d.Groups[0].Followed || !slices.Contains(d.Summary, "1 node stands alone.") {
		t.Errorf("%d of %v groups are listed, with the summary %q", len(d.Groups), d.Counts, d.Summary)
	}
	if alone := archive.CloseUps["g5000"]; archive.Searchable != g.Nodes() || alone.Drawing != nil || !slices.Equal(alone.Members.First, g.Labels()[15_000:]) {
		t.Errorf("%d nodes can be found, and the last group is %+v", archive.Searchable, alone)
	}
	if len(report.Communities[0].Members) != 1000 || len(report.Groups[0].Members) != 3 {
		t.Error("the report was cut too")
	}
}

func TestLargeGroupsGiveWayToSmallOnes(t *testing.T) {
	groups := []*wire.Group{{K: 1000}, {K: 50}, {K: 4}, {K: 2}}
	for budget, want := range map[int]int{3: 0, 8: 2, 106: 50, 200: 144} {
		if got := fairShare(groups, budget); got != want {
			t.Errorf("a budget of %d gives each %d, want %d", budget, got, want)
		}
	}
}

func TestAReportOfTheFirstReleaseShowsItsFollowedGroupsWithoutAVerdict(t *testing.T) {
	g := testgraph.Path(6)
	v := NewAtlas(&wire.Report{Communities: []wire.Community{
		{ID: "c1", K: 2, Members: g.Labels()[:2], Method: "tracked", Followed: true},
		{ID: "c2", K: 4, Members: g.Labels()[:4], Method: "shrink"},
	}}, g).Report()
	if v.Judged || len(v.Division.Groups) != 1 || len(v.Communities) != 1 || strings.Join(v.Drawing.Homes, " ") != "c1 c1    " {
		t.Errorf("the view is %+v, with the homes %q", v, v.Drawing.Homes)
	}
}
