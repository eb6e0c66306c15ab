package cluster

import (
	"math"

	"github.com/lingergraph/linger/internal/graph"
)

// Sums are all that an objective may know of a group, or of one node of a contracted graph.
type Sums struct {
	Inner  int64 // the weight of the edges inside
	Volume int64
	Size   int32 // in original nodes
}

// SumsOf describes one node.
func SumsOf(a *graph.Adjacency, v int32) Sums {
	return Sums{Inner: a.Inner(v), Volume: a.Strength(v), Size: a.Size(v)}
}

// With is the union of two disjoint sets that have edges of weight link between them.
func (s Sums) With(t Sums, link int64) Sums {
	return Sums{s.Inner + t.Inner + link, s.Volume + t.Volume, s.Size + t.Size}
}

// Without undoes [Sums.With].
func (s Sums) Without(t Sums, link int64) Sums {
	return Sums{s.Inner - t.Inner - link, s.Volume - t.Volume, s.Size - t.Size}
}

// Totals are all that an objective may know of a whole division.
type Totals struct {
	Inner   int64   // the weight of the edges inside groups
	Squares float64 // the sum of the groups' squared volumes
	Groups  int     // that have an edge
}

// With adds a group to the totals.
func (t Totals) With(s Sums) Totals {
	volume := float64(s.Volume)
	return Totals{t.Inner + s.Inner, t.Squares + volume*volume, t.Groups + int(min(s.Volume, 1))}
}

// Without undoes [Totals.With].
func (t Totals) Without(s Sums) Totals {
	volume := float64(s.Volume)
	return Totals{t.Inner - s.Inner, t.Squares - volume*volume, t.Groups - int(min(s.Volume, 1))}
}

// TotalsOf adds up a contracted graph, each node of which is a group.
func TotalsOf(groups *graph.Adjacency) (totals Totals) {
	for group := range int32(groups.Nodes()) {
		totals = totals.With(SumsOf(groups, group))
	}
	return totals
}

// Objective is what a clustering maximises: the sum of a term for each group,
// and a rest that depends on the totals. Each takes constant time.
type Objective interface {
	// Term is 0 for an empty group, and for one without edges.
	Term(group Sums) float64
	Rest(totals Totals) float64
	// Best returns the group in which the node is worth most. A tie goes to its own.
	// It is one call for each node, not for each group, to keep the inner loop free of calls.
	Best(c *Choice) int32
}

// Value is the objective's value for a contracted graph, each node of which is a group.
func Value(objective Objective, groups *graph.Adjacency) float64 {
	value := objective.Rest(TotalsOf(groups))
	for group := range int32(groups.Nodes()) {
		value += objective.Term(SumsOf(groups, group))
	}
	return value
}

// Gain is how much the objective rises when some groups of a division with
// these totals are replaced by others: in a move, a merge or a split.
func Gain(objective Objective, totals Totals, before, after []Sums) float64 {
	gain := -objective.Rest(totals)
	for _, group := range before {
		gain -= objective.Term(group)
		totals = totals.Without(group)
	}
	for _, group := range after {
		gain += objective.Term(group)
		totals = totals.With(group)
	}
	return gain + objective.Rest(totals)
}

// Choice is one node's view of the groups, while it is in none of them.
type Choice struct {
	Node   Sums
	Own    int32       // the group that it was taken from
	Empty  int32       // a new group that it may start, or [graph.NoNode]
	Links  graph.Links // its weight to each neighbouring group
	Groups []Sums      // by label
	Totals Totals      // from before it was taken out
}

// joined is a group with the node in it.
func (c *Choice) joined(label int32) Sums { return c.Groups[label].With(c.Node, c.Links.Weight(label)) }

// others are the totals while the node is in no group.
func (c *Choice) others() Totals { return c.Totals.Without(c.joined(c.Own)).With(c.Groups[c.Own]) }

// best finds the node's choice of the highest worth, among its own group, the promising ones and a new one.
func (c *Choice) best(promising func(label int32) bool, worth func(label int32) float64) int32 {
	// rounding is the share of a worth within which two are a tie.
	const rounding = 1e-12
	best, bar := c.Own, worth(c.Own)
	bar += rounding * math.Abs(bar)
	for _, label := range c.Links.Keys() {
		if label == c.Own || !promising(label) {
			continue
		}
		if w := worth(label); w > bar {
			best, bar = label, w
		}
	}
	if c.maySecede() && worth(c.Empty) > bar {
		return c.Empty
	}
	return best
}

func (c *Choice) maySecede() bool { return c.Empty != graph.NoNode && c.Groups[c.Own].Size > 0 }
