// Package lfr generates the benchmark networks of Lancichinetti, Fortunato and
// Radicchi (2008): degrees and community sizes follow power laws, and a fixed
// share of each node's edges leaves its planted community.
package lfr

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lingergraph/linger/internal/graph"
)

// tolerance is the share of the edges that may be missing, or on the wrong
// side of a community's border, before the parameters count as impossible.
const tolerance = 0.05

// Network is a simple graph on the nodes 0 to len(Community)-1. It need not be connected.
type Network struct {
	// Edges are in rising order, each with U < V.
	Edges []graph.Edge
	// Community numbers each node's planted community from 0, the largest first.
	Community []int32
}

// generator holds, for each node, the ends of edges that are yet to be joined.
type generator struct {
	Params
	random          *rand.Rand
	inside, outside []int32
	community       []int32
	members         [][]int32
}

// Generate builds the network that p.Seed selects, in time near-linear in its edges.
func Generate(ctx context.Context, p Params) (*Network, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	g := &generator{Params: p, random: rand.New(rand.NewPCG(p.Seed, 0))}
	g.drawDegrees()
	if err := g.plantCommunities(ctx); err != nil {
		return nil, err
	}
	g.balanceOutside()

	edges := make([]graph.Edge, 0, int(float64(p.Nodes)*p.AverageDegree/2)+1)
	for _, members := range g.members {
		within, unjoined, err := g.join(ctx, members, g.inside, func(u, v int32) bool { return u != v })
		if err != nil {
			return nil, err
		}
		edges = append(edges, within...)
		for _, v := range unjoined {
			g.sendOutside(v, 1)
		}
	}
	everyone := slices.Concat(g.members...)
	between, _, err := g.join(ctx, everyone, g.outside, func(u, v int32) bool { return g.community[u] != g.community[v] })
	if err != nil {
		return nil, err
	}
	if err := p.checkOutcome(len(edges), len(between)); err != nil {
		return nil, err
	}
	return &Network{Edges: sortEdges(append(edges, between...), p.Nodes), Community: g.community}, nil
}

// drawDegrees draws one degree from each of n equal slices of the law, so that
// small networks have the average asked for too.
func (g *generator) drawDegrees() {
	law := powerLawWithMean(g.AverageDegree, float64(g.MaxDegree), g.DegreeExponent)
	g.inside, g.outside = make([]int32, g.Nodes), make([]int32, g.Nodes)
	degrees, leaving := rounder{g.random.Float64()}, rounder{g.random.Float64()}
	for rank, v := range g.random.Perm(g.Nodes) {
		share := (float64(rank) + g.random.Float64()) / float64(g.Nodes)
		degree := min(max(degrees.round(law.quantile(share)), 1), int32(g.MaxDegree))
		g.outside[v] = leaving.round(g.Mixing * float64(degree))
		g.inside[v] = degree - g.outside[v]
	}
}

// sendOutside gives v ends for which its community has no room. Without mixing they are lost.
func (g *generator) sendOutside(v, ends int32) {
	if g.Mixing > 0 {
		g.outside[v] += ends
	}
}

// balanceOutside deals with a community that holds over half of all outward
// ends, which could not all be joined. It turns some of them inwards and as many
// of the others' ends outwards, keeping every degree and the overall mixing.
func (g *generator) balanceOutside() {
	ends, total := make([]int, len(g.members)), 0
	for v, c := range g.community {
		ends[c] += int(g.outside[v])
		total += int(g.outside[v])
	}
	heaviest := slices.Index(ends, slices.Max(ends))
	excess := ends[heaviest] - total/2
	if excess <= 0 {
		return
	}
	own := g.members[heaviest]
	others := slices.Concat(slices.Delete(slices.Clone(g.members), heaviest, heaviest+1)...)
	g.turnEnds(own, excess, g.outside, g.inside, len(own)-1)
	g.turnEnds(others, excess, g.inside, g.outside, len(own))
}

// turnEnds moves up to count ends, spread evenly over nodes, leaving none with more than limit.
func (g *generator) turnEnds(nodes []int32, count int, from, to []int32, limit int) {
	for before := -1; count > 0 && count != before; {
		before = count
		for _, i := range g.random.Perm(len(nodes)) {
			if v := nodes[i]; count > 0 && from[v] > 0 && int(to[v]) < limit {
				from[v]--
				to[v]++
				count--
			}
		}
	}
}

func (p Params) checkOutcome(within, between int) error {
	edges, wanted := float64(within+between), float64(p.Nodes)*p.AverageDegree/2
	slack := tolerance*wanted + 2 // parity alone costs a tiny network an edge or two
	if wanted-edges <= slack && math.Abs(float64(between)-p.Mixing*edges) <= slack {
		return nil
	}
	return impossible("communities of %d to %d nodes gave an average degree of %.1f and a mixing of %.2f, not %g and %g: change the sizes or lower the degrees",
		p.MinSize, p.MaxSize, 2*edges/float64(p.Nodes), float64(between)/max(edges, 1), p.AverageDegree, p.Mixing)
}

// sortEdges also hides the order of construction, which would give the communities away.
func sortEdges(edges []graph.Edge, nodes int) []graph.Edge {
	next := make([]int32, nodes+1)
	for _, e := range edges {
		next[e.U+1]++
	}
	for v := range nodes {
		next[v+1] += next[v]
	}
	sorted := make([]graph.Edge, len(edges))
	for _, e := range edges {
		sorted[next[e.U]] = e
		next[e.U]++
	}
	start := int32(0)
	for _, end := range next[:nodes] {
		slices.SortFunc(sorted[start:end], func(a, b graph.Edge) int { return cmp.Compare(a.V, b.V) })
		start = end
	}
	return sorted
}
