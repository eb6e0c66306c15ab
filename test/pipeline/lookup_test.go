package pipeline_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/client"
	"github.com/lingergraph/linger/shared/wire"
)

func groupsOf(d *testhost.Deployment, graph string, version uint64, nodes ...wire.Label) (ids []string) {
	d.TB.Helper()
	answer, err := d.Client.Lookup(d.Ctx, graph, wire.Lookup{Nodes: nodes, Version: version})
	must(d.TB, err)
	if answer.Version < version {
		d.TB.Fatalf("asked for version %d, and got %d", version, answer.Version)
	}
	for _, node := range nodes {
		if id := answer.Nodes[string(node)]; id != nil {
			ids = append(ids, *id)
		} else {
			ids = append(ids, "")
		}
	}
	return ids
}

func applied(d *testhost.Deployment, graph string, update wire.Update) uint64 {
	d.TB.Helper()
	version, err := d.Client.Apply(d.Ctx, graph, update)
	must(d.TB, err)
	return version
}

// moveTo takes a node's edges away, and joins it to a whole clique.
func moveTo(node, clique string, size int) wire.Update {
	update := wire.Update{RemoveNodes: []string{node}}
	for i := range size {
		update.Add = append(update.Add, wire.Edge{Source: node, Target: fmt.Sprint(clique, i)})
	}
	return update
}

func TestALookupGivesEveryGroupAsTheReportDoes(t *testing.T) {
	d, families := testhost.InMemory(t), wire.Update{Options: &wire.Options{Curve: "off"}}
	for i := range 16 {
		own := fmt.Sprint(i, "-")
		families.Add = append(families.Add, wire.Edge{Source: own + "0", Target: fmt.Sprint((i+4)%16, "-1")})
		families.Add = append(families.Add, testhost.Clique(own, 12)...)
		for v := range 12 {
			kin := fmt.Sprint(i/4*4+(i+1+v%3)%4, "-")
			families.Add = append(families.Add, wire.Edge{Source: fmt.Sprint(own, v), Target: fmt.Sprint(kin, (v+i)%12)})
		}
	}
	report := d.Analyze("g", families)
	if last := report.Groups[len(report.Groups)-1]; last.Level == 0 {
		t.Fatal("the report has no coarser level to look up")
	}
	for _, group := range report.Groups {
		answer, err := d.Client.Lookup(d.Ctx, "g", wire.Lookup{Group: group.ID})
		must(t, err)
		if len(group.Members) == 0 {
			group.Members = nil
		}
		if diff := cmp.Diff(&group, answer.Group); diff != "" {
			t.Fatalf("%s: %s", group.ID, diff)
		}
		if group.Level > 0 {
			continue
		}
		if id, err := d.Client.GroupOf(d.Ctx, "g", group.Members[0]); id != group.ID {
			t.Errorf("%s is in %q, not in %s: %v", group.Members[0], id, group.ID, err)
		}
	}
	if answer, err := d.Client.Lookup(d.Ctx, "g", wire.Lookup{Group: "c9999"}); err != nil || answer.Group != nil {
		t.Errorf("a group that there is not: %+v, %v", answer, err)
	}
}

func TestALookupWaitsForAnyUpdateAndSaysWhenThereAreNoGroups(t *testing.T) {
	d := testhost.InMemory(t)
	applied(d, "g", wire.Update{Add: twoCliques(), Options: &quick})
	another := applied(d, "another", wire.Update{Add: twoCliques(), Options: &wire.Options{Grouping: "off"}})
	rejected, err := d.Bus.Send(d.Ctx, bus.Letter{To: bus.InputOf("g"), Data: []byte("nonsense")})
	must(t, err)
	for _, version := range []uint64{0, another, rejected} {
		if ids := groupsOf(d, "g", version, "a1", "b1", "zed"); !slices.Equal(ids, []string{"c2", "c1", ""}) {
			t.Errorf("at version %d: %q", version, ids)
		}
	}

	applied(d, "untracked", wire.Update{Add: twoCliques(), Options: &wire.Options{NoTracking: true}})
	deleted := applied(d, "g", wire.Update{Delete: true})
	for graph, reason := range map[string]string{"g": "no graph", "never": "no graph", "another": "grouping off", "untracked": "no_tracking"} {
		_, err := d.Client.Lookup(d.Ctx, graph, wire.Lookup{Nodes: []wire.Label{"a1"}, Version: deleted})
		if !errors.Is(err, client.ErrNoGroups) || !strings.Contains(err.Error(), reason) {
			t.Errorf("%s: %v", graph, err)
		}
	}
}

