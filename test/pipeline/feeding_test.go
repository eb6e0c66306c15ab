package pipeline_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/lingergraph/linger/internal/broker"
	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/internal/host"
	"github.com/lingergraph/linger/internal/limits"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/client"
	"github.com/lingergraph/linger/shared/wire"
)

func withEdges(count int) func(*wire.Report) bool {
	return func(r *wire.Report) bool { return r.Graph.Edges == count }
}

func TestAMalformedUpdateIsPublishedWithItsReasonAndBlocksNothing(t *testing.T) {
	d := testhost.InMemory(t)
	conn := d.Bus.Conn()
	rejected, err := conn.SubscribeSync("linger.rejected.>")
	must(t, err)
	missing := &nats.Msg{Subject: "linger.in.g", Header: nats.Header{bus.ObjectHeader: {"nowhere"}}}
	must(t, errors.Join(
		conn.Publish("linger.in.g", []byte(`{"add": [["a", "b"], [2, 3]]}`)),
		conn.Publish("linger.in.g", []byte(`{"remove": [["a", "b"]], "add": [["x", "y"], ["z"]]}`)),
		conn.Publish("linger.in.g.h", []byte(`{}`)),
		conn.PublishMsg(missing),
		conn.Publish("linger.in.g", []byte("\x81\xa3add\x91\x92\xa1b\x02")),
	))
	for i, want := range []struct{ subject, reason string }{
		{"linger.rejected.g", "add[1]: an edge must be"}, {"linger.rejected.invalid.id", `graph id "g.h"`}, {"linger.rejected.g", `object "nowhere": not found`},
	} {
		msg, err := rejected.NextMsgWithContext(d.Ctx)
		must(t, err)
		r, err := codec.Decode[wire.Rejection](msg.Data)
		if err != nil || msg.Subject != want.subject || r.Sequence != uint64(i+2) || !strings.Contains(r.Reason, want.reason) {
			t.Errorf("%s has %+v, %v; want %+v", msg.Subject, r, err, want)
		}
	}
	report := d.Await("g", func(r *wire.Report) bool { return r.Graph.Version == 5 })
	if labels := d.Graph(report).Labels(); report.Graph.Edges != 3 || !slices.Equal(labels, []string{"2", "3", "a", "b"}) {
		t.Errorf("%d edges among %q", report.Graph.Edges, labels)
	}
}

func TestNoRejectionGoesUnheard(t *testing.T) {
	d := testhost.InMemory(t)
	feeder := d.Client.NewFeeder("g", nil)
	for reason, update := range map[string]wire.Update{"label is empty": {AddNodes: []string{""}}, "--max-effort": {Options: &wire.Options{Effort: 5000}}} {
		must(t, feeder.Send(d.Ctx, update))
		_, err := feeder.Flush(d.Ctx)
		if rejection, is := errors.AsType[*wire.Rejection](err); !is || !strings.Contains(rejection.Reason, reason) {
			t.Errorf("a feeder without a callback returned %v, want %q", err, reason)
		}
	}
	answer, err := d.Bus.Conn().RequestWithContext(d.Ctx, "linger.sync", []byte(`{"through": "ten"}`))
	if must(t, err); !strings.Contains(string(answer.Data), `"error":"field \"through\"`) {
		t.Errorf("a malformed request was answered with %s", answer.Data)
	}
}

func TestNoHeaderOfAProducersBlocksIngest(t *testing.T) {
	d := testhost.InMemory(t)
	send := func(subject string, header nats.Header) {
		must(t, d.Bus.Conn().PublishMsg(&nats.Msg{Subject: subject, Header: header}))
		must(t, d.Bus.Conn().Flush())
	}
	for i, header := range []nats.Header{{"Status": {"404"}}, {"Status": {"100"}}, {"Status": {"409"}}, {"Status": {"500"}}, {"Nats-Time-Stamp": {"x"}}} {
		send("linger.in.g", header)
		send("$O.LINGER_UPLOADS.M.YWJj", header) // describes the object "abc"
		testhost.Eventually(t, "the upload is stored", func() bool {
			uploads, err := d.Bus.Info(d.Ctx, bus.Uploads) // by sequence, since a damaged one may be collected at any time
			return err == nil && uploads.State.LastSeq > uint64(i)
		})
		send("linger.in.g", nats.Header{bus.ObjectHeader: {"abc"}})
	}
	if report := d.Analyze("g", wire.Update{Add: testhost.Clique("a", 2)}); report.Graph.Version != 11 || len(d.Stored(bus.RejectedOf("g"))) != 10 {
		t.Errorf("version %d, after %d rejections", report.Graph.Version, len(d.Stored(bus.RejectedOf("g"))))
	}
}

