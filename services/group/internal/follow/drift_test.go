package follow

import (
	"context"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/lfr"
)

// drift changes a tracker's graph edge by edge, as a feed would. Nodes are labelled by number.
type drift struct {
	tb      testing.TB
	tracker *Tracker
	random  *rand.Rand
	batch   map[graph.Edge]float64
	order   []graph.Edge // of the batch
}

func newDrift(tb testing.TB, seed uint64) *drift {
	return &drift{tb: tb, tracker: New(), random: rand.New(rand.NewPCG(seed, 4)), batch: map[graph.Edge]float64{}}
}

func planted(tb testing.TB, nodes int, mixing float64) *lfr.Network {
	p := lfr.Defaults(nodes)
	p.Mixing = mixing
	network, err := lfr.Generate(context.Background(), p)
	if err != nil {
		tb.Fatal(err)
	}
	return network
}

func labelOf(v int32) string { return strconv.Itoa(int(v)) }

// load starts from a graph of n nodes.
func (d *drift) load(n int, edges []graph.Edge) []Event {
	labels := make([]string, n)
	for v := range labels {
		labels[v] = strconv.Itoa(v)
	}
	d.tracker.Load(graph.New(labels, edges, graph.Weights{}))
	return d.decide()
}

func (d *drift) decide() []Event {
	_, events, err := d.tracker.Decide(context.Background(), Options{})
	if err != nil {
		d.tb.Fatal(err)
	}
	return events
}

func (d *drift) set(u, v int32, weight float64) {
	if u == v {
		return
	}
	e := graph.Edge{U: min(u, v), V: max(u, v)}
	if _, named := d.batch[e]; !named {
		d.order = append(d.order, e)
	}
	d.batch[e] = weight
}

// takeEdges empties the batch.
func (d *drift) takeEdges() []graph.Edge {
	edges := d.order
	d.batch, d.order = map[graph.Edge]float64{}, nil
	return edges
}

// delta empties the batch.
func (d *drift) delta() *graph.Delta {
	delta, numberOf := &graph.Delta{}, map[int32]int32{}
	number := func(v int32) int32 {
		if _, named := numberOf[v]; !named {
			numberOf[v] = int32(len(delta.Labels))
			delta.Labels = append(delta.Labels, labelOf(v))
		}
		return numberOf[v]
	}
	for _, e := range d.order {
		delta.Edges, delta.Weights = append(delta.Edges, graph.Edge{U: number(e.U), V: number(e.V)}), append(delta.Weights, d.batch[e])
	}
	d.takeEdges()
	return delta
}

func (d *drift) step() []Event {
	d.tracker.Apply(d.delta())
	return d.decide()
}

func (d *drift) neighbors(v int32) (neighbors []int32) {
	for _, u := range d.tracker.neighbors[d.tracker.find(labelOf(v))] {
		number, _ := strconv.Atoi(d.tracker.labels[u])
		neighbors = append(neighbors, int32(number))
	}
	return neighbors
}

// noise removes and adds about this many edges at random, among the first n nodes.
func (d *drift) noise(n int32, changes int) {
	for range changes / 2 {
		v := d.random.Int32N(n)
		if neighbors := d.neighbors(v); len(neighbors) > 1 {
			d.set(v, neighbors[d.random.IntN(len(neighbors))], 0)
			d.set(d.random.Int32N(n), d.random.Int32N(n), 1)
		}
	}
}

// migrate takes a node's edges away, and gives it 15 to some members of a group.
func (d *drift) migrate(v int32, members []int32) {
	for _, u := range d.neighbors(v) {
		d.set(v, u, 0)
	}
	for _, i := range d.random.Perm(len(members))[:15] {
		d.set(v, members[i], 1)
	}
}

func (d *drift) clique(nodes ...int32) {
	for i, v := range nodes {
		for _, u := range nodes[:i] {
			d.set(u, v, 1)
		}
	}
}

func (d *drift) groupOf(v int32) string {
	id, _ := d.tracker.GroupOf(labelOf(v))
	return id
}

// cold is a new tracker of the same graph.
func (d *drift) cold() *drift {
	nodes := d.tracker.everyNode()
	d.tracker.sortByLabel(nodes)
	cold := newDrift(d.tb, 0)
	cold.tracker.Load(d.tracker.snapshot(nodes))
	cold.decide()
	return cold
}

// evidence is the value of the groups under the tracker's criterion.
func (d *drift) evidence() float64 {
	t := d.tracker
	objective := t.criterion.On(t.census.Model(t.linked))
	value := objective.Rest(t.totals())
	for _, slot := range t.slotsByID() {
		value += objective.Term(t.groups[slot].Sums)
	}
	return value
}

// followedShare is the share of the nodes that are in followed groups.
func (d *drift) followedShare() float64 {
	followed := 0
	for _, slot := range d.tracker.slotOf {
		followed += len(d.tracker.groups[slot].roll)
	}
	return float64(followed) / float64(d.tracker.nodes())
}

func span(first, count int32) (nodes []int32) {
	for v := range count {
		nodes = append(nodes, first+v)
	}
	return nodes
}

// followsTogether reports whether the nodes are in one followed group, and are most of it.
func (d *drift) followsTogether(nodes []int32) bool {
	id := d.groupOf(nodes[0])
	group, _ := d.tracker.Group(id)
	apart := slices.ContainsFunc(nodes, func(v int32) bool { return d.groupOf(v) != id })
	return group.Followed && !apart && len(group.Members) < 2*len(nodes)
}
