package divide_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/services/group/internal/divide"
)

var objectives = []string{divide.Best, divide.NAP, divide.Modularity}

func drawParams(t *rapid.T) divide.Params {
	return divide.Params{
		Objective:  rapid.SampledFrom([]string{divide.Best, divide.Best, divide.NAP, divide.Modularity}).Draw(t, "objective"),
		Resolution: rapid.SampledFrom([]float64{1, 1, 1, 0.3, 4, 1e-300, 1e300}).Draw(t, "resolution"),
		Seed:       rapid.Uint64().Draw(t, "seed"),
		// The least effort makes a small graph take the path of a large one.
		Effort: rapid.SampledFrom([]float64{1, 1e-6}).Draw(t, "effort"),
	}
}

// described divides a graph, and describes the division.
func described(t rapid.TB, g *graph.Graph, p divide.Params) (groupOf []int32, groups []divide.Group) {
	t.Helper()
	groupOf, err := divide.Divide(context.Background(), g, p)
	if err != nil {
		t.Fatal(err)
	}
	groups, err = divide.Describe(context.Background(), g, groupOf, p)
	if err != nil {
		t.Fatal(err)
	}
	return groupOf, groups
}

// membersOf lists the nodes of the groups of every level.
func membersOf(groupOf []int32, groups []divide.Group) [][]int32 {
	members := make([][]int32, len(groups))
	for v, finest := range groupOf {
		for group := int(finest); group >= 0; group = groups[group].Parent {
			members[group] = append(members[group], int32(v))
		}
	}
	return members
}

// verify checks that the groups are complete, connected, nested and rightly scored.
func verify(t rapid.TB, g *graph.Graph, groupOf []int32, groups []divide.Group) {
	t.Helper()
	if len(groupOf) != g.Nodes() {
		t.Fatalf("%d of %d nodes have a group", len(groupOf), g.Nodes())
	}
	finest := int(slices.Max(groupOf)) + 1
	for i, members := range membersOf(groupOf, groups) {
		group := groups[i]
		switch {
		case (group.Level == 0) != (i < finest):
			t.Fatalf("group %d of level %d is out of place", i, group.Level)
		case group.Parent >= 0 && groups[group.Parent].Level != group.Level+1:
			t.Fatalf("group %d of level %d has a parent of level %d", i, group.Level, groups[group.Parent].Level)
		case len(members) == 0 || !community.Connected(g, members):
			t.Fatalf("group %d, %v, is not connected", i, members)
		case group.Size != len(members) || group.Score != testgraph.Recount(g, members):
			t.Fatalf("group %d is %+v, but %v scores %+v", i, group, members, testgraph.Recount(g, members))
		}
	}
}

func TestEveryNodeIsInOneConnectedGroupAndLevelsNest(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		g := rapid.OneOf(testgraph.Scattered(80), testgraph.Connected(2, 40)).Draw(t, "graph")
		groupOf, groups := described(t, g, drawParams(t))
		verify(t, g, groupOf, groups)
	})
}

func TestTheNumberOfThreadsChangesNothing(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		g, p := testgraph.Scattered(60).Draw(t, "graph"), drawParams(t)
		groupOf, groups := described(t, g, p)
		p.Threads = rapid.IntRange(2, 8).Draw(t, "threads")
		if again, groupsAgain := described(t, g, p); !slices.Equal(again, groupOf) || !slices.Equal(groupsAgain, groups) {
			t.Fatalf("one thread gives %v, and %d give %v", groupOf, p.Threads, again)
		}
	})
}

func TestTheScaleOfWeightsChangesNothing(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		g, p := testgraph.Scattered(60).Draw(t, "graph"), drawParams(t)
		factor := rapid.Int64Range(1, 1e7).Draw(t, "factor")
		scaled := testgraph.Weighted(g, func(e graph.Edge) int64 { return factor * g.WeightBetween(e.U, e.V) })
		groupOf, groups := described(t, g, p)
		again, groupsAgain := described(t, scaled, p)
		alike := func(a, b divide.Group) bool { return a.Parent == b.Parent && a.Significant == b.Significant }
		if !slices.Equal(again, groupOf) || !slices.EqualFunc(groupsAgain, groups, alike) {
			t.Fatalf("%v %+v became %v %+v", groupOf, groups, again, groupsAgain)
		}
	})
}

func TestAGraphWithoutNodesHasNoGroups(t *testing.T) {
	if groupOf, groups := described(t, testgraph.FromEdges(0, nil, nil), divide.Params{}); len(groupOf)+len(groups) > 0 {
		t.Errorf("got %v and %v", groupOf, groups)
	}
}

func TestBadParametersAndDivisionsAreRefused(t *testing.T) {
	g := testgraph.Path(3)
	for _, bad := range []struct {
		p       divide.Params
		groupOf []int32
		cause   string
	}{
		{divide.Params{Objective: "leiden"}, []int32{0, 0, 0}, `unknown grouping "leiden"`},
		{divide.Params{Resolution: -1}, []int32{0, 0, 0}, "resolution"},
		{divide.Params{Resolution: math.NaN()}, []int32{0, 0, 0}, "resolution"},
		{divide.Params{Resolution: math.Inf(1)}, []int32{0, 0, 0}, "resolution"},
		{divide.Params{Effort: -1}, []int32{0, 0, 0}, "effort"},
		{divide.Params{}, []int32{0, 0}, "does not fit"},
		{divide.Params{}, []int32{0, 0, -1}, "impossible group"},
		{divide.Params{}, []int32{0, 0, 2}, "without a gap"},
	} {
		if _, err := divide.Describe(t.Context(), g, bad.groupOf, bad.p); err == nil || !strings.Contains(err.Error(), bad.cause) {
			t.Errorf("describing %v with %+v: %v", bad.groupOf, bad.p, err)
		}
		if _, err := divide.Divide(t.Context(), g, bad.p); (err == nil) != (bad.p == divide.Params{}) {
			t.Errorf("dividing with %+v: %v", bad.p, err)
		}
	}
}

// fuse is a context that is cancelled once it has been asked often enough, which needs no clock.
type fuse struct {
	context.Context
	cancel context.CancelFunc
	left   atomic.Int64
}

func newFuse(t *testing.T, looks int64) *fuse {
	f := &fuse{}
	f.Context, f.cancel = context.WithCancel(t.Context())
	f.left.Store(looks)
	return f
}

func (f *fuse) Err() error {
	if f.left.Add(-1) < 0 {
		f.cancel()
	}
	return f.Context.Err()
}

func TestCancellingAtAnyMomentGivesItsError(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	faint := testgraph.Planted(random, 70, func(_, _ int) float64 { return 0.1 })
	faint = testgraph.Weighted(faint, func(graph.Edge) int64 { return 1 + random.Int64N(9) })
	for _, g := range []*graph.Graph{faint, ringOfCliques(8, 6)} {
		for _, objective := range objectives {
			p := divide.Params{Objective: objective, Resolution: 2, Threads: 2}
			for looks := int64(0); ; looks += 1 + looks/4 {
				ctx := newFuse(t, looks)
				_, err := divide.Divide(ctx, g, p)
				if ctx.left.Load() >= 0 {
					break // it finished first
				}
				if !errors.Is(err, context.Canceled) {
					t.Fatalf("%s, cancelled after %d looks: %v", objective, looks, err)
				}
			}
		}
	}
}
