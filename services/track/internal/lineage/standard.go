package lineage

import (
	"math"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/services/track/internal/divide"
)

// Every threshold here comes as a pair, one to get in and a laxer one to stay,
// so that noise around either changes nothing.
const (
	// Two groups merge from mergeCoupling; one splits at a cut below splitCoupling.
	mergeCoupling = 0.45
	splitCoupling = 0.3
	// Coupling alone would let a large group swallow its small neighbours one
	// by one. So the same goes for their contact.
	mergeContact = 0.3
	splitContact = 0.2
	// Groups first seen together are told apart up to findCoupling. They then
	// merge only when their coupling has risen by mergeRise.
	findCoupling = 0.6
	mergeRise    = 0.15

	// A node raises a group's alpha when the share of its strength that goes
	// there is over half the group's stay. These are multiples of the stay.
	joinShare = 0.55
	keepShare = 0.3
	// devotion is the share of its strength that lets a node join on fewer edges than members have.
	devotion = 0.8
	// loyalty is how many times stronger another group's pull must be to move a member.
	loyalty = 1.5

	// leniency scales what a new group must show to what a followed one must.
	leniency = 0.75
	// dense is the share of its pairs that a dense group has joined.
	dense = 0.4
	// minLoose is the smallest size of a new loose group.
	minLoose = 5
)

var (
	findLimits  = divide.Limits{Coupling: findCoupling}
	splitLimits = divide.Limits{Coupling: splitCoupling, ThinCoupling: findCoupling, Thin: splitContact}
)

// standard says what counts as a group.
type standard int

const (
	// cohesive groups are held together by many edges.
	cohesive standard = iota
	// loose groups may be trees. They are followed only in graphs that have nothing better.
	loose
)

// needs is what a cell asks of a node: a number of edges to it, and a share of the node's strength.
type needs struct {
	joinEdges, keepEdges int32
	joinShare, keepShare float64
	// A node joins on fewer than peerEdges only by [devotion].
	peerEdges int32
}

// needs takes the edges inside c that a member at the lowest tenth has, and a median one.
func (s standard) needs(c *cell, lowEdges, medianEdges int) needs {
	stay := c.Score.Stay()
	if s == loose {
		return needs{joinEdges: 1, keepEdges: 1, joinShare: max(0.5, joinShare*stay), keepShare: keepShare * stay}
	}
	// Members have about as many edges as chance allows at the cell's density.
	// A node with far fewer is fringe, however much it would add to alpha.
	median := float64(medianEdges)
	spread := math.Sqrt(median * (1 - median/float64(max(len(c.Members)-1, 1))))
	if c.density() < dense {
		spread *= 1.2 // the odd member of a thin group has very few
	}
	usual := int32(math.Ceil(max(2, min(median-float64(2.5*spread), max(3, median/3)))))
	n := needs{keepEdges: usual - 1, joinShare: float64(joinShare * stay), keepShare: float64(keepShare * stay)}
	if medianEdges >= 5 && c.density() >= dense && 3*spread < median-1 { // chance leaves no member with one edge
		n.keepEdges = max(n.keepEdges, 2)
	}
	n.joinEdges = n.keepEdges + 1
	// Among many strangers, some always have a few edges to the cell.
	n.peerEdges = int32(min((2*lowEdges+2)/3, (medianEdges+1)/2))
	if c.isNew && !c.adopted {
		n.keepEdges, n.keepShare = usual, (joinShare+keepShare)/2*stay
	}
	return n
}

// holds reports whether c is a group. A strictness of 1 is for a new one.
func (s standard) holds(g *graph.Graph, c *cell, strictness float64) bool {
	size := float64(len(c.Members))
	if s == loose {
		return size >= strictness*minLoose && lift(g, c.Score) >= strictness*0.65 &&
			strictness*float64(c.Score.Volume()) <= float64(g.TotalWeight())
	}
	apart := lift(g, c.Score)
	if strictness < 1 || c.density() >= dense {
		// One stray edge takes all the lift from a set that fills the graph, so it counts as filling half.
		apart = max(apart, 2*c.Score.Stay()-1)
	}
	return c.knit(strictness) && apart >= strictness*(0.25+0.8/c.degree())
}

// failing is true of a followed cell that is no longer a group.
func (p *partition) failing(c *cell) bool {
	return p.standard == cohesive && !c.isNew && !cohesive.holds(p.g, c, leniency)
}

// knit asks for a triangle or two cycles, and for clearly more edges than a
// random graph of c's size needs to be connected, which is ln(size) a node.
func (c *cell) knit(strictness float64) bool {
	size := len(c.Members)
	return (c.edges > size || size == 3 && c.edges == 3) && c.degree() >= strictness*1.3*math.Log(float64(size))
}

// solid is true from a clique of four up.
func (c *cell) solid() bool { return c.degree() >= 3 }

func (c *cell) degree() float64 { return 2 * float64(c.edges) / float64(len(c.Members)) }

func (c *cell) density() float64 { return c.degree() / float64(len(c.Members)-1) }

// merit is c's lift, less what a set with so few edges a node may owe to chance.
func (c *cell) merit(g *graph.Graph) float64 { return lift(g, c.Score) - 0.8/c.degree() }

// lift is NAP as a share of the most that a set of this volume can have: 0 for
// a random set and 1 for one that no edge leaves. Unlike NAP it does not fall
// when the rest of the graph goes away.
func lift(g *graph.Graph, s community.Score) float64 {
	if s.Cut == 0 {
		return 1
	}
	m := g.TotalWeight()
	return s.NAP(m) / (1 - float64(s.Volume())/float64(2*m))
}
