package follow

import (
	"cmp"
	"math"
	"slices"

	"github.com/lingergraph/linger/internal/chance"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/services/group/internal/divide"
)

// The total weight is kept between these numbers of units, and starts near their middle.
const (
	fewestUnits = 1 << 36
	usualUnits  = 1 << 44
	mostUnits   = float64(graph.MaxTotalWeight / 2)
)

// network is a graph that changes in place. A node keeps its number while it is in the graph.
//
// Sums of weights are integers, so they never drift, and replicas that
// reach one state by different moves hold the same sums.
type network struct {
	labels    []string
	numberOf  map[string]int32
	vacant    []int32   // numbers that no node has
	neighbors [][]int32 // in rising order
	// weights is parallel to neighbors, in the user's units. It is nil while every edge weighs 1.
	weights [][]float64
	arcs    int // twice the number of edges
	linked  int // the nodes that have an edge
	total   int64
	// A unit of weight is 10^-decimals of the user's, and scale is its inverse.
	decimals int
	scale    float64

	// The criterion is what the groups maximise. It may count a weight as less than
	// it is, and strength and census are of weights as it counts them.
	criterion divide.Criterion
	strength  []int64
	census    chance.Census
}

// arc sets the weight of one end of an edge. The weight 0 removes it.
type arc struct {
	from, to int32
	weight   float64
}

func (n *network) nodes() int { return len(n.numberOf) }

func (n *network) edges() int { return n.arcs / 2 }

func (n *network) weighted() bool { return n.weights != nil }

// units rounds a weight to fixed point. No edge rounds to nothing.
func (n *network) units(weight float64) int64 {
	if weight == 0 {
		return 0
	}
	return int64(max(1, math.Round(min(weight*n.scale, mostUnits))))
}

// weightAt is the weight of v's edge number i, in the user's units.
func (n *network) weightAt(v int32, i int) float64 {
	if n.weights == nil {
		return 1
	}
	return n.weights[v][i]
}

// unitsAt is the weight of v's edge number i, in fixed point.
func (n *network) unitsAt(v int32, i int) int64 {
	if n.weights == nil {
		return 1
	}
	return n.units(n.weights[v][i])
}

// pullAt is the weight of v's edge number i, as the criterion counts it.
func (n *network) pullAt(v int32, i int) int64 {
	if n.weights == nil {
		return 1
	}
	return n.criterion.Weigh(n.unitsAt(v, i))
}

func (n *network) inUserUnits(units int64) float64 { return float64(units) / n.scale }

// weightBetween is 0 without an edge.
func (n *network) weightBetween(u, v int32) float64 {
	if i, found := slices.BinarySearch(n.neighbors[u], v); found {
		return n.weightAt(u, i)
	}
	return 0
}

// becomeWeighted gives every edge its weight of 1.
func (n *network) becomeWeighted() {
	n.weights = make([][]float64, len(n.neighbors))
	for v, neighbors := range n.neighbors {
		n.weights[v] = slices.Repeat([]float64{1}, len(neighbors))
	}
}

// chooseScale picks the unit of weight for the graph as it is now.
func (n *network) chooseScale() {
	sum, plain := 0.0, true
	for _, weights := range n.weights {
		for _, w := range weights {
			sum += w / 2
			plain = plain && w == 1
		}
	}
	if plain {
		n.weights, n.criterion.Roots = nil, 0
		n.setDecimals(0)
		return
	}
	decimals := -mostDecimals
	for decimals < mostDecimals && sum*math.Pow10(decimals+1) <= usualUnits {
		decimals++
	}
	n.setDecimals(decimals)
}

// mostDecimals keeps the scale finite.
const mostDecimals = 300

func (n *network) setDecimals(decimals int) { n.decimals, n.scale = decimals, math.Pow10(decimals) }

// splice applies arcs from one node, in rising order of their far ends. It
// shifts each neighbour at most twice, however many arcs there are.
func (n *network) splice(arcs []arc) {
	v := arcs[0].from
	var removed, inserted []int // places in the list: before any removal, and after all
	var neighbors []int32
	var weights []float64
	for _, a := range arcs {
		switch i, found := slices.BinarySearch(n.neighbors[v], a.to); {
		case found && a.weight == 0:
			removed = append(removed, i)
		case found && n.weighted():
			n.weights[v][i] = a.weight
		case !found && a.weight != 0:
			inserted = append(inserted, i-len(removed))
			neighbors, weights = append(neighbors, a.to), append(weights, a.weight)
		}
	}
	n.neighbors[v] = insertAt(removeAt(n.neighbors[v], removed), inserted, neighbors)
	if n.weighted() {
		n.weights[v] = insertAt(removeAt(n.weights[v], removed), inserted, weights)
	}
}

// removeAt removes the items at some rising places, in place.
func removeAt[T any](list []T, places []int) []T {
	for i, place := range places {
		end := len(list)
		if i+1 < len(places) {
			end = places[i+1]
		}
		copy(list[place-i:], list[place+1:end])
	}
	return list[:len(list)-len(places)]
}

// insertAt puts each item before the one now at its place. Places must not fall.
func insertAt[T any](list []T, places []int, items []T) []T {
	end := len(list)
	list = append(list, items...)
	for i, place := range slices.Backward(places) {
		copy(list[place+i+1:], list[place:end])
		list[place+i], end = items[i], place
	}
	return list
}

// sortByLabel puts nodes in the order of [graph.CompareLabels].
func (n *network) sortByLabel(nodes []int32) {
	type keyed struct {
		key  uint64
		node int32
	}
	keys := make([]keyed, len(nodes))
	for i, v := range nodes {
		keys[i] = keyed{graph.SortKey(n.labels[v]), v}
	}
	slices.SortFunc(keys, func(a, b keyed) int {
		if a.key != b.key {
			return cmp.Compare(a.key, b.key)
		}
		return graph.CompareLabels(n.labels[a.node], n.labels[b.node])
	})
	for i, k := range keys {
		nodes[i] = k.node
	}
}

func (n *network) labelsOf(nodes []int32) []string {
	labels := make([]string, len(nodes))
	for i, v := range nodes {
		labels[i] = n.labels[v]
	}
	return labels
}

// sortedLabels lists the labels of nodes in the order of [graph.CompareLabels].
func (n *network) sortedLabels(nodes []int32) []string {
	nodes = slices.Clone(nodes)
	n.sortByLabel(nodes)
	return n.labelsOf(nodes)
}
