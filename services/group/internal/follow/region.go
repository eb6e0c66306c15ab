package follow

import (
	"github.com/lingergraph/linger/internal/cluster"
	"github.com/lingergraph/linger/internal/graph"
)

// divideRegion clusters some nodes, in rising order, while all others stay as they are. It first cuts the
// region finely, as a graph of its own, and then lets the true objective put the pieces together.
// Nodes that end up alone are left out, and ok is false if all do.
func (p *planner) divideRegion(nodes []int32) (found proposal, ok bool) {
	region, rest := p.region(nodes)
	if region.Edges() == 0 {
		return proposal{}, false
	}
	own := region.Induced(graph.Identity(len(nodes)))
	c := cluster.Clusterer{Random: p.random}
	pieces := c.Cluster(own, cluster.ModularityAt(own, 1))
	parts := c.Cluster(region.Contract(&pieces.Partition), framed{p.objective, rest})

	for i, v := range nodes {
		if part := parts.PartOf[pieces.PartOf[i]]; parts.Size(part) > 1 {
			found.nodes, found.partOf = append(found.nodes, v), append(found.partOf, part)
		}
	}
	return found, len(found.nodes) > 0
}

// region is the subgraph on nodes, in which each keeps its whole strength, and the totals of the groups without them.
func (p *planner) region(nodes []int32) (*graph.Adjacency, cluster.Totals) {
	place := p.marks.cleared()
	for i, v := range nodes {
		place.set(v, int32(i))
	}
	beyond := int32(len(nodes)) // one node that stands for all others
	var edges []graph.Edge
	var weights []int64
	rest, remains := p.totals(), map[int32]cluster.Sums{}
	for i, v := range nodes {
		slot, leaving, link := p.groupOf[v], p.strength[v], int64(0)
		for j, u := range p.neighbors[v] {
			far, inRegion := place.get(u)
			units := p.pullAt(v, j)
			if p.groupOf[u] == slot && (!inRegion || u > v) {
				link += units
			}
			if inRegion {
				leaving -= units
			}
			if inRegion && u > v {
				edges, weights = append(edges, graph.Edge{U: int32(i), V: far}), append(weights, units)
			}
		}
		if leaving > 0 {
			edges, weights = append(edges, graph.Edge{U: int32(i), V: beyond}), append(weights, leaving)
		}
		before, seen := remains[slot]
		if !seen {
			before = p.groups[slot].Sums
		}
		remains[slot] = before.Without(p.sumsOf(v), link)
		rest = rest.Without(before).With(remains[slot])
	}
	var window graph.Window
	window.Open(graph.NewAdjacency(len(nodes)+1, edges, weights), graph.Identity(len(nodes)))
	return &window.Adjacency, rest
}

// framed is an objective as seen from a region, given the totals of the groups beyond it.
type framed struct {
	cluster.Objective
	beyond cluster.Totals
}

func (f framed) whole(t cluster.Totals) cluster.Totals {
	return cluster.Totals{Inner: t.Inner + f.beyond.Inner, Squares: t.Squares + f.beyond.Squares, Groups: t.Groups + f.beyond.Groups}
}

func (f framed) Rest(t cluster.Totals) float64 { return f.Objective.Rest(f.whole(t)) }

func (f framed) Best(c *cluster.Choice) int32 {
	own := c.Totals
	c.Totals = f.whole(own)
	best := f.Objective.Best(c)
	c.Totals = own
	return best
}
