package bus

import (
	"context"
	"slices"

	"github.com/nats-io/nats.go/jetstream"
)

// BuiltInServer is the name of the NATS server inside `linger serve`.
const BuiltInServer = "linger"

// relayedRoot begins the subjects on which the log listens while a relay stands before it.
const relayedRoot = "relayed."

// Relayed is where a relay sends an update that a producer published to a subject.
func (b *Bus) Relayed(subject string) string {
	return b.Subject(relayedRoot + b.address(Input, subject).Subject)
}

// SetRelayed makes the log take updates only from a relay, or from producers
// again. Either way it stores them under the subjects that producers use.
func (b *Bus) SetRelayed(ctx context.Context, relayed bool) error {
	log, err := b.Info(ctx, Input)
	if err != nil {
		return err
	}
	return b.retry(ctx, func(ctx context.Context) error {
		_, err := b.js.UpdateStream(ctx, b.withRelay(log.Config, relayed))
		return err
	})
}

func (b *Bus) withRelay(log jetstream.StreamConfig, relayed bool) jetstream.StreamConfig {
	direct := b.Subject(InputOf(">").Subject)
	from, to := b.Relayed(direct), direct
	log.SubjectTransform, log.AllowAtomicPublish = nil, relayed
	if relayed {
		from, to = to, from
		log.SubjectTransform = &jetstream.SubjectTransformConfig{Source: to, Destination: direct}
	}
	if at := slices.Index(log.Subjects, from); at >= 0 {
		log.Subjects = slices.Clone(log.Subjects)
		log.Subjects[at] = to
	}
	return log
}

func (b *Bus) isRelayed(config jetstream.StreamConfig) bool {
	return slices.Contains(config.Subjects, b.Relayed(InputOf(">").Subject))
}
