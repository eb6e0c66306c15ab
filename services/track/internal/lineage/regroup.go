package lineage

import (
	"cmp"
	"slices"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/services/track/internal/divide"
)

const (
	// smallGraph is the number of edges up to which every change has everything
	// searched again. In a larger graph a group is searched for a weak cut, and
	// all the free nodes for new groups, when a staleShare of them have changed.
	smallGraph = 5000
	staleShare = 0.25

	// maxLoose is the number of loose groups from which no more are taken on,
	// and looseWait the versions for which a cohesive group keeps them away.
	maxLoose  = 5
	looseWait = 20
)

// regrouping turns the last version's groups into this one's.
type regrouping struct {
	*past
	Options
	state   *State
	current []community.Set // the picks
	divider *divide.Divider
}

func regroup(next *State, past *past, picks []community.Set, o Options) []*group {
	if o.Limit == 0 {
		return nil
	}
	r := regrouping{past, o, next, picks, divide.New(past.g)}
	firm := r.carry(newPartition(r.g, cohesive))
	if r.changed {
		r.evolve(firm, o.Limit, r.findCohesive)
	}
	groups := firm.groups()
	if r.clearlyCohesive(firm) {
		next.Cohesive = next.Version
	}

	wanted := next.Cohesive == 0 || next.Version-next.Cohesive > looseWait
	if !wanted && !slices.ContainsFunc(past.followed, func(f *forbear) bool { return f.track.Loose }) {
		return groups
	}
	rest := newPartition(r.g, loose)
	for v, owner := range firm.owner {
		rest.owner[v] = min(owner, barred)
	}
	if r.carry(rest); r.changed {
		r.evolve(rest, o.Limit-len(groups), func(p *partition) {
			if wanted {
				r.findLoose(p)
			}
		})
	}
	return append(groups, rest.groups()...)
}

// carry opens a cell for each followed group of p's standard.
func (r *regrouping) carry(p *partition) *partition {
	for _, f := range r.followed {
		if f.track.Loose != (p.standard == loose) {
			continue
		}
		c := cell{track: f.track, formerSize: f.size()}
		for _, v := range f.members {
			if r.touched[v] {
				c.track.Churn++
			}
		}
		p.cells[p.open(c, f.members)].moved = len(f.members) < f.size()
	}
	return p
}

func (r *regrouping) evolve(p *partition, limit int, find func(*partition)) {
	p.shed()
	p.settle(r.MaxK)
	r.split(p)
	cells := len(p.cells)
	if find(p); len(p.cells) > cells {
		p.shed()
	}
	p.merge()
	if slices.ContainsFunc(p.cells[barred+1:], changing) {
		r.polish(p)
	}
	p.dissolve(func(c *cell) bool { return !r.deserves(p, c) })
	r.admit(p, limit)

	if slices.ContainsFunc(p.live(), func(index int32) bool { return p.cells[index].isNew() }) {
		ties := make([]float64, len(p.cells))
		for _, pair := range p.couplings(mergeCoupling - mergeRise) {
			ties[pair.a], ties[pair.b] = max(ties[pair.a], pair.coupling), max(ties[pair.b], pair.coupling)
		}
		for index, c := range p.cells {
			if c.isNew() {
				c.track.Tie = ties[index]
			}
		}
	}
}

func changing(c *cell) bool { return c.fluid || c.moved }

// polish leaves the cells where the next version would not move them without cause.
func (r *regrouping) polish(p *partition) {
	p.settle(r.MaxK)
	p.dissolve(func(c *cell) bool { return !p.standard.holds(r.g, c, leniency) })
	p.merge()
	p.settle(r.MaxK)
	for _, pick := range r.current {
		p.adopt(pick, changing)
	}
	for _, index := range p.live() {
		if c := p.cells[index]; changing(c) {
			p.cut(index, r.divider.Components(c.Members))
		}
	}
}

// split cuts the cells that are disconnected or have a weak cut.
func (r *regrouping) split(p *partition) {
	for _, index := range p.live() {
		c := p.cells[index]
		if c.track.Churn == 0 && !c.moved {
			continue
		}
		if p.standard == cohesive && r.stale(c.track.Churn, len(c.Members)) {
			c.track.Churn = 0
			p.cut(index, r.divider.Groups(c.Members, splitCoupling))
		} else {
			p.cut(index, r.divider.Components(c.Members))
		}
	}
}

func (r *regrouping) stale(churn, nodes int) bool {
	return r.g.Edges() <= smallGraph || float64(churn) >= staleShare*float64(nodes)
}

// cut leaves a cell its largest part and opens new cells for the others.
func (p *partition) cut(index int32, parts [][]int32) {
	if len(parts) < 2 {
		return
	}
	slices.SortStableFunc(parts, func(a, b []int32) int { return cmp.Compare(len(b), len(a)) })
	p.cells[index].fluid = true
	for _, part := range parts[1:] {
		p.cells[p.open(cell{fluid: true}, part)].formerSize = len(part)
	}
}

