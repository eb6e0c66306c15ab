//go:build unix

package processes_test

import (
	"cmp"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/lingergraph/linger/internal/host"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/internal/testing/testproc"
)

var faults = flag.Int("faults", 0, "how many faults TestFaults injects at least; with 0, one round on one server")

const (
	// A round's faults begin within roundTime, and each lasts up to longestFault,
	// which is enough for a job or a graph to pass to another replica.
	roundTime    = time.Second
	longestFault = 2 * time.Second
	// longestOutage of a cluster's node is enough for an election.
	longestOutage = 10 * time.Second
	longestDelay  = 300 * time.Millisecond
)

// harm is a kind of fault. It returns what mends it.
type harm struct {
	name string
	do   func(*rand.Rand) (mend func())
}

// victim is a process or a client, which suffers at most one fault a round.
type victim struct {
	name  string
	harms []harm
	// odds is how likely a fault is in a round.
	odds    float64
	longest time.Duration
}

func harmsOfProcess(p *testproc.Process) []harm {
	return []harm{
		{"kill", func(*rand.Rand) func() {
			p.Kill()
			return p.Restart
		}},
		{"pause", func(*rand.Rand) func() {
			p.Signal(syscall.SIGSTOP)
			return func() { p.Signal(syscall.SIGCONT) }
		}},
	}
}

func harmsOfWires(w wires) []harm {
	// With only the answers lost, a write succeeds and its writer does not know.
	directions := func(random *rand.Rand) []string { return [][]string{requests, answers, bothWays}[random.IntN(3)] }
	return []harm{
		{"cut", func(*rand.Rand) func() {
			w.cut()
			return w.mend
		}},
		{"blackhole", func(random *rand.Rand) func() {
			w.blackhole(directions(random))
			return w.mend
		}},
		{"delay", func(random *rand.Rand) func() {
			w.delay(directions(random), longestDelay/10+within(random, longestDelay*9/10))
			return w.mend
		}},
	}
}

func within(random *rand.Rand, most time.Duration) time.Duration {
	return time.Duration(random.Int64N(int64(most)))
}

// storm is a deployment under load, and all that can go wrong with it.
type storm struct {
	t         *testing.T
	admin     testhost.Observer
	load      *load
	victims   []victim
	processes []*testproc.Process
	// cluster has a victim for each node, of which only one can be spared.
	cluster []victim
}

// tally is what some rounds came to.
type tally struct {
	faults       map[string]int
	rounds       int
	longestStall time.Duration
}

func (t *tally) count() (total int) {
	for _, count := range t.faults {
		total += count
	}
	return total
}

func (t *tally) add(other tally) {
	for name, count := range other.faults {
		t.faults[name] += count
	}
	t.rounds += other.rounds
	t.longestStall = max(t.longestStall, other.longestStall)
}

func (t *tally) String() string {
	var kinds []string
	for _, name := range slices.Sorted(maps.Keys(t.faults)) {
		kinds = append(kinds, fmt.Sprint(name, " ", t.faults[name]))
	}
	return fmt.Sprintf("%d faults (%s) in %d rounds; the longest stall was %s",
		t.count(), strings.Join(kinds, ", "), t.rounds, t.longestStall.Round(100*time.Millisecond))
}

// stormOnServices has two replicas of each service, and three of group, which shares its graphs out among them.
func stormOnServices(t *testing.T, nodes int) *storm {
	s, nats := &storm{t: t}, startNetwork(t, nodes)
	for i, name := range slices.Concat(host.Analysts, host.Analysts, []string{"group"}) {
		w := nats.wire()
		p := startService(t, w.urls(), name, "--without-group", "--replicas", strconv.Itoa(nodes))
		s.processes = append(s.processes, p)
		s.victims = append(s.victims, victim{fmt.Sprint(name, "#", i), append(harmsOfProcess(p), harmsOfWires(w)...), 0.9, longestFault})
	}
	for _, n := range nats.nodes {
		if s.processes = append(s.processes, n.Process); nodes > 1 {
			s.cluster = append(s.cluster, victim{n.name, append(harmsOfProcess(n.Process), harmsOfWires(n.routes)...), 1, longestOutage})
		} else {
			s.victims = append(s.victims, victim{n.name, harmsOfProcess(n.Process), 0.25, longestFault})
		}
	}
	for _, p := range s.processes[:len(s.processes)-nodes] {
		p.Ready("http")
	}
	s.addClients(nats.addresses()...)
	return s
}

