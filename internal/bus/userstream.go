package bus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// userPrefetch is the most messages in one pull, and userInFlight the most that await an acknowledgement.
	userPrefetch = 1000
	userInFlight = 20_000
	// userAckWait is short, since a killed reader's messages count against userInFlight until then. A repeat costs little.
	userAckWait = 5 * time.Second
	noEnd       = math.MaxUint64
	// originKey is the consumer's metadata that holds [UserStream.Origin].
	originKey = "linger.origin"
)

// ErrRewound is a stream that ends before a position that it once had.
var ErrRewound = errors.New("the stream has lost its newest messages, or is an older backup")

// UserStream is a stream that is not Linger's, read in order through a durable consumer. The
// reader keeps its own position. The consumer holds unread messages in the stream, and shows the lag.
type UserStream struct {
	Name string
	// Origin differs for a stream that has been deleted and made again, whose sequences begin anew.
	Origin string

	bus      *Bus
	stream   jetstream.Stream
	config   jetstream.ConsumerConfig
	consumer jetstream.Consumer
	// passed is the sequence of the last message that the reader was given.
	passed uint64
}

// Delivery is a message of a user's stream.
type Delivery struct {
	Sequence uint64
	Data     []byte
	// Repeat says that the reader has had it. It only needs acknowledging.
	Repeat bool
	// msg is nil for a message that was fetched around the consumer.
	msg jetstream.Msg
	// acksAll says that acknowledging it acknowledges those before it.
	acksAll bool
}

// UserStream finds the stream that holds a subject, for the durable consumer of this name.
func (b *Bus) UserStream(ctx context.Context, subject, durable string) (*UserStream, error) {
	u := &UserStream{bus: b}
	var names []string
	err := b.retry(ctx, func(ctx context.Context) error {
		listing := b.js.StreamNames(ctx, jetstream.WithStreamListSubject(subject))
		names = nil
		for name := range listing.Name() {
			names = append(names, name)
		}
		return listing.Err()
	})
	switch {
	case err != nil:
		return nil, fmt.Errorf("looking for the stream that holds %q: %w", subject, err)
	case len(names) == 0:
		return nil, fmt.Errorf("no stream holds the subject %q, so its messages are not stored: "+
			"check the subject, or make a stream for it, as with `nats stream add EVENTS --subjects '%[1]s'`", subject)
	case len(names) > 1:
		return nil, fmt.Errorf("the subject %q spans the streams %s: feed from each by itself", subject, strings.Join(names, ", "))
	}
	u.Name = names[0]
	u.config = jetstream.ConsumerConfig{
		Durable: durable, Description: "linger feed", FilterSubject: subject,
		AckPolicy: jetstream.AckAllPolicy, AckWait: userAckWait, MaxAckPending: userInFlight,
	}
	return u, u.call(ctx, func(ctx context.Context) (err error) {
		u.Origin, err = u.lookUp(ctx)
		return err
	})
}

func (u *UserStream) call(ctx context.Context, call func(context.Context) error) error {
	if err := u.bus.retry(ctx, call); err != nil {
		return fmt.Errorf("reading the stream %s: %w", u.Name, err)
	}
	return nil
}

// lookUp leaves the consumer nil if there is none.
func (u *UserStream) lookUp(ctx context.Context) (origin string, err error) {
	stream, err := u.bus.js.Stream(ctx, u.Name)
	if err != nil {
		return "", err
	}
	u.stream = stream
	info := stream.CachedInfo()
	info.Config.AllowDirect = false // so that the leader answers: a replica may lack the newest messages
	u.consumer, err = u.stream.Consumer(ctx, u.config.Durable)
	if errors.Is(err, jetstream.ErrConsumerNotFound) {
		u.consumer = nil
		return strconv.FormatInt(info.Created.UnixMicro(), 36), nil
	} else if err != nil {
		return "", err
	}
	// A consumer dies with its stream, whereas a stream's date can change when it is restored or moved.
	return u.consumer.CachedInfo().Config.Metadata[originKey], nil
}

// Join makes ready to read the messages after a sequence. It returns how many of them may be
// unacknowledged, and how many the stream's limits have removed since, of whatever subject.
func (u *UserStream) Join(ctx context.Context, after uint64) (inFlight int, removed uint64, err error) {
	u.passed = after
	info := u.stream.CachedInfo()
	if after > info.State.LastSeq {
		return 0, 0, fmt.Errorf("%w: %s ends at message %d, but was read up to %d", ErrRewound, u.Name, info.State.LastSeq, after)
	}
	// Other kinds of stream drop a message when it is acknowledged, or has no consumer left.
	keepsMessages := info.Config.Retention == jetstream.LimitsPolicy
	if keepsMessages && after > 0 && info.State.FirstSeq > after+1 {
		removed = info.State.FirstSeq - after - 1
	}
	if keepsMessages && u.consumer != nil && u.consumer.CachedInfo().Delivered.Stream > after {
		// The reader is behind its consumer, and a new one is much quicker than fetching.
		err := u.call(ctx, func(ctx context.Context) error { return u.stream.DeleteConsumer(ctx, u.config.Durable) })
		if err != nil && !errors.Is(err, jetstream.ErrConsumerNotFound) {
			return 0, 0, err
		}
	}
	if err := u.connect(ctx); err != nil {
		return 0, 0, err
	}
	return u.consumer.CachedInfo().Config.MaxAckPending, removed, nil
}

