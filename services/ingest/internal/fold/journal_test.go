package fold

import (
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/shared/wire"
)

// mirror has a node as a pair of weight 1 with itself.
type mirror map[[2]string]float64

func mirrorOf(g *Graph) mirror {
	m := mirror{}
	simple, _ := g.Draft().Normalize()
	for v := range int32(simple.Nodes()) {
		m[[2]string{simple.Label(v), simple.Label(v)}] = 1
		for i, u := range simple.Neighbors(v) {
			if v < u {
				m[[2]string{simple.Label(v), simple.Label(u)}] = simple.InUserUnits(graph.WeightAt(simple.Weights(v), i))
			}
		}
	}
	return m
}

func (m mirror) apply(d *graph.Delta) {
	for _, label := range d.Labels {
		m[[2]string{label, label}] = 1
	}
	for _, v := range d.Gone {
		delete(m, [2]string{d.Labels[v], d.Labels[v]})
	}
	for i, e := range d.Edges {
		pair := [2]string{d.Labels[e.U], d.Labels[e.V]}
		if m[pair] = d.Weights[i]; d.Weights[i] == 0 {
			delete(m, pair)
		}
	}
}

func TestTheJournalLeadsFromEachVersionToALaterOne(t *testing.T) {
	deltas := 0
	rapid.Check(t, func(t *rapid.T) {
		g, copied := New(), mirror{}
		apply(t, g, epoch, wire.Update{Window: seconds(rapid.IntRange(0, 4).Draw(t, "window"))})
		for step := range 12 {
			update := drawUpdate(t, step)
			if rapid.IntRange(0, 5).Draw(t, "switch") == 0 {
				update.Options = &wire.Options{Weighted: rapid.Bool().Draw(t, "weighted")}
			}
			if apply(t, g, second(step), update); !g.KeepChanges() {
				copied = mirrorOf(g)
			} else if rapid.Bool().Draw(t, "take") {
				copied.apply(g.TakeChanges())
				deltas++
				if diff := cmp.Diff(mirrorOf(g), copied, cmp.Comparer(func(a, b float64) bool { return a-b < 1e-9 && b-a < 1e-9 })); diff != "" {
					t.Fatal(diff)
				}
			}
		}
	})
	if deltas < 100 {
		t.Errorf("only %d deltas were checked", deltas)
	}
}

func TestTheJournalHoldsNetChangesAndNoMoreThanTheGraph(t *testing.T) {
	g := apply(t, New(), epoch, wire.Update{Add: edges("ab", "bc", "cd")})
	g.KeepChanges()
	apply(t, g, epoch, wire.Update{Add: edges("ab", "ae"), Remove: edges("cd")})
	want := &graph.Delta{Labels: []string{"a", "c", "d", "e"}, Gone: []int32{2}, Edges: []graph.Edge{{U: 0, V: 3}, {U: 1, V: 2}}, Weights: []float64{1, 0}}
	if complete, diff := g.KeepChanges(), cmp.Diff(want, g.TakeChanges()); !complete || diff != "" {
		t.Errorf("complete %t: %s", complete, diff)
	}
	for i := range journalSlack {
		passing := []wire.Edge{{Source: "a", Target: fmt.Sprint(i)}}
		apply(t, g, epoch, wire.Update{Add: passing}, wire.Update{Remove: passing})
	}
	if g.KeepChanges() {
		t.Errorf("a journal of %d changes is kept for three edges", len(g.journal.pairs))
	}
}
