//go:build unix

package processes_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/vmihailenco/msgpack/v5"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/internal/testing/testproc"
	"github.com/lingergraph/linger/shared/wire"
)

// fedGraph is a weighted graph on a real server, with the weights that it should end up with.
type fedGraph struct {
	testhost.Observer
	t      *testing.T
	server *testproc.Process
	env    []string
	random *rand.Rand
	want   map[[2]string]int64
}

// serveOnOnePort starts a server that its clients find again after a restart.
func serveOnOnePort(t *testing.T) *testproc.Process {
	return testproc.Linger(t, nil, "serve", "--store", t.TempDir(), "--listen", testproc.FreeAddresses(t, 1)[0], "--http", "127.0.0.1:0")
}

func startFedGraph(t *testing.T) *fedGraph {
	server := serveOnOnePort(t)
	g := newFedGraph(t, server.Ready("nats"))
	g.server = server
	return g
}

func newFedGraph(t *testing.T, urls string) *fedGraph {
	g := &fedGraph{
		Observer: connect(t, urls), t: t, env: []string{"NATS_URL=" + urls, "LINGER_GRAPH=g"},
		random: rand.New(rand.NewPCG(*seed, 2)), want: map[[2]string]int64{},
	}
	expect(t, 0, "g is at version", g.env, "feed", "--weighted", "--exact", "off", "--effort", "0.01", "--max-k", "3")
	return g
}

// nextEdge draws among few pairs, so that a row counted twice or never shows in a weight.
func (g *fedGraph) nextEdge() (source, target string, second int) {
	source, target = fmt.Sprint("a", g.random.IntN(6)), fmt.Sprint("b", g.random.IntN(6))
	g.want[[2]string{source, target}]++
	return source, target, 1_700_000_000 + g.random.IntN(10_000)
}

func (g *fedGraph) logEnd() uint64 {
	log, err := g.Bus.Info(g.Ctx, bus.Input)
	must(g.t, err)
	return log.State.LastSeq
}

// killMidway starts a feed, and kills it once it has sent a few updates. Now and then the server goes with it.
func (g *fedGraph) killMidway(round int, args ...string) {
	enough := g.logEnd() + 1 + g.random.Uint64N(5)
	p := testproc.Linger(g.t, g.env, append([]string{"feed"}, args...)...)
	testhost.Eventually(g.t, "the feed sends", func() bool { return !p.Running() || g.logEnd() >= enough })
	if !p.Running() {
		g.t.Fatalf("the feed ended before it could be killed: %s", p.Output())
	}
	p.Kill()
	if round%4 == 3 {
		g.server.Kill()
		g.server.Restart()
		g.server.Ready("nats")
	}
}

func (g *fedGraph) verify() {
	g.t.Helper()
	if diff := cmp.Diff(g.want, weightsOf(g.Graph(g.Analyze("g", wire.Update{})))); diff != "" {
		g.t.Errorf("the weights are not the counts of the rows:\n%s", diff)
	}
}

func TestAKilledFeedOfAGrowingFileResumesAndCountsEachRowOnce(t *testing.T) {
	for name, c := range map[string]struct {
		header, row string
		rows        int
	}{
		"edges":   {"source,target,time\n", "%s,%s,%d\n", 1200},
		"updates": {"", `{"add": [[%q, %q, 1, %d]]}` + "\n", 150},
	} {
		t.Run(name, func(t *testing.T) {
			g, text, path := startFedGraph(t), c.header, writeFile(t, "log", "")
			grow := func() {
				for range c.rows {
					source, target, second := g.nextEdge()
					text += fmt.Sprintf(c.row, source, target, second)
				}
				must(t, os.WriteFile(path, []byte(text), 0o600))
			}
			grow()
			g.killMidway(0, path, "--batch", "4")
			for round := range 4 {
				grow()
				g.killMidway(round, path, "--resume", "--batch", fmt.Sprint(2+round%3))
			}
			expect(t, 0, "g is at version", g.env, "feed", path, "--resume")
			expect(t, 0, "after 0 changes", g.env, "feed", path, "--resume", "--wait")
			g.verify()

			must(t, os.WriteFile(path, []byte(strings.Replace(text, "a0", "z0", 1)), 0o600))
			expect(t, 1, "edited or replaced", g.env, "feed", path, "--resume")
			g.verify()
		})
	}
}

