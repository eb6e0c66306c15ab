package view

import (
	"cmp"
	"slices"
	"strings"
)

// Match is a node, with the id of the group or else the pick that holds it.
type Match struct {
	Node string `json:"node"`
	ID   string `json:"id,omitempty"`
}

// Search finds the nodes whose names hold some text, in any case: those that begin with it first, and of those the shortest.
func (a *Atlas) Search(text string) []Match {
	matches := []Match{}
	text = strings.ToLower(strings.TrimSpace(text))
	if a.graph == nil || text == "" {
		return matches
	}
	type hit struct {
		node           int32
		inside, length int
	}
	better := func(p, q hit) int {
		return cmp.Or(cmp.Compare(p.inside, q.inside), cmp.Compare(p.length, q.length), cmp.Compare(p.node, q.node))
	}
	var best []hit
	for v, label := range a.graph.Labels() {
		at := strings.Index(strings.ToLower(label), text)
		if at < 0 {
			continue
		}
		found := hit{int32(v), min(at, 1), len(label)}
		place, _ := slices.BinarySearchFunc(best, found, better)
		best = slices.Insert(best, place, found)
		best = best[:min(len(best), mostMatches)]
	}
	for _, found := range best {
		label := a.graph.Labels()[found.node]
		id := a.homeID(found.node)
		if id == "" {
			id = a.pickHolding(label)
		}
		matches = append(matches, Match{label, id})
	}
	return matches
}

// pickHolding is empty for a node in no pick.
func (a *Atlas) pickHolding(label string) string {
	for _, pick := range a.picks[:min(len(a.picks), mostCommunities)] {
		if slices.Contains(pick.Members, label) {
			return pick.ID
		}
	}
	return ""
}
