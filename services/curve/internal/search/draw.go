// Package search draws a graph's persistence curve: for every size, the best
// connected set that it can find. It makes first sets by clustering, polishes every size,
// and in a small graph ends with tabu walks; unaided, it is the paper's [worker.RandomShrink].
// recipe.go has that order, tuning.go the numbers, and docs/curve-search.md the reasons.
//
// Work is counted in steps and cut into tasks with seeds of their own, so the
// same input gives the same sets on any number of threads and on any platform.
package search

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync/atomic"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// Params says what to draw and how hard to try.
type Params struct {
	// MaxK is the largest size drawn. Zero, or anything above n-1, means n-1.
	MaxK int
	// MinK is the smallest size wanted. Smaller ones get a set, but less work.
	MinK int
	// Anchor is a node that every set must hold, or [graph.NoNode].
	Anchor int32
	// Effort multiplies the step budgets. Zero means 1.
	Effort float64
	Seed   uint64
	// Unaided runs Random Shrink alone. Sizes that it never visits stay empty.
	Unaided bool
	// Starts is the paper's max_start. Zero means 100 when unaided, and otherwise none.
	Starts int
	// RandomSteps is the paper's max_random_step. A negative one means 0.3 n.
	RandomSteps int
	// FillSizes get a set even if an unaided search never visits them.
	FillSizes []int
	// Threads is how many run at once. Zero means one for each CPU.
	Threads int
	// Progress, unless nil, is called a few hundred times at most, from any
	// goroutine but never from two at once.
	Progress func(done, total int)
}

// Previous is what the last version of an evolving graph left behind. The
// zero value asks for a cold start.
type Previous struct {
	// Graph is what that version's search was given.
	Graph *graph.Graph
	// Memory is its [Result.Memory]. If unreadable, the start is cold.
	Memory []byte
	// Sets are better sets found since, in that version's node numbers.
	Sets []community.Set
}

func (p Previous) decode() (memory, bool) {
	if p.Graph == nil {
		return memory{}, false
	}
	return decodeMemory(p.Memory, p.Graph.Nodes())
}

// Draw searches a connected graph of at least three nodes.
func Draw(ctx context.Context, g *graph.Graph, p Params, previous Previous) (*Result, error) {
	if g.Nodes() < 3 {
		return nil, errors.New("a curve needs at least three nodes")
	}
	if p.Anchor < graph.NoNode || int(p.Anchor) >= g.Nodes() {
		return nil, fmt.Errorf("anchor %d is not one of the graph's %d nodes", p.Anchor, g.Nodes())
	}
	s := newSearch(g, p)
	result := &Result{g: g}
	var stages []stage
	if p.Unaided {
		stages = s.unaidedStages()
	} else if last, ok := previous.decode(); ok {
		result.warm = true
		stages, result.history = s.warmStages(g, last, previous)
	} else {
		stages = s.coldStages()
	}
	if s.thorough {
		s.localize(ctx)
	}
	if err := s.run(ctx, stages); err != nil {
		return nil, err
	}
	result.table, result.numbering, result.steps = s.best, s.numbering, s.spent.Load()
	result.walked = !p.Unaided && g.Nodes() <= smallGraph
	return result, nil
}

// search is the state that the tasks of one Draw share.
type search struct {
	Params
	numbering
	thorough      bool // the whole recipe is planned, which repays renumbering
	base          *level
	levels        []*level    // coarser views of base, once they are built
	toward        []int32     // each node's next hop to the anchor
	best          table       // as it stood when the stage began: what tasks read
	posted        sharedTable // where tasks post their gains
	workers       []*worker
	tasks         int            // started so far
	spent         atomic.Int64   // steps, of the tasks that have ended
	progress      float64        // summed over the stages; see [table.update]
	confirmations []confirmation // by size; nil where there are no walks
}

// mostEffort keeps every budget within an int64.
const mostEffort = 1e4

func newSearch(g *graph.Graph, p Params) *search {
	n := g.Nodes()
	if p.MaxK <= 0 || p.MaxK >= n {
		p.MaxK = n - 1
	}
	p.MaxK = max(p.MaxK, 2)
	p.MinK = min(max(p.MinK, 2), p.MaxK)
	if !(p.Effort > 0) {
		p.Effort = 1
	}
	p.Effort = min(p.Effort, mostEffort)
	if p.RandomSteps < 0 {
		p.RandomSteps = n * randomStepsPercent / 100
	}
	s := &search{Params: p, base: &level{Adjacency: g.Adjacency, anchor: p.Anchor}, best: newTable(n, p.MaxK)}
	s.posted.table = newTable(n, p.MaxK)
	if s.pass() < parallelPass {
		s.Threads = 1
	} else if s.Threads <= 0 {
		s.Threads = runtime.GOMAXPROCS(0)
	}
	return s
}
