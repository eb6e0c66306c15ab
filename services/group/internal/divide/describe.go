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
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	model := chance.Of(g)
	current, unit := levelOf(&g.Adjacency, &parts, model)
	groups := current.describe(model, 0)
	for number, first := 1, 0; ; number++ {
		parents, found := together(ctx, current.weighed, unit, p)
		if !found {
			break
		}
		for child, parent := range parents.PartOf {
			if parent != graph.NoNode {
				groups[first+child].Parent = len(groups) + int(parent)
			}
		}
		first = len(groups)
		current = level{current.scored.Contract(&parents), current.counted.Contract(&parents), current.weighed.Contract(&parents)}
		groups = append(groups, current.describe(model, number)...)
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

// level is a graph with one node for each group, under three kinds of weight.
type level struct {
	scored  *graph.Adjacency // the graph's own
	counted *graph.Adjacency // 1 for each edge
	weighed *graph.Adjacency // as the evidence takes them
}

// levelOf contracts a graph, and returns the weight that the evidence takes for one edge.
func levelOf(a *graph.Adjacency, groups *graph.Partition, model chance.Model) (_ level, unit float64) {
	scored := a.Contract(groups)
	if !a.Weighted() {
		return level{scored, scored, scored}, model.Unit()
	}
	weighed, _ := tempered(normalised(a))
	return level{scored, a.Unweighted().Contract(groups), weighed.Contract(groups)}, chance.OfAdjacency(weighed).Unit()
}

func (l level) describe(model chance.Model, number int) []Group {
	groups := make([]Group, l.scored.Nodes())
	for i := range groups {
		weights, counts := cluster.SumsOf(l.scored, int32(i)), cluster.SumsOf(l.counted, int32(i))
		set := chance.Set{
			Size: int(counts.Size), Arcs: int(counts.Volume), Edges: int(counts.Inner),
			Score: community.Score{Internal: weights.Inner, Cut: weights.Volume - 2*weights.Inner},
		}
		groups[i] = Group{Level: number, Parent: -1, Size: set.Size, Score: set.Score, Significant: model.Significant(set)}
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
	w := newEvidenceSearch(between, evidence, p).worker(ctx, 0)
	start := w.fromLadder(ctx)
	if w.hurried && !w.hasEvidence(start.candidate) {
		return parents, false
	}
	best := w.finish(ctx, start)
	onlyComponents := best.totals.Inner == between.TotalWeight()
	if !w.hasEvidence(best) || best.totals.Groups == linked || onlyComponents {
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
