//go:build unix

package processes_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/client"
	"github.com/lingergraph/linger/shared/wire"
)

const (
	// pace leaves CPU for the services, and mostUpdates bounds a test that has gone wrong.
	pace        = 4 * time.Millisecond
	mostUpdates = 500_000
)

// load feeds a model's updates and watches the results, while a test does its harm.
type load struct {
	t            *testing.T
	producer     testhost.Observer
	random       *rand.Rand // the test's, for choosing moments
	acknowledged atomic.Int64

	// feeding is held for each of the model's turns, and for a check.
	feeding  sync.Mutex
	model    *model
	versions map[string]uint64
	// stored are the events read from the stream, up to the sequence before nextEvent.
	stored    map[string][]*wire.Event
	nextEvent uint64

	mu       sync.Mutex
	seen     map[string]bus.Position
	reports  map[string]int
	received map[string][]*wire.Event
	// reported is when each graph last had a new version reported, or the last check ended.
	reported     map[string]time.Time
	longestStall time.Duration
}

func startLoad(t *testing.T, producer, consumer testhost.Observer) *load {
	l := &load{
		t: t, producer: producer, random: rand.New(rand.NewPCG(*seed, 1)), model: newModel(*seed),
		versions: map[string]uint64{}, stored: map[string][]*wire.Event{}, seen: map[string]bus.Position{},
		reports: map[string]int{}, received: map[string][]*wire.Event{}, reported: map[string]time.Time{},
	}
	var running sync.WaitGroup
	t.Cleanup(running.Wait)
	for name, work := range map[string]func(context.Context) error{
		"the producer": l.feed,
		"the watch of reports": func(ctx context.Context) error {
			return consumer.Client.WatchReports(ctx, client.AllGraphs, l.sawReport)
		},
		"the durable subscriber": func(ctx context.Context) error {
			return consumer.Client.WatchEvents(ctx, client.AllGraphs, client.Subscription{Durable: "test"}, l.sawEvent)
		},
	} {
		running.Go(func() {
			if err := work(t.Context()); t.Context().Err() == nil {
				t.Errorf("%s ended: %v", name, err)
			}
		})
	}
	return l
}

func (l *load) feed(ctx context.Context) error {
	for l.acknowledged.Load() < mostUpdates {
		if err := errors.Join(l.feedOneTurn(ctx), bus.Pause(ctx, pace)); err != nil {
			return err
		}
	}
	return errors.New("it has sent all that it may")
}

// feedOneTurn publishes as a stock client would: it waits for the store, but not for ingest.
func (l *load) feedOneTurn(ctx context.Context) error {
	l.feeding.Lock()
	defer l.feeding.Unlock()
	id, updates := l.model.next()
	for _, update := range updates {
		version, err := bus.Put(ctx, l.producer.Bus, bus.Letter{To: bus.InputOf(id), ID: fmt.Sprint("update ", l.acknowledged.Load())}, &update)
		if err != nil {
			return err
		}
		l.versions[id] = version
		l.acknowledged.Add(1)
	}
	return nil
}

func (l *load) sawReport(r *wire.Report) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	id, position := r.Graph.ID, bus.Position{Major: r.Graph.Version, Minor: uint64(r.Revision)}
	if !l.seen[id].Before(position) {
		return fmt.Errorf("%s: report %v came after %v", id, position, l.seen[id])
	}
	if position.Major > l.seen[id].Major {
		if last, known := l.reported[id]; known {
			l.longestStall = max(l.longestStall, time.Since(last))
		}
		l.reports[id]++
		l.reported[id] = time.Now()
	}
	l.seen[id] = position
	return nil
}

func (l *load) sawEvent(e *wire.Event) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.received[e.Graph] = append(l.received[e.Graph], e)
	return nil
}

// eventually polls a condition on what the watchers have seen.
func (l *load) eventually(what string, holds func() bool) {
	l.t.Helper()
	testhost.Eventually(l.t, what, func() bool {
		l.mu.Lock()
		defer l.mu.Unlock()
		if l.t.Failed() {
			l.t.FailNow()
		}
		return holds()
	})
}

