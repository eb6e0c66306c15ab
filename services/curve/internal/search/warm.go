package search

import (
	"slices"

	"github.com/lingergraph/linger/internal/graph"
)

// history is what the search knows of a graph's earlier versions.
type history struct {
	epoch uint64 // versions that changed something; it varies the seed
	drift uint64 // changed nodes, summed since the last full search
}

// warmStages carries the last version's sets over, then searches as much as the change calls for.
func (s *search) warmStages(g *graph.Graph, last memory, previous Previous) ([]stage, history) {
	renumbered, sets, now := g.Locate(previous.Graph.Labels()), previous.Sets, last.history
	changed, gone := graph.Changed(previous.Graph, g), 0
	for _, v := range renumbered {
		if v == graph.NoNode {
			gone++
		}
	}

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
		return append([]stage{carry, s.fillStage}, s.mendStages()...), now
	}
	now.epoch++
	now.drift += uint64(change)
	s.Seed = mix(s.Seed) + now.epoch
	if n <= smallGraph || float64(change) >= largeChange*n || float64(now.drift) >= staleDrift*n {
		now.drift = 0
		return append([]stage{carry}, s.coldStages()...), now
	}
	budget := s.polishBudget()
	refresh := func() []task {
		return slices.Concat(s.newSchedule(false).round(globalShare*budget), s.localTasks(changed, int64(localShare*budget)))
	}
	return append([]stage{carry, s.fillStage, refresh}, s.mendStages()...), now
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

// localTasks look for new communities where the graph changed: first a small
// set from each changed node, then sets of any size that the change could have made.
func (s *search) localTasks(changed []int32, budget int64) []task {
	const parts = 8 // tasks
	tasks := make([]task, min(parts, len(changed)))
	for part := range tasks {
		tasks[part] = func(w *worker) {
			// Beside a hub even a small set is dear, so these too have a limit.
			for i := part; i < len(changed) && w.steps < budget; i += parts {
				w.growFrom(changed[i], localSize)
			}
			for end := w.steps + budget/parts; w.steps < end; {
				k := min(w.anyScale(localSize/2, localSize+2*len(changed)), s.MaxK)
				w.setAt(w.base, changed[w.random.IntN(len(changed))]).oscillate(k, k/2+1, 1)
			}
		}
	}
	return tasks
}
