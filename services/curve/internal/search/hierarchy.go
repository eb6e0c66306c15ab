package search

import (
	"github.com/lingergraph/linger/internal/cluster"
	"github.com/lingergraph/linger/internal/graph"
)

// hierarchy clusters the graph by modularity at a falling resolution, and offers
// every cluster. It returns the levels worth keeping.
func (w *worker) hierarchy() (levels []*level) {
	n := w.base.Nodes()
	// The clusterer's memory is sized for the finest level, so the worker does not keep it.
	clusterer := cluster.Clusterer{Random: w.random, Spend: w.spend}
	meanVolume := float64(2*w.base.TotalWeight()) / float64(n)
	first, last := w.scales()
	var current *cluster.Level
	for scale, vertices := first, n; scale < last; scale *= coarsening {
		objective := cluster.Modularity{Scale: float64(scale) * meanVolume}
		coarser := clusterer.Coarsen(&w.base.Adjacency, current, objective, (vertices+leastMoving-1)/leastMoving)
		if coarser == nil {
			continue
		}
		current, vertices = coarser, coarser.Nodes()
		if vertices < 2 {
			break
		}
		l := w.coarseLevel(current)
		w.offerClusters(l)
		if l.Edges() <= max(spareEdges, w.base.Edges()/leastShrinking) {
			l.Detach()
			levels = append(levels, l)
		}
	}
	return levels
}

// scales are a hierarchy's first and last, in nodes of mean volume. The first
// is random within one coarsening, so that hierarchies meet different resolutions.
func (w *worker) scales() (first, last int64) {
	n := int64(w.base.Nodes())
	last = min(coarsestPerNode*n, coarsestPerSize*int64(w.MaxK))
	leavesRoom := last
	for range fewestLevels {
		leavesRoom /= coarsening
	}
	first = min(max(finestScale, n/finestShare), leavesRoom+1)
	return first + w.random.Int64N((coarsening-1)*first), last
}

func (w *worker) offerClusters(l *level) {
	for v := range int32(l.Nodes()) {
		if l.anchor == graph.NoNode || l.anchor == v {
			w.offer(v, l.Size(v), l.score(v))
		}
	}
	w.post(byCluster, func(nodes []int32, v, _ int32) []int32 { return l.appendNodes(nodes, v) })
}

func (w *worker) clusterer() *cluster.Clusterer {
	if w.grouping == nil {
		w.grouping = &cluster.Clusterer{Random: w.random, Spend: w.spend}
	}
	return w.grouping
}
