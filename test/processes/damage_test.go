//go:build unix

package processes_test

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/internal/testing/testproc"
	"github.com/lingergraph/linger/shared/wire"
)

func halved(size int64) int64        { return size / 2 }
func tenBytesShort(size int64) int64 { return max(0, size-10) }

// cutLastBlock shortens the newest file of a stream's messages.
func cutLastBlock(t *testing.T, store string, stream bus.Stream, length func(int64) int64) {
	blocks, err := filepath.Glob(filepath.Join(store, "jetstream", "*", "streams", "LINGER_"+string(stream), "msgs", "*.blk"))
	if must(t, err); len(blocks) == 0 {
		t.Fatalf("%s has no block", stream)
	}
	last := slices.MaxFunc(blocks, func(a, b string) int {
		numberOf := func(path string) int {
			number, _ := strconv.Atoi(strings.TrimSuffix(filepath.Base(path), ".blk"))
			return number
		}
		return numberOf(a) - numberOf(b)
	})
	info, err := os.Stat(last)
	must(t, err)
	must(t, os.Truncate(last, length(info.Size())))
}

// addCliques makes one version of each, from the clique with this number on, and returns the last report.
func addCliques(admin testhost.Observer, graph string, from, count int) (last *wire.Report) {
	for i := range count {
		last = admin.Analyze(graph, wire.Update{Add: testhost.Clique(cliqueName(from+i), cliqueSize), Options: &light})
	}
	return last
}

// awaitCliques waits for a report, from a version on, whose groups and events are those of so many cliques.
func awaitCliques(t *testing.T, admin testhost.Observer, graph string, version uint64, count int) {
	t.Helper()
	report := admin.Await(graph, func(r *wire.Report) bool { return r.Graph.Version >= version && r.Error == "" })
	groups := slices.DeleteFunc(slices.Clone(report.Groups), func(g wire.Group) bool { return g.Level > 0 })
	if report.Graph.Nodes != count*cliqueSize || len(groups) != count {
		t.Fatalf("%d groups in %+v, for %d cliques", len(groups), report.Graph, count)
	}
	checkEvents(t, admin.Events(graph), report)
}

func serveStore(t *testing.T, store string, flags ...string) *testproc.Process {
	return serve(t, nil, append([]string{"--store", store, "--ack-wait", "1s"}, flags...)...)
}

func expectLoss(t *testing.T, p *testproc.Process, what ...string) {
	t.Helper()
	status := p.ExitCode()
	for _, text := range append(what, "--accept-loss") {
		if status != 1 || !strings.Contains(p.Output(), text) {
			t.Fatalf("status %d, want 1 with %q", status, text)
		}
	}
}

func TestALogThatHasLostItsEndStopsTheServerUntilThatIsAccepted(t *testing.T) {
	t.Parallel()
	store := t.TempDir()
	server := serveStore(t, store)
	admin := testproc.Connect(t, server.Ready("nats"))
	addCliques(admin, "g", 0, 4)
	acknowledged := addCliques(admin, "late", 0, 1).Graph.Version
	server.Kill()
	cutLastBlock(t, store, bus.Input, halved)

	// Limits are written to the log, which must not hide the loss.
	for range 2 {
		expectLoss(t, serveStore(t, store, "--max-graphs", "50"), "updates 3 to 5 are in neither", "2 graphs (g, late)")
	}

	server = serveStore(t, store, "--accept-loss")
	admin = testproc.Connect(t, server.Ready("nats"))
	awaitCliques(t, admin, "g", acknowledged+1, 2)
	awaitCliques(t, admin, "late", acknowledged+1, 0)
	server.Kill()
	admin = testproc.Connect(t, serveStore(t, store).Ready("nats"))
	awaitCliques(t, admin, "g", addCliques(admin, "g", 9, 1).Graph.Version, 3)
}

