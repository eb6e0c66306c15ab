//go:build unix

package bench_test

import (
	"context"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"net/http"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/internal/testing/testproc"
	"github.com/lingergraph/linger/shared/wire"
)

var (
	evolvingFile = flag.String("evolving", "", "the edge list that BenchmarkEvolving changes, instead of a generated one of 10,000 nodes")
	batches      = flag.Int("batches", 1000, "batches in BenchmarkEvolving")
	endlessFor   = flag.Duration("endless", 8*time.Minute, "how long BenchmarkEndlessFeed feeds")
)

type server struct {
	testhost.Observer
	process *testproc.Process
	store   string
}

// serve is the real command, with a store on disk that syncs every write.
func serve(b *testing.B, env ...string) server {
	store := b.TempDir()
	p := testproc.Linger(b, env, "serve", "--store", store, "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0")
	s := server{testproc.Connect(b, p.Ready("nats")), p, store}
	s.Ctx = b.Context()
	return s
}

// churn changes a graph for ever, keeping its number of edges.
type churn struct {
	original *graph.Graph
	edges    []graph.Edge
	present  map[graph.Edge]bool
	random   *rand.Rand
	// local makes each new edge close a triangle of the original, which keeps its communities.
	local bool
}

func newChurn(g *graph.Graph, local bool) *churn {
	c := &churn{original: g, present: map[graph.Edge]bool{}, random: rand.New(rand.NewPCG(1, 1)), local: local}
	for v := range int32(g.Nodes()) {
		for _, u := range g.Neighbors(v) {
			if e := (graph.Edge{U: v, V: u}); v < u {
				c.edges, c.present[e] = append(c.edges, e), true
			}
		}
	}
	return c
}

// batch is half removals and half additions.
func (c *churn) batch(changes int) (update wire.Update) {
	g, touched := c.original, map[graph.Edge]bool{}
	step := func(v int32) int32 { return g.Neighbors(v)[c.random.IntN(g.Degree(v))] }
	named := func(e graph.Edge) wire.Edge { return wire.Edge{Source: g.Label(e.U), Target: g.Label(e.V)} }
	for 2*len(update.Add) < changes {
		u, v := c.random.Int32N(int32(g.Nodes())), c.random.Int32N(int32(g.Nodes()))
		if c.local {
			v = step(step(u))
		}
		added, i := graph.Edge{U: min(u, v), V: max(u, v)}, c.random.IntN(len(c.edges))
		if removed := c.edges[i]; u != v && !c.present[added] && !touched[added] && !touched[removed] {
			update.Remove, update.Add = append(update.Remove, named(removed)), append(update.Add, named(added))
			delete(c.present, removed)
			c.edges[i], c.present[added], touched[added], touched[removed] = added, true, true, true
		}
	}
	return update
}

func BenchmarkIntake(b *testing.B) {
	const count, size = 2000, 1000
	row := newTable(b, "Durable intake in batches of 1,000 from one producer, while the graph is being analysed", "edges in the graph|encoding|changes a second")
	for _, nodes := range []int{10_000, 100_000} {
		g := testgraph.Read(b, generate(b, nodes))
		for _, encoding := range []string{codec.MessagePack, codec.JSON} {
			s, changes := serve(b), newChurn(g, false)
			var encoded [][]byte
			for range count {
				data, err := codec.EncodeAs(encoding, new(changes.batch(size)))
				must(b, err)
				encoded = append(encoded, data)
			}
			s.Analyze("g", testhost.Load(g, wire.Options{}))

			began, last := time.Now(), uint64(0)
			for i, data := range encoded {
				var err error
				last, err = s.Bus.Send(s.Ctx, bus.Letter{To: bus.InputOf("g"), Data: data, ID: fmt.Sprint(i)})
				must(b, err)
			}
			applied, err := s.Bus.Sync(s.Ctx, bus.SyncRequest{Graph: "g", Through: last})
			if must(b, err); len(applied.Rejections) > 0 {
				b.Fatal(applied.Rejections[0])
			}
			row("%d|%s|%.0f", g.Edges(), encoding, count*size/time.Since(began).Seconds())
			s.process.Kill()
		}
	}
}

