//go:build unix

package processes_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/story"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/wire"
)

// The model's graphs.
const (
	// sums shows in its weights an update that was lost or applied twice.
	sums = "sums"
	// tales has every kind of event, and is deleted whenever its story ends.
	tales = "story"
	// cliques has groups that are beyond doubt, of which some last and must keep their ids.
	cliques = "cliques"
)

var modelGraphs = []string{sums, tales, cliques}

const cliqueSize, lastingCliques, allCliques = 8, 3, 6

// model makes updates, and knows the graphs that they must give.
type model struct {
	random *rand.Rand
	steps  []story.Step
	made   int
	// weights has each graph's edges, with the lower label first.
	weights map[string]map[[2]string]int64
	// lastingIDs are the ids that the lasting cliques had when they were first checked.
	lastingIDs map[string]string
}

func newModel(seed uint64) *model {
	return &model{
		random: rand.New(rand.NewPCG(seed, 2)), steps: story.Tell(seed), lastingIDs: map[string]string{},
		weights: map[string]map[[2]string]int64{sums: {}, tales: {}, cliques: {}},
	}
}

// next returns updates to one graph, which leave it in existence.
func (m *model) next() (id string, updates []wire.Update) {
	turn, kind := m.made/10, m.made%10
	m.made++
	switch kind {
	case 1:
		id = tales
		if turn > 0 && turn%len(m.steps) == 0 {
			updates = append(updates, wire.Update{Delete: true})
		}
		step := m.steps[turn%len(m.steps)]
		updates = append(updates, wire.Update{Replace: true, Add: testhost.Edges(step.Edges...), Options: &wire.Options{Effort: 0.05, ImproveStarts: 5, Top: 4}})
	case 2:
		id, updates = cliques, []wire.Update{m.toggleClique()}
	default:
		id, updates = sums, []wire.Update{{
			Remove: testhost.Edges(m.pair()), Add: testhost.Edges(m.pair(), m.pair(), m.pair(), [2]string{"every", "update"}),
			Options: &wire.Options{Weighted: true, Effort: 0.05, ImproveStarts: 5, Top: 2},
		}}
	}
	for _, update := range updates {
		m.fold(m.weights[id], update)
	}
	return id, updates
}

func (m *model) pair() [2]string {
	u := m.random.IntN(29)
	return [2]string{fmt.Sprint(100 + u), fmt.Sprint(101 + u + m.random.IntN(29-u))}
}

func cliqueName(i int) string { return string(rune('a' + i)) }

func (m *model) toggleClique() wire.Update {
	update := wire.Update{Options: &wire.Options{Effort: 0.05, ImproveStarts: 5, Top: 1}}
	if len(m.weights[cliques]) == 0 {
		for i := range lastingCliques {
			update.Add = append(update.Add, testhost.Clique(cliqueName(i), cliqueSize)...)
		}
		return update
	}
	edges := testhost.Clique(cliqueName(lastingCliques+m.random.IntN(allCliques-lastingCliques)), cliqueSize)
	if m.weights[cliques][ends(edges[0].Source, edges[0].Target)] > 0 {
		update.Remove = edges
	} else {
		update.Add = edges
	}
	return update
}

func ends(u, v string) [2]string { return [2]string{min(u, v), max(u, v)} }

func (*model) fold(weights map[[2]string]int64, update wire.Update) {
	if update.Replace || update.Delete {
		clear(weights)
	}
	for _, edge := range update.Remove {
		delete(weights, ends(edge.Source, edge.Target))
	}
	for _, edge := range update.Add {
		weights[ends(edge.Source, edge.Target)]++
	}
}

func (m *model) checkGraph(t *testing.T, id string, g *graph.Graph) {
	t.Helper()
	if diff := cmp.Diff(m.weights[id], weightsOf(g)); diff != "" {
		t.Fatalf("%s is not the fold of its acknowledged updates:\n%.2000s", id, diff)
	}
}

// checkGroups takes a report whose graph has passed checkGraph, and returns each node's group.
func (m *model) checkGroups(t *testing.T, report *wire.Report, g *graph.Graph) map[string]string {
	t.Helper()
	id, groupOf := report.Graph.ID, map[string]string{}
	groups := slices.DeleteFunc(slices.Clone(report.Groups), func(group wire.Group) bool { return group.Level > 0 })
	held := 0
	for _, group := range groups {
		members := g.Locate(group.Members)
		if slices.Contains(members, graph.NoNode) || !community.Connected(g, members) {
			t.Fatalf("%s: %+v is no connected set of the graph", id, group)
		}
		for _, label := range group.Members {
			groupOf[label] = group.ID
		}
		held += len(members)
	}
	if held != g.Nodes() || len(groupOf) != g.Nodes() {
		t.Fatalf("%s: the groups have %d places for %d of %d nodes; notes %q", id, held, len(groupOf), g.Nodes(), report.Notes)
	}

	internal, cut := map[string]float64{}, map[string]float64{}
	for edge, weight := range m.weights[id] {
		if one, other := groupOf[edge[0]], groupOf[edge[1]]; one == other {
			internal[one] += float64(weight)
		} else {
			cut[one] += float64(weight)
			cut[other] += float64(weight)
		}
	}
	for _, group := range groups {
		if group.Internal != internal[group.ID] || group.Cut != cut[group.ID] {
			t.Fatalf("%s: %+v should have %v inside and %v cut", id, group, internal[group.ID], cut[group.ID])
		}
		if id == cliques && group.K != cliqueSize {
			t.Fatalf("%+v is no clique", group)
		}
	}
	if id == cliques {
		m.checkLastingIDs(t, groupOf)
	}
	return groupOf
}

func (m *model) checkLastingIDs(t *testing.T, groupOf map[string]string) {
	t.Helper()
	ids := map[string]string{}
	for i := range lastingCliques {
		ids[cliqueName(i)] = groupOf[cliqueName(i)+"0"]
	}
	if len(m.lastingIDs) > 0 && !maps.Equal(ids, m.lastingIDs) {
		t.Fatalf("the cliques that never change had the ids %v, and have %v", m.lastingIDs, ids)
	}
	m.lastingIDs = ids
}

// checkEvents takes all of a graph's events. A missing or doubled one shows as members that do not follow from the event before.
func checkEvents(t *testing.T, events []*wire.Event, report *wire.Report) {
	t.Helper()
	size := map[string]int{}
	for i, e := range events {
		if e.Sequence != uint64(i+1) || i > 0 && e.Version < events[i-1].Version {
			t.Fatalf("event %d is %+v", i+1, e)
		}
		if size[e.Community]+len(e.Joined)-len(e.Left) != len(e.Members) {
			t.Fatalf("%s had %d members before %+v", e.Community, size[e.Community], e)
		}
		if e.Kind == wire.Merge {
			for _, id := range e.From {
				delete(size, id)
			}
		}
		size[e.Community] = len(e.Members)
	}
	if diff := cmp.Diff(testhost.Followed(report), testhost.Fold(events)); diff != "" {
		t.Fatalf("%s: the events do not add up to the report of version %d:\n%s", report.Graph.ID, report.Graph.Version, diff)
	}
}

func weightsOf(g *graph.Graph) map[[2]string]int64 {
	weights := map[[2]string]int64{}
	for v := range int32(g.Nodes()) {
		for i, u := range g.Neighbors(v) {
			weights[ends(g.Label(u), g.Label(v))] = graph.WeightAt(g.Weights(v), i)
		}
	}
	return weights
}
