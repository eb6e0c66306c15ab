//go:build unix

package processes_test

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/internal/testing/testproc"
	"github.com/lingergraph/linger/shared/client"
	"github.com/lingergraph/linger/shared/wire"
)

var light = wire.Options{Effort: 0.02, Exact: "off", Top: 1}

// feedUntilFull grows a graph by nodes with long labels, and returns how many were taken.
func feedUntilFull(t *testing.T, admin testhost.Observer, graph string) (nodes int) {
	const perUpdate, mostUpdates = 25, 2000
	for range mostUpdates {
		update := wire.Update{Options: &light}
		for i := range perUpdate {
			update.AddNodes = append(update.AddNodes, fmt.Sprint(strings.Repeat("x", 4000), nodes+i))
		}
		_, err := bus.Put(admin.Ctx, admin.Bus, bus.Letter{To: bus.InputOf(graph), ID: fmt.Sprint(graph, nodes)}, &update)
		if errors.Is(err, client.ErrFull) {
			if !strings.Contains(err.Error(), "maximum bytes") {
				return nodes
			}
			must(t, bus.Pause(admin.Ctx, 50*time.Millisecond)) // only the log is full, until ingest catches up
			continue
		}
		must(t, err)
		nodes += perUpdate
	}
	t.Fatal("the store never filled")
	return 0
}

// applyOnceThereIsRoom also waits for the update's report.
func applyOnceThereIsRoom(t *testing.T, admin testhost.Observer, graph string, update wire.Update) *wire.Report {
	var version uint64
	testhost.Eventually(t, "an update is taken", func() bool {
		var err error
		if version, err = admin.Client.Apply(admin.Ctx, graph, update); !errors.Is(err, client.ErrFull) {
			must(t, err)
		}
		return err == nil
	})
	report, err := admin.Client.AwaitReport(admin.Ctx, graph, version)
	must(t, err)
	return report
}

func TestAtItsLimitTheStoreSaysSoAndTakesADeletion(t *testing.T) {
	t.Parallel()
	server := serve(t, nil, "--store-limit", "12MB")
	admin := testproc.Connect(t, server.Ready("nats"))
	admin.Analyze("small", wire.Update{Add: testhost.Clique("a", 5), Options: &light})
	testhost.Eventually(t, "health says that the store is full", func() bool {
		feedUntilFull(t, admin, "large")
		status, body := get(t, server.Ready("http")+"/healthz", nil)
		return status == http.StatusServiceUnavailable && strings.Contains(body, "--store-limit allows")
	})

	_, err := admin.Client.Delete(admin.Ctx, "large")
	must(t, err)
	admin.Await("large", func(r *wire.Report) bool { return r.Deleted })
	if report := applyOnceThereIsRoom(t, admin, "small", wire.Update{Add: testhost.Clique("b", 5)}); report.Graph.Nodes != 10 {
		t.Errorf("the other graph: %+v", report.Graph)
	}
	awaitHealth(t, server, http.StatusOK, "ok")
}

func TestABurstOfPlainPublishesIsStoredWholeAndInOrder(t *testing.T) {
	t.Parallel()
	// The log must be there to be read afterwards.
	server := serve(t, nil, "--checkpoint-bytes", "1GB")
	admin := testproc.Connect(t, server.Ready("nats"))
	admin.Analyze("g", wire.Update{Options: &light})
	const burst = 130_000
	for i := range burst {
		must(t, admin.Bus.Conn().Publish("linger.in.g", fmt.Appendf(nil, `{"id": %d}`, i)))
	}
	last, err := admin.Bus.Send(admin.Ctx, bus.Letter{To: bus.InputOf("g"), Data: []byte("{}"), ID: "last"})
	if must(t, err); last != burst+2 || metric(t, server, "linger_dropped_updates_total") != 0 {
		t.Fatalf("the update after the burst is number %d", last)
	}
	for i := 0; i < burst; i += 997 {
		m, err := admin.Bus.Next(admin.Ctx, bus.InputOf("g"), uint64(i+2))
		if must(t, err); string(m.Body) != fmt.Sprintf(`{"id": %d}`, i) {
			t.Fatalf("update %d is %s", i, m.Body)
		}
	}
}

func TestPlainPublishesThatCannotBeStoredAreCounted(t *testing.T) {
	t.Parallel()
	server := serve(t, nil, "--log-limit", "10kB")
	admin := testproc.Connect(t, server.Ready("nats"))
	for range 30 {
		must(t, admin.Bus.Conn().Publish("linger.in.g", make([]byte, 20_000)))
	}
	testhost.Eventually(t, "all are counted", func() bool { return metric(t, server, "linger_dropped_updates_total") == 30 })
	server.Await("updates were dropped")
}

func TestUpdatesThatShareASyncEachGetTheirOwnAnswer(t *testing.T) {
	t.Parallel()
	admin := testproc.Connect(t, serve(t, nil).Ready("nats"))
	js, err := jetstream.New(admin.Bus.Conn())
	must(t, err)
	const count, firstRepeat = 3000, 2500
	var futures []jetstream.PubAckFuture
	for i := range count {
		id := fmt.Sprint(i % firstRepeat)
		future, err := js.PublishAsync("linger.in.g", fmt.Appendf(nil, `{"id": %q}`, id), jetstream.WithMsgID(id))
		must(t, err)
		futures = append(futures, future)
	}
	for i, future := range futures {
		select {
		case ack := <-future.Ok():
			if ack.Sequence != uint64(i%firstRepeat+1) || ack.Duplicate != (i >= firstRepeat) || ack.Stream != "LINGER_IN" {
				t.Fatalf("update %d got %+v", i, ack)
			}
		case err := <-future.Err():
			t.Fatal(err)
		case <-admin.Ctx.Done():
			t.Fatalf("update %d got no answer", i)
		}
	}
	if _, err := js.Publish(admin.Ctx, "linger.in.g", []byte("{}"), jetstream.WithExpectLastSequence(1)); err == nil {
		t.Error("a condition was ignored")
	}
}

func TestTheStoreOfAKilledServeOpensInAnyNATS(t *testing.T) {
	t.Parallel()
	store := t.TempDir()
	server := serve(t, nil, "--store", store)
	testproc.Connect(t, server.Ready("nats")).Analyze("g", wire.Update{Add: testhost.Clique("a", 5), Options: &light})
	server.Kill()

	address := testproc.FreeAddresses(t, 1)[0]
	testproc.ConfiguredNATS(t, "listen: %q\njetstream { store_dir: %q }", address, store)
	allServices(t, "nats://"+address, "--ack-wait", "1s").Ready("nats")
	if report := testproc.Connect(t, "nats://"+address).Analyze("g", wire.Update{Add: testhost.Clique("b", 5)}); report.Graph.Nodes != 10 {
		t.Errorf("%+v", report.Graph)
	}
}
