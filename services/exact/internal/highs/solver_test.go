package highs_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lingergraph/linger/services/exact/internal/highs"
	"github.com/lingergraph/linger/services/exact/internal/highs/archive"
	"github.com/lingergraph/linger/services/exact/internal/highs/highstest"
)

var noFloor = math.Inf(-1)

// knapsack is: maximise 5a + 4b + 3c with 4a + 3b + 2c <= 6, in binaries. The maximum is 8.
func knapsack() *highs.Model {
	return &highs.Model{
		Gain: []float64{5, 4, 3}, Lower: []float64{0, 0, 0}, Upper: []float64{1, 1, 1}, Integer: []int32{1, 1, 1},
		RowLower: []float64{math.Inf(-1)}, RowUpper: []float64{6},
		RowStart: []int32{0}, Column: []int32{0, 1, 2}, Value: []float64{4, 3, 2},
	}
}

// marketSplit asks for binaries that halve several random sums at once, which no solver finishes.
func marketSplit(rows, columns int) *highs.Model {
	random, m := rand.New(rand.NewPCG(1, 1)), &highs.Model{}
	for range columns {
		m.Gain, m.Lower, m.Upper, m.Integer = append(m.Gain, 1), append(m.Lower, 0), append(m.Upper, 1), append(m.Integer, 1)
	}
	for range rows {
		m.RowStart = append(m.RowStart, int32(len(m.Value)))
		total := 0
		for column := range int32(columns) {
			value := 1 + random.IntN(99)
			m.Column, m.Value, total = append(m.Column, column), append(m.Value, float64(value)), total+value
		}
		m.RowLower, m.RowUpper = append(m.RowLower, float64(total/2)), append(m.RowUpper, float64(total/2))
	}
	return m
}

func solveKnapsack(t *testing.T, solver *highs.Solver) {
	t.Helper()
	got, err := solver.Solve(t.Context(), knapsack(), noFloor, highs.Options{})
	if err != nil || !got.Finished || got.Objective != 8 || got.Bound != 8 || got.Values[1] > 0.5 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestSolving(t *testing.T) {
	solver := highstest.Open(t)
	t.Run("from several goroutines", func(t *testing.T) {
		var solves sync.WaitGroup
		for range 8 {
			solves.Go(func() { solveKnapsack(t, solver) })
		}
		solves.Wait()
	})
	t.Run("finds only what is above the floor", func(t *testing.T) {
		for floor, found := range map[float64]bool{7.5: true, 8.5: false} {
			got, err := solver.Solve(t.Context(), knapsack(), floor, highs.Options{})
			if err != nil || !got.Finished || (got.Values != nil) != found {
				t.Errorf("floor %v: got %+v, %v", floor, got, err)
			}
		}
	})
	t.Run("out of time gives a bound", func(t *testing.T) {
		got, err := solver.Solve(t.Context(), marketSplit(8, 70), noFloor, highs.Options{TimeLimit: 300 * time.Millisecond})
		if err != nil || got.Finished || got.Bound < 35 {
			t.Errorf("got %+v, %v", got, err)
		}
	})
	t.Run("out of memory is no error", func(t *testing.T) {
		got, err := solver.Solve(t.Context(), marketSplit(500, 1000), noFloor, highs.Options{MaxMemory: 32 << 20})
		if err != nil || got.Finished || !math.IsInf(got.Bound, 1) {
			t.Errorf("got %+v, %v", got, err)
		}
	})
	t.Run("an unknown option is named", func(t *testing.T) {
		_, err := solver.Solve(t.Context(), knapsack(), noFloor, highs.Options{Settings: map[string]string{"haste": "1"}})
		if err == nil || !strings.Contains(err.Error(), "haste") {
			t.Errorf("error %v", err)
		}
	})
	t.Run("ends on cancellation", func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		defer cancel()
		if _, err := solver.Solve(ctx, marketSplit(8, 70), noFloor, highs.Options{}); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("error %v", err)
		}
	})
	t.Run("ends on Close", func(t *testing.T) {
		time.AfterFunc(50*time.Millisecond, solver.Close)
		for range 2 {
			if _, err := solver.Solve(t.Context(), marketSplit(8, 70), noFloor, highs.Options{}); !errors.Is(err, highs.ErrClosed) {
				t.Errorf("error %v", err)
			}
		}
	})
}

func TestOpenChecksTheArchive(t *testing.T) {
	if solver, err := highs.Open(filepath.Join("bundle", archive.FileName)); err != nil {
		t.Errorf("%v: run `make highs`", err)
	} else {
		solver.Close()
	}
	for path, want := range map[string]string{"absent.tgz": "absent.tgz", "solver.go": "checksum", "bundle": "bundle"} {
		if _, err := highs.Open(path); err == nil || errors.Is(err, highs.ErrUnavailable) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v", path, err)
		}
	}
}

// useCacheFolder points os.UserCacheDir into a folder, on every system.
func useCacheFolder(t *testing.T, folder string) {
	for _, variable := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(variable, folder)
	}
}

func TestAbandonedCompilationLeavesNoFile(t *testing.T) {
	folder := t.TempDir()
	useCacheFolder(t, folder)
	solver, err := highs.Open("")
	if err != nil {
		t.Fatalf("%v: run `make highs`", err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	if err := solver.Ready(ctx); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("error %v", err)
	}
	solver.Close()
	solver.AwaitRelease()
	err = filepath.WalkDir(folder, func(path string, entry os.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			t.Errorf("left %s", path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