func stormOnServe(t *testing.T) *storm {
	address := testproc.FreeAddresses(t, 1)[0]
	p := serve(t, hasty, "--listen", address)
	p.Ready("nats")
	s := &storm{t: t, processes: []*testproc.Process{p}, victims: []victim{{"serve", harmsOfProcess(p)[:1], 1, longestFault / 10}}}
	s.addClients(address)
	return s
}

func (s *storm) addClients(addresses ...string) {
	producer, consumer := wireTo(s.t, addresses...), wireTo(s.t, addresses...)
	s.victims = append(s.victims,
		victim{"the producer", harmsOfWires(producer), 0.3, longestFault / 4}, victim{"the subscriber", harmsOfWires(consumer), 0.3, longestFault})
	s.admin = connect(s.t, strings.Join(addresses, ","))
	s.load = startLoad(s.t, connect(s.t, producer.urls()), connect(s.t, consumer.urls()))
}

// rage runs rounds until there have been enough faults, and checks the model after each.
func (s *storm) rage(faults int) tally {
	result := tally{faults: map[string]int{}}
	s.load.progress()
	s.load.check(s.admin)
	s.load.takeLongestStall()
	for result.count() < faults {
		victims := slices.Clone(s.victims)
		if len(s.cluster) > 0 {
			awaitCopies(s.t, s.admin, len(s.cluster))
			victims = append(victims, s.cluster[s.load.random.IntN(len(s.cluster))])
		}
		began := time.Now()
		done := s.inject(victims, result.faults)
		for _, p := range s.processes {
			if !p.Running() {
				s.t.Fatalf("after %s, a process ended by itself:\n%s", done, p.Output()[max(0, len(p.Output())-1000):])
			}
		}
		s.t.Logf("round %d: %s", result.rounds+1, done)
		s.load.progress()
		s.load.check(s.admin)
		stall := s.load.takeLongestStall()
		s.t.Logf("round %d took %.1f s, with a stall of %.1f s", result.rounds+1, time.Since(began).Seconds(), stall.Seconds())
		result.add(tally{rounds: 1, longestStall: stall})
	}
	return result
}

// inject does and mends overlapping faults at random moments, and returns their names.
func (s *storm) inject(victims []victim, counts map[string]int) (done []string) {
	type step struct {
		at time.Duration
		do func()
	}
	var steps []step
	random := s.load.random
	for _, v := range victims {
		if random.Float64() >= v.odds {
			continue
		}
		var mend func()
		h, begin := v.harms[random.IntN(len(v.harms))], within(random, roundTime)
		steps = append(steps, step{begin, func() { mend = h.do(random) }}, step{begin + within(random, v.longest), func() { mend() }})
		counts[h.name]++
		done = append(done, h.name+" "+v.name+";")
	}
	slices.SortStableFunc(steps, func(a, b step) int { return cmp.Compare(a.at, b.at) })
	began := time.Now()
	for _, next := range steps {
		time.Sleep(next.at - time.Since(began))
		next.do()
	}
	return done
}

// TestFaults is what `make faults` runs at length.
func TestFaults(t *testing.T) {
	total := tally{faults: map[string]int{}}
	run := func(name string, percent int, start func(*testing.T) *storm) {
		t.Run(name, func(t *testing.T) {
			result := start(t).rage(max(3, (*faults*percent+99)/100))
			t.Log(result.String())
			total.add(result)
		})
	}
	run("serve", 2, stormOnServe)
	run("services on one server", 86, func(t *testing.T) *storm { return stormOnServices(t, 1) })
	if *faults > 0 {
		// Each round takes an election.
		run("services on a cluster", 12, func(t *testing.T) *storm { return stormOnServices(t, 3) })
	}
	t.Log("in all: " + total.String())
}
