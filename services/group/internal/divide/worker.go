package divide

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/lingergraph/linger/internal/cluster"
	"github.com/lingergraph/linger/internal/graph"
)

// worker is one start, with random numbers of its own.
type worker struct {
	*search
	cluster.Clusterer
}

func (s *search) worker(ctx context.Context, number int) *worker {
	random := rand.New(rand.NewPCG(s.seed, uint64(number)))
	return &worker{s, cluster.Clusterer{Random: random, Secede: true, Done: ctx.Done()}}
}

// judge splits labelled groups into their connected pieces, and values these.
func (w *worker) judge(labels []int32) candidate { return w.valued(w.Contract(w.graph, labels)) }

// components is the coarsest division.
func (w *worker) components() draft { return w.drafted(make([]int32, w.graph.Nodes())) }

func (w *worker) drafted(labels []int32) draft {
	level := w.Contract(w.graph, labels)
	return newDraft(w.valued(level), level)
}

func (w *worker) valued(level *cluster.Level) candidate {
	return candidate{level.PartOf, cluster.TotalsOf(level.Adjacency), cluster.Value(w.objective, level.Adjacency), hollowGroups(level.Adjacency)}
}

// finish improves a draft as far as the plan allows.
func (w *worker) finish(ctx context.Context, start draft) candidate {
	if !w.hurried || ctx.Err() != nil {
		return w.improve(ctx, start.candidate)
	}
	settled, clearCut := w.settle(start)
	if clearCut {
		return settled
	}
	return w.improve(ctx, settled)
}

// improve repeats Leiden's iteration while it gains.
func (w *worker) improve(ctx context.Context, best candidate) candidate {
	for i := 0; i < w.iterations && ctx.Err() == nil; i++ {
		labels := slices.Clone(best.groupOf)
		w.Leiden(w.graph, labels, w.objective, w.cohesion(best))
		next := w.judge(labels)
		if !next.beats(best) {
			break
		}
		best = next
	}
	return best
}

// settle moves whole groups and then single nodes, which spares it the costly levels between.
// If hardly a node moves, the division is clear-cut, and those levels would change little.
func (w *worker) settle(start draft) (_ candidate, clearCut bool) {
	unionOf := graph.Identity(start.groups.Nodes())
	w.Leiden(start.groups, unionOf, w.objective, w.cohesion(start.candidate))
	settled := w.valued(w.Contract(start.groups, unionOf))
	settled.groupOf = compose(start.groupOf, settled.groupOf)

	labels := slices.Clone(settled.groupOf)
	moves := w.Move(w.graph, labels, w.objective)
	if moves > 0 {
		settled = w.judge(labels)
	}
	if !settled.beats(start.candidate) {
		settled = start.candidate
	}
	return settled, moves <= len(labels)/fewStrays
}

// compose gives each node the union that holds its group.
func compose(groupOf, unionOf []int32) []int32 {
	labels := make([]int32, len(groupOf))
	for v, group := range groupOf {
		labels[v] = unionOf[group]
	}
	return labels
}

// cohesion is the objective by which parts of groups grow from single nodes. The evidence
// is against any small part, so modularity stands in, at the resolution that agrees with it.
func (w *worker) cohesion(c candidate) cluster.Objective {
	if _, is := w.objective.(*cluster.Evidence); is {
		return cluster.ModularityAt(w.graph, w.resolutionOf(c.totals))
	}
	return w.objective
}

func (s *search) resolutionOf(totals cluster.Totals) float64 {
	return cluster.Resolution(totals, float64(s.graph.TotalWeight()))
}

// fromSingletons starts NAP or modularity.
func (w *worker) fromSingletons(context.Context) draft {
	labels := graph.Identity(w.graph.Nodes())
	w.Leiden(w.graph, labels, w.objective, w.objective)
	return w.drafted(labels)
}

// combine improves the best of some candidates with each of the others.
func (w *worker) combine(ctx context.Context, found []candidate) candidate {
	slices.SortStableFunc(found, func(a, b candidate) int { return cmp.Compare(b.value, a.value) })
	best := found[0]
	for _, other := range found[1:] {
		if ctx.Err() != nil || slices.Equal(other.groupOf, best.groupOf) {
			continue
		}
		labels := slices.Clone(best.groupOf)
		w.Combine(w.graph, labels, other.groupOf, w.objective, w.cohesion(best))
		if combined := w.judge(labels); combined.beats(best) {
			best = w.improve(ctx, combined)
		}
	}
	return best
}
