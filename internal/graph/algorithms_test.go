package graph_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

func drawLabels(t *rapid.T, n int, lowest int32) []int32 {
	return rapid.SliceOfN(rapid.Int32Range(lowest, int32(min(n-1, 3))), n, n).Draw(t, "labels")
}

func TestPiecesAgreeWithUnionFind(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		g := testgraph.Connected(2, 20).Draw(t, "graph")
		labels := drawLabels(t, g.Nodes(), graph.NoNode)
		pieces, groups, joined := g.Pieces(labels), graph.NewPartition(labels), graph.NewUnionFind(g.Nodes())
		for v, label := range labels {
			for _, u := range g.Neighbors(int32(v)) {
				if labels[u] == label {
					joined.Union(u, int32(v))
				}
			}
		}
		for v, label := range labels {
			if label == graph.NoNode {
				if pieces.PartOf[v] != graph.NoNode || groups.PartOf[v] != graph.NoNode {
					t.Fatalf("node %d was not left out", v)
				}
				continue
			}
			for u := range int32(g.Nodes()) {
				if slices.Contains(pieces.Part(pieces.PartOf[v]), u) != (joined.Find(u) == joined.Find(int32(v))) {
					t.Fatalf("pieces %v are wrong about %d and %d", pieces.PartOf, u, v)
				}
				if slices.Contains(groups.Part(groups.PartOf[v]), u) != (labels[u] == label) {
					t.Fatalf("groups %v are wrong about %d and %d", groups.PartOf, u, v)
				}
			}
		}
	})
}

func TestContractingTwiceKeepsEveryScore(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		g := testgraph.Connected(2, 20).Draw(t, "graph")
		fine := g.Pieces(drawLabels(t, g.Nodes(), 0))
		coarse := graph.NewPartition(drawLabels(t, fine.Parts(), 0))
		twice := g.Contract(&fine).Contract(&coarse)
		for part := range int32(twice.Nodes()) {
			var members []int32
			for _, piece := range coarse.Part(part) {
				members = append(members, fine.Part(piece)...)
			}
			got := community.Score{Internal: twice.Inner(part)}
			for _, weight := range twice.Weights(part) {
				got.Cut += weight
			}
			if want := testgraph.Recount(g, members); got != want || twice.Strength(part) != want.Volume() || int(twice.Size(part)) != len(members) {
				t.Fatalf("%v has %+v, volume %d and size %d, want %+v", members, got, twice.Strength(part), twice.Size(part), want)
			}
		}
	})
}

func TestAWindowKeepsEdgesAndStrengths(t *testing.T) {
	var window graph.Window
	testgraph.Property(t, func(t *rapid.T) {
		g := testgraph.Connected(2, 20).Draw(t, "graph")
		nodes := rapid.Permutation(graph.Identity(g.Nodes())).Draw(t, "order")[:rapid.IntRange(0, g.Nodes()).Draw(t, "size")]
		window.Open(&g.Adjacency, nodes)
		inside := int64(0)
		for v, outer := range nodes {
			neighbors, weights := window.Arcs(int32(v))
			for i, u := range neighbors {
				inside += graph.WeightAt(weights, i)
				if graph.WeightAt(weights, i) != g.WeightBetween(outer, nodes[u]) {
					t.Fatalf("the edge %d-%d has the wrong weight", outer, nodes[u])
				}
			}
			if window.Strength(int32(v)) != g.Strength(outer) || window.NumberOf(outer) != int32(v) {
				t.Fatalf("node %d lost its strength or its number", outer)
			}
		}
		if want := testgraph.Recount(g, nodes).Internal; inside != 2*want || g.Induced(nodes).TotalWeight() != want {
			t.Fatalf("the window holds %d and the subgraph %d, want %d", inside/2, g.Induced(nodes).TotalWeight(), want)
		}
	})
}

func TestCutNodesAreThoseWhoseLossSplitsTheSet(t *testing.T) {
	var tree graph.BlockTree
	testgraph.Property(t, func(t *rapid.T) {
		g := testgraph.Connected(2, 20).Draw(t, "graph")
		labels := rapid.SliceOfN(rapid.SampledFrom([]int32{0, 0, 0, 1}), g.Nodes(), g.Nodes()).Draw(t, "labels")
		pieces := g.Pieces(labels)
		members := pieces.Part(0)
		tree.Build(&g.Adjacency, members[len(members)/2], func(v int32) bool { return labels[v] == labels[0] })
		if len(tree.Places) != len(members) {
			t.Fatalf("reached %d of %d members", len(tree.Places), len(members))
		}
		for i, v := range members {
			_, sizes := g.Induced(slices.Delete(slices.Clone(members), i, i+1)).Components()
			if tree.IsCut(v) != (len(sizes) > 1) {
				t.Fatalf("without %d, %v has %d pieces", v, members, len(sizes))
			}
		}
	})
}
