package processes_test

import (
	"errors"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/internal/testing/testproc"
	"github.com/lingergraph/linger/shared/client"
	"github.com/lingergraph/linger/shared/wire"
)

// cramped is a server whose disk a test can fill.
type cramped struct {
	*testproc.Process
	fill, makeRoom func()
}

// serveUnderQuota fails every write while the disk still shows room, as a quota does.
func serveUnderQuota(t *testing.T) cramped {
	server := serve(t, nil)
	server.Ready("nats")
	var usual unix.Rlimit
	must(t, unix.Prlimit(server.ID(), unix.RLIMIT_FSIZE, nil, &usual))
	limitFiles := func(bytes uint64) {
		must(t, unix.Prlimit(server.ID(), unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: bytes, Max: usual.Max}, nil))
	}
	return cramped{server, func() { limitFiles(0) }, func() { limitFiles(usual.Cur) }}
}

// serveOnSmallDisk gives the server a disk of 40 MiB that only it has mounted, and that goes when it does.
func serveOnSmallDisk(t *testing.T) (_ cramped, allowed bool) {
	mount := t.TempDir()
	inNamespace := []string{"unshare", "--map-root-user", "--mount", "sh", "-c", `mount -t tmpfs -o size=40m tmpfs "$0" && exec "$@"`, mount}
	if exec.Command(inNamespace[0], append(inNamespace[1:], "true")...).Run() != nil {
		return cramped{}, false
	}
	server := testproc.Start(t, nil, append(inNamespace,
		testproc.Binary, "serve", "--store", filepath.Join(mount, "store"), "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0")...)
	server.Ready("nats")
	filler := filepath.Join("/proc", strconv.Itoa(server.ID()), "root", mount, "filler")
	fill := func() {
		if err := os.WriteFile(filler, make([]byte, 41<<20), 0o600); !errors.Is(err, syscall.ENOSPC) {
			t.Fatalf("filling the disk: %v", err)
		}
	}
	return cramped{server, fill, func() { must(t, os.Remove(filler)) }}, true
}

func TestAFullDiskIsReportedAndOutlived(t *testing.T) {
	t.Parallel()
	server, isMounted := serveOnSmallDisk(t)
	if !isMounted {
		t.Log("this machine allows no mount in a user namespace, so a quota stands in for the small disk")
		server = serveUnderQuota(t)
	}
	admin := testproc.Connect(t, server.Ready("nats"))
	admin.Analyze("doomed", wire.Update{Add: testhost.Clique("a", 5), Options: &light})
	admin.Analyze("g", wire.Update{Options: &light})

	server.fill()
	nodes := feedUntilFull(t, admin, "g")
	awaitHealth(t, server.Process, http.StatusServiceUnavailable, "the disk")
	if _, err := admin.Client.Apply(admin.Ctx, "doomed", wire.Update{Add: testhost.Clique("b", 3)}); !errors.Is(err, client.ErrFull) {
		t.Errorf("an update to a full disk: %v", err)
	}
	if isMounted {
		// It takes the room that the server had held back.
		_, err := admin.Client.Delete(admin.Ctx, "doomed")
		must(t, err)
		admin.Await("doomed", func(r *wire.Report) bool { return r.Deleted })
	}

	server.makeRoom()
	if report := applyOnceThereIsRoom(t, admin, "g", wire.Update{AddNodes: []string{"last"}}); report.Graph.Nodes != nodes+1 {
		t.Errorf("%d nodes, after %d were acknowledged", report.Graph.Nodes, nodes+1)
	}
	awaitHealth(t, server.Process, http.StatusOK, "ok")
}

func TestNATSIsRestartedAfterAFailedWrite(t *testing.T) {
	t.Parallel()
	server := serveUnderQuota(t)
	admin := testproc.Connect(t, server.Ready("nats"))
	admin.Analyze("g", wire.Update{Add: testhost.Clique("a", 5), Options: &light})

	server.fill()
	if _, err := admin.Client.Apply(admin.Ctx, "g", wire.Update{Add: testhost.Clique("refused", 5)}); !errors.Is(err, client.ErrFull) {
		t.Errorf("an update that cannot be written: %v", err)
	}
	awaitHealth(t, server.Process, http.StatusServiceUnavailable, "the disk")
	server.makeRoom()
	server.Await("restarting NATS")
	if report := applyOnceThereIsRoom(t, admin, "g", wire.Update{Add: testhost.Clique("b", 5)}); report.Graph.Nodes != 10 {
		t.Errorf("%+v", report.Graph)
	}
	awaitHealth(t, server.Process, http.StatusOK, "ok")
}
