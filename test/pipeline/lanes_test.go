package pipeline_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/prometheus/client_golang/prometheus/testutil"

	"github.com/lingergraph/linger/internal/broker"
	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/host"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/wire"
)

// checkTold holds a report to the events up to its version, which must have no gap.
func checkTold(d *testhost.Deployment, report *wire.Report) {
	d.TB.Helper()
	events := d.Events(report.Graph.ID)
	for i, e := range events {
		if e.Sequence != uint64(i+1) || i > 0 && e.Version < events[i-1].Version {
			d.TB.Fatalf("event %d is %+v", i+1, e)
		}
	}
	events = slices.DeleteFunc(events, func(e *wire.Event) bool { return e.Version > report.Graph.Version })
	if diff := cmp.Diff(testhost.Fold(events), testhost.Followed(report)); diff != "" {
		d.TB.Fatalf("version %d: events against the report:\n%s", report.Graph.Version, diff)
	}
	ids := map[string]bool{}
	for _, c := range report.Communities {
		if ids[c.ID] {
			d.TB.Fatalf("version %d lists %s twice", report.Graph.Version, c.ID)
		}
		ids[c.ID] = true
	}
}

func startGroup(d *testhost.Deployment) *host.Host {
	h, err := host.Start(d.Ctx, d.Bus.Conn(), host.Config{Services: []string{"group"}, Settings: pipeline.Settings{CheckpointBytes: 1}})
	must(d.TB, err)
	d.TB.Cleanup(func() { must(d.TB, h.Close()) })
	return h
}

func fourCliques() []wire.Edge {
	return slices.Concat(testhost.Clique("a", 8), testhost.Clique("b", 8), testhost.Clique("c", 8), testhost.Clique("d", 8),
		testhost.Edges([2]string{"a0", "b0"}, [2]string{"b0", "c0"}, [2]string{"c0", "d0"}))
}

func TestEventsFoldToEveryReportWhileOptionsChangeAndReplicasComeAndGo(t *testing.T) {
	d, random := testhost.Start(t, broker.Config{}, host.Config{Services: without("group")}), rand.New(rand.NewPCG(1, 2))
	startService(d, "ingest")
	replicas := []*host.Host{startGroup(d), startGroup(d)}
	options := []wire.Options{
		{}, {K: []int{8, 16}}, {MinK: 8}, {Containing: "a0"}, {Weighted: true}, {Grouping: "off"}, {Grouping: "modularity"}, {NoTracking: true},
	}
	applied(d, "g", wire.Update{Add: fourCliques()})
	for round := range 24 {
		chosen := options[round%len(options)]
		chosen.Effort = 0.2
		version := applied(d, "g", wire.Update{Options: &chosen})
		for range random.IntN(6) {
			version = applied(d, "g", moveTo(fmt.Sprint("n", random.IntN(6)), string(rune('a'+random.IntN(4))), 8))
		}
		if round%3 == 0 {
			must(t, replicas[0].Close())
			replicas = append(replicas[1:], startGroup(d))
		}
		report, err := d.Client.AwaitProofs(d.Ctx, "g", version)
		must(t, err)
		if report.Error != "" || len(report.Groups) < 4 && chosen.Grouping != "off" {
			t.Fatalf("round %d: %+v", round, report)
		}
		if !chosen.NoTracking {
			checkTold(d, report)
		}
	}
	if told := len(d.Events("g")); told < 50 {
		t.Errorf("only %d events", told)
	}
}

func TestReplicasShareTheGraphsAndTakeOver(t *testing.T) {
	const graphs = 24
	d := testhost.Start(t, broker.Config{}, host.Config{Services: without("group")})
	first, second := startGroup(d), startGroup(d)
	held := func(h *host.Host) int { return int(testutil.ToFloat64(h.Env.Metrics.FollowedGraphs)) }
	for i := range graphs {
		groupsOf(d, fmt.Sprint("g", i), applied(d, fmt.Sprint("g", i), wire.Update{Add: twoCliques(), Options: &wire.Options{Curve: "off"}}), "a0")
	}
	testhost.Eventually(t, "each graph is held once", func() bool { return held(first)+held(second) == graphs })
	if held(first) == 0 || held(second) == 0 {
		t.Errorf("the replicas hold %d and %d graphs", held(first), held(second))
	}
	must(t, first.Close())
	for i := range graphs {
		id := fmt.Sprint("g", i)
		checkTold(d, d.Analyze(id, moveTo("a5", "b", 8)))
		if got := kinds(d.Events(id)); got != "birth birth growth contraction" {
			t.Errorf("%s: %s", id, got)
		}
	}
}

