package branch

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/services/exact/internal/provetest"
)

const unlimited = math.MaxInt64

// asIfLarge makes a small graph take the paths of a large one: open regions, many sweeps, pauses and lanes.
func asIfLarge(p *Prover) *Prover {
	p.regionPerMember, p.regionFloor, p.sweepPause = 1, 0, 0
	p.roundSteps, p.roundPasses, p.laneRounds = 0, 2, 1
	return p
}

func provers(g *graph.Graph, anchor int32) map[string]*Prover {
	return map[string]*Prover{"plain": New(g, anchor, 1, 1), "as if large": asIfLarge(New(g, anchor, 3, 1))}
}

// mustHold checks all that a claim says against the true optimum.
func mustHold(t *testing.T, c provetest.Case, claim *Claim) {
	t.Helper()
	if err := testgraph.Verify(c.Graph, claim.Set, len(c.Start.Members), c.Anchor); err != nil {
		t.Fatalf("%v: %v", c, err)
	}
	if c.Optimum.Better(claim.Bound) || c.Start.Score.Better(claim.Set.Score) {
		t.Fatalf("%v: claimed %+v", c, claim)
	}
}

var solved = sync.OnceValue(func() []provetest.Case {
	return slices.AppendSeq(slices.Collect(provetest.Cases(400, 4, 13)), provetest.LargeCases(30))
})

func TestProofsAgreeWithBruteForce(t *testing.T) {
	for _, c := range solved() {
		for name, p := range provers(c.Graph, c.Anchor) {
			claim := p.Open(c.Start)
			mustHold(t, c, claim)
			p.Prove(t.Context(), claim, unlimited)
			mustHold(t, c, claim)
			if !claim.Optimal() || claim.Set.Score.Compare(c.Optimum) != 0 {
				t.Fatalf("%s, %v: no proof in %+v", name, c, claim)
			}
		}
	}
}

// A target that the optimum beats by the least amount leaves a faulty bound no slack to hide in.
func TestTheOptimumIsFoundAgainstTheNearestTarget(t *testing.T) {
	for _, c := range solved() {
		if c.Optimum.Internal == 0 || c.Optimum.Cut == 0 {
			continue
		}
		fine := graph.MaxTotalWeight << 7 / c.Graph.TotalWeight()
		target := community.Score{Internal: c.Optimum.Internal*fine - 1, Cut: c.Optimum.Cut * fine}
		for name, p := range provers(c.Graph, c.Anchor) {
			s := p.begin(p.Open(c.Start), target)
			if s.runUntil(t.Context(), unlimited); s.best.Score.Compare(c.Optimum) != 0 {
				t.Fatalf("%s, %v: found %+v", name, c, s.best)
			}
		}
	}
}

func TestClaimsHoldWhereverTheStepsRunOut(t *testing.T) {
	random, unproven := rand.New(rand.NewPCG(1, 0)), 0
	for c := range provetest.Cases(200, 8, 13) {
		for _, p := range provers(c.Graph, c.Anchor) {
			claim := p.Open(c.Start)
			ways := []func(context.Context, *Claim, int64) int64{p.Prove, p.Settle, p.Tighten}
			for range 3 {
				ways[random.IntN(len(ways))](t.Context(), claim, random.Int64N(3000))
				mustHold(t, c, claim)
			}
			if !claim.Optimal() {
				unproven++
			}
			// What the short searches left in the claim must not hide the optimum.
			p.Prove(t.Context(), claim, unlimited)
			mustHold(t, c, claim)
		}
	}
	if unproven < 500 {
		t.Errorf("only %d searches were cut short", unproven)
	}
}

