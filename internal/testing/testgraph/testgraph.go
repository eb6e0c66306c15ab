// Package testgraph gives tests their graphs and their oracles.
package testgraph

import (
	"bufio"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/graph"
)

// FromEdges builds a graph of n nodes labelled 0 to n-1, dropping loops and
// repeats. Weights may be nil.
func FromEdges(n int, edges []graph.Edge, weights []int64) *graph.Graph {
	labels := make([]string, n)
	for v := range labels {
		labels[v] = strconv.Itoa(v)
	}
	return simple(labels, edges, weights)
}

func simple(labels []string, edges []graph.Edge, weights []int64) *graph.Graph {
	var kept []graph.Edge
	var units []int64
	seen := make(map[graph.Edge]bool, len(edges))
	for i, e := range edges {
		e = graph.Edge{U: min(e.U, e.V), V: max(e.U, e.V)}
		if e.U == e.V || seen[e] {
			continue
		}
		seen[e] = true
		kept = append(kept, e)
		if weights != nil {
			units = append(units, weights[i])
		}
	}
	return graph.New(labels, kept, graph.Weights{Units: units})
}

// FromLabels builds an unweighted graph from pairs of labels.
func FromLabels(pairs [][2]string) *graph.Graph {
	number := map[string]int32{}
	var labels []string
	for _, pair := range pairs {
		for _, label := range pair {
			if _, seen := number[label]; !seen {
				number[label] = 0
				labels = append(labels, label)
			}
		}
	}
	slices.SortFunc(labels, graph.CompareLabels)
	for v, label := range labels {
		number[label] = int32(v)
	}
	edges := make([]graph.Edge, len(pairs))
	for i, pair := range pairs {
		edges[i] = graph.Edge{U: number[pair[0]], V: number[pair[1]]}
	}
	return simple(labels, edges, nil)
}

// Path is n nodes in a row.
func Path(n int) *graph.Graph { return joinEachTo(n, func(v int32) int32 { return v - 1 }) }

// Star is node 0 with n-1 leaves.
func Star(n int) *graph.Graph { return joinEachTo(n, func(int32) int32 { return 0 }) }

func joinEachTo(n int, parent func(v int32) int32) *graph.Graph {
	var edges []graph.Edge
	for v := int32(1); int(v) < n; v++ {
		edges = append(edges, graph.Edge{U: parent(v), V: v})
	}
	return FromEdges(n, edges, nil)
}

// Complete joins every pair of n nodes.
func Complete(n int) *graph.Graph {
	var edges []graph.Edge
	for v := range int32(n) {
		for u := range v {
			edges = append(edges, graph.Edge{U: u, V: v})
		}
	}
	return FromEdges(n, edges, nil)
}

// Connected draws connected graphs of minNodes to maxNodes nodes, half of them weighted.
func Connected(minNodes, maxNodes int) *rapid.Generator[*graph.Graph] {
	return rapid.Custom(func(t *rapid.T) *graph.Graph {
		n := int32(rapid.IntRange(minNodes, maxNodes).Draw(t, "nodes"))
		var edges []graph.Edge
		for v := int32(1); v < n; v++ {
			edges = append(edges, graph.Edge{U: rapid.Int32Range(0, v-1).Draw(t, "parent"), V: v})
		}
		node := rapid.Int32Range(0, n-1)
		for range rapid.Int32Range(0, 3*n).Draw(t, "extra edges") {
			edges = append(edges, graph.Edge{U: node.Draw(t, "u"), V: node.Draw(t, "v")})
		}
		var weights []int64
		if rapid.Bool().Draw(t, "weighted") {
			weights = rapid.SliceOfN(rapid.Int64Range(1, 50), len(edges), len(edges)).Draw(t, "weights")
		}
		return FromEdges(int(n), edges, weights)
	})
}

// Root is the project's top folder.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..", "..")
}

// KaratePath names the edge list of Zachary's karate club, labelled 1 to 34.
func KaratePath() string { return filepath.Join(Root(), "examples", "data", "karate.edges") }

// Karate is Zachary's karate club.
func Karate(tb testing.TB) *graph.Graph { return Read(tb, KaratePath()) }

// Reference names a file among the reference graphs, which are not part of
// the project, and skips the test when they are absent.
func Reference(tb testing.TB, name string) string {
	tb.Helper()
	path := filepath.Join(Root(), "..", "shared", "graphs", name)
	if _, err := os.Stat(path); err != nil {
		tb.Skipf("this test needs %s, one of the reference graphs, which are not part of the project", path)
	}
	return path
}

// Read loads a whitespace edge list, plain or gzipped, independently of the product's readers.
func Read(tb testing.TB, path string) *graph.Graph {
	tb.Helper()
	file, err := os.Open(path)
	if err != nil {
		tb.Fatal(err)
	}
	defer file.Close()
	var text io.Reader = file
	if strings.HasSuffix(path, ".gz") {
		if text, err = gzip.NewReader(file); err != nil {
			tb.Fatal(err)
		}
	}
	var pairs [][2]string
	lines := bufio.NewScanner(text)
	for lines.Scan() {
		if fields := strings.Fields(lines.Text()); len(fields) > 1 && !strings.ContainsAny(fields[0][:1], "#%") {
			pairs = append(pairs, [2]string{fields[0], fields[1]})
		}
	}
	if err := lines.Err(); err != nil {
		tb.Fatal(err)
	}
	return FromLabels(pairs)
}