func TestOwnNATSThatComesBackWithLessStopsIngest(t *testing.T) {
	t.Parallel()
	store, address := t.TempDir(), testproc.FreeAddresses(t, 1)[0]
	server, url := testproc.ConfiguredNATS(t, "listen: %q\njetstream { store_dir: %q }", address, store), "nats://"+address
	services := allServices(t, url, "--ack-wait", "1s")
	services.Ready("nats")
	admin := testproc.Connect(t, url)
	addCliques(admin, "g", 0, 5)
	server.Kill()
	cutLastBlock(t, store, bus.Input, halved)
	server.Restart()
	expectLoss(t, services, "the log has lost updates that had been applied, up to update 5")

	// A producer goes on, so that the log is as long as it was.
	for range 5 {
		_, err := bus.Put(admin.Ctx, admin.Bus, bus.Letter{To: bus.InputOf("other")}, &wire.Update{})
		must(t, err)
	}
	expectLoss(t, allServices(t, url), "others have taken their numbers", "1 graph (g)")
	allServices(t, url, "--ack-wait", "1s", "--accept-loss").Ready("nats")
	awaitCliques(t, admin, "g", 8, 2)
}

// expectRebuilt starts a server on a store that had three cliques, and has been harmed since.
func expectRebuilt(t *testing.T, store string, before *wire.Report) {
	server := serveStore(t, store)
	admin := testproc.Connect(t, server.Ready("nats"))
	awaitCliques(t, admin, "g", before.Graph.Version, 3)
	awaitCliques(t, admin, "g", addCliques(admin, "g", 3, 1).Graph.Version, 4)
	for _, group := range before.Groups {
		if id, err := admin.Client.GroupOf(admin.Ctx, "g", group.Members[0]); err != nil || id != group.ID {
			t.Errorf("%s has become %s: %v", group.ID, id, err)
		}
	}
	awaitHealth(t, server, http.StatusOK, "ok")
}

// stop leaves no job to come again, which might repeat a lost write.
func stop(server *testproc.Process) {
	server.Signal(syscall.SIGTERM)
	server.ExitCode()
}

func TestAStreamThatIsCutShortIsRebuiltFromTheLog(t *testing.T) {
	for name, c := range map[string]struct {
		streams []bus.Stream
		length  func(int64) int64
	}{
		"ten bytes of the state": {[]bus.Stream{bus.State}, tenBytesShort},
		"half the state":         {[]bus.Stream{bus.State}, halved},
		"half the changes":       {[]bus.Stream{bus.Changes}, halved},
		"half the results":       {[]bus.Stream{bus.Data, bus.Reports}, halved},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			store := t.TempDir()
			server := serveStore(t, store)
			before := addCliques(testproc.Connect(t, server.Ready("nats")), "g", 0, 3)
			stop(server)
			for _, stream := range c.streams {
				cutLastBlock(t, store, stream, c.length)
			}
			expectRebuilt(t, store, before)
		})
	}
}

// Which record a cut takes depends on the order of the last writes, so here each is taken in turn.
func TestALostRecordIsRebuiltFromTheLog(t *testing.T) {
	for _, lost := range []bus.Address{
		bus.StateOf(pipeline.DoneRecord, "g"), bus.StateOf(pipeline.HeadRecord, "g"), bus.StateOf(pipeline.TrackRecord, "g"), bus.ReportOf("g"), bus.DecisionOf("g"),
	} {
		t.Run(lost.Subject, func(t *testing.T) {
			t.Parallel()
			store := t.TempDir()
			server := serveStore(t, store)
			before := addCliques(testproc.Connect(t, server.Ready("nats")), "g", 0, 3)
			stop(server)

			address := testproc.FreeAddresses(t, 1)[0]
			bare := testproc.ConfiguredNATS(t, "listen: %q\njetstream { store_dir: %q }", address, store)
			must(t, testproc.Connect(t, address).Bus.Purge(t.Context(), lost, 0))
			stop(bare)
			expectRebuilt(t, store, before)
		})
	}
}

// afterACheckpoint leaves a store whose log is empty, once harm has been done through a server that then dies.
func afterACheckpoint(t *testing.T, harm func(admin testhost.Observer)) (store string) {
	store = t.TempDir()
	server := serveStore(t, store, "--checkpoint-bytes", "1")
	admin := testproc.Connect(t, server.Ready("nats"))
	addCliques(admin, "g", 0, 2)
	addCliques(admin, "other", 0, 1)
	testhost.Eventually(t, "the log has been collected", func() bool { return len(admin.Stored(bus.InputOf(">"))) == 0 })
	harm(admin)
	server.Kill()
	return store
}

