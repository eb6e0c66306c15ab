//go:build unix

package bench_test

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/internal/testing/testproc"
	"github.com/lingergraph/linger/shared/wire"
)

func BenchmarkWorkerProcesses(b *testing.B) {
	row := newTable(b, "An improve-heavy load on worker processes that are each held to one core", "workers|seconds|speed-up|results")
	url := testproc.PlainNATS(b, testproc.FreeAddresses(b, 1)[0], "")
	testproc.Linger(b, nil, "service", "ingest", "curve", "track", "--server", url).Ready("nats")
	o, g := testproc.Connect(b, url), testgraph.Read(b, generate(b, 1000, "--mixing", "0.4"))
	load := testhost.Load(g, wire.Options{Method: "crr", Starts: 1, K: []int{20, 30, 40, 50}, ImproveStarts: 5000, NoTracking: true, Exact: "off"})

	var first *wire.Report
	var alone time.Duration
	for core := range 2 {
		onOneCore(b, core, "service", "improve", "--server", url).Ready("nats")
		began := time.Now()
		report := o.Analyze(fmt.Sprint("g", core), load)
		if core == 0 {
			first, alone = report, time.Since(began)
			row("1|%.2f||", alone.Seconds())
		} else if took := time.Since(began); cmp.Equal(first.Communities, report.Communities) && cmp.Equal(first.Curve, report.Curve) {
			row("2|%.2f|%.2f|identical", took.Seconds(), alone.Seconds()/took.Seconds())
		} else {
			b.Error("the results depend on the number of workers")
		}
	}
}

// standIn waits instead of searching, and otherwise does all that an improve worker does.
type standIn struct {
	env    *pipeline.Env
	length time.Duration
	busy   *atomic.Int64
	left   *sync.WaitGroup
}

func (s standIn) Handle(ctx context.Context, job *pipeline.ImproveJob) error {
	defer s.left.Done()
	return s.env.UntilReported(ctx, job.Ref, func(ctx context.Context) error {
		began := time.Now()
		time.Sleep(s.length)
		s.busy.Add(int64(time.Since(began)))
		return s.env.Deliver(ctx, &pipeline.Result{Ref: job.Ref, Improvement: &pipeline.Improvement{Part: job.Part}})
	})
}

func (standIn) GiveUp(context.Context, *pipeline.ImproveJob, string) error { return nil }

// BenchmarkSimulatedWorkers is a simulation: NATS and the worker loop are real, but jobs only wait.
func BenchmarkSimulatedWorkers(b *testing.B) {
	const workers = 64
	row := newTable(b, "Simulation: 64 workers with timed stand-in jobs, on one real NATS server", "NATS syncs|job, ms|workers busy|jobs a second")
	for _, syncs := range []string{"2m", "always"} {
		for _, length := range []time.Duration{200, 100, 50, 20, 5, 1} {
			length *= time.Millisecond
			jobs := min(workers*int(5*time.Second/length), 12_800)
			b.Run(fmt.Sprint(syncs, "/", length), func(b *testing.B) {
				busy, took := simulate(b, testproc.PlainNATS(b, testproc.FreeAddresses(b, 1)[0], "sync_interval: "+syncs), workers, jobs, length)
				row("%s|%d|%.0f%%|%.0f", syncs, length.Milliseconds(), 100*busy.Seconds()/workers/took.Seconds(), float64(jobs)/took.Seconds())
			})
		}
	}
}

func simulate(b *testing.B, url string, workers, jobs int, length time.Duration) (busy, took time.Duration) {
	envs := make([]*pipeline.Env, workers)
	for i := range envs {
		envs[i] = pipeline.NewEnv(testproc.Connect(b, url).Bus, nil, pipeline.Settings{Workers: 1})
	}
	ctx, stop := context.WithCancel(b.Context())
	must(b, envs[0].Bus.Prepare(ctx, bus.Storage{}))
	start := pipeline.Found{Members: make(pipeline.NodeList, 100)}
	for part := range jobs {
		must(b, envs[0].SubmitImprove(ctx, &pipeline.ImproveJob{Ref: pipeline.Ref{Graph: "g", Version: 1}, Part: part, Start: start}))
	}
	syscall.Sync() // so that writing out the queue is not charged to the workers

	var total atomic.Int64
	var left, running sync.WaitGroup
	left.Add(jobs)
	began := time.Now()
	for _, env := range envs {
		running.Go(func() { _ = pipeline.Work(ctx, env, pipeline.ImproveQueue, standIn{env, length, &total, &left}) })
	}
	left.Wait()
	took = time.Since(began)
	stop()
	running.Wait()
	return time.Duration(total.Load()), took
}
