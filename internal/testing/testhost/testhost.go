// Package testhost gives tests a real deployment, and ways to wait on it.
package testhost

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/lingergraph/linger/internal/broker"
	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/host"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/shared/client"
	"github.com/lingergraph/linger/shared/wire"
)

// Deadline is far above any wait of a passing test. It only stops a failing one.
const Deadline = 3 * time.Minute

// Context ends with the test, or at the [Deadline].
func Context(tb testing.TB) context.Context {
	ctx, cancel := context.WithTimeout(tb.Context(), Deadline)
	tb.Cleanup(cancel)
	return ctx
}

// Deployment is embedded NATS with some services, and a client whose errors fail the test.
type Deployment struct {
	*host.Host
	Observer
	// Stop may be called before the test ends.
	Stop func()
}

// Start runs the configured services, or all that an analysis needs if Services is nil.
func Start(tb testing.TB, nats broker.Config, config host.Config) *Deployment {
	tb.Helper()
	if config.Services == nil {
		config.Services = host.Analysts
	}
	// With a port, the streams are as a server's: made for producers that are not trusted.
	nats.Listen = cmp.Or(nats.Listen, "127.0.0.1:0")
	start := host.Embed
	if OtherServer() != "" && nats.StoreDir == "" {
		start = onOtherServer(tb)
	}
	h, err := start(Context(tb), nats, config)
	Must(tb, err)
	stop := sync.OnceFunc(func() {
		if err := h.Close(); err != nil {
			tb.Error(err)
		}
	})
	tb.Cleanup(stop)
	return &Deployment{h, Observe(tb, h.Env.Bus), stop}
}

// InMemory is a whole deployment with the defaults.
func InMemory(tb testing.TB) *Deployment { return Start(tb, broker.Config{}, host.Config{}) }

// Observer is a test's view of any deployment.
type Observer struct {
	TB     testing.TB
	Ctx    context.Context
	Bus    *bus.Bus
	Client *client.Client
}

// Observe makes an observer on a bus.
func Observe(tb testing.TB, b *bus.Bus) Observer {
	c, err := client.New(b.Conn(), client.Config{Prefix: b.Prefix(), Domain: b.Domain(), Patience: Deadline})
	Must(tb, err)
	return Observer{tb, Context(tb), b, c}
}

// Analyze applies an update, and returns the last revision of the report that covers it.
func (o Observer) Analyze(id string, update wire.Update) *wire.Report {
	o.TB.Helper()
	version, err := o.Client.Apply(o.Ctx, id, update)
	Must(o.TB, err)
	report, err := o.Client.AwaitProofs(o.Ctx, id, version)
	Must(o.TB, err)
	return report
}

var errFound = errors.New("found")

// Await returns a graph's first report that is as wanted.
func (o Observer) Await(id string, wanted func(*wire.Report) bool) (last *wire.Report) {
	o.TB.Helper()
	err := o.Client.WatchReports(o.Ctx, id, func(report *wire.Report) error {
		if last = report; wanted(report) {
			return errFound
		}
		return nil
	})
	if !errors.Is(err, errFound) {
		o.TB.Fatalf("waiting for a report of %s: %v; the last was %.600s", id, err, fmt.Sprintf("%+v", last))
	}
	return last
}

// Stored lists every message at an address.
func (o Observer) Stored(address bus.Address) (messages []*bus.Message) {
	o.TB.Helper()
	for next := uint64(1); ; {
		m, err := o.Bus.Next(o.Ctx, address, next)
		if errors.Is(err, bus.ErrNotFound) {
			return messages
		}
		Must(o.TB, err)
		messages, next = append(messages, m), m.Sequence+1
	}
}

// Events lists a graph's stored events.
func (o Observer) Events(id string) (events []*wire.Event) {
	o.TB.Helper()
	for _, m := range o.Stored(bus.EventOf(id, bus.AnyToken)) {
		event, err := bus.Open[wire.Event](o.Ctx, o.Bus, m)
		Must(o.TB, err)
		events = append(events, event)
	}
	return events
}

// Graph is the graph that a report is of.
func (o Observer) Graph(report *wire.Report) *graph.Graph {
	o.TB.Helper()
	snapshot, err := pipeline.LoadSnapshot(o.Ctx, o.Bus, pipeline.Ref{Graph: report.Graph.ID, Version: report.Graph.Version})
	Must(o.TB, err)
	return snapshot.Whole
}

// Eventually polls until a condition holds.
func Eventually(tb testing.TB, what string, holds func() bool) {
	tb.Helper()
	for ctx := Context(tb); !holds(); {
		if bus.Pause(ctx, 10*time.Millisecond) != nil {
			tb.Fatalf("gave up waiting until %s", what)
		}
	}
}

// Must ends the test at an error.
func Must(tb testing.TB, err error) {
	if tb.Helper(); err != nil {
		tb.Fatal(err)
	}
}

// Load is the update that replaces a graph with g.
func Load(g *graph.Graph, options wire.Options) wire.Update {
	table := &wire.Table{Labels: g.Labels()}
	for v := range int32(g.Nodes()) {
		for i, u := range g.Neighbors(v) {
			if u < v {
				continue
			}
			if table.Ends = append(table.Ends, uint32(v), uint32(u)); g.Weighted() {
				table.Weights = append(table.Weights, g.InUserUnits(g.Weights(v)[i]))
			}
		}
	}
	options.Weighted = g.Weighted()
	return wire.Update{Replace: true, Table: table, Options: &options}
}

// Edges turns pairs of labels into edges.
func Edges(pairs ...[2]string) (edges []wire.Edge) {
	for _, pair := range pairs {
		edges = append(edges, wire.Edge{Source: pair[0], Target: pair[1]})
	}
	return edges
}

// Clique joins every pair of the nodes name0, name1 and so on.
func Clique(name string, size int) (edges []wire.Edge) {
	for v := range size {
		for u := range v {
			edges = append(edges, wire.Edge{Source: fmt.Sprint(name, u), Target: fmt.Sprint(name, v)})
		}
	}
	return edges
}

// Fold is what a subscriber makes of events: the members of each living community.
func Fold(events []*wire.Event) map[string][]string {
	living := map[string][]string{}
	for _, e := range events {
		if e.Kind == wire.Merge {
			for _, id := range e.From {
				delete(living, id)
			}
		}
		if living[e.Community] = e.Members; e.Kind == wire.Death {
			delete(living, e.Community)
		}
	}
	return living
}

// Followed is the members of each followed community of a report.
func Followed(report *wire.Report) map[string][]string {
	followed := map[string][]string{}
	for _, c := range report.Communities {
		if c.Followed {
			followed[c.ID] = c.Members
		}
	}
	return followed
}
