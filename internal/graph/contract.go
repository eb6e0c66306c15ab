package graph

import "slices"

// Links sums positive weights by key, such as those from one node to each
// group. It clears in time proportional to the keys that it holds.
type Links struct {
	weight []int64
	keys   []int32
	// fetched keeps the compiler from dropping the reads of [Links.Prefetch].
	fetched int64
}

// NewLinks takes keys from 0 to n-1.
func NewLinks(n int) Links { return Links{weight: make([]int64, n), keys: make([]int32, 0, n+1)} }

// Add adds a positive weight to a key's sum.
func (l *Links) Add(key int32, weight int64) {
	// The key is always written, and kept only if new: a branch here would often be mispredicted.
	n, old := len(l.keys), l.weight[key]
	l.keys[:n+1][n] = key
	l.keys = l.keys[:n+int(uint64(old-1)>>63)]
	l.weight[key] = old + weight
}

// AddArcs adds the weight of each of v's edges to the label of its far end.
func (l *Links) AddArcs(a *Adjacency, v int32, labels []int32) {
	neighbors, weights := a.Arcs(v)
	sums, keys, n := l.weight, l.keys[:cap(l.keys)], len(l.keys)
	for i, u := range neighbors {
		key := labels[u]
		old := sums[key]
		keys[n] = key
		n += int(uint64(old-1) >> 63)
		sums[key] = old + WeightAt(weights, i)
	}
	l.keys = keys[:n]
}

const (
	// PrefetchNodes is how many nodes [Links.Prefetch] should be given at a time, so that their arcs stay in the cache.
	PrefetchNodes = 32
	// cachedNodes is the size up to which a graph's labels are in the cache anyway.
	cachedNodes = 1 << 16
)

// Prefetch reads what [Links.AddArcs] will read for these nodes. There each read
// waits for the one before, and here they overlap, which on a large graph is far quicker.
func (l *Links) Prefetch(a *Adjacency, nodes, labels []int32) {
	if a.Nodes() <= cachedNodes || a.Edges() == 0 {
		return
	}
	fetched, last := int64(0), int32(len(a.neighbors)-1)
	for _, v := range nodes {
		from, to := min(a.offsets[v], last), min(a.offsets[v+1], last)
		fetched += a.strengths[v] + int64(a.neighbors[from]+a.neighbors[to])
	}
	for _, v := range nodes {
		for _, u := range a.Neighbors(v) {
			fetched += l.weight[labels[u]]
		}
	}
	l.fetched = fetched
}

// Keys lists the keys that have a sum, in the order of their first weights.
func (l *Links) Keys() []int32 { return l.keys }

// Weight is a key's sum.
func (l *Links) Weight(key int32) int64 { return l.weight[key] }

// Clear sets every sum to zero.
func (l *Links) Clear() {
	for _, key := range l.keys {
		l.weight[key] = 0
	}
	l.keys = l.keys[:0]
}

// Contract makes one node of each part. The partition must cover every node.
func (a *Adjacency) Contract(p *Partition) *Adjacency {
	return new(Contractor).Contract(a, p)
}

// Contractor contracts one graph after another in the same memory. The zero value is ready for use.
type Contractor struct {
	links     Links
	neighbors []int32
	weights   []int64
}

// Contract is [Adjacency.Contract], but the result's arcs are valid only until
// the next call, unless [Adjacency.Detach] copies them.
func (c *Contractor) Contract(a *Adjacency, p *Partition) *Adjacency {
	parts := p.Parts()
	if len(c.links.weight) < parts {
		c.links = NewLinks(parts)
	}
	coarse := &Adjacency{
		offsets: make([]int32, parts+1), strengths: make([]int64, parts), total: a.total,
		inner: make([]int64, parts), sizes: make([]int32, parts),
	}
	neighbors, weights := c.neighbors[:0], slices.Grow(c.weights[:0], 1) // never nil
	visited := 0
	for part := range int32(parts) {
		for _, v := range p.Part(part) {
			if visited%PrefetchNodes == 0 {
				c.links.Prefetch(a, p.nodes[visited:min(visited+PrefetchNodes, len(p.nodes))], p.PartOf)
			}
			visited++
			c.links.AddArcs(a, v, p.PartOf)
			coarse.strengths[part] += a.strengths[v]
			coarse.inner[part] += a.Inner(v)
			coarse.sizes[part] += a.Size(v)
		}
		coarse.inner[part] += c.links.Weight(part) / 2
		if need := len(neighbors) + len(c.links.keys); need > cap(weights) {
			// Growing by append's small steps would copy the arcs many times.
			more := min(2*need, len(a.neighbors)+1) - len(neighbors)
			neighbors, weights = slices.Grow(neighbors, more), slices.Grow(weights, more)
		}
		for _, other := range c.links.keys {
			if other != part {
				neighbors, weights = append(neighbors, other), append(weights, c.links.Weight(other))
			}
		}
		coarse.offsets[part+1] = int32(len(neighbors))
		c.links.Clear()
	}
	c.neighbors, c.weights = neighbors, weights
	coarse.neighbors, coarse.weights = neighbors, weights
	return coarse
}

// Detach gives a [Contractor]'s result arcs of its own.
func (a *Adjacency) Detach() {
	a.neighbors, a.weights = slices.Clone(a.neighbors), slices.Clone(a.weights)
}
