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

// Unit is the weight that tells as much as one edge of a sparse, unweighted graph:
// the variance of the weight between two nodes, over its mean. Uneven weights raise
// it. Density lowers it, because where most pairs are joined less is left to chance.
func (m Model) Unit() float64 {
	if m.edges == 0 {
		return 1
	}
	n, unit := float64(m.nodes), m.squares/m.weight
	return unit * variance(m.weight/unit/(n*(n-1)/2)) * m.tail()
}

// tail is how much heavier the edges are that a search picks out than those that make up the
// variance: the third moment of the weights over the second, in units of the second over the first.
func (m Model) tail() float64 {
	if len(m.classes) == 1 {
		return 1
	}
	cubes := 0.0
	for _, class := range m.classes {
		cubes += class.squares * class.squares / class.weight
	}
	return cubes * m.weight / (m.squares * m.squares)
}

// variance is that of an edge which is there with this probability, over that of a Poisson count.
func variance(density float64) float64 { return max(1-density, leastVariance) }

// Significant reports whether a set is more cohesive than a search can explain.
func (m Model) Significant(s Set) bool { return m.Surprise(s) > m.Search(s.Size) }

// Search is the [Model.Surprise] that the best set of this size stays below in a random
// graph, at the accepted risk. A set and its complement are one finding.
func (m Model) Search(size int) float64 {
	size = max(1, min(size, m.nodes-size))
	sets, sizes := max(LogChoose(m.nodes, size), 0), math.Log(float64(size))
	return sets + sizes - math.Log(risk)
}

// Surprise is minus the logarithm of the probability that a set named in advance is as
// cohesive, by its weights or by its edges alone. It is 0 unless it holds more weight than chance would.
func (m Model) Surprise(s Set) float64 {
	internal, cut := float64(s.Score.Internal), float64(s.Score.Cut)
	weightShare, arcShare := (internal+cut/2)/m.weight, float64(s.Arcs)/float64(2*m.edges)
	if s.Size < 2 || s.Size > m.nodes-2 || arcShare >= 1 || internal <= weightShare*weightShare*m.weight {
		return 0
	}
	// Chance may deal the weights out among the edges, leave each node its strength, or do some
	// of both. A set must stand out in any case: not for one heavy edge, nor for its heavy nodes.
	exponent := m.chernoff(weightShare, internal, cut)
	if arcShare != weightShare {
		exponent = min(exponent, m.chernoff(arcShare, internal, cut), m.chernoff(math.Sqrt(arcShare*weightShare), internal, cut))
	}

	// Uneven weights surprise as little as fewer edges of one weight would.
	edges, surprise := float64(m.edges), 0.0
	if even := evenExponent(weightShare, internal/m.weight, cut/m.weight, 1); exponent > 0 && even > 0 {
		fewer := min(exponent/even, edges)
		surprise = m.evenSurprise(s.Size, internal/m.weight*fewer, cut/m.weight*fewer, fewer)
	}
	if inside := float64(s.Edges); inside > arcShare*arcShare*edges {
		surprise = max(surprise, m.evenSurprise(s.Size, inside, float64(s.Arcs)-2*inside, edges))
	}
	return surprise
}

// evenSurprise is the surprise of a set in a simple graph of this many edges, which all weigh 1.
func (m Model) evenSurprise(size int, internal, cut, edges float64) float64 {
	share := (internal + cut/2) / edges
	// The sparser of the set and the rest has the less to gain from the graph's being simple.
	nodeShare := min(share/float64(size), (1-share)/float64(m.nodes-size))
	exponent := evenExponent(share, internal, cut, edges) / variance(2*edges*nodeShare*nodeShare)

	// The exponent alone overstates the probability, by the width of the distribution at the counts found.
	spread := 1 / (1/internal + 4/cut + 1/max(edges-internal-cut, 0))
	return exponent + math.Log(max(2*math.Pi*spread, 1))/2
}
