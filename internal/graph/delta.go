package graph

// Delta gives the present state of the nodes and edges of a graph that have
// changed. Its values are absolute, so naming one that did not change is harmless.
type Delta struct {
	// Labels are the nodes that the other fields number. Each is in the graph, unless it is Gone.
	Labels []string
	// Gone are the nodes that have left the graph. Every edge that one had is among Edges.
	Gone  []int32
	Edges []Edge
	// Weights is parallel to Edges, in the user's units. It is 0 for an edge
	// that is absent, and 1 for any other in an unweighted graph.
	Weights []float64
}