// moment returns after a random number of further updates.
func (l *load) moment() {
	l.t.Helper()
	target := l.acknowledged.Load() + 1 + l.random.Int64N(40)
	l.eventually("more updates are acknowledged", func() bool { return l.acknowledged.Load() >= target })
}

// progress returns once each graph has reported a version that began after now.
func (l *load) progress() {
	l.t.Helper()
	l.mu.Lock()
	before := maps.Clone(l.reports)
	l.mu.Unlock()
	for _, id := range modelGraphs {
		l.eventually("more versions of "+id+" are reported", func() bool { return l.reports[id] >= before[id]+2 })
	}
}

// takeLongestStall is the longest that a graph went without a report while it was being fed, since the last call.
func (l *load) takeLongestStall() time.Duration {
	l.mu.Lock()
	defer l.mu.Unlock()
	longest := l.longestStall
	l.longestStall = 0
	return longest
}

// check holds the feed back, and checks every guarantee through an observer that may read anything.
func (l *load) check(admin testhost.Observer) {
	t := l.t
	t.Helper()
	l.feeding.Lock()
	defer l.feeding.Unlock()
	admin.Ctx = testhost.Context(t)
	for _, id := range modelGraphs {
		// A retry that the server no longer recognised may have made a later version, which changes nothing.
		report := admin.Await(id, func(r *wire.Report) bool { return r.Graph.Version >= l.versions[id] && r.Error == "" })
		g := admin.Graph(report)
		l.model.checkGraph(t, id, g)
		checkLookups(admin, report, l.model.checkGroups(t, report, g))

		l.readEvents(admin)
		checkEvents(t, l.stored[id], report)
		var received []*wire.Event
		l.eventually("the subscriber has every event", func() bool {
			received = slices.Clone(l.received[id])
			return len(received) >= len(l.stored[id])
		})
		if !slices.EqualFunc(l.stored[id], received, sameEvent) {
			t.Fatalf("%s: the subscriber's events differ from the stored:\n%.2000s", id, cmp.Diff(l.stored[id], received))
		}
	}
	if len(l.stored[tales]) == 0 {
		t.Fatal("there were no events to check")
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	for id := range l.reported {
		l.reported[id] = time.Now()
	}
}

// checkLookups holds the groups in some replica's memory against those of a report of the same graph.
func checkLookups(admin testhost.Observer, report *wire.Report, groupOf map[string]string) {
	admin.TB.Helper()
	question := wire.Lookup{Version: report.Graph.Version}
	for label := range groupOf {
		question.Nodes = append(question.Nodes, wire.Label(label))
	}
	answer, err := admin.Client.Lookup(admin.Ctx, report.Graph.ID, question)
	must(admin.TB, err)
	for label, id := range groupOf {
		if found := answer.Nodes[label]; found == nil || *found != id {
			admin.TB.Fatalf("%s: the lookup of %s at version %d does not give %s, as the report of version %d does",
				report.Graph.ID, label, answer.Version, id, report.Graph.Version)
		}
	}
}

func sameEvent(a, b *wire.Event) bool {
	return a.Sequence == b.Sequence && a.Kind == b.Kind && a.Community == b.Community && slices.Equal(a.Members, b.Members)
}

func (l *load) readEvents(admin testhost.Observer) {
	for {
		m, err := admin.Bus.Next(admin.Ctx, bus.EventOf(bus.AnyToken, bus.AnyToken), l.nextEvent)
		if errors.Is(err, bus.ErrNotFound) {
			return
		}
		must(l.t, err)
		event, err := bus.Open[wire.Event](admin.Ctx, admin.Bus, m)
		must(l.t, err)
		l.stored[event.Graph], l.nextEvent = append(l.stored[event.Graph], event), m.Sequence+1
	}
}
