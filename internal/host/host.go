// Package host runs services in this process: some of them against any NATS,
// or all of them with a NATS of their own.
package host

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"golang.org/x/sync/errgroup"

	"github.com/lingergraph/linger/internal/broker"
	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/limits"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/services/curve"
	"github.com/lingergraph/linger/services/exact"
	"github.com/lingergraph/linger/services/group"
	"github.com/lingergraph/linger/services/improve"
	"github.com/lingergraph/linger/services/ingest"
	"github.com/lingergraph/linger/services/track"
	"github.com/lingergraph/linger/services/web"
)

// stopGrace is how long after the drain a service that is still busy is waited for.
const stopGrace = 500 * time.Millisecond

// Web is the service that has no part in an analysis.
const Web = "web"

// Analysts names the services that an analysis passes through.
var Analysts = []string{"ingest", "group", "curve", "improve", "exact", "track"}

var runners = map[string]func(context.Context, *pipeline.Env) error{
	"ingest": ingest.Run, "group": group.Run, "curve": curve.Run, "improve": improve.Run, "exact": exact.Run, "track": track.Run,
}

// Config is what to run, and how.
type Config struct {
	Services []string
	Prefix   string
	// Domain is the JetStream domain, if it is not the connected server's own.
	Domain   string
	Storage  bus.Storage
	Settings pipeline.Settings
	// Limits changes those of the deployment's limits that are not zero.
	Limits limits.Limits
	HTTP   HTTPConfig
	Log    *slog.Logger
	// OwnsProcess lets the host tune Go's collector, which a library must leave alone.
	OwnsProcess bool
}

// Host is a set of running services.
type Host struct {
	Env *pipeline.Env
	// NATSURL is set if the host's own NATS has a port, and HTTPURL if it serves HTTP.
	NATSURL, HTTPURL string

	stop    context.CancelFunc
	stopped chan struct{}
	err     error
	// cleanUp runs last first.
	cleanUp []func()
}

// Embed starts a NATS server, and the services on it.
func Embed(ctx context.Context, nats broker.Config, config Config) (h *Host, err error) {
	config.Log = cmp.Or(config.Log, slog.New(slog.DiscardHandler))
	if nats.Log = config.Log; nats.StoreDir == "" {
		config.Storage.InMemory, config.Storage.Private = true, nats.Listen == ""
	}
	// The rest is left for the checkpoints that empty the log, and for results.
	config.Storage.LogBytes = cmp.Or(config.Storage.LogBytes, nats.StoreBytes/4)
	server, err := broker.Start(nats)
	if err != nil {
		return nil, err
	}
	cleanUp := []func(){server.Close}
	defer func() {
		if err != nil {
			runBackward(cleanUp)
		}
	}()
	var intake *broker.Intake
	if nats.StoreDir != "" {
		if intake, err = server.OpenIntake(ctx, config.Prefix, config.Storage); err != nil {
			return nil, err
		}
		cleanUp = append(cleanUp, intake.Close)
		config.Settings.Acknowledged = intake.Acknowledged()
	}
	conn, err := server.Connect()
	if err != nil {
		return nil, err
	}
	cleanUp = append(cleanUp, conn.Close)
	if h, err = Start(ctx, conn, config); err != nil {
		return nil, err
	}
	if intake != nil {
		h.Env.Health.AddCheck(intake.Trouble)
		h.Env.Metrics.WatchDropped(intake.Dropped)
		intake.Serve()
	}
	h.NATSURL, h.cleanUp = server.URL(), cleanUp
	return h, nil
}

func runBackward(steps []func()) {
	for _, step := range slices.Backward(steps) {
		step()
	}
}

// Start returns once every service takes work. ctx bounds only the start.
func Start(ctx context.Context, conn *nats.Conn, config Config) (*Host, error) {
	b, err := bus.New(conn, bus.Config{Prefix: config.Prefix, Domain: config.Domain, Log: config.Log})
	if err != nil {
		return nil, err
	}
	h := &Host{Env: pipeline.NewEnv(b, config.Log, config.Settings), stopped: make(chan struct{})}
	if config.OwnsProcess {
		h.Env.Memory.BoundCollector()
	}
	listener, err := config.HTTP.listen()
	if err != nil {
		return nil, err
	}
	running, stop := context.WithCancel(context.WithoutCancel(ctx))
	tasks, running := errgroup.WithContext(running)
	h.stop = stop

	routes := http.NewServeMux()
	health := &health{env: h.Env, running: running}
	if listener != nil {
		h.HTTPURL = "http://" + listener.Addr().String()
		tasks.Go(func() error { return config.HTTP.serve(running, listener, routes, health) })
	}
	started := make(chan struct{}, len(config.Services))
	ready := make(chan struct{})
	h.Env.Started = func(service string) {
		h.Env.Log.Debug("service started", "service", service)
		started <- struct{}{}
	}
	tasks.Go(func() error {
		if err := b.Prepare(running, config.Storage); err != nil {
			return err
		}
		for _, name := range config.Services {
			tasks.Go(func() error { return run(running, name, h.Env, routes) })
		}
		for range config.Services {
			select {
			case <-started:
			case <-running.Done():
				return running.Err()
			}
		}
		// Only now, since ingest may have to mend the log, or make room in it.
		if err := h.Env.SetLimits(running, config.Limits); err != nil {
			return err
		}
		close(ready)
		return nil
	})
	go func() {
		defer close(h.stopped)
		if err := tasks.Wait(); !errors.Is(err, context.Canceled) {
			h.err = err
		}
	}()

	select {
	case <-ready:
	case <-h.stopped:
		return nil, h.Close()
	case <-ctx.Done():
		return nil, cmp.Or(h.Close(), ctx.Err())
	}
	health.ready.Store(true)
	return h, nil
}

func run(ctx context.Context, name string, env *pipeline.Env, routes *http.ServeMux) error {
	runner := runners[name]
	if name == Web {
		runner = func(ctx context.Context, env *pipeline.Env) error { return web.Run(ctx, env, routes) }
	}
	if err := runner(ctx, env); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// Stopped is closed when the services have stopped, after [Host.Close] or a failure.
func (h *Host) Stopped() <-chan struct{} { return h.stopped }

// Close drains the services, and returns the failure that stopped them, if any did.
func (h *Host) Close() (err error) {
	h.stop()
	select {
	case <-h.stopped:
		err = h.err
	case <-time.After(h.Env.Drain + stopGrace):
	}
	// The last acknowledgements, so that finished jobs are not run again.
	_ = h.Env.Bus.Conn().FlushTimeout(stopGrace / 2)
	runBackward(h.cleanUp)
	return err
}
