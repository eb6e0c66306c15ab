package processes_test

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/host"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/internal/testing/testproc"
	"github.com/lingergraph/linger/shared/wire"
)

var memoryMiB = flag.Int("memory", 160, "the limit, in MiB, of the tests of memory; their graphs grow with it")

// nodesPerMiB gives a tree that ingest can hold within the limit, but that cannot be analysed.
const nodesPerMiB = 1000

func memoryLimit() []string { return []string{"--memory-limit", fmt.Sprint(*memoryMiB, "MiB")} }

// expectWithinLimit does what a container's limit would: it goes by the most that the process has ever had resident.
func expectWithinLimit(t *testing.T, p *testproc.Process) {
	t.Helper()
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.ID()))
	must(t, err)
	kib := func(field string) int {
		value, err := strconv.Atoi(regexp.MustCompile(field + `:\s*(\d+) kB`).FindStringSubmatch(string(status))[1])
		must(t, err)
		return value
	}
	peak := (kib("VmHWM") - kib("RssFile")) >> 10 // the program's own pages can be dropped and read again
	if t.Logf("the peak was %d of %d MiB", peak, *memoryMiB); peak > *memoryMiB {
		t.Error("a container would have been killed")
	}
}

// branches joins each node of a range to an earlier one.
func branches(from, to int) wire.Update {
	update, random := wire.Update{Options: &light}, rand.New(rand.NewPCG(1, uint64(from)))
	for v := max(from, 1); v < to; v++ {
		update.Add = append(update.Add, wire.Edge{Source: strconv.Itoa(random.IntN(v)), Target: strconv.Itoa(v)})
	}
	return update
}

func isRejectedForMemory(t *testing.T, err error) bool {
	if _, is := errors.AsType[*wire.Rejection](err); is && strings.Contains(err.Error(), "--memory-limit") {
		return true
	}
	must(t, err)
	return false
}

func TestAGraphTooLargeToAnalyseGetsAnErrorAndTheOthersGoOn(t *testing.T) {
	t.Parallel()
	store, nodes := t.TempDir(), nodesPerMiB**memoryMiB
	server := serveStore(t, store, memoryLimit()...)
	admin := testproc.Connect(t, server.Ready("nats"))
	for _, update := range []wire.Update{branches(0, nodes), branches(nodes, nodes+1)} {
		report := admin.Analyze("tree", update)
		if t.Log(report.Error); !strings.Contains(report.Error, "--memory-limit") || report.Graph.Nodes < nodes {
			t.Fatalf("%+v, with the notes %q", report.Graph, report.Notes)
		}
	}
	awaitCliques(t, admin, "small", addCliques(admin, "small", 0, 2).Graph.Version, 2)
	if _, err := admin.Client.Apply(admin.Ctx, "larger", branches(0, 3*nodes)); !isRejectedForMemory(t, err) {
		t.Error("an update that cannot be held was taken")
	}
	if count := metric(t, server, "linger_memory_refusals_total"); count < 2 {
		t.Errorf("%v refusals", count)
	}
	expectWithinLimit(t, server)

	server.Kill()
	server = serveStore(t, store, memoryLimit()...)
	admin = testproc.Connect(t, server.Ready("nats"))
	version, err := admin.Client.Apply(admin.Ctx, "tree", wire.Update{Replace: true, Add: testhost.Clique("a", cliqueSize)})
	must(t, err)
	awaitCliques(t, admin, "tree", version, 1)
	awaitHealth(t, server, http.StatusOK, "ok")
	expectWithinLimit(t, server)
}

