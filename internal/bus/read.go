package bus

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/lingergraph/linger/internal/codec"
)

// Message is a stored message. Read its data with [Bus.Payload].
type Message struct {
	Address
	Header   nats.Header
	Body     []byte
	Sequence uint64
	Time     time.Time
}

// Received describes a message that a consumer of a stream delivered.
func (b *Bus) Received(s Stream, msg jetstream.Msg) (*Message, *jetstream.MsgMetadata, error) {
	meta, err := msg.Metadata()
	if err != nil {
		return nil, nil, err
	}
	return &Message{b.address(s, msg.Subject()), msg.Headers(), msg.Data(), meta.Sequence.Stream, meta.Timestamp}, meta, nil
}

func (b *Bus) address(s Stream, subject string) Address {
	return Address{s, strings.TrimPrefix(subject, b.config.Prefix+".")}
}

// Last returns the newest message that an address matches, or [ErrNotFound].
func (b *Bus) Last(ctx context.Context, address Address) (*Message, error) {
	return b.fetch(ctx, address.Stream, func(ctx context.Context, s jetstream.Stream) (*jetstream.RawStreamMsg, error) {
		return s.GetLastMsgForSubject(ctx, b.Subject(address.Subject))
	})
}

// Next returns the first message from a sequence on that an address matches, or [ErrNotFound].
func (b *Bus) Next(ctx context.Context, address Address, from uint64) (*Message, error) {
	return b.fetch(ctx, address.Stream, func(ctx context.Context, s jetstream.Stream) (*jetstream.RawStreamMsg, error) {
		return s.GetMsg(ctx, max(from, 1), jetstream.WithGetMsgSubject(b.Subject(address.Subject)))
	})
}

func (b *Bus) fetch(ctx context.Context, s Stream, get func(context.Context, jetstream.Stream) (*jetstream.RawStreamMsg, error)) (m *Message, err error) {
	err = b.with(ctx, s, func(ctx context.Context, handle jetstream.Stream) error {
		raw, err := get(ctx, handle)
		if err == nil {
			m = &Message{b.address(s, raw.Subject), raw.Header, raw.Data, raw.Sequence, raw.Time}
		}
		return err
	})
	return m, err
}

// Payload is a message's data, from the object store if it went there.
// It returns [ErrNotFound] once that object has been collected.
func (b *Bus) Payload(ctx context.Context, m *Message) ([]byte, error) {
	return b.PayloadWithin(ctx, m, 1<<40)
}

// PayloadWithin is [Bus.Payload], but refuses more than limit bytes with a [*SizeError].
func (b *Bus) PayloadWithin(ctx context.Context, m *Message, limit int64) ([]byte, error) {
	if name := m.Header.Get(ObjectHeader); name != "" {
		return b.getObject(ctx, bucketFor(m.Stream), name, limit)
	}
	if size := int64(len(m.Body)); size > limit {
		return nil, &SizeError{size}
	}
	return m.Body, nil
}

// PayloadSize is the length of [Bus.Payload], without reading it.
func (b *Bus) PayloadSize(ctx context.Context, m *Message) (int64, error) {
	name := m.Header.Get(ObjectHeader)
	if name == "" {
		return int64(len(m.Body)), nil
	}
	info, err := b.describe(ctx, bucketFor(m.Stream), name)
	if err != nil {
		return 0, err
	}
	return int64(min(info.Size, 1<<40)), nil
}

// SizeError is a payload above the reader's limit.
type SizeError struct{ Bytes int64 }

func (e *SizeError) Error() string { return fmt.Sprintf("the message has %d bytes", e.Bytes) }

// Open decodes a message's payload.
func Open[T any](ctx context.Context, b *Bus, m *Message) (*T, error) {
	data, err := b.Payload(ctx, m)
	if err != nil {
		return nil, err
	}
	value, err := codec.Decode[T](data)
	if err != nil {
		return nil, fmt.Errorf("reading %s: %w", m.Subject, err)
	}
	return value, nil
}

// Get decodes the newest message at an address, and returns it with its
// sequence. Where there is none it returns a zero value and sequence 0.
func Get[T any](ctx context.Context, b *Bus, address Address) (*T, uint64, error) {
	for tried := uint64(0); ; {
		m, err := b.Last(ctx, address)
		if isNotFound(err) {
			return new(T), 0, nil
		} else if err != nil {
			return nil, 0, err
		}
		value, err := Open[T](ctx, b, m)
		if !isNotFound(err) || m.Sequence == tried {
			return value, m.Sequence, err
		}
		tried = m.Sequence // a newer message may have displaced its object
	}
}

// List returns the subjects that an address matches and that hold a message, sorted.
func (b *Bus) List(ctx context.Context, pattern Address) ([]Address, error) {
	info, err := b.info(ctx, pattern.Stream, jetstream.WithSubjectFilter(b.Subject(pattern.Subject)))
	if err != nil {
		return nil, err
	}
	var addresses []Address
	for _, subject := range slices.Sorted(maps.Keys(info.State.Subjects)) {
		addresses = append(addresses, b.address(pattern.Stream, subject))
	}
	return addresses, nil
}
