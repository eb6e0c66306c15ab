package view

import (
	"math"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/shared/wire"
)

// Division is the groups of a report.
type Division struct {
	// Summary tells what the groups are worth.
	Summary []string `json:"summary"`
	// Counts has the number of groups at each level, listed or not, but for nodes that stand alone.
	Counts []int `json:"counts"`
	// Groups are the largest of level 0, and then the coarser ones that hold them.
	Groups []Group `json:"groups"`
	// Links are the heaviest between groups of level 0. Their ends are indexes into Groups.
	Links Edges `json:"links"`
}

// Group has no members: they are in the whole drawing, or in its [CloseUp].
type Group struct {
	wire.Group
	Followed bool `json:"followed,omitempty"`
}

func (a *Atlas) division() Division {
	hierarchy, listed := HierarchyOf(a.report), a.listed()
	d := Division{Summary: hierarchy.Summary(a.report), Counts: []int{len(hierarchy.Groups)}, Groups: []Group{}, Links: a.links(len(listed))}
	if len(a.report.Groups) == 0 && len(listed) > 0 {
		d.Counts[0] = len(a.groups)
		d.Summary = []string{"This report does not divide the whole network. These are the groups that it follows."}
	}
	followed := map[string]bool{}
	for _, c := range a.report.Communities {
		followed[c.ID] = c.Followed
	}
	added := map[*wire.Group]bool{}
	for level := range hierarchy.Coarsest + 1 {
		if level > 0 {
			d.Counts = append(d.Counts, hierarchy.CountAt(level))
		}
		for _, group := range listed {
			if holder := hierarchy.Holder(group, level); !added[holder] {
				added[holder] = true
				d.Groups = append(d.Groups, Group{abridged(*holder), followed[holder.ID]})
			}
		}
	}
	return d
}

// abridged drops the members, and the digits of the scores that no page shows.
func abridged(group wire.Group) wire.Group {
	group.Members = nil
	for _, score := range []*float64{&group.Alpha, &group.Stay, &group.Conductance, &group.NAP} {
		*score = math.Round(*score*1e4) / 1e4
	}
	return group
}

// links sums the edges between each two of the first groups, and keeps each group's heaviest.
func (a *Atlas) links(groups int) Edges {
	if a.graph == nil || groups == 0 {
		return Edges{Ends: []int32{}}
	}
	var all []drawnEdge
	sums := graph.NewLinks(len(a.groups) + 1)
	for u, group := range a.groups[:groups] {
		for _, v := range a.locate(group.Members) {
			sums.AddArcs(&a.graph.Adjacency, v, a.homes)
		}
		for _, v := range sums.Keys() {
			if int(v) > u && int(v) < groups {
				all = append(all, drawnEdge{int32(u), v, sums.Weight(v)})
			}
		}
		sums.Clear()
	}
	return a.edges(all, groups, max(mapLinks, fewestLinks*groups), true)
}
