//go:build unix

package processes_test

import (
	"errors"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/internal/testing/testproc"
	"github.com/lingergraph/linger/shared/client"
	"github.com/lingergraph/linger/shared/wire"
)

// serveOnSmallDisk gives the server a disk of 40 MiB that only it has mounted, and that goes when it does.
// It returns the path by which the test reaches that disk.
func serveOnSmallDisk(t *testing.T) (server *testproc.Process, disk string) {
	mount := t.TempDir()
	inNamespace := []string{"unshare", "--map-root-user", "--mount", "sh", "-c", `mount -t tmpfs -o size=40m tmpfs "$0" && exec "$@"`, mount}
	if exec.Command(inNamespace[0], append(inNamespace[1:], "true")...).Run() != nil {
		t.Skip("this test needs Linux's unshare, and leave to make a user namespace, for a small disk")
	}
	server = testproc.Start(t, nil, append(inNamespace,
		testproc.Binary, "serve", "--store", filepath.Join(mount, "store"), "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0")...)
	server.Ready("nats")
	return server, filepath.Join("/proc", strconv.Itoa(server.ID()), "root", mount)
}

// fill writes to a file until its disk is full.
func fill(t *testing.T, path string) {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	must(t, err)
	defer file.Close()
	if _, err := file.Write(make([]byte, 41<<20)); !errors.Is(err, syscall.ENOSPC) {
		t.Fatalf("filling the disk: %v", err)
	}
}

func TestADiskThatOthersFillIsReportedAndOutlived(t *testing.T) {
	t.Parallel()
	server, disk := serveOnSmallDisk(t)
	admin := testproc.Connect(t, server.Ready("nats"))
	admin.Analyze("doomed", wire.Update{Add: testhost.Clique("a", 5), Options: &light})
	admin.Analyze("g", wire.Update{Options: &light})

	filler := filepath.Join(disk, "filler")
	fill(t, filler)
	nodes := feedUntilFull(t, admin, "g")
	awaitHealth(t, server, http.StatusServiceUnavailable, "the disk is")
	if _, err := admin.Client.Apply(admin.Ctx, "doomed", wire.Update{Add: testhost.Clique("b", 3)}); !errors.Is(err, client.ErrFull) {
		t.Errorf("an update to a full disk: %v", err)
	}
	_, err := admin.Client.Delete(admin.Ctx, "doomed")
	must(t, err)
	admin.Await("doomed", func(r *wire.Report) bool { return r.Deleted })

	must(t, os.Remove(filler))
	if report := applyOnceThereIsRoom(t, admin, "g", wire.Update{AddNodes: []string{"last"}}); report.Graph.Nodes != nodes+1 {
		t.Errorf("%d nodes, after %d were acknowledged", report.Graph.Nodes, nodes+1)
	}
	awaitHealth(t, server, http.StatusOK, "ok")
}

func TestNATSIsRestartedAfterAFailedWrite(t *testing.T) {
	t.Parallel()
	server, disk := serveOnSmallDisk(t)
	admin := testproc.Connect(t, server.Ready("nats"))
	admin.Analyze("g", wire.Update{Add: testhost.Clique("a", 5), Options: &light})
	filler := filepath.Join(disk, "filler")
	// The server looks at its disk a few times a second, and may be in time to prevent the failure.
	testhost.Eventually(t, "a write has failed", func() bool {
		fill(t, filler)
		must(t, admin.Bus.Conn().Publish("linger.in.g", make([]byte, 100_000)))
		awaitHealth(t, server, http.StatusServiceUnavailable, "the disk is")
		must(t, os.Remove(filler))
		awaitHealth(t, server, http.StatusOK, "ok")
		return strings.Contains(server.Output(), "restarting NATS")
	})
	if report := admin.Analyze("g", wire.Update{Add: testhost.Clique("b", 5)}); report.Graph.Nodes != 10 {
		t.Errorf("%+v", report.Graph)
	}
}
