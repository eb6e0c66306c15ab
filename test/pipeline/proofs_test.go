package pipeline_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lingergraph/linger/internal/broker"
	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/internal/host"
	"github.com/lingergraph/linger/internal/lfr"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/wire"
)

// hopeless asks for proofs that would take a lifetime, of a graph with next to no groups.
func hopeless(t *testing.T) wire.Update {
	params := lfr.Defaults(400)
	params.Mixing = 0.9
	network, err := lfr.Generate(t.Context(), params)
	must(t, err)
	return testhost.Load(testgraph.FromEdges(400, network.Edges, nil), wire.Options{
		K: []int{150, 200}, Effort: 0.05, Grouping: "off", Exact: "on", ExactTime: wire.Duration(time.Hour),
	})
}

func firstReport(d *testhost.Deployment, id string, update wire.Update) *wire.Report {
	version, err := d.Client.Apply(d.Ctx, id, update)
	must(d.TB, err)
	report, err := d.Client.AwaitReport(d.Ctx, id, version)
	must(d.TB, err)
	return report
}

func allOptimal(report *wire.Report) bool {
	peaks := slices.DeleteFunc(slices.Clone(report.Communities), func(c wire.Community) bool { return c.Method == "tracked" })
	return len(peaks) > 0 && !slices.ContainsFunc(peaks, func(c wire.Community) bool {
		return c.Status != wire.Optimal || c.Prover != "branch-and-bound"
	})
}

func TestLongProofsHoldUpNoOtherGraphAndEndWithTheirVersion(t *testing.T) {
	d := testhost.Start(t, broker.Config{}, host.Config{Settings: pipeline.Settings{Workers: 1, CPUs: 1}})
	firstReport(d, "hard", hopeless(t))
	if easy := d.Analyze("easy", wire.Update{Add: twoCliques()}); !allOptimal(easy) {
		t.Errorf("beside the long proofs: %+v", easy.Communities)
	}
	if hard, err := d.Client.Report(d.Ctx, "hard"); err != nil || hard.PendingProofs != 2 {
		t.Fatalf("the long proofs were not running: %v", err)
	}

	d.Analyze("hard", wire.Update{Delete: true})
	if asked := d.Analyze("easy", wire.Update{Options: &wire.Options{Exact: "on"}}); !allOptimal(asked) {
		t.Errorf("after the long proofs: %+v", asked.Communities)
	}
}

func TestAReportNamesAModelThoughNoneWasGiven(t *testing.T) {
	d := testhost.InMemory(t)
	if report := d.Analyze("g", wire.Update{Add: twoCliques()}); report.Options.Model != "compact" || !allOptimal(report) {
		t.Errorf("the model is %q, with %+v", report.Options.Model, report.Communities)
	}
	// A client that changes one option sends the rest back, which must not hand the proofs to HiGHS.
	if options, err := d.Client.Options(d.Ctx, "g"); err != nil || options.Model != "" {
		t.Errorf("the graph's own model is %q: %v", options.Model, err)
	}
}

func TestUnaskedProofsAreTriedOnALargeGraphOnlyWhereTheCutIsSmall(t *testing.T) {
	d := testhost.InMemory(t)
	options := wire.Options{K: []int{6}, Effort: 0.05, Grouping: "off"}
	update := testhost.Load(planted(t, 1500), options)
	if report := d.Analyze("knit", update); report.Revision != 1 || report.Communities[0].Status != wire.Heuristic {
		t.Errorf("with no small cut, revision %d has %+v", report.Revision, report.Communities[0])
	}

	whisker := testhost.Clique("w", 6)[1:]
	update.Add = slices.Concat(update.Add, whisker, testhost.Edges([2]string{"w0", "1"}))
	if report := d.Analyze("whiskered", update); report.Revision != 2 || !allOptimal(report) {
		t.Errorf("with a whisker, revision %d has %+v", report.Revision, report.Communities[0])
	}
}

