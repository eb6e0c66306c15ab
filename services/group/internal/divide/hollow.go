package divide

import (
	"slices"

	"github.com/lingergraph/linger/internal/cluster"
	"github.com/lingergraph/linger/internal/graph"
)

// hollowGroups lists the nodes of a contracted graph that have edges to others,
// and no more weight inside than chance would put there.
func hollowGroups(groups *graph.Adjacency) (hollow []int32) {
	surplus := cluster.ModularityAt(groups, 1)
	for group := range int32(groups.Nodes()) {
		if groups.Degree(group) > 0 && surplus.Term(cluster.SumsOf(groups, group)) <= 0 {
			hollow = append(hollow, group)
		}
	}
	return hollow
}

// withoutHollowGroups sends each member of a hollow group to the neighbouring group that it has most weight to.
//
// The evidence likes to set aside hubs that reach everywhere, because any
// group is denser without them. That describes the graph well, but they are no group.
func withoutHollowGroups(a *graph.Adjacency, c candidate) []int32 {
	if len(c.hollow) == 0 {
		return c.groupOf
	}
	isHollow := make([]bool, a.Nodes())
	for _, group := range c.hollow {
		isHollow[group] = true
	}
	labels, links := slices.Clone(c.groupOf), graph.NewLinks(a.Nodes())
	for v, own := range c.groupOf {
		if !isHollow[own] {
			continue
		}
		links.AddArcs(a, int32(v), labels)
		most := int64(0)
		for _, group := range links.Keys() {
			if !isHollow[group] && links.Weight(group) > most {
				labels[v], most = group, links.Weight(group)
			}
		}
		links.Clear()
	}
	return a.Pieces(labels).PartOf
}
