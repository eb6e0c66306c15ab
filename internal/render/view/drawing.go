package view

import (
	"cmp"
	"maps"
	"slices"

	"github.com/lingergraph/linger/internal/graph"
)

const (
	edgesPerNode = 6
	// mostCandidates bounds the work of sampling next to a hub.
	mostCandidates = 2000
)

// Drawing is the nodes and edges to draw. The browser places them.
type Drawing struct {
	Labels []string `json:"labels"`
	// Ends has each edge's two ends in turn, as indexes into Labels, the lower first.
	Ends    []int32   `json:"ends"`
	Weights []float32 `json:"weights,omitempty"`
	// Edges counts those that could be drawn, of which a dense graph keeps each node's heaviest.
	Edges int `json:"edges"`
	// Members, in the drawing of one community, is how many of the first labels are
	// inside it. Border counts their neighbours outside it, drawn or not.
	Members int `json:"members"`
	Border  int `json:"border"`
}

func drawWhole(g *graph.Graph) *Drawing {
	nodes := make([]int32, g.Nodes())
	for v := range nodes {
		nodes[v] = int32(v)
	}
	return draw(g, nodes, len(nodes), wholeEdges)
}

// drawCommunity draws at most limit nodes: members, and the outsiders most tied to them.
func drawCommunity(g *graph.Graph, members []int32, limit int) *Drawing {
	members = slices.DeleteFunc(members, func(v int32) bool { return v == graph.NoNode })
	inside := make([]bool, g.Nodes())
	for _, v := range members {
		inside[v] = true
	}
	if most := limit * 3 / 4; len(members) > most {
		members = sample(g, members, inside, most)
	}
	ties := map[int32]int64{}
	for _, v := range members {
		for i, u := range g.Neighbors(v) {
			if !inside[u] {
				ties[u] += graph.WeightAt(g.Weights(v), i)
			}
		}
	}
	border := slices.SortedFunc(maps.Keys(ties), func(u, v int32) int {
		return cmp.Or(cmp.Compare(ties[v], ties[u]), cmp.Compare(scramble(u, 0), scramble(v, 0)))
	})
	border = border[:min(len(border), limit-len(members))]
	d := draw(g, slices.Concat(members, border), len(members), edgesPerNode*limit)
	d.Members, d.Border = len(members), len(ties)
	return d
}

// sample grows a connected part of a community from a member on its border. Taking
// the node with the largest share of its edges in the part keeps subgroups whole.
func sample(g *graph.Graph, members []int32, inside []bool, size int) []int32 {
	start := slices.IndexFunc(members, func(v int32) bool {
		return slices.ContainsFunc(g.Neighbors(v), func(u int32) bool { return !inside[u] })
	})
	var part []int32
	candidates, links := []int32{members[max(start, 0)]}, make([]int32, g.Nodes())
	links[candidates[0]] = 1
	for len(part) < size && len(candidates) > 0 {
		best := 0
		for i, v := range candidates {
			if u := candidates[best]; int(links[v])*g.Degree(u) > int(links[u])*g.Degree(v) {
				best = i
			}
		}
		v := candidates[best]
		part, candidates = append(part, v), slices.Delete(candidates, best, best+1)
		for _, u := range g.Neighbors(v) {
			if links[u] > 0 {
				links[u]++
			} else if inside[u] && len(candidates) < mostCandidates {
				candidates, links[u] = append(candidates, u), 1
			}
		}
	}
	slices.Sort(part)
	return part
}

type drawnEdge struct {
	u, v   int32
	weight int64
}

// draw takes the edges among some nodes that touch one of the first, up to about limit.
func draw(g *graph.Graph, nodes []int32, first, limit int) *Drawing {
	place := make(map[int32]int32, len(nodes))
	for i, v := range nodes {
		place[v] = int32(i)
	}
	var edges []drawnEdge
	for u, node := range nodes[:first] {
		for i, neighbor := range g.Neighbors(node) {
			if v, drawn := place[neighbor]; drawn && v > int32(u) {
				edges = append(edges, drawnEdge{int32(u), v, graph.WeightAt(g.Weights(node), i)})
			}
		}
	}
	d := &Drawing{Labels: g.LabelsOf(nodes), Ends: []int32{}, Edges: len(edges)}
	if len(edges) > limit {
		edges = heaviest(edges, len(nodes), limit/len(nodes))
	}
	for _, e := range edges {
		if d.Ends = append(d.Ends, e.u, e.v); g.Weighted() {
			d.Weights = append(d.Weights, float32(g.InUserUnits(e.weight)))
		}
	}
	return d
}

// heaviest keeps an edge if it is among the first few of either end.
func heaviest(edges []drawnEdge, nodes, few int) []drawnEdge {
	slices.SortFunc(edges, func(a, b drawnEdge) int {
		return cmp.Or(cmp.Compare(b.weight, a.weight), cmp.Compare(scramble(a.u, a.v), scramble(b.u, b.v)))
	})
	seen := make([]int, nodes)
	return slices.DeleteFunc(edges, func(e drawnEdge) bool {
		seen[e.u]++
		seen[e.v]++
		return min(seen[e.u], seen[e.v]) > few
	})
}

// scramble breaks ties without favouring early labels. It is one to one.
func scramble(u, v int32) uint64 {
	const odd = 0x9e3779b97f4a7c15
	x := (uint64(u)<<32 | uint64(v)) * odd
	return (x ^ x>>32) * odd
}
