package lineage

import (
	"cmp"
	"slices"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

const (
	// kinship is the Jaccard similarity from which a set continues an earlier one.
	kinship = 0.3
	// likeness is the similarity from which a new group is an ended one come back.
	likeness = 0.5
)

// flow says where the members of the last version's groups went.
type flow struct {
	forebears []*forebear
	heir      map[*forebear]*group
	absorbed  map[*forebear]*group // forebears without an heir that went into a group
	parent    map[*group]*forebear // groups without a forebear that came out of one
	revived   map[*group]bool
}

// overlap is the members that a forebear and a new set share, by their indexes.
type overlap struct {
	old, new, shared int
	jaccard          float64
}

func newOverlap(old, current, shared, oldSize, size int) overlap {
	return overlap{old, current, shared, float64(shared) / float64(oldSize+size-shared)}
}

// bestFirst breaks ties for the forebear seen last, then the older id, then the earlier set.
func bestFirst(overlaps []overlap, forebears []*forebear) {
	slices.SortFunc(overlaps, func(a, b overlap) int {
		x, y := &forebears[a.old].track, &forebears[b.old].track
		return cmp.Or(cmp.Compare(b.jaccard, a.jaccard), cmp.Compare(y.Seen, x.Seen), cmp.Compare(x.ID, y.ID), cmp.Compare(a.new, b.new))
	})
}

func newFlow(forebears []*forebear) flow {
	return flow{forebears, map[*forebear]*group{}, map[*forebear]*group{}, map[*group]*forebear{}, map[*group]bool{}}
}

func (f flow) inherit(from *forebear, heir *group) {
	f.heir[from], heir.forebear, heir.track.ID = heir, from, from.track.ID
}

// trace matches disjoint groups to their forebears, one to one and best first.
// Of what is left, a forebear that went mostly into one group has merged, and a
// group that came mostly out of one forebear has split off.
func trace(past *past, groups []*group) flow {
	owner := make([]int32, past.g.Nodes()) // one more than the group's index
	for i, group := range groups {
		for _, v := range group.Members {
			owner[v] = int32(i) + 1
		}
	}
	var overlaps []overlap
	shared := make([]int, len(groups)+1)
	for i, old := range past.followed {
		clear(shared)
		for _, v := range old.members {
			shared[owner[v]]++
		}
		for j, count := range shared[1:] {
			if count > 1 {
				overlaps = append(overlaps, newOverlap(i, j, count, old.size(), len(groups[j].Members)))
			}
		}
	}
	bestFirst(overlaps, past.followed)

	f := newFlow(past.followed)
	for _, o := range overlaps {
		old, group := past.followed[o.old], groups[o.new]
		wentInto, cameOutOf := 2*o.shared > old.size(), 2*o.shared > len(group.Members)
		switch heir := f.heir[old]; {
		case f.absorbed[old] != nil || f.parent[group] != nil:
		case heir == nil && group.forebear == nil && (o.jaccard >= kinship || wentInto || cameOutOf):
			f.inherit(old, group)
		case heir == nil && wentInto:
			f.absorbed[old] = group
		case heir != nil && group.forebear == nil && cameOutOf:
			f.parent[group] = old
		}
	}
	return f
}

// revive gives the groups that have no id that of an ended community much like them.
func (f flow) revive(s *State, g *graph.Graph, groups []*group) {
	parents := map[*forebear]bool{}
	for _, parent := range f.parent {
		parents[parent] = true
	}
	var overlaps []overlap
	var ended []*forebear
	for j, group := range groups {
		if group.forebear != nil && !parents[group.forebear] {
			continue
		}
		if ended == nil {
			ended = locateEnded(s.Ended, g)
		}
		for i, old := range ended {
			o := newOverlap(i, j, community.Overlap(old.members, group.Members), len(s.Ended[i].Members), len(group.Members))
			// A group that fades away or back in is last or first seen as a part of itself.
			nested := float64(o.shared) >= community.NearCopy*float64(min(len(s.Ended[i].Members), len(group.Members)))
			if o.jaccard >= likeness || nested && o.jaccard >= kinship {
				overlaps = append(overlaps, o)
			}
		}
	}
	bestFirst(overlaps, ended)

	taken := map[int]bool{}
	for _, o := range overlaps {
		id, group := ended[o.old].track.ID, groups[o.new]
		if taken[id] || f.revived[group] || group.forebear != nil && !f.passOn(group, groups, o.jaccard) {
			continue
		}
		group.track.ID, taken[id], f.revived[group] = id, true, true
	}
	s.Ended = slices.DeleteFunc(slices.Clone(s.Ended), func(e Ended) bool { return taken[e.ID] })
}

func locateEnded(ended []Ended, g *graph.Graph) []*forebear {
	forebears := make([]*forebear, len(ended))
	for i, e := range ended {
		members := slices.DeleteFunc(g.Locate(e.Members), func(v int32) bool { return v == graph.NoNode })
		forebears[i] = &forebear{track: Track{ID: e.ID}, members: members}
	}
	return forebears
}

// passOn hands the id that a part of a split has inherited to its largest sibling
// without one, so that groups that merge and part again each get their own id back.
func (f flow) passOn(heir *group, groups []*group, jaccard float64) bool {
	parent := heir.forebear
	var next *group
	for _, sibling := range groups {
		if f.parent[sibling] == parent && !f.revived[sibling] && (next == nil || len(sibling.Members) > len(next.Members)) {
			next = sibling
		}
	}
	if next == nil || jaccard <= community.Jaccard(parent.members, heir.Members) || f.mergedInto(heir) != nil {
		return false
	}
	delete(f.parent, next)
	f.inherit(parent, next)
	heir.forebear, f.parent[heir] = nil, parent
	return true
}

func (f flow) mergedInto(heir *group) []*forebear {
	var merged []*forebear
	for _, old := range f.forebears {
		if f.absorbed[old] == heir {
			merged = append(merged, old)
		}
	}
	return merged
}

// ended lists the forebears whose ids do not go on.
func (f flow) ended() []*forebear {
	return slices.DeleteFunc(slices.Clone(f.forebears), func(old *forebear) bool { return f.heir[old] != nil })
}