func TestAStockClientLooksUpInJSONAndALargeGroupComesWhole(t *testing.T) {
	d, star := testhost.InMemory(t), wire.Update{Options: &wire.Options{Curve: "off"}}
	for i := range 300 {
		star.Add = append(star.Add, wire.Edge{Source: "7", Target: fmt.Sprint(strings.Repeat("x", 4000), i)})
	}
	d.Analyze("g", star)
	for question, want := range map[string]string{
		`{"nodes": [7]}`:     `{"version":1,"nodes":{"7":"c1"}}`,
		`{"nodes": ["zed"]}`: `{"version":1,"nodes":{"zed":null}}`,
		`{"nodes": {}}`:      `"error":"reading the lookup`,
	} {
		reply, err := d.Bus.Conn().RequestWithContext(d.Ctx, "linger.lookup.g", []byte(question))
		must(t, err)
		if !strings.Contains(string(reply.Data), want) {
			t.Errorf("%s: %s, want %s", question, reply.Data, want)
		}
	}
	if answer, err := d.Client.Lookup(d.Ctx, "g", wire.Lookup{Group: "c1"}); err != nil || len(answer.Group.Members) != 301 {
		t.Errorf("the large group: %v", err)
	}
}

func TestReportsArePacedButEventsAndLookupsAreNot(t *testing.T) {
	d, paced := testhost.InMemory(t), wire.Options{ReportEvery: wire.Duration(time.Hour), Exact: "off"}
	first := d.Analyze("g", wire.Update{Add: twoCliques(), Options: &paced})
	moved := applied(d, "g", moveTo("a5", "b", 8))
	if ids := groupsOf(d, "g", moved, "a5", "b1"); ids[0] != ids[1] {
		t.Errorf("a5 and b1 are in %q", ids)
	}
	testhost.Eventually(t, "the move is told", func() bool { return kinds(d.Events("g")) == "birth birth growth contraction" })
	if head, _, err := d.Env.Head(d.Ctx, "g"); err != nil || head.Analysis.Ref.Version != first.Graph.Version {
		t.Errorf("version %d is analysed within the hour: %v", head.Analysis.Ref.Version, err)
	}

	paced.Top = 1
	report := d.Analyze("g", wire.Update{Options: &paced})
	if diff := cmp.Diff(testhost.Fold(d.Events("g")), testhost.Followed(report)); diff != "" {
		t.Error(diff)
	}
	paced.ReportEvery = wire.Duration(200 * time.Millisecond)
	d.Analyze("g", wire.Update{Options: &paced})
	d.Analyze("g", moveTo("a5", "a", 5)) // comes when its time is up
}

func TestASubscriptionIsNarrowedToAGroupOrANode(t *testing.T) {
	d := testhost.InMemory(t)
	d.Analyze("g", wire.Update{Add: append(twoCliques(), testhost.Clique("c", 5)...), Options: &quick})
	d.Analyze("g", moveTo("a5", "b", 8))
	d.Analyze("g", wire.Update{Delete: true})
	for want, narrowed := range map[string]client.Subscription{
		"birth c2, contraction c2, death c2":            {History: true, Group: "c2"},
		"birth c2, growth c1, contraction c2, death c1": {History: true, Node: "a5"},
	} {
		var got []string
		errEnough := errors.New("enough")
		err := d.Client.WatchEvents(d.Ctx, "g", narrowed, func(e *wire.Event) error {
			if got = append(got, string(e.Kind)+" "+e.Community); e.Kind == wire.Death {
				return errEnough
			}
			return nil
		})
		if !errors.Is(err, errEnough) || strings.Join(got, ", ") != want {
			t.Errorf("%+v gives %q: %v", narrowed, got, err)
		}
	}
}
