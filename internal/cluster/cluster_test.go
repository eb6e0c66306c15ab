package cluster_test

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/cluster"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

func newClusterer() *cluster.Clusterer {
	return &cluster.Clusterer{Random: rand.New(rand.NewPCG(1, 2))}
}

func TestKarateComesNearItsBestModularity(t *testing.T) {
	g := &testgraph.Karate(t).Adjacency
	level, m := newClusterer().Cluster(g, cluster.ModularityAt(g, 1)), float64(g.TotalWeight())
	modularity := 0.0
	for group := range int32(level.Nodes()) {
		share := float64(level.Strength(group)) / (2 * m)
		modularity += float64(level.Inner(group))/m - share*share
	}
	if modularity < 0.41 { // the optimum is 0.4198
		t.Errorf("modularity %v in %d groups", modularity, level.Nodes())
	}
}

// audited checks the sums that an objective is shown against a recount.
type audited struct {
	cluster.Modularity
	t      *rapid.T
	g      *graph.Graph
	labels []int32
}

func (a audited) Best(c *cluster.Choice) int32 {
	groups := graph.NewPartition(a.labels)
	for part := range int32(groups.Parts()) {
		members := groups.Part(part)
		label, want := a.labels[members[0]], testgraph.Recount(a.g, members)
		got := c.Groups[label]
		if label == c.Own {
			got = got.With(c.Node, c.Links.Weight(label))
		}
		if got != (cluster.Sums{Inner: want.Internal, Volume: want.Volume(), Size: int32(len(members))}) {
			a.t.Fatalf("%v has the sums %+v, want %+v", members, got, want)
		}
	}
	return a.Modularity.Best(c)
}

func TestTheObjectiveSeesTrueSums(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		g := testgraph.Connected(4, 20).Draw(t, "graph")
		labels := rapid.SliceOfN(rapid.Int32Range(0, 3), g.Nodes(), g.Nodes()).Draw(t, "labels")
		newClusterer().Move(&g.Adjacency, labels, audited{cluster.ModularityAt(&g.Adjacency, 1), t, g, labels})
	})
}