func BenchmarkEvolving(b *testing.B) {
	path := *evolvingFile
	if path == "" {
		path = generate(b, 10_000)
	}
	g := testgraph.Read(b, path)
	row := newTable(b, fmt.Sprintf("From update to report on %d nodes, over %d batches of 100 changes", g.Nodes(), *batches),
		"new edges|cold, ms|median, ms|p99, ms|median / cold|mean alpha at the end|of a cold run|difference")
	for _, kind := range []string{"close triangles", "at random"} {
		s, changes := serve(b), newChurn(g, kind != "at random")
		watching, stop := context.WithCancel(s.Ctx)
		reports := make(chan *wire.Report, 1)
		go s.Client.WatchReports(watching, "*", func(r *wire.Report) error { reports <- r; return nil }) //nolint:errcheck // ends by stop
		timed := func(id string, update wire.Update) (*wire.Report, float64) {
			began := time.Now()
			version, err := s.Client.Apply(s.Ctx, id, update)
			must(b, err)
			report := <-reports
			for report.Graph.Version < version {
				report = <-reports // that was the proofs of an earlier one
			}
			return report, 1000 * time.Since(began).Seconds()
		}
		// The cold analysis is timed at its fastest: the same path, without events.
		var cold, warm []float64
		for i := range 3 {
			_, took := timed(fmt.Sprint("cold", i), testhost.Load(g, wire.Options{NoTracking: true}))
			cold = append(cold, took)
		}
		last, _ := timed("g", testhost.Load(g, wire.Options{}))
		for range *batches {
			var took float64
			last, took = timed("g", changes.batch(100))
			warm = append(warm, took)
		}
		fresh, _ := timed("end", testhost.Load(s.Graph(last), wire.Options{NoTracking: true}))
		row("%s|%.0f|%.1f|%.1f|%.3f|%.4f|%.4f|%+.2f%%", kind, quantile(0.5, cold), quantile(0.5, warm), quantile(0.99, warm),
			quantile(0.5, warm)/quantile(0.5, cold), meanAlpha(last), meanAlpha(fresh), 100*(meanAlpha(last)/meanAlpha(fresh)-1))
		stop()
		s.process.Kill()
	}
}

func BenchmarkEndlessFeed(b *testing.B) {
	row := newTable(b, "Memory and disk under an endless feed of new edges among ever new nodes, with a window of 2 s", "seconds|edges fed|peak resident MB|peak store MB")
	// Events pile up until their retention has passed, so that is short here.
	s, random, began := serve(b, "LINGER_RETENTION=30s"), rand.New(rand.NewPCG(1, 1)), time.Now()
	feeder, fed := s.Client.NewFeeder("g", func(r *wire.Rejection) { b.Error(r) }), 0
	for quarter := range time.Duration(4) {
		var memory, disk float64
		for time.Since(began) < *endlessFor*(quarter+1)/4 {
			for range 25 {
				update := wire.Update{Window: new(wire.Duration(2 * time.Second))}
				for range 1000 {
					u := fed/10 + random.IntN(5000)
					update.Add = append(update.Add, wire.Edge{Source: strconv.Itoa(u), Target: strconv.Itoa(u + 1 + random.IntN(50))})
				}
				must(b, feeder.Send(s.Ctx, update))
				fed += len(update.Add)
				must(b, bus.Pause(s.Ctx, time.Until(began.Add(time.Duration(fed)*time.Second/50_000))))
			}
			memory, disk = max(memory, s.residentBytes(b)), max(disk, s.storeBytes())
		}
		row("%.0f|%d|%.0f|%.0f", time.Since(began).Seconds(), fed, memory/1e6, disk/1e6)
	}
}

func (s server) residentBytes(b *testing.B) float64 {
	response, err := http.Get(s.process.Ready("http") + "/metrics")
	must(b, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	must(b, err)
	value, err := strconv.ParseFloat(string(regexp.MustCompile(`(?m)^process_resident_memory_bytes (\S+)`).FindSubmatch(text)[1]), 64)
	must(b, err)
	return value
}

func (s server) storeBytes() (total float64) {
	// Files come and go during the walk, so errors are passed over.
	_ = filepath.Walk(s.store, func(_ string, info fs.FileInfo, err error) error {
		if err == nil {
			total += float64(info.Size())
		}
		return nil
	})
	return total
}
