package lfr

import (
	"context"

	"github.com/lingergraph/linger/internal/graph"
)

// Rewiring is bounded, because some degrees fit no simple graph.
const (
	triesPerEdge  = 50
	roundsPerNode = 20
	checkInterval = 1 << 16 // steps between looks at the context
)

// wiring is a growing set of distinct, allowed edges.
type wiring struct {
	allowed func(u, v int32) bool
	edges   []graph.Edge
	present map[graph.Edge]struct{}
}

func ordered(u, v int32) graph.Edge { return graph.Edge{U: min(u, v), V: max(u, v)} }

// claim reserves the edge between u and v if it is allowed and new.
func (w *wiring) claim(u, v int32) bool {
	if !w.allowed(u, v) {
		return false
	}
	before := len(w.present)
	w.present[ordered(u, v)] = struct{}{}
	return len(w.present) > before
}

func (w *wiring) add(u, v int32) bool {
	if !w.claim(u, v) {
		return false
	}
	w.edges = append(w.edges, ordered(u, v))
	return true
}

// steal gives u one end of an existing edge, chosen by its number among all
// ends, and returns the node that is left with a loose end: u itself on failure.
func (w *wiring) steal(u int32, end int) int32 {
	old := w.edges[end/2]
	kept, freed := old.U, old.V
	if end%2 == 1 {
		kept, freed = freed, kept
	}
	if !w.claim(u, kept) {
		return u
	}
	delete(w.present, old)
	w.edges[end/2] = ordered(u, kept)
	return freed
}

// join is the configuration model: it pairs the nodes' ends at random. A pair
// that would repeat an edge or is not allowed trades partners with random edges
// until it fits. The ends that never do are returned.
func (g *generator) join(ctx context.Context, nodes, ends []int32, allowed func(u, v int32) bool) (edges []graph.Edge, unjoined []int32, err error) {
	var loose []int32
	for _, v := range nodes {
		for range ends[v] {
			loose = append(loose, v)
		}
	}
	pairs := len(loose) / 2
	w := wiring{allowed, make([]graph.Edge, 0, pairs), make(map[graph.Edge]struct{}, pairs)}
	tries := 0
	for round := 0; len(loose) > 1 && round < roundsPerNode*len(nodes) && tries < triesPerEdge*pairs; round++ {
		g.random.Shuffle(len(loose), func(i, j int) { loose[i], loose[j] = loose[j], loose[i] })
		left := loose[:0]
		for ; len(loose) > 1; loose, tries = loose[2:], tries+1 {
			if tries%checkInterval == 0 && ctx.Err() != nil {
				return nil, nil, ctx.Err()
			}
			u, v := loose[0], loose[1]
			if round > 0 && len(w.edges) > 0 {
				u = w.steal(u, g.random.IntN(2*len(w.edges)))
			}
			if !w.add(u, v) {
				left = append(left, u, v)
			}
		}
		loose = append(left, loose...)
	}
	return w.edges, loose, nil
}
