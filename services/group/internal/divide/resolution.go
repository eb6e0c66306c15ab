package divide

import (
	"context"

	"github.com/lingergraph/linger/internal/graph"
)

// merged joins whole groups wherever the objective gains.
func (s *search) merged(ctx context.Context, groupOf []int32) []int32 {
	groups, coarse := graph.NewPartition(groupOf), *s
	coarse.graph = s.graph.Contract(&groups)
	unionOf := coarse.run(ctx, (*worker).fromSingletons).groupOf
	return compose(groupOf, unionOf)
}

// split divides each group on its own, if the objective gains. That must be a sum over groups.
func (s *search) split(ctx context.Context, groupOf []int32) []int32 {
	groups, labels := graph.NewPartition(groupOf), make([]int32, len(groupOf))
	var window graph.Window
	inside, used := *s, int32(0)
	inside.graph = &window.Adjacency
	for group := range int32(groups.Parts()) {
		if ctx.Err() != nil {
			return groupOf
		}
		members := groups.Part(group)
		window.Open(s.graph, members)
		best := inside.dividedIfBetter(ctx)
		for i, v := range members {
			labels[v] = used + best.groupOf[i]
		}
		used += int32(len(members))
	}
	return s.graph.Pieces(labels).PartOf
}
