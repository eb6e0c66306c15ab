//go:build !race

package highs_test

import (
	"path/filepath"
	"testing"

	"github.com/lingergraph/linger/services/exact/internal/highs/highstest"
)

// This compiles HiGHS afresh, which takes too long under the race detector.
func TestSolvingWithoutACacheFolder(t *testing.T) {
	notAFolder, err := filepath.Abs("solver.go")
	if err != nil {
		t.Fatal(err)
	}
	useCacheFolder(t, notAFolder)
	solveKnapsack(t, highstest.Open(t))
}
