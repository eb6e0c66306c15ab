// Package group is the service that gives every node a group.
//
// A tracked graph has a lane in one replica, which holds its groups in memory and
// keeps them up to date from ingest's edits. A lane stores each decision by
// compare-and-set before it tells anyone, so another replica can take over from a
// checkpoint and the decisions after it. Which replica has a graph only saves work:
// two that both take it cannot both decide.
//
// The versions of other graphs are jobs, and are divided afresh.
package group

import (
	"context"

	"github.com/nats-io/nats.go"
	"golang.org/x/sync/errgroup"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/pipeline"
)

const service = "group"

// Run serves until ctx ends.
func Run(ctx context.Context, env *pipeline.Env) error {
	ctx, cancel := context.WithCancel(ctx)
	tasks, ctx := errgroup.WithContext(ctx)
	s := newLanes(ctx, env)
	defer s.wait()
	defer cancel()

	for subject, handler := range map[string]nats.MsgHandler{
		rosterSubject:                      s.roster.hear,
		bus.LookupSubject(bus.AnyToken):    s.serve(s.answerLookup),
		pipeline.PinSubject + bus.AnyToken: s.serve(s.answerPins),
	} {
		subscription, err := env.Bus.Conn().Subscribe(env.Bus.Subject(subject), handler)
		if err != nil {
			return err
		}
		defer subscription.Unsubscribe() //nolint:errcheck // fails only on a closed connection
	}
	s.roster.callRoll()
	changes, err := env.Bus.Info(ctx, bus.Changes)
	if err != nil {
		return err
	}

	tasks.Go(func() error { return s.roster.beat(ctx) })
	tasks.Go(func() error { return s.share(ctx) })
	tasks.Go(func() error {
		return env.Bus.TailHeaders(ctx, bus.ChangeOf(bus.AnyToken), changes.State.LastSeq+1, func(m *bus.Message) error {
			s.wake(bus.LastToken(m.Subject))
			return nil
		})
	})
	tasks.Go(func() error { return pipeline.Work(ctx, env, pipeline.GroupQueue, afresh{env}) })
	return tasks.Wait()
}
