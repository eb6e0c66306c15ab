package pipeline_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/broker"
	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/host"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/wire"
)

func setOf(g *graph.Graph, c wire.Community) community.Set {
	return community.Set{Members: g.Locate(c.Members), Score: community.Score{Internal: int64(c.Internal), Cut: int64(c.Cut)}}
}

func TestEverySizeAgreesWithBruteForce(t *testing.T) {
	d := testhost.InMemory(t)
	testgraph.Property(t, func(t *rapid.T) {
		g := testgraph.Connected(3, 12).Draw(t, "graph")
		options := wire.Options{Exact: "off", Effort: 0.3, NoTracking: true, Method: rapid.SampledFrom([]string{"best", "best", "rs", "rsi", "rsvns", "crr"}).Draw(t, "method")}
		anchor := rapid.Int32Range(graph.NoNode, 1).Draw(t, "anchor")
		if anchor != graph.NoNode {
			options.Containing = wire.Label(g.Label(anchor))
		}
		for k := 2; k < g.Nodes(); k++ {
			options.K = append(options.K, k)
		}
		report, best := d.Analyze("g", testhost.Load(g, options)), testgraph.BruteForce(g, anchor)
		if len(report.Communities) != len(options.K) {
			t.Fatalf("%d communities for sizes %v", len(report.Communities), options.K)
		}
		for i, c := range report.Communities {
			if err := testgraph.Verify(g, setOf(g, c), options.K[i], anchor); err != nil {
				t.Fatal(err)
			}
			if c.Alpha != report.Curve[i].Alpha || options.Method == "best" && c.Alpha != best[c.K].Alpha() {
				t.Fatalf("k=%d: alpha %v, on the curve %v, and at best %v", c.K, c.Alpha, report.Curve[i].Alpha, best[c.K].Alpha())
			}
		}
	})
}

func TestProofsComeAsLaterRevisionsAndCorrectAPoorSet(t *testing.T) {
	d, karate := testhost.Start(t, broker.Config{}, host.Config{Services: without("exact")}), testgraph.Karate(t)
	version, err := d.Client.Apply(d.Ctx, "karate", testhost.Load(karate, wire.Options{Method: "rs", Starts: 1, RandomSteps: new(33), Exact: "on", K: []int{5, 19}}))
	must(t, err)
	first, err := d.Client.AwaitReport(d.Ctx, "karate", version)
	must(t, err)
	if first.Revision != 1 || first.PendingProofs != 2 || first.Communities[1].Status != wire.Heuristic || first.Communities[1].Alpha >= 0.8 {
		t.Fatalf("without an exact service: %+v", first)
	}

	exact, err := host.Start(d.Ctx, d.Bus.Conn(), host.Config{Services: []string{"exact"}})
	must(t, err)
	defer exact.Close()
	last := d.Await("karate", func(r *wire.Report) bool { return r.PendingProofs == 0 })
	for i, alpha := range []float64{0.6, 0.8} {
		c := last.Communities[i]
		must(t, testgraph.Verify(karate, setOf(karate, c), c.K, graph.NoNode))
		if c.Status != wire.Optimal || c.Alpha != alpha || c.UpperBound != alpha || last.Revision != 3 {
			t.Errorf("revision %d has %+v", last.Revision, c)
		}
	}
}

func TestUnlessAskedTheSolverJudgesThePapersMethodsButDoesNotHelpThem(t *testing.T) {
	d, karate := testhost.InMemory(t), testgraph.Karate(t)
	poor := wire.Options{Method: "rs", Starts: 1, RandomSteps: new(33), K: []int{19, 33}, NoTracking: true}
	judged := d.Analyze("judged", testhost.Load(karate, poor))
	poor.Exact = "off"
	alone := d.Analyze("alone", testhost.Load(karate, poor))
	if diff := cmp.Diff(alone.Curve, judged.Curve) + cmp.Diff(alone.Communities[0], judged.Communities[0]); diff != "" ||
		!strings.Contains(fmt.Sprint(judged.Notes), "The solver beat this method") {
		t.Errorf("notes %q: %s", judged.Notes, diff)
	}
	if lucky := d.Analyze("lucky", testhost.Load(karate, wire.Options{Method: "rs", K: []int{5}})); lucky.Communities[0].Status != wire.Optimal {
		t.Errorf("an optimum of Random Shrink's is %s", lucky.Communities[0].Status)
	}
}

