package ingest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/internal/limits"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/services/ingest/internal/fold"
	"github.com/lingergraph/linger/shared/wire"
)

// errIgnored is an entry of the log that has nothing to act on.
var errIgnored = errors.New("ignored")

// read folds the next entry of the log.
func (l *ledger) read(ctx context.Context, m *bus.Message) error {
	l.folding.Lock()
	defer l.folding.Unlock()
	began := time.Now()

	var data []byte
	var refusal error
	if m.Sequence > l.sequence {
		var err error
		if data, refusal, err = l.payload(ctx, m); err != nil {
			return err
		}
	}
	if m.Sequence > l.sequence+1 || refusal != nil && m.Header.Get(bus.ObjectHeader) != "" {
		// Another replica may have collected what is missing, after a checkpoint.
		if err := l.checkpoints.catchUp(ctx); err != nil {
			return err
		}
	}
	if m.Sequence <= l.sequence {
		return nil
	}
	if m.Sequence > l.sequence+1 {
		if err := l.lost(missingUpdates(l.sequence+1, m.Sequence-1)); err != nil {
			return err
		}
	}

	if m.Address == bus.LimitsLog {
		l.setLimits(data)
	} else if err := l.admit(ctx, m, data, refusal); err != nil || m.Sequence <= l.sequence {
		return err // or a checkpoint has overtaken it meanwhile
	}
	l.lastRead = pipeline.Witness{Sequence: m.Sequence, Time: m.Time}
	l.moveTo(m.Sequence)
	l.env.Metrics.JobDone(service, time.Since(began))
	return l.checkpoints.count(ctx, m, len(data))
}

// payload tells a fault of the update, which is a refusal, from a fault of the broker.
func (l *ledger) payload(ctx context.Context, m *bus.Message) (data []byte, refusal, err error) {
	limit := l.limits.UpdateBytes
	if m.Address == bus.LimitsLog {
		limit = limits.Initial.UpdateBytes // or a limit set too low could never be raised
	}
	data, err = l.fetch(ctx, m, limit)
	if graph := graphOf(m); err == nil && m.Header.Get(bus.ObjectHeader) != "" && wire.ValidateGraphID(graph) == nil {
		// An object that came too late for the first reading of its update must not count at a later one.
		var rejected bool
		if rejected, err = l.wasRejected(ctx, graph, m.Sequence); rejected {
			return nil, errors.New("it was rejected when first read"), nil
		}
	}
	if size, is := errors.AsType[*bus.SizeError](err); is {
		return nil, fold.Exceeded("the update's bytes", size.Bytes, limit, "update-bytes"), nil
	}
	if short, is := errors.AsType[*pipeline.MemoryError](err); is {
		return nil, short, nil
	}
	if errors.Is(err, bus.ErrNotFound) || errors.Is(err, bus.ErrDamaged) {
		return nil, fmt.Errorf("object %.80q: %w", m.Header.Get(bus.ObjectHeader), err), nil
	}
	return data, nil, err
}

func graphOf(m *bus.Message) string { return strings.TrimPrefix(m.Subject, bus.InputOf("").Subject) }

// settle applies an update, or publishes why not.
func (l *ledger) settle(ctx context.Context, m *bus.Message, data []byte, refusal error) error {
	graph, id := graphOf(m), m.Header.Get(jetstream.MsgIDHeader)
	refusal = cmp.Or(wire.ValidateGraphID(graph), refusal)
	var update *wire.Update
	if refusal == nil {
		update, refusal = codec.DecodeWithin[wire.Update](data, int(l.limits.Depth))
	}
	if refusal == nil && l.rules.holdAt(m.Sequence) {
		refusal = codec.CheckRepeats(data)
	}
	if refusal == nil {
		tick := pipeline.Tick(m.Header.Get(pipeline.TickHeader))
		if tick == "" {
			update.ID = cmp.Or(update.ID, id)
		}
		id, refusal = update.ID, update.Validate()
		if refusal == nil {
			refusal = l.apply(graph, arrival{m.Sequence, m.Time}, update, tick)
		}
	}

	switch {
	case refusal == nil:
		l.env.Metrics.Updates.Inc()
	case !errors.Is(refusal, errIgnored):
		rejection := wire.Rejection{Graph: graph, Sequence: m.Sequence, ID: id, Reason: refusal.Error()}
		if stray, is := errors.AsType[*fold.StrayTimeError](refusal); is {
			rejection.StrayTime = stray.Time
		}
		return l.reject(ctx, rejection)
	}
	return nil
}

func (l *ledger) apply(id string, version arrival, update *wire.Update, tick pipeline.Tick) error {
	return l.change(id, version, func(g *fold.Graph) (*fold.Graph, error) {
		switch {
		case g == nil && tick != "":
			return nil, errIgnored
		case tick == pipeline.SendWhole:
			g.DropChanges()
		case g == nil && update.Delete:
			return nil, fmt.Errorf("there is no graph %q to delete", id)
		case update.Delete && !g.Seen(update.ID):
			return nil, nil
		case g == nil && l.liveGraphs >= l.limits.Graphs:
			return nil, fold.Exceeded("the number of graphs", l.liveGraphs+1, l.limits.Graphs, "graphs")
		case g == nil:
			g = fold.New()
		}
		return g, g.Apply(update, version.at, l.limitsAt(version.version))
	})
}

// setLimits takes the fields that an entry of the limits log gives.
func (l *ledger) setLimits(data []byte) {
	given, err := codec.Decode[limits.Limits](data)
	if err != nil {
		l.env.Log.Warn("ignoring an unreadable change of limits", "error", err)
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.limits = l.limits.With(*given)
}
