package lineage

import (
	"slices"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// A node's owner is the index of its cell, or one of these.
const (
	free   int32 = 0
	barred int32 = 1 // it belongs to another partition
)

// cell is a group in the making.
type cell struct {
	// track carries the Tie and Churn of the followed community that it continues.
	track Track
	// isNew cells continue none. Those that split off one have a formerSize all the same.
	isNew      bool
	formerSize int
	// fluid cells were drawn in this version, so their members have no claim to stay.
	fluid bool
	// moved says that nodes have joined or left in this version.
	moved bool
	// adopted cells have taken the members of a pick.
	adopted bool

	// The rest is set by [partition.measure].
	community.Set
	edges int
	needs needs
}

// partition assigns some of a graph's nodes to disjoint cells.
type partition struct {
	g        *graph.Graph
	standard standard
	cells    []*cell // those at free and barred stay empty
	owner    []int32
	// inside is each member's edges to its own cell.
	inside []tie
	// near and reached are the scratch space of [partition.survey].
	near    []tie
	reached []int32
	stale   bool
}

// tie is some edges of one node.
type tie struct {
	weight int64
	edges  int32
}

func newPartition(g *graph.Graph, s standard) *partition {
	return &partition{
		g: g, standard: s, cells: []*cell{{}, {}}, near: make([]tie, 2),
		owner: make([]int32, g.Nodes()), inside: make([]tie, g.Nodes()),
	}
}

// open makes a cell of those nodes that are free.
func (p *partition) open(c cell, nodes []int32) {
	index := int32(len(p.cells))
	p.cells, p.near, p.stale = append(p.cells, &c), append(p.near, tie{}), true
	for _, v := range nodes {
		if p.owner[v] == free {
			p.owner[v] = index
		}
	}
	for _, v := range nodes {
		if p.owner[v] != index {
			c.moved = true
			continue
		}
		own, weights := tie{}, p.g.Weights(v)
		for i, u := range p.g.Neighbors(v) {
			within := int32(0) // a factor, because a branch here is mispredicted too often
			if p.owner[u] == index {
				within = 1
			}
			own = tie{own.weight + int64(within)*graph.WeightAt(weights, i), own.edges + within}
		}
		p.inside[v] = own
	}
}

func (p *partition) move(v, to int32) {
	from := p.owner[v]
	if from == to {
		return
	}
	p.owner[v], p.stale = to, true
	p.cells[from].moved, p.cells[to].moved = true, true
	own, weights := tie{}, p.g.Weights(v)
	for i, u := range p.g.Neighbors(v) {
		switch weight := graph.WeightAt(weights, i); p.owner[u] {
		case free:
		case from:
			p.inside[u] = tie{p.inside[u].weight - weight, p.inside[u].edges - 1}
		case to:
			p.inside[u] = tie{p.inside[u].weight + weight, p.inside[u].edges + 1}
			own = tie{own.weight + weight, own.edges + 1}
		}
	}
	p.inside[v] = own
}

func (p *partition) moveAll(nodes []int32, to int32) {
	for _, v := range nodes {
		p.move(v, to)
	}
}

// measure brings every cell's members, score and needs up to date, in O(n).
func (p *partition) measure() {
	if !p.stale {
		return
	}
	p.stale = false
	for _, c := range p.cells {
		c.Set, c.edges = community.Set{Members: make([]int32, 0, len(c.Members))}, 0
	}
	for v, index := range p.owner {
		if index > barred {
			c, own := p.cells[index], p.inside[v]
			c.Members = append(c.Members, int32(v))
			c.Score.Internal += own.weight
			c.Score.Cut += p.g.Strength(int32(v)) - own.weight
			c.edges += int(own.edges)
		}
	}
	for _, c := range p.cells {
		c.Score.Internal /= 2
		c.edges /= 2
		if len(c.Members) > 0 {
			low, median := p.typicalEdges(c)
			c.needs = p.standard.needs(c, low, median)
		}
	}
}

// typicalEdges is the first decile and the median of the members' edges inside c.
func (p *partition) typicalEdges(c *cell) (low, median int) {
	members := make([]int, len(c.Members))
	for _, v := range c.Members {
		members[p.inside[v].edges]++
	}
	for seen := members[0]; 2*seen <= len(c.Members); seen += members[median] {
		if median++; 10*seen <= len(c.Members) {
			low = median
		}
	}
	return low, median
}

// live lists the indexes of the cells that have members, which it measures.
func (p *partition) live() []int32 {
	p.measure()
	var live []int32
	for index, c := range p.cells {
		if len(c.Members) > 0 {
			live = append(live, int32(index))
		}
	}
	return live
}

// survey sums the edges of nodes to each cell into near, and lists those cells in reached.
func (p *partition) survey(nodes ...int32) {
	for _, index := range p.reached {
		p.near[index] = tie{}
	}
	p.reached = p.reached[:0]
	for _, v := range nodes {
		weights := p.g.Weights(v)
		for i, u := range p.g.Neighbors(v) {
			index := p.owner[u]
			if index <= barred {
				continue
			}
			near := &p.near[index]
			if near.edges == 0 {
				p.reached = append(p.reached, index)
			}
			near.weight += graph.WeightAt(weights, i)
			near.edges++
		}
	}
}

func (p *partition) edgesTo(index, v int32) int32 {
	p.survey(v)
	return p.near[index].edges
}

func (p *partition) freeAmong(nodes []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(nodes), func(v int32) bool { return p.owner[v] != free })
}
