//go:build unix

package processes_test

import (
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/host"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/internal/testing/testproc"
	"github.com/lingergraph/linger/shared/wire"
)

// hasty makes recovery quick, and checkpoints frequent.
var hasty = []string{"LINGER_ACK_WAIT=1s", "LINGER_CHECKPOINT_BYTES=100kB", "LINGER_WORKERS=1"}

func startService(t *testing.T, url, name string, flags ...string) *testproc.Process {
	return testproc.Linger(t, hasty, append([]string{"service", name, "--server", url, "--http", "127.0.0.1:0"}, flags...)...)
}

// startServices starts them before their NATS, and all at once.
func startServices(t *testing.T, replicas int) (testhost.Observer, map[string][]*testproc.Process) {
	address, services := testproc.FreeAddresses(t, 1)[0], map[string][]*testproc.Process{}
	for _, name := range host.Analysts {
		for range replicas {
			services[name] = append(services[name], startService(t, "nats://"+address, name))
		}
	}
	url := testproc.PlainNATS(t, address, "")
	for _, name := range host.Analysts {
		for _, p := range services[name] {
			p.Ready("http")
		}
	}
	return testproc.Connect(t, url), services
}

func TestAWorkerPausedPastItsDeadlineDoesNoHarm(t *testing.T) {
	admin, services := startServices(t, 2)
	l := startLoad(t, admin, admin)
	for _, name := range []string{"curve", "improve", "track"} {
		paused, other := services[name][0], services[name][1]
		redeliveries := func() float64 { return metric(t, other, fmt.Sprintf("linger_redeliveries_total{service=%q}", name)) }
		// A worker paused between two jobs holds none, so this may take another try.
		for before := redeliveries(); redeliveries() == before && !t.Failed(); l.progress() {
			l.moment()
			paused.Signal(syscall.SIGSTOP)
			l.progress()
			paused.Signal(syscall.SIGCONT)
		}
	}

	// This replica wakes to find that what it had not read has been collected, and is then left alone.
	paused, other := services["ingest"][0], services["ingest"][1]
	paused.Signal(syscall.SIGSTOP)
	from := l.acknowledged.Load()
	testhost.Eventually(t, "the log has been collected", func() bool {
		log, err := admin.Bus.Info(t.Context(), bus.Input)
		return err == nil && int64(log.State.FirstSeq) > from+100
	})
	paused.Signal(syscall.SIGCONT)
	other.Kill()
	l.progress()
	if other.Restart(); !paused.Running() {
		t.Fatal("the paused ingest died")
	}
	services["ingest"][1].Kill()
	l.check(admin)
}

func TestSIGTERMLetsARunningJobFinish(t *testing.T) {
	url := testproc.PlainNATS(t, testproc.FreeAddresses(t, 1)[0], "")
	testproc.Linger(t, nil, "service", "ingest", "curve", "track", "--server", url).Ready("nats")
	worker, admin := startService(t, url, "improve"), testproc.Connect(t, url)
	worker.Ready("http")
	oneLongJob := wire.Options{Method: "rsvns", K: []int{17}, ImproveStarts: 100_000, Exact: "off"}
	version, err := admin.Client.Apply(admin.Ctx, "g", testhost.Load(testgraph.Karate(t), oneLongJob))
	must(t, err)

	js, err := jetstream.New(admin.Bus.Conn())
	must(t, err)
	testhost.Eventually(t, "the job has been taken", func() bool {
		queue, err := js.Consumer(admin.Ctx, "LINGER_JOBS", "improve")
		return err == nil && queue.CachedInfo().Delivered.Consumer > 0
	})
	if worker.Signal(syscall.SIGTERM); worker.ExitCode() != 0 {
		t.Error("the worker failed")
	}
	// No worker is left, so only the drained one can have done the job.
	if report, err := admin.Client.AwaitReport(admin.Ctx, "g", version); err != nil || len(report.Communities) != 1 {
		t.Errorf("report %+v: %v", report, err)
	}
}

func TestCtrlCStopsAnAnalysisAndLeavesNothingBehind(t *testing.T) {
	scratch := t.TempDir()
	p := testproc.Linger(t, []string{"TMPDIR=" + scratch}, "analyze", testgraph.KaratePath(),
		"--k", "17", "--exact", "on", "--model", "p1", "--exact-time", "10m", "-o", scratch+"/report.json")
	p.Await("proving")
	p.Signal(os.Interrupt)
	if status := p.ExitCode(); status != 1 || !strings.HasSuffix(p.Output(), "linger: interrupted\n") {
		t.Errorf("status %d", status)
	}
	if left, _ := os.ReadDir(scratch); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}
