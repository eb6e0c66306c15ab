package search

import (
	"slices"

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
	n, c := w.base.len(), w.clusterer()
	c.volumes, c.waiting, c.ring = resized(c.volumes, n), resized(c.waiting, n), resized(c.ring, n)
	meanVolume := float64(w.base.total) / float64(n)
	// Scales are in nodes of mean volume. A large graph skips the finest, which barely shrink it.
	last := min(16*int64(n), 256*int64(w.MaxK))
	first := min(max(8, int64(n)/1024), last/64+1)
	var levels []*level
	current := w.base
	for scale := first + w.random.Int64N(3*first); scale < last; scale *= coarsening {
		labels, volume := identity(current.len()), float64(scale)*meanVolume
		if moves := c.moveVertices(current, labels, volume); moves < (current.len()+7)/8 {
			continue
		}
		if current != w.base {
			coarse := labels
			labels = make([]int32, n)
			for v, cluster := range current.clusterOf {
				labels[v] = coarse[cluster]
			}
			c.moveVertices(w.base, labels, volume)
		}
		if current = c.contract(labels); current.len() < 2 {
			break
		}
		w.offerClusters(current)
		if len(current.neighbors) <= max(spareArcs, len(w.base.neighbors)/4) {
			current.neighbors, current.weights = slices.Clone(current.neighbors), slices.Clone(current.weights)
			levels = append(levels, current)
		}
	}
	w.grouping = nil // its room is sized for the finest level
	return levels
}

func (w *worker) offerClusters(l *level) {
	for v := range int32(l.len()) {
		if l.anchor == graph.NoNode || l.anchor == v {
			w.offer(v, l.size(v), l.score(v))
		}
	}
	w.post(byCluster, func(v, _ int32) []int32 { return slices.Clone(l.nodesOf(v)) })
}

func identity(n int) []int32 {
	values := make([]int32, n)
	for i := range values {
		values[i] = int32(i)
	}
	return values
}

type clusterer struct {
	*worker
	links   tally
	volumes []int64 // by label
	waiting []bool
	ring    []int32 // the vertices that wait for a visit

	// Room for the latest level's arcs.
	neighbors []int32
	weights   []int64
}

func (w *worker) clusterer() *clusterer {
	if w.grouping == nil {
		w.grouping = &clusterer{worker: w, links: newTally(w.base.len()), weights: []int64{}}
	}
	return w.grouping
}

// moveVertices gives each vertex the label that most raises modularity at the
// resolution 2m/scale, and revisits the neighbours of those that move. It
// returns the number of moves.
func (c *clusterer) moveVertices(l *level, labels []int32, scale float64) (moves int) {
	const mostVisits = 3 // for each vertex, on average
	n := l.len()
	clear(c.volumes)
	for v, label := range labels {
		c.volumes[label] += l.volumes[v]
		c.waiting[v] = true
	}
	ring := c.ring[:n]
	c.shuffleBlocks(ring)
	end := c.steps + mostVisits*int64(len(l.neighbors)+vertexSteps*n)
	for head, tail := 0, n; head < tail && c.steps < end; head++ {
		v := ring[head%n]
		c.waiting[v] = false
		best := c.bestLabel(l, labels, v, scale)
		if best == labels[v] {
			continue
		}
		c.volumes[labels[v]] -= l.volumes[v]
		c.volumes[best] += l.volumes[v]
		labels[v] = best
		moves++
		neighbors, _ := l.arcs(v)
		for _, u := range neighbors {
			if labels[u] != best && !c.waiting[u] {
				c.waiting[u], ring[tail%n] = true, u
				tail++
			}
		}
	}
	return moves
}

// shuffleBlocks fills order with a random permutation that keeps to one small
// block of numbers at a time, so that their arcs are read from the cache.
func (c *clusterer) shuffleBlocks(order []int32) {
	block := 1 + len(order)/1024
	at := 0
	for _, b := range c.random.Perm((len(order) + block - 1) / block) {
		for v := b * block; v < min((b+1)*block, len(order)); v++ {
			order[at] = int32(v)
			at++
		}
	}
}

func (c *clusterer) bestLabel(l *level, labels []int32, v int32, scale float64) int32 {
	neighbors, weights := l.arcs(v)
	for i, u := range neighbors {
		c.links.add(labels[u], graph.WeightAt(weights, i))
	}
	c.spend(len(neighbors) + vertexSteps)
	own, share := labels[v], float64(l.volumes[v])/scale
	// Converting each product forbids a fused multiply-add, which only some platforms have.
	best, bestGain := own, float64(c.links.weight[own])-float64(share*float64(c.volumes[own]-l.volumes[v]))
	for _, label := range c.links.keys {
		if gain := float64(c.links.weight[label]) - float64(share*float64(c.volumes[label])); gain > bestGain {
			best, bestGain = label, gain
		}
	}
	c.links.clear()
	return best
}

// contract makes a level whose vertices are the connected pieces of the labelled
// groups. Its arcs are valid until the next call.
func (c *clusterer) contract(labels []int32) *level {
	l := c.pieces(labels)
	count := len(l.starts) - 1
	l.offsets, l.volumes, l.inner = make([]int32, count+1), make([]int64, count), make([]int64, count)
	l.neighbors, l.weights = c.neighbors[:0], c.weights[:0]
	for cluster := range int32(count) {
		for _, v := range l.nodesOf(cluster) {
			neighbors, weights := c.base.arcs(v)
			for i, u := range neighbors {
				c.links.add(l.clusterOf[u], graph.WeightAt(weights, i))
			}
			l.volumes[cluster] += c.base.volumes[v]
			c.spend(len(neighbors) + vertexSteps)
		}
		l.inner[cluster] = c.links.weight[cluster] / 2
		if need := len(l.neighbors) + len(c.links.keys); need > cap(l.weights) {
			// Growing by append's small steps would copy the arcs many times.
			more := min(2*need, len(c.base.neighbors)+1) - len(l.neighbors)
			l.neighbors, l.weights = slices.Grow(l.neighbors, more), slices.Grow(l.weights, more)
		}
		for _, other := range c.links.keys {
			if other != cluster {
				l.neighbors, l.weights = append(l.neighbors, other), append(l.weights, c.links.weight[other])
			}
		}
		l.offsets[cluster+1] = int32(len(l.neighbors))
		c.links.clear()
	}
	c.neighbors, c.weights = l.neighbors, l.weights
	return l
}

// pieces starts a level by listing its clusters. It uses up labels.
func (c *clusterer) pieces(labels []int32) *level {
	n := c.base.len()
	l := &level{total: c.base.total, anchor: graph.NoNode, starts: []int32{0}, nodes: make([]int32, 0, n), clusterOf: make([]int32, n)}
	for root := range int32(n) {
		label, cluster := labels[root], int32(len(l.starts)-1)
		if label == graph.NoNode {
			continue
		}
		labels[root], l.nodes = graph.NoNode, append(l.nodes, root)
		for i := int(l.starts[cluster]); i < len(l.nodes); i++ {
			l.clusterOf[l.nodes[i]] = cluster
			neighbors, _ := c.base.arcs(l.nodes[i])
			for _, u := range neighbors {
				if labels[u] == label {
					labels[u], l.nodes = graph.NoNode, append(l.nodes, u)
				}
			}
			c.spend(len(neighbors) + vertexSteps)
		}
		l.starts = append(l.starts, int32(len(l.nodes)))
	}
	if c.Anchor != graph.NoNode {
		l.anchor = l.clusterOf[c.Anchor]
	}
	return l
}
