package fold

import (
	"cmp"
	"slices"

	"github.com/lingergraph/linger/internal/graph"
)

// journalSlack lets a small graph change entirely before its journal is given up.
const journalSlack = 1024

// journal lists the edges that have changed, by their labels, since slots are reused.
// The zero value is not being kept.
type journal struct {
	kept bool
	// weighted makes every listing a change. Otherwise only an edge's first and last are.
	weighted bool
	pairs    [][2]string
}

// note gives the journal up once it is half as long as the graph, which is then cheaper to send whole.
func (s *edgeSet) note(p pair) {
	switch j := &s.journal; {
	case !j.kept:
	case len(j.pairs) > s.index.count/2+journalSlack:
		*j = journal{}
	default:
		j.pairs = append(j.pairs, [2]string{s.nodes[p.u].label, s.nodes[p.v].label})
	}
}

// KeepChanges is to be called after each update. It reports whether [Graph.TakeChanges] still knows
// all that has changed since it was last called. If not, it knows what changes from now on.
func (g *Graph) KeepChanges() (complete bool) {
	tracked := !g.options.NoTracking
	complete = tracked && g.journal.kept && g.journal.weighted == g.options.Weighted
	if !complete {
		g.journal = journal{kept: tracked, weighted: g.options.Weighted}
	}
	return complete
}

// DropChanges gives the journal up, as a replacement of the graph does.
func (g *Graph) DropChanges() { g.journal = journal{} }

// TakeChanges gives the present state of what has changed, in the simple graph
// that [Draft.Normalize] would build, and in an order that depends on nothing else.
func (g *Graph) TakeChanges() *graph.Delta {
	pairs := g.journal.pairs
	g.journal.pairs = nil

	d, number := &graph.Delta{}, make(map[string]int32, len(pairs))
	for _, labels := range pairs {
		for _, label := range labels {
			if _, listed := number[label]; !listed {
				number[label], d.Labels = 0, append(d.Labels, label)
			}
		}
	}
	slices.SortFunc(d.Labels, graph.CompareLabels)
	for v, label := range d.Labels {
		number[label] = int32(v)
		if !g.Has(label) {
			d.Gone = append(d.Gone, int32(v))
		}
	}

	for _, labels := range pairs {
		if u, v := number[labels[0]], number[labels[1]]; u != v {
			d.Edges = append(d.Edges, graph.Edge{U: min(u, v), V: max(u, v)})
		}
	}
	slices.SortFunc(d.Edges, func(a, b graph.Edge) int { return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V)) })
	d.Edges = slices.Compact(d.Edges)
	for _, e := range d.Edges {
		d.Weights = append(d.Weights, g.weightBetween(d.Labels[e.U], d.Labels[e.V]))
	}
	return d
}

func (g *Graph) weightBetween(source, target string) float64 {
	switch slot, exists := g.find(source, target); {
	case !exists:
		return 0
	case g.options.Weighted:
		return g.tally(slot).weight.float()
	}
	return 1
}