func TestALostListOfCheckpointsAndAnEmptiedLogAreMended(t *testing.T) {
	t.Parallel()
	lostList := afterACheckpoint(t, func(admin testhost.Observer) { must(t, admin.Bus.Purge(admin.Ctx, bus.StateOf("manifest", "_"), 0)) })
	lostLog := afterACheckpoint(t, func(testhost.Observer) {})
	logs, _ := filepath.Glob(filepath.Join(lostLog, "jetstream", "*", "streams", "LINGER_IN"))
	must(t, os.RemoveAll(logs[0]))

	for _, store := range []string{lostList, lostLog} {
		admin := testproc.Connect(t, serveStore(t, store).Ready("nats"))
		addCliques(admin, "g", 2, 1)
		awaitCliques(t, admin, "g", 4, 3)
	}
}

func TestALostCheckpointCostsOnlyItsGraph(t *testing.T) {
	t.Parallel()
	store := afterACheckpoint(t, func(admin testhost.Observer) {
		must(t, admin.Bus.Purge(admin.Ctx, bus.StateOf("checkpoint", "g.*"), 0))
	})
	expectLoss(t, serveStore(t, store), "the updates up to 3 of 1 graph (g)")

	server := serveStore(t, store, "--accept-loss")
	admin := testproc.Connect(t, server.Ready("nats"))
	awaitCliques(t, admin, "g", 4, 0)
	testhost.Eventually(t, "a checkpoint has put the loss behind", func() bool { return len(admin.Stored(bus.InputOf(">"))) == 0 })
	server.Kill()
	admin = testproc.Connect(t, serveStore(t, store).Ready("nats"))
	awaitCliques(t, admin, "other", addCliques(admin, "other", 1, 1).Graph.Version, 2)
}

func TestAVersionWhoseWorkIsLostIsAnalysedAgain(t *testing.T) {
	t.Parallel()
	url := plainNATS(t, "")
	services := startService(t, url, "ingest", "track")
	services.Ready("nats")
	admin := testproc.Connect(t, url)
	_, err := admin.Client.Apply(admin.Ctx, "g", wire.Update{Add: testhost.Clique("a", cliqueSize), Options: &light})
	must(t, err)
	testhost.Eventually(t, "the job waits", func() bool { return len(admin.Stored(pipeline.CurveQueue.Address)) > 0 })
	must(t, admin.Bus.Purge(admin.Ctx, pipeline.CurveQueue.Address, 0))
	startService(t, url, "curve", "improve")
	awaitCliques(t, admin, "g", 2, 1)
	services.Await("analysing a graph again")
}

func TestAGraphThatWaitsForAServiceShowsAsStalled(t *testing.T) {
	for _, absent := range []string{"curve", "group", "track"} {
		t.Run(absent, func(t *testing.T) {
			t.Parallel()
			url := plainNATS(t, "")
			present := slices.DeleteFunc([]string{"ingest", "group", "curve", "improve", "track"}, func(name string) bool { return name == absent })
			services := startService(t, url, present[0], append(present[1:], "--without-group")...)
			services.Ready("nats")
			admin := testproc.Connect(t, url)
			version, err := admin.Client.Apply(admin.Ctx, "g", wire.Update{Add: testhost.Clique("a", cliqueSize), Options: &light})
			must(t, err)

			awaitHealth(t, services, http.StatusServiceUnavailable, fmt.Sprintf("for the %s service", absent))
			services.Await("graph stalled")
			metric(t, services, `linger_graph_stalled_seconds{graph="g",service="ingest"}`)
			if status, body := get(t, services.Ready("http")+"/healthz?graphs=ignore", nil); status != http.StatusOK {
				t.Errorf("the process itself is not well: %s", body)
			}

			startService(t, url, absent)
			if report, err := admin.Client.AwaitReport(admin.Ctx, "g", version); err != nil || report.Graph.Version != version {
				t.Errorf("the version that waited was given up: %+v, %v", report, err)
			}
			awaitHealth(t, services, http.StatusOK, "ok")
		})
	}
}
