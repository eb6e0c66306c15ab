package view

import (
	"cmp"
	"slices"
	"sort"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/shared/wire"
)

// CloseUp is one group or community of a graph that is too large to draw whole.
type CloseUp struct {
	// Members begin with the best connected.
	Members Labels `json:"members"`
	// Drawing is absent without the graph, and for a group that the view does not list.
	Drawing *Drawing `json:"drawing,omitempty"`
}

// Archive is the close-ups that a file carries, since it has no server to ask.
type Archive struct {
	CloseUps map[string]*CloseUp `json:"closeUps"`
	// Searchable counts the nodes that the close-ups of groups list.
	Searchable int `json:"searchable"`
}

// CloseUp returns nil if no pick and no group of level 0 has this id.
func (a *Atlas) CloseUp(id string) *CloseUp {
	if at := slices.IndexFunc(a.groups, func(g *wire.Group) bool { return g.ID == id }); at >= 0 {
		return a.closeUpOfGroup(at, fullRoom)
	}
	if at := slices.IndexFunc(a.picks, func(c *wire.Community) bool { return c.ID == id }); at >= 0 {
		return a.closeUpOfPick(a.picks[at], fullRoom)
	}
	return nil
}

// Archive gives every group the same room, as much as the whole allows. It is empty if the graph is drawn whole.
func (a *Atlas) Archive() *Archive {
	archive := &Archive{CloseUps: map[string]*CloseUp{}}
	if a.drawnWhole() {
		return archive
	}
	for i, pick := range a.picks[:min(len(a.picks), mostCommunities)] {
		archive.CloseUps[pick.ID] = a.closeUpOfPick(pick, roomOfPick(i))
	}
	listed := a.listed()
	shared := room{listed: max(fairShare(a.groups, archivedLabels), 1), drawn: min(fairShare(listed, archivedNodes), fullRoom.drawn)}
	shared.edgesPerNode = min(max(archivedEdges/max(sizeUpTo(listed, shared.drawn), 1), fewestEdgesPerNode), fullRoom.edgesPerNode)
	for i := range a.groups[:min(len(a.groups), archivedLabels)] {
		if i == len(listed) {
			shared.drawn = 0
		}
		closeUp := a.closeUpOfGroup(i, shared)
		archive.CloseUps[a.groups[i].ID] = closeUp
		archive.Searchable += len(closeUp.Members.First)
	}
	return archive
}

// fairShare is the most that can be taken of each group without passing a budget.
func fairShare(groups []*wire.Group, budget int) int {
	return sort.Search(budget, func(share int) bool { return sizeUpTo(groups, share+1) > budget })
}

func sizeUpTo(groups []*wire.Group, share int) (total int) {
	for _, group := range groups {
		total += min(group.K, share)
	}
	return total
}

func (a *Atlas) closeUpOfGroup(index int, r room) *CloseUp {
	return a.closeUp(a.groups[index].Members, func(v int32) bool { return int(a.homes[v]) == index }, r)
}

func (a *Atlas) closeUpOfPick(pick *wire.Community, r room) *CloseUp {
	var inside []bool
	if a.graph != nil {
		inside = make([]bool, a.graph.Nodes())
		for _, v := range a.locate(pick.Members) {
			inside[v] = true
		}
	}
	return a.closeUp(pick.Members, func(v int32) bool { return inside[v] }, r)
}

func (a *Atlas) closeUp(labels []string, inside func(v int32) bool, r room) *CloseUp {
	if a.graph == nil {
		return &CloseUp{Members: Labels{len(labels), first(labels, r.listed)}}
	}
	members := bestConnectedFirst(a.graph, a.locate(labels), inside)
	c := &CloseUp{Members: Labels{len(labels), a.graph.LabelsOf(members[:min(len(members), r.listed)])}}
	if r.drawn == 0 {
		return c
	}
	if len(members) > r.drawn {
		members = core(a.graph, members, r.drawn)
	}
	border := borderOf(a.graph, members, inside)
	drawn := slices.Concat(members, border[:min(len(border), max(len(members)/4, smallestBorder))])
	c.Drawing = a.draw(drawn, len(members), r.edgesPerNode*len(drawn))
	c.Drawing.Members, c.Drawing.Border = len(members), len(border)
	return c
}

// bestConnectedFirst sorts members by their weight inside the set.
func bestConnectedFirst(g *graph.Graph, members []int32, inside func(v int32) bool) []int32 {
	type ranked struct {
		node   int32
		weight int64
	}
	ranking := make([]ranked, len(members))
	for at, v := range members {
		ranking[at].node = v
		for i, u := range g.Neighbors(v) {
			if inside(u) {
				ranking[at].weight += graph.WeightAt(g.Weights(v), i)
			}
		}
	}
	slices.SortFunc(ranking, func(p, q ranked) int { return cmp.Or(cmp.Compare(q.weight, p.weight), cmp.Compare(p.node, q.node)) })
	for at, r := range ranking {
		members[at] = r.node
	}
	return members
}

// core grows a connected part from the first member, always taking the earliest member within reach.
func core(g *graph.Graph, members []int32, size int) (part []int32) {
	reached, taken := make([]bool, g.Nodes()), make([]bool, len(members))
	reached[members[0]] = true
	for len(part) < size {
		next := 0
		for next < len(members) && (taken[next] || !reached[members[next]]) {
			next++
		}
		if next == len(members) {
			break
		}
		taken[next] = true
		part = append(part, members[next])
		for _, u := range g.Neighbors(members[next]) {
			reached[u] = true
		}
	}
	return part
}

// borderOf lists the outside neighbours of some members, those most tied to them first.
func borderOf(g *graph.Graph, members []int32, inside func(v int32) bool) []int32 {
	ties := map[int32]int64{}
	for _, v := range members {
		for i, u := range g.Neighbors(v) {
			if !inside(u) {
				ties[u] += graph.WeightAt(g.Weights(v), i)
			}
		}
	}
	border := make([]drawnEdge, 0, len(ties))
	for u, weight := range ties {
		border = append(border, drawnEdge{u: u, weight: weight})
	}
	slices.SortFunc(border, heavierFirst)
	nodes := make([]int32, len(border))
	for i, tie := range border {
		nodes[i] = tie.u
	}
	return nodes
}
