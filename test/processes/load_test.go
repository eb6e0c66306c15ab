//go:build unix

package processes_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/sync/errgroup"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/story"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/client"
	"github.com/lingergraph/linger/shared/wire"
)

// The load's graphs. An update lost or applied twice shows in the weights of
// the first; the second keeps events coming.
const (
	sums  = "sums"
	tales = "story"
)

const (
	// pace leaves CPU for the services, and mostUpdates bounds a test that has gone wrong.
	pace        = 4 * time.Millisecond
	mostUpdates = 500_000
)

// load feeds continuously and watches the results, while a test does its harm.
type load struct {
	t                  *testing.T
	producer, consumer testhost.Observer
	random             *rand.Rand // the test's, for choosing moments
	acknowledged       atomic.Int64
	stopFeeding        atomic.Bool
	feeding, watching  *errgroup.Group
	stopWatching       func()

	// The fold of the acknowledged updates, and the last version of each graph.
	weights  map[[2]string]int64
	step     story.Step
	versions map[string]uint64

	mu      sync.Mutex
	seen    map[string]bus.Position
	reports map[string]int
	events  map[string][]*wire.Event
}

func startLoad(t *testing.T, producer, consumer testhost.Observer) *load {
	l := &load{
		t: t, producer: producer, consumer: consumer, random: rand.New(rand.NewPCG(*seed, 1)), feeding: &errgroup.Group{}, watching: &errgroup.Group{},
		weights: map[[2]string]int64{}, versions: map[string]uint64{}, seen: map[string]bus.Position{},
		reports: map[string]int{}, events: map[string][]*wire.Event{},
	}
	l.feeding.Go(func() error { return l.feed(t.Context()) })
	ctx, stop := context.WithCancel(t.Context())
	l.stopWatching = stop
	l.watching.Go(func() error { return consumer.Client.WatchReports(ctx, client.AllGraphs, l.sawReport) })
	l.watching.Go(func() error {
		return consumer.Client.WatchEvents(ctx, client.AllGraphs, client.Subscription{Durable: "test"}, l.sawEvent)
	})
	return l
}

// feed publishes as a stock client would: it waits for the store, but not for ingest.
func (l *load) feed(ctx context.Context) error {
	random, steps := rand.New(rand.NewPCG(*seed, 2)), story.Tell(*seed)
	pair := func() [2]string {
		u := random.IntN(29)
		return [2]string{fmt.Sprint(100 + u), fmt.Sprint(101 + u + random.IntN(29-u))}
	}
	for i := 0; i < mostUpdates && !l.stopFeeding.Load(); i++ {
		id, update := sums, wire.Update{Options: &wire.Options{Weighted: true, Effort: 0.05, Top: 2}}
		if i%10 == 1 {
			id, l.step = tales, steps[i/10%len(steps)]
			update = wire.Update{Replace: true, Add: testhost.Edges(l.step.Edges...), Options: &wire.Options{Effort: 0.05, Top: 4}}
		} else {
			gone, added := pair(), [][2]string{pair(), pair(), pair(), {"every", "update"}}
			update.Remove, update.Add = testhost.Edges(gone), testhost.Edges(added...)
			delete(l.weights, gone)
			for _, edge := range added {
				l.weights[edge]++
			}
		}
		version, err := bus.Put(ctx, l.producer.Bus, bus.Letter{To: bus.InputOf(id), ID: fmt.Sprint("update ", i)}, &update)
		if err != nil {
			l.t.Errorf("update %d: %v", i, err)
			return err
		}
		l.versions[id] = version
		l.acknowledged.Add(1)
		if err := bus.Pause(ctx, pace); err != nil {
			return err
		}
	}
	return nil
}

func (l *load) sawReport(r *wire.Report) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	position := bus.Position{Major: r.Graph.Version, Minor: uint64(r.Revision)}
	if !l.seen[r.Graph.ID].Before(position) {
		l.t.Errorf("%s: report %v came after %v", r.Graph.ID, position, l.seen[r.Graph.ID])
	}
	if l.seen[r.Graph.ID] = position; r.Revision == 1 {
		l.reports[r.Graph.ID]++
	}
	return nil
}

