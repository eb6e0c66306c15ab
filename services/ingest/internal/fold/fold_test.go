package fold

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/limits"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/shared/wire"
)

var (
	epoch    = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	weighted = &wire.Options{Weighted: true}
)

func second(n int) time.Time { return epoch.Add(time.Duration(n) * time.Second) }

func seconds(n int) *wire.Duration { return new(wire.Duration(time.Duration(n) * time.Second)) }

func edges(pairs ...string) (list []wire.Edge) {
	for _, pair := range pairs {
		list = append(list, wire.Edge{Source: pair[:1], Target: pair[1:]})
	}
	return list
}

type failer interface{ Fatal(...any) }

func apply(t failer, g *Graph, arrival time.Time, updates ...wire.Update) *Graph {
	for _, u := range updates {
		if err := g.Apply(&u, arrival, limits.Initial); err != nil {
			t.Fatal(err)
		}
	}
	return g
}

// spell writes a graph as its nodes, then its edges with their weights.
func spell(g *Graph) string {
	simple, _ := g.Draft().Normalize()
	text := strings.Join(simple.Labels(), "") + ":"
	for v := range int32(simple.Nodes()) {
		for i, u := range simple.Neighbors(v) {
			if v < u {
				text += fmt.Sprint(" ", simple.Label(v), simple.Label(u), "=", simple.InUserUnits(graph.WeightAt(simple.Weights(v), i)))
			}
		}
	}
	return text
}

// model is the rules written the slow and obvious way: a list of what was seen.
type model struct {
	seen          []wire.Edge
	clock, window time.Duration
}

func (m *model) apply(u wire.Update) {
	if u.Replace {
		m.seen, m.clock = nil, 0
	}
	for _, e := range slices.Concat(u.Set, u.Add, []wire.Edge{{Time: u.Time}}) {
		if !e.Time.IsZero() {
			m.clock = max(m.clock, e.Time.Sub(epoch))
		}
	}
	expired := func(e wire.Edge) bool {
		if !e.Until.IsZero() {
			return m.clock-e.Until.Sub(epoch) >= max(m.window, 1)
		}
		return m.window > 0 && m.clock-e.Time.Sub(epoch) >= m.window
	}
	remove := func(gone wire.Edge) {
		m.seen = slices.DeleteFunc(m.seen, func(e wire.Edge) bool {
			return e.Source == gone.Source && e.Target == gone.Target || e.Source == gone.Target && e.Target == gone.Source
		})
	}
	for _, e := range u.Remove {
		remove(e)
	}
	for _, label := range u.RemoveNodes {
		m.seen = slices.DeleteFunc(m.seen, func(e wire.Edge) bool { return e.Source == label || e.Target == label })
	}
	for i, e := range slices.Concat(u.Set, u.Add) {
		if e.Time.IsZero() {
			e.Time = u.Time
		}
		if i < len(u.Set) && !expired(e) {
			remove(e)
		}
		m.seen = append(m.seen, e)
	}
	m.seen = slices.DeleteFunc(m.seen, expired)
}

func drawUpdate(t *rapid.T, step int) wire.Update {
	label := rapid.SampledFrom([]string{"1", "2", "10", "a", "b", "c"})
	near := rapid.Custom(func(t *rapid.T) time.Time { return second(10 + step + rapid.IntRange(-6, 2).Draw(t, "offset")) })
	pair := rapid.Custom(func(t *rapid.T) wire.Edge { return wire.Edge{Source: label.Draw(t, "u"), Target: label.Draw(t, "v")} })
	edge := rapid.Custom(func(t *rapid.T) wire.Edge {
		e := pair.Draw(t, "pair")
		e.Weight = rapid.SampledFrom([]*float64{nil, nil, new(0.1), new(0.7), new(0.0), new(1e9)}).Draw(t, "weight")
		if rapid.Bool().Draw(t, "timed") {
			e.Time = near.Draw(t, "time")
			if rapid.IntRange(0, 3).Draw(t, "ends") == 3 {
				e.Until = e.Time.Add(time.Duration(rapid.IntRange(0, 12).Draw(t, "length")) * time.Second)
			}
		}
		return e
	})
	return wire.Update{
		Replace: rapid.IntRange(0, 15).Draw(t, "replace") == 15, Time: near.Draw(t, "time"),
		Remove: rapid.SliceOfN(pair, 0, 2).Draw(t, "remove"), RemoveNodes: rapid.SliceOfN(label, 0, 1).Draw(t, "remove nodes"),
		Set: rapid.SliceOfN(edge, 0, 1).Draw(t, "set"), Add: rapid.SliceOfN(edge, 0, 8).Draw(t, "add"),
	}
}

