package prove

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/services/exact/internal/highs"
	"github.com/lingergraph/linger/services/exact/internal/highs/highstest"
	"github.com/lingergraph/linger/services/exact/internal/mip"
	"github.com/lingergraph/linger/services/exact/internal/provetest"
)

func withHiGHS(t *testing.T) OpenHiGHS {
	solver := highstest.Shared(t)
	return func() (*highs.Solver, error) { return solver, nil }
}

func withoutHiGHS() (*highs.Solver, error) { return nil, highs.ErrUnavailable }

func problem(g *graph.Graph, k int) mip.Problem {
	return mip.Problem{Graph: g, Start: provetest.PoorSet(g, 0, k), Anchor: graph.NoNode}
}

// mustHold checks an outcome against the optimum, with no allowance for rounding.
func mustHold(t *testing.T, c provetest.Case, got Outcome) {
	t.Helper()
	if err := testgraph.Verify(c.Graph, got.Set, len(c.Start.Members), c.Anchor); err != nil {
		t.Fatalf("%v: %v", c, err)
	}
	if got.Optimal {
		if c.Optimum.Better(got.Set.Score) || got.UpperBound != got.Set.Score.Alpha() {
			t.Fatalf("%v: false proof %+v", c, got)
		}
		return
	}
	optimum := big.NewRat(c.Optimum.Internal, c.Optimum.Internal+c.Optimum.Cut)
	if new(big.Rat).SetFloat64(got.UpperBound).Cmp(optimum) < 0 || got.UpperBound > 1 {
		t.Fatalf("%v: false bound %+v", c, got)
	}
}

func TestTheTwoProversAgree(t *testing.T) {
	open := withHiGHS(t)
	for seed := range uint64(12) {
		var weight provetest.Weight
		if seed%3 == 0 {
			weight = func(r *rand.Rand) int64 { return 1 + r.Int64N(5) }
		}
		g := provetest.Random(24, 8+4*int(seed%4), seed, weight)
		p := problem(g, 4+int(seed*7%17))
		if seed%2 == 1 {
			p.Anchor = 0
		}
		first, err := WithinTime(t.Context(), withoutHiGHS, p, 2)
		p.Model = mip.ModelCompact
		second, otherErr := WithinTime(t.Context(), open, p, 2)
		if err := errors.Join(err, otherErr); err != nil {
			t.Fatal(err)
		}
		if !first.Optimal || !second.Optimal || first.Set.Score.Compare(second.Set.Score) != 0 || first.Prover != BranchAndBound || second.Prover != HiGHS {
			t.Errorf("seed %d: %+v, but %+v", seed, first, second)
		}
	}
}

func TestBoundsWithNoTimeOrBudgetAreTrue(t *testing.T) {
	open := withHiGHS(t)
	for c := range provetest.Cases(150, 4, 10) {
		for _, model := range []string{"", mip.ModelCompact, mip.ModelP1} {
			got, err := WithinTime(t.Context(), open, mip.Problem{Graph: c.Graph, Start: c.Start, Anchor: c.Anchor, Model: model, TimeLimit: 1}, 1)
			if err != nil {
				t.Fatal(err)
			}
			mustHold(t, c, got)
		}
		for _, effort := range []float64{1e-6, 0.01, 1} {
			got, err := WithinBudget(t.Context(), c.Graph, c.Anchor, []community.Set{c.Start}, effort, 1)
			if err != nil {
				t.Fatal(err)
			}
			mustHold(t, c, got[0])
		}
	}
}

// In floating point the two light edges vanish beside the others, and with them the best pair.
func TestABoundSeesLightEdgesAmongHeavyOnes(t *testing.T) {
	const heavy, half = 124088819432457, 62333578527321
	g := testgraph.FromEdges(6, []graph.Edge{{U: 0, V: 1}, {U: 1, V: 2}, {U: 2, V: 3}, {U: 3, V: 0}, {U: 0, V: 4}, {U: 4, V: 5}},
		[]int64{heavy, half, heavy, half, 1, 1})
	c := provetest.Case{Graph: g, Anchor: graph.NoNode, Start: community.NewSet(g, []int32{0, 1}), Optimum: community.Score{Internal: 1, Cut: 1}}
	for _, model := range []string{"", mip.ModelCompact, mip.ModelP1} {
		got, err := WithinTime(t.Context(), withHiGHS(t), mip.Problem{Graph: g, Start: c.Start, Anchor: c.Anchor, Model: model}, 1)
		if err != nil {
			t.Fatal(err)
		}
		mustHold(t, c, got)
	}
}

func TestTheBudgetProvesKaratesPeaks(t *testing.T) {
	g := testgraph.Karate(t)
	var starts []community.Set
	for _, k := range []int{5, 19, 29} {
		starts = append(starts, provetest.PoorSet(g, 0, k))
	}
	got, err := WithinBudget(t.Context(), g, graph.NoNode, starts, 1, 1)
	if err != nil {
		t.Fatal(err)
	}
	for i, alpha := range []float64{0.6, 0.8, 68.0 / 72} {
		if !got[i].Optimal || got[i].UpperBound != alpha {
			t.Errorf("got %+v, want a proof of %v", got[i], alpha)
		}
	}
}

func TestTheBudgetGoesToTheCheapestAndRepeats(t *testing.T) {
	g := provetest.Random(80, 240, 1, nil)
	starts := []community.Set{provetest.PoorSet(g, 0, 30), provetest.PoorSet(g, 0, 35), provetest.PoorSet(g, 0, 4)}
	want, err := WithinBudget(t.Context(), g, graph.NoNode, starts, 1, 1)
	if err != nil || want[0].Optimal || want[0].UpperBound > 0.9 || !want[2].Optimal {
		t.Fatalf("got %+v and %v, want a bound on the hard size and a proof of the easy one", want, err)
	}
	if got, err := WithinBudget(t.Context(), g, graph.NoNode, starts, 1, 4); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("four threads give %+v and %v, and one %+v", got, err, want)
	}
}

