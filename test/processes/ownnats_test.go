//go:build unix

package processes_test

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/host"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/internal/testing/testproc"
	"github.com/lingergraph/linger/shared/wire"
)

// These tests are of servers that someone else has set up. `make test-oldest-nats` runs them too.

func plainNATS(t *testing.T, more string) string {
	return testproc.PlainNATS(t, testproc.FreeAddresses(t, 1)[0], more)
}

// allServices runs them in one process.
func allServices(t *testing.T, url string, flags ...string) *testproc.Process {
	args := append([]string{"service", host.Web, "--server", url, "--http", "127.0.0.1:0"}, host.Analysts...)
	return testproc.Linger(t, nil, append(args, flags...)...)
}

func awaitHealth(t *testing.T, p *testproc.Process, status int, text string) {
	t.Helper()
	testhost.Eventually(t, fmt.Sprintf("health is %d, with %q", status, text), func() bool {
		got, body := get(t, p.Ready("http")+"/healthz", nil)
		return got == status && strings.Contains(body, text)
	})
}

// roundTrip stores a message of some size where a report would be, and reads it back.
func roundTrip(t *testing.T, b *bus.Bus, size int) {
	t.Helper()
	ctx, sent := testhost.Context(t), bytes.Repeat([]byte{7}, size)
	_, err := b.Send(ctx, bus.Letter{To: bus.ReportOf("large"), Data: sent, Owner: bus.Owner{Lifetime: bus.ForRetention, Graph: "large"}})
	must(t, err)
	m, err := b.Last(ctx, bus.ReportOf("large"))
	must(t, err)
	if data, err := b.Payload(ctx, m); err != nil || !bytes.Equal(data, sent) {
		t.Errorf("read %d of %d bytes: %v", len(data), size, err)
	}
}

func TestOwnNATSKeepsTheDataOfASecondVersion(t *testing.T) {
	t.Parallel()
	url := plainNATS(t, "")
	allServices(t, url).Ready("nats")
	admin := testproc.Connect(t, url)
	admin.Analyze("g", testhost.Load(testgraph.Karate(t), wire.Options{Exact: "off"}))
	second := admin.Analyze("g", wire.Update{Add: testhost.Edges([2]string{"1", "new"})})
	must(t, admin.Bus.Purge(admin.Ctx, bus.AllDataOf("g"), 1))
	if edges := admin.Graph(second).Edges(); edges != 79 {
		t.Errorf("%d edges", edges)
	}
}

func TestOwnNATSWithAPayloadLimitAboveWhatItCanStore(t *testing.T) {
	t.Parallel()
	admin := testproc.Connect(t, plainNATS(t, "\nmax_payload: 64MB"))
	must(t, admin.Bus.Prepare(admin.Ctx, bus.Storage{}))
	roundTrip(t, admin.Bus, 34<<20)
}

func TestOwnNATSWithAStrictAccount(t *testing.T) {
	t.Parallel()
	account := func(limits string) string {
		return fmt.Sprintf("limits { max_request_batch: 5 }\nno_auth_user: u\naccounts { A { users: [{user: u, password: p}], jetstream { %s } } }", limits)
	}
	url := plainNATS(t, account("max_bytes_required: true, max_file: 200MB, max_mem: 0, disk_max_stream_bytes: 20MB, max_ack_pending: 50"))
	allServices(t, url).Ready("nats")
	admin := testproc.Connect(t, url)
	if report := admin.Analyze("g", testhost.Load(testgraph.Karate(t), wire.Options{Exact: "off"})); len(report.Communities) == 0 {
		t.Errorf("report %+v", report)
	}

	allServices(t, url, "--store-limit", "20MB").Ready("nats")
	var total int64
	for _, stream := range bus.Streams {
		info, err := admin.Bus.Info(admin.Ctx, stream)
		must(t, err)
		total += info.Config.MaxBytes
		if dropsOld := info.Config.Discard == jetstream.DiscardOld; dropsOld != (stream == bus.Rejected || stream == bus.Dead) {
			t.Errorf("when full, %s would do %v", stream, info.Config.Discard)
		}
	}
	if total < 19e6 || total > 20e6 {
		t.Errorf("the streams' caps add up to %d", total)
	}

	expect(t, 1, fmt.Sprintf("too few streams: Linger needs %d", len(bus.Streams)), nil, "service", "ingest", "-s", plainNATS(t, account("max_streams: 3")))
}

func TestOwnNATSSetsOneDeadlineForAllOfAQueuesWorkers(t *testing.T) {
	t.Parallel()
	url := plainNATS(t, "")
	admin := testproc.Connect(t, url)
	must(t, admin.Bus.Prepare(admin.Ctx, bus.Storage{}))
	jobs := bus.Address{Stream: bus.Jobs, Subject: "job.test"}
	patient, err := admin.Bus.Queue(admin.Ctx, "test", jobs, time.Hour, 10)
	must(t, err)
	_, err = admin.Bus.Send(admin.Ctx, bus.Letter{To: jobs})
	must(t, err)
	job, err := patient.Take(admin.Ctx)
	must(t, err)
	defer patient.KeepAlive(job)()

	const deadline = 2 * time.Second
	hasty, err := admin.Bus.Queue(admin.Ctx, "test", jobs, deadline, 10)
	must(t, err)
	// The first worker may be too late once, before it has learnt of the change.
	waiting, stop := context.WithTimeout(admin.Ctx, 3*deadline)
	defer stop()
	for redeliveries := 0; ; redeliveries++ {
		if _, err := hasty.Take(waiting); err != nil {
			return
		} else if redeliveries > 0 {
			t.Fatal("a job that is being worked on comes again and again")
		}
	}
}

