package track

import (
	"math"
	"slices"
	"strconv"
	"testing"
)

func span(from, to int) sketch {
	var labels []string
	for i := from; i < to; i++ {
		labels = append(labels, strconv.Itoa(i))
	}
	return sketchOf(labels)
}

func TestASketchIsExactForSmallSetsAndCloseForLargeOnes(t *testing.T) {
	if got := span(0, 60).jaccard(span(20, 80)); got != 0.5 {
		t.Errorf("small sets: %v", got)
	}
	for shift := 0; shift <= 30_000; shift += 3000 {
		want := float64(30_000-shift) / float64(30_000+shift)
		if got := span(0, 30_000).jaccard(span(shift, 30_000+shift)); math.Abs(got-want) > 0.13 {
			t.Errorf("a similarity of %.2f is taken for %.2f", want, got)
		}
	}
}

func TestPicksKeepTheirIDsThroughChangeAndAShortAbsence(t *testing.T) {
	var n names
	expect := func(want []string, sets ...sketch) {
		t.Helper()
		if got := n.assign(sets); !slices.Equal(got, want) {
			t.Fatalf("got %q, want %q", got, want)
		}
	}
	expect([]string{"p1", "p2", "p3"}, span(0, 10), span(0, 5000), span(0, 5010))
	expect([]string{"p3", "p2", "p4", "p1"}, span(0, 5010), span(0, 5000), span(100, 110), span(2, 12))
	for range nameMemory {
		expect([]string{"p1"}, span(2, 12))
	}
	expect([]string{"p4"}, span(100, 110))
	expect([]string{"p5"}, span(0, 5000))
}
