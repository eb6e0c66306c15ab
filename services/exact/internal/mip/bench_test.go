package mip

import (
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/services/exact/internal/highs/highstest"
	"github.com/lingergraph/linger/services/exact/internal/provetest"
)

// BenchmarkProof proves a set that is already the best, as after the improvers.
func BenchmarkProof(b *testing.B) {
	solver := highstest.Shared(b)
	prove := func(b *testing.B, g *graph.Graph, k int) {
		p := problem(g, k, ModelCompact)
		found, err := Solve(b.Context(), solver, p)
		for p.Start = found.Set; err == nil && b.Loop(); {
			found, err = Solve(b.Context(), solver, p)
		}
		if err != nil || !found.Optimal {
			b.Fatal(found, err)
		}
	}
	for _, k := range []int{5, 19, 29} {
		b.Run(fmt.Sprint("karate/k=", k), func(b *testing.B) { prove(b, testgraph.Karate(b), k) })
	}
	for _, n := range []int{20, 25, 30, 40} {
		for i := range 5 {
			name := fmt.Sprintf("lfr/n%d-%02d.edges", n, i)
			b.Run(name, func(b *testing.B) { prove(b, testgraph.Read(b, testgraph.Reference(b, name)), (n+1)/2) })
		}
	}
}

// BenchmarkPause reports the longest that a solve keeps the runtime from stopping the world.
func BenchmarkPause(b *testing.B) {
	solver := highstest.Shared(b)
	for _, c := range []struct {
		model        string
		nodes, edges int
	}{{ModelCompact, 64, 600}, {ModelCompact, 200, 6000}, {ModelCompact, 5000, 20000}, {ModelCompact, 10000, 100000}, {ModelP1, 34, 78}, {ModelP1, 64, 600}, {ModelP1, 150, 2000}} {
		b.Run(fmt.Sprintf("%s/n=%d", c.model, c.nodes), func(b *testing.B) {
			p := problem(provetest.Random(c.nodes, c.edges-c.nodes, 1, nil), c.nodes/2, c.model)
			p.TimeLimit = 3 * time.Second
			var longest time.Duration
			for b.Loop() {
				done := make(chan error, 1)
				go func() {
					_, err := Solve(b.Context(), solver, p)
					done <- err
				}()
				for stats := new(runtime.MemStats); len(done) == 0; {
					before := time.Now()
					time.Sleep(time.Millisecond)
					runtime.ReadMemStats(stats)
					longest = max(longest, time.Since(before))
				}
				if err := <-done; err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(longest.Seconds()*1000, "ms/pause")
		})
	}
}
