package search

import (
	"slices"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// A node has changed when it is new, is gone, or has other edges than before.
const (
	// A version in which this share of the nodes changed gets a full search at once.
	largeChange = 0.125
	// So does one by which every node has changed this often, on average, since the last full search.
	staleDrift = 2.5
	// Any other gets these shares of a full search's polish.
	localShare    = 0.004
	scheduleShare = 0.008
)

// history is what the search knows of a graph's earlier versions.
type history struct {
	epoch  uint64   // versions that changed something; it varies the seed
	drift  uint64   // changed nodes, summed since the last full search
	prints []uint16 // see fingerprints; nil until needed
}

// warmStages carries the last version's sets over, then searches as much as the change calls for.
func (s *search) warmStages(g *graph.Graph, last memory, sets []community.Set) ([]stage, history) {
	renumbered := g.Locate(last.labels)
	now := history{epoch: last.epoch, drift: last.drift, prints: g.Fingerprints()}
	changed, gone := compare(last.prints, now.prints, renumbered)

	// A tie goes to the earlier task. So carried sets come first, and a peak,
	// which is remembered whole, comes before the parts of any larger set.
	orders := make([][]int32, 0, len(sets)+len(last.orders))
	for _, set := range sets {
		orders = append(orders, set.Members)
	}
	orders = append(orders, last.orders...)
	slices.SortStableFunc(orders, func(a, b []int32) int { return len(a) - len(b) })
	carry := func() []task {
		tasks := []task{(*worker).routeToAnchor}
		for _, order := range orders {
			tasks = append(tasks, func(w *worker) { w.carry(order, renumbered) })
		}
		return tasks
	}
	change, n := len(changed)+gone, float64(g.Nodes())
	if change == 0 {
		return []stage{carry, s.fillStage, func() []task { return s.extendTasks(last.orders) }}, now
	}
	now.epoch++
	now.drift += uint64(change)
	s.Seed = mix(s.Seed) + now.epoch
	if n <= wholeGraphWalk || float64(change) >= largeChange*n || float64(now.drift) >= staleDrift*n {
		now.drift = 0
		return append([]stage{carry}, s.coldStages()...), now
	}
	budget := s.polishBudget()
	refresh := func() []task {
		return slices.Concat(s.newSchedule(false).round(scheduleShare*budget), s.extendTasks(last.orders), s.localTasks(changed, int64(localShare*budget)))
	}
	return []stage{carry, s.fillStage, refresh}, now
}

// compare lists the nodes that are new or have other edges, and counts those that are gone.
func compare(before, after []uint16, renumbered []int32) (changed []int32, gone int) {
	same := make([]bool, len(after))
	for old, v := range renumbered {
		if v == graph.NoNode {
			gone++
		} else {
			same[v] = before[old] == after[v]
		}
	}
	for v := range int32(len(after)) {
		if !same[v] {
			changed = append(changed, v)
		}
	}
	return changed, gone
}

// carry sweeps an order of the last version's nodes. That rescores each of its
// sets and, where a removal broke one, offers the pieces.
func (w *worker) carry(order, renumbered []int32) {
	if w.listed == nil {
		w.listed = make([]bool, w.base.Nodes())
	}
	nodes := make([]int32, 0, len(order))
	for _, old := range order {
		if old < 0 || int(old) >= len(renumbered) {
			continue
		}
		if v := w.inward(renumbered[old]); v != graph.NoNode && !w.listed[v] {
			w.listed[v], nodes = true, append(nodes, v)
		}
	}
	for _, v := range nodes {
		w.listed[v] = false
	}
	w.sweep(w.base, nodes, 0, byCarry)
}

// extendTasks grow the ends of the long carried orders over the sizes whose
// chains were not remembered, and over new nodes.
func (s *search) extendTasks(orders [][]int32) []task {
	var tasks []task
	for _, order := range orders {
		if k := len(order); k > wholeGraphWalk && k < s.MaxK {
			tasks = append(tasks, func(w *worker) {
				b := w.curveSet(w.base, k)
				b.setCriterion(float32(b.score.Stay()), 1)
				b.grow(k + 2*memoryStride(k, w.base.Nodes()))
			})
		}
	}
	return tasks
}

// localTasks look for new communities where the graph changed: first a small
// set from each changed node, then sets of any size that the change could have made.
func (s *search) localTasks(changed []int32, budget int64) []task {
	const parts, smallSet = 8, 16
	tasks := make([]task, min(parts, len(changed)))
	for part := range tasks {
		tasks[part] = func(w *worker) {
			// Beside a hub even a small set is dear, so these too have a limit.
			for i := part; i < len(changed) && w.steps < budget; i += parts {
				w.seedAt(changed[i], smallSet)
			}
			for end := w.steps + budget/parts; w.steps < end; {
				k := min(w.anyScale(smallSet/2, smallSet+2*len(changed)), s.MaxK)
				w.setAt(w.base, changed[w.random.IntN(len(changed))]).oscillate(k, k/2+1, 1)
			}
		}
	}
	return tasks
}
