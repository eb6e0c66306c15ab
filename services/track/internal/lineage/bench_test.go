package lineage

import (
	"math/rand/v2"
	"testing"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/lfr"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

// drifting is an LFR network that is too large to be searched in full in every version.
type drifting struct {
	*lfr.Network
	random *rand.Rand
}

func newDrifting(tb testing.TB, nodes int) drifting {
	network, err := lfr.Generate(tb.Context(), lfr.Defaults(nodes))
	if err != nil {
		tb.Fatal(err)
	}
	return drifting{network, rand.New(rand.NewPCG(1, 1))}
}

// next removes some edges and adds as many at random.
func (d drifting) next(changes int) *graph.Graph {
	n := int32(len(d.Community))
	for range changes / 2 {
		d.Edges[d.random.IntN(len(d.Edges))] = graph.Edge{U: d.random.Int32N(n), V: d.random.Int32N(n)}
	}
	return testgraph.FromEdges(int(n), d.Edges, nil)
}

// planted lists the nodes of the communities numbered from first up to last.
func (d drifting) planted(first, last int32) (members []int32) {
	for v, c := range d.Community {
		if c >= first && c <= last {
			members = append(members, int32(v))
		}
	}
	return members
}

// BenchmarkAdvance has 10,000 nodes, 100 changed edges a version and ten picks of up to half the graph.
func BenchmarkAdvance(b *testing.B) {
	d := newDrifting(b, 10_000)
	version := func() (g *graph.Graph, picks []community.Set) {
		g = d.next(100)
		for i := range int32(10) {
			picks = append(picks, community.NewSet(g, d.planted(i, 3*i)))
		}
		return g, picks
	}
	options := Options{Anchor: graph.NoNode}
	var state State
	g, picks := version()
	b.Run("first", func(b *testing.B) {
		for b.Loop() {
			state, _, _ = Advance(State{}, g, picks, options)
		}
	})
	b.Run("next", func(b *testing.B) {
		state, _, _ = Advance(State{}, g, picks, options)
		for b.Loop() {
			b.StopTimer()
			g, picks = version()
			b.StartTimer()
			state, _, _ = Advance(state, g, picks, options)
		}
	})
	b.Run("store and load", func(b *testing.B) {
		for b.Loop() {
			data := encode(b, state)
			if err := msgpack.Unmarshal(data, &State{}); err != nil {
				b.Fatal(err)
			}
			b.ReportMetric(float64(len(data)), "bytes")
		}
	})
}
