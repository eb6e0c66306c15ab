package pipeline

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"

	"github.com/lingergraph/linger/internal/bus"
)

const (
	// maxAttempts counts deliveries, so a job that kills its worker is given up too.
	maxAttempts  = 5
	retryDelay   = 100 * time.Millisecond
	handBackTime = 250 * time.Millisecond
	// maxInFlight is far above any number of workers.
	maxInFlight = 100_000
)

// ReasonHeader says why a dead letter's job was given up.
const ReasonHeader = "Linger-Reason"

// holdHeader is how long a job is handed back for when it first comes. It then
// waits in the broker, where it takes no worker and a newer job can displace it.
const holdHeader = "Linger-Hold"

// ErrObsolete ends a job whose version has been reported and collected. It is no failure.
var ErrObsolete = errors.New("the version is no longer kept")

// Obsolete turns the error for an item that is not there into [ErrObsolete].
func Obsolete(err error) error {
	if errors.Is(err, bus.ErrNotFound) {
		return ErrObsolete
	}
	return err
}

// Handler is a service's part in the worker loop. Jobs arrive at least once,
// so both methods publish their outputs before they return, and must be safe to repeat.
type Handler[T Job] interface {
	// Handle does the job. After an error or a panic it is tried again.
	Handle(ctx context.Context, job *T) error
	// GiveUp publishes what lets the job's version finish without it, with a note for its report.
	GiveUp(ctx context.Context, job *T, note string) error
}

// Work runs a queue's jobs until ctx ends, then drains. It pulls one job for
// each free worker, so any number of processes share a queue evenly.
func Work[T Job](ctx context.Context, env *Env, queue Queue[T], handler Handler[T]) error {
	sources, err := queue.join(ctx, env)
	if err != nil {
		return fmt.Errorf("joining the %s queue: %w", queue.Service, err)
	}
	env.Metrics.WatchDepth(queue.Service, sources.depth)
	env.Started(queue.Service)

	group, ctx := errgroup.WithContext(ctx)
	draining, stop := context.WithCancel(context.WithoutCancel(ctx))
	defer stop()
	context.AfterFunc(ctx, func() { time.AfterFunc(env.Drain, stop) })

	for _, source := range sources {
		w := worker[T]{env, queue, source, handler}
		for range env.Workers + queue.Spare {
			group.Go(func() error { return w.run(ctx, draining) })
		}
	}
	return group.Wait()
}

type worker[T Job] struct {
	env     *Env
	queue   Queue[T]
	source  *bus.Queue
	handler Handler[T]
}

// run takes jobs until ctx ends. The last may go on until draining does.
func (w worker[T]) run(ctx, draining context.Context) error {
	for ctx.Err() == nil {
		msg, err := w.source.Take(ctx)
		if err != nil {
			return err
		}
		w.settle(draining, msg)
	}
	return ctx.Err()
}

// settle runs a job and answers the broker. If the answer is lost, the job comes again.
func (w worker[T]) settle(ctx context.Context, msg jetstream.Msg) {
	m, meta, err := w.env.Bus.Received(w.queue.Address.Stream, msg)
	if err != nil {
		w.env.Log.Error("a message without JetStream metadata", "service", w.queue.Service, "error", err)
		return
	}
	delivery := meta.NumDelivered
	if hold, err := time.ParseDuration(m.Header.Get(holdHeader)); err == nil {
		if delivery == 1 {
			_ = msg.NakWithDelay(hold)
			return
		}
		delivery--
	}
	if delivery > 1 {
		w.env.Metrics.redeliveries.WithLabelValues(w.queue.Service).Inc()
	}
	defer w.source.KeepAlive(msg)()
	if w.queue.GivesWay {
		w.env.backlog.giveWay(ctx, meta.Timestamp)
	} else {
		w.env.backlog.see(meta.NumPending)
	}
	if o, known := originOf(m); known && o.proof == firstReport {
		w.env.beat(o.ref.Graph) // the jobs that this one queues are then known to be younger than a beat
		defer w.env.Working(o.ref.Graph)()
	}

	began := time.Now()
	switch err := w.attempt(ctx, m, delivery); {
	case err == nil, errors.Is(err, ErrObsolete):
		w.env.Metrics.JobDone(w.queue.Service, time.Since(began))
		_ = msg.Ack()
	case ctx.Err() != nil:
		w.handBack(ctx, msg, m)
	default:
		w.env.Log.Warn("job failed", "service", w.queue.Service, "attempt", delivery, "error", err)
		_ = msg.NakWithDelay(retryDelay * time.Duration(min(delivery, 100)))
	}
}

