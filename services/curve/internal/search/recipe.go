package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/lingergraph/linger/internal/cluster"
	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// coldStages is the whole recipe.
func (s *search) coldStages() []stage {
	s.thorough = true
	n := s.base.Nodes()
	count := min(int(s.Effort*hierarchyArcs)/(2*s.base.Edges()), s.scaled(n/nodesPerHierarchy))
	hierarchies := make([][]*level, min(max(count, fewestHierarchies), mostHierarchies))
	starts := s.Starts
	if starts == 0 && n <= smallGraph {
		// They reach sets that lie behind a hub, which walks seldom do. In a larger graph they gain nothing.
		starts = s.scaled(paperStarts)
	}
	firstSets := func() []task {
		tasks := s.shrinkTasks(starts)
		for i := range hierarchies {
			tasks = append(tasks, func(w *worker) { hierarchies[i] = w.hierarchy() })
		}
		return append(tasks, (*worker).routeToAnchor, func(w *worker) { w.setBelow(2).grow(s.MaxK) })
	}
	useClusters := func() []task {
		s.levels = slices.Concat(hierarchies...)
		var tasks []task
		for _, l := range s.levels {
			tasks = append(tasks, func(w *worker) { w.sweepLevel(l) })
		}
		return slices.Concat(tasks, s.promisingClusterTasks(), s.seedTasks())
	}
	stages := append([]stage{firstSets, useClusters}, s.polishStages()...)
	if n <= smallGraph {
		return append(stages, s.walkStages()...)
	}
	return append(stages, s.mendStages()...)
}

// pass is what one visit to every node costs.
func (s *search) pass() float64 { return float64(cluster.PassSteps(&s.base.Adjacency)) }

// polishBudget is the most steps of a cold search's polish.
func (s *search) polishBudget() float64 {
	// Converting each product forbids a fused multiply-add, which only some platforms have.
	return s.Effort * (min(float64(stepsPerRoot*math.Sqrt(math.Sqrt(s.pass()))), mostRootSteps) + float64(polishPasses*s.pass()))
}

// promisingClusterTasks polish the small clusters that come nearest to the curve, best
// first. Of many thousands only a few come near, which random draws could miss.
func (s *search) promisingClusterTasks() []task {
	const parts = 8 // tasks
	clusters := s.promisingClusters()
	quota := int64(promisingShare * s.polishBudget() / parts)
	tasks := make([]task, min(parts, len(clusters)))
	for part := range tasks {
		tasks[part] = func(w *worker) {
			for i := part; i < len(clusters) && w.steps < quota; i += parts {
				b := w.setAt(clusters[i].level, clusters[i].vertex).refine()
				k := int(b.size)
				b.oscillate(k, k/2+1, mostCycles)
			}
		}
	}
	return tasks
}

type promisingCluster struct {
	level  *level
	vertex int32
	leak   float64 // how often a walker leaves it, against the curve's set
}

func (s *search) promisingClusters() (clusters []promisingCluster) {
	// Most good clusters recur on several levels. These three numbers tell them apart well enough.
	type identity struct {
		firstNode, size int32
		score           community.Score
	}
	seen := map[identity]bool{}
	for _, l := range s.levels {
		for v := range int32(l.Nodes()) {
			size, score := l.Size(v), l.score(v)
			if size < 2 || int(size) > min(largestPromising, s.MaxK) {
				continue
			}
			id, leak := identity{l.clusters.Part(v)[0], size, score}, s.relativeLeak(int(size), score)
			if leak <= promisingFactor && !seen[id] {
				seen[id] = true
				clusters = append(clusters, promisingCluster{l, v, leak})
			}
		}
	}
	slices.SortStableFunc(clusters, func(a, b promisingCluster) int { return cmp.Compare(a.leak, b.leak) })
	return clusters
}

// seedTasks grow a tiny set from each node of at most the mean degree. In a graph
// without whiskers the best tiny sets are chance triangles, too small for any cluster.
func (s *search) seedTasks() []task {
	const parts = 8 // tasks
	n, mean := s.base.Nodes(), 2*s.base.Edges()/s.base.Nodes()
	quota := int64(seedShare * s.polishBudget() / parts)
	tasks := make([]task, parts)
	for part := range tasks {
		tasks[part] = func(w *worker) {
			for v := int32(part); int(v) < n && w.steps < quota; v += parts {
				if w.base.Degree(v) <= mean {
					w.growFrom(v, w.anyScale(3, largestSeed))
				}
			}
		}
	}
	return tasks
}

// unaidedStages are the paper's method: Random Shrink alone.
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
		b.load(w.curveMembers(k)...)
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
	w.post(bySweep, b.listerOf(b.members))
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
