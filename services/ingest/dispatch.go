package ingest

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"reflect"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/services/ingest/internal/fold"
	"github.com/lingergraph/linger/shared/wire"
)

const (
	// lookAgain bounds the delay when word of a report is lost, or a replica dies holding a head.
	lookAgain = time.Second
	// abandonAfter is how long an analysis is waited for once its graph is deleted or has other options.
	abandonAfter = 5 * time.Second
	// tickGap keeps a graph whose edges expire one by one from filling the log.
	tickGap = 500 * time.Millisecond
)

// dispatch keeps one version of a graph under analysis whenever it has
// changed: the newest at the moment when the one before was reported.
func (l *ledger) dispatch(ctx context.Context, e *entry) error {
	if err := l.await(ctx, l.backlogEnd); err != nil {
		return err
	}
	d := dispatcher{ledger: l, entry: e}
	for !d.retired {
		if err := d.step(ctx); err != nil && !errors.Is(err, bus.ErrConflict) {
			return fmt.Errorf("dispatching graph %s: %w", e.id, err)
		}
	}
	return nil
}

type dispatcher struct {
	ledger *ledger
	entry  *entry
	// watched is the sequence of the head when it was last seen under analysis.
	watched  uint64
	since    time.Time
	lastTick time.Time
	retired  bool
}

func (d *dispatcher) step(ctx context.Context) error {
	env, e := d.ledger.env, d.entry
	head, sequence, err := env.Head(ctx, e.id)
	if err != nil {
		return err
	}
	done, err := env.Done(ctx, e.id)
	if err != nil {
		return err
	}
	e.mu.Lock()
	version, deleted := e.version, e.graph == nil
	e.mu.Unlock()

	switch analysed := head.Analysis.Ref.Version; {
	case analysed > done.Version && !head.Dispatched && d.watched == sequence:
		return d.submit(ctx, head, sequence)
	case analysed > done.Version:
		if d.watched != sequence {
			d.watched, d.since = sequence, time.Now()
		}
		if time.Since(d.since) > abandonAfter && version > analysed {
			if err := d.abandonIfUnwanted(ctx, head, deleted); err != nil {
				return err
			}
		}
		_, err := wait(ctx, e.reported, time.After(lookAgain))
		return err
	case version > analysed:
		return d.claim(ctx, head, sequence, done)
	case deleted:
		d.retired = d.ledger.retire(e, version)
		return nil
	}
	return d.idle(ctx)
}

// abandonIfUnwanted ends a long analysis that a user has taken back, such as one with a mistyped effort.
func (d *dispatcher) abandonIfUnwanted(ctx context.Context, head *pipeline.Head, deleted bool) error {
	if !deleted && sameOptions(d.ledger.options(d.entry.id), head.Analysis.Options) {
		return nil
	}
	return d.ledger.env.Abandon(ctx, &head.Analysis, "This version was abandoned, since the graph was deleted or given other options.")
}

func sameOptions(a, b wire.Options) bool {
	return reflect.DeepEqual(a.WithDefaults(), b.WithDefaults())
}

// claim makes the graph as it is now the head, unless another replica is faster.
func (d *dispatcher) claim(ctx context.Context, last *pipeline.Head, sequence uint64, done *pipeline.Done) error {
	env, e := d.ledger.env, d.entry
	e.mu.Lock()
	ref, graph, oldest := pipeline.Ref{Graph: e.id, Version: e.version}, e.graph, e.waiting
	if oldest.version <= done.Version {
		oldest = e.latest
	}
	e.waiting = arrival{}
	deleted := graph == nil
	if deleted {
		graph = fold.New()
	}
	draft := graph.Draft()
	e.mu.Unlock()

	analysis, snapshot := describe(ref, draft)
	if analysis.Previous, analysis.Arrived, analysis.Deleted = done.Version, oldest.at, deleted; deleted {
		// The deaths go out in the encoding that the graph's subscribers read.
		analysis.Options.Encoding, analysis.Clock = last.Analysis.Options.Encoding, oldest.at.UTC()
	}
	encoded, err := snapshot.Whole.MarshalBinary()
	if err != nil {
		return err
	}
	head := &pipeline.Head{GraphHash: hash(encoded)}
	analysis.SameOptions = !done.Failed && sameOptions(analysis.Options, last.Analysis.Options)
	analysis.SameGraph = bytes.Equal(head.GraphHash, last.GraphHash)
	if analysis.FirstItem, err = env.StoreSnapshot(ctx, ref, snapshot, encoded, string(analysis.Options.Containing)); err != nil {
		return err
	}

	head.Analysis = analysis
	if sequence, err = d.putHead(ctx, head, sequence); err != nil {
		return err
	}
	return d.submit(ctx, head, sequence)
}

func (d *dispatcher) submit(ctx context.Context, head *pipeline.Head, sequence uint64) error {
	if err := d.ledger.env.SubmitAnalysis(ctx, &head.Analysis); err != nil {
		return err
	}
	head.Dispatched = true
	_, err := d.putHead(ctx, head, sequence)
	return err
}

func (d *dispatcher) putHead(ctx context.Context, head *pipeline.Head, last uint64) (uint64, error) {
	letter := bus.Letter{To: bus.StateOf(pipeline.HeadRecord, d.entry.id), Owner: head.Analysis.Ref.Owner(), IfLast: &last}
	return bus.Put(ctx, d.ledger.env.Bus, letter, head)
}

// idle waits for an update. If an edge is due to expire first, it writes one:
// time passes only through the log, so that the graph stays a pure fold of it.
func (d *dispatcher) idle(ctx context.Context) error {
	e := d.entry
	var expiry <-chan time.Time
	e.mu.Lock()
	version := e.version
	if e.graph != nil {
		if at, due := e.graph.NextExpiry(); due {
			expiry = time.After(max(time.Until(at), time.Until(d.lastTick.Add(tickGap))))
		}
	}
	e.mu.Unlock()
	if updated, err := wait(ctx, e.updated, expiry); updated || err != nil {
		return err
	}
	d.lastTick = time.Now()
	_, err := d.ledger.env.Bus.Send(ctx, bus.Letter{
		To: bus.InputOf(e.id), Data: []byte("{}"), ID: fmt.Sprint("tick ", e.id, " ", version), Header: nats.Header{tickHeader: {"1"}},
	})
	return err
}

func wait(ctx context.Context, s signal, timeout <-chan time.Time) (raised bool, err error) {
	select {
	case <-s:
		return true, nil
	case <-timeout:
		return false, nil
	case <-ctx.Done():
		return false, ctx.Err()
	}
}

func hash(data []byte) []byte {
	sum := sha256.Sum256(data)
	return sum[:]
}