// leafAndHub starts a hub with a JetStream domain, and a leaf node without JetStream.
func leafAndHub(t *testing.T) (leafURL string, hub *testproc.Process) {
	free := testproc.FreeAddresses(t, 3)
	hub = testproc.ConfiguredNATS(t, "listen: %q\nleafnodes { listen: %q }\njetstream { store_dir: %q, domain: hub }", free[0], free[1], t.TempDir())
	leaf := testproc.ConfiguredNATS(t, "listen: %q\nleafnodes { remotes: [{url: %q}] }", free[2], "nats://"+free[1])
	leaf.Await("Leafnode connection created")
	return "nats://" + free[2], hub
}

func TestOwnNATSBehindALeafNodeWhoseHubRestarts(t *testing.T) {
	t.Parallel()
	url, hub := leafAndHub(t)
	hub.Kill()
	services := allServices(t, url, "--js-domain", "hub")
	services.Await(`no server answers for the JetStream domain`)
	hub.Restart()
	feed := []string{"feed", "-s", url, "--js-domain", "hub", "--graph", "karate", "--exact", "off", testgraph.KaratePath(), "--wait"}
	services.Ready("nats")
	expect(t, 0, "karate is at version", nil, feed...)

	hub.Kill()
	awaitHealth(t, services, http.StatusServiceUnavailable, "waiting for NATS")
	hub.Restart()
	expect(t, 0, "karate is at version", nil, feed...)
	awaitHealth(t, services, http.StatusOK, "ok")
	if status, body := get(t, services.Ready("http")+"/api/graphs/karate/report", nil); status != http.StatusOK {
		t.Errorf("the API answers %d: %s", status, body)
	}
}

func TestOwnNATSBehindALeafNodeReadsMessagesNearThePayloadLimit(t *testing.T) {
	t.Parallel()
	url, hub := leafAndHub(t)
	conn, err := nats.Connect(url)
	must(t, err)
	defer conn.Close()
	b, err := bus.New(conn, bus.Config{Domain: "hub"})
	must(t, err)
	ctx := testhost.Context(t)
	must(t, b.Prepare(ctx, bus.Storage{}))
	// As on a stream with several copies, reads now go through the API, and come back in base64.
	js, err := jetstream.NewWithDomain(conn, "hub")
	must(t, err)
	reports, err := b.Info(ctx, bus.Reports)
	must(t, err)
	reports.Config.AllowDirect = false
	_, err = js.UpdateStream(ctx, reports.Config)
	must(t, err)

	for _, size := range []int{784_384, 790_000, 1 << 20} {
		roundTrip(t, b, size)
	}
	if strings.Contains(hub.Output(), "Leafnode connection closed") {
		t.Error("the leaf's link was dropped")
	}
}

func TestOwnNATSWithASmallPayloadLimitStillNamesEveryRejection(t *testing.T) {
	t.Parallel()
	url := plainNATS(t, "\nmax_payload: 16KB")
	allServices(t, url).Ready("nats")
	admin := testproc.Connect(t, url)
	const count = 100
	for range count {
		_, err := admin.Bus.Send(admin.Ctx, bus.Letter{To: bus.InputOf("g"), Data: fmt.Appendf(nil, `{"id": %q, "delete": true}`, strings.Repeat("x", 200))})
		must(t, err)
	}
	reply, err := admin.Bus.Sync(admin.Ctx, bus.SyncRequest{Graph: "g", From: 1, Through: count})
	if must(t, err); len(reply.Rejections) != count {
		t.Errorf("%d rejections", len(reply.Rejections))
	}
}

func TestOwnNATSGoingAwayEndsNoBrowsersSubscription(t *testing.T) {
	t.Parallel()
	address := testproc.FreeAddresses(t, 1)[0]
	server := testproc.ConfiguredNATS(t, "listen: %q\njetstream { store_dir: %q }", address, t.TempDir())
	services := allServices(t, "nats://"+address)
	events := services.Ready("http") + "/api/graphs/g/events"
	server.Kill()
	awaitHealth(t, services, http.StatusServiceUnavailable, "not connected")

	status, body := get(t, events, func(r *http.Request) { r.Header.Set("Accept", "text/event-stream") })
	if status != http.StatusOK || !strings.HasPrefix(body, "retry: ") {
		t.Errorf("an EventSource gets %d: %s", status, body)
	}
	if status, _ := get(t, events, nil); status != http.StatusServiceUnavailable {
		t.Errorf("any other client gets %d", status)
	}
}
