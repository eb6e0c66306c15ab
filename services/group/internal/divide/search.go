package divide

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/lingergraph/linger/internal/cluster"
	"github.com/lingergraph/linger/internal/graph"
)

// search maximises one objective on one graph. When its context ends it returns what it has.
type search struct {
	graph     *graph.Adjacency
	objective cluster.Objective
	plan
	// bar is the evidence that a division must exceed to have any: see [newEvidenceSearch]. It costs two passes at first.
	bar     func() float64
	seed    uint64
	threads int
}

func newSearch(a *graph.Adjacency, objective cluster.Objective, p Params) *search {
	return &search{graph: a, objective: objective, plan: planFor(cluster.PassSteps(a), p.Effort), seed: p.Seed, threads: p.Threads}
}

// candidate is a division into connected groups, numbered in the order of their first nodes.
type candidate struct {
	groupOf []int32
	totals  cluster.Totals
	value   float64
	// groups has a node for each group. Unless detached, its arcs last only until the next contraction.
	groups *graph.Adjacency
}

// dividedIfBetter maximises NAP or modularity. Components stay whole unless a division beats them.
func (s *search) dividedIfBetter(ctx context.Context) candidate {
	whole := s.worker(ctx, 0).components()
	if divided := s.run(ctx, (*worker).fromSingletons); divided.beats(whole) {
		return divided
	}
	return whole
}

// run makes independent starts, and combines them.
func (s *search) run(ctx context.Context, start func(*worker, context.Context) candidate) candidate {
	found := make([]candidate, s.starts)
	var workers errgroup.Group
	workers.SetLimit(s.threads)
	for i := range found {
		workers.Go(func() error {
			if err := ctx.Err(); err != nil && i > 0 {
				return err
			}
			w := s.worker(ctx, i)
			found[i] = w.finish(ctx, start(w, ctx))
			return nil
		})
	}
	if workers.Wait() != nil {
		return found[0]
	}
	return s.worker(ctx, s.starts).combine(ctx, found)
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

func (c candidate) detached() candidate {
	c.groups.Detach()
	return c
}

// beats ignores a gain that may be only rounding.
func (c candidate) beats(other candidate) bool {
	return c.value > other.value+1e-12*math.Abs(other.value)
}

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
func (w *worker) components() candidate { return w.judge(make([]int32, w.graph.Nodes())) }

func (w *worker) valued(level *cluster.Level) candidate {
	return candidate{level.PartOf, cluster.TotalsOf(level.Adjacency), cluster.Value(w.objective, level.Adjacency), level.Adjacency}
}

// finish improves a start, which must be detached.
func (w *worker) finish(ctx context.Context, start candidate) candidate {
	if !w.hurried || ctx.Err() != nil {
		return w.improve(ctx, start)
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
// The candidate must be detached.
func (w *worker) settle(c candidate) (_ candidate, clearCut bool) {
	unionOf := graph.Identity(c.groups.Nodes())
	w.Leiden(c.groups, unionOf, w.objective, w.cohesion(c))
	settled := w.valued(w.Contract(c.groups, unionOf))
	settled.groupOf = compose(c.groupOf, settled.groupOf)

	labels := slices.Clone(settled.groupOf)
	moves := w.Move(w.graph, labels, w.objective)
	if moves > 0 {
		settled = w.judge(labels)
	}
	if !settled.beats(c) {
		settled = c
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
func (w *worker) fromSingletons(context.Context) candidate {
	labels := graph.Identity(w.graph.Nodes())
	w.Leiden(w.graph, labels, w.objective, w.objective)
	return w.judge(labels).detached()
}
