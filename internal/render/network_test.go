package render_test

import (
	"encoding/json"
	"maps"
	"os"
	"os/exec"
	"slices"
	"testing"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/render"
	"github.com/lingergraph/linger/internal/testing/pagetest"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/wire"
)

// loaded is a network as testdata/load.py tells it.
type loaded struct {
	Directed bool
	Nodes    map[string]map[string]any
	Edges    map[string]float64
}

// loadElsewhere exports each result in both formats, and reads them with NetworkX and igraph.
func loadElsewhere(t *testing.T, results ...*render.Result) (readings []map[string]loaded) {
	pythons := []string{"python3", "/usr/bin/python3"}
	found := slices.IndexFunc(pythons, func(python string) bool { return exec.Command(python, "-c", "import igraph, networkx").Run() == nil })
	if found < 0 {
		pagetest.Lack(t, "Python with NetworkX and igraph")
	}
	load := exec.Command(pythons[found], "testdata/load.py")
	for _, result := range results {
		load.Args = append(load.Args, saved(t, "n.graphml", render.GraphML, result), saved(t, "n.gexf", render.GEXF, result))
	}
	load.Stderr = os.Stderr
	out, err := load.Output()
	testhost.Must(t, err)
	testhost.Must(t, json.Unmarshal(out, &readings))
	for _, byReader := range readings {
		same(t, "the number of readers", len(byReader), 3)
	}
	return readings
}

func TestNetworkXAndIgraphLoadTheExports(t *testing.T) {
	weighted := &render.Result{
		Graph: graph.New([]string{"a", "b", "c", "lone"}, []graph.Edge{{U: 0, V: 1}, {U: 2, V: 1}}, graph.Weights{Units: []int64{25, 3}, Decimals: 1}),
		Report: &wire.Report{Graph: wire.GraphInfo{ID: "w"}, Groups: threeGroups(), Communities: []wire.Community{
			{ID: "c1", K: 2, Members: []string{"a", "b"}}, {ID: "c2", K: 3, Members: []string{"a", "b", "c"}, Followed: true},
		}},
	}
	readings := loadElsewhere(t, karate(t), weighted, hostile(t))

	for reader, club := range readings[0] {
		same(t, reader+": direction, nodes and edges", []any{club.Directed, len(club.Nodes), len(club.Edges)}, []any{false, 34, 78})
		same(t, reader+": node 17", club.Nodes["17"], map[string]any{"community": "c1", "communities": "c1", "in_c1": true, "in_c2": false, "in_c3": false})
		same(t, reader+": node 34", club.Nodes["34"], map[string]any{"community": "c2", "communities": "c2 c3", "in_c1": false, "in_c2": true, "in_c3": true})
	}
	for reader, network := range readings[1] {
		same(t, reader+": the weights", network.Edges, map[string]float64{"a--b": 2.5, "b--c": 0.3})
		same(t, reader+": the colour of a node in a followed group", network.Nodes["a"]["community"], "c2")
		same(t, reader+": the groups", []any{network.Nodes["b"]["group"], network.Nodes["c"]["group"], network.Nodes["c"]["group_level_1"]}, []any{"g1", "g2", "g4"})
		same(t, reader+": the colour of a node in nothing", network.Nodes["lone"]["community"], "none")
	}
	want := append(hostileInOrder(), "tail", "tip", "other tip")
	want[slices.Index(want, "bell\a")] = "bell␇′"
	slices.Sort(want)
	for reader, network := range readings[2] {
		same(t, reader+": the labels", slices.Sorted(maps.Keys(network.Nodes)), want)
	}
}
