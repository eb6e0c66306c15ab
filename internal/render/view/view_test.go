package view

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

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
