// Package prove divides the work on a graph's communities between the two provers,
// branch and bound and HiGHS, within a budget of steps or a limit of time.
package prove

import (
	"math"
	"math/big"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/services/exact/internal/branch"
	"github.com/lingergraph/linger/services/exact/internal/mip"
)

// The provers, as reports name them.
const (
	BranchAndBound = "branch-and-bound"
	HiGHS          = "highs"
)

// Outcome is what is proven about one size.
type Outcome struct {
	mip.Outcome
	// Prover is the one whose proof or bound it is.
	Prover string
}

// Telling reports whether the outcome says noticeably more than that alpha is at most 1.
func (o Outcome) Telling() bool {
	return o.Optimal || 1-o.UpperBound >= leastTelling*(1-o.Set.Score.Alpha())
}

func outcomeOf(claim *branch.Claim) Outcome {
	o := Outcome{mip.Outcome{Set: claim.Set, Optimal: claim.Optimal(), UpperBound: claim.Set.Score.Alpha()}, BranchAndBound}
	if !o.Optimal {
		o.UpperBound = alphaRoundedUp(claim.Bound)
	}
	return o
}

// alphaRoundedUp is the one place where an exact bound becomes a float.
func alphaRoundedUp(bound community.Score) float64 {
	exact := big.NewRat(bound.Internal, bound.Internal+bound.Cut)
	nearest, _ := exact.Float64()
	if new(big.Rat).SetFloat64(nearest).Cmp(exact) < 0 {
		return math.Nextafter(nearest, 1)
	}
	return nearest
}

// merge takes the better set and the stronger claim of two outcomes, and the first's in a tie.
func merge(first, second Outcome) Outcome {
	stronger, weaker := first, second
	if !first.Optimal && (second.Optimal || second.UpperBound < first.UpperBound) {
		stronger, weaker = second, first
	}
	if !weaker.Set.Score.Better(stronger.Set.Score) {
		return stronger
	}
	if stronger.Optimal || weaker.Set.Score.Alpha() > stronger.UpperBound {
		return weaker // its set, counted in integers, refutes a claim made in floating point
	}
	stronger.Set = weaker.Set
	return stronger
}
