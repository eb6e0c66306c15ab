package view

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/shared/wire"
)

func TestAThinnedCurveKeepsItsOutlineAndItsPeaks(t *testing.T) {
	random, report := rand.New(rand.NewPCG(1, 1)), &wire.Report{}
	for k := 2; k < 100_000; k++ {
		report.Curve = append(report.Curve, wire.Point{K: k, Alpha: 0.4 + 0.2*float64(k%2) + random.Float64()/10})
		if k%2 == 1 {
			report.Peaks = append(report.Peaks, k)
		}
	}
	const summit, pit, listed = 77_777, 77_778, 55_554
	report.Curve[summit-2].Alpha, report.Curve[pit-2].Alpha, report.Communities = 0.9, 0.1, []wire.Community{{K: listed}}

	curve := CurveOf(report)
	if len(curve.Points) > 3*columns || !curve.Logarithmic || !slices.Equal(curve.Ticks, []int{10, 100, 1000, 10_000, 100_000}) {
		t.Errorf("%d points, logarithmic %t, ticks %v", len(curve.Points), curve.Logarithmic, curve.Ticks)
	}
	for _, k := range []int{2, 3, 4, 51, summit, pit, listed, 99_999} {
		if want := (Point{k, report.Curve[k-2].Alpha, k%2 == 1}); !slices.Contains(curve.Points, want) {
			t.Errorf("%v is gone", want)
		}
	}
}

func TestEveryAxisHoldsItsCurveAndHasTicks(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		smallest := rapid.IntRange(2, 100_000).Draw(t, "smallest")
		largest := smallest + rapid.IntRange(0, 1_000_000).Draw(t, "span")
		c := CurveOf(&wire.Report{Curve: []wire.Point{{K: smallest}, {K: largest}}})
		if c.From >= float64(smallest) || c.To <= float64(largest) || len(c.Ticks) < 2 || len(c.Ticks) > 9 {
			t.Fatalf("the axis is %+v", c)
		}
	})
}

func TestADrawnCommunityIsTrueToTheGraph(t *testing.T) {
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
		limit := rapid.IntRange(4, 60).Draw(t, "limit")
		d := drawCommunity(g, slices.Clone(members), limit)

		if len(d.Labels) > limit || d.Members != min(len(members), limit*3/4) || d.Members == len(d.Labels) {
			t.Fatalf("%d of %d members and %d nodes in all are drawn", d.Members, len(members), len(d.Labels))
		}
		for i, label := range d.Labels {
			if slices.Contains(members, g.Find(label)) != (i < d.Members) || !slices.Contains(d.Ends, int32(i)) {
				t.Fatalf("node %s is on the wrong side, or has no edge", label)
			}
		}
		for edge := range slices.Chunk(d.Ends, 2) {
			if g.WeightBetween(g.Find(d.Labels[edge[0]]), g.Find(d.Labels[edge[1]])) == 0 || int(edge[0]) >= d.Members {
				t.Fatalf("edge %v is no edge of a member", edge)
			}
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
	d := drawWhole(testgraph.FromEdges(200, edges, weights))
	heavy := len(slices.DeleteFunc(slices.Clone(d.Weights), func(w float32) bool { return w != 9 }))
	if d.Edges != len(edges) || len(d.Weights) > wholeEdges || heavy != 199 {
		t.Errorf("%d of %d edges are drawn, %d of them heavy", len(d.Weights), d.Edges, heavy)
	}
}

func TestAViewOfEveryPeakIsBounded(t *testing.T) {
	g, report := testgraph.Star(20_000), &wire.Report{}
	for i := range 1000 {
		report.Communities = append(report.Communities, wire.Community{ID: fmt.Sprint("c", i), K: 10_000 + i, Members: g.Labels()[:10_000+i]})
	}
	v := OfReport(report, g)
	data, err := json.Marshal(v)
	if err != nil || len(data) > 1<<20 || len(v.Communities)+v.Unlisted != 1000 {
		t.Errorf("%d bytes list %d and leave out %d: %v", len(data), len(v.Communities), v.Unlisted, err)
	}
	if len(report.Communities[0].Members) != 10_000 {
		t.Error("the report was cut too")
	}
}

func TestALongTimelineSaysWhatItLeavesOut(t *testing.T) {
	members := testgraph.Path(1000).Labels()
	for _, c := range []struct {
		steps, every, wantSteps, wantEvents int
		note                                string
	}{
		{195, 1, 195, 195, ""},
		{10_000, 100, 101, 100, "without an event"},
		{10_000, 1, mostSteps, mostSteps, "first 2,000 of 10,000 steps"},
	} {
		var steps []Step
		var events []wire.Event
		for i := range c.steps {
			if steps = append(steps, Step{Version: uint64(i + 1)}); i%c.every == 0 {
				events = append(events, wire.Event{Version: uint64(i + 1), Members: members})
			}
		}
		got := OfTimeline("g", []string{}, steps, events)
		notes, listed := strings.Join(got.Notes, " "), got.Events[0].Members
		if len(got.Steps) != c.wantSteps || len(got.Events) != c.wantEvents || !strings.Contains(notes, c.note) || (notes == "") != (c.note == "") {
			t.Errorf("%+v gives %d steps, %d events and the notes %q", c, len(got.Steps), len(got.Events), notes)
		}
		if listed.Count != len(members) || len(listed.First)*len(got.Events) > labelBudget {
			t.Errorf("%+v lists %d of %d members for each event", c, len(listed.First), listed.Count)
		}
	}
}
