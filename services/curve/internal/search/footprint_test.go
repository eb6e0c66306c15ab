package search

import (
	"runtime"
	"testing"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/lfr"
)

func liveBytes() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// BenchmarkFootprint sets the live heap of a search beside its estimate.
func BenchmarkFootprint(b *testing.B) {
	for name, build := range map[string]func() *graph.Graph{
		"near-tree": func() *graph.Graph { return hubs(300_000, 1) },
		"planted":   func() *graph.Graph { return planted(b, lfr.Defaults(100_000)) },
	} {
		b.Run(name, func(b *testing.B) {
			g, p := build(), atEffort(1)
			before, peak := liveBytes(), int64(0)
			p.Threads = 2
			p.Progress = func(int, int) { peak = max(peak, liveBytes()-before) }
			for b.Loop() {
				draw(b, g, p, Previous{})
			}
			b.ReportMetric(float64(peak)/float64(g.Nodes()), "bytes/node")
			b.ReportMetric(float64(peak)/float64(Footprint(g, p)), "of-estimate")
		})
	}
}
