// Package refine improves a connected set without changing its size, by the
// three searches of Avellone, Benati, Grassi and Rizzini, section 4:
// [Interchange], [TreeVNS] and [ConstrainedRestart].
//
// Each takes a connected graph and a connected start, runs on one thread,
// depends on nothing but its arguments, and returns the start itself unless it
// finds a strictly better set. The only error is the context's.
package refine

import (
	"context"
	"math/rand/v2"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// Params are the paper's parameters and the limits of one search.
type Params struct {
	// Anchor is a member of the start that every set must hold, or [graph.NoNode].
	Anchor int32
	Seed   uint64
	// Starts is the paper's max_start. Interchange ignores it.
	Starts int
	// MinDistance is the paper's min_distance: the fewest edges between two
	// of ConstrainedRestart's centres.
	MinDistance int
	// Steps bounds the work, in adjacency and index entries visited, beyond the
	// O(n + volume) that loads the start. When it is spent the search returns
	// its best set so far. Zero is no limit.
	Steps int64
}

// Interchange is the paper's function of that name. It makes the best swap of a
// member for an outsider that keeps the set connected, until no swap raises alpha.
func Interchange(ctx context.Context, g *graph.Graph, start community.Set, p Params) (community.Set, error) {
	return run(ctx, g, start, p, (*search).interchange)
}

// TreeVNS is the paper's Tree Variable Neighborhood Search, from the
// interchanged start. Each start trades some leaves of a random spanning tree
// of the best set for random neighbours, and interchanges.
func TreeVNS(ctx context.Context, g *graph.Graph, start community.Set, p Params) (community.Set, error) {
	return run(ctx, g, start, p, func(s *search) {
		s.interchange()
		for range p.Starts {
			if !s.moveTo(s.best) {
				return
			}
			root := s.best[s.random.IntN(s.k)]
			removed := s.someOf(s.spanningTreeLeaves(root))
			if !s.replace(removed) {
				return
			}
			s.interchange()
		}
	})
}

// ConstrainedRestart is the paper's Constrained Random Restart. Each start grows
// a random set around a centre far from the earlier centres, and interchanges.
// Unlike the pseudocode it counts every start and keeps the best set of all rounds.
func ConstrainedRestart(ctx context.Context, g *graph.Graph, start community.Set, p Params) (community.Set, error) {
	return run(ctx, g, start, p, func(s *search) {
		centres := newCentres(s, p.MinDistance)
		for range p.Starts {
			c, found := centres.next()
			if !found {
				centres.forget()
				c, _ = centres.next()
			}
			if !s.moveTo(centres.pathFromAnchor(c)) || !s.growAtRandom() {
				return
			}
			s.interchange()
		}
	})
}

// interchange takes the current set to a local optimum, and keeps it if it is the best yet.
func (s *search) interchange() {
	for !s.stopped {
		best, found := s.bestSwap()
		if !found {
			break
		}
		s.remove(best.leaver)
		s.add(best.enterer)
	}
	s.evictAll() // their bounds hold only while alpha rises
	if s.set.Score().Better(s.bestScore) {
		s.best, s.bestScore = append(s.best[:0], s.set.Members()...), s.set.Score()
	}
}

func run(ctx context.Context, g *graph.Graph, start community.Set, p Params, method func(*search)) (community.Set, error) {
	if k := len(start.Members); k < 2 || k == g.Nodes() || ctx.Err() != nil {
		return start, ctx.Err()
	}
	s := newSearch(ctx, g, start, p)
	method(s)
	err := ctx.Err()
	if err == nil && s.bestScore.Better(start.Score) {
		start = community.Set{Members: s.sortedBest(), Score: s.bestScore}
	}
	workspaces.Put(s.workspace)
	return start, err
}

// search is a current set, the best set seen, and the scratch space of the moves.
type search struct {
	meter
	*workspace
	k      int
	anchor int32
	random *rand.Rand

	best      []int32
	bestScore community.Score

	choice choice
}

func newSearch(ctx context.Context, g *graph.Graph, start community.Set, p Params) *search {
	s := &search{
		meter:     meter{done: ctx.Done()},
		workspace: workspaceFor(g, len(start.Members)),
		k:         len(start.Members),
		anchor:    p.Anchor,
		random:    rand.New(rand.NewPCG(p.Seed, 0)),
		best:      append([]int32(nil), start.Members...),
		bestScore: start.Score,
	}
	for _, v := range start.Members {
		if !s.spend(g.Degree(v)) {
			return s
		}
		s.set.Add(v)
	}
	for v := range int32(g.Nodes()) {
		if s.set.Link(v) > 0 {
			s.rank(v)
		}
	}
	s.ranking.refresh()
	s.restart(p.Steps)
	return s
}

func (s *search) add(v int32) {
	s.set.Add(v)
	s.rankAround(v)
}

func (s *search) remove(v int32) {
	s.set.Remove(v)
	s.rankAround(v)
}

func (s *search) rankAround(v int32) {
	s.spend(1 + 2*s.g.Degree(v))
	s.rank(v)
	for _, u := range s.g.Neighbors(v) {
		s.rank(u)
	}
}

// rank brings the rankings up to date after a change at v.
func (s *search) rank(v int32) {
	if len(s.cuts.watches) > 0 {
		s.evictAround(v)
	}
	s.ranking.put(v, s.deltaOf(v))
}

// deltaOf is what v would change by crossing the set's border.
func (s *search) deltaOf(v int32) delta {
	switch {
	case !s.set.Has(v):
		return delta{s.set.Link(v), s.g.Strength(v)}
	case v != s.anchor:
		return delta{-s.set.Link(v), -s.g.Strength(v)}
	}
	return delta{}
}

// moveTo makes members the current set, moving only the nodes that differ.
// Like every move of many nodes, it reports false if it was stopped halfway.
func (s *search) moveTo(members []int32) bool {
	s.spend(len(members) + s.set.Len())
	s.marks.clear()
	for _, v := range members {
		s.marks.put(v)
	}
	for i := s.set.Len() - 1; i >= 0 && !s.stopped; i-- {
		if v := s.set.Members()[i]; !s.marks.has(v) {
			s.remove(v)
		}
	}
	for _, v := range members {
		if !s.stopped && !s.set.Has(v) {
			s.add(v)
		}
	}
	return !s.stopped
}

// sortedBest puts the best set in rising order, in linear time.
func (s *search) sortedBest() []int32 {
	s.marks.clear()
	for _, v := range s.best {
		s.marks.put(v)
	}
	sorted := s.best[:0]
	for v := range int32(s.g.Nodes()) {
		if s.marks.has(v) {
			sorted = append(sorted, v)
		}
	}
	return sorted
}
