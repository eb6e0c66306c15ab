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
// sooner from a crash; longer forgives more of a pause. A job that is lost on its way
// during an election of 9 s waits this long too, and reports should resume within 15 s.
const DefaultAckWait = 5 * time.Second

// DefaultCheckpointBytes is about a second's reading on restart.
const DefaultCheckpointBytes = 16 << 20

// Settings are how one process works through its queues.
type Settings struct {
	// CPUs is how many threads one job may keep busy. The default is GOMAXPROCS.
	CPUs int
	// Workers is how many jobs each service runs at once. The default is one for each CPU.
	Workers int
	// MemoryBytes is the most that the process may use. The default is [MachineMemory].
	MemoryBytes int64
	AckWait     time.Duration
	// Drain is how long running jobs may go on after the service is told to stop.
	Drain time.Duration
	// CheckpointBytes is how much log builds up, at least, between checkpoints.
	// Negative turns them off, for a deployment that will not be restarted.
	CheckpointBytes int64
	// AcceptLoss lets ingest go on when part of the log has been removed from under it.
	AcceptLoss bool
	// Acknowledged is an update that the log is known to have had, from a record outside NATS.
	Acknowledged uint64
	// TrustTimes lets any time jump ahead, for a caller that has seen the whole feed.
	TrustTimes bool
	// ProveAtOnce starts proofs with no hold, for a caller that sends its next update only when they are done.
	ProveAtOnce bool
	// HiGHS names the solver's archive, unless the one inside the binary is to be used.
	HiGHS string
}

// Env is what a service runs in. The services of one process share it.
type Env struct {
	Settings
	Bus     *bus.Bus
	Log     *slog.Logger
	Metrics *Metrics
	Health  *Health
	Memory  *Memory
	// Started is called by each service once it is taking work.
	Started func(service string)

	snapshots snapshotCache
	backlog   backlog
}

// NewEnv fills in the defaults. The log may be nil.
func NewEnv(b *bus.Bus, log *slog.Logger, settings Settings) *Env {
	settings.CPUs = cmp.Or(settings.CPUs, runtime.GOMAXPROCS(0))
	settings.Workers = cmp.Or(settings.Workers, settings.CPUs)
	settings.AckWait = cmp.Or(settings.AckWait, DefaultAckWait)
	settings.CheckpointBytes = cmp.Or(settings.CheckpointBytes, DefaultCheckpointBytes)
	log = cmp.Or(log, slog.New(slog.DiscardHandler))
	env := &Env{Settings: settings, Bus: b, Log: log, Health: newHealth(log, b), Started: func(string) {}}
	env.Memory = newMemory(cmp.Or(settings.MemoryBytes, MachineMemory()), env.Health, env.snapshots.clear)
	env.snapshots.mostElements = int(min(cachedElements, env.Memory.Limit()/8/bytesPerElement))
	env.Metrics = newMetrics(env.Health, env.Memory)
	return env
}
