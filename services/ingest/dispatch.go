package ingest

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"reflect"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/shared/wire"
)

const (
	// lookAgain bounds the delay when word of a report is lost, or a replica dies holding a head.
	lookAgain = time.Second
	// abandonAfter is how long an analysis is waited for once its graph is deleted or has other options.
	abandonAfter = 5 * time.Second
)

// dispatch runs a graph's two lanes. One publishes its changes as they come. The other keeps one
// version under analysis whenever it has changed: the newest at the moment when the one before was reported.
func (l *ledger) dispatch(ctx context.Context, e *entry) error {
	select {
	case <-l.opened:
	case <-ctx.Done():
		return ctx.Err()
	}
	defer l.env.Health.Moving(service, e.id)
	if err := l.await(ctx, l.backlogEnd); err != nil {
		return err
	}
	lanes, ctx := errgroup.WithContext(ctx)
	d, retired := dispatcher{ledger: l, entry: e, lane: &lane{env: l.env, entry: e}}, make(chan struct{})
	d.startLane = sync.OnceFunc(func() { lanes.Go(func() error { return d.lane.run(ctx, retired) }) })
	lanes.Go(func() error {
		defer close(retired)
		for !d.retired {
			if err := d.step(ctx); err != nil && !errors.Is(err, bus.ErrConflict) {
				return fmt.Errorf("dispatching graph %s: %w", e.id, err)
			}
		}
		return nil
	})
	return lanes.Wait()
}

type dispatcher struct {
	ledger *ledger
	entry  *entry
	lane   *lane
	// startLane waits for the first step, so that a new graph takes one edit with a mark, not two.
	startLane func()
	upgraded  bool
	// watched is the sequence of the head when it was last seen under analysis.
	watched uint64
	since   time.Time
	retired bool
	// isIdle says that the last look found no work for the head anywhere.
	isIdle bool
	// givenUp is a version whose report is not waited for.
	givenUp uint64
	// overtakenAt is the sequence of a head that another replica has been about to replace since overtakenSince.
	overtakenAt    uint64
	overtakenSince time.Time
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
	if !d.upgraded {
		if err := d.upgrade(ctx, head, done); err != nil {
			return err
		}
		if err := d.redoIfUnpublished(ctx, head, done); err != nil {
			return err
		}
		d.upgraded = true
	}
	e.mu.Lock()
	version, deleted := e.version, e.graph == nil
	e.mu.Unlock()
	analysed := head.Analysis.Ref.Version
	if analysed <= done.Version {
		env.Health.Moving(service, e.id)
	}
	if version > analysed && (analysed <= done.Version && d.heldBack(head, done) <= 0 || analysed > done.Version && analysed == d.givenUp) {
		return d.claimWithinMemory(ctx, head, sequence, done)
	}

	d.startLane()
	switch {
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
		if err := d.watch(ctx, head); err != nil {
			return err
		}
		select {
		case <-e.reported:
		case <-time.After(lookAgain):
		case <-ctx.Done():
		}
		return ctx.Err()
	case version > analysed:
		return d.pace(ctx, head, done)
	case deleted:
		d.retired = d.ledger.retire(e, version)
		return nil
	}
	if len(head.Analysis.Options.K) > 0 {
		// Its sets could not be pinned, for one, if the groups were lost just then.
		if err := d.redoIfUnpublished(ctx, head, done); err != nil {
			return err
		}
	}
	return d.idle(ctx, nil)
}