func TestTheSameSeedGivesTheSameReportOnAnyNumberOfThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, g := range []*graph.Graph{planted(t, 120), planted(t, 1500)} {
		var first *wire.Report
		for _, threads := range []int{1, 5} {
			runtime.GOMAXPROCS(threads)
			d := testhost.Start(t, broker.Config{}, host.Config{Settings: pipeline.Settings{Workers: threads}})
			report := d.Analyze("g", testhost.Load(g, wire.Options{Effort: 0.1, Seed: 7}))
			if d.Stop(); first == nil {
				first = report
			} else if diff := cmp.Diff(first, report); diff != "" || len(first.Communities) == 0 {
				t.Errorf("%d nodes, %d communities: %.2000s", g.Nodes(), len(first.Communities), diff)
			}
		}
	}
}

func TestASizeAskedForIsAtLeastAsGoodAsItsPointOnTheCurve(t *testing.T) {
	d, g, options := testhost.InMemory(t), planted(t, 1500), wire.Options{Effort: 0.1, NoTracking: true}
	plain := d.Analyze("plain", testhost.Load(g, options))
	for _, c := range plain.Communities {
		options.K = append(options.K, c.K, c.K/2+1)
	}
	for _, c := range d.Analyze("asked", testhost.Load(g, options)).Communities {
		must(t, testgraph.Verify(g, setOf(g, c), c.K, graph.NoNode))
		if point := plain.Curve[c.K-2]; c.Alpha < point.Alpha {
			t.Errorf("k=%d: alpha %v, but the curve has %+v", c.K, c.Alpha, point)
		}
	}
}

func TestGraphsReportsAndEventsAboveThePayloadLimit(t *testing.T) {
	d, name := testhost.InMemory(t), strings.Repeat("long label ", 360)
	const members = 300 // of 4 kB each
	update := wire.Update{Options: &wire.Options{Exact: "off", Effort: 0.02, K: []int{members}}}
	for i := range members + 20 {
		update.Add = append(update.Add, wire.Edge{Source: fmt.Sprint(name, i), Target: fmt.Sprint(name, i+1)})
	}
	report := d.Analyze("large", update)
	if got := len(report.Communities[0].Members); got != members || len(d.Events("large")[0].Members) != members {
		t.Errorf("%d members", got)
	}
	for _, address := range []bus.Address{bus.InputOf("large"), bus.ReportOf("large"), bus.EventOf("large", "birth")} {
		if d.Stored(address)[0].Header.Get(bus.ObjectHeader) == "" {
			t.Errorf("%s fitted into one message, so this test shows nothing", address.Subject)
		}
	}
	if graphs, err := d.Client.Graphs(d.Ctx); err != nil || len(graphs) != 1 || graphs[0] != report.Graph {
		t.Errorf("graphs %+v: %v", graphs, err)
	}
}

func TestOptionsThatAGraphCannotMeetYetAreAnErrorInItsReport(t *testing.T) {
	d := testhost.InMemory(t)
	early := d.Analyze("g", wire.Update{Options: &wire.Options{K: []int{4}, Exact: "off"}, Add: testhost.Clique("a", 3)})
	later := d.Analyze("g", wire.Update{Add: testhost.Clique("a", 6)})
	if !strings.Contains(early.Error, "k is 4, out of range") || later.Error != "" || later.Communities[0].K != 4 {
		t.Errorf("at first %q, and then %+v", early.Error, later)
	}
}
