package divide

import (
	"context"
	"sync"

	"github.com/lingergraph/linger/internal/chance"
	"github.com/lingergraph/linger/internal/cluster"
	"github.com/lingergraph/linger/internal/graph"
)

// byEvidence maximises the evidence. Where no division has any, modularity gives one all the same.
func byEvidence(ctx context.Context, a *graph.Adjacency, p Params) Division {
	best, found := mostEvidence(ctx, a, p)
	if ctx.Err() != nil {
		return Division{}
	}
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
	// In a forest each edge inside a group tells only what naming one of its members costs.
	if !a.Weighted() && isForest(a) {
		return best, false
	}
	weighed, roots := tempered(a)
	best = greedily(ctx, weighed, roots, p)
	if ctx.Err() != nil {
		return best, false
	}
	if best.faint() && mayTemper(a) && roots < mostRoots {
		flat := greedily(ctx, rooted(a, mostRoots), mostRoots, p)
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

func isForest(a *graph.Adjacency) bool {
	if a.Edges() >= a.Nodes() {
		return false
	}
	_, sizes := a.Components()
	return a.Edges() == a.Nodes()-len(sizes)
}

func greedily(ctx context.Context, weighed *graph.Adjacency, roots int, p Params) finding {
	model := chance.OfAdjacency(weighed)
	s := newEvidenceSearch(weighed, Criterion{Objective: Best}.On(model), p)
	return finding{s, s.run(ctx, (*worker).fromLadder), roots, model.Unit()}
}

func (f finding) gain() float64 { return f.value - f.bar() }

func (f finding) faint() bool {
	plenty := min(faintPerNode*float64(f.graph.Nodes()), faintPerEdge*float64(f.graph.Edges()))
	return f.value < plenty && f.gain() < plenty
}

// newEvidenceSearch sets the bar at one group of all nodes, which is 0, or at the components if they have less.
// Small components must be groups, and each costs more than it tells. That is no fault of the other groups.
func newEvidenceSearch(a *graph.Adjacency, evidence cluster.Objective, p Params) *search {
	s := newSearch(a, evidence, p)
	s.bar = sync.OnceValue(func() float64 {
		components := a.Pieces(make([]int32, a.Nodes()))
		return min(0, cluster.Value(evidence, a.Contract(&components)))
	})
	return s
}

func (s *search) hasEvidence(c candidate) bool {
	return c.totals.Groups > 1 && (c.value > 0 || c.beats(candidate{value: s.bar()}))
}
