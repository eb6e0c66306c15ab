package graph

import "slices"

// Window is the subgraph on some nodes, which keep their strengths and the total
// weight of the whole graph. So a set scores the same in both. The zero value is ready for use.
type Window struct {
	Adjacency
	// Outer gives each of the window's nodes in the numbers of the whole graph.
	Outer    []int32
	numberOf []int32 // by node of the whole graph
}

// Open moves the window to distinct nodes in any order: its node i is nodes[i] in
// a. It reuses its memory, so only the first call costs more than their volume.
func (w *Window) Open(a *Adjacency, nodes []int32) {
	for _, v := range w.Outer {
		w.numberOf[v] = NoNode
	}
	if len(w.numberOf) < a.Nodes() {
		w.numberOf = Filled(a.Nodes(), NoNode)
	}
	w.Outer = append(w.Outer[:0], nodes...)
	arcs := 0
	for i, v := range nodes {
		w.numberOf[v] = int32(i)
		arcs += a.Degree(v)
	}

	old := w.Adjacency
	w.Adjacency = Adjacency{
		offsets:   append(slices.Grow(old.offsets[:0], len(nodes)+1), 0),
		neighbors: slices.Grow(old.neighbors[:0], arcs),
		strengths: pick(old.strengths, a.strengths, nodes),
		inner:     pick(old.inner, a.inner, nodes),
		sizes:     pick(old.sizes, a.sizes, nodes),
		total:     a.total,
	}
	if a.Weighted() {
		w.weights = slices.Grow(old.weights[:0], arcs+1) // never nil
	}
	for _, v := range nodes {
		neighbors, weights := a.Arcs(v)
		for i, u := range neighbors {
			if w.numberOf[u] == NoNode {
				continue
			}
			w.neighbors = append(w.neighbors, w.numberOf[u])
			if weights != nil {
				w.weights = append(w.weights, weights[i])
			}
		}
		w.offsets = append(w.offsets, int32(len(w.neighbors)))
	}
}

// NumberOf is the window's number for a node of the whole graph, or [NoNode].
func (w *Window) NumberOf(v int32) int32 {
	if v == NoNode {
		return NoNode
	}
	return w.numberOf[v]
}

// pick copies the values of some nodes into room. No values give nil.
func pick[T int32 | int64](room, values []T, nodes []int32) []T {
	if values == nil {
		return nil
	}
	room = slices.Grow(room[:0], len(nodes))
	for _, v := range nodes {
		room = append(room, values[v])
	}
	return room
}

// Induced is the subgraph on distinct nodes, as a graph of its own: its node i
// is nodes[i] here, and edges to other nodes no longer count.
func (a *Adjacency) Induced(nodes []int32) *Adjacency {
	var w Window
	w.Open(a, nodes)
	sub := w.Adjacency
	sub.sumStrengths()
	return &sub
}