func (p *partition) propose(parts [][]int32, minSize int) {
	for _, part := range parts {
		if len(part) >= minSize {
			p.open(cell{track: Track{Loose: p.standard == loose, Tie: findCoupling - mergeRise}, fluid: true}, part)
		}
	}
}

// findCohesive looks for groups among the free nodes. The picks alone would
// not do: they miss a group that has a better rival of its size, and all that
// lies outside the largest component.
func (r *regrouping) findCohesive(p *partition) {
	var all, changed []int32
	wasOwned := make([]bool, len(p.owner))
	for _, f := range r.followed {
		for _, v := range f.members {
			wasOwned[v] = !f.track.Loose
		}
	}
	near := make([]int32, len(p.owner)) // changed neighbours, and 2 for having changed
	for v := range int32(len(p.owner)) {
		if p.owner[v] != free {
			continue
		}
		if all = append(all, v); r.touched[v] || wasOwned[v] {
			r.state.Churn++
			near[v] += 2
			for _, u := range r.g.Neighbors(v) {
				near[u]++
			}
		}
	}
	roomAgain := r.state.Bar > 0 && len(p.live()) <= r.Limit/2
	if roomAgain {
		r.state.Bar = 0
	}
	if roomAgain || r.stale(r.state.Churn, len(all)) {
		changed, r.state.Churn = all, 0
	} else {
		changed = slices.DeleteFunc(all, func(v int32) bool { return near[v] < 2 })
	}
	p.propose(r.divider.Groups(changed, findCoupling), 3)
}

// findLoose takes the clusters of the picks, the best pick first.
func (r *regrouping) findLoose(p *partition) {
	if len(p.live()) >= maxLoose {
		return
	}
	for _, pick := range r.current {
		nodes := p.freeAmong(pick.Members)
		if len(nodes) == len(pick.Members) && len(nodes) <= 4*minLoose || r.Anchor != graph.NoNode {
			p.propose([][]int32{nodes}, minLoose)
		} else if len(nodes) >= minLoose {
			p.propose(r.divider.Clusters(nodes), minLoose)
		}
	}
}

// deserves holds a cell to the standard of a new group unless it carries on a good part of a followed one.
func (r *regrouping) deserves(p *partition, c *cell) bool {
	size := len(c.Members)
	if !r.allows(c.Members) {
		return false
	}
	if c.formerSize > 0 && !c.isNew() && (size >= c.formerSize || size > 3 && 3*size >= c.formerSize) {
		return p.standard.holds(r.g, c, leniency)
	}
	// Nearly all of a graph is no group, unless it is dense.
	if c.formerSize == 0 && 10*size > 9*r.g.Nodes() && c.density() < 0.4 {
		return false
	}
	return p.standard.holds(r.g, c, 1)
}

// admit keeps the followed cells and then the best new ones, up to limit. A crowd
// of new ones fills only three quarters of it and sets a bar for later ones, so
// that there is room for a group that forms later and none is born of mere rediscovery.
func (r *regrouping) admit(p *partition, limit int) {
	const margin = 0.05
	var followed, found []*cell
	for _, index := range p.live() {
		if c := p.cells[index]; c.formerSize > 0 {
			followed = append(followed, c)
		} else {
			found = append(found, c)
		}
	}
	worth := make(map[*cell]float64, len(found))
	for _, c := range found {
		worth[c] = c.merit(r.g)
		if slices.ContainsFunc(r.current, func(pick community.Set) bool { return slices.Equal(pick.Members, c.Members) }) {
			worth[c]++
		}
	}
	slices.SortStableFunc(found, func(a, b *cell) int { return cmp.Compare(worth[b], worth[a]) })

	room := max(min(limit, maxLoose)-len(followed), 0)
	if p.standard == cohesive {
		if room = 0; r.state.Bar > 0 {
			for room < len(found) && worth[found[room]] > r.state.Bar+margin {
				room++
			}
		} else {
			room = len(found)
		}
		if len(followed)+room > limit {
			room = max(limit-limit/4-len(followed), min(limit-len(followed), 1), 0)
			if room < len(found) {
				r.state.Bar = max(r.state.Bar, found[room].merit(r.g))
			}
		}
	}
	kept := min(len(followed)+min(room, len(found)), limit)
	for _, c := range append(followed, found...)[kept:] {
		p.moveAll(c.Members, free)
	}
}

// clearlyCohesive is false for a sparse graph that merely has a stray triangle or two.
func (r *regrouping) clearlyCohesive(p *partition) bool {
	volume := int64(0)
	for _, index := range p.live() {
		c := p.cells[index]
		if volume += c.Score.Volume(); c.degree() >= 3 || 5*volume >= 2*r.g.TotalWeight() {
			return true
		}
	}
	return r.state.Bar > 0
}

// groups lists the cells that have members. Their ids are for [trace] to give.
func (p *partition) groups() []*group {
	var groups []*group
	for _, index := range p.live() {
		c := p.cells[index]
		groups = append(groups, &group{Set: c.Set, track: Track{Loose: p.standard == loose, Tie: c.track.Tie, Churn: c.track.Churn}})
	}
	return groups
}
