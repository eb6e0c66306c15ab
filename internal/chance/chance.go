// Package chance says whether a set of nodes is more cohesive than any that a
// search would find in a random graph with the same degrees and weights.
//
// In such a graph each end of each edge falls in the set with a probability
// equal to the set's share of the volume. Chernoff's bound then limits the
// probability of the set's internal and cut weights. Multiplying that by the
// number of sets of its size allows for any search, however thorough.
package chance

import (
	"math"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

const (
	// risk is the share of random graphs in which some set may be called significant.
	risk = 0.05
	// leastVariance keeps a complete graph of equal weights, which has none, from dividing by zero.
	leastVariance = 1e-3
)

// Model is what chance does in one graph. It is safe for concurrent use.
type Model struct {
	nodes           int // that have an edge
	edges           int
	weight, squares float64 // the sums of the edges' weights and of their squares
	classes         []class
}

// class is the same two sums over edges of nearly equal weight.
type class struct{ weight, squares float64 }

// Of is the model of g, in g's fixed-point units. It reads every weight once.
func Of(g *graph.Graph) Model { return OfAdjacency(&g.Adjacency) }

// OfAdjacency is [Of] for a graph without labels, which must not be contracted.
func OfAdjacency(a *graph.Adjacency) Model {
	if a.Edges() == 0 {
		return Model{}
	}
	// Classes that are counted from the mean are the same at any scale.
	census, nodes := Census{base: float64(a.TotalWeight()) / float64(a.Edges())}, 0
	for v := range int32(a.Nodes()) {
		nodes += min(a.Degree(v), 1)
		for i, w := range a.Weights(v) {
			if a.Neighbors(v)[i] < v {
				census.Add(w)
			}
		}
	}
	if !a.Weighted() {
		census.tallies = []tally{{edges: a.Edges(), weight: a.TotalWeight(), squaresLow: uint64(a.Edges())}}
	}
	return census.Model(nodes)
}

// Nodes is the number of nodes that have an edge.
func (m Model) Nodes() int { return m.nodes }

// Weight is the weight of all edges.
func (m Model) Weight() float64 { return m.weight }

// Unit is the weight that tells as much as one edge of a sparse, unweighted
// graph. Uneven weights raise it: it starts from their root mean square.
// Density lowers it, because where most pairs are joined less is left to chance.
func (m Model) Unit() float64 {
	if m.edges == 0 {
		return 1
	}
	n := float64(m.nodes)
	density := m.weight * m.weight / m.squares / (n * (n - 1) / 2)
	return math.Sqrt(m.squares/float64(m.edges)) * variance(density)
}

// variance is that of an edge which is there with this probability, over that of a Poisson count.
func variance(density float64) float64 { return max(1-density, leastVariance) }

// Significant is the verdict on a set of size nodes, scored in the model's units.
func (m Model) Significant(size int, score community.Score) bool {
	return m.Surprise(size, float64(score.Internal), float64(score.Cut)) > m.Search(size)
}

// Search is the [Model.Surprise] that the best set of this size stays below in a random
// graph, at the accepted risk. A set and its complement are one finding.
func (m Model) Search(size int) float64 {
	size = max(1, min(size, m.nodes-size))
	sets, sizes := max(LogChoose(m.nodes, size), 0), math.Log(float64(size))
	return sets + sizes - math.Log(risk)
}

// Surprise is minus the logarithm of the probability that a set of size nodes, named
// in advance, has as much weight inside it and as little leaving it.
func (m Model) Surprise(size int, internal, cut float64) float64 {
	if size < 2 || size > m.nodes-2 {
		return 0
	}
	share := (internal + cut/2) / m.weight
	if !(share < 1 && internal > share*share*m.weight) {
		return 0
	}
	mean := m.weight / float64(m.edges)
	exponent := m.chernoff(share, internal, cut)
	if exponent <= 0 {
		return 0
	}
	// Uneven weights surprise as little as this many edges of one weight would.
	edges := float64(m.edges) * exponent / evenExponent(share, internal/mean, cut/mean, float64(m.edges))

	// The sparser of the set and the rest has the less to gain from being a simple graph.
	degree := 2 * edges * min(share/float64(size), (1-share)/float64(m.nodes-size))
	return exponent / variance(degree*degree/(2*edges))
}