func throughCheckpoint(t failer, g *Graph) *Graph {
	data, err := codec.Encode(g.Checkpoint())
	if err != nil {
		t.Fatal(err)
	}
	checkpoint, err := codec.Decode[Checkpoint](data)
	if err == nil {
		g, err = Restore(checkpoint)
	}
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func tableOf(list []wire.Edge) *wire.Table {
	table, index := &wire.Table{}, map[string]uint32{}
	for _, e := range list {
		for _, label := range []string{e.Source, e.Target} {
			if _, known := index[label]; !known {
				index[label], table.Labels = uint32(len(index)), append(table.Labels, label)
			}
			table.Ends = append(table.Ends, index[label])
		}
		if table.Weights = append(table.Weights, 1); e.Weight != nil {
			table.Weights[len(table.Weights)-1] = *e.Weight
		}
	}
	return table
}

func timedTableOf(list []wire.Edge, otherwise time.Time) *wire.Table {
	table := tableOf(list)
	for _, e := range list {
		table.Times = append(table.Times, nanosOr(e.Time, otherwise.UnixNano()))
	}
	return table
}

func TestAnySequenceOfUpdatesEqualsLoadingItsEndState(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		window := rapid.SampledFrom([]int{0, 3, 8}).Draw(t, "window")
		options := &wire.Options{Weighted: rapid.Bool().Draw(t, "weighted")}
		g, m := apply(t, New(), epoch, wire.Update{Window: seconds(window), Options: options}), model{window: time.Duration(*seconds(window))}
		for step := range rapid.IntRange(1, 25).Draw(t, "steps") {
			update := drawUpdate(t, step)
			sent := update
			hasEnds := slices.ContainsFunc(update.Add, func(e wire.Edge) bool { return !e.Until.IsZero() })
			if !hasEnds && rapid.Bool().Draw(t, "as a table") {
				sent.Add, sent.Table = nil, timedTableOf(update.Add, update.Time)
			}
			apply(t, g, epoch, sent)
			if m.apply(update); rapid.Bool().Draw(t, "restart") {
				g = throughCheckpoint(t, g)
			}

			shuffled := rapid.Permutation(m.seen).Draw(t, "rows")
			loaded := apply(t, New(), epoch, wire.Update{Table: tableOf(shuffled), Options: options})
			_, notes := g.Draft().Normalize()
			if _, wantNotes := loaded.Draft().Normalize(); spell(g) != spell(loaded) || !slices.Equal(notes, wantNotes) {
				t.Fatalf("step %d:\n got %s %q\nwant %s %q", step, spell(g), notes, spell(loaded), wantNotes)
			}
		}
	})
}

func TestTheIndexAgreesWithAMapThroughGrowthAndRemoval(t *testing.T) {
	s, present, random := newEdgeSet(0, 0), map[[2]string]bool{}, rand.New(rand.NewPCG(1, 1))
	for step := range 200_000 {
		u, v := fmt.Sprint(random.IntN(150)), fmt.Sprint(random.IntN(150))
		key := [2]string{min(u, v), max(u, v)}
		if _, found := s.find(u, v); found != present[key] || s.index.count != len(present) {
			t.Fatalf("step %d: %v is found: %v, among %d of %d edges", step, key, found, s.index.count, len(present))
		}
		switch {
		case step%5000 == 4999:
			s.removeNode(u)
			maps.DeleteFunc(present, func(key [2]string, _ bool) bool { return key[0] == u || key[1] == u })
		case present[key]:
			s.removeBetween(u, v)
			delete(present, key)
		default:
			a, b := s.node(u), s.node(v)
			s.add(min(a, b), max(a, b), listing(nil), 0)
			present[key] = true
		}
	}
}

