//go:build unix

package bench_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime"
	"testing"
	"time"

	gonum "gonum.org/v1/gonum/graph/community"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/shared/wire"
)

// partition is a peer's output. Seconds leaves out the reading of the file.
type partition struct {
	Seconds     float64
	Communities [][]int64
}

func louvain(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	g := simple.NewUndirectedGraph()
	for lines := bufio.NewScanner(file); lines.Scan(); {
		var u, v simple.Node
		if _, err := fmt.Sscan(lines.Text(), &u, &v); err != nil {
			return err
		}
		g.SetEdge(simple.Edge{F: u, T: v})
	}
	began := time.Now()
	groups := gonum.Modularize(g, 1, rand.NewPCG(1, 1)).Communities()
	found := partition{time.Since(began).Seconds(), make([][]int64, len(groups))}
	for i, group := range groups {
		for _, node := range group {
			found.Communities[i] = append(found.Communities[i], node.ID())
		}
	}
	return json.NewEncoder(os.Stdout).Encode(found)
}

// matched is the share of a peer's connected communities that our curve equals or beats at their size.
func (p partition) matched(g *graph.Graph, ours *wire.Report) float64 {
	compared, reached := 0, 0
	for _, ids := range p.Communities {
		var members []int32
		for _, id := range ids {
			if v := g.Find(fmt.Sprint(id)); v != graph.NoNode {
				members = append(members, v)
			}
		}
		if k := len(members); k >= 2 && k-2 < len(ours.Curve) && community.Connected(g, members) {
			if compared++; ours.Curve[k-2].Alpha >= testgraph.Recount(g, members).Alpha() {
				reached++
			}
		}
	}
	return float64(reached) / float64(compared)
}

func BenchmarkPeers(b *testing.B) {
	peers := [][]string{{"gonum Louvain", os.Args[0], asLouvain}}
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if len(peers) == 1 && exec.Command(python, "-c", "import igraph").Run() == nil {
			peers = append(peers, []string{"igraph Leiden", python, "leiden.py"})
		}
	}
	if len(peers) == 1 {
		b.Log("igraph for Python is not installed, so Leiden is left out")
	}
	row := newTable(b, "Beside Louvain and Leiden", "nodes|program|whole run, s|algorithm alone, s|peak MB|its communities that Linger equals or beats")
	for _, nodes := range []int{1000, 10_000, 100_000} {
		path := generate(b, nodes)
		ours := typical(analyze(b, nil, path), analyze(b, nil, path), analyze(b, nil, path))
		row("%d|Linger|%.2f||%.0f|", nodes, ours.Seconds, ours.Megabytes)
		g, report := testgraph.Read(b, path), ours.report(b)
		for _, peer := range peers {
			theirs := measure(b, nil, peer[1], peer[2], path)
			var found partition
			must(b, json.Unmarshal(theirs.output, &found))
			row("|%s|%.2f|%.2f|%.0f|%.0f%%", peer[0], theirs.Seconds, found.Seconds, theirs.Megabytes, 100*found.matched(g, &report))
		}
	}
}

func BenchmarkScaling(b *testing.B) {
	row := newTable(b, "Ten times the edges, and twice the cores", "edges|two cores, s|ratio|peak MB|ratio|one core, s|speed-up")
	var base usage
	for _, size := range []struct{ nodes, runs int }{{100_000, 11}, {1_000_000, 3}} {
		path := generate(b, size.nodes)
		// In turns, so that a machine whose speed drifts is fair to both.
		var twos, ones []usage
		for range size.runs {
			twos, ones = append(twos, analyze(b, []string{"GOMAXPROCS=2"}, path)), append(ones, analyze(b, []string{"GOMAXPROCS=1"}, path))
		}
		two, one := typical(twos...), typical(ones...)
		if base.Seconds == 0 {
			base = two
		}
		row("%d|%.2f|%.1f|%.0f|%.1f|%.2f|%.2f", two.report(b).Graph.Edges, two.Seconds, two.Seconds/base.Seconds,
			two.Megabytes, two.Megabytes/base.Megabytes, one.Seconds, one.Seconds/two.Seconds)
		if string(one.output) != string(two.output) {
			b.Error("the report depends on the number of cores")
		}
	}
}

func BenchmarkEffort(b *testing.B) {
	row := newTable(b, "Effort, on 10,000 nodes", "--effort|seconds|mean alpha")
	path := generate(b, 10_000)
	for _, effort := range []string{"0.1", "0.3", "1", "3", "10"} {
		run := analyze(b, nil, path, "--effort", effort)
		row("%s|%.2f|%.5f", effort, run.Seconds, meanAlpha(new(run.report(b))))
	}
}

// BenchmarkTwoHundredNodes times the whole command on the paper's largest graphs.
func BenchmarkTwoHundredNodes(b *testing.B) {
	row := newTable(b, "The whole command on ten of the paper's 200-node graphs", "options|cores|median s|slowest s")
	var byDefault, shrink []float64
	for seed := range 10 {
		path := generate(b, 200, "--family", "paper", "--seed", fmt.Sprint(seed+1))
		byDefault = append(byDefault, analyze(b, nil, path).Seconds)
		shrink = append(shrink, analyze(b, []string{"GOMAXPROCS=1"}, path, "--method", "rs").Seconds)
	}
	row("none|%d|%.3f|%.3f", runtime.GOMAXPROCS(0), quantile(0.5, byDefault), quantile(1, byDefault))
	row("--method rs|1|%.3f|%.3f", quantile(0.5, shrink), quantile(1, shrink))
}
