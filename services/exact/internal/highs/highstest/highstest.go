// Package highstest gives tests the real solver.
package highstest

import (
	"errors"
	"testing"

	"github.com/lingergraph/linger/services/exact/internal/highs"
)

// Open returns the embedded solver, compiled, and closes it after the test.
// Without the archive the test fails.
func Open(tb testing.TB) *highs.Solver {
	tb.Helper()
	solver, err := highs.Open("")
	if errors.Is(err, highs.ErrUnavailable) {
		tb.Fatal("this test needs HiGHS: run `make highs`")
	}
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(solver.Close)
	if err := solver.Ready(tb.Context()); err != nil {
		tb.Fatal(err)
	}
	return solver
}
