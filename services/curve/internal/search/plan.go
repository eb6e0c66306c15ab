package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/lingergraph/linger/internal/graph"
)

const paperStarts = 100

func (s *search) unaidedStages() []stage {
	shrink := func() []task { return s.shrinkTasks(cmp.Or(s.Starts, s.scaled(paperStarts))) }
	fill := func() []task {
		var tasks []task
		for _, k := range s.FillSizes {
			if k >= 2 && k <= s.MaxK && !s.best.scores.Has(k) {
				tasks = append(tasks, func(w *worker) { w.fillSize(k) })
			}
		}
		return tasks
	}
	return []stage{shrink, fill}
}

func (s *search) scaled(count int) int { return max(1, int(float64(count)*s.Effort)) }

func (s *search) shrinkTasks(starts int) []task {
	const mostTasks = 1024
	tasks := make([]task, min(max(starts, 0), mostTasks))
	for first := range tasks {
		tasks[first] = func(w *worker) {
			for start := first; start < starts; start += mostTasks {
				w.RandomShrink(s.RandomSteps)
			}
		}
	}
	return tasks
}

// setBelow starts a set from the largest set under size k, or else from one node.
func (w *worker) setBelow(k int) *greedySet {
	for k--; k >= 2 && !w.best.scores.Has(k); {
		k--
	}
	b := w.emptySet(w.base)
	if k >= 2 {
		b.load(w.best.members(k)...)
	} else {
		b.load(max(w.Anchor, 0))
	}
	b.setCriterion(float32(b.score.Stay()), 0)
	return b
}

// fillSize gives size k a set, and no other size.
func (w *worker) fillSize(k int) {
	b := w.setBelow(k)
	b.growQuietly(k)
	w.gains = append(w.gains[:0], gain{size: b.size, score: b.score})
	w.post(bySweep, b.lister(b.members))
}

// fillStage gives every empty size a set, in one growth.
func (s *search) fillStage() []task {
	first, last := 0, 0
	for k := 2; k <= s.MaxK; k++ {
		if !s.best.scores.Has(k) {
			first, last = cmp.Or(first, k), k
		}
	}
	if first == 0 {
		return nil
	}
	return []task{func(w *worker) { w.setBelow(first).grow(last) }}
}

// Budgets, in steps at an effort of 1.
const (
	// The polish has three parts: steps for each of the first 200 nodes, steps for
	// each square root of a pass over the graph, and whole passes. So a small graph
	// is searched deeply, and a large one in time that is at most linear.
	polishPerNode = 600_000
	polishPerRoot = 200_000
	polishPasses  = 45
	// Starts of Random Shrink and hierarchies are as many as fit in these numbers of arcs.
	shrinkArcs    = 400_000
	hierarchyArcs = 1_000_000
)

// pass is what one visit to every node costs.
func (s *search) pass() float64 { return float64(2*s.base.Edges() + vertexSteps*s.base.Nodes()) }

// polishBudget is the steps of a cold search's polish.
func (s *search) polishBudget() float64 {
	n := float64(s.base.Nodes())
	steps := float64(polishPerNode*min(n, 200)*min(1, n/100)) + float64(polishPerRoot*math.Sqrt(s.pass())) + float64(polishPasses*s.pass())
	return steps * s.Effort
}

// coldStages is the whole recipe.
func (s *search) coldStages() []stage {
	s.thorough = true
	arcs := float64(2 * s.base.Edges())
	hierarchies := make([][]*level, min(max(2, int(s.Effort*hierarchyArcs/arcs)), 8))
	survey := func() []task {
		starts := cmp.Or(s.Starts, min(s.scaled(paperStarts), int(s.Effort*shrinkArcs/arcs)))
		tasks := s.shrinkTasks(starts)
		for i := range hierarchies {
			tasks = append(tasks, func(w *worker) { hierarchies[i] = w.hierarchy() })
		}
		return append(tasks, (*worker).routeToAnchor, func(w *worker) { w.setBelow(2).grow(s.MaxK) })
	}
	seed := func() []task {
		s.levels = slices.Concat(hierarchies...)
		var tasks []task
		for _, l := range s.levels {
			tasks = append(tasks, func(w *worker) { w.sweepLevel(l) })
		}
		return slices.Concat(tasks, s.promisingClusterTasks(), s.seedTasks())
	}
	budget := s.polishBudget()
	rounds := min(max(int(budget/(40*s.pass())), 3), 64)
	return append([]stage{survey, seed}, s.newSchedule(true).rounds(rounds, budget)...)
}

// routeToAnchor gives each node its next hop on a shortest path to the anchor.
func (w *worker) routeToAnchor() {
	if w.Anchor == graph.NoNode || w.toward != nil {
		return
	}
	hops := graph.Filled(w.base.Nodes(), graph.NoNode)
	hops[w.Anchor] = w.Anchor
	queue := append(make([]int32, 0, len(hops)), w.Anchor)
	for i := 0; i < len(queue); i++ {
		neighbors, _ := w.base.Arcs(queue[i])
		for _, u := range neighbors {
			if hops[u] == graph.NoNode {
				hops[u], queue = queue[i], append(queue, u)
			}
		}
		w.spend(len(neighbors) + vertexSteps)
	}
	w.toward = hops
}

// promisingClusterTasks polish every small cluster that comes near the curve. Of many
// thousands only a few do, which random draws could miss.
func (s *search) promisingClusterTasks() []task {
	const largest, nearFactor, parts = 512, 2, 2
	var tasks []task
	for _, l := range s.levels {
		quota := int64(s.polishBudget() / 6 / parts / float64(len(s.levels)))
		for part := range int32(parts) {
			tasks = append(tasks, func(w *worker) {
				for v := part; int(v) < l.Nodes() && w.steps < quota; v += parts {
					if k := int(l.Size(v)); k >= 4 && k <= min(largest, s.MaxK) && w.near(k, l.score(v), nearFactor) {
						w.setAt(l, v).refine().oscillate(k, k/2+1, 2)
					}
				}
			})
		}
	}
	return tasks
}

// seedTasks grow a tiny set from every node that has at most the mean degree.
func (s *search) seedTasks() []task {
	const parts = 32
	n, mean := s.base.Nodes(), 2*s.base.Edges()/s.base.Nodes()
	quota := int64(s.polishBudget() / 8 / parts)
	tasks := make([]task, parts)
	for part := range tasks {
		tasks[part] = func(w *worker) {
			for v := int32(part); int(v) < n && w.steps < quota; v += parts {
				if w.base.Degree(v) <= mean {
					w.seedAt(v, w.anyScale(3, 12))
				}
			}
		}
	}
	return tasks
}