func TestRules(t *testing.T) {
	lasting := func(pair string, from, until int) wire.Edge {
		return wire.Edge{Source: pair[:1], Target: pair[1:], Time: second(from), Until: second(until)}
	}
	overlapping := wire.Update{Options: weighted, Add: []wire.Edge{lasting("ab", 0, 5), lasting("ba", 2, 20), dated("ab", second(2))}}
	heavy := func(pair string, weight float64) []wire.Edge {
		return []wire.Edge{{Source: pair[:1], Target: pair[1:], Weight: &weight}}
	}
	for name, c := range map[string]struct {
		updates []wire.Update
		want    string
	}{
		"repeats add up exactly":      {[]wire.Update{{Options: weighted, Add: heavy("ab", 0.1)}, {Add: heavy("ba", 0.2)}}, "ab: ab=0.3"},
		"set replaces a weight":       {[]wire.Update{{Options: weighted, Add: edges("ab", "ab")}, {Set: heavy("ba", 0.5)}}, "ab: ab=0.5"},
		"removals come before adding": {[]wire.Update{{Add: edges("ab"), Remove: edges("ab"), RemoveNodes: []string{"a"}}}, "ab: ab=1"},
		"a node goes with its edges":  {[]wire.Update{{Add: edges("ab", "bc")}, {Remove: edges("ba", "xy")}}, "bc: bc=1"},
		"a declared node stays":       {[]wire.Update{{Add: edges("ab"), AddNodes: []string{"a"}}, {Remove: edges("ab")}}, "a:"},
		"an unused label is a node":   {[]wire.Update{{Table: &wire.Table{Labels: []string{"a", "z", "b"}, Ends: []uint32{0, 2}}}}, "abz: ab=1"},
		"a table may repeat a label":  {[]wire.Update{{Table: &wire.Table{Labels: []string{"a", "b", "a"}, Ends: []uint32{0, 1, 1, 2}}}}, "ab: ab=1"},
		"a loaded node goes with its last edge": {
			[]wire.Update{{Table: &wire.Table{Labels: []string{"a", "b", "c", "z"}, Ends: []uint32{1, 1, 1, 0, 1, 2}}}, {Remove: edges("ab", "bb", "zz")}},
			"bc: bc=1",
		},
		"a loaded table can change": {
			[]wire.Update{{Table: tableOf(edges("ab", "cb", "ba", "cd", "de"))}, {Options: weighted, RemoveNodes: []string{"d"}, Add: edges("bc")}},
			"abc: ab=2 bc=2",
		},
		"replace keeps the options":    {[]wire.Update{{Options: weighted, Add: edges("ab")}, {Replace: true, Add: heavy("cd", 2)}}, "cd: cd=2"},
		"a retry counts once":          {[]wire.Update{{ID: "1", Options: weighted, Add: edges("ab")}, {ID: "1", Add: edges("ab")}}, "ab: ab=1"},
		"expiry is at the full window": {[]wire.Update{{Window: seconds(5), Time: second(0), Add: edges("ab")}, {Time: second(1), Add: edges("cd")}, {Time: second(5)}}, "cd: cd=1"},
		"only recent weight counts": {
			[]wire.Update{{Options: weighted, Window: seconds(5), Time: second(0), Add: heavy("ab", 1e20)}, {Time: second(3), Add: heavy("ab", 1e-3)}, {Time: second(6)}},
			"ab: ab=0.001",
		},
		"an edge lasts through its end": {[]wire.Update{overlapping, {Time: second(5)}}, "ab: ab=3"},
		"and no longer":                 {[]wire.Update{overlapping, {Time: second(6)}}, "ab: ab=2"},
		"a later window spares a spell": {[]wire.Update{overlapping, {Window: seconds(5), Time: second(24)}}, "ab: ab=1"},
		"until it has passed its end":   {[]wire.Update{overlapping, {Window: seconds(5), Time: second(25)}}, ":"},
		"a late edge is dropped":        {[]wire.Update{{Window: seconds(5), Time: second(10)}, {Time: second(5), Add: edges("ab")}, {Time: second(6), Add: edges("cd")}}, "cd: cd=1"},
		"a window can come later":       {[]wire.Update{{Time: second(0), Add: edges("ab", "cd")}, {Time: second(9), Add: edges("cd")}, {Window: seconds(5)}}, "cd: cd=1"},
		"a window can be lifted":        {[]wire.Update{{Window: seconds(5), Time: second(0), Add: edges("ab")}, {Window: seconds(0), Time: second(99)}}, "ab: ab=1"},
		"event time may lie far back":   {[]wire.Update{{Window: seconds(5), Add: edges("ab")}, {Time: second(-1e8), Add: edges("cd")}}, "abcd: ab=1 cd=1"},
		"and then counts for them all":  {[]wire.Update{{Window: seconds(5), Add: edges("ab")}, {Time: second(-1e8)}, {Time: second(5 - 1e8)}}, ":"},
	} {
		if got := spell(apply(t, New(), epoch, c.updates...)); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestTheClockExpiresEdgesUnlessTheGraphIsOnEventTime(t *testing.T) {
	g := apply(t, New(), second(0), wire.Update{Window: seconds(5), Add: edges("ab")})
	if at, due := g.NextExpiry(); !due || !at.Equal(second(5)) {
		t.Errorf("next expiry %v, %v", at, due)
	}
	if got := spell(apply(t, g, second(5), wire.Update{})); got != ":" {
		t.Errorf("after the window: %q", got)
	}
	apply(t, g, second(6), wire.Update{Time: epoch, Add: edges("ab")})
	if _, due := g.NextExpiry(); due || spell(apply(t, g, second(99), wire.Update{})) != "ab: ab=1" {
		t.Errorf("on event time the clock expired something: %q", spell(g))
	}
}

func TestRetriesAreKnownAfterARestart(t *testing.T) {
	update := wire.Update{ID: "1", Options: weighted, Add: edges("ab")}
	if got := spell(apply(t, throughCheckpoint(t, apply(t, New(), epoch, update)), epoch, update)); got != "ab: ab=1" {
		t.Errorf("got %q", got)
	}
}

func TestAnUpdatePastALimitChangesNothing(t *testing.T) {
	tight := limits.Initial.With(limits.Limits{Nodes: 4, Edges: 3, LabelBytes: 3, Effort: 2, Communities: 20, ExactTime: time.Minute})
	refused := map[string]wire.Update{
		"--max-nodes":       {Add: edges("xy"), Remove: edges("ab")},
		"--max-edges":       {Add: edges("ac", "cd")},
		"--max-label-bytes": {Replace: true, AddNodes: []string{"long"}},
		"--max-effort":      {Options: &wire.Options{Starts: 201, Effort: 1e-9}},
		"--max-communities": {Options: &wire.Options{Top: 21}},
		"--max-exact-time":  {Options: &wire.Options{ExactTime: wire.Duration(time.Hour)}},
	}
	g := apply(t, New(), epoch, wire.Update{Add: edges("ab", "bc")})
	before := g.Checkpoint()
	for _, flag := range slices.Sorted(maps.Keys(refused)) {
		update := refused[flag]
		if err := g.Apply(&update, second(1), tight); err == nil || !strings.Contains(err.Error(), flag) {
			t.Errorf("%s: error %v", flag, err)
		}
	}
	if diff := cmp.Diff(before, g.Checkpoint()); diff != "" {
		t.Error(diff)
	}
	if err := g.Apply(&wire.Update{Add: edges("ab", "ba", "bc", "cd", "dc")}, epoch, tight); err != nil {
		t.Errorf("repeats count against a limit: %v", err)
	}
}

func TestWeightsOfAWideRangeAreRoundedWithANote(t *testing.T) {
	g := apply(t, New(), epoch, wire.Update{Options: weighted, Table: &wire.Table{
		Labels: []string{"a", "b", "c"}, Ends: []uint32{0, 1, 1, 2}, Weights: []float64{1e24, 1e-40},
	}})
	simple, notes := g.Draft().Normalize()
	if simple.Edges() != 2 || simple.TotalWeight() > graph.MaxTotalWeight || len(notes) != 2 || !strings.Contains(notes[0], "Rounded") {
		t.Errorf("%d edges weighing %d units, notes %q", simple.Edges(), simple.TotalWeight(), notes)
	}
}

func TestWeightsBelowTheResolutionAreRaisedWithATrueNote(t *testing.T) {
	g := apply(t, New(), epoch, wire.Update{Options: weighted, Table: &wire.Table{
		Labels: []string{"a", "b", "c"}, Ends: []uint32{0, 1, 1, 2}, Weights: []float64{1e-30, 1e-31},
	}})
	simple, notes := g.Draft().Normalize()
	if got := strings.Join(notes, " "); simple.TotalWeight() != 2 || !strings.HasPrefix(got, "Rounded weights to multiples of 1e-24. Raised 2 smaller weights") {
		t.Errorf("%d units, notes %q", simple.TotalWeight(), got)
	}
}

func TestLateEdgesAreCountedUntilAReplacement(t *testing.T) {
	ownTime := func(pair string, at int) wire.Edge {
		return wire.Edge{Source: pair[:1], Target: pair[1:], Time: second(at)}
	}
	g := apply(t, New(), epoch,
		wire.Update{Window: seconds(5), Time: second(0)},
		wire.Update{Add: []wire.Edge{ownTime("ab", 1), ownTime("cd", 10)}}, // ab was in time, and has expired
		wire.Update{Set: []wire.Edge{ownTime("ab", 5)}, Add: []wire.Edge{ownTime("ef", 6)}},
		wire.Update{Time: second(2), Table: tableOf(edges("ab", "gh"))},
	)
	if g = throughCheckpoint(t, g); g.Draft().Late != 3 || apply(t, g, epoch, wire.Update{Replace: true}).Draft().Late != 0 {
		t.Errorf("%d late edges", g.Draft().Late)
	}
}

func TestTheEncodingOutlastsAChangeOfOtherOptions(t *testing.T) {
	g := apply(t, New(), epoch, wire.Update{Options: &wire.Options{Encoding: "json", Top: 3}}, wire.Update{Options: weighted})
	if o := g.Options(); o.Encoding != "json" || o.Top != 10 || !o.Weighted {
		t.Errorf("options %+v", o)
	}
}

func TestTheLargestWeightsAddUpWithoutOverflow(t *testing.T) {
	const listings = 100_000
	table := &wire.Table{Labels: []string{"a", "b"}, Ends: slices.Repeat([]uint32{0, 1}, listings), Weights: slices.Repeat([]float64{1e24}, listings)}
	simple, _ := throughCheckpoint(t, apply(t, New(), epoch, wire.Update{Options: weighted, Table: table})).Draft().Normalize()
	if total := simple.InUserUnits(simple.TotalWeight()); total < 0.999e29 || total > 1.001e29 {
		t.Errorf("the total weight is %g", total)
	}
}

func TestMemoryLevelsOffUnderEndlessNewLabels(t *testing.T) {
	g := apply(t, New(), epoch, wire.Update{Window: seconds(10)})
	for i := range 5000 {
		apply(t, g, second(i), wire.Update{ID: fmt.Sprint(i), Add: []wire.Edge{{Source: fmt.Sprint("u", i), Target: fmt.Sprint("v", i)}}})
	}
	if len(g.nodes) > 22 || len(g.edges) > 11 || len(g.sightings) > 11 || len(g.recent.set) > rememberedIDs {
		t.Errorf("%d nodes, %d edges, %d sightings and %d ids are held", len(g.nodes), len(g.edges), len(g.sightings), len(g.recent.set))
	}
}

func TestSpellsOfRemovedEdgesAreNotKept(t *testing.T) {
	g := apply(t, New(), epoch, wire.Update{Add: []wire.Edge{{Source: "c", Target: "d", Time: epoch, Until: second(1)}}})
	for range 1000 {
		apply(t, g, epoch, wire.Update{Set: []wire.Edge{{Source: "a", Target: "b", Time: epoch, Until: wire.OpenEnd()}}})
	}
	if len(g.spells) > 10 || spell(g) != "abcd: ab=1 cd=1" {
		t.Errorf("%d spells are held for %s", len(g.spells), spell(g))
	}
}
