// Package ingest is the service that folds the log of updates into graphs, and
// starts the analysis of each graph's newest version once the last is reported.
//
// Every replica reads the whole log and holds every graph. Compare-and-set
// decides which of them hands on a version, so replicas give failover.
package ingest

import (
	"context"

	"github.com/nats-io/nats.go"
	"golang.org/x/sync/errgroup"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/pipeline"
)

const service = "ingest"

// Run serves until ctx ends.
func Run(ctx context.Context, env *pipeline.Env) error {
	group, ctx := errgroup.WithContext(ctx)
	log, err := env.Bus.Info(ctx, bus.Input)
	if err != nil {
		return err
	}
	l := newLedger(env, log.State.LastSeq, func(l *ledger, entry *entry) {
		group.Go(func() error { return l.dispatch(ctx, entry) })
	})
	if l.rules, err = l.agreeOnRules(ctx); err != nil {
		return err
	}
	l.isReplicated = log.Config.Replicas > 1
	l.checkpoints = newCheckpointer(l, env.CheckpointBytes, log.Config.MaxBytes)

	for subject, handler := range map[string]nats.MsgHandler{
		bus.SyncSubject:                         func(msg *nats.Msg) { l.answerSync(ctx, msg) },
		pipeline.ReportedSubject + bus.AnyToken: func(msg *nats.Msg) { l.reported(bus.LastToken(msg.Subject)) },
		pipeline.WorkingSubject + bus.AnyToken:  func(msg *nats.Msg) { l.heard(bus.LastToken(msg.Subject)) },
		pipeline.ProgressSubject + bus.AnyToken: func(msg *nats.Msg) { l.heard(bus.LastToken(msg.Subject)) },
	} {
		subscription, err := env.Bus.Conn().Subscribe(env.Bus.Subject(subject), handler)
		if err != nil {
			return err
		}
		defer subscription.Unsubscribe() //nolint:errcheck // fails only on a closed connection
	}
	env.Metrics.WatchDepth(service, l.unread)

	group.Go(func() error {
		if err := l.beyondDoubt(ctx, l.open); err != nil {
			return err
		}
		close(l.opened)
		env.Started(service)
		group.Go(func() error { return l.mendAfterLosses(ctx) })
		group.Go(func() error { return l.tidy(ctx) })
		return env.Bus.TailChecked(ctx, bus.Address{Stream: bus.Input}, l.position()+1, l.checkLastRead,
			func(m *bus.Message) error { return l.read(ctx, m) })
	})
	return group.Wait()
}
