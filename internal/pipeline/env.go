// Package pipeline is what the services have in common: the messages that pass
// between them, the one worker loop, the cache of graph versions, and metrics.
package pipeline

import (
	"cmp"
	"log/slog"
	"runtime"
	"time"

	"github.com/lingergraph/linger/internal/bus"
)

// DefaultAckWait is how long a silent worker keeps its job. Shorter recovers
// sooner from a crash; longer forgives more of a pause.
const DefaultAckWait = 15 * time.Second

// Settings are how one process works through its queues.
type Settings struct {
	// Workers is how many jobs each service runs at once. The default is one for each CPU.
	Workers int
	AckWait time.Duration
	// Drain is how long running jobs may go on after the service is told to stop.
	Drain time.Duration
}

// Env is what a service runs in. The services of one process share it.
type Env struct {
	Settings
	Bus     *bus.Bus
	Log     *slog.Logger
	Metrics *Metrics

	snapshots snapshotCache
}

// NewEnv fills in the defaults. The log may be nil.
func NewEnv(b *bus.Bus, log *slog.Logger, settings Settings) *Env {
	settings.Workers = cmp.Or(settings.Workers, runtime.GOMAXPROCS(0))
	settings.AckWait = cmp.Or(settings.AckWait, DefaultAckWait)
	return &Env{Settings: settings, Bus: b, Log: cmp.Or(log, slog.New(slog.DiscardHandler)), Metrics: newMetrics()}
}
