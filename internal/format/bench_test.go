package format

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// BenchmarkRead reads edge lists with ten edges to a node, in random order.
func BenchmarkRead(b *testing.B) {
	for _, c := range []struct {
		name, layout string
		edges        int
		options      Options
		pack         func(string) string
	}{
		{name: "1M", layout: "%d %d", edges: 1e6},
		{name: "1M-gzip", layout: "%d\t%d", edges: 1e6, pack: gzipped},
		{name: "1M-names", layout: "user%d,user%d", edges: 1e6},
		{name: "1M-weighted", layout: "%d,%d,0.25", edges: 1e6, options: weighted},
		{name: "1M-timed", layout: "%d %d 1700000000", edges: 1e6, options: timed},
		{name: "10M", layout: "%d %d", edges: 1e7},
	} {
		b.Run(c.name, func(b *testing.B) {
			random := rand.New(rand.NewPCG(1, 1))
			text := lines(c.edges, func(int) string { return fmt.Sprintf(c.layout, random.IntN(c.edges/10), random.IntN(c.edges/10)) })
			if c.pack != nil {
				text = c.pack(text)
			}
			b.ReportAllocs()
			for b.Loop() {
				if n, err := Read(b.Context(), strings.NewReader(text), "-", c.options); err != nil || len(n.Ends) != 2*c.edges {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*c.edges), "ns/edge")
		})
	}
}
