package story

import (
	"reflect"
	"slices"
	"testing"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

func TestEveryStepIsAConnectedNetworkOfClearGroups(t *testing.T) {
	for seed := range uint64(10) {
		for i, step := range Tell(seed) {
			g := testgraph.FromLabels(step.Edges)
			if _, sizes := g.Components(); len(sizes) != 1 || g.Nodes() < 80 || g.Nodes() > 150 || g.Edges() != len(step.Edges) {
				t.Fatalf("seed %d, step %d: components %v, %d distinct edges of %d", seed, i, sizes, g.Edges(), len(step.Edges))
			}
			for _, group := range step.Groups {
				stay := community.NewSet(g, g.Locate(group)).Score.Stay()
				if stay < 0.85 || !slices.IsSortedFunc(group, graph.CompareLabels) {
					t.Fatalf("seed %d, step %d: group %v has a stay of %.2f", seed, i, group, stay)
				}
			}
		}
	}
}

func TestGroupsChangeJustAtEventsAndEdgesAlways(t *testing.T) {
	steps := Tell(1)
	kinds := map[string]bool{}
	for i, step := range steps[1:] {
		if same := reflect.DeepEqual(step.Groups, steps[i].Groups); same != (len(step.Events) == 0) {
			t.Errorf("step %d has the events %v, and the same groups: %v", i+1, step.Events, same)
		}
		if slices.Equal(step.Edges, steps[i].Edges) {
			t.Errorf("step %d has no churn", i+1)
		}
		for _, event := range step.Events {
			kinds[event.Kind] = true
		}
	}
	if len(kinds) != 7 {
		t.Errorf("got only %v", kinds)
	}
	if !reflect.DeepEqual(steps[0].Groups, steps[len(steps)-1].Groups) {
		t.Error("the story does not end where it began")
	}
}

func TestTheSeedDecides(t *testing.T) {
	first := Tell(1)
	if !reflect.DeepEqual(first, Tell(1)) || reflect.DeepEqual(first, Tell(2)) {
		t.Error("want the same story from the same seed, and another from another")
	}
}
