package lineage

import (
	"cmp"
	"slices"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/services/track/internal/divide"
)

const (
	// smallGraph is the number of edges up to which every change has everything
	// searched again. In a larger graph a group is searched for a weak cut, and
	// all the free nodes for new groups, when a staleShare of them have changed.
	smallGraph = 10_000
	maxSteps   = 4
	staleShare = 0.25

	// maxHints is how many picks guide the search for groups.
	maxHints = 20
	// looseWait is the versions for which a cohesive group keeps new loose ones away.
	looseWait = 20
)

// regrouping turns the last version's groups into this one's.
type regrouping struct {
	*past
	Options
	state   *State
	hints   []community.Set // the best picks
	divider *divide.Divider
	tally   *community.Tally
}

func regroup(next *State, past *past, picks []community.Set, o Options) []*group {
	r := regrouping{past, o, next, picks[:min(len(picks), maxHints)], divide.New(past.g), community.NewTally(past.g)}
	firm := r.carry(newPartition(r.g, cohesive))
	if r.changed {
		r.evolve(firm, o.Limit, r.findCohesive)
	}
	groups := firm.groups()
	if r.clearlyCohesive(firm) {
		next.Cohesive = next.Version
	}

	wanted := next.Cohesive == 0 || next.Version-next.Cohesive > looseWait
	if !wanted && !slices.ContainsFunc(past.followed, func(f *forebear) bool { return f.track.Loose }) {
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
		c := cell{track: f.track, formerSize: f.size(), moved: len(f.members) < f.size()}
		for _, v := range f.members {
			if r.touched[v] {
				c.track.Churn++
			}
		}
		p.open(c, f.members)
	}
	return p
}

// evolve takes a step, and in a small graph more until one changes nothing: what
// it left undone, the next version would report although nothing had happened.
func (r *regrouping) evolve(p *partition, limit int, find func(*partition)) {
	for range maxSteps {
		r.step(p, limit, find)
		if !p.establish() || r.g.Edges() > smallGraph {
			return
		}
	}
}

func (r *regrouping) step(p *partition, limit int, find func(*partition)) {
	p.shed()
	cells := len(p.cells)
	if r.split(p); len(p.cells) > cells {
		p.shed()
	}
	p.merge()
	p.settle(r.MaxK)
	p.dissolve(func(c *cell) bool { return !p.standard.holds(r.g, c, leniency) })
	cells = len(p.cells)
	if find(p); len(p.cells) > cells {
		p.shed()
	}
	p.merge()
	if slices.ContainsFunc(p.cells[barred+1:], changing) {
		r.polish(p)
	}
	p.dissolve(func(c *cell) bool { return !r.deserves(p, c) })
	if p.standard == cohesive {
		r.dropStrays(p)
	}
	r.admit(p, limit)
}

// establish makes followed groups of all the cells, and reports whether any was changing.
func (p *partition) establish() (changed bool) {
	live := p.live()
	ties := make([]float64, len(p.cells))
	if slices.ContainsFunc(live, func(index int32) bool { return p.cells[index].isNew }) {
		for _, pair := range p.couplings(0) {
			ties[pair.a], ties[pair.b] = max(ties[pair.a], pair.coupling), max(ties[pair.b], pair.coupling)
		}
	}
	for index, c := range p.cells {
		changed = changed || changing(c) && (len(c.Members) > 0 || c.formerSize > 0)
		if c.isNew {
			c.track.Tie, p.stale = ties[index], true
		}
		c.isNew, c.fluid, c.moved, c.formerSize = false, false, false, len(c.Members)
	}
	return changed
}

func changing(c *cell) bool { return c.fluid || c.moved }

// polish leaves the cells where the next version would not move them without cause.
func (r *regrouping) polish(p *partition) {
	p.settle(r.MaxK)
	p.dissolve(func(c *cell) bool { return !p.standard.holds(r.g, c, leniency) })
	p.merge()
	p.settle(r.MaxK)
	for _, c := range p.cells {
		c.fluid, c.moved = false, changing(c)
	}
	for _, pick := range r.hints {
		p.adopt(pick)
	}
	p.settle(r.MaxK)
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
		if c.track.Churn == 0 && !c.moved && r.g.Edges() > smallGraph {
			continue
		}
		if p.standard == cohesive && r.stale(c.track.Churn, len(c.Members)) {
			c.track.Churn = 0
			p.cut(index, r.divider.Groups(c.Members, splitLimits))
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
		p.moveAll(part, free)
		p.open(cell{isNew: true, fluid: true, formerSize: len(part)}, part)
	}
}

// clearlyCohesive is false for a sparse graph that merely has a stray triangle or two.
func (r *regrouping) clearlyCohesive(p *partition) bool {
	volume := int64(0)
	for _, index := range p.live() {
		c := p.cells[index]
		if volume += c.Score.Volume(); c.solid() || 5*volume >= 2*r.g.TotalWeight() {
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
