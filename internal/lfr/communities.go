package lfr

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// sizeDraws bounds the search for sizes that can hold every node's inward edges.
const sizeDraws = 200

// plantCommunities gives each node, the most demanding first, a random free
// seat in a community large enough for its inward edges.
func (g *generator) plantCommunities(ctx context.Context) error {
	nodes := make([]int32, g.Nodes)
	for v := range nodes {
		nodes[v] = int32(v)
	}
	slices.SortFunc(nodes, func(u, v int32) int { return cmp.Or(cmp.Compare(g.inside[v], g.inside[u]), cmp.Compare(u, v)) })
	sizes, err := g.chooseSizes(ctx, nodes)
	if err != nil {
		return err
	}
	seats := make([]int32, 0, g.Nodes)
	for c, size := range sizes {
		for range size {
			seats = append(seats, int32(c))
		}
	}

	g.community, g.members = make([]int32, g.Nodes), make([][]int32, len(sizes))
	open := 0 // seats[taken:open] are free and large enough
	for taken, v := range nodes {
		for open < len(seats) && (open == taken || sizes[seats[open]] > int(g.inside[v])) {
			open++
		}
		chosen := taken + g.random.IntN(open-taken)
		c := seats[chosen]
		seats[chosen] = seats[taken]
		g.community[v], g.members[c] = c, append(g.members[c], v)
		if surplus := g.inside[v] - int32(sizes[c]-1); surplus > 0 {
			g.inside[v] -= surplus
			g.sendOutside(v, surplus)
		}
	}
	return nil
}

// chooseSizes returns the first draw that fits the nodes, or else the one that comes closest.
func (g *generator) chooseSizes(ctx context.Context, byDemand []int32) ([]int, error) {
	var best []int
	least := math.MaxInt
	for draw := 0; draw < sizeDraws && least > 0; draw++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		sizes := g.drawSizes()
		surplus, rest := 0, byDemand
		for _, size := range sizes {
			for _, v := range rest[:size] {
				surplus += max(0, int(g.inside[v])-(size-1))
			}
			rest = rest[size:]
		}
		if surplus < least {
			best, least = sizes, surplus
		}
	}
	return best, nil
}

// drawSizes draws sizes that add up to the number of nodes, in falling order.
func (g *generator) drawSizes() []int {
	law := powerLaw{float64(g.MinSize), float64(g.MaxSize + 1), g.SizeExponent}
	var sizes []int
	total := 0
	for total < g.Nodes || g.Mixing > 0 && len(sizes) < 2 {
		size := min(max(int(law.quantile(g.random.Float64())), g.MinSize), g.MaxSize)
		sizes, total = append(sizes, size), total+size
	}

	others := len(sizes) - 1
	mustDrop := len(sizes)*g.MinSize > g.Nodes
	mayDrop := others*g.MaxSize >= g.Nodes && others > 1
	if mustDrop || mayDrop && 2*(total-g.Nodes) > sizes[others] {
		sizes, total = sizes[:others], total-sizes[others]
	}
	for c := 0; total != g.Nodes; c = (c + 1) % len(sizes) {
		step := cmp.Compare(g.Nodes, total)
		if size := sizes[c] + step; size >= g.MinSize && size <= g.MaxSize {
			sizes[c], total = size, total+step
		}
	}
	slices.Sort(sizes)
	slices.Reverse(sizes)
	return sizes
}
