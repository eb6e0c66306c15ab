package pipeline

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
	"time"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"github.com/lingergraph/linger/internal/bus"
)

const (
	// usableShare of the limit may be live. The rest is for garbage, stacks, code
	// and small jobs. More admits larger graphs, but makes the collector run all the time.
	usableShare = 0.75
	// collectAtShare is where Go's collector stops letting the heap grow.
	collectAtShare = 0.85
	// smallJob neither waits nor is counted, so that no small graph queues behind a large one.
	smallJob = 4 << 20
	// memoryPoll is how soon a waiting job sees that there is room.
	memoryPoll = 20 * time.Millisecond
	// memoryPatience is how long a job waits before its graph counts as stalled.
	memoryPatience = 30 * time.Second
)

// MachineMemory is what this process may use: its container's limit, or else the machine's memory.
func MachineMemory() int64 {
	limit := uint64(math.MaxInt64)
	for _, source := range []memlimit.Provider{memlimit.FromCgroup, memlimit.FromSystem} {
		if bytes, err := source(); err == nil && bytes > 0 {
			limit = min(limit, bytes)
		}
	}
	return int64(limit)
}

// MemoryError is work that does not fit the process, even with no other job running.
type MemoryError struct {
	// Work is what was to be done, such as "drawing the curve".
	Work              string
	Need, Free, Limit int64
}

func (e *MemoryError) Error() string {
	return fmt.Sprintf("%s needs about %d MiB of memory, but only %d of the process's %d MiB are free for it: "+
		"give it more (see --memory-limit), or make the graph smaller", e.Work, e.Need>>20+1, max(0, e.Free)>>20, e.Limit>>20)
}

// Memory admits jobs while they fit. What the process holds for good, such as
// its graphs, is measured; only what a job is about to take is estimated.
type Memory struct {
	limit  int64
	health *Health
	// dropCaches frees what can be read again.
	dropCaches func()
	// turn is held by the job that is next. Go serves a channel's waiters in order, so a large job is not starved.
	turn     chan struct{}
	reserved atomic.Int64
	// releases tells a waiting job when to measure again.
	releases, refusals atomic.Int64
}

func newMemory(limit int64, health *Health, dropCaches func()) *Memory {
	return &Memory{limit: limit, health: health, dropCaches: dropCaches, turn: make(chan struct{}, 1)}
}

// BoundCollector has Go's collector keep the whole process within the limit, unless GOMEMLIMIT says otherwise.
func (m *Memory) BoundCollector() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(int64(collectAtShare * float64(m.limit)))
	}
}

// Limit is the most that the process may use.
func (m *Memory) Limit() int64 { return m.limit }

// Usable is how much of the limit may be live.
func (m *Memory) Usable() int64 { return int64(usableShare * float64(m.limit)) }

// Spare is what was free at the last collection, whatever running jobs are yet to take.
func (m *Memory) Spare() int64 { return m.Usable() - runtimeBytes("/gc/heap/live:bytes") }

// Size is what the memory for a graph is estimated from.
type Size struct {
	Nodes      int64 `msgpack:"nodes"`
	Edges      int64 `msgpack:"edges"`
	LabelBytes int64 `msgpack:"label_bytes"`
}

// Need is the memory that some work on a graph is about to take, beyond what it has.
type Need struct {
	Service, Graph string
	// Work completes "... needs about 900 MiB of memory".
	Work  string
	Bytes int64
}

// admitted marks the context of work that has its memory.
type admitted struct{}

// Within runs work once its need fits beside the running jobs, or returns a [*MemoryError]
// if it would not fit alone. The need must cover any further call that work makes with its context.
func (m *Memory) Within(ctx context.Context, need Need, work func(context.Context) error) error {
	if need.Bytes <= smallJob || ctx.Value(admitted{}) != nil {
		return work(ctx)
	}
	if err := m.reserve(ctx, need); err != nil {
		return err
	}
	defer m.releases.Add(1)
	defer m.reserved.Add(-need.Bytes)
	return work(context.WithValue(ctx, admitted{}, true))
}

// Insist is [Memory.Within] for work that cannot be left out. If that would not fit even alone, it is tried all the same.
func (m *Memory) Insist(ctx context.Context, need Need, work func(context.Context) error) error {
	err := m.Within(ctx, need, work)
	if _, isShort := errors.AsType[*MemoryError](err); isShort {
		return work(ctx)
	}
	return err
}

func (m *Memory) reserve(ctx context.Context, need Need) error {
	if need.Bytes > m.Usable() {
		return m.refuse(need)
	}
	defer m.health.StalledAfter(memoryPatience, need.Service, need.Graph, need.Work+" is waiting for memory")()
	select {
	case m.turn <- struct{}{}:
		defer func() { <-m.turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	if err := m.awaitRoom(ctx, need); err != nil {
		return err
	}
	m.reserved.Add(need.Bytes)
	return nil
}

// awaitRoom counts twice what running jobs have taken of their reservations, which errs on the side of waiting.
func (m *Memory) awaitRoom(ctx context.Context, need Need) error {
	for measured := int64(-1); need.Bytes > m.free(); {
		releases, alone := m.releases.Load(), m.reserved.Load() == 0
		switch {
		case releases != measured:
			measured = releases
			runtime.GC() // the last collection may have counted a job that has ended
		case alone:
			m.dropCaches()
			runtime.GC()
			if need.Bytes > m.free() {
				return m.refuse(need)
			}
			return nil
		default:
			if err := bus.Pause(ctx, memoryPoll); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m *Memory) free() int64 { return m.Usable() - m.reserved.Load() - heapBytes() }

func (m *Memory) refuse(need Need) error {
	err := &MemoryError{Work: need.Work, Need: need.Bytes, Free: m.Usable() - heapBytes(), Limit: m.limit}
	m.refusals.Add(1)
	m.health.log.Warn("job refused", "service", need.Service, "graph", need.Graph, "reason", err)
	return err
}

// heapBytes includes garbage that has not been collected yet.
func heapBytes() int64 { return runtimeBytes("/memory/classes/heap/objects:bytes") }

func runtimeBytes(metric string) int64 {
	sample := []metrics.Sample{{Name: metric}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
