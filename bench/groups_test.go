//go:build unix

package bench_test

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/shared/wire"
)

// agreement compares a report's groups with the classes in a file, and counts the groups.
func agreement(b *testing.B, report *wire.Report, truth string) (ami float64, groups int) {
	classOf := testgraph.Classes(b, truth)
	var classes, found []string
	for _, group := range report.Groups {
		if group.Level > 0 {
			continue
		}
		groups++
		for _, member := range group.Members {
			if class, known := classOf[member]; known {
				classes, found = append(classes, class), append(found, group.ID)
			}
		}
	}
	return testgraph.Agreement(classes, found), groups
}

// BenchmarkGroupsGrowth times the whole command, from a file to its groups.
func BenchmarkGroupsGrowth(b *testing.B) {
	row := newTable(b, "From a file to its groups, with ten times the edges at each step",
		"edges|seconds|ratio|peak MB|groups|agreement with the planted ones")
	var smaller usage
	for _, size := range []struct{ nodes, runs int }{{10_000, 21}, {100_000, 11}, {1_000_000, 3}} {
		truth := filepath.Join(b.TempDir(), "lfr.truth")
		path := generate(b, size.nodes, "--truth", truth)
		runs := make([]usage, size.runs)
		for i := range runs {
			runs[i] = analyze(b, []string{"GOMAXPROCS=2"}, path, "--curve", "off")
		}
		run, ratio := typical(runs...), ""
		if smaller.Seconds > 0 {
			ratio = fmt.Sprintf("%.1f", run.Seconds/smaller.Seconds)
		}
		report := run.report(b)
		ami, groups := agreement(b, &report, truth)
		row("%d|%.2f|%s|%.0f|%d|%.3f", report.Graph.Edges, run.Seconds, ratio, run.Megabytes, groups, ami)
		smaller = run
	}
}

// BenchmarkGroupsKnown sets Linger beside its peers, whose figures come with the reference graphs.
func BenchmarkGroupsKnown(b *testing.B) {
	file, err := os.Open(testgraph.Reference(b, "labelled/PEERS.tsv"))
	must(b, err)
	defer file.Close()
	reader := csv.NewReader(file)
	reader.Comma = '\t'
	records, err := reader.ReadAll()
	must(b, err)

	peers := []string{"louvain", "walktrap", "leiden", "infomap", "milano"}
	row := newTable(b, "Agreement with known classes", "network|kind|nodes|groups|linger|"+strings.Join(peers, "|"))
	for _, record := range records[1:] {
		field := func(name string) string { return record[slices.Index(records[0], name)] }
		path := testgraph.Reference(b, "labelled/"+field("name")+".edges.gz")
		report := analyze(b, nil, path, "--curve", "off").report(b)
		ami, groups := agreement(b, &report, strings.TrimSuffix(path, ".edges.gz")+".truth")
		var theirs []string
		for _, peer := range peers {
			theirs = append(theirs, field(peer))
		}
		row("%s|%s|%d|%d|%.3f|%s", field("name"), field("kind"), report.Graph.Nodes, groups, ami, strings.Join(theirs, "|"))
	}
}
