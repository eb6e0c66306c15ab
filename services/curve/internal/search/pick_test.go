package search

import (
	"slices"
	"testing"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

func TestPickRulesOnTheKarateClub(t *testing.T) {
	result := draw(t, testgraph.Karate(t), atEffort(1), Previous{})
	if got := result.Set(5); !slices.Equal(got.Members, []int32{4, 5, 6, 10, 16}) || got.Score.Alpha() != 0.6 {
		t.Errorf("size 5 is %+v", got)
	}
	for _, pick := range []struct {
		rule            string
		top, minK, maxK int
		want            []int
	}{
		{"top", 10, 2, 33, []int{5, 19, 29}},
		{"top", 2, 2, 33, []int{5, 19}},
		{"top", 10, 6, 28, []int{19}},
		{"all", 1, 2, 33, []int{5, 19, 29}},
		{"first", 10, 6, 33, []int{19}},
		{"median", 10, 2, 33, []int{19}},
		{"median", 10, 2, 19, []int{5}},
		{"median", 10, 6, 18, nil},
	} {
		if got := result.Pick(pick.rule, pick.top, pick.minK, pick.maxK); !slices.Equal(got, pick.want) {
			t.Errorf("%+v gave %v", pick, got)
		}
	}
}

func TestTopSkipsJustTheNearCopies(t *testing.T) {
	g := planted(t, sparseLFR(700))
	result := draw(t, g, atEffort(0.02), Previous{})
	peaks := result.Pick("all", 0, 0, 0)
	top := result.Pick("top", len(peaks), 0, 0)
	if len(top) < 10 || len(top) == len(peaks) {
		t.Fatalf("%d of %d peaks were kept, which tests nothing", len(top), len(peaks))
	}
	nap := func(k int) float64 { return result.Curve()[k].NAP(g.TotalWeight()) }
	members := map[int][]int32{}
	for _, k := range peaks {
		members[k] = result.Set(k).Members
	}
	for _, k := range peaks {
		copied := slices.ContainsFunc(top, func(other int) bool {
			return other != k && nap(other) >= nap(k) && community.Jaccard(members[k], members[other]) > community.NearCopy
		})
		if copied == slices.Contains(top, k) {
			t.Errorf("size %d: near-copy %v, picked %v", k, copied, copied)
		}
	}
	for i := 1; i < len(top); i++ {
		if nap(top[i]) > nap(top[i-1]) {
			t.Errorf("size %d ranks below the worse size %d", top[i], top[i-1])
		}
	}
}

func TestLargeSetsResembleEachOther(t *testing.T) {
	nodes := graph.Identity(100_000)
	set := newNodeSet(len(nodes), nodes[:50_000])
	for shift, want := range map[int]bool{0: true, 5500: true, 6000: false, 50_000: false} {
		var whole, packed chain
		whole.keep(nodes[shift:], 2, len(nodes))
		packed.keep(nodes[shift:], 45_000, len(nodes))
		if got := set.resembles(&whole, 50_000); got != want || set.resembles(&packed, 50_000) != want {
			t.Errorf("shifted by %d: got %v", shift, got)
		}
	}
}
