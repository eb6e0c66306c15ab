package branch

import "github.com/lingergraph/linger/internal/graph"

// The bytes that a prover takes for each node and edge: once, and again for each lane.
const (
	nodeBytes, edgeBytes, weightBytes = 8, 8, 16
	laneNodeBytes, laneEdgeBytes      = 80, 16
)

// Memory is about the most bytes that a prover with this many lanes takes, beyond the graph.
func Memory(g *graph.Graph, lanes int) int64 {
	nodes, edges := int64(g.Nodes()), int64(g.Edges())
	shared := nodeBytes*nodes + edgeBytes*edges
	if _, _, weights, _ := g.Arrays(); weights != nil {
		shared += weightBytes * edges
	}
	return shared + int64(lanes)*(laneNodeBytes*nodes+laneEdgeBytes*edges)
}

// LanesWithin is how many lanes, from one to most, fit in this many bytes.
func LanesWithin(g *graph.Graph, bytes int64, most int) int {
	for most > 1 && Memory(g, most) > bytes {
		most--
	}
	return max(most, 1)
}