func TestAChangeIsStoredByItsOwnSizeAndWaitsInMemoryForTheGroupService(t *testing.T) {
	d := testhost.Start(t, broker.Config{}, host.Config{Services: without("group")})
	replica, paced := startGroup(d), wire.Options{Curve: "off", ReportEvery: wire.Duration(time.Hour)}
	d.Analyze("g", testhost.Load(planted(t, 1000), paced))
	stored := func() (bytes uint64) {
		for _, stream := range []bus.Stream{bus.Changes, bus.Data, bus.State, bus.Reports, bus.Objects} {
			info, err := d.Bus.Info(d.Ctx, stream)
			must(t, err)
			bytes += info.State.Bytes
		}
		return bytes
	}
	before := stored()
	groupsOf(d, "g", applied(d, "g", wire.Update{Add: testhost.Clique("new", 4)}), "new0")
	if after := stored(); after > before+2000 || before < 20_000 {
		t.Errorf("six edges took the store from %d to %d bytes", before, after)
	}

	must(t, replica.Close())
	var version uint64
	for i := range 100 {
		version = applied(d, "g", wire.Update{Add: testhost.Edges([2]string{"new0", fmt.Sprint("leaf", i)})})
	}
	if edits := len(d.Stored(bus.ChangeOf("g"))); edits > 12 {
		t.Errorf("%d edits wait", edits)
	}
	startGroup(d)
	if ids := groupsOf(d, "g", version, "leaf0", "leaf99"); ids[0] == "" || ids[0] != ids[1] {
		t.Errorf("the leaves are in %q", ids)
	}
}

func TestADeletionIsReportedThoughItsEditsWaitedForTheGroupService(t *testing.T) {
	d := testhost.Start(t, broker.Config{}, host.Config{Services: without("group")})
	replica := startGroup(d)
	d.Analyze("g", wire.Update{Add: twoCliques(), Options: &quick})
	must(t, replica.Close())
	applied(d, "g", wire.Update{Delete: true})
	testhost.Eventually(t, "the deletion is marked", func() bool {
		reached, err := d.Bus.Reached(d.Ctx, bus.ChangeOf("g"))
		return err == nil && reached == bus.Position{Major: 2, Minor: 2}
	})
	replica = startGroup(d)
	d.Await("g", func(r *wire.Report) bool { return r.Deleted })
	testhost.Eventually(t, "the graph is let go", func() bool { return testutil.ToFloat64(replica.Env.Metrics.FollowedGraphs) == 0 })
	if checkTold(d, d.Analyze("g", wire.Update{Add: twoCliques()})); groupsOf(d, "g", 0, "a0")[0] != "c4" {
		t.Errorf("an id was given out again: %s", kinds(d.Events("g")))
	}
}

func TestLostChangesOrDecisionsAreRebuiltUnderTheSameIDs(t *testing.T) {
	for _, lost := range []bus.Address{bus.DecisionOf("g"), bus.ChangeOf("g")} {
		t.Run(lost.Subject, func(t *testing.T) {
			d := testhost.Start(t, broker.Config{}, host.Config{Services: without("group")})
			replica := startGroup(d)
			d.Analyze("g", wire.Update{Add: fourCliques(), Options: &quick})
			d.Analyze("g", moveTo("a7", "b", 8))
			before := groupsOf(d, "g", 0, "a0", "a7", "c0", "d0")
			must(t, replica.Close())
			must(t, d.Bus.Purge(d.Ctx, bus.StateOf(pipeline.GroupsRecord, "g"), 0))
			must(t, d.Bus.Purge(d.Ctx, lost, 0))

			applied(d, "g", moveTo("c7", "d", 8))
			startGroup(d)
			report := d.Await("g", func(r *wire.Report) bool { return r.Graph.Version >= 3 && r.Error == "" })
			checkTold(d, report)
			if after := groupsOf(d, "g", 0, "a0", "a7", "c0", "c7"); !slices.Equal(before, after) {
				t.Errorf("the ids were %q, and are %q", before, after)
			}
		})
	}
}

