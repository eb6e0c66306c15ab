// Package ingest is the service that folds the log of updates into graphs, and
// starts the analysis of each graph's newest version once the last is reported.
//
// Every replica reads the whole log and holds every graph. Compare-and-set
// decides which of them hands on a version, so replicas give failover.
package ingest

import (
	"context"
	"fmt"

	"github.com/nats-io/nats.go"
	"golang.org/x/sync/errgroup"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/services/ingest/internal/fold"
)

// DefaultCheckpointBytes is about a second's reading on restart.
const DefaultCheckpointBytes = 16 << 20

// Config is the service's settings.
type Config struct {
	// Started, if set, is called once the service answers requests.
	Started func()
	// CheckpointBytes is how much log builds up, at least, between checkpoints.
	// Negative turns them off, for a deployment that will not be restarted.
	CheckpointBytes int64
}

// Limits are what a deployment accepts.
type Limits = fold.Limits

// DefaultLimits are those of a deployment that has never set any.
func DefaultLimits() Limits { return fold.InitialLimits }

// SetLimits changes those of the deployment's limits that are not zero, for every later update.
func SetLimits(ctx context.Context, b *bus.Bus, limits Limits) error {
	if limits == (Limits{}) {
		return nil
	}
	_, err := bus.Put(ctx, b, bus.Letter{To: bus.LimitsLog}, &limits)
	return err
}

// Run serves until ctx ends.
func Run(ctx context.Context, env *pipeline.Env, config Config) error {
	group, ctx := errgroup.WithContext(ctx)
	log, err := env.Bus.Info(ctx, bus.Input)
	if err != nil {
		return err
	}
	l := newLedger(env, log.State.LastSeq, func(l *ledger, entry *entry) {
		group.Go(func() error { return l.dispatch(ctx, entry) })
	})
	l.checkpoints = newCheckpointer(l, config.CheckpointBytes, log.Config.MaxBytes)

	for subject, handler := range map[string]nats.MsgHandler{
		bus.SyncSubject:                         func(msg *nats.Msg) { l.answerSync(ctx, msg) },
		pipeline.ReportedSubject + bus.AnyToken: func(msg *nats.Msg) { l.reported(bus.LastToken(msg.Subject)) },
	} {
		subscription, err := env.Bus.Conn().Subscribe(env.Bus.Subject(subject), handler)
		if err != nil {
			return err
		}
		defer subscription.Unsubscribe() //nolint:errcheck // fails only on a closed connection
	}
	env.Metrics.WatchDepth("ingest", l.unread)
	if config.Started != nil {
		config.Started()
	}

	group.Go(func() error {
		if err := l.checkpoints.restore(ctx); err != nil {
			return fmt.Errorf("restoring the checkpoint: %w", err)
		}
		env.Log.Info("service started", "service", "ingest")
		group.Go(func() error { return l.tidy(ctx) })
		return env.Bus.Tail(ctx, bus.Address{Stream: bus.Input}, l.position()+1, func(m *bus.Message) error { return l.read(ctx, m) })
	})
	return group.Wait()
}
