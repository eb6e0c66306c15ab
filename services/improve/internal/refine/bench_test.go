package refine

import (
	"fmt"
	"testing"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

var references = []struct {
	file  string
	sizes []int
}{
	{"lfr/n200-00.edges", []int{50, 100}},
	{"large/lfr10k.edges.gz", []int{50, 500, 5000}},
	{"large/lfr100k.edges.gz", []int{50, 5000, 50000}},
	{"large/as-22july06.edges.gz", []int{500, 10000}},
	{"large/out.opsahl-powergrid", []int{2000}},
}

// BenchmarkRandomStart grows a random set and interchanges it: one start of ConstrainedRestart.
func BenchmarkRandomStart(b *testing.B) {
	for _, reference := range references {
		b.Run(reference.file, func(b *testing.B) {
			g := testgraph.Read(b, testgraph.Reference(b, reference.file))
			for _, k := range reference.sizes {
				b.Run(fmt.Sprint("k=", k), func(b *testing.B) {
					s := newSearch(b.Context(), g, randomSet(g, 0, k, 1), Params{Anchor: graph.NoNode})
					for b.Loop() {
						s.moveTo([]int32{s.random.Int32N(int32(g.Nodes()))})
						s.growAtRandom()
						s.interchange()
					}
					b.ReportMetric(float64(s.steps)/float64(b.N), "steps/op")
					b.ReportMetric(float64(b.Elapsed())/float64(s.steps), "ns/step")
				})
			}
		})
	}
}

// BenchmarkSetup is the cost of a call that has no steps to spend.
func BenchmarkSetup(b *testing.B) {
	g := sparse(100_000, 100_000, 900_000, 1, 1)
	for _, k := range []int{50, 50_000} {
		start := randomSet(g, 0, k, 1)
		b.Run(fmt.Sprint("k=", k), func(b *testing.B) {
			for b.Loop() {
				if _, err := Interchange(b.Context(), g, start, Params{Anchor: graph.NoNode, Steps: 1}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// BenchmarkShapes spends one budget on shapes that make naive searches quadratic.
func BenchmarkShapes(b *testing.B) {
	const n = 200_000
	for name, g := range map[string]*graph.Graph{
		"path": testgraph.Path(n), "star": testgraph.Star(n), "tree": sparse(n, n, 0, 1, 1), "weighted chain": sparse(n, 3, 0, 1000, 1),
	} {
		start := randomSet(g, 0, n/2, 1)
		for _, m := range methods {
			b.Run(name+"/"+m.name, func(b *testing.B) {
				p := Params{Anchor: graph.NoNode, Starts: 100, MinDistance: 2, Steps: 20_000_000}
				for b.Loop() {
					if _, err := m.run(b.Context(), g, start, p); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