func TestOnlyABoundWellBelow1IsTelling(t *testing.T) {
	half := community.Set{Score: community.Score{Internal: 1, Cut: 1}}
	for bound, want := range map[float64]bool{0.6: true, 0.97: true, 0.98: false, 1: false} {
		if got := (Outcome{Outcome: mip.Outcome{Set: half, UpperBound: bound}}).Telling(); got != want {
			t.Errorf("a bound of %v on 0.5: %v", bound, got)
		}
	}
}

func TestLittleMemoryMeansFewerThreadsAndASmallerHiGHS(t *testing.T) {
	large := problem(provetest.Random(2000, 8000, 1, nil), 3)
	_, least := Fit(&large, 1, 1<<30)
	for _, c := range []struct {
		bytes   int64
		threads int
	}{{1 << 30, 8}, {2 * least, 2}, {1, 1}} {
		if threads, need := Fit(&large, 8, c.bytes); threads != c.threads || need > max(c.bytes, least) {
			t.Errorf("in %d bytes: %d threads need %d", c.bytes, threads, need)
		}
	}

	modelled := problem(testgraph.Karate(t), 19)
	modelled.Model = mip.ModelCompact
	_, need := Fit(&modelled, 8, 48<<20)
	if got, err := WithinTime(t.Context(), withHiGHS(t), modelled, 1); need != 48<<20 || modelled.MaxMemory != need || err != nil || !got.Optimal {
		t.Errorf("in %d bytes HiGHS gives %+v and %v", need, got, err)
	}
}

func TestHiGHSIsOpenedOnlyWhereItHelps(t *testing.T) {
	hard := problem(provetest.Random(300, 3000, 1, nil), 150)
	hard.TimeLimit = 20 * time.Millisecond
	for _, p := range []mip.Problem{problem(testgraph.Path(30), 10), hard} {
		if _, err := WithinTime(t.Context(), func() (*highs.Solver, error) {
			t.Errorf("HiGHS was opened for %d nodes", p.Graph.Nodes())
			return withoutHiGHS()
		}, p, 1); err != nil {
			t.Fatal(err)
		}
	}
}

// The best 42 nodes are the hub, ten whole stars and a leafless centre. Branch and bound would try every ten of the sixty.
func TestHiGHSTakesAHubOfLikeStarsButIsNotNeeded(t *testing.T) {
	var edges []graph.Edge
	for centre := int32(1); centre < 241; centre += 4 {
		edges = append(edges, graph.Edge{V: centre}, graph.Edge{U: centre, V: centre + 1}, graph.Edge{U: centre, V: centre + 2}, graph.Edge{U: centre, V: centre + 3})
	}
	p := problem(testgraph.FromEdges(241, edges, nil), 42)
	got, err := WithinTime(t.Context(), withHiGHS(t), p, 1)
	if want := (community.Score{Internal: 41, Cut: 52}); err != nil || !got.Optimal || got.Prover != HiGHS || got.Set.Score != want {
		t.Errorf("with HiGHS: %+v, %v", got, err)
	}
	p.TimeLimit = 20 * time.Millisecond
	if got, err := WithinTime(t.Context(), withoutHiGHS, p, 1); err != nil || got.Optimal || got.Prover != BranchAndBound {
		t.Errorf("without HiGHS: %+v, %v", got, err)
	}
	p.Model = mip.ModelP1
	if _, err := WithinTime(t.Context(), withoutHiGHS, p, 1); !errors.Is(err, highs.ErrUnavailable) {
		t.Errorf("a model without HiGHS: %v", err)
	}
}

func TestMergeKeepsTheBetterSetAndTheStrongerClaim(t *testing.T) {
	outcome := func(prover string, internal int64, optimal bool, bound float64) Outcome {
		return Outcome{mip.Outcome{Set: community.Set{Score: community.Score{Internal: internal, Cut: 1}}, Optimal: optimal, UpperBound: bound}, prover}
	}
	for _, c := range [][3]Outcome{
		{outcome("a", 1, false, 0.8), outcome("b", 3, false, 0.9), outcome("a", 3, false, 0.8)},
		{outcome("a", 3, false, 0.9), outcome("b", 1, false, 0.8), outcome("b", 3, false, 0.8)},
		{outcome("a", 1, false, 0.75), outcome("b", 3, true, 0.75), outcome("b", 3, true, 0.75)},
		{outcome("a", 3, true, 0.75), outcome("b", 3, true, 0.75), outcome("a", 3, true, 0.75)},
		{outcome("a", 3, false, 0.9), outcome("b", 1, true, 0.5), outcome("a", 3, false, 0.9)},
		{outcome("a", 3, false, 0.9), outcome("b", 1, false, 0.6), outcome("a", 3, false, 0.9)},
	} {
		if got := merge(c[0], c[1]); !reflect.DeepEqual(got, c[2]) {
			t.Errorf("merge(%+v, %+v) = %+v", c[0], c[1], got)
		}
	}
}

func TestCancellationIsAnError(t *testing.T) {
	p := problem(provetest.Random(300, 3000, 1, nil), 150)
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	_, timed := WithinTime(ctx, withoutHiGHS, p, 2)
	_, budgeted := WithinBudget(ctx, p.Graph, p.Anchor, []community.Set{p.Start}, 1e9, 2)
	if !errors.Is(timed, context.DeadlineExceeded) || !errors.Is(budgeted, context.DeadlineExceeded) {
		t.Errorf("errors %v and %v", timed, budgeted)
	}
}
