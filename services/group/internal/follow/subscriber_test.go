package follow

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/shared/wire"
)

// subscriber feeds versions to a tracker and folds its events. It checks all that must hold of any
// version, and that a replica keeps in step, by turns adopting and deciding from a checkpoint.
type subscriber struct {
	t                rapid.TB
	options          Options
	tracker, replica *Tracker
	// loads sends whole graphs in place of their differences. alone does without the replica.
	loads, alone bool
	graph        *graph.Graph
	versions     int
	folded       map[string][]string
	known        map[string]bool // every id that was ever followed
}

func subscribe(t rapid.TB) *subscriber {
	return &subscriber{t: t, tracker: New(), replica: New(), graph: build(), folded: map[string][]string{}, known: map[string]bool{}}
}

func (s *subscriber) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s *subscriber) checkpoint(t *Tracker) []byte {
	data, err := t.MarshalBinary()
	s.must(err)
	return data
}

// change gives both trackers a new graph, without a decision.
func (s *subscriber) change(g *graph.Graph) {
	for _, t := range []*Tracker{s.tracker, s.replica} {
		if s.loads || s.versions == 0 {
			t.Load(g)
		} else {
			t.Apply(difference(s.graph, g))
		}
	}
	s.graph = g
}

func (s *subscriber) advance(g *graph.Graph) []Event {
	s.t.Helper()
	s.change(g)
	s.versions++
	decision, events, err := s.tracker.Decide(context.Background(), s.options)
	s.must(err)
	for _, event := range events {
		s.fold(event)
	}
	s.checkGroups()
	if !s.alone {
		s.checkReplica(decision, events)
	}

	s.tracker.Load(g)
	_, repeated, err := s.tracker.Decide(context.Background(), s.options)
	if err != nil || len(repeated) > 0 {
		s.t.Fatalf("the same graph again gave %v, %v", repeated, err)
	}
	s.replica.Load(g)
	return events
}

func (s *subscriber) checkReplica(decision Decision, events []Event) {
	s.t.Helper()
	if s.versions%3 == 0 {
		again, told, err := s.replica.Decide(context.Background(), s.options)
		s.must(err)
		if !bytes.Equal(again, decision) || !reflect.DeepEqual(told, events) {
			s.t.Fatalf("the replica told %q, not %q, or decided otherwise", brief(told), brief(events))
		}
	} else {
		s.adopt(decision, events)
	}
	stored := s.checkpoint(s.tracker)
	if !bytes.Equal(s.checkpoint(s.replica), stored) {
		s.t.Fatal("the replica's state differs")
	}
	if s.versions%2 == 0 {
		s.replica = New()
		s.must(s.replica.UnmarshalBinary(stored))
	}
}

func (s *subscriber) adopt(decision Decision, events []Event) {
	s.t.Helper()
	told, err := s.replica.Adopt(decision)
	s.must(err)
	if !reflect.DeepEqual(told, events) {
		s.t.Fatalf("adopting told %+v, not %+v", told, events)
	}
}

func (s *subscriber) pin(sets ...PinnedSet) []Event {
	s.t.Helper()
	decision, events := s.tracker.Pin(sets)
	s.adopt(decision, events)
	for _, event := range events {
		s.fold(event)
	}
	if s.options.Fixed && !maps.EqualFunc(rollsOf(sets), s.folded, slices.Equal) {
		s.t.Fatalf("pinned %v, but the events give %v", sets, s.folded)
	}
	return events
}

func (s *subscriber) fold(e Event) {
	s.t.Helper()
	before, alive := s.folded[e.ID]
	after := slices.DeleteFunc(slices.Concat(before, e.Joined), func(label string) bool { return slices.Contains(e.Left, label) })
	slices.SortFunc(after, graph.CompareLabels)
	arrives := e.Kind == wire.Birth || e.Kind == wire.Resurgence || e.Kind == wire.Split && e.From[0] != e.ID
	switch {
	case !slices.Equal(after, e.Members) || len(before)+len(e.Joined)-len(e.Left) != len(after):
		s.t.Fatalf("%+v does not follow from %v", e, before)
	case alive == arrives, e.Kind == wire.Birth && s.known[e.ID], e.Kind == wire.Resurgence && !s.known[e.ID]:
		s.t.Fatalf("%+v for an id that is alive: %v, known: %v", e, alive, s.known[e.ID])
	case !s.options.Fixed && math.Abs(e.Alpha-testgraph.Recount(s.graph, s.graph.Locate(e.Members)).Alpha()) > 1e-6:
		s.t.Fatalf("%+v has the wrong alpha", e)
	}
	if e.Kind == wire.Merge {
		for _, id := range e.From {
			if s.folded[id] == nil {
				s.t.Fatalf("%+v merges an id that is not alive", e)
			}
			delete(s.folded, id)
		}
	}
	s.folded[e.ID], s.known[e.ID] = e.Members, true
	if e.Kind == wire.Death {
		delete(s.folded, e.ID)
	}
}

