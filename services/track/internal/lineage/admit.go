package lineage

import (
	"cmp"
	"slices"

	"github.com/lingergraph/linger/internal/community"
)

const (
	// maxLoose is the number of loose groups from which no more are taken on.
	maxLoose = 5
	// barMargin is how far a new group must pass the bar, so that noise lifts none over it.
	barMargin = 0.05
	// Amid a background, a new group needs strayKnit times the usual edges, or strayLift.
	strayKnit = 1.3
	strayLift = 0.8
)

// deserves holds a cell to the standard of a new group unless it carries on a good part of a followed one.
func (r *regrouping) deserves(p *partition, c *cell) bool {
	size := len(c.Members)
	if !r.allows(c.Members) {
		return false
	}
	if c.formerSize > 0 && !c.isNew && (size >= c.formerSize || size > 3 && 3*size >= c.formerSize) {
		return p.standard.holds(r.g, c, leniency)
	}
	// Nearly all of a graph is no group, unless it is dense.
	if c.formerSize == 0 && 10*size > 9*r.g.Nodes() && c.density() < dense {
		return false
	}
	return p.standard.holds(r.g, c, 1)
}

// dropStrays dissolves thin new cells, such as triangles, in a graph that has
// both solid groups and a background, which throws up thin ones by chance.
func (r *regrouping) dropStrays(p *partition) {
	grouped, solid := 0, false
	for _, index := range p.live() {
		grouped += len(p.cells[index].Members)
		solid = solid || p.cells[index].solid()
	}
	if solid && 5*grouped < 4*r.g.Nodes() {
		p.dissolve(func(c *cell) bool {
			return c.formerSize == 0 && (!c.solid() || !c.knit(strayKnit) && lift(r.g, c.Score) < strayLift)
		})
	}
}

// admit keeps the followed cells and then the best new ones, up to limit.
func (r *regrouping) admit(p *partition, limit int) {
	var followed, found []*cell
	worth := map[*cell]float64{}
	for _, index := range p.live() {
		c := p.cells[index]
		if c.formerSize > 0 {
			followed = append(followed, c)
			continue
		}
		found, worth[c] = append(found, c), c.merit(r.g)
		if slices.ContainsFunc(r.hints, func(pick community.Set) bool { return slices.Equal(pick.Members, c.Members) }) {
			worth[c]++
		}
	}
	slices.SortStableFunc(found, func(a, b *cell) int { return cmp.Compare(worth[b], worth[a]) })

	room := max(maxLoose-len(followed), 0)
	if p.standard == cohesive {
		for room = len(found); room > 0 && r.state.Bar > 0 && worth[found[room-1]] <= r.state.Bar+barMargin; {
			room--
		}
		// A crowd fills only three quarters of the places, which leaves some for groups
		// that form later. It sets a bar, so that none is born of mere rediscovery.
		if room > 0 && len(followed)+room > limit {
			room = max(limit-limit/4-len(followed), min(limit-len(followed), 1), 0)
			r.state.Bar = max(r.state.Bar, found[room].merit(r.g))
		}
	}
	kept := min(len(followed)+min(room, len(found)), limit)
	for _, c := range slices.Concat(followed, found)[kept:] {
		p.moveAll(c.Members, free)
	}
}
