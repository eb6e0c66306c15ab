package cluster

import (
	"math"

	"github.com/lingergraph/linger/internal/chance"
)

// These spare [Evidence.Best] its logarithms for moves that almost never gain.
const (
	// weakLink rules out a group to which a node has less than this part of the weight that it has to its own.
	weakLink = 4
	// manyLinks is how many groups are all tried. A further one must have more weight beyond chance than any before it.
	manyLinks = 32
)

// Evidence is how many nats a division saves in describing a graph: its fit less its cost.
// One group of all nodes has the evidence 0.
//
// The fit is the log-likelihood ratio of a degree-corrected planted partition with
// a rate for each group (Zhang and Peixoto, 2020). Where chance would put X = vol²/4m
// edges inside a group that has I, and Y between the groups, where there are O,
//
//	fit  = sum of I ln(I/X) + O ln(O/Y)
//	cost = ln(n! / product of size!) + ln C(n-1, B-1) - ln B! + sum of ln(1+I)/2 - ln(1+m)/2.
//
// The cost names the members and sizes of B groups, in any order, and their rates.
// Only a surplus inside and a shortfall between count as fit, so the two sides
// of a bipartite graph are no finding.
type Evidence struct {
	nodes     int
	edges     float64
	perWeight float64 // edges for each unit of fixed-point weight
	perSquare float64 // X for each unit of squared volume
	lone      float64 // the cost of a group of one node
	constant  float64
}

// NewEvidence is for a graph of this total weight, in which this many nodes have
// an edge. A weight of unit counts as one edge: see [chance.Model.Unit].
func NewEvidence(nodes int, weight, unit float64) *Evidence {
	if nodes == 0 {
		return &Evidence{}
	}
	return &Evidence{
		nodes: nodes, edges: weight / unit, perWeight: 1 / unit, perSquare: 1 / (4 * weight * unit),
		lone:     math.Log(float64(nodes)),
		constant: math.Log(1+weight/unit)/2 - chance.LogFactorial(nodes) - chance.LogFactorial(nodes-1),
	}
}

// Term implements [Objective].
func (e *Evidence) Term(group Sums) float64 {
	if group.Volume == 0 {
		return 0
	}
	volume := float64(group.Volume)
	inner, expected := float64(group.Inner)*e.perWeight, volume*volume*e.perSquare
	term := chance.LogFactorial(int(group.Size)) - math.Log(1+inner)/2
	if inner > expected {
		term += divergence(inner, expected)
	}
	// With nothing to name but their order, single nodes would cost nothing. So they pay for that.
	if group.Size == 1 {
		term -= e.lone
	}
	return term
}

// Rest implements [Objective].
func (e *Evidence) Rest(totals Totals) float64 { return e.between(totals) + e.count(totals.Groups) }

// between is the fit of the edges between groups.
func (e *Evidence) between(totals Totals) float64 {
	outer, expected := e.edges-float64(totals.Inner)*e.perWeight, e.edges-totals.Squares*e.perSquare
	if outer >= expected {
		return 0
	}
	return divergence(outer, expected)
}

// count is minus the part of the cost that depends only on the number of groups.
func (e *Evidence) count(groups int) float64 {
	return e.constant + chance.LogFactorial(groups) + chance.LogFactorial(groups-1) + chance.LogFactorial(e.nodes-groups)
}

// divergence is the log-likelihood ratio of a Poisson count, at its own rate and at the expected one.
func divergence(count, expected float64) float64 {
	if count <= 0 {
		return expected
	}
	return count*math.Log(count/expected) - count + expected
}

// Best implements [Objective].
func (e *Evidence) Best(c *Choice) int32 {
	leastLink := c.Links.Weight(c.Own) / weakLink
	if c.settled(leastLink) {
		return c.Own
	}
	others, tried, mostSurplus := c.others(), 0, math.Inf(-1)
	promising := func(label int32) bool {
		link := c.Links.Weight(label)
		if link < leastLink {
			return false
		}
		expected := 2 * float64(c.Node.Volume) * float64(c.Groups[label].Volume) * e.perSquare
		surplus := float64(link)*e.perWeight - expected
		if tried >= manyLinks && surplus <= mostSurplus {
			return false
		}
		tried, mostSurplus = tried+1, max(mostSurplus, surplus)
		return true
	}
	return c.best(promising, func(label int32) float64 {
		group, joined := c.Groups[label], c.joined(label)
		worth := e.Term(joined) - e.Term(group) + e.between(others.Without(group).With(joined))
		if group.Volume == 0 {
			worth += e.count(others.Groups+1) - e.count(others.Groups)
		}
		return worth
	})
}

// settled reports whether the node is a single one that belongs to its group and has no
// link of leastLink to another. It then has no choice, because it would not gain by being alone.
func (c *Choice) settled(leastLink int64) bool {
	if c.Node.Size > 1 || c.Links.Weight(c.Own) == 0 {
		return false
	}
	for _, label := range c.Links.Keys() {
		if label != c.Own && c.Links.Weight(label) >= leastLink {
			return false
		}
	}
	return true
}
