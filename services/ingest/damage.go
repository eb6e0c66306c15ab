package ingest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/words"
)

// This file finds what the log and the checkpoints have lost. All else in the store can be made again from them.

const (
	// doubtTime outlasts a leader that has been cut off, and still answers with what it had.
	doubtTime = 30 * time.Second
	// graphsNamed keeps the message short.
	graphsNamed = 10
)

var wholeLog = bus.Address{Stream: bus.Input, Subject: ">"}

// lossError is what no rebuilding can bring back.
type lossError struct{ what string }

func (e lossError) Error() string {
	return e.what + ": restore a backup of all the streams, or go on without them by --accept-loss"
}

// lost stops the service rather than let it publish, and then checkpoint, graphs with a hole in them.
func (l *ledger) lost(what string) error {
	if !l.env.AcceptLoss {
		return lossError{what}
	}
	l.env.Log.Error("going on although " + what)
	l.lossAccepted.raise()
	return nil
}

func missingUpdates(from, through uint64) string {
	return fmt.Sprintf("updates %d to %d are in neither the log nor a checkpoint", from, through)
}

// beyondDoubt repeats a check of replicated streams for as long as a loss may be only a stale answer.
func (l *ledger) beyondDoubt(ctx context.Context, check func(context.Context) error) error {
	for began := time.Now(); ; {
		err := check(ctx)
		if _, isLoss := errors.AsType[lossError](err); !isLoss || !l.isReplicated || time.Since(began) > doubtTime {
			return err
		}
		l.env.Log.Warn("the store seems to have lost data; looking again", "error", err)
		if err := bus.Pause(ctx, doubtTime/10); err != nil {
			return err
		}
	}
}

// open restores the checkpoint, and makes sure that the log goes on from it to every version that has been given out.
func (l *ledger) open(ctx context.Context) error {
	traces, err := l.traces(ctx)
	if err != nil {
		return err
	}
	// After the traces and before the checkpoint, so that another replica's progress looks like no loss.
	log, err := l.env.Bus.Info(ctx, bus.Input)
	if err != nil {
		return err
	}
	collected := max(log.State.FirstSeq, 1) - 1
	if err := l.checkpoints.recoverManifest(ctx, collected); err != nil {
		return err
	}
	if err := l.checkpoints.restore(ctx); err != nil {
		return fmt.Errorf("restoring the checkpoint: %w", err)
	}
	if err := l.checkNumbering(ctx, log.State.LastSeq); err != nil {
		return err
	}
	if collected > l.position() {
		if err := l.lost(missingUpdates(l.position()+1, collected)); err != nil {
			return err
		}
		l.moveTo(collected)
	}
	return l.checkEnd(ctx, traces, log.State.LastSeq)
}

// checkNumbering deals with a log that has fallen back behind the checkpoint, where new updates would be taken for old ones.
func (l *ledger) checkNumbering(ctx context.Context, logEnd uint64) error {
	covered := l.lastRead
	if covered.Sequence == 0 {
		return nil
	}
	m, err := l.env.Bus.Next(ctx, wholeLog, min(logEnd, covered.Sequence))
	if err == nil && m.Sequence <= covered.Sequence && m.Time.After(covered.Time) {
		if err := l.lost(fmt.Sprintf("the log fell back behind its checkpoint at update %d, and the updates since were given old numbers", covered.Sequence)); err != nil {
			return err
		}
	}
	if logEnd >= covered.Sequence {
		return nil
	}
	return l.env.Bus.Purge(ctx, bus.Address{Stream: bus.Input}, covered.Sequence+1) // which also moves its end
}

// trace is what the other streams show of a graph.
type trace struct {
	version uint64
	witness pipeline.Witness
	deleted bool
}

func (l *ledger) traces(ctx context.Context) (map[string]trace, error) {
	traces := map[string]trace{}
	for _, pattern := range []bus.Address{bus.StateOf(pipeline.HeadRecord, bus.AnyToken), bus.ChangeOf(bus.AnyToken)} {
		addresses, err := l.env.Bus.List(ctx, pattern)
		if err != nil {
			return nil, err
		}
		for _, address := range addresses {
			traces[bus.LastToken(address.Subject)] = trace{}
		}
	}
	for id := range traces {
		head, _, err := l.env.Head(ctx, id)
		if err != nil {
			return nil, err
		}
		changed, err := l.env.Bus.Reached(ctx, bus.ChangeOf(id))
		if err != nil {
			return nil, err
		}
		version := max(head.Analysis.Ref.Version, head.Witness.Sequence, changed.Major)
		traces[id] = trace{version, head.Witness, head.Analysis.Deleted && version == head.Analysis.Ref.Version}
	}
	return traces, nil
}

