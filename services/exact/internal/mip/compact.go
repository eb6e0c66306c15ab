package mip

import (
	"slices"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/services/exact/internal/integer"
)

// exactMagnitude is the largest sum of objective coefficients at which HiGHS is
// trusted to tell two integers apart, with tolerances of 1e-6 and below.
const exactMagnitude = 1e8

// Compact is one step of Dinkelbach's iteration against the start, whose alpha is I0/D0:
//
//	maximise (D0 + I0) * sum w_e z_e - I0 * sum strength_v x_v
//
// A set's objective is D0*I - I0*D, which is positive just when it beats the
// start. The model admits disconnected sets, for [Solve] to cut off as they come.
func Compact(p Problem) *Model {
	g, m := p.Graph, newModel(p)
	common := integer.GCD(p.Start.Score.Internal, p.Start.Score.Cut)
	i0, d0 := float64(p.Start.Score.Internal/common), float64((p.Start.Score.Internal+p.Start.Score.Cut)/common)

	// In units of the weights' common divisor the objective is an integer, so a better
	// set gains 1 or more. Where that is lost in rounding, the floor goes below zero
	// instead, and Solve has to look at every near tie.
	unit := float64(weightDivisor(g))
	m.floor = 0.5
	if magnitude := (d0 + 3*i0) * float64(g.TotalWeight()); magnitude/unit > exactMagnitude {
		unit, m.floor = magnitude/(exactMagnitude/10), -0.5
	}
	// With alpha - I0/D0 = objective/(D0*D) and D = volume/(1 + alpha):
	m.alphaBound = func(objective float64) float64 {
		t := max(objective+0.5, 0) * unit / (d0 * leastVolume(g, m.k))
		if t >= 1 {
			return 1
		}
		return (i0/d0 + t) / (1 - t)
	}

	inside := make([][]term, g.Nodes())
	for u := range int32(g.Nodes()) {
		m.Gain[u] = -i0 * float64(g.Strength(u)) / unit
		for i, v := range g.Neighbors(u) {
			if v < u {
				continue
			}
			gain := (d0 + i0) * float64(graph.WeightAt(g.Weights(u), i)) / unit
			z := m.addColumn(name{'z', u, v}, gain, 1)
			m.atMost(0, term{1, z}, term{-1, u})
			m.atMost(0, term{1, z}, term{-1, v})
			inside[u], inside[v] = append(inside[u], term{1, z}), append(inside[v], term{1, z})
		}
	}
	for v := range int32(g.Nodes()) {
		m.atLeast(0, with(inside[v], term{-1, v})...)
		if g.Degree(v) >= m.k {
			m.atMost(0, with(inside[v], term{-float64(m.k - 1), v})...)
		}
	}
	m.requireGates(p.Anchor)
	return m
}

// requireGates adds x_v <= x_gate for each node v of a whisker: a part that one node, its
// gate, cuts off, and that cannot hold the whole set. Unions of whiskers are the
// commonest disconnected solutions.
func (m *Model) requireGates(anchor int32) {
	root := anchor
	if anchor == graph.NoNode {
		root = 0
		for v := range int32(m.g.Nodes()) {
			if m.g.Degree(v) > m.g.Degree(root) {
				root = v
			}
		}
	}
	var tree graph.BlockTree
	tree.Build(&m.g.Adjacency, root, nil)
	gates := graph.Filled(len(tree.Places), graph.NoNode) // by place
	for at := int32(1); int(at) < len(tree.Places); at++ {
		place := tree.Places[at]
		gates[at] = gates[place.Parent]
		if place.Head == at && (int(place.End-at) < m.k || anchor != graph.NoNode) {
			gates[at] = tree.Places[place.Parent].Node
		}
		if gates[at] != graph.NoNode {
			m.atMost(0, term{1, place.Node}, term{-1, gates[at]})
		}
	}
}

// requireConnected makes the compact model complete: one member is the root r,
// and only members pass on the unit of flow that it sends to each of the others.
func (m *Model) requireConnected() {
	k := float64(m.k)
	out, balance := m.addFlows()
	var roots []int32
	for v := range int32(m.g.Nodes()) {
		r := m.addColumn(name{'r', v, graph.NoNode}, 0, 1)
		m.Integer[r], roots = 1, append(roots, r)
		m.atMost(0, term{1, r}, term{-1, v})
		m.atMost(0, with(out[v], term{-(k - 1), v})...)
		m.equal(0, with(balance[v], term{-1, v}, term{k, r})...)
	}
	m.equal(1, sum(roots)...)
}

// leastVolume is the total strength of the k weakest nodes.
func leastVolume(g *graph.Graph, k int) float64 {
	_, _, _, strengths := g.Arrays()
	return sumOfLeast(slices.Clone(strengths), k)
}

func weightDivisor(g *graph.Graph) int64 {
	var divisor int64
	for v := range int32(g.Nodes()) {
		for _, w := range g.Weights(v) {
			divisor = integer.GCD(divisor, w)
		}
	}
	return max(divisor, 1)
}
