package divide

import (
	"context"
	"math"

	"golang.org/x/sync/errgroup"

	"github.com/lingergraph/linger/internal/cluster"
	"github.com/lingergraph/linger/internal/graph"
)

// search maximises one objective on one graph. When its context ends it returns what it has.
type search struct {
	graph     *graph.Adjacency
	objective cluster.Objective
	plan
	// bar is the evidence that a division must exceed to have any: see [newEvidenceSearch].
	// It is found only when needed, because that takes two passes.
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
	hollow  []int32 // see [hollowGroups]
}

// draft is a start's first candidate, with the graph that has a node for each of its groups.
type draft struct {
	candidate
	groups *graph.Adjacency
}

// newDraft copies the level's arcs, which the next contraction would overwrite.
func newDraft(c candidate, level *cluster.Level) draft {
	level.Detach()
	return draft{c, level.Adjacency}
}

// dividedIfBetter maximises NAP or modularity. Components stay whole unless a division beats them.
func (s *search) dividedIfBetter(ctx context.Context) candidate {
	divided := s.run(ctx, (*worker).fromSingletons)
	if ctx.Err() != nil {
		return divided
	}
	if whole := s.worker(ctx, 0).components().candidate; !divided.beats(whole) {
		return whole
	}
	return divided
}

// run makes independent starts, and combines them.
func (s *search) run(ctx context.Context, start func(*worker, context.Context) draft) candidate {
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

// beats ignores a gain that may be only rounding.
func (c candidate) beats(other candidate) bool {
	return c.value > other.value+1e-12*math.Abs(other.value)
}
