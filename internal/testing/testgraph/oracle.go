package testgraph

import (
	"flag"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// Property runs a property test from a fixed seed, unless -rapid.seed gives another.
func Property(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == "0" {
		if err := seed.Value.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}

// Recount scores members edge by edge, sharing no code with the incremental scores.
func Recount(g *graph.Graph, members []int32) community.Score {
	inside := make([]bool, g.Nodes())
	for _, v := range members {
		inside[v] = true
	}
	var score community.Score
	for _, v := range members {
		for i, u := range g.Neighbors(v) {
			if weight := graph.WeightAt(g.Weights(v), i); !inside[u] {
				score.Cut += weight
			} else if u < v {
				score.Internal += weight
			}
		}
	}
	return score
}

// BruteForce is the true curve of a graph of about 20 nodes at most, over the
// connected sets that hold anchor, or over all of them for [graph.NoNode].
func BruteForce(g *graph.Graph, anchor int32) community.Curve {
	best := make(community.Curve, g.Nodes()+1)
	var members []int32
	for mask := 1; mask < 1<<g.Nodes(); mask++ {
		if anchor != graph.NoNode && mask>>anchor&1 == 0 {
			continue
		}
		members = members[:0]
		for v := range int32(g.Nodes()) {
			if mask>>v&1 == 1 {
				members = append(members, v)
			}
		}
		if score := Recount(g, members); score.Better(best[len(members)]) && community.Connected(g, members) {
			best[len(members)] = score
		}
	}
	return best
}

// Verify returns an error unless set is k distinct nodes in rising order,
// connected, rightly scored and, when there is an anchor, holding it.
func Verify(g *graph.Graph, set community.Set, k int, anchor int32) error {
	switch members := set.Members; {
	case len(members) != k:
		return fmt.Errorf("%d members, want %d", len(members), k)
	case !slices.IsSorted(members) || len(slices.Compact(slices.Clone(members))) != k:
		return fmt.Errorf("members %v are not distinct and rising", members)
	case anchor != graph.NoNode && !slices.Contains(members, anchor):
		return fmt.Errorf("members %v lack node %d", members, anchor)
	case !community.Connected(g, members):
		return fmt.Errorf("members %v are not connected", members)
	case Recount(g, members) != set.Score:
		return fmt.Errorf("members %v score %+v, not %+v", members, Recount(g, members), set.Score)
	}
	return nil
}
