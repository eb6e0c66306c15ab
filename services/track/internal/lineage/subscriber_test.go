package lineage

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/vmihailenco/msgpack/v5"
	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

// subscriber runs versions through Advance, storing the state in between, and
// folds the events. It checks all that must hold of any version.
type subscriber struct {
	t       rapid.TB
	options Options
	anchor  string
	stored  []byte
	folded  map[string][]string
	known   map[string]bool // every id that was ever followed
	listed  []Community
}

func subscribe(t rapid.TB) *subscriber {
	return &subscriber{t: t, stored: encode(t, State{}), folded: map[string][]string{}, known: map[string]bool{}}
}

func encode(t rapid.TB, s State) []byte {
	data, err := msgpack.Marshal(s)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func (s *subscriber) state() (state State) {
	if err := msgpack.Unmarshal(s.stored, &state); err != nil {
		s.t.Fatal(err)
	}
	return state
}

func (s *subscriber) advance(g *graph.Graph, picks ...community.Set) []Event {
	s.t.Helper()
	s.options.Anchor = g.Find(s.anchor)
	prev := s.state()
	next, listed, events := Advance(prev, g, picks, s.options)
	if !bytes.Equal(encode(s.t, prev), s.stored) {
		s.t.Fatal("the previous state was changed")
	}
	s.stored, s.listed = encode(s.t, next), listed
	for _, event := range events {
		s.fold(g, event)
	}
	s.checkListed(g, picks)

	_, again, repeated := Advance(s.state(), g, picks, s.options)
	if len(repeated) > 0 || !slices.EqualFunc(again, listed, func(a, b Community) bool { return a.ID == b.ID }) {
		s.t.Fatalf("the same version again gave %v and %v, after %v", repeated, again, listed)
	}
	return events
}

func (s *subscriber) fold(g *graph.Graph, e Event) {
	s.t.Helper()
	before, alive := s.folded[e.ID]
	after := slices.DeleteFunc(slices.Concat(before, e.Joined), func(label string) bool { return slices.Contains(e.Left, label) })
	slices.SortFunc(after, graph.CompareLabels)
	arrives := e.Kind == Birth || e.Kind == Resurgence || e.Kind == Split && e.From[0] != e.ID
	switch {
	case !slices.Equal(after, e.Members) || len(before)+len(e.Joined)-len(e.Left) != len(after):
		s.t.Fatalf("%+v does not follow from %v", e, before)
	case alive == arrives, e.Kind == Birth && s.known[e.ID], e.Kind == Resurgence && !s.known[e.ID]:
		s.t.Fatalf("%+v for an id that is alive: %v, known: %v", e, alive, s.known[e.ID])
	case e.Score != testgraph.Recount(g, g.Locate(e.Members)):
		s.t.Fatalf("%+v has the wrong score", e)
	}
	if e.Kind == Merge {
		for _, id := range e.From {
			if s.folded[id] == nil {
				s.t.Fatalf("%+v merges an id that is not alive", e)
			}
			delete(s.folded, id)
		}
	}
	if s.folded[e.ID], s.known[e.ID] = e.Members, true; e.Kind == Death {
		delete(s.folded, e.ID)
	}
}

func (s *subscriber) checkListed(g *graph.Graph, picks []community.Set) {
	s.t.Helper()
	followed, ids, owned := map[string][]string{}, map[string]bool{}, map[int32]bool{}
	for i, c := range s.listed {
		if i < len(picks) && (c.Pick != i || !slices.Equal(c.Set.Members, picks[i].Members)) || i >= len(picks) && (c.Pick != -1 || !c.Followed) {
			s.t.Fatalf("community %d is %+v", i, c)
		}
		if ids[c.ID] || c.Set.Score != testgraph.Recount(g, c.Set.Members) {
			s.t.Fatalf("%+v has a repeated id or the wrong score", c)
		}
		if ids[c.ID] = true; !c.Followed {
			continue
		}
		followed[c.ID] = g.LabelsOf(c.Set.Members)
		if !s.options.Fixed && (!community.Connected(g, c.Set.Members) || slices.ContainsFunc(c.Set.Members, func(v int32) bool { return owned[v] })) {
			s.t.Fatalf("%+v is disconnected or overlaps another group", c)
		}
		for _, v := range c.Set.Members {
			owned[v] = true
		}
	}
	if len(s.listed) < len(picks) || !maps.EqualFunc(followed, s.folded, slices.Equal) {
		s.t.Fatalf("listed %v, but the events give %v", followed, s.folded)
	}
}

// follows reports whether just these groups are followed.
func (s *subscriber) follows(groups ...[]string) bool {
	all := slices.Collect(maps.Values(s.folded))
	return slices.EqualFunc(slices.SortedFunc(slices.Values(groups), slices.Compare), slices.SortedFunc(slices.Values(all), slices.Compare), slices.Equal)
}

// expect checks the events, written as "growth c1 +2, death c2 -5".
func (s *subscriber) expect(want string, g *graph.Graph, picks ...community.Set) []Event {
	s.t.Helper()
	events := s.advance(g, picks...)
	if got := brief(events); got != want {
		s.t.Fatalf("got %q, want %q", got, want)
	}
	return events
}

func brief(events []Event) string {
	var told []string
	for _, e := range events {
		text := e.Kind + " " + e.ID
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
			for _, b := range group[:i] {
				edges = append(edges, [2]string{a, b})
			}
		}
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

func pick(g *graph.Graph, groups ...[]string) community.Set {
	var members []int32
	for _, label := range slices.Concat(groups...) {
		members = append(members, g.Find(label))
	}
	return community.NewSet(g, members)
}

// flickeringPicks is as unhelpful as real peaks can be: runs of groups, some
// with a stranger attached, different in every version and one of each size.
func flickeringPicks(random *rand.Rand, g *graph.Graph, groups [][]string) (picks []community.Set) {
	for range min(10, len(groups)) {
		first := random.IntN(len(groups))
		set := pick(g, groups[first:min(first+1+random.IntN(3), len(groups))]...)
		if rim := difference(g.Neighbors(set.Members[random.IntN(len(set.Members))]), set.Members); rim != nil {
			set = community.NewSet(g, append(set.Members, rim[0]))
		}
		if !slices.ContainsFunc(picks, func(p community.Set) bool { return len(p.Members) == len(set.Members) }) {
			picks = append(picks, set)
		}
	}
	return picks
}