func TestProofsAreQueuedAFewAtATimeAndTheSmallestCutFirst(t *testing.T) {
	d := testhost.Start(t, broker.Config{}, host.Config{Services: without("exact")})
	options := wire.Options{Exact: "on", Effort: 0.1, NoTracking: true}
	for k := 2; k < 34; k++ {
		options.K = append(options.K, k)
	}
	first := firstReport(d, "g", testhost.Load(testgraph.Karate(t), options))
	testhost.Eventually(t, "the version is done", func() bool { return len(d.Stored(bus.StateOf(pipeline.DoneRecord, "g"))) > 0 })
	var queued, all []float64
	for _, m := range d.Stored(pipeline.ExactQueue.Address) {
		job, err := bus.Open[pipeline.ExactJob](d.Ctx, d.Bus, m)
		must(t, err)
		queued = append(queued, float64(job.Candidates[0].Found.Score.Cut))
	}
	for _, c := range first.Communities {
		all = append(all, c.Cut)
	}
	if slices.Sort(all); !slices.Equal(queued, all[:16]) {
		t.Errorf("the cuts queued are %v, of %v", queued, all)
	}

	startService(d, "exact")
	if last := d.Await("g", func(r *wire.Report) bool { return r.PendingProofs == 0 }); !allOptimal(last) || last.Revision != 33 {
		t.Errorf("revision %d has %+v", last.Revision, last.Communities)
	}
}

func TestOnlyAVersionThatFollowsAnotherIsHeld(t *testing.T) {
	for _, atOnce := range []bool{false, true} {
		d := testhost.Start(t, broker.Config{}, host.Config{Services: without("exact"), Settings: pipeline.Settings{ProveAtOnce: atOnce}})
		var held []bool
		for _, update := range []wire.Update{{Add: twoCliques()}, {Add: testhost.Clique("a", 7)}, {Options: &wire.Options{Top: 1}}} {
			origin := fmt.Sprint("g ", firstReport(d, "g", update).Graph.Version, " ")
			var queued []*bus.Message
			testhost.Eventually(t, "its job displaces the last", func() bool {
				queued = d.Stored(pipeline.ExactQueue.Express)
				return len(queued) == 1 && strings.HasPrefix(queued[0].Header.Get("Linger-Origin"), origin)
			})
			held = append(held, queued[0].Header.Get("Linger-Hold") != "")
		}
		if !slices.Equal(held, []bool{false, !atOnce, false}) {
			t.Errorf("with ProveAtOnce %v, the jobs held are %v", atOnce, held)
		}
	}
}

func TestAHeldJobTakesNoWorkerAndIsDisplacedUnstarted(t *testing.T) {
	d := testhost.Start(t, broker.Config{}, host.Config{Services: without("exact")})
	first := firstReport(d, "live", wire.Update{Add: twoCliques()})
	testhost.Eventually(t, "a job waits", func() bool { return len(d.Stored(pipeline.ExactQueue.Express)) > 0 })
	m := d.Stored(pipeline.ExactQueue.Express)[0]
	_, err := d.Bus.Send(d.Ctx, bus.Letter{To: m.Address, Data: m.Body, Header: map[string][]string{"Linger-Hold": {"1h"}}})
	must(t, err)
	exact, err := host.Start(d.Ctx, d.Bus.Conn(), host.Config{Services: []string{"exact"}, Settings: pipeline.Settings{Workers: 1}})
	must(t, err)
	defer exact.Close()

	d.Analyze("other", wire.Update{Add: twoCliques()})
	if proofs := d.Stored(pipeline.Ref{Graph: "live", Version: first.Graph.Version}.Proofs(0)); len(proofs) > 0 {
		t.Error("the held job was run")
	}
	if next := d.Analyze("live", wire.Update{Add: testhost.Clique("a", 7)}); !allOptimal(next) {
		t.Errorf("the version that stayed: %+v", next.Communities)
	}
	testhost.Eventually(t, "no job is left", func() bool { return len(d.Stored(pipeline.ExactQueue.Express)) == 0 })
}

func TestAJobOfFormat1IsProvenFromTheQueueThatItWasLeftIn(t *testing.T) {
	d := testhost.Start(t, broker.Config{}, host.Config{Services: without("exact")})
	_, err := d.Bus.Queue(d.Ctx, "exact", bus.Address{Stream: bus.Proofs, Subject: "prove.>"}, time.Minute, 100)
	must(t, err)
	firstReport(d, "g", wire.Update{Add: twoCliques(), Options: &wire.Options{Exact: "on", Top: 1, NoTracking: true}})
	rewrite(d, pipeline.ExactQueue.Address, func(m *bus.Message) []byte {
		job, err := bus.Open[pipeline.ExactJob](d.Ctx, d.Bus, m)
		must(t, err)
		data, err := codec.Encode(&map[string]any{
			"ref": job.Ref, "candidate": 0, "start": job.Candidates[0].Found, "model": "compact", "time_limit": time.Minute,
		})
		must(t, err)
		return data
	})
	startService(d, "exact")
	last := d.Await("g", func(r *wire.Report) bool { return r.PendingProofs == 0 })
	if c := last.Communities[0]; c.Status != wire.Optimal || c.Prover != "highs" {
		t.Errorf("got %+v, with notes %q", c, last.Notes)
	}
}