func TestLanesLoseNoBranch(t *testing.T) {
	for seed := range uint64(12) {
		g := provetest.Random(26, 30, seed, nil)
		start := provetest.PoorSet(g, 0, 11)
		anchor := []int32{graph.NoNode, 0}[seed%2]
		alone, together := New(g, anchor, 1, 1), asIfLarge(New(g, anchor, 5, 2))
		want, got := alone.Open(start), together.Open(start)
		alone.Prove(t.Context(), want, unlimited)
		together.Prove(t.Context(), got, unlimited)
		if len(together.searchers) != 5 || !got.Optimal() || got.Set.Score.Compare(want.Set.Score) != 0 {
			t.Errorf("seed %d: %d lanes claim %+v, and one %+v", seed, len(together.searchers), got, want)
		}
	}
}

func TestABudgetGivesOneResultOnAnyNumberOfThreads(t *testing.T) {
	g := provetest.Random(80, 240, 1, nil)
	run := func(threads int) (*Claim, int64) {
		p := asIfLarge(New(g, graph.NoNode, 4, threads))
		claim := p.Open(provetest.PoorSet(g, 0, 30))
		return claim, p.Prove(t.Context(), claim, 1e6) + p.Tighten(t.Context(), claim, 1e6)
	}
	want, wantSteps := run(1)
	if want.Optimal() {
		t.Fatal("the budget did not run out")
	}
	for _, threads := range []int{2, 4} {
		if got, steps := run(threads); steps != wantSteps || !reflect.DeepEqual(got, want) {
			t.Errorf("%d threads claim %+v in %d steps, and one %+v in %d", threads, got, steps, want, wantSteps)
		}
	}
}

func TestBoundsTightenWithSteps(t *testing.T) {
	g := provetest.Random(80, 240, 1, nil)
	p := New(g, graph.NoNode, 1, 1)
	best := p.Open(provetest.PoorSet(g, 0, 30))
	p.Prove(t.Context(), best, 1e6)
	last := best.Bound
	for _, steps := range []int64{3e5, 3e6, 2e7} {
		claim := p.Open(best.Set)
		if p.Tighten(t.Context(), claim, steps); !last.Better(claim.Bound) {
			t.Errorf("%d steps give %v, and fewer %v", steps, claim.Bound.Alpha(), last.Alpha())
		}
		last = claim.Bound
	}
}

func TestSettlingProvesWhatIsEasyAndBoundsTheRestWithinItsSteps(t *testing.T) {
	const steps = 2_000_000
	g := provetest.Random(80, 240, 1, nil)
	p := New(g, graph.NoNode, 1, 1)
	easy, hard := p.Open(provetest.PoorSet(g, 0, 2)), p.Open(provetest.PoorSet(g, 0, 30))
	p.Prove(t.Context(), hard, steps)
	if p.Settle(t.Context(), easy, steps); !easy.Optimal() {
		t.Errorf("the easy size: %+v", easy)
	}
	spent := p.Settle(t.Context(), hard, steps)
	if weakest := p.rungOf(hard, slices.Min(p.settlingRungs)); hard.Optimal() || hard.Bound.Better(weakest) || spent > steps {
		t.Errorf("the hard size, after %d steps: %+v", spent, hard)
	}
}

func TestCancellationEndsAHopelessSearch(t *testing.T) {
	g := provetest.Random(300, 3000, 1, nil)
	p := asIfLarge(New(g, graph.NoNode, 2, 2))
	p.roundSteps = 1 << 50
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	claim := p.Open(provetest.PoorSet(g, 0, 150))
	p.Prove(ctx, claim, unlimited)
	if steps := p.Tighten(ctx, claim, unlimited); claim.Optimal() || steps > 0 {
		t.Errorf("claimed %+v, and took %d steps after the end", claim, steps)
	}
}

func TestStampsMayRunOut(t *testing.T) {
	g := testgraph.Karate(t)
	var s searcher
	s.start(newNetwork(g), 19, graph.NoNode, provetest.PoorSet(g, 0, 19).Score, nil)
	s.beginPass(false)
	s.stamps = math.MaxUint32/2 - 100
	if s.run(t.Context(), 1e9, 1e9); s.best.Score.Alpha() != 0.8 || s.stamps > math.MaxUint32/4 {
		t.Errorf("found %+v, with the stamps at %d", s.best, s.stamps)
	}
}
