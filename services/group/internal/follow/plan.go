package follow

import (
	"cmp"
	"context"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lingergraph/linger/internal/chance"
	"github.com/lingergraph/linger/internal/cluster"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/services/group/internal/divide"
)

// planner chooses a step's moves. It raises the score: the objective, less a
// charge for each node that is away from its home, the group that it had before.
type planner struct {
	*step
	model     chance.Model
	objective cluster.Objective
	// edgeWorth is about what the objective gains by one more edge of meanWeight inside a group.
	edgeWorth, meanWeight float64
	// turnover runs from 0, while edges only come, to 1 once many have gone.
	turnover float64
	random   *rand.Rand
	// homes holds the slots that returning nodes were last in.
	homes map[int32]int32
	// failing holds the groups that the change has left unsound. Their members go free, so that such a group merges rather than dies.
	failing map[int32]bool
	// flows holds the volume of each flow.
	flows map[flow]int64

	// score leaves out the objective's Rest, and starts from 0.
	score float64
	// undo lists the moves made, each with the slot that the node left.
	undo []placement
}

// placement is a node and a slot for it.
type placement struct{ node, slot int32 }

// plan moves nodes and judges groups.
func (s *step) plan(ctx context.Context, o Options) error {
	if o.Off {
		s.ungroup()
		return nil
	}
	sameSearch := o.stored().Divide == s.options.Divide && !s.options.Off
	if sameSearch && !s.undecided() {
		return nil
	}
	p := &planner{step: s, flows: map[flow]int64{}, random: rand.New(rand.NewPCG(o.Divide.Seed, uint64(s.steps)))}
	s.whole = !sameSearch || s.filled || s.edges() <= smallGraph || s.wear >= s.edges()/wholeReview
	var err error
	switch {
	case !s.whole:
		p.reviewNearby(o.Divide)
	case s.hasPast(o):
		err = p.reviewWhole(ctx, o.Divide)
	default:
		err = p.startAfresh(ctx, o.Divide)
	}
	if err != nil {
		return err
	}
	p.judgeGroups()
	return ctx.Err()
}

// reviewNearby looks only at what the change has touched.
func (p *planner) reviewNearby(params divide.Params) {
	p.takeBearings()
	p.placeReturners()
	for _, v := range p.members(unplaced) {
		p.place(v, p.open())
	}
	p.findFailing()
	p.settle(p.stirredNodes(func(v int32) bool { return p.due(p.stirred[v]) }))
	p.reviewRestlessNodes(params)
	p.reviewWornGroups()
	p.reconnect()
}

// hasPast reports whether there are earlier groups that should count under these options.
func (s *step) hasPast(o Options) bool {
	before, now := s.options.Divide, o.Divide
	if s.steps > 0 && (s.options.Off || now.Objective != before.Objective || now.Resolution != before.Resolution) {
		return false
	}
	return len(s.slotOf) > 0 || !s.memory.empty()
}

// takeBearings sets up the objective for the graph as it is now.
func (p *planner) takeBearings() {
	p.model = p.census.Model(p.linked)
	p.objective = p.criterion.On(p.model)
	p.meanWeight = max(1, p.model.Weight()/float64(max(1, p.edges())))
	p.turnover = min(1, wholeReview*float64(p.losses)/float64(max(1, p.edges())))
	switch p.criterion.Objective {
	case divide.Modularity:
		p.edgeWorth = p.meanWeight
	case divide.NAP:
		p.edgeWorth = napPerEdge
	default:
		p.edgeWorth = natsPerEdge * p.meanWeight / p.model.Unit()
	}
}

// home is the slot that a node may be in free of charge, or unplaced if any will do.
func (p *planner) home(v int32) int32 {
	if slot := p.originOf(v); slot != unplaced {
		return slot
	}
	return p.homes[v]
}

// flow stands for the nodes of one home that are in another slot.
type flow struct{ home, slot int32 }

// charge is what v adds to the charge on its flow by being in a slot, given the volume that is there without it.
func (p *planner) charge(v, slot int32) float64 {
	home := p.home(v)
	if home == unplaced || home == slot || p.failing[home] {
		return 0
	}
	others := p.flows[flow{home, slot}]
	if p.groupOf[v] == slot {
		others -= p.strength[v]
	}
	charge := p.toll(others+p.strength[v]) - p.toll(others)
	if p.groups[slot].id == 0 && p.criterion.Objective == divide.Best {
		return foundersShare * charge
	}
	return charge
}

// toll is the charge on a flow. It grows as chance does, by the root of the
// volume, so nodes that leave together pay less each than one that goes alone. The
// linear part stands for what the edges that have gone said of their old group.
func (p *planner) toll(volume int64) float64 {
	edges := float64(volume) / p.meanWeight
	return p.edgeWorth * (moveCharge*math.Sqrt(edges) + edgeCharge*p.turnover*edges)
}

// value is the score, up to a constant.
func (p *planner) value() float64 { return p.score + p.objective.Rest(p.totals()) }

// beats reports whether one value is higher than another by more than rounding.
func (p *planner) beats(value, other float64) bool { return value > other+p.edgeWorth*1e-4 }

// place moves a node, and keeps the score.
func (p *planner) place(v, to int32) {
	from := p.groupOf[v]
	if from == to {
		return
	}
	source, target := p.groups[from], p.groups[to]
	p.score += p.charge(v, from) - p.charge(v, to) - p.objective.Term(source.Sums) - p.objective.Term(target.Sums)
	if home := p.home(v); home != unplaced {
		p.flows[flow{home, from}] -= p.strength[v]
		p.flows[flow{home, to}] += p.strength[v]
	}
	p.move(v, to)
	p.score += p.objective.Term(source.Sums) + p.objective.Term(target.Sums)
	p.undo = append(p.undo, placement{v, from})
}

