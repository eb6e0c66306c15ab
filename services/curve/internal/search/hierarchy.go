package search

import (
	"slices"

	"github.com/lingergraph/linger/internal/cluster"
	"github.com/lingergraph/linger/internal/graph"
)

// hierarchy clusters the graph at a falling resolution, as Louvain does, and
// offers every cluster. After each coarsening single nodes move again, which
// mends the mistakes of the finer levels. It returns the levels worth keeping.
func (w *worker) hierarchy() []*level {
	const (
		coarsening = 4
		// A level with more arcs than this, and than a quarter of the graph's, saves too little to pay for its memory.
		spareArcs = 1 << 18
	)
	n, c := w.base.Nodes(), w.clusterer()
	meanVolume := float64(2*w.base.TotalWeight()) / float64(n)
	// Scales are in nodes of mean volume. A large graph skips the finest, which barely shrink it.
	last := min(16*int64(n), 256*int64(w.MaxK))
	first := min(max(8, int64(n)/1024), last/64+1)
	var levels []*level
	var current *cluster.Level
	for scale, vertices := first+w.random.Int64N(3*first), n; scale < last; scale *= coarsening {
		coarser := c.Coarsen(&w.base.Adjacency, current, cluster.Modularity{Scale: float64(scale) * meanVolume}, (vertices+7)/8)
		if coarser == nil {
			continue
		}
		current, vertices = coarser, coarser.Nodes()
		if vertices < 2 {
			break
		}
		l := w.coarseLevel(current)
		w.offerClusters(l)
		if 2*l.Edges() <= max(spareArcs, w.base.Edges()/2) {
			l.Detach()
			levels = append(levels, l)
		}
	}
	w.grouping = nil // its room is sized for the finest level
	return levels
}

func (w *worker) offerClusters(l *level) {
	for v := range int32(l.Nodes()) {
		if l.anchor == graph.NoNode || l.anchor == v {
			w.offer(v, l.Size(v), l.score(v))
		}
	}
	w.post(byCluster, func(v, _ int32) []int32 { return slices.Clone(l.clusters.Part(v)) })
}

func (w *worker) clusterer() *cluster.Clusterer {
	if w.grouping == nil {
		w.grouping = &cluster.Clusterer{Random: w.random, Spend: w.spend}
	}
	return w.grouping
}
