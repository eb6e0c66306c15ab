package view

import (
	"cmp"
	"slices"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/shared/wire"
)

// Atlas is a report with its graph, from which views are cut. It is safe for concurrent use.
type Atlas struct {
	report *wire.Report
	graph  *graph.Graph
	picks  []*wire.Community
	// groups are those of level 0, the largest first.
	groups []*wire.Group
	// homes gives each node's index in groups, or len(groups) if it is in none.
	homes []int32
}

// NewAtlas keeps both arguments. Without the graph, which may be nil, its views have no drawings.
func NewAtlas(report *wire.Report, g *graph.Graph) *Atlas {
	a := &Atlas{report: report, graph: g}
	for i := range report.Groups {
		if group := &report.Groups[i]; group.Level == 0 {
			a.groups = append(a.groups, group)
		}
	}
	for i := range report.Communities {
		c := &report.Communities[i]
		if IsPick(c) {
			a.picks = append(a.picks, c)
		}
		if c.Followed && len(report.Groups) == 0 {
			a.groups = append(a.groups, asGroup(c))
		}
	}
	slices.SortStableFunc(a.groups, func(p, q *wire.Group) int { return cmp.Compare(q.K, p.K) })
	if g == nil {
		return a
	}
	a.homes = graph.Filled(g.Nodes(), int32(len(a.groups)))
	for i, group := range a.groups {
		for _, v := range a.locate(group.Members) {
			a.homes[v] = int32(i)
		}
	}
	return a
}

// asGroup lets the followed communities of the first release, which made no groups, be shown as groups.
func asGroup(c *wire.Community) *wire.Group {
	return &wire.Group{
		ID: c.ID, K: c.K, Members: c.Members, Internal: c.Internal, Cut: c.Cut,
		Alpha: c.Alpha, Stay: c.Stay, Conductance: c.Conductance, NAP: c.NAP,
	}
}

func (a *Atlas) locate(labels []string) []int32 {
	return slices.DeleteFunc(a.graph.Locate(labels), func(v int32) bool { return v == graph.NoNode })
}

func (a *Atlas) drawnWhole() bool { return a.graph != nil && a.graph.Nodes() <= a.mostWholeNodes() }

func (a *Atlas) mostWholeNodes() int {
	if a.report.Options.NoTracking {
		return wholeNodes
	}
	return liveNodes
}

// listed are the groups that a view has room for. A node that stands alone is only counted.
func (a *Atlas) listed() []*wire.Group {
	count := min(len(a.groups), mostGroups)
	for count > 0 && a.groups[count-1].K == 1 {
		count--
	}
	return a.groups[:count]
}

// homeID is empty for a node in no group.
func (a *Atlas) homeID(v int32) string {
	if home := int(a.homes[v]); home < len(a.groups) {
		return a.groups[home].ID
	}
	return ""
}
