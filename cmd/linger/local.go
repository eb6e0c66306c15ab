package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/nats-io/nats.go"
	"github.com/spf13/pflag"

	"github.com/lingergraph/linger/internal/broker"
	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/internal/host"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/services/exact"
	"github.com/lingergraph/linger/shared/client"
	"github.com/lingergraph/linger/shared/wire"
)

func addHiGHSFlag(flags *pflag.FlagSet, settings *pipeline.Settings) {
	flags.StringVar(&settings.HiGHS, "highs", "", "the npm archive of the HiGHS solver, for a binary built without it")
}

// checkSolver fails early when proofs by a model are demanded, or an archive is named, and HiGHS cannot be had.
func checkSolver(options wire.Options, settings pipeline.Settings) error {
	if demanded := options.Exact == "on" && options.Model != ""; !demanded && settings.HiGHS == "" {
		return nil
	}
	if err := exact.Check(settings); err != nil {
		return fmt.Errorf("cannot use HiGHS: %w", err)
	}
	return nil
}

// local is a deployment in memory with one graph, of which a command is an ordinary client.
type local struct {
	graph   string
	host    *host.Host
	client  *client.Client
	reports chan *wire.Report
}

// withLocal runs work against a deployment that leaves nothing behind.
func withLocal(ctx context.Context, graph string, settings pipeline.Settings, work func(context.Context, *local) error) error {
	settings.CheckpointBytes, settings.TrustTimes, settings.ProveAtOnce = -1, true, true
	h, err := host.Embed(ctx, broker.Config{}, host.Config{Services: host.Analysts, Settings: settings, OwnsProcess: true})
	if err != nil {
		return err
	}
	l := &local{graph: graph, host: h, reports: make(chan *wire.Report)}
	if l.client, err = client.New(h.Env.Bus.Conn(), client.Config{}); err != nil {
		return errors.Join(err, h.Close())
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	go func() {
		<-h.Stopped()
		cancel(errors.New("the services stopped"))
	}()
	go func() { cancel(l.client.WatchReports(ctx, graph, l.pass(ctx))) }()

	if err = work(ctx, l); ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	cancel(nil)
	return cmp.Or(h.Close(), err)
}

func (l *local) pass(ctx context.Context) func(*wire.Report) error {
	return func(report *wire.Report) error {
		select {
		case l.reports <- report:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// analyze applies an update and returns the last revision of its report. The progress may be nil.
func (l *local) analyze(ctx context.Context, update wire.Update, progress *progress) (*wire.Report, error) {
	if progress != nil {
		b := l.host.Env.Bus
		subscription, err := b.Conn().Subscribe(b.Subject(pipeline.ProgressSubject+l.graph), func(msg *nats.Msg) {
			if latest, err := codec.Decode[pipeline.Progress](msg.Data); err == nil {
				progress.set(*latest)
			}
		})
		if err != nil {
			return nil, err
		}
		defer subscription.Unsubscribe() //nolint:errcheck // fails only on a closed connection
	}
	if update.Options != nil {
		update.Options.ReportEvery = 0 // every version is waited for
	}
	version, err := l.client.Apply(ctx, l.graph, update)
	if rejection, is := errors.AsType[*wire.Rejection](err); is {
		reason, _, _ := strings.Cut(rejection.Reason, " (--max-") // only a server has those flags
		return nil, errors.New(reason)
	} else if err != nil {
		return nil, err
	}
	for {
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case report := <-l.reports:
			if report.Graph.Version >= version && report.PendingProofs == 0 {
				return report, nil
			}
			if proven := report.Revision - 1; progress != nil {
				progress.set(pipeline.Progress{Stage: "proving", Done: proven, Total: proven + report.PendingProofs})
			}
		}
	}
}

// snapshot is the graph that a report is of.
func (l *local) snapshot(ctx context.Context, report *wire.Report) (*pipeline.Snapshot, error) {
	return l.host.Env.Snapshot(ctx, pipeline.Ref{Graph: l.graph, Version: report.Graph.Version})
}
