// Package highstest gives tests the real solver.
package highstest

import (
	"errors"
	"sync"
	"testing"

	"github.com/lingergraph/linger/services/exact/internal/highs"
)

var openShared = sync.OnceValues(func() (*highs.Solver, error) { return highs.Open("") })

// Shared returns the one solver of this test binary, compiled. Tests must not close it.
// Without the archive the test fails.
func Shared(tb testing.TB) *highs.Solver {
	tb.Helper()
	solver, err := openShared()
	return ready(tb, solver, err)
}

// Open is like [Shared], but the solver is the test's own and is closed after it.
func Open(tb testing.TB) *highs.Solver {
	tb.Helper()
	solver, err := highs.Open("")
	if err == nil {
		tb.Cleanup(solver.Close)
	}
	return ready(tb, solver, err)
}

func ready(tb testing.TB, solver *highs.Solver, err error) *highs.Solver {
	tb.Helper()
	if errors.Is(err, highs.ErrUnavailable) {
		tb.Fatal("this test needs HiGHS: run `make highs`")
	}
	if err == nil {
		err = solver.Ready(tb.Context())
	}
	if err != nil {
		tb.Fatal(err)
	}
	return solver
}
