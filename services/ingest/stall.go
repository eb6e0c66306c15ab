package ingest

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/pipeline"
)

// This file looks after the versions whose reports do not come.

const (
	// leastSilence keeps a short --ack-wait from taking a late beat for lost work.
	leastSilence = 5 * pipeline.WorkingBeat
	// stallAckWaits give a dead worker's job the time to pass to another, and a busy queue the time to reach it.
	stallAckWaits = 6
)

// patience is how long nobody may work on a version before the reason is looked for.
func (l *ledger) patience() time.Duration { return max(l.env.AckWait, leastSilence) }

// heard notes that some service is at work on a graph.
func (l *ledger) heard(id string) {
	if e := l.find(id); e != nil {
		e.heard.Store(new(time.Now()))
	}
}

// silence is how long no service has been heard at work on the graph, at most from a time on.
func (e *entry) silence(since time.Time) time.Duration {
	if heard := e.heard.Load(); heard != nil && heard.After(since) {
		since = *heard
	}
	return time.Since(since)
}

// watch is called about once a second while the head has no report. A version that waits for a
// service is shown as stalled. One that waits for nothing has lost a job or a record, and is given up.
func (d *dispatcher) watch(ctx context.Context, head *pipeline.Head) error {
	l, ref, silence := d.ledger, head.Analysis.Ref, d.entry.silence(d.since)
	wasIdle := d.isIdle
	d.isIdle = false
	if silence < l.patience() {
		l.env.Health.Moving(service, ref.Graph)
		return nil
	}
	awaited, err := l.awaitedService(ctx, &head.Analysis, silence)
	if err != nil {
		return err
	}
	if awaited != "" {
		if silence >= stallAckWaits*l.env.AckWait {
			l.env.Health.Stalled(service, ref.Graph, fmt.Sprintf("version %d has waited %s for the %s service", ref.Version, silence.Round(time.Second), awaited))
		}
		return nil
	}
	if !wasIdle {
		d.isIdle = true // its work may be just passing from one service to the next
		return nil
	}
	d.since = time.Now()
	if head.Analysis.Deleted {
		return l.env.Abandon(ctx, &head.Analysis, "") // nothing can follow a deletion, and it has nothing to find
	}
	d.givenUp = ref.Version
	return d.redo(ctx, ref.Version, "its work is in no queue")
}

// redo has a graph sent whole and analysed as a new version, which needs nothing but the log.
func (d *dispatcher) redo(ctx context.Context, version uint64, reason string) error {
	env := d.ledger.env
	env.Log.Warn("analysing a graph again", "graph", d.entry.id, "version", version, "reason", reason)
	return env.Tick(ctx, d.entry.id, pipeline.SendWhole, version)
}

// redoIfUnpublished is for a version that is done, but whose report has been lost or left out.
func (d *dispatcher) redoIfUnpublished(ctx context.Context, head *pipeline.Head, done *pipeline.Done) error {
	if done.Version == 0 || done.Deleted || done.Version != head.Analysis.Ref.Version {
		return nil
	}
	published, err := d.ledger.env.Bus.Reached(ctx, bus.ReportOf(d.entry.id))
	if err != nil || published.Major >= done.Version {
		return err
	}
	return d.redo(ctx, done.Version, "its report is missing")
}

// standBy waits for the replica that was faster to make a head. If none comes, that head has been lost.
func (d *dispatcher) standBy(ctx context.Context, headSequence uint64) error {
	if d.overtakenSince.IsZero() || d.overtakenAt != headSequence {
		d.overtakenAt, d.overtakenSince = headSequence, time.Now()
	}
	if d.entry.silence(d.overtakenSince) < d.ledger.patience() {
		return bus.Pause(ctx, standBy)
	}
	d.overtakenSince = time.Time{}
	return d.redo(ctx, d.ledger.position(), "the record of its analysis is missing")
}

// awaitedService names a service that has yet to take up a version's work, or is "" if none has any.
func (l *ledger) awaitedService(ctx context.Context, analysis *pipeline.Analysis, silence time.Duration) (string, error) {
	graph, version := analysis.Ref.Graph, analysis.Ref.Version
	changed, err := l.env.Bus.Reached(ctx, bus.ChangeOf(graph))
	if err != nil {
		return "", err
	}
	decided, err := l.env.Bus.Reached(ctx, bus.DecisionOf(graph))
	if err != nil || changed.Major >= version && decided.Major < version {
		return "group", err
	}
	queues, err := l.queues.look(ctx, l.env)
	switch {
	case err != nil:
		return "", err
	case queues.oldestJob > silence-3*pipeline.WorkingBeat:
		// A job of this version would have been queued by the time of the last beat.
		return queues.oldestFor, nil
	case queues.untracked > 0:
		return "track", nil
	}
	return "", nil
}

// queueWatch shares one look at the queues among all the graphs that are waiting.
type queueWatch struct {
	mu    sync.Mutex
	taken time.Time
	view  queueView
}

type queueView struct {
	// oldestJob is the age of the job that has waited longest, and oldestFor its service.
	oldestJob time.Duration
	oldestFor string
	// untracked counts the results that track has not dealt with.
	untracked int
}

func (w *queueWatch) look(ctx context.Context, env *pipeline.Env) (view queueView, err error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if time.Since(w.taken) < lookAgain/2 {
		return w.view, nil
	}
	if view.oldestFor, view.oldestJob, err = env.OldestJob(ctx); err != nil {
		return view, err
	}
	if view.untracked, err = env.Bus.Backlog(ctx, pipeline.TrackQueue.Address.Stream, pipeline.TrackQueue.Service); err != nil {
		return view, err
	}
	w.view, w.taken = view, time.Now()
	return view, nil
}
