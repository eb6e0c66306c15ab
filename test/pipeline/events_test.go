package pipeline_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lingergraph/linger/internal/broker"
	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/host"
	"github.com/lingergraph/linger/internal/story"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/client"
	"github.com/lingergraph/linger/shared/wire"
)

func twoCliques() []wire.Edge {
	return slices.Concat(testhost.Clique("a", 6), testhost.Clique("b", 8), testhost.Edges([2]string{"a0", "b0"}))
}

func kinds(events []*wire.Event) string {
	var names []string
	for _, e := range events {
		names = append(names, string(e.Kind))
	}
	return strings.Join(names, " ")
}

func TestAPlantedStoryYieldsJustItsEventsThroughARestart(t *testing.T) {
	store := broker.Config{StoreDir: t.TempDir()}
	d, told := testhost.Start(t, store, host.Config{}), 0
	for number, step := range story.Tell(3) {
		if number%7 == 6 {
			d.Stop()
			d = testhost.Start(t, store, host.Config{})
		}
		report := d.Analyze("story", wire.Update{Replace: true, Add: testhost.Edges(step.Edges...), Options: &wire.Options{Effort: 0.2}})
		events := d.Events("story")
		var got, want []string
		for _, e := range events[told:] {
			if e.Kind != wire.Split || e.Community == e.Into[0] { // a split has an event for each part
				got = append(got, string(e.Kind))
			}
		}
		for _, e := range step.Events {
			want = append(want, e.Kind)
		}
		slices.Sort(got)
		if slices.Sort(want); !slices.Equal(got, want) {
			t.Errorf("step %d: events %v, want %v", number, got, want)
		}
		told = len(events)

		living := testhost.Fold(events)
		if diff := cmp.Diff(testhost.Followed(report), living); diff != "" || len(living) != len(step.Groups) {
			t.Fatalf("step %d: %d groups planted, %d alive; report against events:\n%s", number, len(step.Groups), len(living), diff)
		}
	}
}

func TestAnUnchangedGraphGetsAReportButNoEvents(t *testing.T) {
	d := testhost.InMemory(t)
	first := d.Analyze("g", wire.Update{Add: twoCliques()})
	for _, update := range []wire.Update{{}, {Replace: true, Add: twoCliques()}, {Add: twoCliques()}, {Remove: testhost.Clique("absent", 2)}} {
		report := d.Analyze("g", update)
		if diff := cmp.Diff(first.Communities, report.Communities); diff != "" || !slices.Equal(first.Curve, report.Curve) {
			t.Errorf("version %d differs: %s", report.Graph.Version, diff)
		}
	}
	if got := kinds(d.Events("g")); got != "birth birth" {
		t.Errorf("events: %s", got)
	}
}

func TestAMistypedOptionEndsNoCommunityButALostAnchorDoes(t *testing.T) {
	d := testhost.InMemory(t)
	anchored, mistyped := wire.Options{Containing: "a1", Exact: "off"}, wire.Options{Containing: "nobody"}
	first := d.Analyze("g", wire.Update{Options: &anchored, Add: twoCliques()})
	d.Analyze("g", wire.Update{Options: &mistyped})
	d.Analyze("g", wire.Update{Remove: testhost.Clique("b", 2)})
	again := d.Analyze("g", wire.Update{Options: &anchored})
	if diff := cmp.Diff(testhost.Followed(first), testhost.Followed(again)); diff != "" || kinds(d.Events("g")) != "birth" {
		t.Errorf("events %s: %s", kinds(d.Events("g")), diff)
	}
	if d.Analyze("g", wire.Update{RemoveNodes: []string{"a1"}}); kinds(d.Events("g")) != "birth death" {
		t.Errorf("events: %s", kinds(d.Events("g")))
	}
}

func TestADurableSubscriberGetsWhatItMissed(t *testing.T) {
	store, errEnough := broker.Config{StoreDir: t.TempDir()}, errors.New("enough")
	d := testhost.Start(t, store, host.Config{})
	var received []*wire.Event
	// The event at which the subscriber fails does not count as received.
	receiveBefore := func(sequence uint64) {
		err := d.Client.WatchEvents(d.Ctx, "g", client.Subscription{Durable: "alerts"}, func(e *wire.Event) error {
			if e.Sequence == sequence {
				return errEnough
			}
			received = append(received, e)
			return nil
		})
		if !errors.Is(err, errEnough) {
			t.Fatal(err)
		}
	}
	d.Analyze("g", wire.Update{Options: &quick, Add: twoCliques()})
	receiveBefore(2)
	d.Analyze("g", wire.Update{Add: testhost.Clique("a", 7)})
	d.Stop()
	d = testhost.Start(t, store, host.Config{})
	d.Analyze("g", wire.Update{Replace: true})
	receiveBefore(5)

	if got := kinds(received); got != "birth birth growth death" || !slices.Equal(received[2].Joined, []string{"a6"}) {
		t.Errorf("received %s", got)
	}
}

func TestResultsCanBeJSONForStockClients(t *testing.T) {
	d := testhost.InMemory(t)
	d.Analyze("g", wire.Update{Options: &wire.Options{Exact: "off", Encoding: "json"}, Add: twoCliques()})
	d.Analyze("g", wire.Update{Delete: true})
	for _, m := range slices.Concat(d.Stored(bus.ReportOf("g")), d.Stored(bus.EventOf("g", bus.AnyToken))) {
		if text := string(m.Body); !strings.HasPrefix(text, `{"schema":1,`) || strings.Contains(text, "null") {
			t.Errorf("%s: %s", m.Subject, text)
		}
	}
}
