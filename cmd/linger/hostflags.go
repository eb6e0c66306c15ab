package main

import (
	"fmt"
	"log/slog"
	"math"
	"os"
	"runtime"
	"time"

	"github.com/spf13/pflag"

	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/internal/host"
	"github.com/lingergraph/linger/internal/limits"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/shared/wire"
)

// defaultDrain fits within the 30 seconds that Kubernetes gives a pod to stop.
const defaultDrain = 20 * time.Second

// hostFlags are what serve and service have in common.
type hostFlags struct {
	host.Config
	logLevel, logFormat string
}

func addHostFlags(flags *pflag.FlagSet, httpAddress string) *hostFlags {
	h := &hostFlags{Config: host.Config{OwnsProcess: true}}
	h.Settings = pipeline.Settings{AckWait: pipeline.DefaultAckWait, Drain: defaultDrain}
	flags.StringVar(&h.HTTP.Listen, "http", httpAddress, "`address` for /healthz, /metrics and the dashboard, or off")
	flags.StringVar(&h.HTTP.Password, "http-password", "", "password that HTTP clients must give, with any user name")
	flags.BoolVar(&h.HTTP.Anonymous, "allow-anonymous", false, "allow listening beyond loopback without credentials")
	flags.IntVar(&h.Settings.Workers, "workers", 0, "jobs that each service runs at once (default one for each CPU)")
	flags.Var((*durationFlag)(&h.Settings.AckWait), "ack-wait", "how long a silent worker keeps its job")
	flags.Var((*durationFlag)(&h.Settings.Drain), "drain", "how long running jobs may go on after SIGTERM")
	flags.Var((*durationFlag)(&h.Storage.Retention), "retention", "how long events, rejections and dead letters are kept (at first 7d)")
	flags.Var((*bytesFlag)(&h.Storage.LogBytes), "log-limit", "most that updates awaiting a checkpoint may take up")
	flags.Var((*bytesFlag)(&h.Settings.CheckpointBytes), "checkpoint-bytes", "least log between checkpoints (default 16MiB)")
	flags.BoolVar(&h.Settings.AcceptLoss, "accept-loss", false, "go on even if updates are missing from the store")
	addHiGHSFlag(flags, &h.Settings)
	addMemoryFlag(flags, &h.Settings)
	flags.StringVar(&h.logLevel, "log-level", "info", "debug, info, warn or error")
	flags.StringVar(&h.logFormat, "log-format", "text", "text or json")

	l, first := &h.Limits, limits.Initial
	limit := func(value *int64, name, what string, initial int64) {
		flags.Int64Var(value, name, 0, fmt.Sprintf("limit on %s (at first %s)", what, words.Number(int(initial))))
	}
	limit(&l.Nodes, "max-nodes", "a graph's nodes", first.Nodes)
	limit(&l.Edges, "max-edges", "a graph's edges", first.Edges)
	limit(&l.Graphs, "max-graphs", "the number of graphs", first.Graphs)
	limit(&l.LabelBytes, "max-label-bytes", "a label's length", first.LabelBytes)
	flags.Var((*bytesFlag)(&l.UpdateBytes), "max-update-bytes", "limit on an update's size (at first 2GiB)")
	limit(&l.Depth, "max-depth", "an update's nesting", first.Depth)
	limit(&l.Effort, "max-effort", "requested effort", first.Effort)
	limit(&l.Communities, "max-communities", "requested sizes or peaks", first.Communities)
	flags.Var((*durationFlag)(&l.ExactTime), "max-exact-time", fmt.Sprintf("limit on requested solver time (at first %s)", wire.Duration(first.ExactTime)))
	flags.Var((*durationFlag)(&l.TimeJump), "max-time-jump",
		fmt.Sprintf("limit on how far an edge's time may be ahead of both the server's clock and its graph's (at first %s)", wire.Duration(first.TimeJump)))
	return h
}

func addMemoryFlag(flags *pflag.FlagSet, settings *pipeline.Settings) {
	flags.Var((*bytesFlag)(&settings.MemoryBytes), "memory-limit", "most memory that the process may use (default its container's limit, or the machine's memory)")
}

// addSpareThreads returns the number of CPUs. While searches fill every thread,
// Go looks at the network only every 10 ms, which would slow each acknowledgement.
func addSpareThreads() int {
	const spare = 2
	cpus := runtime.GOMAXPROCS(0)
	if os.Getenv("GOMAXPROCS") == "" {
		runtime.GOMAXPROCS(cpus + spare)
	}
	return cpus
}

func (h *hostFlags) config(c console, services []string) (host.Config, error) {
	config, l := h.Config, h.Limits
	if config.Services = services; config.HTTP.Listen == "off" {
		config.HTTP.Listen = ""
	}
	switch {
	case min(l.Nodes, l.Edges, l.Graphs, l.LabelBytes, l.Depth, l.Effort, l.Communities, int64(h.Settings.Workers), int64(h.Storage.Replicas)) < 0:
		return config, usagef("limits, --workers and --replicas must not be negative")
	case max(l.Nodes, l.Edges) > math.MaxInt32/2:
		return config, usagef("--max-nodes and --max-edges can be at most %s", words.Number(math.MaxInt32/2))
	case l.Depth > 100*codec.DefaultDepth:
		return config, usagef("--max-depth can be at most %d", 100*codec.DefaultDepth)
	case h.Settings.AckWait < 100*time.Millisecond, h.Storage.Retention != 0 && h.Storage.Retention < time.Second:
		return config, usagef("--ack-wait must be at least 100ms, and --retention at least 1s")
	}
	config.Settings.CPUs = addSpareThreads()
	var level slog.Level
	if level.UnmarshalText([]byte(h.logLevel)) != nil {
		return config, usagef("--log-level is %q, but must be debug, info, warn or error", h.logLevel)
	}
	switch options := (&slog.HandlerOptions{Level: level}); h.logFormat {
	case "text":
		config.Log = slog.New(slog.NewTextHandler(c.err, options))
	case "json":
		config.Log = slog.New(slog.NewJSONHandler(c.err, options))
	default:
		return config, usagef("--log-format is %q, but must be text or json", h.logFormat)
	}
	return config, nil
}
