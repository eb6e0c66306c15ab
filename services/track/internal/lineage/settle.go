package lineage

import (
	"cmp"
	"math"
	"slices"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/services/track/internal/divide"
)

// maxRounds bounds the rounds of shedding, settling and merging.
const maxRounds = 12

// adoption is the Jaccard similarity from which a cell tries to become a pick.
const adoption = 0.7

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
	// A cell's pull is the weight that goes there beyond what chance would send.
	pullOf := func(weight float64, volume int64) float64 {
		return weight - strength*float64(volume)/float64(2*p.g.TotalWeight())
	}
	pull := math.Inf(-1)
	if c := p.cells[best]; best != free && p.keeps(c, v) {
		own := float64(p.inside[v].weight)
		if pull = pullOf(own, c.Score.Volume()-p.g.Strength(v)); !c.fluid {
			pull += float64((loyalty - 1) * own)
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
		} else if near.edges < c.needs.peerEdges {
			share = devotion
		}
		weight := float64(near.weight)
		if rival := pullOf(weight, c.Score.Volume()); near.edges >= c.needs.joinEdges && weight > share*strength && rival > pull {
			best, pull = index, rival
		}
	}
	return best
}

// neighbours is two cells with edges between them.
type neighbours struct {
	a, b              int32
	coupling, contact float64
}

func (c *cell) side() divide.Side {
	return divide.Side{Size: float64(len(c.Members)), Weight: float64(c.Score.Internal)}
}

// couplings lists the pairs of cells that are not far from merging, the nearest first.
// It looks only from the cells whose cut is at least leastCut times the weight inside.
func (p *partition) couplings(leastCut float64) []neighbours {
	var pairs []neighbours
	for _, a := range p.live() {
		if score := p.cells[a].Score; float64(score.Cut) < leastCut*float64(score.Internal) {
			continue
		}
		p.survey(p.cells[a].Members...)
		for _, b := range p.reached {
			x, y, between := p.cells[a].side(), p.cells[b].side(), float64(p.near[b].weight)
			if coupling := divide.Coupling(x, y, between); a != b && coupling > mergeCoupling-mergeRise {
				pairs = append(pairs, neighbours{min(a, b), max(a, b), coupling, divide.Contact(x, y, between)})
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
		// That much contact takes at least this much of a cut from the smaller cell.
		for _, pair := range p.couplings(2 * mergeContact) {
			a, b := p.cells[pair.a], p.cells[pair.b]
			tie := min(a.track.Tie, b.track.Tie)
			// A small group that draws near a large one loses its lift before they have much contact.
			touching := pair.contact >= mergeContact || pair.contact >= splitContact && (p.failing(a) || p.failing(b))
			if merged[pair.a] || merged[pair.b] || pair.coupling < max(mergeCoupling, tie+mergeRise) || !touching {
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
func (p *partition) adopt(pick community.Set) {
	for _, index := range p.live() {
		c := p.cells[index]
		small, large := min(len(c.Members), len(pick.Members)), max(len(c.Members), len(pick.Members))
		if float64(small) < adoption*float64(large) || !changing(c) || community.Jaccard(c.Members, pick.Members) < adoption {
			continue
		}
		extra, missing := difference(pick.Members, c.Members), difference(c.Members, pick.Members)
		if slices.ContainsFunc(extra, func(v int32) bool { return p.owner[v] != free && !changing(p.cells[p.owner[v]]) }) {
			return
		}
		if c.density() >= dense && slices.ContainsFunc(extra, func(v int32) bool { return p.edgesTo(index, v) < c.needs.joinEdges }) {
			return
		}
		owners := make([]int32, len(extra))
		for i, v := range extra {
			owners[i] = p.owner[v]
		}
		p.moveAll(extra, index)
		p.moveAll(missing, free)
		c.adopted = true
		p.measure()
		restless := func(v int32) bool { return p.destination(v) != p.owner[v] }
		if slices.ContainsFunc(extra, restless) || slices.ContainsFunc(missing, func(v int32) bool { return p.destination(v) == index }) {
			c.adopted = false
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
