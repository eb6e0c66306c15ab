package follow

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/lingergraph/linger/internal/cluster"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/services/group/internal/divide"
)

// proposal divides some nodes: nodes[i] is in the part partOf[i].
type proposal struct{ nodes, partOf []int32 }

// divideWhole makes a cold division, and takes on the criterion that it was made by.
func (p *planner) divideWhole(ctx context.Context, params divide.Params) (proposal, error) {
	g, nodes := p.loaded, p.everyNode()
	if g == nil {
		p.sortByLabel(nodes)
		g = p.snapshot(nodes)
	}
	cold, err := divide.Search(ctx, &g.Adjacency, params)
	if err != nil {
		return proposal{}, err
	}
	p.setCriterion(cold.Criterion)
	p.takeBearings()
	return proposal{nodes, cold.GroupOf}, nil
}

// startAfresh takes a cold division as it is.
func (p *planner) startAfresh(ctx context.Context, params divide.Params) error {
	cold, err := p.divideWhole(ctx, params)
	if err != nil {
		return err
	}
	for _, to := range p.align(cold) {
		p.note(to.node)
		p.relist(to.node, to.slot)
	}
	p.recount()
	return nil
}

// reviewWhole lets every node move, and then takes from a cold division whatever raises the score.
// The present groups hold the best of earlier searches, so a brief one with a new seed adds the most.
func (p *planner) reviewWhole(ctx context.Context, params divide.Params) error {
	params.Effort, params.Seed = cmp.Or(params.Effort, 1)*reviewEffort, p.random.Uint64()
	cold, err := p.divideWhole(ctx, params)
	if err != nil {
		return err
	}
	p.placeNewcomers()
	p.findFailing()
	p.settle(p.everyNode())
	p.severed = p.everyNode() // inherited groups may never have been connected
	p.reconnect()
	p.consider(cold)
	p.reviewWornGroups()
	p.reconnect()
	return nil
}

// snapshot is the graph, given all its nodes in the order of their labels.
func (n *network) snapshot(nodes []int32) *graph.Graph {
	place := make([]int32, len(n.labels))
	for i, v := range nodes {
		place[v] = int32(i)
	}
	edges, weights := make([]graph.Edge, 0, n.edges()), graph.Weights{Decimals: n.decimals}
	for _, v := range nodes {
		for i, u := range n.neighbors[v] {
			if place[u] < place[v] {
				continue
			}
			edges = append(edges, graph.Edge{U: place[v], V: place[u]})
			if n.weighted() {
				weights.Units = append(weights.Units, n.unitsAt(v, i))
			}
		}
	}
	return graph.New(n.labelsOf(nodes), edges, weights)
}

// reviewLooseNodes looks for new groups among the nodes that have changed much, however large their groups are.
func (p *planner) reviewLooseNodes() {
	loose := p.stirredNodes(func(share float64) bool { return share >= looseShare })
	if found, ok := p.divideRegion(loose); ok {
		p.consider(found)
		for _, slot := range p.slotsOf(loose) {
			if p.groups[slot].id == 0 {
				p.merge(slot)
			}
		}
	}
}

// reviewWornGroups looks for a split, and then for a merge, in each group that has changed enough.
func (p *planner) reviewWornGroups() {
	for _, slot := range p.touchedSlots() {
		if g := p.groups[slot]; g.Size == 0 || groupReview*g.wear < g.arcs {
			continue
		}
		p.reviewed[slot] = true
		if found, ok := p.divideRegion(p.members(slot)); ok {
			p.consider(found)
		}
		p.merge(slot)
	}
}

// touchedSlots lists the groups in which something has changed.
func (p *planner) touchedSlots() []int32 {
	nodes := append(slices.Collect(maps.Keys(p.stirred)), p.origin.keys...)
	slices.Sort(nodes)
	var slots []int32
	for _, v := range nodes {
		slots = append(slots, p.originOf(v), p.groupOf[v])
	}
	return distinctGroups(slots)
}

func (p *planner) slotsOf(nodes []int32) []int32 {
	slots := make([]int32, len(nodes))
	for i, v := range nodes {
		slots[i] = p.groupOf[v]
	}
	return distinctGroups(slots)
}

// distinctGroups keeps the first mention of each slot that may hold a group.
func distinctGroups(slots []int32) []int32 {
	seen := map[int32]bool{outside: true, unplaced: true}
	return slices.DeleteFunc(slots, func(slot int32) bool {
		repeated := seen[slot]
		seen[slot] = true
		return repeated
	})
}

// consider starts from the better of the proposal and the present groups, and takes what it can from the other.
func (p *planner) consider(proposed proposal) {
	wanted := slices.DeleteFunc(p.align(proposed), func(to placement) bool { return p.groupOf[to.node] == to.slot })
	other, _ := p.attempt(func() { p.arrange(wanted) })

	// First all that would join one group, as in a birth, and then those from each group apart.
	for _, block := range p.blocks(other, func(to placement) [2]int32 { return [2]int32{to.slot} }) {
		p.attempt(func() { p.arrange(block) })
	}
	for _, block := range p.blocks(other, func(to placement) [2]int32 { return [2]int32{to.slot, p.groupOf[to.node]} }) {
		p.attempt(func() { p.arrange(block) })
	}
}

// arrange places nodes, and lets them settle.
func (p *planner) arrange(wanted []placement) {
	nodes := make([]int32, len(wanted))
	for i, to := range wanted {
		p.place(to.node, to.slot)
		nodes[i] = to.node
	}
	p.settle(nodes)
}

// blocks gathers, by key, the placements that are yet to be made. The largest block is first.
func (p *planner) blocks(wanted []placement, key func(placement) [2]int32) (blocks [][]placement) {
	index := map[[2]int32]int{}
	for _, to := range wanted {
		if p.groupOf[to.node] == to.slot {
			continue
		}
		i, found := index[key(to)]
		if !found {
			i, index[key(to)], blocks = len(blocks), len(blocks), append(blocks, nil)
		}
		blocks[i] = append(blocks[i], to)
	}
	slices.SortStableFunc(blocks, func(a, b []placement) int { return cmp.Compare(len(b), len(a)) })
	return blocks
}

// align gives each part a slot: the home of as many of its nodes as it can,
// unless more nodes stay behind there, and otherwise a new one.
func (p *planner) align(proposed proposal) []placement {
	type claim struct{ part, slot int32 }
	var claims []claim
	support, covered := map[claim]int32{}, map[int32]int32{}
	for i, v := range proposed.nodes {
		covered[p.groupOf[v]]++
		c := claim{proposed.partOf[i], cmp.Or(p.home(v), p.groupOf[v])}
		if c.slot == unplaced {
			continue
		}
		if support[c] == 0 {
			claims = append(claims, c)
		}
		support[c]++
	}
	slices.SortStableFunc(claims, func(a, b claim) int { return cmp.Compare(support[b], support[a]) })

	slotOf, taken := map[int32]int32{}, map[int32]bool{}
	for _, c := range claims {
		if slotOf[c.part] == unplaced && !taken[c.slot] && support[c] > p.groups[c.slot].Size-covered[c.slot] {
			slotOf[c.part], taken[c.slot] = c.slot, true
		}
	}
	wanted := make([]placement, len(proposed.nodes))
	for i, part := range proposed.partOf {
		if slotOf[part] == unplaced {
			slotOf[part] = p.open()
		}
		wanted[i] = placement{proposed.nodes[i], slotOf[part]}
	}
	return wanted
}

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