func TestAHeavyAnalysisLetsOthersByAndCanBeTakenBack(t *testing.T) {
	t.Parallel()
	d := testhost.InMemory(t)
	endless := wire.Options{Method: "crr", Starts: 1, ImproveStarts: 50_000, Exact: "off"}
	for k := 10; k < 190; k++ {
		endless.K = append(endless.K, k)
	}
	_, err := d.Client.Apply(d.Ctx, "heavy", testhost.Load(planted(t, 200), endless))
	must(t, err)
	testhost.Eventually(t, "its jobs fill their window", func() bool { return messagesIn(d, bus.Jobs) >= pipeline.JobWindow-8 })
	d.Analyze("quiet", wire.Update{Options: &quick, Add: twoCliques()})
	if _, err := d.Client.Report(d.Ctx, "heavy"); !errors.Is(err, client.ErrNoReport) {
		t.Fatalf("the heavy graph finished first, so this test shows nothing: %v", err)
	}
	if report := d.Analyze("heavy", wire.Update{Options: &quick}); report.Error != "" || len(report.Curve) == 0 {
		t.Errorf("with new options: %q", report.Error)
	}
}

func TestAVersionWithMoreJobsThanItsWindowRunsThemAll(t *testing.T) {
	d := testhost.InMemory(t)
	report := d.Analyze("g", wire.Update{Add: twoCliques(), Options: &wire.Options{Method: "crr", K: []int{4, 5, 9}, ImproveStarts: 5000, Exact: "off"}})
	if parts, err := d.Bus.List(d.Ctx, pipeline.Ref{Graph: "g", Version: 1}.Parts()); err != nil || len(parts) != 301 || len(report.Communities) != 3 {
		t.Errorf("%d parts: %v", len(parts), err)
	}
}

func TestAStockClientCanUploadALargeUpdate(t *testing.T) {
	d := testhost.InMemory(t)
	js, err := jetstream.New(d.Bus.Conn())
	must(t, err)
	uploads, err := js.ObjectStore(d.Ctx, "LINGER_UPLOADS")
	must(t, err)
	_, err = uploads.PutString(d.Ctx, "my update.json", `{"replace": true,`+strings.Repeat(" ", 2<<20)+`"add": [["a", "b"]]}`)
	must(t, err)
	_, err = js.PublishMsg(d.Ctx, &nats.Msg{Subject: "linger.in.g", Header: nats.Header{"Linger-Object": {"my update.json"}}})
	must(t, err)
	if report := d.Await("g", withEdges(1)); report.Graph.Version != 1 {
		t.Errorf("version %d", report.Graph.Version)
	}
}

func TestARetriedUpdateCountsOnce(t *testing.T) {
	d := testhost.InMemory(t)
	update := wire.Update{ID: "batch 1", Options: &wire.Options{Weighted: true}, Add: testhost.Edges([2]string{"a", "b"})}
	for _, id := range []string{"g", "other"} {
		d.Analyze(id, update)
		if weight := d.Graph(d.Analyze(id, update)).TotalWeight(); weight != 1 {
			t.Errorf("%s weighs %d", id, weight)
		}
	}
}

func TestEdgesExpireByTheClockWhileNothingArrives(t *testing.T) {
	d := testhost.InMemory(t)
	version, err := d.Client.Apply(d.Ctx, "g", wire.Update{Options: &quick, Window: new(wire.Duration(time.Second)), Add: testhost.Clique("a", 5)})
	must(t, err)
	arrived := d.Stored(bus.InputOf("g"))[0].Time
	if report := d.Await("g", withEdges(0)); report.Graph.Version <= version || report.Graph.Time.Sub(arrived) < time.Second {
		t.Errorf("emptied in version %d at %v, after arriving at %v", report.Graph.Version, report.Graph.Time, arrived)
	}
}

