package track

import (
	"cmp"
	"slices"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/shared/wire"
)

// groupMethod is the method of a pick that is a group which beat the search's set of its size.
const groupMethod = "group"

// adoptGroups lets the groups stand on the curve where they beat it, so that none lies above it.
// The paper's methods stay unaided.
func (r *record) adoptGroups(snapshot *pipeline.Snapshot) {
	if r.Analysis.Options.Method != "best" {
		return
	}
	for _, group := range r.Groups {
		k := len(group.Members)
		if k < 2 || k >= len(r.Curve) || !r.Curve.Has(k) || !group.Score.Better(r.Curve[k]) {
			continue
		}
		members := snapshot.InComponent(group.Members)
		if members == nil || snapshot.Anchor != graph.NoNode && !slices.Contains(members, snapshot.Anchor) {
			continue
		}
		r.Curve[k] = group.Score
		if pick := slices.IndexFunc(r.Picks, func(pick pipeline.Found) bool { return len(pick.Members) == k }); pick >= 0 {
			r.Picks[pick] = pipeline.Found{Members: members, Score: group.Score, Method: groupMethod, Status: wire.Heuristic}
		}
	}
}

// membership tells which groups of level 0 a set of nodes is made of.
type membership struct {
	groups []pipeline.Group
	// groupOf is one more than each node's group; 0 is none.
	groupOf []int32
	counts  []int
}

func newMembership(groups []pipeline.Group, nodes int) membership {
	m := membership{groups, make([]int32, nodes), make([]int, len(groups))}
	for i := range groups {
		for _, v := range groups[i].Members {
			m.groupOf[v] = int32(i) + 1
		}
	}
	return m
}

// share is how many of a group's members are in some set.
type share struct {
	group *pipeline.Group
	nodes int
}

// sharesOf lists the groups that hold the members, the largest share first.
func (m membership) sharesOf(members []int32) []share {
	var met []int32
	for _, v := range members {
		group := m.groupOf[v] - 1
		if group < 0 {
			continue
		}
		if m.counts[group] == 0 {
			met = append(met, group)
		}
		m.counts[group]++
	}
	slices.SortFunc(met, func(a, b int32) int { return cmp.Or(cmp.Compare(m.counts[b], m.counts[a]), cmp.Compare(a, b)) })
	shares := make([]share, len(met))
	for i, group := range met {
		shares[i] = share{&m.groups[group], m.counts[group]}
		m.counts[group] = 0
	}
	return shares
}