// heldBack is how much longer report_every keeps the next version from its analysis.
func (d *dispatcher) heldBack(head *pipeline.Head, done *pipeline.Done) time.Duration {
	every, e := time.Duration(head.Analysis.Options.ReportEvery), d.entry
	if every == 0 {
		return 0
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.graph == nil || e.awaited > done.Version || !reflect.DeepEqual(e.graph.Options(), head.Analysis.Options.WithDefaults()) {
		return 0
	}
	return time.Until(done.At.Add(every))
}

func (d *dispatcher) pace(ctx context.Context, head *pipeline.Head, done *pipeline.Done) error {
	for rest := d.heldBack(head, done); rest > 0; rest = d.heldBack(head, done) {
		if err := d.idle(ctx, time.After(rest)); err != nil {
			return err
		}
	}
	return nil
}

// abandonIfUnwanted ends a long analysis that a user has taken back, such as one with a mistyped effort.
func (d *dispatcher) abandonIfUnwanted(ctx context.Context, head *pipeline.Head, deleted bool) error {
	if !deleted && sameOptions(d.ledger.options(d.entry.id), head.Analysis.Options) {
		return nil
	}
	return d.ledger.env.Abandon(ctx, &head.Analysis, "This version was abandoned, since the graph was deleted or given other options.")
}

// sameOptions leaves out when reports come, which has no bearing on what is in them.
func sameOptions(a, b wire.Options) bool {
	a.ReportEvery, b.ReportEvery = 0, 0
	return reflect.DeepEqual(a.WithDefaults(), b.WithDefaults())
}

// claimWithinMemory reports a graph that is too large to be copied, with that error.
func (d *dispatcher) claimWithinMemory(ctx context.Context, last *pipeline.Head, sequence uint64, done *pipeline.Done) error {
	env, e := d.ledger.env, d.entry
	err := env.Memory.Within(ctx, e.copyNeed("preparing the graph for its analysis"), func(ctx context.Context) error {
		defer env.Working(e.id)()
		return d.claim(ctx, last, sequence, done)
	})
	short, isShort := errors.AsType[*pipeline.MemoryError](err)
	if !isShort {
		return err
	}
	e.mu.Lock()
	g := e.graphOrEmpty()
	head := &pipeline.Head{Dispatched: true, Witness: e.witness(), Analysis: pipeline.Analysis{
		Ref: pipeline.Ref{Graph: e.id, Version: e.version}, Options: g.Options(), Format: bus.Format, Previous: done.Version, Arrived: e.latest.at,
		Info: wire.GraphInfo{ID: e.id, Version: e.version, Nodes: g.Nodes(), Edges: g.Edges(), Weighted: g.Options().Weighted}, Deleted: e.graph == nil,
	}}
	e.mu.Unlock()
	if _, err := d.putHead(ctx, head, sequence); err != nil {
		return err
	}
	if err := env.Refuse(ctx, head.Analysis, short); err != nil {
		return err
	}
	return bus.Pause(ctx, lookAgain) // each try costs a collection
}

// claim makes the graph as it is now the head, unless another replica is faster.
func (d *dispatcher) claim(ctx context.Context, last *pipeline.Head, sequence uint64, done *pipeline.Done) error {
	env, e := d.ledger.env, d.entry
	e.mu.Lock()
	oldest := e.waiting
	if oldest.version <= done.Version {
		oldest = e.latest
	}
	e.waiting = arrival{}
	witness := e.witness()
	e.mu.Unlock()

	normalize, overtaken, err := d.lane.send(ctx, &pipeline.Mark{Replaces: last.Analysis.Ref.Version})
	if err != nil {
		return err
	}
	d.startLane()
	if overtaken {
		return d.standBy(ctx, sequence) // the groups have moved on, so this version's can no longer be had
	}
	version, err := normalize()
	if err != nil {
		return err
	}
	analysis, head := version.analysis, &pipeline.Head{GraphHash: hash(version.encoded), Witness: witness}
	analysis.Previous, analysis.Arrived = done.Version, oldest.at
	if analysis.Deleted {
		// The last report goes out in the encoding that the graph's subscribers read.
		analysis.Options.Encoding, analysis.Clock = last.Analysis.Options.Encoding, oldest.at.UTC()
	}
	analysis.SameOptions = !done.Failed && done.Version == last.Analysis.Ref.Version && sameOptions(analysis.Options, last.Analysis.Options)
	analysis.SameGraph = bytes.Equal(head.GraphHash, last.GraphHash)
	if analysis.FirstItem, err = env.StoreSnapshot(ctx, analysis.Ref, version.snapshot, version.encoded, string(analysis.Options.Containing)); err != nil {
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

// idle waits for an update, or until a time.
func (d *dispatcher) idle(ctx context.Context, until <-chan time.Time) error {
	select {
	case <-d.entry.updated:
	case <-until:
	case <-ctx.Done():
	}
	return ctx.Err()
}

func hash(data []byte) []byte {
	sum := sha256.Sum256(data)
	return sum[:]
}
