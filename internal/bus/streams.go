package bus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// Format is the version of everything that Linger stores.
const Format = 2

const formatKey = "linger.format"

// DefaultRetention is how long events, rejections and dead letters are kept.
const DefaultRetention = 7 * 24 * time.Hour

// Stream is one of the deployment's streams.
type Stream string

// The streams. docs/architecture.md says what each holds.
const (
	Input    Stream = "IN"
	Changes  Stream = "CHANGES"
	Jobs     Stream = "JOBS"
	Proofs   Stream = "PROOFS"
	Data     Stream = "DATA"
	State    Stream = "STATE"
	Reports  Stream = "REPORTS"
	Events   Stream = "EVENTS"
	Rejected Stream = "REJECTED"
	Dead     Stream = "DEAD"
	Objects  Stream = "OBJECTS"
	Uploads  Stream = "UPLOADS"
)

// Streams lists them all.
var Streams = []Stream{Input, Changes, Jobs, Proofs, Data, State, Reports, Events, Rejected, Dead, Objects, Uploads}

func (s Stream) holdsObjects() bool { return s == Objects || s == Uploads }

// format is the version that a stream is marked with. Clients refuse a stream with a newer mark than
// they know, so one that they use keeps its mark for as long as they can read it. Older services stop at the others.
func (s Stream) format() int {
	switch s {
	case Changes, Jobs, Proofs, State:
		return Format
	}
	return 1
}

// Storage is how the streams are kept. A zero field leaves an existing stream
// as it is, so a service started without flags undoes no one's settings.
type Storage struct {
	Replicas int
	// LogBytes caps the updates, and apart from them the uploads, that await a checkpoint.
	LogBytes int64
	// Retention is how long events, rejections and dead letters are kept.
	Retention time.Duration
	// TotalBytes is shared out among the streams, as their caps. An account that demands caps gets them even without it.
	TotalBytes int64
	InMemory   bool
	// Private says that no other process can ever publish.
	Private bool

	replicasOfNew int
}

func (b *Bus) newStream(s Stream, storage Storage) jetstream.StreamConfig {
	config := jetstream.StreamConfig{
		Name:     b.StreamName(s),
		Replicas: max(1, storage.replicasOfNew),
		Metadata: map[string]string{formatKey: strconv.Itoa(s.format())},
	}
	if storage.InMemory {
		config.Storage = jetstream.MemoryStorage
	}
	var subjects []string
	switch s {
	case Input:
		subjects, config.Discard = []string{"in.>", LimitsLog.Subject}, jetstream.DiscardNew
	case Changes:
		subjects = []string{ChangeOf(AnyToken).Subject, DecisionOf(AnyToken).Subject}
	case Jobs:
		subjects, config.Retention = []string{"job.>"}, jetstream.WorkQueuePolicy
	case Proofs:
		subjects, config.Retention, config.MaxMsgsPerSubject = []string{"prove.>"}, jetstream.WorkQueuePolicy, 1
	case Data:
		subjects, config.MaxMsgsPerSubject = []string{"data.>"}, 1
	case State:
		subjects, config.MaxMsgsPerSubject = []string{"state.>"}, 1
	case Reports:
		subjects, config.MaxMsgsPerSubject = []string{"report.*"}, 1
	case Events:
		subjects, config.MaxAge = []string{"event.*.*"}, DefaultRetention
	case Rejected:
		subjects, config.MaxAge, config.MaxMsgs = []string{"rejected.>"}, DefaultRetention, 100_000
	case Dead:
		subjects, config.MaxAge, config.MaxMsgs = []string{"dead.*"}, DefaultRetention, 10_000
	case Objects, Uploads:
		subjects = []string{b.chunks(s, ">").Subject, b.objectSubject(s, "M", ">")}
		config.Discard, config.AllowRollup = jetstream.DiscardNew, true
	}
	for _, subject := range subjects {
		config.Subjects = append(config.Subjects, b.Subject(subject))
	}
	return config
}

func (storage Storage) applyTo(s Stream, config jetstream.StreamConfig) jetstream.StreamConfig {
	config.Replicas = cmp.Or(storage.Replicas, config.Replicas)
	// Direct reads are much faster, but a replica may answer one with stale data.
	config.AllowDirect = config.Replicas == 1
	if storage.TotalBytes > 0 {
		config = capped(s, config, storage.TotalBytes)
	}
	switch s {
	case Input, Uploads:
		// A direct read also mixes the server's headers with a producer's, which could pose as them.
		config.MaxBytes, config.AllowDirect = cmp.Or(storage.LogBytes, config.MaxBytes), storage.Private
	case Events, Rejected, Dead:
		config.MaxAge = cmp.Or(storage.Retention, config.MaxAge)
		config.Duplicates = min(config.Duplicates, config.MaxAge)
	}
	return config
}

