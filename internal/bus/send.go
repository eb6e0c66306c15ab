package bus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/lingergraph/linger/internal/codec"
)

// Headers that Linger sets.
const (
	// ObjectHeader names the object that holds a message too large to send.
	ObjectHeader   = "Linger-Object"
	positionHeader = "Linger-Position"
)

const (
	// headroom is the part of the payload limit left for headers.
	headroom = 2048
	// largestMessage holds whatever the payload limit is: the file store refuses a record over 32 MiB.
	largestMessage = 8 << 20
)

// Letter is a message to store.
type Letter struct {
	To   Address
	Data []byte
	// ID makes the server drop a repeat within its two-minute window.
	ID string
	// Owner decides how long Data is kept if it has to go to the object store.
	Owner Owner
	// Stub is then sent in its place.
	Stub   []byte
	Header nats.Header
	// Position is kept with the message, for [Message.Position].
	Position Position
	// IfLast, when set, makes the write fail with [ErrConflict] unless the
	// subject's last message has this sequence; 0 stands for none.
	IfLast *uint64
}

// Send stores a letter of any size and returns its sequence in the stream.
func (b *Bus) Send(ctx context.Context, letter Letter) (uint64, error) {
	msg, err := b.envelop(ctx, letter)
	if err != nil {
		return 0, err
	}
	var options []jetstream.PublishOpt
	if letter.ID != "" {
		options = append(options, jetstream.WithMsgID(letter.ID))
	}
	if letter.IfLast != nil {
		options = append(options, jetstream.WithExpectLastSequencePerSubject(*letter.IfLast))
	}
	return b.publish(ctx, letter.To.Stream, msg, options...)
}

// Put encodes a value and sends it as the letter's data.
func Put[T any](ctx context.Context, b *Bus, letter Letter, value *T) (sequence uint64, err error) {
	if letter.Data, err = codec.Encode(value); err != nil {
		return 0, err
	}
	return b.Send(ctx, letter)
}

func (b *Bus) envelop(ctx context.Context, letter Letter) (*nats.Msg, error) {
	msg := nats.NewMsg(b.Subject(letter.To.Subject))
	msg.Data = letter.Data
	for name, values := range letter.Header {
		msg.Header[name] = values
	}
	if p := letter.Position; p != (Position{}) {
		msg.Header.Set(positionHeader, fmt.Sprintf("%d.%d", p.Major, p.Minor))
	}
	if len(letter.Data) > b.room() {
		name, err := b.putObject(ctx, bucketFor(letter.To.Stream), letter.Owner, letter.Data)
		if err != nil {
			return nil, err
		}
		msg.Header.Set(ObjectHeader, name)
		if msg.Data = letter.Stub; len(msg.Data) > b.room() {
			msg.Data = nil
		}
	}
	return msg, nil
}

// room is the most data that one message can carry. A read through the JetStream
// API brings it back in base64, which must also fit the payload limit.
func (b *Bus) room() int {
	limit := int(cmp.Or(b.conn.MaxPayload(), 1<<20))
	return min(limit/4*3-headroom, largestMessage)
}

func (b *Bus) publish(ctx context.Context, s Stream, msg *nats.Msg, options ...jetstream.PublishOpt) (sequence uint64, err error) {
	options = append(options, jetstream.WithRetryAttempts(0))
	err = b.retry(ctx, func(ctx context.Context) error {
		ack, err := b.js.PublishMsg(ctx, msg, options...)
		if err == nil {
			sequence = ack.Sequence
		} else if errors.Is(err, jetstream.ErrNoStreamResponse) {
			if _, cause := b.lookUp(ctx, s); cause != nil {
				return cause
			}
		}
		return err
	})
	return sequence, err
}

// Position orders the messages of a series: a version and its revision, say.
type Position struct{ Major, Minor uint64 }

// Before reports whether p comes earlier than q.
func (p Position) Before(q Position) bool {
	return p.Major < q.Major || p.Major == q.Major && p.Minor < q.Minor
}

// Position is the one that the message was stored with, or zero.
func (m *Message) Position() (p Position) {
	_, _ = fmt.Sscanf(m.Header.Get(positionHeader), "%d.%d", &p.Major, &p.Minor)
	return p
}

// Append stores a letter as the next of the series that a subject, which may
// have wildcards, matches. It does nothing if the series has reached position
// already. So however many processes repeat it, and however late, each
// position is stored at most once, and positions only rise.
func (b *Bus) Append(ctx context.Context, series Address, position Position, letter Letter) (stored bool, err error) {
	var msg *nats.Msg
	letter.Position = position
	wait := b.newWait()
	defer wait.end()
	for {
		reached, guard, err := b.endOf(ctx, series)
		if err != nil || reached != nil && !reached.Position().Before(position) {
			return false, err
		}
		if msg == nil {
			if msg, err = b.envelop(ctx, letter); err != nil {
				return false, err
			}
		}
		if _, err = b.publish(ctx, series.Stream, msg, guard); !errors.Is(err, ErrConflict) {
			return err == nil, err
		}
		wait.failed(fmt.Errorf("appending to %s: %w", series.Subject, err))
		if err := Pause(ctx, firstPause); err != nil {
			return false, err
		}
	}
}

// Reached is the position of a series' last message, or zero if it has none.
func (b *Bus) Reached(ctx context.Context, series Address) (Position, error) {
	last, err := b.Last(ctx, series)
	if isNotFound(err) {
		return Position{}, nil
	} else if err != nil {
		return Position{}, err
	}
	return last.Position(), nil
}

// endOf returns a series' last message, if it has one, and a guard that fails a write once there is a later one.
func (b *Bus) endOf(ctx context.Context, series Address) (last *Message, guard jetstream.PublishOpt, err error) {
	wildcard := strings.ContainsAny(series.Subject, "*>")
	if wildcard {
		if guard, err = b.wholeStreamGuard(ctx, series.Stream); err != nil {
			return nil, nil, err
		}
	}
	var sequence uint64
	if last, err = b.Last(ctx, series); err == nil {
		sequence = last.Sequence
	} else if !isNotFound(err) {
		return nil, nil, err
	}
	switch {
	case guard != nil:
		return last, guard, nil
	case wildcard:
		return last, jetstream.WithExpectLastSequenceForSubject(sequence, b.Subject(series.Subject)), nil
	}
	return last, jetstream.WithExpectLastSequencePerSubject(sequence), nil
}

// Purge drops the messages that an address matches: those with a sequence
// below before, or all of them when before is 0.
func (b *Bus) Purge(ctx context.Context, address Address, before uint64) error {
	if before == 1 {
		return nil // nothing lies below 1, and some servers take it for 0
	}
	options := []jetstream.StreamPurgeOpt{jetstream.WithPurgeSequence(before)}
	if address.Subject != "" {
		options = append(options, jetstream.WithPurgeSubject(b.Subject(address.Subject)))
	}
	return b.with(ctx, address.Stream, func(ctx context.Context, s jetstream.Stream) error { return s.Purge(ctx, options...) })
}
