package graph

// Reweighted has the same edges, each with weigh of its weight, which must be
// positive. The graph must be weighted, and not contracted.
func (a *Adjacency) Reweighted(weigh func(weight int64) int64) *Adjacency {
	b := &Adjacency{
		offsets: a.offsets, neighbors: a.neighbors,
		weights: make([]int64, len(a.weights)), strengths: make([]int64, a.Nodes()),
	}
	for i, w := range a.weights {
		b.weights[i] = weigh(w)
	}
	b.sumStrengths()
	return b
}

// Unweighted has the same edges without their weights. The graph must not be contracted.
func (a *Adjacency) Unweighted() *Adjacency {
	b := &Adjacency{offsets: a.offsets, neighbors: a.neighbors, strengths: make([]int64, a.Nodes())}
	b.sumStrengths()
	return b
}

// WithInner has the same edges, and nodes of size 1 with these weights inside them.
func (a *Adjacency) WithInner(inner []int64) *Adjacency {
	b := &Adjacency{
		offsets: a.offsets, neighbors: a.neighbors,
		weights: a.weights, strengths: make([]int64, a.Nodes()), inner: inner,
	}
	b.sumStrengths()
	return b
}
