package ingest

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/internal/limits"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/services/ingest/internal/fold"
	"github.com/lingergraph/linger/shared/wire"
)

const (
	// entryBytes is what an entry of the log costs besides its data, in disk and in time to read.
	entryBytes = 512
	// checkpointAge is how long a slow feed's updates stay in the log, at least.
	checkpointAge = time.Minute
)

var (
	manifestAddress = bus.StateOf("manifest", "_")
	// spareManifest is a copy in another stream. Without a manifest, all the checkpoints would be of no use.
	spareManifest = bus.DataOf(manifestOwner, 0, "spare")
)

func checkpointAddress(graph string, version uint64) bus.Address {
	return bus.StateOf("checkpoint", fmt.Sprintf("%s.%d", graph, version))
}

// manifest is the ledger at one sequence of the log, which is not needed up to there.
type manifest struct {
	Through uint64 `msgpack:"through"`
	// Time is when that entry arrived.
	Time       time.Time             `msgpack:"time"`
	Limits     limits.Limits         `msgpack:"limits"`
	Graphs     map[string]savedGraph `msgpack:"graphs"`
	Rejections []wire.Rejection      `msgpack:"rejections"`
	// Uploads are the objects of the updates since the manifest before.
	Uploads   []string  `msgpack:"uploads"`
	Allowance allowance `msgpack:"allowance"`
}

func (m *manifest) letter(to bus.Address) bus.Letter {
	return bus.Letter{To: to, Owner: bus.Owner{Lifetime: bus.ForCheckpoint, Graph: manifestOwner, Version: m.Through}}
}

// saveSpare does not wait for room in a full store, since collecting the log is what makes some.
func (m *manifest) saveSpare(ctx context.Context, b *bus.Bus) {
	ctx, cancel := context.WithTimeout(ctx, tidyPeriod)
	defer cancel()
	letter := m.letter(spareManifest)
	letter.Data, _ = codec.Encode(m) // it has been encoded before
	_, _ = b.Append(ctx, spareManifest, bus.Position{Major: m.Through}, letter)
}

type savedGraph struct {
	Version uint64 `msgpack:"version"`
	// Deleted keeps a graph listed until its deletion has been reported.
	Deleted bool `msgpack:"deleted"`
}

// checkpointer saves and restores a ledger. Its state is guarded by ledger.folding.
type checkpointer struct {
	ledger *ledger
	// A checkpoint is due when the log has grown as large as the last one was,
	// which keeps their cost in proportion, but within these bounds.
	leastBytes, mostBytes int64

	through       uint64 // of the newest manifest seen
	logBytes      int64
	lastBytes     int64
	due           time.Time
	latestArrival time.Time
	uploads       []string
}

func newCheckpointer(l *ledger, leastBytes, logLimit int64) *checkpointer {
	c := &checkpointer{
		ledger: l, leastBytes: leastBytes, mostBytes: math.MaxInt64,
		due: time.Now().Add(checkpointAge),
	}
	if logLimit > 0 {
		c.mostBytes = logLimit / 4
	}
	return c
}

func (c *checkpointer) enabled() bool { return c.leastBytes > 0 }

// count notes an entry of the log, and takes a checkpoint when enough have come.
func (c *checkpointer) count(ctx context.Context, m *bus.Message, size int) error {
	if !c.enabled() {
		return nil
	}
	c.logBytes, c.latestArrival = c.logBytes+int64(size)+entryBytes, m.Time
	if name := m.Header.Get(bus.ObjectHeader); name != "" {
		c.uploads = append(c.uploads, name)
	}
	if c.logBytes < min(max(c.leastBytes, c.lastBytes), c.mostBytes) {
		return nil
	}
	return c.save(ctx)
}

// saveIfOld takes a checkpoint of a log that grows too slowly to ask for one.
func (c *checkpointer) saveIfOld(ctx context.Context) error {
	c.ledger.folding.Lock()
	defer c.ledger.folding.Unlock()
	if c.logBytes == 0 || time.Now().Before(c.due) {
		return nil
	}
	return c.save(ctx)
}

// hurry makes a checkpoint due.
func (c *checkpointer) hurry() {
	c.ledger.folding.Lock()
	defer c.ledger.folding.Unlock()
	c.due = time.Time{}
}

func (c *checkpointer) save(ctx context.Context) error {
	l, began := c.ledger, time.Now()
	last, sequence, err := bus.Get[manifest](ctx, l.env.Bus, manifestAddress)
	if err != nil {
		return err
	}
	l.mu.Lock()
	next := &manifest{l.sequence, c.latestArrival, l.limits, map[string]savedGraph{}, slices.Clone(l.rejections), c.uploads, l.allowance}
	entries := slices.Collect(maps.Values(l.entries))
	l.mu.Unlock()
	defer func() { c.due = time.Now().Add(checkpointAge + 20*time.Since(began)) }()

	if last.Through > c.through {
		// Another replica has taken this turn. What it does not cover is counted pro rata.
		covered := float64(min(last.Through, next.Through)-c.through) / float64(max(1, next.Through-c.through))
		c.logBytes, c.through, c.uploads = int64(float64(c.logBytes)*(1-covered)), last.Through, nil
		return nil
	}
	c.logBytes, c.lastBytes, c.uploads = 0, 0, nil
	if last.Through >= next.Through {
		return nil
	}
	for _, e := range entries {
		saved := savedGraph{e.version, e.graph == nil}
		if next.Graphs[e.id] = saved; !saved.Deleted && saved != last.Graphs[e.id] {
			save := func(ctx context.Context) error { return c.saveGraph(ctx, e) }
			if err := l.env.Memory.Insist(ctx, e.copyNeed("taking a checkpoint"), save); err != nil {
				return err
			}
		}
	}
	letter := next.letter(manifestAddress)
	letter.IfLast = &sequence
	if _, err := bus.Put(ctx, l.env.Bus, letter, next); errors.Is(err, bus.ErrConflict) {
		return nil
	} else if err != nil {
		return err
	}
	c.through = next.Through
	l.env.Log.Debug("checkpoint taken", "through", next.Through, "bytes", c.lastBytes, "took", time.Since(began))
	return collectLog(ctx, l.env.Bus, next)
}