// checkEnd finds the updates that have been cut from the end of the log, even if others have taken their numbers since.
func (l *ledger) checkEnd(ctx context.Context, traces map[string]trace, logEnd uint64) error {
	end, err := l.lastKept(ctx, logEnd)
	if err != nil {
		return err
	}
	givenOut := max(l.env.Acknowledged, logEnd)
	var graphs []string
	for id, t := range traces {
		isKept := t.version <= end
		if isKept && t.witness.Sequence > l.position() {
			if isKept, err = l.isKept(ctx, t.witness); err != nil {
				return err
			}
		}
		if givenOut = max(givenOut, t.version); !isKept {
			graphs = append(graphs, id)
		}
	}
	what := "updates were cut from the end of the log, and others have taken their numbers"
	if givenOut > end {
		what = missingUpdates(end+1, givenOut)
	} else if len(graphs) == 0 {
		return nil
	}
	if len(graphs) > 0 {
		what += ", and had been applied to " + nameGraphs(graphs)
	}
	if err := l.lost(what); err != nil {
		return err
	}
	// Empty entries use up the numbers, so that none is given out twice.
	for filled := uint64(0); filled < givenOut && err == nil; {
		filled, err = l.env.Bus.Send(ctx, bus.Letter{To: bus.LimitsLog, Data: []byte("{}")})
	}
	return err
}

// lastKept is logEnd, unless NATS still counts entries there that it no longer has.
func (l *ledger) lastKept(ctx context.Context, logEnd uint64) (uint64, error) {
	low, high := l.position(), logEnd
	for probe := high; low < high; probe = low + (high-low+1)/2 {
		switch _, err := l.env.Bus.Next(ctx, wholeLog, probe); {
		case errors.Is(err, bus.ErrNotFound):
			high = probe - 1
		case err == nil, errors.Is(err, bus.ErrDamaged):
			low = probe
		default:
			return 0, err
		}
	}
	if low >= logEnd {
		return low, nil
	}
	// Another replica may have collected them just now.
	newest, _, err := bus.Get[manifest](ctx, l.env.Bus, manifestAddress)
	if err != nil {
		return 0, err
	}
	return max(low, newest.Through), nil
}

func nameGraphs(ids []string) string {
	slices.Sort(ids)
	named := strings.Join(ids[:min(len(ids), graphsNamed)], ", ")
	if len(ids) > graphsNamed {
		named += ", ..."
	}
	return fmt.Sprintf("%s (%s)", words.Count(len(ids), "graph"), named)
}

// isKept reports whether an entry is still in the log as it was read, or has been collected.
func (l *ledger) isKept(ctx context.Context, w pipeline.Witness) (bool, error) {
	switch m, err := l.env.Bus.Next(ctx, wholeLog, w.Sequence); {
	case errors.Is(err, bus.ErrDamaged):
		return true, nil // a producer's headers, which cannot be read this way
	case err == nil && m.Sequence == w.Sequence:
		return m.Time.Equal(w.Time), nil
	case err != nil && !errors.Is(err, bus.ErrNotFound):
		return false, err
	}
	log, err := l.env.Bus.Info(ctx, bus.Input)
	if err != nil {
		return false, err
	}
	return log.State.FirstSeq > w.Sequence, nil
}

// checkLastRead runs whenever the reading of the log resumes, since NATS may have come back with less.
// Only a new start can take back what has been folded, so it stops the service even under --accept-loss.
func (l *ledger) checkLastRead(ctx context.Context) error {
	l.folding.Lock()
	last := l.lastRead
	l.folding.Unlock()
	if last.Sequence == 0 {
		return nil
	}
	return l.beyondDoubt(ctx, func(ctx context.Context) error {
		if isKept, err := l.isKept(ctx, last); isKept || err != nil {
			return err
		}
		return lossError{fmt.Sprintf("the log has lost updates that had been applied, up to update %d", last.Sequence)}
	})
}

// mendAfterLosses gives every graph a new version after each accepted loss, so that no report
// or group goes on showing what is gone. A graph of which nothing is left becomes an empty one.
func (l *ledger) mendAfterLosses(ctx context.Context) error {
	for {
		select {
		case <-l.lossAccepted:
		case <-ctx.Done():
			return ctx.Err()
		}
		log, err := l.env.Bus.Info(ctx, bus.Input)
		if err != nil {
			return err
		}
		if err := l.await(ctx, log.State.LastSeq); err != nil {
			return err
		}
		traces, err := l.traces(ctx)
		if err != nil {
			return err
		}
		for id, t := range traces {
			if err := l.mend(ctx, id, t, log.State.LastSeq); err != nil {
				return err
			}
		}
		// The next start then needs no --accept-loss.
		l.checkpoints.hurry()
	}
}

func (l *ledger) mend(ctx context.Context, id string, t trace, occasion uint64) error {
	exists, isGone := false, t.deleted
	if e := l.find(id); e != nil {
		e.mu.Lock()
		exists, isGone = e.graph != nil, e.version >= t.version || t.deleted
		e.mu.Unlock()
	}
	switch {
	case exists:
		return l.env.Tick(ctx, id, pipeline.SendWhole, occasion)
	case isGone:
		return nil
	}
	_, err := l.env.Bus.Send(ctx, bus.Letter{To: bus.InputOf(id), Data: []byte("{}"), ID: fmt.Sprint("mend ", id, " ", occasion)})
	return err
}
