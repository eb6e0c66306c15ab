package cluster_test

import (
	"math/rand/v2"
	"testing"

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

func TestAClosedDoneStopsTheWorkAtOnce(t *testing.T) {
	a, done, steps := &testgraph.Path(100_000).Adjacency, make(chan struct{}), 0
	c := newClusterer()
	c.Done = done
	c.Spend = func(spent int) {
		if steps == 0 {
			close(done)
		}
		steps += spent
	}
	modularity := cluster.ModularityAt(a, 1)
	c.Leiden(a, graph.Identity(a.Nodes()), modularity, modularity)
	if steps > cluster.PassSteps(a)/50 {
		t.Errorf("it went on for %d steps, and a pass has %d", steps, cluster.PassSteps(a))
	}
}
