//go:build unix

package processes_test

import (
	"flag"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/internal/testing/testproc"
)

var resumeWithin = flag.Duration("resume-within", testhost.Deadline, "how soon reports must resume after a node is cut off, on a machine that is otherwise idle")

// lead makes a node the leader of every stream.
func lead(t *testing.T, admin testhost.Observer, name string) {
	for _, stream := range bus.Streams {
		testhost.Eventually(t, fmt.Sprint(name, " leads ", stream), func() bool {
			info, err := admin.Bus.Info(t.Context(), stream)
			if must(t, err); info.Cluster.Leader != name && info.Cluster.Leader != "" {
				// The next look tells whether it worked.
				_, _ = admin.Bus.Conn().Request("$JS.API.STREAM.LEADER.STEPDOWN."+info.Config.Name, fmt.Appendf(nil, `{"placement": {"preferred": %q}}`, name), time.Second)
			}
			return info.Cluster.Leader == name
		})
	}
}

// The worst case: the node leads every stream, has every client, and is not told that its routes are dead.
func TestANodeThatIsCutOffIsLeft(t *testing.T) {
	t.Parallel()
	nats := startNetwork(t, 3)
	lost, all := nats.nodes[0], nats.wire()
	others := wires{t, all.proxies[1:]}
	others.cut()
	services := allServices(t, all.urls(), "--replicas", "3")
	services.Ready("nats")
	watch := testproc.Linger(t, nil, "watch", "--server", all.urls(), "--graph", tales, "--durable", "alerts", "--only", "events", "--json")
	admin := connect(t, all.urls())
	l := startLoad(t, admin, admin)
	watch.Await(`"sequence":1,`)
	awaitCopies(t, admin, 3)
	lead(t, admin, lost.name)
	others.mend()
	l.progress()
	l.takeLongestStall()

	lost.routes.blackhole(bothWays)
	services.Await("leaving a NATS server")
	l.progress()
	stall := l.takeLongestStall().Round(100 * time.Millisecond)
	if t.Logf("reports resumed after %s", stall); stall > *resumeWithin {
		t.Errorf("that is more than %s", *resumeWithin)
	}
	l.check(admin)

	lost.routes.mend()
	if *faults > 0 {
		awaitCopies(t, admin, 3) // NATS can take over a minute to bring the node up to date
	}
	l.progress()
	l.check(admin)
	last := len(l.stored[tales])
	watch.Await(fmt.Sprintf(`"sequence":%d,`, last))
	for sequence := 1; sequence <= last; sequence++ {
		if count := strings.Count(watch.Output(), fmt.Sprintf(`"sequence":%d,`, sequence)); count != 1 {
			t.Errorf("the watch printed event %d %d times", sequence, count)
		}
	}
}
