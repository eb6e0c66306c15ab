package render_test

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/render"
	"github.com/lingergraph/linger/internal/testing/pagetest"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/wire"
)

func analyze(t *testing.T, g *graph.Graph, options wire.Options) *render.Result {
	t.Helper()
	options.NoTracking, options.Exact = true, "off"
	return &render.Result{Report: testhost.InMemory(t).Analyze("test", testhost.Load(g, options)), Graph: g}
}

// karate has peaks, and no groups.
func karate(t *testing.T) *render.Result {
	return analyze(t, testgraph.Karate(t), wire.Options{Grouping: "off"})
}

// hostile has one community, a clique of the hostile labels, with a tail.
func hostile(t *testing.T) *render.Result {
	pairs := [][2]string{{pagetest.Hostile[0], "tail"}, {"tail", "tip"}, {"tail", "other tip"}}
	for i, a := range pagetest.Hostile {
		for _, b := range pagetest.Hostile[:i] {
			pairs = append(pairs, [2]string{a, b})
		}
	}
	return analyze(t, testgraph.FromLabels(pairs), wire.Options{K: []int{len(pagetest.Hostile)}, Grouping: "off"})
}

func hostileInOrder() []string {
	return slices.SortedFunc(slices.Values(pagetest.Hostile), graph.CompareLabels)
}

// replay plays versions of a graph through the pipeline.
func replay(t *testing.T, versions ...wire.Update) *render.Timeline {
	d, timeline := testhost.InMemory(t), render.NewTimeline("test", []string{"a note"})
	for _, update := range versions {
		report := d.Analyze("test", update)
		var fresh []wire.Event
		for _, event := range d.Events("test")[len(timeline.Events):] {
			event.Time = event.Time.UTC()
			fresh = append(fresh, *event)
		}
		timeline.Add(report, fresh)
	}
	return timeline
}

func written[T any](t *testing.T, write func(io.Writer, *T) error, content *T) []byte {
	t.Helper()
	var out bytes.Buffer
	testhost.Must(t, write(&out, content))
	return out.Bytes()
}

func saved[T any](t *testing.T, name string, write func(io.Writer, *T) error, content *T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	testhost.Must(t, os.WriteFile(path, written(t, write, content), 0o600))
	return path
}

func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s differs (-want +got):\n%s", what, diff)
	}
}

func numbered(format string, count int) (labels []string) {
	for i := range count {
		labels = append(labels, fmt.Sprintf(format, i))
	}
	return labels
}