func TestEventsAreNumberedOnAfterARebuildThoughTheyHaveExpired(t *testing.T) {
	d := testhost.Start(t, broker.Config{}, host.Config{Services: without("group")})
	replica := startGroup(d)
	d.Analyze("g", wire.Update{Add: fourCliques(), Options: &quick})
	must(t, replica.Close())
	for _, address := range []bus.Address{bus.EventOf("g", bus.AnyToken), bus.ChangeOf("g")} {
		must(t, d.Bus.Purge(d.Ctx, address, 0))
	}
	applied(d, "g", wire.Update{Add: testhost.Clique("e", 8)})
	startGroup(d)
	d.Await("g", func(r *wire.Report) bool { return r.Graph.Nodes == 40 && r.Error == "" })
	if events := d.Events("g"); len(events) != 1 || events[0].Sequence != 5 || events[0].Community != "c5" {
		t.Errorf("%s: %+v", kinds(events), events[0])
	}
}

func TestEdgesExpireFromTheGroupsWhileTheCurveIsAway(t *testing.T) {
	d := testhost.Start(t, broker.Config{}, host.Config{Services: without("curve")})
	applied(d, "g", wire.Update{Add: twoCliques(), Window: new(wire.Duration(time.Second))})
	testhost.Eventually(t, "the graph is empty", func() bool { return groupsOf(d, "g", 0, "a1")[0] == "" })
}

func TestASizeAboveTheLargestComponentEndsNoCommunity(t *testing.T) {
	d := testhost.InMemory(t)
	d.Analyze("g", wire.Update{Add: append(fourCliques(), testhost.Clique("e", 8)...), Options: &quick})
	for _, mistyped := range []wire.Options{{K: []int{35}}, {MinK: 32}, {MinK: 9, Containing: "e1"}} {
		report := d.Analyze("g", wire.Update{Options: &mistyped})
		if checkTold(d, report); report.Error == "" || len(d.Events("g")) != 5 {
			t.Errorf("%+v: %q, and %s", mistyped, report.Error, kinds(d.Events("g")))
		}
	}
}

func TestFixedSizesAreFollowedAsTheyAreEvenWhenAProofBettersThem(t *testing.T) {
	d := testhost.InMemory(t)
	poor := wire.Options{Method: "rs", Starts: 1, RandomSteps: new(31), Exact: "on", K: []int{8, 16}}
	report := d.Analyze("g", wire.Update{Add: fourCliques(), Options: &poor})
	checkTold(d, report)
	if events := d.Events("g"); len(events) < 3 || len(report.Communities) != 2 || report.Communities[1].Cut != 1 {
		t.Errorf("events %s for %+v", kinds(events), report.Communities)
	}
	if ids := groupsOf(d, "g", 0, "a1", "b1"); ids[0] == ids[1] {
		t.Errorf("the groups are %q", ids)
	}
}

func TestAPickThatIsNoGroupKeepsItsID(t *testing.T) {
	d := testhost.InMemory(t)
	union := func(report *wire.Report) wire.Community {
		for _, c := range report.Communities {
			if len(c.Parts) == 3 {
				return c
			}
		}
		t.Fatalf("no pick holds three groups: %+v", report.Communities)
		return wire.Community{}
	}
	first := union(d.Analyze("g", wire.Update{Add: fourCliques()}))
	if grown := union(d.Analyze("g", moveTo("new", "b", 8))); grown.ID != first.ID || grown.K != first.K+1 || grown.Followed {
		t.Errorf("%+v became %+v", first, grown)
	}
}