func TestLimitsAreNamedAndHoldAcrossARestart(t *testing.T) {
	store := broker.Config{StoreDir: t.TempDir()}
	testhost.Start(t, store, host.Config{Limits: limits.Limits{Graphs: 1, UpdateBytes: 200, Depth: 2}}).Stop()
	d := testhost.Start(t, store, host.Config{})
	d.Analyze("first", wire.Update{AddNodes: []string{"a"}})
	for flag, c := range map[string]struct {
		graph  string
		update wire.Update
	}{
		"--max-graphs":       {"second", wire.Update{}},
		"--max-update-bytes": {"first", wire.Update{AddNodes: []string{strings.Repeat("a", 2<<20)}}},
		"limit of 2":         {"first", wire.Update{Add: testhost.Clique("a", 2)}},
	} {
		_, err := d.Client.Apply(d.Ctx, c.graph, c.update)
		if rejection, is := errors.AsType[*wire.Rejection](err); !is || !strings.Contains(rejection.Reason, flag) {
			t.Errorf("%s: error %v", flag, err)
		}
	}
	_, err := d.Client.Delete(d.Ctx, "first")
	must(t, err)
	d.Analyze("second", wire.Update{})
}

func TestAFloodIsCoalescedAndStarvesNoOne(t *testing.T) {
	d := testhost.InMemory(t)
	d.Analyze("busy", testhost.Load(planted(t, 500), quick))
	reports, err := d.Bus.Conn().SubscribeSync("linger.report.busy")
	must(t, err)
	quietDone, flooded := make(chan struct{}), make(chan error)
	sent, version := 0, uint64(0)
	go func() {
		feeder := d.Client.NewFeeder("busy", func(r *wire.Rejection) { t.Error(r) })
		var err error
		for enough := false; err == nil && !enough; sent++ {
			err = feeder.Send(d.Ctx, wire.Update{Add: testhost.Edges([2]string{"0", fmt.Sprint("new", sent%200)})})
			select {
			case <-quietDone:
				during, _, _ := reports.Pending()
				enough = sent > 500 && during >= 3
			default:
			}
		}
		if err == nil {
			version, err = feeder.Flush(d.Ctx)
		}
		flooded <- err
	}()
	for i := range 3 {
		d.Analyze("quiet", wire.Update{Options: &quick, Add: testhost.Clique("a", 4+i)})
		if jobs, err := d.Bus.Info(d.Ctx, bus.Jobs); err != nil || jobs.State.Msgs > 100 {
			t.Errorf("a backlog of jobs: %+v, %v", jobs, err)
		}
	}
	close(quietDone)
	must(t, <-flooded)

	last := d.Await("busy", func(r *wire.Report) bool { return r.Graph.Version == version })
	if analysed, _, _ := reports.Pending(); last.Graph.Nodes != 700 || analysed > sent/2 {
		t.Errorf("%d updates gave %d reports and %d nodes", sent, analysed, last.Graph.Nodes)
	}
}

func TestADeletedGraphEndsItsCommunitiesAndCanBeginAgain(t *testing.T) {
	d := testhost.InMemory(t)
	create := wire.Update{Options: &quick, Add: twoCliques()}
	d.Analyze("g", create)
	if last := d.Analyze("g", wire.Update{Delete: true}); !last.Deleted || len(testhost.Fold(d.Events("g"))) != 0 {
		t.Errorf("report %+v, and still alive: %v", last, testhost.Fold(d.Events("g")))
	}
	graphs, _ := d.Client.Graphs(d.Ctx)
	if _, err := d.Client.Report(d.Ctx, "g"); !errors.Is(err, client.ErrNoReport) || len(graphs) != 0 {
		t.Errorf("graphs %v, and error %v", graphs, err)
	}
	d.Analyze("g", create)
	if got := kinds(d.Events("g")); got != "birth birth death death birth birth" {
		t.Errorf("events: %s", got)
	}
}

func TestDeploymentsWithDifferentPrefixesShareAServer(t *testing.T) {
	d := testhost.InMemory(t)
	second, err := host.Start(d.Ctx, d.Bus.Conn(), host.Config{Services: host.Analysts, Prefix: "team.b", Storage: bus.Storage{InMemory: true}})
	must(t, err)
	defer second.Close()
	d.Analyze("g", wire.Update{Options: &quick, Add: testhost.Clique("a", 3)})
	if other := testhost.Observe(t, second.Env.Bus).Analyze("g", wire.Update{Options: &quick, Add: testhost.Clique("b", 4)}); other.Graph.Edges != 6 {
		t.Errorf("the second deployment's graph has %d edges", other.Graph.Edges)
	}
}