// connect finds the consumer as it is now, and makes it if there is none.
func (u *UserStream) connect(ctx context.Context) error {
	created := u.stream.CachedInfo().Created
	return u.call(ctx, func(ctx context.Context) error {
		origin, err := u.lookUp(ctx)
		if err != nil {
			return err
		}
		if origin != u.Origin && !u.stream.CachedInfo().Created.Equal(created) {
			return errors.New("it was deleted and made again: start again to read the new one")
		}
		if u.consumer == nil {
			return u.create(ctx)
		}
		return nil
	})
}

func (u *UserStream) create(ctx context.Context) (err error) {
	config := u.config
	config.Metadata = map[string]string{originKey: u.Origin}
	if u.stream.CachedInfo().Config.Retention == jetstream.WorkQueuePolicy {
		config.AckPolicy = jetstream.AckExplicitPolicy
	} else if u.passed > 0 {
		config.DeliverPolicy, config.OptStartSeq = jetstream.DeliverByStartSequencePolicy, u.passed+1
	}
	u.consumer, err = u.stream.CreateConsumer(ctx, config)
	if hasCode(err, codeTooManyPending) {
		config.MaxAckPending = 0 // the server then chooses a number that the account allows
		u.consumer, err = u.stream.CreateConsumer(ctx, config)
	}
	return err
}

// Read calls each for every message in order, through reconnections, until ctx ends or
// each fails. With toEnd it returns once it has passed what the stream held when it was joined.
func (u *UserStream) Read(ctx context.Context, toEnd bool, each func(*Delivery) error) error {
	end := uint64(noEnd)
	if toEnd {
		end = u.stream.CachedInfo().State.LastSeq
	}
	for working := time.Now(); ; {
		state := u.consumer.CachedInfo()
		if err := u.fetchThrough(ctx, state.Delivered.Stream, each); err != nil {
			return err
		}
		if toEnd && (state.NumPending == 0 || u.passed >= end) {
			return nil
		}
		began, before := time.Now(), u.passed
		broken, err := u.pull(ctx, end, each)
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return err
		}
		if broken == nil || u.passed > before || time.Since(began) > 2*pullTime {
			working = time.Now()
		} else if patience := u.bus.config.Patience; patience > 0 && time.Since(working) > patience {
			return fmt.Errorf("the stream %s has delivered nothing for %s: %w", u.Name, patience, broken)
		}
		if err := cmp.Or(Pause(ctx, firstPause), u.connect(ctx)); err != nil {
			return err
		}
	}
}

// pull returns why the consumer broke, or else the error of each. Given an end, it returns there, or when nothing is pending.
func (u *UserStream) pull(ctx context.Context, end uint64, each func(*Delivery) error) (broken, err error) {
	config := u.consumer.CachedInfo().Config
	batch := min(userPrefetch, cmp.Or(config.MaxRequestBatch, userPrefetch))
	messages, err := u.consumer.Messages(jetstream.PullMaxMessages(batch), jetstream.PullExpiry(5*pullTime), jetstream.PullHeartbeat(pullTime/2))
	if err != nil {
		return nil, err
	}
	defer messages.Stop()
	defer context.AfterFunc(ctx, messages.Stop)()
	toEnd := end != noEnd
	var options []jetstream.NextOpt
	if toEnd {
		options = append(options, jetstream.NextMaxWait(2*pullTime))
	}
	// inStep says that every first delivery so far has come here, so none can lie before the next.
	inStep, deliveries := false, uint64(0)
	for u.passed < end {
		msg, err := messages.Next(options...)
		if errors.Is(err, nats.ErrTimeout) {
			return nil, nil
		} else if err != nil {
			return err, nil
		}
		meta, err := msg.Metadata()
		if err != nil {
			return err, nil
		}
		inStep, deliveries = inStep && meta.Sequence.Consumer == deliveries+1, meta.Sequence.Consumer
		d := &Delivery{Sequence: meta.Sequence.Stream, Data: msg.Data(), Repeat: meta.Sequence.Stream <= u.passed, msg: msg}
		d.acksAll = config.AckPolicy == jetstream.AckAllPolicy
		if !d.Repeat && !inStep {
			if err := u.fetchThrough(ctx, d.Sequence-1, each); err != nil {
				return nil, err
			}
			inStep = meta.NumDelivered == 1
		}
		u.passed = max(u.passed, d.Sequence)
		if err := each(d); err != nil || toEnd && meta.NumPending == 0 {
			return nil, err
		}
	}
	return nil, nil
}

// fetchThrough gets, one by one, the messages that the consumer gave to a reader that was killed, or
// that were lost on the way. It would deliver them again, but only after later ones.
func (u *UserStream) fetchThrough(ctx context.Context, last uint64, each func(*Delivery) error) error {
	for u.passed < last {
		var raw *jetstream.RawStreamMsg
		err := u.call(ctx, func(ctx context.Context) (err error) {
			raw, err = u.stream.GetMsg(ctx, u.passed+1, jetstream.WithGetMsgSubject(u.config.FilterSubject))
			return err
		})
		if errors.Is(err, ErrNotFound) || err == nil && raw.Sequence > last {
			return nil
		} else if err != nil {
			return err
		}
		u.passed = raw.Sequence
		if err := each(&Delivery{Sequence: raw.Sequence, Data: raw.Data}); err != nil {
			return err
		}
	}
	return nil
}

// Acknowledge tells the consumer that these messages, and all before them, are dealt with.
// It does not wait: if it is lost, they only come again as repeats.
func Acknowledge(deliveries []*Delivery) {
	deliveries = slices.DeleteFunc(deliveries, func(d *Delivery) bool { return d.msg == nil })
	slices.SortFunc(deliveries, func(a, b *Delivery) int { return cmp.Compare(b.Sequence, a.Sequence) })
	for _, d := range deliveries {
		_ = d.msg.Ack()
		if d.acksAll {
			return
		}
	}
}
