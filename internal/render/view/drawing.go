package view

import (
	"cmp"
	"slices"

	"github.com/lingergraph/linger/internal/graph"
)

// Drawing is the nodes and edges to draw. The browser places them.
type Drawing struct {
	Labels []string `json:"labels"`
	// Homes has the id of each node's group of level 0, or "".
	Homes []string `json:"homes"`
	Edges
	// Members, in a close-up, is how many of the first labels are inside the
	// set. Border counts their neighbours outside it, drawn or not.
	Members int `json:"members"`
	Border  int `json:"border"`
}

// Edges join nodes or groups.
type Edges struct {
	// Ends has each edge's two ends in turn, the lower first.
	Ends    []int32   `json:"ends"`
	Weights []float64 `json:"weights,omitempty"`
	// Total counts those that could be drawn, of which a dense graph keeps each node's heaviest.
	Total int `json:"edges"`
}

type drawnEdge struct {
	u, v   int32
	weight int64
}

func (a *Atlas) drawWhole() *Drawing {
	return a.draw(graph.Identity(a.graph.Nodes()), a.graph.Nodes(), wholeEdgesPerNode*a.mostWholeNodes())
}

// draw takes the edges among some nodes that touch one of the first, up to limit.
func (a *Atlas) draw(nodes []int32, first, limit int) *Drawing {
	d := &Drawing{Labels: a.graph.LabelsOf(nodes), Homes: make([]string, len(nodes))}
	place := make(map[int32]int32, len(nodes))
	for i, v := range nodes {
		place[v], d.Homes[i] = int32(i), a.homeID(v)
	}
	var edges []drawnEdge
	for u, node := range nodes[:first] {
		for i, neighbor := range a.graph.Neighbors(node) {
			if v, drawn := place[neighbor]; drawn && v > int32(u) {
				edges = append(edges, drawnEdge{int32(u), v, graph.WeightAt(a.graph.Weights(node), i)})
			}
		}
	}
	d.Edges = a.edges(edges, len(nodes), limit, a.graph.Weighted())
	return d
}

// edges keeps up to limit, in the order of their ends, which compresses best.
func (a *Atlas) edges(all []drawnEdge, nodes, limit int, weighted bool) Edges {
	kept := Edges{Ends: []int32{}, Total: len(all)}
	if len(all) > limit {
		all = heaviest(all, nodes, limit)
	}
	slices.SortFunc(all, func(p, q drawnEdge) int { return cmp.Or(cmp.Compare(p.u, q.u), cmp.Compare(p.v, q.v)) })
	for _, e := range all {
		kept.Ends = append(kept.Ends, e.u, e.v)
		if weighted {
			kept.Weights = append(kept.Weights, a.graph.InUserUnits(e.weight))
		}
	}
	return kept
}

// heaviest keeps every node's heaviest edge, then every node's second, and so on up to limit.
func heaviest(edges []drawnEdge, nodes, limit int) []drawnEdge {
	slices.SortFunc(edges, heavierFirst)
	seen := make([]int, nodes)
	var byRank [][]drawnEdge
	for _, e := range edges {
		rank := min(seen[e.u], seen[e.v])
		seen[e.u]++
		seen[e.v]++
		for rank >= len(byRank) {
			byRank = append(byRank, nil)
		}
		byRank[rank] = append(byRank[rank], e)
	}
	return slices.Concat(byRank...)[:limit]
}

func heavierFirst(p, q drawnEdge) int {
	return cmp.Or(cmp.Compare(q.weight, p.weight), cmp.Compare(scramble(p.u, p.v), scramble(q.u, q.v)))
}

// scramble breaks ties without favouring early labels. It is one to one.
func scramble(u, v int32) uint64 {
	const odd = 0x9e3779b97f4a7c15
	x := (uint64(u)<<32 | uint64(v)) * odd
	return (x ^ x>>32) * odd
}
