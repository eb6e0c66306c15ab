package divide

import (
	"context"

	"github.com/lingergraph/linger/internal/chance"
	"github.com/lingergraph/linger/internal/cluster"
	"github.com/lingergraph/linger/internal/graph"
)

// byEvidence maximises the evidence. Where no division has any, modularity gives one all the same.
func byEvidence(ctx context.Context, a *graph.Adjacency, p Params) Division {
	best, found := mostEvidence(ctx, a, p)
	if !found {
		p.Objective = Modularity
		return byObjective(ctx, a, p)
	}
	groupOf := withoutHollowGroups(best.graph, best.candidate)
	if p.Resolution == 1 {
		return Division{groupOf, Criterion{Objective: Best, Resolution: 1, Roots: best.roots}}
	}

	// Only merging or only splitting keeps the order of resolutions on either side of 1.
	criterion := Criterion{Objective: Modularity, Resolution: p.Resolution * best.resolutionOf(best.totals), Roots: best.roots}
	best.objective = cluster.ModularityAt(best.graph, criterion.Resolution)
	if p.Resolution < 1 {
		return Division{best.merged(ctx, groupOf), criterion}
	}
	return Division{best.split(ctx, groupOf), criterion}
}

// finding is the outcome of a search for evidence, under one way to take the weights.
type finding struct {
	*search
	candidate
	roots int
	unit  float64 // the weight that counts as one edge
}

// mostEvidence searches greedily. If it finds little it tries without the weights, which may only blur the groups, and then samples.
func mostEvidence(ctx context.Context, a *graph.Adjacency, p Params) (best finding, found bool) {
	components := a.Pieces(make([]int32, a.Nodes()))
	// In a forest each edge inside a group tells only what naming one of its members costs.
	if !a.Weighted() && a.Edges() == a.Nodes()-components.Parts() {
		return best, false
	}
	weighed, roots := tempered(a)
	best = greedily(ctx, weighed, &components, roots, p)
	if best.faint() && mayTemper(a) && roots < mostRoots {
		flat := greedily(ctx, rooted(a, mostRoots), &components, mostRoots, p)
		if flat.hasEvidence(flat.candidate) && flat.gain() > best.gain() {
			best = flat
		}
	}
	if best.faint() && best.patient {
		w := best.worker(ctx, best.starts+1)
		if sampled, ok := w.fromSampling(ctx, best.unit); ok {
			best.candidate = w.combine(ctx, []candidate{best.candidate, w.improve(ctx, sampled)})
		}
	}
	return best, best.hasEvidence(best.candidate)
}

func greedily(ctx context.Context, weighed *graph.Adjacency, components *graph.Partition, roots int, p Params) finding {
	model := chance.OfAdjacency(weighed)
	s := newEvidenceSearch(weighed, components, Criterion{Objective: Best}.On(model), p)
	return finding{s, s.run(ctx, (*worker).fromLadder), roots, model.Unit()}
}

func (f finding) gain() float64 { return f.value - f.bar }

func (f finding) faint() bool {
	return f.gain() < min(faintPerNode*float64(f.graph.Nodes()), faintPerEdge*float64(f.graph.Edges()))
}

// newEvidenceSearch sets the bar at one group of all nodes, or at the components if they have less.
// Small components must be groups, and each costs more than it tells. That is no fault of the other groups.
func newEvidenceSearch(a *graph.Adjacency, components *graph.Partition, evidence cluster.Objective, p Params) *search {
	s := newSearch(a, evidence, p)
	if components.Parts() > 1 {
		s.bar = min(0, cluster.Value(evidence, a.Contract(components)))
	}
	return s
}

func (s *search) hasEvidence(c candidate) bool {
	return c.totals.Groups > 1 && c.beats(candidate{value: s.bar})
}
