package pipeline_test

import (
	"archive/zip"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lingergraph/linger/internal/broker"
	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/host"
	"github.com/lingergraph/linger/internal/limits"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/internal/wholefile"
	"github.com/lingergraph/linger/shared/client"
	"github.com/lingergraph/linger/shared/wire"
)

var writeFixture = flag.Bool("write-fixture", false, "write the store of the present format version, if there is none")

var fixtureDay = time.Date(2026, 1, 5, 0, 0, 0, 0, time.UTC)

// firstEvent is where a durable subscriber goes on. It leaves that event unread.
func firstEvent(d *testhost.Deployment, skip uint64) (first *wire.Event) {
	errFound := errors.New("found")
	err := d.Client.WatchEvents(d.Ctx, "windowed", client.Subscription{Durable: "reader"}, func(e *wire.Event) error {
		if first = e; e.Sequence <= skip {
			return nil
		}
		return errFound
	})
	if !errors.Is(err, errFound) {
		d.TB.Fatal(err)
	}
	return first
}

// The store holds one of everything: checkpoints with log after them, limits,
// options, a window, objects, a deleted graph, a subscriber, and an analysis half done.
func makeFixture(t *testing.T, path string) {
	store := broker.Config{StoreDir: t.TempDir()}
	d := testhost.Start(t, store, host.Config{
		Settings: pipeline.Settings{CheckpointBytes: 1}, Limits: limits.Limits{Graphs: 4},
		Storage: bus.Storage{Retention: 150 * 365 * 24 * time.Hour},
	})
	d.Analyze("deleted", wire.Update{Add: twoCliques()})
	d.Analyze("deleted", wire.Update{Delete: true})
	d.Analyze("windowed", wire.Update{
		ID: "first", Add: twoCliques(), Time: fixtureDay, Window: new(wire.Duration(48 * time.Hour)), Options: &wire.Options{Weighted: true, ImproveStarts: 1},
	})
	firstEvent(d, 1)
	large := wire.Update{Options: &wire.Options{Encoding: "json"}, Add: twoCliques()}
	for i := range 270 {
		large.AddNodes = append(large.AddNodes, fmt.Sprint(strings.Repeat("x", 4000), i))
	}
	d.Analyze("large", large)
	d.Stop()

	d = testhost.Start(t, store, host.Config{Services: without("curve")})
	_, err := d.Client.Apply(d.Ctx, "windowed", wire.Update{Time: fixtureDay.AddDate(0, 0, 1), Add: testhost.Clique("a", 7)})
	must(t, err)
	testhost.Eventually(t, "a job waits", func() bool { return len(d.Stored(pipeline.CurveQueue.Address)) > 0 })
	d.Stop()

	must(t, wholefile.Write(path, func(w io.Writer) error {
		archive := zip.NewWriter(w)
		return errors.Join(archive.AddFS(os.DirFS(store.StoreDir)), archive.Close())
	}))
}

// A fixture is never rewritten. A new format version adds its own, and the old ones must go on opening.
func TestStoresOfEveryReleaseOpenWhole(t *testing.T) {
	for format := 1; format <= bus.Format; format++ {
		path := filepath.Join("testdata", fmt.Sprintf("store-format-%d.zip", format))
		if _, err := os.Stat(path); err != nil && *writeFixture && format == bus.Format {
			makeFixture(t, path)
		}
		checkFixture(t, openFixture(t, path))
	}
}

func openFixture(t *testing.T, path string) *testhost.Deployment {
	archive, err := zip.OpenReader(path)
	must(t, err)
	store := broker.Config{StoreDir: t.TempDir()}
	must(t, errors.Join(os.CopyFS(store.StoreDir, archive), archive.Close()))
	return testhost.Start(t, store, host.Config{Settings: pipeline.Settings{AckWait: time.Second}})
}