func TestIngestStopsAGraphFromOutgrowingItsMemoryAndAllReplicasAgree(t *testing.T) {
	t.Parallel()
	url := plainNATS(t, "")
	cramped := testproc.Linger(t, nil, append([]string{"service", "ingest", "--server", url, "--checkpoint-bytes", "1GB"}, memoryLimit()...)...)
	cramped.Ready("nats")
	admin := testproc.Connect(t, url)
	step, nodes := 10**memoryMiB, 0
	var version uint64
	for {
		taken, err := admin.Client.Apply(admin.Ctx, "tree", branches(nodes, nodes+step))
		if isRejectedForMemory(t, err) {
			break
		}
		if version, nodes = taken, nodes+step; nodes > 20*nodesPerMiB**memoryMiB {
			t.Fatal("no update was rejected")
		}
	}
	t.Logf("it took %d nodes", nodes)
	_, err := admin.Client.Apply(admin.Ctx, "small", wire.Update{Add: testhost.Clique("a", cliqueSize)})
	must(t, err)
	expectWithinLimit(t, cramped)
	cramped.Kill()

	// This replica has room for the rejected update, and reads it afresh.
	testproc.Linger(t, nil, "service", "ingest", "--server", url).Ready("nats")
	if reply, err := admin.Bus.Sync(admin.Ctx, bus.SyncRequest{Graph: "tree", From: 1, Through: version + 2}); err != nil || reply.Version != version || len(reply.Rejections) != 1 {
		t.Errorf("after version %d and a rejection: %+v, %v", version, reply, err)
	}
}

func TestGroupLetsGoOfAGraphThatItCannotHoldAndKeepsItsIDs(t *testing.T) {
	t.Parallel()
	url := plainNATS(t, "")
	testproc.Linger(t, nil, "service", "ingest", "curve", "track", "--without-group", "--server", url).Ready("nats")
	cramped := startService(t, url, "group", "--memory-limit", "40MiB")
	admin := testproc.Connect(t, url)
	options := wire.Options{Curve: "off"}
	before := admin.Analyze("g", wire.Update{Add: append(testhost.Clique("a", cliqueSize), testhost.Clique("b", cliqueSize)...), Options: &options})

	tree := branches(0, 100_000).Add
	if report := admin.Analyze("g", wire.Update{Add: tree}); !strings.Contains(report.Error, "--memory-limit") {
		t.Fatalf("%+v: %q", report.Graph, report.Error)
	}
	if _, err := admin.Client.GroupOf(admin.Ctx, "g", "a0"); !strings.Contains(fmt.Sprint(err), "--memory-limit") {
		t.Errorf("a lookup: %v", err)
	}
	awaitHealth(t, cramped, http.StatusServiceUnavailable, "graph g is stalled in group")
	awaitCliques(t, admin, "small", addCliques(admin, "small", 0, 1).Graph.Version, 1)

	version, err := admin.Client.Apply(admin.Ctx, "g", wire.Update{Remove: tree})
	must(t, err)
	awaitCliques(t, admin, "g", version, 2)
	if id, err := admin.Client.GroupOf(admin.Ctx, "g", before.Groups[0].Members[0]); err != nil || id != before.Groups[0].ID {
		t.Errorf("%s has become %s: %v", before.Groups[0].ID, id, err)
	}
	awaitHealth(t, cramped, http.StatusOK, "ok")
}

func TestEachStageRefusesWhatItCannotHold(t *testing.T) {
	for stage, c := range map[string]struct {
		options     wire.Options
		limit, work string
	}{
		"curve": {wire.Options{NoTracking: true, Grouping: "off"}, "40MiB", "drawing the curve"},
		"group": {wire.Options{NoTracking: true, Curve: "off"}, "40MiB", "finding the graph's groups"},
		"track": {wire.Options{NoTracking: true, Curve: "off"}, "24MiB", "needs about"},
	} {
		t.Run(stage, func(t *testing.T) {
			t.Parallel()
			url := plainNATS(t, "")
			others := slices.DeleteFunc(slices.Clone(host.Analysts), func(name string) bool { return name == stage })
			testproc.Linger(t, nil, append([]string{"service", "--without-group", "--server", url}, others...)...).Ready("nats")
			startService(t, url, stage, "--without-group", "--memory-limit", c.limit)
			admin, tree := testproc.Connect(t, url), branches(0, 120_000)
			tree.Options = &c.options
			if report := admin.Analyze("tree", tree); !strings.Contains(fmt.Sprint(report.Error, report.Notes), c.work) || report.Error == "" {
				t.Errorf("the error is %q, with the notes %q", report.Error, report.Notes)
			}
			awaitCliques(t, admin, "small", addCliques(admin, "small", 0, 1).Graph.Version, 1)
		})
	}
}
