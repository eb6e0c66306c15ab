package mip

import (
	"bytes"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/services/exact/internal/highs"
	"github.com/lingergraph/linger/services/exact/internal/highs/highstest"
)

func solveText(t *testing.T, solver *highs.Solver, p Problem) (text string, objective float64) {
	t.Helper()
	var file bytes.Buffer
	if err := WriteLP(&file, p); err != nil {
		t.Fatal(err)
	}
	result, err := solver.SolveLP(t.Context(), file.Bytes(), highs.Options{Settings: settings})
	if err != nil || !result.Finished || result.Values == nil {
		t.Fatalf("%+v, %v from\n%s", result, err, &file)
	}
	return file.String(), result.Objective
}

func TestWrittenModelsSolveToTheOptimum(t *testing.T) {
	solver := highstest.Shared(t)
	everySize(8, func(seed int) *graph.Graph { return testgraph.Connected(4, 7).Example(seed) }, func(p Problem, optimum community.Score) {
		if len(p.Start.Members) == 1 {
			return
		}
		text, objective := solveText(t, solver, p)
		if objective < -0.01 || objective > 0.5 != optimum.Better(p.Start.Score) {
			t.Fatalf("objective %v against %+v, with the optimum %+v, from\n%s", objective, p.Start.Score, optimum, text)
		}
		p.Model = ModelP1
		if text, objective = solveText(t, solver, p); math.Abs(objective-optimum.Alpha()) > 1e-4 {
			t.Fatalf("objective %v, want %v, from\n%s", objective, optimum.Alpha(), text)
		}
	})
}

// The two heavy edges of this ring are the best four nodes, but they do not touch.
func TestWrittenCompactModelAdmitsOnlyConnectedSets(t *testing.T) {
	var ring []graph.Edge
	for v := range int32(12) {
		ring = append(ring, graph.Edge{U: v, V: (v + 1) % 12})
	}
	g := testgraph.FromEdges(12, ring, []int64{50, 1, 5, 5, 5, 1, 50, 1, 5, 5, 5, 1})
	p := Problem{Graph: g, Start: community.NewSet(g, []int32{0, 1, 2, 3}), Anchor: graph.NoNode}
	if apart := community.NewSet(g, []int32{0, 1, 6, 7}); !apart.Score.Better(p.Start.Score) {
		t.Fatal("the disconnected set is no rival")
	}
	if _, objective := solveText(t, highstest.Shared(t), p); math.Abs(objective) > 0.01 {
		t.Errorf("objective %v, want 0", objective)
	}
}

func TestLabelsStayInComments(t *testing.T) {
	labels := []string{"a\nEnd", "b\r\x00\x1b", "c\u2028Minimize", strings.Repeat("é", 5000)}
	g := testgraph.FromLabels([][2]string{{labels[0], labels[1]}, {labels[1], labels[2]}, {labels[2], labels[3]}})
	text, objective := solveText(t, highstest.Shared(t), problem(g, 2, ModelP1))
	if math.Abs(objective-0.5) > 1e-6 || !strings.Contains(text, `\ x_1 "a\nEnd"`) {
		t.Errorf("objective %v from\n%s", objective, text)
	}
	for line := range strings.SplitSeq(text, "\n") {
		if len(line) > 255 || strings.ContainsFunc(line, func(r rune) bool { return r < ' ' || r > '~' }) {
			t.Errorf("line %q", line)
		}
	}
}

func TestHugeModelIsRefused(t *testing.T) {
	err := WriteLP(io.Discard, problem(testgraph.Path(50_000), 2, ModelP1))
	if err == nil || !strings.Contains(err.Error(), "too large") {
		t.Errorf("error %v", err)
	}
}
