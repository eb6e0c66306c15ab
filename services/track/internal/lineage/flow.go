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
	forbears []*forbear
	heir     map[*forbear]*group
	absorbed map[*forbear]*group // forbears without an heir that went into a group
	parent   map[*group]*forbear // groups without a forbear that came out of one
	revived  map[*group]bool
}

// overlap is the members that a forbear and a new set share, by their indexes.
type overlap struct {
	old, new, shared int
	jaccard          float64
}

func newOverlap(old, current, shared, oldSize, size int) overlap {
	return overlap{old, current, shared, float64(shared) / float64(oldSize+size-shared)}
}

// bestFirst breaks ties for the older id and then for the earlier set.
func bestFirst(overlaps []overlap, forbears []*forbear) {
	slices.SortFunc(overlaps, func(a, b overlap) int {
		return cmp.Or(cmp.Compare(b.jaccard, a.jaccard), cmp.Compare(forbears[a.old].track.ID, forbears[b.old].track.ID), cmp.Compare(a.new, b.new))
	})
}

func newFlow(forbears []*forbear) flow {
	return flow{forbears, map[*forbear]*group{}, map[*forbear]*group{}, map[*group]*forbear{}, map[*group]bool{}}
}

func (f flow) inherit(from *forbear, heir *group) {
	f.heir[from], heir.forbear, heir.track.ID = heir, from, from.track.ID
}

// trace matches disjoint groups to their forbears, one to one and best first.
// Of what is left, a forbear that went mostly into one group has merged, and a
// group that came mostly out of one forbear has split off.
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
		case heir == nil && group.forbear == nil && (o.jaccard >= kinship || wentInto || cameOutOf):
			f.inherit(old, group)
		case heir == nil && wentInto:
			f.absorbed[old] = group
		case heir != nil && group.forbear == nil && cameOutOf:
			f.parent[group] = old
		}
	}
	return f
}

// revive gives the groups that have no id that of an ended community much like them.
func (f flow) revive(s *State, g *graph.Graph, groups []*group) {
	parents := map[*forbear]bool{}
	for _, parent := range f.parent {
		parents[parent] = true
	}
	var overlaps []overlap
	var ended []*forbear
	for j, group := range groups {
		if group.forbear != nil && !parents[group.forbear] {
			continue
		}
		if ended == nil {
			ended = locateEnded(s.Ended, g)
		}
		for i, old := range ended {
			o := newOverlap(i, j, community.Overlap(old.members, group.Members), len(s.Ended[i].Members), len(group.Members))
			if o.jaccard >= likeness {
				overlaps = append(overlaps, o)
			}
		}
	}
	bestFirst(overlaps, ended)

	taken := map[int]bool{}
	for _, o := range overlaps {
		id, group := ended[o.old].track.ID, groups[o.new]
		if taken[id] || f.revived[group] || group.forbear != nil && !f.passOn(group, groups, o.jaccard) {
			continue
		}
		group.track.ID, taken[id], f.revived[group] = id, true, true
	}
	s.Ended = slices.DeleteFunc(slices.Clone(s.Ended), func(e Ended) bool { return taken[e.ID] })
}

func locateEnded(ended []Ended, g *graph.Graph) []*forbear {
	forbears := make([]*forbear, len(ended))
	for i, e := range ended {
		members := slices.DeleteFunc(g.Locate(e.Members), func(v int32) bool { return v == graph.NoNode })
		forbears[i] = &forbear{track: Track{ID: e.ID}, members: members}
	}
	return forbears
}

// passOn hands the id that a part of a split has inherited to its largest sibling
// without one, so that groups that merge and part again each get their own id back.
func (f flow) passOn(heir *group, groups []*group, jaccard float64) bool {
	parent := heir.forbear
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
	heir.forbear, f.parent[heir] = nil, parent
	return true
}

func (f flow) mergedInto(heir *group) []*forbear {
	var merged []*forbear
	for _, old := range f.forbears {
		if f.absorbed[old] == heir {
			merged = append(merged, old)
		}
	}
	return merged
}

// ended lists the forbears whose ids do not go on.
func (f flow) ended() []*forbear {
	return slices.DeleteFunc(slices.Clone(f.forbears), func(old *forbear) bool { return f.heir[old] != nil })
}