// Prepare creates the streams that are missing and applies storage to the
// others. Any number of processes may run it at once.
func (b *Bus) Prepare(ctx context.Context, storage Storage) error {
	if err := b.checkConnectedVersion(); err != nil {
		return err
	}
	storage, err := b.withReplicasOfLog(ctx, storage)
	if err != nil {
		return err
	}
	for _, s := range Streams {
		if err := b.retry(ctx, func(ctx context.Context) error { return b.prepare(ctx, s, storage) }); err != nil {
			return fmt.Errorf("preparing stream %s: %w", b.StreamName(s), err)
		}
	}
	return nil
}

// withReplicasOfLog makes a stream that an upgrade adds as safe as the others.
func (b *Bus) withReplicasOfLog(ctx context.Context, storage Storage) (Storage, error) {
	log, err := b.Info(ctx, Input)
	if errors.Is(err, ErrNotDeployed) {
		return storage, nil
	} else if err != nil {
		return storage, fmt.Errorf("preparing stream %s: %w", b.StreamName(Input), err)
	}
	storage.replicasOfNew = log.Config.Replicas
	return storage, nil
}

func (b *Bus) prepare(ctx context.Context, s Stream, storage Storage) error {
	wanted := storage.applyTo(s, b.newStream(s, storage))
	handle, err := b.lookUp(ctx, s)
	if errors.Is(err, ErrNotDeployed) {
		if err = b.create(ctx, s, wanted); errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) {
			return b.prepare(ctx, s, storage)
		}
		return err
	}
	if err != nil {
		return err
	}
	existing := handle.CachedInfo().Config
	if !slices.Contains(existing.Subjects, wanted.Subjects[0]) && !b.isRelayed(existing) {
		return fmt.Errorf("it exists with other subjects, %v: choose another prefix", existing.Subjects)
	}
	changed := storage.applyTo(s, existing)
	changed.Metadata = maps.Clone(existing.Metadata)
	changed.Metadata[formatKey] = wanted.Metadata[formatKey]
	if b.isRelayed(existing) && b.conn.ConnectedServerName() != BuiltInServer {
		changed = b.withRelay(changed, false) // the store of a `linger serve` that was killed
	}
	if held := int64(handle.CachedInfo().State.Bytes); changed.MaxBytes != existing.MaxBytes && changed.MaxBytes < held {
		// NATS would drop the oldest messages to fit.
		return fmt.Errorf("it holds %d bytes, more than its new limit of %d: raise --log-limit or --store-limit", held, changed.MaxBytes)
	}
	if !reflect.DeepEqual(changed, existing) {
		_, err = b.js.UpdateStream(ctx, changed)
	}
	return err
}

// Info asks for a stream's present settings and state.
func (b *Bus) Info(ctx context.Context, s Stream) (*jetstream.StreamInfo, error) {
	return b.info(ctx, s)
}

// info uses a handle of its own, since asking changes the handle.
func (b *Bus) info(ctx context.Context, s Stream, options ...jetstream.StreamInfoOpt) (info *jetstream.StreamInfo, err error) {
	err = b.retry(ctx, func(ctx context.Context) error {
		handle, err := b.lookUp(ctx, s)
		if err != nil {
			return err
		}
		if info = handle.CachedInfo(); len(options) > 0 {
			info, err = handle.Info(ctx, options...)
		}
		return err
	})
	return info, err
}

// Now is the time on the clock of the server that leads a stream, which is the one that stamps its messages.
func (b *Bus) Now(ctx context.Context, s Stream) (time.Time, error) {
	info, err := b.Info(ctx, s)
	if err != nil {
		return time.Time{}, err
	}
	return info.TimeStamp, nil
}

func checkFormat(config jetstream.StreamConfig) error {
	format, err := strconv.Atoi(config.Metadata[formatKey])
	if err != nil {
		return fmt.Errorf("stream %s was not made by Linger: choose another prefix", config.Name)
	}
	return CheckFormat("stream "+config.Name, format)
}

// CheckFormat refuses data from a newer release.
func CheckFormat(what string, format int) error {
	if format > Format {
		return fmt.Errorf("%s has format version %d, but this Linger reads only up to %d: upgrade Linger", what, format, Format)
	}
	return nil
}
