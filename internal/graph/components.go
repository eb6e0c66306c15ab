package graph

// Components numbers the connected components in the order of their first
// nodes. It returns each node's component and each component's size.
func (g *Graph) Components() (componentOf []int32, sizes []int) {
	componentOf = make([]int32, g.Nodes())
	for v := range componentOf {
		componentOf[v] = NoNode
	}
	queue := make([]int32, 0, g.Nodes())
	for root := range int32(g.Nodes()) {
		if componentOf[root] != NoNode {
			continue
		}
		component := int32(len(sizes))
		componentOf[root] = component
		queue = append(queue[:0], root)
		for i := 0; i < len(queue); i++ {
			for _, u := range g.Neighbors(queue[i]) {
				if componentOf[u] == NoNode {
					componentOf[u] = component
					queue = append(queue, u)
				}
			}
		}
		sizes = append(sizes, len(queue))
	}
	return componentOf, sizes
}

// Subgraph is the graph induced by nodes, which must be in rising order: its
// node i is nodes[i] here.
func (g *Graph) Subgraph(nodes []int32) *Graph {
	if len(nodes) == g.Nodes() {
		return g
	}
	position := make([]int32, g.Nodes()) // one more than the new number; 0 is outside
	volume := 0
	for i, v := range nodes {
		position[v] = int32(i) + 1
		volume += g.Degree(v)
	}
	sub := &Graph{
		labels:    g.LabelsOf(nodes),
		offsets:   make([]int32, 1, len(nodes)+1),
		neighbors: make([]int32, 0, volume),
		decimals:  g.decimals,
	}
	if g.Weighted() {
		sub.weights = make([]int64, 0, volume)
	}
	for _, v := range nodes {
		weights := g.Weights(v)
		for i, u := range g.Neighbors(v) {
			if position[u] == 0 {
				continue
			}
			sub.neighbors = append(sub.neighbors, position[u]-1)
			if weights != nil {
				sub.weights = append(sub.weights, weights[i])
			}
		}
		sub.offsets = append(sub.offsets, int32(len(sub.neighbors)))
	}
	sub.sumStrengths()
	return sub
}
