package bus

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// pullTime bounds how long a request that a restart lost goes unnoticed.
	pullTime = 2 * time.Second
	// tailPrefetch bounds a slow reader's memory, at one payload limit for each message.
	tailPrefetch = 32
)

// Tail calls each, in order, for every message that an address matches from a
// sequence on. It carries on through reconnections, until ctx ends or each fails.
func (b *Bus) Tail(ctx context.Context, address Address, from uint64, each func(*Message) error) error {
	next := max(from, 1)
	pass := func(m *Message) error {
		next = m.Sequence + 1
		return each(m)
	}
	for {
		consumer, err := b.consumer(ctx, address, jetstream.ConsumerConfig{
			DeliverPolicy:     jetstream.DeliverByStartSequencePolicy,
			OptStartSeq:       next,
			AckPolicy:         jetstream.AckNonePolicy,
			InactiveThreshold: 30 * time.Second,
			MemoryStorage:     true,
			Replicas:          1,
		})
		if err != nil {
			return err
		}
		err = b.tailOnce(ctx, address.Stream, consumer, pass)
		// Not waiting for an answer: the consumer expires by itself if this is lost.
		_ = b.conn.PublishRequest("$JS.API.CONSUMER.DELETE."+b.StreamName(address.Stream)+"."+consumer.CachedInfo().Name, b.conn.NewInbox(), nil)
		if err != nil {
			return err
		}
		if err := Pause(ctx, firstPause); err != nil {
			return err
		}
		if address.Stream != Input {
			continue
		}
		// A producer's empty message with a Status header passes for the server's own, so no consumer delivers it.
		if m, err := b.Next(ctx, Address{Input, cmp.Or(address.Subject, ">")}, next); err == nil {
			if err := pass(m); err != nil {
				return err
			}
		}
	}
}

// tailOnce returns nil when the consumer has lost a message or gone silent, and needs replacing.
func (b *Bus) tailOnce(ctx context.Context, s Stream, consumer jetstream.Consumer, each func(*Message) error) error {
	messages, err := consumer.Messages(jetstream.PullMaxMessages(tailPrefetch),
		jetstream.PullExpiry(5*pullTime), jetstream.PullHeartbeat(pullTime/2))
	if err != nil {
		return err
	}
	defer messages.Stop()
	for delivery := uint64(1); ; delivery++ {
		msg, err := messages.Next(jetstream.NextContext(ctx))
		if err != nil {
			return nil
		}
		m, meta, err := b.Received(s, msg)
		if err != nil || meta.Sequence.Consumer != delivery {
			return nil
		}
		if err := each(m); err != nil {
			return err
		}
	}
}

func (b *Bus) consumer(ctx context.Context, address Address, config jetstream.ConsumerConfig) (consumer jetstream.Consumer, err error) {
	if address.Subject != "" {
		config.FilterSubject = b.Subject(address.Subject)
	}
	err = b.with(ctx, address.Stream, func(ctx context.Context, s jetstream.Stream) error {
		consumer, err = s.CreateOrUpdateConsumer(ctx, config)
		return err
	})
	return consumer, err
}

// Queue is a durable consumer whose messages must each be acknowledged.
type Queue struct {
	bus      *Bus
	address  Address
	config   jetstream.ConsumerConfig
	consumer jetstream.Consumer
}

// Queue creates or joins the durable consumer with this name. It delivers a
// message again after ackWait, and keeps at most inFlight unacknowledged.
func (b *Bus) Queue(ctx context.Context, name string, address Address, ackWait time.Duration, inFlight int) (*Queue, error) {
	config := jetstream.ConsumerConfig{Durable: name, AckWait: ackWait, MaxAckPending: inFlight, MaxWaiting: 4096}
	consumer, err := b.consumer(ctx, address, config)
	return &Queue{b, address, config, consumer}, err
}

// Take waits for one message. Nothing is prefetched, so no message's
// acknowledgement timer runs while it waits behind another.
func (q *Queue) Take(ctx context.Context) (jetstream.Msg, error) {
	for {
		pull, cancel := context.WithTimeout(ctx, pullTime)
		msg, err := q.consumer.Next(jetstream.FetchContext(pull))
		cancel()
		switch {
		case err == nil:
			return msg, nil
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case q.bus.conn.IsClosed():
			return nil, nats.ErrConnectionClosed
		case errors.Is(err, nats.ErrTimeout), errors.Is(err, context.DeadlineExceeded):
			continue
		}
		if err := Pause(ctx, 5*firstPause); err != nil {
			return nil, err
		}
		if _, err := q.bus.consumer(ctx, q.address, q.config); err != nil {
			return nil, err
		}
	}
}

// Depth counts the messages that wait or are being worked on.
func (q *Queue) Depth(ctx context.Context) (int, error) {
	consumer, err := q.bus.js.Consumer(ctx, q.bus.StreamName(q.address.Stream), q.config.Durable)
	if err != nil {
		return 0, err
	}
	info := consumer.CachedInfo()
	return int(info.NumPending) + info.NumAckPending, nil
}