func (l *load) sawEvent(e *wire.Event) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.events[e.Graph] = append(l.events[e.Graph], e)
	return nil
}

// moment returns after a random number of further updates.
func (l *load) moment() {
	l.t.Helper()
	target := l.acknowledged.Load() + 1 + l.random.Int64N(40)
	testhost.Eventually(l.t, "more updates are acknowledged", func() bool { return l.acknowledged.Load() >= target || l.t.Failed() })
}

// progress returns once each graph has reported a version that began after now.
func (l *load) progress() {
	l.t.Helper()
	counts := func() (int, int) {
		l.mu.Lock()
		defer l.mu.Unlock()
		return l.reports[sums], l.reports[tales]
	}
	sumsBefore, talesBefore := counts()
	testhost.Eventually(l.t, "more versions are reported", func() bool {
		sumsNow, talesNow := counts()
		return sumsNow >= sumsBefore+2 && talesNow >= talesBefore+2 || l.t.Failed()
	})
}

// verify stops the load, and checks every guarantee through an observer that may read anything.
func (l *load) verify(admin testhost.Observer) {
	t := l.t
	l.stopFeeding.Store(true)
	must(t, l.feeding.Wait())
	admin.Ctx = testhost.Context(t)

	story := map[[2]string]int64{}
	for _, edge := range l.step.Edges {
		story[[2]string{min(edge[0], edge[1]), max(edge[0], edge[1])}] = 1
	}
	total := 0
	for id, want := range map[string]map[[2]string]int64{sums: l.weights, tales: story} {
		// A retry that the server no longer recognised may have made a later version, which changes nothing.
		report := admin.Await(id, func(r *wire.Report) bool { return r.Graph.Version >= l.versions[id] && r.PendingProofs == 0 })
		if diff := cmp.Diff(want, weightsOf(admin.Graph(report))); diff != "" {
			t.Errorf("%s is not the fold of its acknowledged updates:\n%.2000s", id, diff)
		}
		stored := admin.Events(id)
		for i, e := range stored {
			if e.Sequence != uint64(i+1) || i > 0 && e.Version < stored[i-1].Version {
				t.Fatalf("%s: event %d is %+v", id, i+1, e)
			}
		}
		checkEventsChain(t, stored)
		if diff := cmp.Diff(testhost.Followed(report), testhost.Fold(stored)); diff != "" {
			t.Errorf("%s: the events do not add up to the last report:\n%s", id, diff)
		}
		testhost.Eventually(t, "the subscriber has every event", func() bool {
			l.mu.Lock()
			defer l.mu.Unlock()
			return len(l.events[id]) >= len(stored)
		})
		total += len(stored)
	}
	if l.stopWatching(); !errors.Is(l.watching.Wait(), context.Canceled) {
		t.Errorf("a subscriber failed: %v", l.watching.Wait())
	}
	for id, received := range l.events {
		if diff := cmp.Diff(admin.Events(id), received); diff != "" {
			t.Errorf("%s: the subscriber's events differ from the stored:\n%.2000s", id, diff)
		}
	}
	if t.Logf("%d updates, %v versions reported, %d events", l.acknowledged.Load(), l.reports, total); total == 0 {
		t.Error("there were no events to check")
	}
}

// checkEventsChain shows a missing or doubled event as members that do not follow from the event before.
func checkEventsChain(t *testing.T, events []*wire.Event) {
	size := map[string]int{}
	for _, e := range events {
		if size[e.Community]+len(e.Joined)-len(e.Left) != len(e.Members) {
			t.Fatalf("%s had %d members before %+v", e.Community, size[e.Community], e)
		}
		if e.Kind == wire.Merge {
			for _, id := range e.From {
				delete(size, id)
			}
		}
		size[e.Community] = len(e.Members)
	}
}

func weightsOf(g *graph.Graph) map[[2]string]int64 {
	weights := map[[2]string]int64{}
	for v := range int32(g.Nodes()) {
		for i, u := range g.Neighbors(v) {
			weights[[2]string{min(g.Label(u), g.Label(v)), max(g.Label(u), g.Label(v))}] = graph.WeightAt(g.Weights(v), i)
		}
	}
	return weights
}
