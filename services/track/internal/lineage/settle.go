package lineage

import (
	"cmp"
	"slices"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/services/track/internal/divide"
)

// maxRounds bounds every repetition that runs until nothing changes.
const maxRounds = 12

// shed frees the members that no longer belong, and then the cells that have come apart.
// It comes before any joining, or what is left of a group would gather strangers.
func (p *partition) shed() {
	for round := 0; round == 0 || p.stale && round < maxRounds; round++ {
		for _, index := range p.live() {
			c := p.cells[index]
			for _, v := range c.Members {
				if !p.keeps(c, v) {
					p.move(v, free)
				}
			}
		}
	}
	if p.standard == cohesive {
		p.dissolve(func(c *cell) bool { return !c.knit(leniency) })
	}
}

func (p *partition) dissolve(unfit func(*cell) bool) {
	for _, index := range p.live() {
		if c := p.cells[index]; unfit(c) {
			p.moveAll(c.Members, free)
		}
	}
}

func (p *partition) keeps(c *cell, v int32) bool {
	own := p.inside[v]
	return own.edges >= c.needs.keepEdges && float64(own.weight) >= c.needs.keepShare*float64(p.g.Strength(v))
}

// settle moves nodes to where they belong. No cell grows past maxSize by it if it is loose.
func (p *partition) settle(maxSize int) {
	for round := 0; round == 0 || p.stale && round < maxRounds; round++ {
		if len(p.live()) == 0 {
			return
		}
		joined := make([]int, len(p.cells))
		for v := range int32(len(p.owner)) {
			to := p.destination(v)
			if to == p.owner[v] || p.standard == loose && len(p.cells[to].Members)+joined[to] >= maxSize && to != free {
				continue
			}
			p.move(v, to)
			joined[to]++
		}
	}
}

// destination is the cell in which v belongs, or free.
func (p *partition) destination(v int32) int32 {
	best, strength := p.owner[v], float64(p.g.Strength(v))
	if best == barred {
		return barred
	}
	pull := 0.0
	if c := p.cells[best]; best != free && p.keeps(c, v) {
		own := float64(p.inside[v].weight)
		if pull = own; !c.fluid {
			pull *= loyalty
		}
		if pull >= strength-own {
			return best
		}
	} else {
		best = free
	}
	p.survey(v)
	for _, index := range p.reached {
		c, near := p.cells[index], p.near[index]
		share := c.needs.joinShare
		if p.standard == cohesive && 4*int(near.edges) >= 3*len(c.Members) {
			share = (c.needs.joinShare + c.needs.keepShare) / 2 // a hub that knows nearly every member
		}
		if weight := float64(near.weight); near.edges >= c.needs.joinEdges && weight > max(pull, share*strength) {
			best, pull = index, weight
		}
	}
	return best
}

// neighbours is two cells with edges between them.
type neighbours struct {
	a, b     int32
	coupling float64
}

// couplings lists the pairs of cells whose coupling is at least least, the strongest first.
func (p *partition) couplings(least float64) []neighbours {
	var pairs []neighbours
	for _, a := range p.live() {
		// At least half of a coupling comes from one side, whose cut must allow for that.
		score := p.cells[a].Score
		if 2*(1-score.Stay()) < least {
			continue
		}
		p.survey(p.cells[a].Members...)
		for _, b := range p.reached {
			coupling := divide.Coupling(float64(score.Internal), float64(p.cells[b].Score.Internal), float64(p.near[b].weight))
			if a != b && coupling >= least {
				pairs = append(pairs, neighbours{min(a, b), max(a, b), coupling})
			}
		}
	}
	slices.SortStableFunc(pairs, func(x, y neighbours) int { return cmp.Compare(y.coupling, x.coupling) })
	return pairs
}

// merge joins cells that are no longer apart. Which id goes on is decided later, by members.
func (p *partition) merge() {
	for round := 0; round == 0 || p.stale && round < maxRounds; round++ {
		merged := make([]bool, len(p.cells))
		for _, pair := range p.couplings(mergeCoupling) {
			a, b := p.cells[pair.a], p.cells[pair.b]
			tie := min(a.track.Tie, b.track.Tie)
			if merged[pair.a] || merged[pair.b] || pair.coupling < tie+mergeRise {
				continue
			}
			merged[pair.a], merged[pair.b] = true, true
			a.track.Tie = tie
			p.moveAll(b.Members, pair.a) // followed cells come first, so a is one if either is
		}
	}
}

// adopt makes a cell that is changing anyway equal to a pick much like it, if
// every node in which they differ would then stay put. The report then lists
// the community once, not twice.
func (p *partition) adopt(pick community.Set, changing func(*cell) bool) {
	for _, index := range p.live() {
		c := p.cells[index]
		small, large := min(len(c.Members), len(pick.Members)), max(len(c.Members), len(pick.Members))
		if float64(small) < community.NearCopy*float64(large) || !changing(c) || community.Jaccard(c.Members, pick.Members) < community.NearCopy {
			continue
		}
		extra, missing := difference(pick.Members, c.Members), difference(c.Members, pick.Members)
		if slices.ContainsFunc(extra, func(v int32) bool { return p.owner[v] != free && !p.cells[p.owner[v]].fluid }) {
			return
		}
		owners := make([]int32, len(extra))
		for i, v := range extra {
			owners[i] = p.owner[v]
		}
		p.moveAll(extra, index)
		p.moveAll(missing, free)
		p.measure()
		restless := func(v int32) bool { return p.destination(v) != p.owner[v] }
		if slices.ContainsFunc(extra, restless) || slices.ContainsFunc(missing, func(v int32) bool { return p.destination(v) == index }) {
			p.moveAll(missing, index)
			for i, v := range extra {
				p.move(v, owners[i])
			}
		}
		return
	}
}

// difference lists what is in the rising list a and not in the rising list b.
func difference(a, b []int32) []int32 {
	var only []int32
	for _, v := range a {
		for len(b) > 0 && b[0] < v {
			b = b[1:]
		}
		if len(b) == 0 || b[0] != v {
			only = append(only, v)
		}
	}
	return only
}
