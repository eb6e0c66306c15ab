package follow

import (
	"fmt"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/lingergraph/linger/internal/graph"
)

// timeBatches times the application and decision of each batch that fill makes. A round of
// batches ends with a review of the whole graph, so the rate is one that can be kept up.
func timeBatches(b *testing.B, d *drift, fill func()) {
	var times []time.Duration
	var total time.Duration
	changes := 0
	for b.Loop() {
		for reviewed := false; !reviewed; reviewed = d.tracker.wear == 0 {
			fill()
			delta, start := d.delta(), time.Now()
			d.tracker.Apply(delta)
			d.decide()
			times = append(times, time.Since(start))
			total += times[len(times)-1]
			changes += len(delta.Edges)
		}
	}
	slices.Sort(times)
	b.ReportMetric(0, "ns/op") // it would count the making of batches
	b.ReportMetric(float64(changes)/total.Seconds(), "changes/s")
	b.ReportMetric(times[len(times)/2].Seconds()*1e3, "median-ms")
	b.ReportMetric(times[len(times)*95/100].Seconds()*1e3, "p95-ms")
	b.ReportMetric(times[len(times)-1].Seconds()*1e3, "longest-ms")
}

func heapBytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// BenchmarkFollow feeds LFR graphs batches of about 100 changes, in each of which one node moves to another group.
func BenchmarkFollow(b *testing.B) {
	for _, nodes := range []int{10_000, 100_000, 1_000_000} {
		b.Run(fmt.Sprint("edges=", 10*nodes), func(b *testing.B) {
			network, d := planted(b, nodes, 0.2), newDrift(b, 1)
			groups := graph.NewPartition(slices.Clone(network.Community))
			before := heapBytes()
			d.load(nodes, network.Edges)
			held := heapBytes() - before
			timeBatches(b, d, func() {
				d.noise(int32(nodes), 65)
				d.migrate(d.random.Int32N(int32(nodes)), groups.Part(network.Community[d.random.IntN(nodes)]))
			})
			b.ReportMetric(held/float64(len(network.Edges)), "B/edge")
		})
	}
}

// BenchmarkFollowAwkward makes 100 changes at a hub of 100,000 neighbours, or in a group of as many members.
func BenchmarkFollowAwkward(b *testing.B) {
	const nodes = 100_000
	b.Run("hub", func(b *testing.B) {
		edges, d := planted(b, nodes, 0.2).Edges, newDrift(b, 1)
		for v := range int32(nodes) {
			edges = append(edges, graph.Edge{U: v, V: nodes})
		}
		d.load(nodes+1, edges)
		timeBatches(b, d, func() {
			for range 100 {
				d.set(nodes, d.random.Int32N(nodes), float64(d.random.IntN(2)))
			}
		})
	})
	b.Run("giant", func(b *testing.B) {
		d, next := crowd(b, nodes), int32(2*nodes)
		timeBatches(b, d, func() {
			d.noise(nodes, 98)
			d.set(next, d.random.Int32N(nodes), 1)
			next++
		})
	})
}
