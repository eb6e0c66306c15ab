package follow

import (
	"math/bits"
	"slices"

	"github.com/lingergraph/linger/internal/chance"
	"github.com/lingergraph/linger/internal/cluster"
	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/services/group/internal/divide"
)

// Groups live in numbered slots. Replicas may put one group in different slots, and
// list its members in different orders, so no result may depend on either.
const (
	// outside is the slot of a number that no node has.
	outside int32 = -1
	// unplaced holds the nodes that have no group: new ones, or all when grouping is off.
	unplaced int32 = 0
)

// group is the set of nodes in one slot.
type group struct {
	// Sums count weights as the criterion does, and score counts them as they are.
	cluster.Sums
	score     community.Score
	arcs      int   // the sum of its members' degrees
	innerArcs int   // twice the number of edges between its members
	first     int32 // the head of its list of members
	// wear counts the changes to its members' edges since it was last reviewed.
	wear int
	verdict
	identity
}

// partition is a network with each node in a slot, and the sums that score it.
type partition struct {
	network
	groupOf []int32
	// next and previous link the members of each group.
	next, previous []int32
	// unrest is the share of each node's weight that has changed since the whole graph was reviewed.
	unrest []float32
	groups []*group
	spare  []int32 // slots that are not in use

	// Over the slots that have an edge: their number, inner weight and squared volumes.
	occupied int
	inner    int64
	squares  uint128
}

// uint128 holds sums of squared volumes exactly.
type uint128 struct{ high, low uint64 }

// replaced takes out the square of one number and puts in that of another.
func (x uint128) replaced(before, after int64) uint128 {
	high, low := bits.Mul64(uint64(after), uint64(after))
	low, carry := bits.Add64(x.low, low, 0)
	high += x.high + carry
	lessHigh, lessLow := bits.Mul64(uint64(before), uint64(before))
	low, borrow := bits.Sub64(low, lessLow, 0)
	return uint128{high - lessHigh - borrow, low}
}

func (x uint128) float() float64 { return float64(float64(x.high)*0x1p64) + float64(x.low) }

func (p *partition) newSlot() int32 {
	if last := len(p.spare) - 1; last >= 0 {
		slot := p.spare[last]
		p.spare = p.spare[:last]
		p.groups[slot] = &group{first: graph.NoNode}
		return slot
	}
	p.groups = append(p.groups, &group{first: graph.NoNode})
	return int32(len(p.groups) - 1)
}

func (p *partition) freeSlot(slot int32) {
	p.groups[slot] = nil
	p.spare = append(p.spare, slot)
}

// setSums is the one place where a group's sums change.
func (p *partition) setSums(g *group, sums cluster.Sums) {
	p.occupied += int(min(sums.Volume, 1) - min(g.Volume, 1))
	p.inner += sums.Inner - g.Inner
	p.squares = p.squares.replaced(g.Volume, sums.Volume)
	g.Sums = sums
}

func (p *partition) totals() cluster.Totals {
	return cluster.Totals{Inner: p.inner, Squares: p.squares.float(), Groups: p.occupied}
}

func (p *partition) sumsOf(v int32) cluster.Sums { return cluster.Sums{Volume: p.strength[v], Size: 1} }

// tie is how a node stands to a group.
type tie struct {
	// strength is the weight of all its edges, link that of those to
	// members, and pull the same link as the criterion counts it.
	strength, link, pull int64
	// edges counts those to members.
	edges int
}

func (p *partition) tieTo(v, slot int32) (t tie) {
	for i, u := range p.neighbors[v] {
		units := p.unitsAt(v, i)
		t.strength += units
		if p.groupOf[u] == slot {
			t.edges++
			t.link += units
			t.pull += p.criterion.Weigh(units)
		}
	}
	return t
}

// put moves v to a slot, or into or out of the graph.
func (p *partition) put(v, to int32) {
	if from := p.groupOf[v]; from != outside {
		g, tie := p.groups[from], p.tieTo(v, from)
		p.setSums(g, g.Without(p.sumsOf(v), tie.pull))
		g.score = g.score.Without(tie.strength, tie.link)
		g.arcs -= len(p.neighbors[v])
		g.innerArcs -= 2 * tie.edges
	}
	p.relist(v, to)
	if to != outside {
		g, tie := p.groups[to], p.tieTo(v, to)
		p.setSums(g, g.With(p.sumsOf(v), tie.pull))
		g.score = g.score.With(tie.strength, tie.link)
		g.arcs += len(p.neighbors[v])
		g.innerArcs += 2 * tie.edges
	}
}

// relist is put without the sums.
func (p *partition) relist(v, to int32) {
	if from := p.groupOf[v]; from != outside {
		before, after := p.previous[v], p.next[v]
		if before == graph.NoNode {
			p.groups[from].first = after
		} else {
			p.next[before] = after
		}
		if after != graph.NoNode {
			p.previous[after] = before
		}
	}
	p.groupOf[v] = to
	if to == outside {
		return
	}
	g := p.groups[to]
	p.previous[v], p.next[v] = graph.NoNode, g.first
	if g.first != graph.NoNode {
		p.previous[g.first] = v
	}
	g.first = v
}

// members lists a slot's nodes in rising order.
func (p *partition) members(slot int32) []int32 {
	g := p.groups[slot]
	nodes := make([]int32, 0, g.Size)
	for v := g.first; v != graph.NoNode; v = p.next[v] {
		nodes = append(nodes, v)
	}
	slices.Sort(nodes)
	return nodes
}

// everyNode lists the nodes in rising order.
func (p *partition) everyNode() []int32 {
	nodes := make([]int32, 0, p.nodes())
	for v, slot := range p.groupOf {
		if slot != outside {
			nodes = append(nodes, int32(v))
		}
	}
	return nodes
}

// recount works out every sum afresh.
func (p *partition) recount() {
	for _, g := range p.groups {
		if g != nil {
			g.Sums, g.score, g.arcs, g.innerArcs = cluster.Sums{}, community.Score{}, 0, 0
		}
	}
	p.arcs, p.linked, p.total, p.census = 0, 0, 0, chance.Census{}
	p.occupied, p.inner, p.squares = 0, 0, uint128{}
	for _, v := range p.everyNode() {
		slot, degree := p.groupOf[v], len(p.neighbors[v])
		g := p.groups[slot]
		var strength, inner int64
		for i, u := range p.neighbors[v] {
			units := p.unitsAt(v, i)
			pull := p.criterion.Weigh(units)
			strength += pull
			if p.groupOf[u] != slot {
				g.score.Cut += units
			} else if u > v {
				g.score.Internal += units
				g.innerArcs += 2
				inner += pull
			}
			if u > v {
				p.total += units
				p.census.Add(pull)
			}
		}
		p.strength[v] = strength
		p.setSums(g, g.With(p.sumsOf(v), inner))
		g.arcs += degree
		p.arcs += degree
		p.linked += min(degree, 1)
	}
}

// setCriterion changes what the groups maximise.
func (p *partition) setCriterion(c divide.Criterion) {
	if !p.weighted() {
		c.Roots = 0
	}
	reweighed := c.Roots != p.criterion.Roots
	p.criterion = c
	if reweighed {
		p.recount()
	}
}
