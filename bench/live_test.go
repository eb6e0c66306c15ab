//go:build unix

package bench_test

import (
	"fmt"
	"os/exec"
	"sync"
	"testing"
	"time"

	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/internal/testing/testproc"
	"github.com/lingergraph/linger/shared/wire"
)

// groupsAlone leaves the curve's lane idle after a graph's first report.
var groupsAlone = wire.Options{Curve: "off", ReportEvery: wire.Duration(24 * time.Hour)}

// awaitGroups returns when lookups cover a version.
func awaitGroups(o testhost.Observer, graph string, version uint64) {
	_, err := o.Client.Lookup(o.Ctx, graph, wire.Lookup{Version: version})
	must(o.TB, err)
}

func BenchmarkLiveGroups(b *testing.B) {
	const small, large = 100, 1000
	row := newTable(b, "Groups of one served graph: from an update of 100 changes to a lookup, and a flood of updates of 1,000",
		"edges|first groups, s|median, ms|p95, ms|changes in the flood|changes a second")
	for _, nodes := range []int{100_000, 1_000_000} {
		g := testgraph.Read(b, generate(b, nodes))
		s, changes := serve(b), newChurn(g, true)
		began := time.Now()
		version, err := s.Client.Apply(s.Ctx, "g", testhost.Load(g, groupsAlone))
		must(b, err)
		awaitGroups(s.Observer, "g", version)
		first := time.Since(began)
		_, err = s.Client.AwaitReport(s.Ctx, "g", version)
		must(b, err)

		var waits []float64
		for range 200 {
			update, began := changes.batch(small), time.Now()
			version, err := s.Client.Apply(s.Ctx, "g", update)
			must(b, err)
			awaitGroups(s.Observer, "g", version)
			waits = append(waits, 1000*time.Since(began).Seconds())
		}

		// Enough that the cost of reviewing the whole graph, and of checkpoints, is in the figure.
		flood := make([]wire.Update, g.Edges()/4/large)
		for i := range flood {
			flood[i] = changes.batch(large)
		}
		began, feeder := time.Now(), s.Client.NewFeeder("g", nil)
		for _, update := range flood {
			must(b, feeder.Send(s.Ctx, update))
		}
		version, err = feeder.Flush(s.Ctx)
		must(b, err)
		awaitGroups(s.Observer, "g", version)
		row("%d|%.1f|%.1f|%.1f|%d|%.0f", g.Edges(), first.Seconds(), quantile(0.5, waits), quantile(0.95, waits),
			len(flood)*large, float64(len(flood)*large)/time.Since(began).Seconds())
		s.process.Kill()
	}
}

// BenchmarkGroupProcesses keeps each graph one update ahead of its groups, so that the group service sets the pace.
func BenchmarkGroupProcesses(b *testing.B) {
	const graphs, rounds, size = 48, 20, 1000
	row := newTable(b, fmt.Sprintf("%d graphs of 2,000 nodes under updates of 1,000 changes, on group processes that are each held to one core", graphs),
		"processes|changes a second|speed-up")
	g, alone := testgraph.Read(b, generate(b, 2000)), 0.0
	changes, updates := newChurn(g, true), make([]wire.Update, rounds)
	for i := range updates {
		updates[i] = changes.batch(size)
	}
	for processes := 1; processes <= 2; processes++ {
		url := testproc.PlainNATS(b, testproc.FreeAddresses(b, 1)[0], "")
		running := []*testproc.Process{testproc.Linger(b, nil, "service", "ingest", "curve", "track", "--without-group", "--server", url)}
		for core := range processes {
			running = append(running, onOneCore(b, core, "service", "group", "--server", url))
		}
		for _, p := range running {
			p.Ready("nats")
		}
		o := testproc.Connect(b, url)
		for i := range graphs {
			o.Analyze(fmt.Sprint("g", i), testhost.Load(g, groupsAlone))
		}

		began := time.Now()
		var feeding sync.WaitGroup
		for i := range graphs {
			feeding.Go(func() {
				for _, update := range updates {
					version, err := o.Client.Apply(o.Ctx, fmt.Sprint("g", i), update)
					must(b, err)
					awaitGroups(o, fmt.Sprint("g", i), version)
				}
			})
		}
		feeding.Wait()
		rate := graphs * rounds * size / time.Since(began).Seconds()
		if processes == 1 {
			alone = rate
		}
		row("%d|%.0f|%.2f", processes, rate, rate/alone)
		for _, p := range running {
			p.Kill()
		}
	}
}

func onOneCore(b *testing.B, core int, args ...string) *testproc.Process {
	args = append([]string{testproc.Binary}, args...)
	if _, err := exec.LookPath("taskset"); err == nil {
		args = append([]string{"taskset", "--cpu-list", fmt.Sprint(core)}, args...)
	}
	return testproc.Start(b, []string{"GOMAXPROCS=1"}, args...)
}
