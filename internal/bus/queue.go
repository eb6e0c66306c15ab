package bus

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// ackWaitCheck is how soon a worker at a long job learns that another process has changed the queue's deadline.
const ackWaitCheck = time.Second

// Queue is a durable consumer whose messages must each be acknowledged.
type Queue struct {
	bus      *Bus
	address  Address
	config   jetstream.ConsumerConfig
	consumer jetstream.Consumer
	// ackWait is the consumer's as last seen. It belongs to the queue, and the last process to join sets it.
	ackWait atomic.Int64
}

// Queue creates or joins the durable consumer with this name. It delivers a
// message again after ackWait, and keeps at most inFlight unacknowledged.
func (b *Bus) Queue(ctx context.Context, name string, address Address, ackWait time.Duration, inFlight int) (*Queue, error) {
	q := &Queue{bus: b, address: address}
	q.config = jetstream.ConsumerConfig{Durable: name, AckWait: ackWait, MaxAckPending: inFlight, MaxWaiting: 4096}
	q.ackWait.Store(int64(ackWait))
	var err error
	q.consumer, err = b.consumer(ctx, address, q.config)
	return q, err
}

// Take waits for one message. Nothing is prefetched, so no message's
// acknowledgement timer runs while it waits behind another.
func (q *Queue) Take(ctx context.Context) (jetstream.Msg, error) {
	wait := &wait{bus: q.bus}
	defer wait.end()
	for {
		pull, cancel := context.WithTimeout(ctx, pullTime)
		msg, err := q.consumer.Next(jetstream.FetchContext(pull), jetstream.FetchHeartbeat(pullTime/3))
		cancel()
		switch {
		case err == nil:
			return msg, nil
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case q.bus.conn.IsClosed():
			return nil, nats.ErrConnectionClosed
		case errors.Is(err, nats.ErrTimeout), errors.Is(err, context.DeadlineExceeded):
			wait.restart()
			continue
		}
		wait.failed(fmt.Errorf("taking from the queue %s: %w", q.config.Durable, err))
		if err := Pause(ctx, 5*firstPause); err != nil {
			return nil, err
		}
		if err := q.restore(ctx); err != nil {
			return nil, err
		}
	}
}

// restore makes the consumer again if it is gone. One that is there keeps its settings.
func (q *Queue) restore(ctx context.Context) error {
	if _, err := q.info(ctx); !errors.Is(err, jetstream.ErrConsumerNotFound) && !errors.Is(err, jetstream.ErrStreamNotFound) {
		return nil
	}
	_, err := q.bus.consumer(ctx, q.address, q.config)
	return err
}

// KeepAlive holds off a message's redelivery until the function that it returns is called.
func (q *Queue) KeepAlive(msg jetstream.Msg) (stop func()) {
	ctx, stop := context.WithCancel(context.Background())
	changed := make(chan struct{}, 1)
	go func() {
		// A redelivery may be the first sign of a shorter deadline.
		pause := ackWaitCheck
		if meta, err := msg.Metadata(); err == nil && meta.NumDelivered > 1 {
			pause = 0
		}
		for known := q.ackWait.Load(); Pause(ctx, pause) == nil; pause = ackWaitCheck {
			if info, err := q.info(ctx); err == nil && int64(info.Config.AckWait) != known {
				known = int64(info.Config.AckWait)
				select {
				case changed <- struct{}{}:
				default:
				}
			}
		}
	}()
	go func() {
		for {
			select {
			case <-time.After(time.Duration(q.ackWait.Load()) / 4):
			case <-changed:
			case <-ctx.Done():
				return
			}
			_ = msg.InProgress() // if it is lost, there are more before the deadline
		}
	}()
	return stop
}

// info asks once, and keeps the queue's deadline.
func (q *Queue) info(ctx context.Context) (*jetstream.ConsumerInfo, error) {
	ctx, cancel := context.WithTimeout(ctx, shortestAttempt)
	defer cancel()
	consumer, err := q.bus.js.Consumer(ctx, q.bus.StreamName(q.address.Stream), q.config.Durable)
	if err != nil {
		return nil, err
	}
	info := consumer.CachedInfo()
	q.ackWait.Store(int64(info.Config.AckWait))
	return info, nil
}

// Depth counts the messages that wait or are being worked on.
func (q *Queue) Depth(ctx context.Context) (int, error) {
	info, err := q.info(ctx)
	if err != nil {
		return 0, err
	}
	return int(info.NumPending) + info.NumAckPending, nil
}

// Backlog is [Queue.Depth] without joining the queue. One that nobody has joined has all of its stream before it.
func (b *Bus) Backlog(ctx context.Context, s Stream, queue string) (depth int, err error) {
	err = b.with(ctx, s, func(ctx context.Context, stream jetstream.Stream) error {
		consumer, err := stream.Consumer(ctx, queue)
		if err == nil {
			depth = int(consumer.CachedInfo().NumPending) + consumer.CachedInfo().NumAckPending
		}
		return err
	})
	if !errors.Is(err, jetstream.ErrConsumerNotFound) {
		return depth, err
	}
	info, err := b.Info(ctx, s)
	if err != nil {
		return 0, err
	}
	return int(info.State.Msgs), nil
}