// handBack queues an interrupted job afresh, so that restarts do not count as its failures.
func (w worker[T]) handBack(ctx context.Context, msg jetstream.Msg, m *bus.Message) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), handBackTime)
	defer cancel()
	letter := bus.Letter{To: m.Address, Data: m.Body, Header: nats.Header{}}
	for _, name := range []string{bus.ObjectHeader, originHeader} {
		if value := m.Header.Get(name); value != "" {
			letter.Header.Set(name, value)
		}
	}
	if m.Stream != bus.Jobs {
		letter.IfLast = &m.Sequence // there a subject holds one message, which may be a newer one by now
	}
	if _, err := w.env.Bus.Send(ctx, letter); err == nil {
		_ = msg.Ack()
	} else {
		_ = msg.Nak()
	}
}

func (w worker[T]) attempt(ctx context.Context, m *bus.Message, delivery uint64) error {
	job, err := bus.Open[T](ctx, w.env.Bus, m)
	switch {
	case errors.Is(err, bus.ErrNotFound):
		return ErrObsolete
	case err != nil:
		job = nil
	case delivery > maxAttempts:
		err = errors.New("its workers died or stalled")
	default:
		err = w.env.Guard(w.queue.Service, func() error { return w.handler.Handle(ctx, job) })
	}
	if short, is := errors.AsType[*MemoryError](err); is {
		// Another try would fare no better.
		note := fmt.Sprintf("The %s service left out a job: %s.", w.queue.Service, short)
		err = w.env.Guard(w.queue.Service, func() error { return w.handler.GiveUp(ctx, job, note) })
	}
	if err == nil || errors.Is(err, ErrObsolete) || ctx.Err() != nil || delivery < maxAttempts {
		return err
	}
	return w.bury(ctx, m, job, err)
}

// bury keeps a hopeless job in the dead-letter stream, and lets its version finish.
func (w worker[T]) bury(ctx context.Context, m *bus.Message, job *T, cause error) error {
	reason := fmt.Sprintf("%.300s", strings.Join(strings.Fields(cause.Error()), " "))
	w.env.Log.Error("job given up", "service", w.queue.Service, "reason", reason)
	w.env.Metrics.deadLetters.WithLabelValues(w.queue.Service).Inc()
	data, err := w.env.Bus.Payload(ctx, m)
	if err != nil {
		data = m.Body
	}
	if _, err := w.env.Bus.Send(ctx, bus.Letter{
		To: bus.DeadOf(w.queue.Service), Data: data, ID: fmt.Sprint(m.Stream, m.Sequence),
		Owner: bus.Owner{Lifetime: bus.ForRetention, Graph: "_"}, Header: nats.Header{ReasonHeader: {reason}},
	}); err != nil {
		return err
	}
	note := fmt.Sprintf("The %s service gave up on a job, which is in the dead-letter stream: %s.", w.queue.Service, reason)
	if job != nil {
		return w.env.Guard(w.queue.Service, func() error { return w.handler.GiveUp(ctx, job, note) })
	}
	if o, known := originOf(m); known {
		return w.env.writeOff(ctx, o, note)
	}
	return nil
}

// Guard turns a panic into an error, so that one graph's bug does not end the process.
func (e *Env) Guard(service string, call func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			e.Log.Error("job panicked", "service", service, "panic", cause, "stack", string(debug.Stack()))
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	return call()
}