// checkGroups holds the lookups against the graph and the folded events.
func (s *subscriber) checkGroups() {
	s.t.Helper()
	g, division := s.graph, s.tracker.Freeze()
	followed, held := rollsOf(s.tracker.pins), 0
	for _, standing := range division.Groups {
		summary, _ := s.tracker.Group(standing.ID)
		members := g.Locate(summary.Members)
		if len(members) == 0 || slices.Contains(members, graph.NoNode) || !community.Connected(g, members) {
			s.t.Fatalf("%s is no connected set of the graph: %v", standing.ID, summary.Members)
		}
		score := testgraph.Recount(g, members)
		near := func(got float64, want int64) bool {
			return math.Abs(got-g.InUserUnits(want)) <= 1e-8*g.InUserUnits(g.TotalWeight())
		}
		if !near(summary.Internal, score.Internal) || !near(summary.Cut, score.Cut) || math.Abs(summary.Score.NAP(summary.Total)-score.NAP(g.TotalWeight())) > 1e-4 {
			s.t.Fatalf("%+v should score %v", summary, score)
		}
		if held += len(members); summary.Followed {
			followed[standing.ID] = summary.Members
		}
	}
	for label, i := range division.Nodes() {
		if id, _ := s.tracker.GroupOf(label); id != division.Groups[i].ID {
			s.t.Fatalf("%s is in %s, but frozen in %s", label, id, division.Groups[i].ID)
		}
	}
	if s.options.Off && held > 0 || !s.options.Off && held != g.Nodes() {
		s.t.Fatalf("the groups hold %d of %d nodes", held, g.Nodes())
	}
	if !maps.EqualFunc(followed, s.folded, slices.Equal) {
		s.t.Fatalf("followed %v, but the events give %v", followed, s.folded)
	}
}

// follows reports whether just these groups are followed.
func (s *subscriber) follows(groups ...[]string) bool {
	all := slices.Collect(maps.Values(s.folded))
	return slices.EqualFunc(slices.SortedFunc(slices.Values(groups), slices.Compare), slices.SortedFunc(slices.Values(all), slices.Compare), slices.Equal)
}

// expect checks the events, written as "growth c1 +2, death c2 -5".
func (s *subscriber) expect(want string, g *graph.Graph) []Event {
	s.t.Helper()
	events := s.advance(g)
	if got := brief(events); got != want {
		s.t.Fatalf("got %q, want %q", got, want)
	}
	return events
}

func brief(events []Event) string {
	var told []string
	for _, e := range events {
		text := string(e.Kind) + " " + e.ID
		if len(e.Joined) > 0 {
			text += fmt.Sprint(" +", len(e.Joined))
		}
		if len(e.Left) > 0 {
			text += fmt.Sprint(" -", len(e.Left))
		}
		told = append(told, text)
	}
	return strings.Join(told, ", ")
}

// difference names every node of either graph, and every edge that differs.
func difference(before, after *graph.Graph) *graph.Delta {
	labels := slices.Concat(before.Labels(), after.Labels())
	slices.SortFunc(labels, graph.CompareLabels)
	d := &graph.Delta{Labels: slices.Compact(labels)}
	all := graph.New(d.Labels, nil, graph.Weights{})
	weights := map[graph.Edge][2]float64{}
	for i, g := range []*graph.Graph{before, after} {
		number := all.Locate(g.Labels())
		for v := range int32(g.Nodes()) {
			for j, u := range g.Neighbors(v) {
				if e := (graph.Edge{U: number[v], V: number[u]}); v < u {
					pair := weights[e]
					pair[i] = g.InUserUnits(graph.WeightAt(g.Weights(v), j))
					weights[e] = pair
				}
			}
		}
	}
	for e, pair := range weights {
		if pair[0] != pair[1] {
			d.Edges, d.Weights = append(d.Edges, e), append(d.Weights, pair[1])
		}
	}
	for v, number := range after.Locate(d.Labels) {
		if number == graph.NoNode {
			d.Gone = append(d.Gone, int32(v))
		}
	}
	return d
}

func nodes(name string, count int) []string {
	labels := make([]string, count)
	for i := range labels {
		labels[i] = fmt.Sprintf("%s%03d", name, i)
	}
	return labels
}

func cliques(groups ...[]string) (edges [][2]string) {
	for _, group := range groups {
		for i, a := range group {
			edges = append(edges, star(a, group[:i]...)...)
		}
	}
	return edges
}

func star(hub string, leaves ...string) (edges [][2]string) {
	for _, leaf := range leaves {
		edges = append(edges, [2]string{hub, leaf})
	}
	return edges
}

// chain is cliques in a row, each with one edge to the next.
func chain(groups ...[]string) [][2]string {
	edges := cliques(groups...)
	for i := 1; i < len(groups); i++ {
		edges = append(edges, [2]string{groups[i-1][0], groups[i][1]})
	}
	return edges
}

func build(edges ...[][2]string) *graph.Graph { return testgraph.FromLabels(slices.Concat(edges...)) }

// weigh gives each edge of g a weight, in units of 10^-decimals.
func weigh(g *graph.Graph, decimals int, weight func(u, v int32) int64) *graph.Graph {
	var edges []graph.Edge
	weights := graph.Weights{Units: []int64{}, Decimals: decimals}
	for v := range int32(g.Nodes()) {
		for _, u := range g.Neighbors(v) {
			if u < v {
				edges, weights.Units = append(edges, graph.Edge{U: u, V: v}), append(weights.Units, weight(u, v))
			}
		}
	}
	return graph.New(g.Labels(), edges, weights)
}
