package search

import (
	"slices"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// Result is a drawn curve with the set behind each point. It is safe for concurrent use.
type Result struct {
	g         *graph.Graph
	numbering numbering // the table is in its inner numbers
	table     table
	steps     int64
	walked    bool
	warm      bool
	history   history
}

// Curve is the best score of each size up to MaxK. Callers must not change it.
func (r *Result) Curve() community.Curve { return r.table.scores }

// Set copies out the best set of size k. It is empty if the size has none.
func (r *Result) Set(k int) community.Set {
	if !r.table.scores.Has(k) {
		return community.Set{}
	}
	members := r.numbering.outward(r.table.members(k))
	slices.Sort(members)
	return community.Set{Members: members, Score: r.table.scores[k]}
}

// Method names what found the set of size k: "shrink", "cluster", "sweep",
// "tabu" or "carried". It is empty if the size has no set.
func (r *Result) Method(k int) string {
	if !r.table.scores.Has(k) {
		return ""
	}
	return string(r.table.chains[k].method)
}

// Walked reports whether every size had tabu walks, which leave nothing for a swap to find.
func (r *Result) Walked() bool { return r.walked }

// Warm reports whether the search started from the previous version's memory.
func (r *Result) Warm() bool { return r.warm }
