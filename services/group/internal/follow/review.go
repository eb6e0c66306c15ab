package follow

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/services/group/internal/divide"
)

// proposal divides some nodes: nodes[i] is in the part partOf[i].
type proposal struct{ nodes, partOf []int32 }

// parts lists the nodes of each part.
func (proposed proposal) parts() (parts [][]int32) {
	index := map[int32]int{}
	for i, part := range proposed.partOf {
		if _, found := index[part]; !found {
			index[part], parts = len(parts), append(parts, nil)
		}
		parts[index[part]] = append(parts[index[part]], proposed.nodes[i])
	}
	return parts
}

// divideWhole makes a cold division, and tells the criterion that it was made by.
func (p *planner) divideWhole(ctx context.Context, params divide.Params) (proposal, divide.Criterion, error) {
	g, nodes := p.loaded, p.everyNode()
	if g == nil {
		p.sortByLabel(nodes)
		g = p.snapshot(nodes)
	}
	cold, err := divide.Search(ctx, &g.Adjacency, params)
	return proposal{nodes, cold.GroupOf}, cold.Criterion, err
}

// startAfresh takes a cold division as it is.
func (p *planner) startAfresh(ctx context.Context, params divide.Params) error {
	cold, criterion, err := p.divideWhole(ctx, params)
	if err != nil {
		return err
	}
	p.setCriterion(criterion)
	p.takeBearings()
	for _, to := range p.align(cold) {
		p.note(to.node)
		p.relist(to.node, to.slot)
	}
	p.recount()
	return nil
}

// reviewWhole lets every node move, and then takes from a cold division whatever raises the score.
// The present groups hold the best of earlier searches, so the search has a new seed, and is
// the briefer the less has changed.
func (p *planner) reviewWhole(ctx context.Context, params divide.Params) error {
	changed := float64(p.wear) / float64(max(1, p.edges()))
	if p.filled {
		changed = 1
	}
	params.Effort = cmp.Or(params.Effort, 1) * min(max(changed, leastEffort), 1)
	params.Seed = p.random.Uint64()
	cold, criterion, err := p.divideWhole(ctx, params)
	if err != nil {
		return err
	}
	if !fallsBack(criterion, params) || !p.holdsEvidence() {
		p.setCriterion(criterion)
	}
	p.takeBearings()
	p.placeReturners()
	for _, to := range p.align(cold) {
		if p.groupOf[to.node] == unplaced {
			p.place(to.node, to.slot)
		}
	}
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
	other := p.attempt(func() { p.arrange(wanted) })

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
