package search

import "github.com/lingergraph/linger/internal/graph"

// Footprint estimates the most bytes that [Draw] holds at once, besides the graph. It is
// fitted to the live heap on trees and on social and LFR graphs. Threads must be set.
func Footprint(g *graph.Graph, p Params) int64 {
	const (
		perSize          = 450 // the tables and their chains
		perNode          = 200 // the levels
		perEdge          = 16  // the levels and the renumbered graph
		perNodeAndThread = 200
		perEdgeAndThread = 8
		// Random Shrink keeps its own copy of the arcs.
		perEdgeAndShrinker = 24
		// A graph of middling size has more hierarchies, and keeps all their levels.
		middlingPerEdge, middlingMost = 150, 24 << 20
	)
	nodes, edges, threads := int64(g.Nodes()), int64(g.Edges()), int64(p.Threads)
	sizes := nodes
	if p.MaxK > 0 {
		sizes = min(int64(p.MaxK), nodes)
	}
	bytes := perSize*sizes + perNodeAndThread*nodes*threads
	if p.Unaided || p.Starts > 0 {
		bytes += perEdgeAndShrinker * edges * threads
	}
	if !p.Unaided {
		bytes += perNode*nodes + (perEdge+perEdgeAndThread*threads)*edges + min(middlingPerEdge*edges, middlingMost)
	}
	return bytes
}
