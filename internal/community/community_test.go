package community_test

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

func TestKarateScores(t *testing.T) {
	g := testgraph.Karate(t)
	score := community.NewSet(g, g.Locate([]string{"5", "6", "7", "11", "17"})).Score
	got := []float64{score.Alpha(), score.Stay(), score.Conductance(78), math.Round(score.NAP(78)*1e4) / 1e4}
	if !slices.Equal(got, []float64{0.6, 0.75, 0.25, 0.6474}) {
		t.Errorf("alpha, stay, conductance and nap are %v", got)
	}
}

func TestComparisonIsExactAtTheLargestWeights(t *testing.T) {
	weight := rapid.OneOf(rapid.Int64Range(0, 3), rapid.Int64Range(graph.MaxTotalWeight-3, graph.MaxTotalWeight))
	alpha := func(s community.Score) *big.Rat { return big.NewRat(s.Internal, max(s.Internal+s.Cut, 1)) }
	testgraph.Property(t, func(t *rapid.T) {
		a := community.Score{Internal: weight.Draw(t, "I"), Cut: weight.Draw(t, "C")}
		b := community.Score{Internal: weight.Draw(t, "I'"), Cut: weight.Draw(t, "C'")}
		if got, want := a.Compare(b), alpha(a).Cmp(alpha(b)); got != want {
			t.Fatalf("%v against %v is %d, want %d", a, b, got, want)
		}
	})
}

func TestTallyAgreesWithRecounting(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		g := testgraph.Connected(2, 12).Draw(t, "graph")
		tally := community.NewTally(g)
		for _, v := range rapid.SliceOf(rapid.Int32Range(0, int32(g.Nodes()-1))).Draw(t, "flips") {
			if tally.Has(v) {
				tally.Remove(v)
			} else {
				tally.Add(v)
			}
			if want := testgraph.Recount(g, tally.Members()); tally.Score() != want {
				t.Fatalf("%v scores %v, want %v", tally.Members(), tally.Score(), want)
			}
		}
	})
}

func TestPeaks(t *testing.T) {
	for name, c := range map[string]struct {
		tenths []int64 // alpha from size 2 on; 0 is no set
		want   []int
	}{
		"rising":                     {[]int64{1, 2, 3}, nil},
		"the ends are no peaks":      {[]int64{5, 2, 6}, nil},
		"two":                        {[]int64{1, 3, 2, 5, 4}, []int{3, 5}},
		"a plateau counts once":      {[]int64{1, 3, 3, 3, 2}, []int{3}},
		"a shoulder is none":         {[]int64{1, 3, 3, 4}, nil},
		"a gap is no fall":           {[]int64{1, 3, 0, 4}, nil},
		"a peak stands beside a gap": {[]int64{1, 0, 3, 0, 2}, []int{4}},
	} {
		curve := make(community.Curve, 2)
		for i, tenths := range c.tenths {
			scale := int64(i + 1) // equal alphas from unequal counts
			curve = append(curve, community.Score{Internal: tenths * scale, Cut: (10 - tenths) * scale})
		}
		if got := curve.Peaks(); !slices.Equal(got, c.want) {
			t.Errorf("%s: peaks %v, want %v", name, got, c.want)
		}
	}
}
