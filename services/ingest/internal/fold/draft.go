package fold

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/shared/wire"
)

// Draft is a copy of a graph at one moment. Taking it is quick; the slower
// [Draft.Normalize] can run while updates go on.
type Draft struct {
	Options wire.Options
	Clock   time.Time
	// Timed says that the clock matters: there is a window, or event time.
	Timed  bool
	Window time.Duration
	// Late counts the edges that came after their window had passed.
	Late uint64

	labels  []string
	edges   []graph.Edge
	weights []float64
	total   amount
	// What normalising took away.
	loops, repeats, bothWays, weightless uint64
}

// Draft copies the graph. Nothing in it depends on the order in which edges came.
func (g *Graph) Draft() *Draft {
	d := &Draft{
		Options: g.Options(), Clock: g.Time(), Timed: g.eventTime || g.window > 0,
		Window: g.window, Late: g.late, edges: make([]graph.Edge, 0, g.index.count),
	}
	g.sortNodes()
	rank := make([]int32, len(g.nodes))
	d.labels = make([]string, len(g.order))
	for i, v := range g.order {
		rank[v], d.labels[i] = int32(i), g.nodes[v].label
	}

	for slot := range g.edges {
		e := &g.edges[slot]
		if !e.live() || e.u == e.v {
			d.loops += e.forward
			continue
		}
		d.repeats += max(e.forward, 1) - 1 + max(e.backward, 1) - 1
		d.bothWays += min(e.forward, e.backward, 1)
		if g.options.Weighted {
			weight := g.tally(int32(slot)).weight
			if weight == (amount{}) {
				d.weightless++
				continue
			}
			d.weights, d.total = append(d.weights, weight.float()), d.total.plus(weight)
		}
		d.edges = append(d.edges, graph.Edge{U: rank[e.u], V: rank[e.v]})
	}
	return d
}

// ComponentSize counts the nodes that a draft would have in a node's component, or for "" in the largest.
func (g *Graph) ComponentSize(label string) int {
	components := graph.NewUnionFind(len(g.nodes))
	for slot := range g.edges {
		if e := &g.edges[slot]; e.live() && (!g.options.Weighted || g.tally(int32(slot)).weight != amount{}) {
			components.Union(e.u, e.v)
		}
	}
	sizes, largest := make([]int, len(g.nodes)), 0
	for _, v := range g.nodeOf {
		root := components.Find(v)
		sizes[root]++
		largest = max(largest, sizes[root])
	}
	if v, exists := g.nodeOf[label]; exists {
		return sizes[components.Find(v)]
	}
	return largest
}

// sortNodes merges the nodes that are new since the last draft into its order.
func (s *edgeSet) sortNodes() {
	kept := slices.DeleteFunc(s.order, func(v int32) bool { return !s.nodes[v].ordered })
	type keyed struct {
		key  uint64
		node int32
	}
	var added []keyed
	for v := range s.nodes {
		if n := &s.nodes[v]; n.label != "" && !n.ordered {
			added, n.ordered = append(added, keyed{graph.SortKey(n.label), int32(v)}), true
		}
	}
	compare := func(u, v int32) int { return graph.CompareLabels(s.nodes[u].label, s.nodes[v].label) }
	slices.SortFunc(added, func(a, b keyed) int {
		if a.key != b.key {
			return cmp.Compare(a.key, b.key)
		}
		return compare(a.node, b.node)
	})

	s.order = make([]int32, 0, len(kept)+len(added))
	for _, next := range added {
		before, _ := slices.BinarySearchFunc(kept, next.node, compare)
		s.order, kept = append(append(s.order, kept[:before]...), next.node), kept[before:]
	}
	s.order = append(s.order, kept...)
}

// Normalize builds the simple, undirected graph, with a note on each thing that it took away.
func (d *Draft) Normalize() (*graph.Graph, []string) {
	var notes []string
	note := func(count uint64, noun, sentence string) {
		if count > 0 {
			notes = append(notes, fmt.Sprintf(sentence, words.Count(int(count), noun)))
		}
	}
	merged := ""
	if d.Options.Weighted {
		merged = ", adding up the weights"
	}
	note(d.bothWays, "pair", "Dropped direction: merged %s listed both ways"+merged+".")
	note(d.repeats, "duplicate edge", "Merged %s"+merged+".")
	note(d.loops, "self-loop", "Removed %s.")
	note(d.weightless, "edge", "Removed %s of weight 0.")

	var weights graph.Weights
	if d.Options.Weighted {
		var exact bool
		if weights, exact = fixedPoint(d.weights, d.total.float()); !exact {
			notes = append(notes, fmt.Sprintf("Rounded weights to multiples of 1e%d.", -weights.Decimals))
		}
		note(countBelow(d.weights, math.Pow10(-weights.Decimals)/2), "smaller weight", "Raised %s to that, so that no edge is lost.")
	}
	return graph.New(d.labels, d.edges, weights), notes
}

// fixedPoint uses the fewest decimals that write every weight exactly, or
// else the most that the total allows. No weight rounds to nothing.
func fixedPoint(weights []float64, total float64) (fixed graph.Weights, exact bool) {
	most := 24 // well within the resolution of an amount
	for total*math.Pow10(most) > float64(graph.MaxTotalWeight)/2 {
		most--
	}
	fixed = graph.Weights{Units: make([]int64, len(weights)), Decimals: min(0, most)}
	exact = true
	for _, weight := range weights {
		for exact && !nearlyWhole(weight*math.Pow10(fixed.Decimals)) {
			if exact = fixed.Decimals < most; exact {
				fixed.Decimals++
			}
		}
	}
	for i, weight := range weights {
		fixed.Units[i] = max(1, int64(math.Round(weight*math.Pow10(fixed.Decimals))))
	}
	return fixed, exact
}

func countBelow(weights []float64, limit float64) (count uint64) {
	for _, weight := range weights {
		if weight < limit {
			count++
		}
	}
	return count
}

// nearlyWhole forgives the few last bits that decimal fractions lose in binary.
func nearlyWhole(x float64) bool { return math.Abs(x-math.Round(x)) <= x*0x1p-50 }
