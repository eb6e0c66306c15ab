package client

import (
	"cmp"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/graph"

	"github.com/lingergraph/linger/shared/wire"
)

// FromGonum is an update that replaces a graph with a gonum graph, isolated
// nodes included. Nodes are named by label, or by their IDs if it is nil.
// A [graph.Weighted] brings its weights, which count once the update's options
// say Weighted. In a [graph.Directed], the weights of opposite edges add up.
func FromGonum(g graph.Graph, label func(graph.Node) string) wire.Update {
	if label == nil {
		label = func(n graph.Node) string { return strconv.FormatInt(n.ID(), 10) }
	}
	nodes := graph.NodesOf(g.Nodes())
	slices.SortFunc(nodes, func(a, b graph.Node) int { return cmp.Compare(a.ID(), b.ID()) })
	table, index := &wire.Table{}, make(map[int64]uint32, len(nodes))
	for i, n := range nodes {
		table.Labels, index[n.ID()] = append(table.Labels, label(n)), uint32(i)
	}

	_, directed := g.(graph.Directed)
	weighted, hasWeights := g.(graph.Weighted)
	for _, from := range nodes {
		for to := g.From(from.ID()); to.Next(); {
			u, v := from.ID(), to.Node().ID()
			if !directed && v < u {
				continue
			}
			if table.Ends = append(table.Ends, index[u], index[v]); hasWeights {
				table.Weights = append(table.Weights, weighted.WeightedEdge(u, v).Weight())
			}
		}
	}
	return wire.Update{Replace: true, Table: table}
}