// The first release's `linger serve` was killed while it worked on six busy graphs. Each graph
// has the cliques a, b and c. "idle" has had a clique e too, and "fixed" has the sizes 6 and 14.
func TestAKilledStoreOfFormat1KeepsItsIDsAndEvents(t *testing.T) {
	d := openFixture(t, filepath.Join("testdata", "store-format-1-killed.zip"))
	withGroups := func(nodes int) func(*wire.Report) bool {
		return func(r *wire.Report) bool { return r.Graph.Nodes == nodes && len(r.Groups) > 0 }
	}
	idOf := func(graph, node string) string {
		for _, e := range d.Events(graph) {
			if slices.Contains(e.Members, node) {
				return e.Community
			}
		}
		return "none"
	}
	for i := range 6 {
		graph := fmt.Sprint("busy", i)
		checkTold(d, d.Await(graph, withGroups(27)))
		if ids := groupsOf(d, graph, 0, "n3", "n4", "n5"); !slices.Equal(ids, []string{idOf(graph, "a1"), idOf(graph, "b1"), idOf(graph, "c1")}) ||
			strings.ReplaceAll(kinds(d.Events(graph)), " growth", "") != "birth birth birth" {
			t.Errorf("%s has the ids %q after %s", graph, ids, kinds(d.Events(graph)))
		}
	}

	checkTold(d, d.Await("idle", withGroups(21)))
	checkTold(d, d.Analyze("idle", wire.Update{Add: testhost.Clique("e", 5)}))
	if told := kinds(d.Events("idle")); told != "birth birth birth birth death resurgence" || groupsOf(d, "idle", 0, "e1")[0] != idOf("idle", "e1") {
		t.Errorf("the idle graph's events: %s", told)
	}
	checkTold(d, d.Await("fixed", withGroups(21)))
	if told := kinds(d.Events("fixed")); told != "birth birth" {
		t.Errorf("the events of fixed sizes: %s", told)
	}
	if report := d.Analyze("untracked", wire.Update{}); len(report.Groups) != 3 || len(d.Events("untracked")) > 0 {
		t.Errorf("the graph that is not tracked: %+v", report.Groups)
	}
}

func checkFixture(t *testing.T, d *testhost.Deployment) {
	resumed := d.Await("windowed", func(r *wire.Report) bool { return r.Graph.Nodes == 15 && r.PendingProofs == 0 })
	if weight := d.Graph(resumed).TotalWeight(); weight != 44+21 || kinds(d.Events("windowed")) != "birth birth growth" {
		t.Errorf("the resumed version weighs %d, with events %s", weight, kinds(d.Events("windowed")))
	}
	if next := firstEvent(d, 0); next.Sequence != 2 {
		t.Errorf("the subscriber goes on from event %d", next.Sequence)
	}
	d.Analyze("windowed", wire.Update{ID: "first", Add: twoCliques()})
	expired := d.Analyze("windowed", wire.Update{Time: fixtureDay.AddDate(0, 0, 2), Add: testhost.Clique("c", 5)})
	grown := d.Events("windowed")[2]
	if weight := d.Graph(expired).TotalWeight(); weight != 21+10 || !slices.Equal(testhost.Followed(expired)[grown.Community], grown.Members) {
		t.Errorf("after the window the graph weighs %d, and follows %v", weight, testhost.Followed(expired))
	}

	large, err := d.Client.Report(d.Ctx, "large")
	must(t, err)
	if d.Graph(large).Nodes() != 284 || large.Communities[0].Status != wire.Optimal || d.Analyze("large", wire.Update{AddNodes: []string{"y"}}).Graph.Nodes != 285 {
		t.Errorf("the large graph: %+v", large)
	}
	if graphs, err := d.Client.Graphs(d.Ctx); err != nil || len(graphs) != 2 || kinds(d.Events("deleted")) != "birth birth death death" {
		t.Errorf("graphs %+v: %v", graphs, err)
	}
	d.Analyze("third", wire.Update{})
	d.Analyze("fourth", wire.Update{})
	if _, err := d.Client.Apply(d.Ctx, "fifth", wire.Update{}); err == nil {
		t.Error("the limit on graphs was forgotten")
	}
}