func TestAKilledFeedFromAStreamCountsEachMessageOnce(t *testing.T) {
	for _, retention := range []jetstream.RetentionPolicy{jetstream.LimitsPolicy, jetstream.WorkQueuePolicy, jetstream.InterestPolicy} {
		t.Run(retention.String(), func(t *testing.T) {
			g := startFedGraph(t)
			js, err := jetstream.New(g.Bus.Conn())
			must(t, err)
			_, err = js.CreateStream(g.Ctx, jetstream.StreamConfig{Name: "MAIL", Subjects: []string{"mail.>"}, Retention: retention})
			must(t, err)
			from := []string{"--from", "mail.sent.*", "--columns", "from,to.id,_,ts"}
			// A stream that keeps only what is wanted needs the consumer first.
			expect(t, 0, "from its start", g.env, append([]string{"feed", "--wait"}, from...)...)

			publish := func() {
				for i := range 150 {
					source, target, second := g.nextEdge()
					encode := []func(any) ([]byte, error){json.Marshal, msgpack.Marshal}[i%2]
					data, err := encode(map[string]any{"from": source, "to": map[string]string{"id": target}, "ts": 1000 * second, "size": i})
					must(t, err)
					_, err = js.PublishAsync(fmt.Sprint("mail.sent.", i%3), data)
					must(t, err)
					if i%10 == 0 {
						_, err = js.PublishAsync("mail.bounced", []byte("not an edge"))
						must(t, err)
					}
				}
				<-js.PublishAsyncComplete()
			}
			for round := range 5 {
				publish()
				g.killMidway(round, append(from, "--batch", "1")...)
			}

			// Two at once share the consumer, and the graph's cursor settles who was first.
			rival := testproc.Linger(t, g.env, append([]string{"feed", "--batch", "30"}, from...)...)
			rival.Await("after message")
			publish()
			expect(t, 0, "g is at version", g.env, append([]string{"feed", "--wait", "--batch", "50"}, from...)...)
			g.verify()
			rival.Signal(os.Interrupt)
			if rival.ExitCode() != 0 {
				t.Errorf("an interrupted feed from a stream failed: %s", rival.Output())
			}
			g.verify()
		})
	}
}

func TestAFeedFromAStreamCountsEachMessageOnceWhenTheLeadingNodeDies(t *testing.T) {
	t.Parallel()
	cluster := startNetwork(t, 3)
	urls := cluster.wire().urls()
	allServices(t, urls, "--replicas", "3").Ready("nats")
	g := newFedGraph(t, urls)
	js, err := jetstream.New(g.Bus.Conn())
	must(t, err)
	stream, err := js.CreateStream(g.Ctx, jetstream.StreamConfig{Name: "MAIL", Subjects: []string{"mail"}, Replicas: 3, AllowDirect: true})
	must(t, err)
	for range 3000 {
		source, target, _ := g.nextEdge()
		_, err := js.PublishAsync("mail", fmt.Appendf(nil, `{"source": %q, "target": %q}`, source, target))
		must(t, err)
	}
	<-js.PublishAsyncComplete()
	awaitCopies(t, g.Observer, 3)

	begun := g.logEnd() + 3
	feed := testproc.Linger(t, g.env, "feed", "--from", "mail", "--batch", "25", "--wait", "--patience", "2m")
	testhost.Eventually(t, "the feed sends", func() bool { return !feed.Running() || g.logEnd() >= begun })
	feed.Signal(syscall.SIGSTOP)
	for consumer := range stream.ListConsumers(g.Ctx).Info() {
		if consumer.NumPending == 0 {
			t.Fatal("all was delivered before the node could be killed")
		}
		cluster.nodes[slices.IndexFunc(cluster.nodes, func(n *node) bool { return n.name == consumer.Cluster.Leader })].Kill()
	}
	feed.Signal(syscall.SIGCONT)
	if feed.ExitCode() != 0 {
		t.Fatal(feed.Output())
	}
	g.verify()
}

func TestAFeedFromAStreamOutlivesItsServerAndItsConsumer(t *testing.T) {
	g := startFedGraph(t)
	js, err := jetstream.New(g.Bus.Conn())
	must(t, err)
	stream, err := js.CreateStream(g.Ctx, jetstream.StreamConfig{Name: "MAIL", Subjects: []string{"mail"}})
	must(t, err)
	feed := testproc.Linger(t, g.env, "feed", "--from", "mail")
	publishAndAwait := func() (consumer *jetstream.ConsumerInfo) {
		var last uint64
		for range 20 {
			source, target, _ := g.nextEdge()
			ack, err := js.Publish(g.Ctx, "mail", fmt.Appendf(nil, `{"source": %q, "target": %q}`, source, target))
			must(t, err)
			last = ack.Sequence
		}
		testhost.Eventually(t, "the messages are acknowledged", func() bool {
			for info := range stream.ListConsumers(g.Ctx).Info() {
				consumer = info
			}
			return consumer != nil && consumer.AckFloor.Stream == last || !feed.Running()
		})
		g.verify()
		return consumer
	}
	must(t, stream.DeleteConsumer(g.Ctx, publishAndAwait().Name))
	publishAndAwait()
	g.server.Kill()
	g.server.Restart()
	g.server.Ready("nats")
	g.logEnd() // waits for the connection
	publishAndAwait()
}