func (c *checkpointer) saveGraph(ctx context.Context, e *entry) error {
	e.mu.Lock()
	checkpoint := e.graph.Checkpoint()
	e.mu.Unlock()
	data, err := codec.Encode(checkpoint)
	if err != nil {
		return err
	}
	c.lastBytes += int64(len(data))
	_, err = c.ledger.env.Bus.Send(ctx, bus.Letter{
		To: checkpointAddress(e.id, e.version), Data: data, Owner: bus.Owner{Lifetime: bus.ForCheckpoint, Graph: e.id, Version: e.version},
	})
	return err
}

// recoverManifest puts the spare in the place of a manifest that does not cover what has been collected of the log.
func (c *checkpointer) recoverManifest(ctx context.Context, collected uint64) error {
	b := c.ledger.env.Bus
	stored, sequence, err := bus.Get[manifest](ctx, b, manifestAddress)
	if err != nil || stored.Through >= collected {
		return err
	}
	spare, _, err := bus.Get[manifest](ctx, b, spareManifest)
	if err != nil || spare.Through <= stored.Through {
		return err
	}
	c.ledger.env.Log.Warn("the list of checkpoints is missing, and is restored from its copy", "through", spare.Through)
	letter := spare.letter(manifestAddress)
	letter.IfLast = &sequence
	if _, err := bus.Put(ctx, b, letter, spare); !errors.Is(err, bus.ErrConflict) {
		return err
	}
	return nil
}

// restore is catchUp for a caller that does not hold ledger.folding.
func (c *checkpointer) restore(ctx context.Context) error {
	c.ledger.folding.Lock()
	defer c.ledger.folding.Unlock()
	return c.catchUp(ctx)
}

// catchUp moves the ledger to the newest checkpoint, if that is ahead of it.
func (c *checkpointer) catchUp(ctx context.Context) error {
	l := c.ledger
	for tried := uint64(0); ; {
		m, _, err := bus.Get[manifest](ctx, l.env.Bus, manifestAddress)
		if err != nil || m.Through <= l.sequence {
			return err
		}
		if err := c.load(ctx, m, m.Through == tried); !errors.Is(err, bus.ErrNotFound) {
			return err
		}
		tried = m.Through // a newer checkpoint may have displaced this one while it was read
	}
}

// load returns [bus.ErrNotFound] for a graph that is missing, unless it is known that no newer manifest explains that.
func (c *checkpointer) load(ctx context.Context, m *manifest, isNewest bool) error {
	l := c.ledger
	graphs := maps.Clone(m.Graphs)
	l.mu.Lock()
	entries := maps.Clone(l.entries)
	l.mu.Unlock()
	for id, e := range entries {
		if _, listed := graphs[id]; !listed {
			graphs[id] = savedGraph{e.version, true} // its deletion was reported while this replica lagged
		}
	}

	var missing []string
	for id, saved := range graphs {
		var graph *fold.Graph
		if !saved.Deleted {
			if e := entries[id]; e != nil && e.version == saved.Version {
				continue
			}
			var err error
			graph, err = loadGraph(ctx, l.env.Bus, id, saved.Version)
			if isNewest && errors.Is(err, bus.ErrNotFound) || errors.Is(err, bus.ErrDamaged) {
				missing = append(missing, id)
				continue
			} else if err != nil {
				return fmt.Errorf("graph %s at version %d: %w", id, saved.Version, err)
			}
		}
		if err := l.change(id, arrival{saved.Version, m.Time}, func(*fold.Graph) (*fold.Graph, error) { return graph, nil }); err != nil {
			return err
		}
	}
	if len(missing) > 0 {
		if err := l.lost(fmt.Sprintf("the updates up to %d of %s are in neither the log nor a checkpoint", m.Through, nameGraphs(missing))); err != nil {
			return err
		}
	}
	l.lastRead, l.allowance = pipeline.Witness{Sequence: m.Through, Time: m.Time}, m.Allowance
	l.mu.Lock()
	l.limits, l.rejections = limits.Initial.With(m.Limits), m.Rejections
	l.mu.Unlock()
	c.through, c.logBytes, c.uploads = m.Through, 0, nil
	l.moveTo(m.Through)
	return nil
}

func loadGraph(ctx context.Context, b *bus.Bus, id string, version uint64) (*fold.Graph, error) {
	checkpoint, sequence, err := bus.Get[fold.Checkpoint](ctx, b, checkpointAddress(id, version))
	if err != nil {
		return nil, err
	} else if sequence == 0 {
		return nil, bus.ErrNotFound
	}
	return fold.Restore(checkpoint)
}
