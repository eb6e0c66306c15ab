package bus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	// pullTime bounds how long a request that a restart lost goes unnoticed.
	pullTime = 2 * time.Second
	// tailPrefetch bounds a slow reader's memory, at one payload limit for each message.
	tailPrefetch = 32
)

var errSkipped = errors.New("the consumer skipped a message")

// Tail calls each, in order, for every message that an address matches from a
// sequence on. It carries on through reconnections, until ctx ends or each fails.
func (b *Bus) Tail(ctx context.Context, address Address, from uint64, each func(*Message) error) error {
	return (&tail{bus: b, address: address, next: max(from, 1), each: each}).follow(ctx)
}

// TailChecked is [Bus.Tail] that calls check each time it begins or resumes, as it does after NATS has restarted.
func (b *Bus) TailChecked(ctx context.Context, address Address, from uint64, check func(context.Context) error, each func(*Message) error) error {
	return (&tail{bus: b, address: address, next: max(from, 1), each: each, check: check}).follow(ctx)
}

// TailHeaders is [Bus.Tail] without the messages' bodies.
func (b *Bus) TailHeaders(ctx context.Context, address Address, from uint64, each func(*Message) error) error {
	return (&tail{bus: b, address: address, next: max(from, 1), each: each, headersOnly: true}).follow(ctx)
}

func (t *tail) follow(ctx context.Context) error {
	t.wait = &wait{bus: t.bus}
	defer t.wait.end()
	for pause := firstPause; ; pause = min(2*pause, longestPause) {
		before := t.next
		if err := t.followOneConsumer(ctx); err != nil {
			return err
		}
		if t.next > before {
			pause = firstPause
		}
		if err := Pause(ctx, pause); err != nil {
			return err
		}
	}
}

type tail struct {
	bus     *Bus
	address Address
	next    uint64
	each    func(*Message) error
	wait    *wait

	headersOnly bool
	check       func(context.Context) error
}

func (t *tail) pass(m *Message) error {
	t.next = m.Sequence + 1
	defer t.wait.restart()
	return t.each(m)
}

// followOneConsumer returns nil when the consumer has lost a message or gone silent, and needs replacing.
func (t *tail) followOneConsumer(ctx context.Context) error {
	b, from := t.bus, t.next
	consumer, err := b.consumer(ctx, t.address, jetstream.ConsumerConfig{
		DeliverPolicy:     jetstream.DeliverByStartSequencePolicy,
		OptStartSeq:       from,
		AckPolicy:         jetstream.AckNonePolicy,
		InactiveThreshold: 30 * time.Second,
		MemoryStorage:     true,
		Replicas:          1,
		HeadersOnly:       t.headersOnly,
	})
	if err != nil {
		return err
	}
	if t.check != nil {
		if err := t.check(ctx); err != nil {
			return err
		}
	}
	info := consumer.CachedInfo()
	broken, err := t.read(ctx, consumer)
	// Not waiting for an answer: the consumer expires by itself if this is lost.
	_ = b.conn.PublishRequest(apiPrefix(b.config.Domain)+"CONSUMER.DELETE."+info.Stream+"."+info.Name, b.conn.NewInbox(), nil)
	if err != nil || ctx.Err() != nil {
		return err
	}
	t.wait.failed(fmt.Errorf("following %s: %w", info.Stream, broken))
	if t.address.Stream == Input && info.NumPending > 0 && t.next == from {
		return t.stepOver(ctx)
	}
	return nil
}

// read returns why the consumer broke, or else the error of each.
func (t *tail) read(ctx context.Context, consumer jetstream.Consumer) (broken, err error) {
	// The server may cap a pull, and refuses a larger one.
	batch := min(tailPrefetch, cmp.Or(consumer.CachedInfo().Config.MaxRequestBatch, tailPrefetch))
	messages, err := consumer.Messages(jetstream.PullMaxMessages(batch),
		jetstream.PullExpiry(5*pullTime), jetstream.PullHeartbeat(pullTime/2))
	if err != nil {
		return nil, err
	}
	defer messages.Stop()
	for delivery := uint64(1); ; {
		listening, cancel := context.WithTimeout(ctx, 2*pullTime)
		msg, err := messages.Next(jetstream.NextContext(listening))
		cancel()
		if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
			t.wait.restart() // only quiet: a missing heartbeat would have shown by now
			continue
		} else if err != nil {
			return err, nil
		}
		m, meta, err := t.bus.Received(t.address.Stream, msg)
		if err != nil || meta.Sequence.Consumer != delivery {
			return cmp.Or(err, errSkipped), nil
		}
		if err := t.pass(m); err != nil {
			return nil, err
		}
		delivery++
	}
}

// stepOver fetches a message that a consumer would not deliver: a producer's
// empty message with a Status header passes for the server's own.
func (t *tail) stepOver(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, shortestAttempt)
	defer cancel()
	m, err := t.bus.Next(ctx, Address{Input, cmp.Or(t.address.Subject, ">")}, t.next)
	if err != nil {
		return nil // the next consumer will tell whether it is still in the way
	}
	return t.pass(m)
}

func (b *Bus) consumer(ctx context.Context, address Address, config jetstream.ConsumerConfig) (consumer jetstream.Consumer, err error) {
	if address.Subject != "" {
		config.FilterSubject = b.Subject(address.Subject)
	}
	err = b.with(ctx, address.Stream, func(ctx context.Context, s jetstream.Stream) error {
		consumer, err = s.CreateOrUpdateConsumer(ctx, config)
		if hasCode(err, codeTooManyPending) {
			config.MaxAckPending = 0 // the server then chooses a number that the account allows
			consumer, err = s.CreateOrUpdateConsumer(ctx, config)
		}
		return err
	})
	return consumer, err
}