// attempt keeps the moves of change if they raise the score, and otherwise takes them
// back. It returns the arrangement that it did not keep, of the nodes on which the two differ.
func (p *planner) attempt(change func()) (other []placement) {
	mark, before := len(p.undo), p.value()
	change()
	kept := p.beats(p.value(), before)

	other = slices.Clone(p.undo[mark:])
	slices.SortStableFunc(other, func(a, b placement) int { return cmp.Compare(a.node, b.node) })
	other = slices.CompactFunc(other, func(a, b placement) bool { return a.node == b.node })
	other = slices.DeleteFunc(other, func(was placement) bool { return p.groupOf[was.node] == was.slot })
	if kept {
		return other
	}
	for i, was := range other {
		other[i].slot = p.groupOf[was.node]
		p.place(was.node, was.slot)
	}
	p.undo = p.undo[:mark]
	return other
}

// placeReturners puts each node that comes back into the group that it left, or with the others that left it.
func (p *planner) placeReturners() {
	p.homes = map[int32]int32{}
	dormant := map[int]int32{}
	for _, v := range p.members(unplaced) {
		id := p.memory.trailOf(p.labels[v])[0]
		if id == 0 {
			continue
		}
		slot, known := p.slotOf[id]
		if !known {
			slot, known = dormant[id]
		}
		if !known {
			slot = p.open()
			dormant[id] = slot
		}
		p.place(v, slot)
		p.homes[v] = slot
	}
}

// stirredNodes lists, in rising order, the nodes with a change of which the test holds.
func (p *planner) stirredNodes(test func(v int32) bool) []int32 {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(p.stirred)), func(v int32) bool { return p.gone[v] || !test(v) })
}

// due says whether to look at a node after this share of its weight has changed.
func (p *planner) due(share float64) bool {
	return nodeReview*share >= 1 || nodeReview*share > p.random.Float64()
}

// settle gives each node its best group, and goes on to the neighbours
// of those that move: the dynamic frontier of Sahu (2024).
func (p *planner) settle(queue []int32) {
	waiting := make(map[int32]bool, len(queue))
	for _, v := range queue {
		waiting[v] = true
	}
	for ; len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		delete(waiting, v)
		best := p.bestSlot(v)
		if best == p.groupOf[v] {
			continue
		}
		p.place(v, best)
		for i, u := range p.neighbors[v] {
			if p.groupOf[u] != best && !waiting[u] && p.due(float64(p.pullAt(v, i))/float64(p.strength[u])) {
				waiting[u], queue = true, append(queue, u)
			}
		}
	}
}

// linksOf sums the weight from some nodes to each slot. The result lasts until the next call.
func (p *planner) linksOf(nodes ...int32) *graph.Links {
	if p.linkRoom < len(p.groups) {
		p.linkRoom = 2 * len(p.groups)
		p.links = graph.NewLinks(p.linkRoom)
	}
	p.links.Clear()
	for _, v := range nodes {
		for i, u := range p.neighbors[v] {
			p.links.Add(p.groupOf[u], p.pullAt(v, i))
		}
	}
	return &p.links
}

// bestSlot is the group, among its own and its neighbours', in which v scores most.
func (p *planner) bestSlot(v int32) int32 {
	links, own, node := p.linksOf(v), p.groupOf[v], p.sumsOf(v)
	source := p.groups[own].Sums
	left := source.Without(node, links.Weight(own))
	others := p.totals().Without(source).With(left)
	worth := func(slot int32, group cluster.Sums) float64 {
		joined := group.With(node, links.Weight(slot))
		return p.objective.Term(joined) - p.objective.Term(group) + p.objective.Rest(others.Without(group).With(joined)) - p.charge(v, slot)
	}
	best, most := own, worth(own, left)
	for _, slot := range links.Keys() {
		if slot == own {
			continue
		}
		if w := worth(slot, p.groups[slot].Sums); p.beats(w, most) {
			best, most = slot, w
		}
	}
	return best
}

// merge joins a group with its neighbours wherever that raises the score. The smaller of two moves.
func (p *planner) merge(slot int32) {
	for _, other := range p.partners(slot) {
		if p.groups[other].Size >= p.groups[slot].Size {
			p.attempt(func() { p.placeAll(p.members(slot), other) })
			return
		}
		p.attempt(func() { p.placeAll(p.members(other), slot) })
	}
}

// partners lists the groups whose merger with this one would raise the objective, the best first.
func (p *planner) partners(slot int32) (partners []int32) {
	own, links, gains := p.groups[slot].Sums, p.linksOf(p.members(slot)...), map[int32]float64{}
	for _, other := range links.Keys() {
		theirs := p.groups[other].Sums
		merged := own.With(theirs, links.Weight(other))
		if gain := cluster.Gain(p.objective, p.totals(), []cluster.Sums{own, theirs}, []cluster.Sums{merged}); other != slot && gain > 0 {
			partners, gains[other] = append(partners, other), gain
		}
	}
	slices.SortStableFunc(partners, func(a, b int32) int { return cmp.Compare(gains[b], gains[a]) })
	return partners
}

func (p *planner) placeAll(nodes []int32, slot int32) {
	for _, v := range nodes {
		p.place(v, slot)
	}
}

// reconnect parts each group that has fallen into pieces. A piece may then join a neighbour.
func (p *planner) reconnect() {
	var slots []int32
	for _, piece := range p.strayPieces(p.suspects()) {
		slots = append(slots, p.open())
		p.placeAll(piece, slots[len(slots)-1])
	}
	for _, slot := range slots {
		p.merge(slot)
	}
}
