package fold

import (
	"slices"

	"github.com/lingergraph/linger/shared/wire"
)

// A spell is a listing with an end of its own. It is kept as a sighting at that
// end, apart from the others, since it expires with or without a window.

// isOver reports whether a spell with this end has left the graph.
func (g *Graph) isOver(end int64) bool {
	return g.tooLate(end) || g.window == 0 && end < g.clock
}

// outdated reports whether a listing would expire at once. at is its time if it has none of its own.
func (g *Graph) outdated(e *wire.Edge, at int64) bool {
	if e.Until.IsZero() {
		return g.tooLate(nanosOr(e.Time, at))
	}
	return g.isOver(e.Until.UnixNano())
}

// hasSpells reports whether the graph, or an update to it, has any.
func (g *Graph) hasSpells(u *wire.Update) bool {
	ends := func(e wire.Edge) bool { return !e.Until.IsZero() }
	isCurrent := func(s sighting) bool { return !g.stale(&s) }
	return slices.ContainsFunc(u.Add, ends) || slices.ContainsFunc(u.Set, ends) || !u.Replace && slices.ContainsFunc(g.spells, isCurrent)
}

// list adds a listing that is not outdated.
func (g *Graph) list(e *wire.Edge, at int64) {
	u, v := g.node(e.Source), g.node(e.Target)
	if e.Until.IsZero() {
		g.see(u, v, listing(e.Weight), nanosOr(e.Time, at))
	} else {
		g.beginSpell(u, v, listing(e.Weight), e.Until.UnixNano())
	}
}

func (g *Graph) beginSpell(u, v int32, count tally, end int64) {
	if u > v {
		u, v, count = v, u, count.reversed()
	}
	if len(g.spells) == cap(g.spells) {
		g.sweepSpells()
	}
	slot := g.add(u, v, count, noTime)
	g.spells.push(sighting{end, slot, g.edges[slot].generation, count})
}

// sweepSpells drops those of removed edges, whose ends may never come, and makes room for as many as are left.
func (g *Graph) sweepSpells() {
	var current sightingHeap
	for _, s := range g.spells {
		if !g.stale(&s) {
			current.push(s)
		}
	}
	g.spells = slices.Grow(current, len(current))
}

func (g *Graph) endSpells() {
	for len(g.spells) > 0 && (g.stale(&g.spells[0]) || g.isOver(g.spells[0].at)) {
		if ended := g.spells.pop(); !g.stale(&ended) {
			g.subtract(ended.slot, ended.count)
		}
	}
}

// spellTallies gives, by slot, the part of each edge that its spells make up.
func (g *Graph) spellTallies() map[int32]tally {
	sums := map[int32]tally{}
	for _, s := range g.spells {
		if !g.stale(&s) {
			sum := sums[s.slot]
			sums[s.slot] = tally{sum.forward + s.count.forward, sum.backward + s.count.backward, sum.weight.plus(s.count.weight)}
		}
	}
	return sums
}
