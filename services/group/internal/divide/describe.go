package divide

import (
	"context"
	"fmt"
	"slices"

	"github.com/lingergraph/linger/internal/chance"
	"github.com/lingergraph/linger/internal/cluster"
	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// Group is a group of any level.
type Group struct {
	Level int
	// Parent is the index of the group of the next level that holds this one, or -1.
	Parent int
	Size   int
	Score  community.Score
	// Significant means more cohesive than a search would find in a random graph with the same degrees.
	Significant bool
}

// Describe scores any division into connected groups, numbered densely from 0:
// element i is group i. The groups of the coarser levels follow, level by level.
//
// There is a coarser level while the edges between groups give evidence
// for one. It holds every group below that has an edge to another.
func Describe(ctx context.Context, g *graph.Graph, groupOf []int32, p Params) ([]Group, error) {
	p, err := p.withDefaults()
	if err != nil {
		return nil, err
	}
	parts, err := partition(g, groupOf)
	if err != nil {
		return nil, err
	}
	model, scored := chance.Of(g), g.Contract(&parts)
	groups := describeLevel(model, scored, 0)

	weighed, unit := scored, model.Unit()
	if g.Weighted() {
		a, _ := tempered(normalised(&g.Adjacency))
		weighed, unit = a.Contract(&parts), chance.OfAdjacency(a).Unit()
	}
	for level, first := 1, 0; ; level++ {
		parents, found := together(ctx, weighed, unit, p)
		if !found {
			break
		}
		for child, parent := range parents.PartOf {
			if parent != graph.NoNode {
				groups[first+child].Parent = len(groups) + int(parent)
			}
		}
		first = len(groups)
		scored, weighed = scored.Contract(&parents), weighed.Contract(&parents)
		groups = append(groups, describeLevel(model, scored, level)...)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return groups, nil
}

// partition checks that groupOf gives each node a group, and that no number is skipped.
func partition(g *graph.Graph, groupOf []int32) (graph.Partition, error) {
	if len(groupOf) != g.Nodes() {
		return graph.Partition{}, fmt.Errorf("a division of %d nodes does not fit a graph of %d", len(groupOf), g.Nodes())
	}
	for v, group := range groupOf {
		if group < 0 || int(group) >= len(groupOf) {
			return graph.Partition{}, fmt.Errorf("node %d has the impossible group %d", v, group)
		}
	}
	parts := graph.NewPartition(groupOf)
	if !slices.Equal(parts.PartOf, groupOf) {
		return graph.Partition{}, fmt.Errorf("the %d groups are not numbered from 0 without a gap", parts.Parts())
	}
	return parts, nil
}

// describeLevel describes each node of a contracted graph.
func describeLevel(model chance.Model, contracted *graph.Adjacency, level int) []Group {
	groups := make([]Group, contracted.Nodes())
	for i := range groups {
		sums := cluster.SumsOf(contracted, int32(i))
		score := community.Score{Internal: sums.Inner, Cut: sums.Volume - 2*sums.Inner}
		size := int(sums.Size)
		groups[i] = Group{Level: level, Parent: -1, Size: size, Score: score, Significant: model.Significant(size, score)}
	}
	return groups
}

// together divides the graph of groups by the evidence in the edges between them, which is
// how Peixoto (2014) nests block models. It leaves out the groups that have no such edge.
func together(ctx context.Context, groups *graph.Adjacency, unit float64, p Params) (parents graph.Partition, found bool) {
	between, linked := groups.WithInner(innerByChance(groups)), 0
	for v := range int32(between.Nodes()) {
		linked += min(between.Degree(v), 1)
	}
	if linked < 3 {
		return parents, false
	}
	p.Effort /= levelEffort
	evidence := cluster.NewEvidence(linked, float64(between.TotalWeight()), unit)
	best := newSearch(between, evidence, p).run(ctx, (*worker).fromLadder)
	if !best.hasEvidence() || best.totals.Groups == linked {
		return parents, false
	}
	for v := range best.groupOf {
		if between.Degree(int32(v)) == 0 {
			best.groupOf[v] = graph.NoNode
		}
	}
	return graph.NewPartition(best.groupOf), true
}

// innerByChance is the weight that each group would have inside if it were
// linked to itself as it is to the others. With its true weight every group would
// stand alone, and with none any union would seem to hold less than chance predicts.
func innerByChance(groups *graph.Adjacency) []int64 {
	const rounds = 20 // each takes off a part of the error that is the largest group's share
	inner := make([]int64, groups.Nodes())
	volume := func(v int) float64 {
		return float64(groups.Strength(int32(v)) - 2*groups.Inner(int32(v)) + 2*inner[v])
	}
	for range rounds {
		total := 0.0
		for v := range inner {
			total += volume(v)
		}
		for v := range inner {
			inner[v] = min(int64(volume(v)*volume(v)/(2*max(total, 1))), groups.Inner(int32(v)))
		}
	}
	return inner
}
