package follow

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/graph"
)

// pending is what has happened to the graph since the last decision.
type pending struct {
	// stirred holds the nodes that came, went or had an edge changed, each with
	// the share of its weight that changed.
	stirred map[int32]float64
	// gone holds the nodes that have left. They keep their numbers until the decision.
	gone map[int32]bool
	// severed holds the ends of the edges that went from inside a group.
	severed []int32
	// loaded is the graph, if it came whole into an empty tracker and has not changed since.
	loaded *graph.Graph
	// filled says that the tracker was empty and now is not. No node is then listed as stirred.
	filled bool
	// grossWeight bounds the weight that was added, to catch an overflow.
	grossWeight float64
}

func (p *pending) undecided() bool { return p.filled || len(p.stirred) > 0 }

func (p *pending) stir(v int32, share float64) {
	if p.stirred == nil {
		p.stirred = map[int32]float64{}
	}
	p.stirred[v] += share
	p.loaded = nil
}

// Load makes the graph exactly g. The nodes that remain keep their groups until the next decision.
func (t *Tracker) Load(g *graph.Graph) {
	if t.nodes() == 0 {
		t.fill(g)
		return
	}
	numbers := make([]int32, g.Nodes())
	for v, label := range g.Labels() {
		numbers[v] = t.admit(label)
	}
	remains := make([]bool, len(t.labels))
	var wanted []arc
	for v, number := range numbers {
		remains[number], wanted = true, wanted[:0]
		neighbors, weights := g.Arcs(int32(v))
		for i, u := range neighbors {
			wanted = append(wanted, arc{number, numbers[u], g.InUserUnits(graph.WeightAt(weights, i))})
		}
		t.replaceArcs(number, wanted)
	}
	for _, v := range t.everyNode() {
		if !remains[v] {
			t.replaceArcs(v, nil)
			t.dismiss(v)
		}
	}
	if t.undecided() {
		t.rescale()
	}
}

// replaceArcs gives v just the wanted arcs.
func (t *Tracker) replaceArcs(v int32, wanted []arc) {
	slices.SortFunc(wanted, compareArcs)
	var changes []arc
	old, i := t.neighbors[v], 0
	for _, a := range wanted {
		for ; i < len(old) && old[i] < a.to; i++ {
			changes = append(changes, arc{v, old[i], 0})
		}
		if i < len(old) && old[i] == a.to {
			i++
			if t.weightAt(v, i-1) == a.weight {
				continue
			}
		}
		changes = append(changes, a)
	}
	for _, u := range old[i:] {
		changes = append(changes, arc{v, u, 0})
	}
	t.rewire(changes)
}

// fill is Load for an empty tracker. The lists of neighbours share one allocation.
func (t *Tracker) fill(g *graph.Graph) {
	if g.Nodes() == 0 {
		return
	}
	t.allocate(slices.Clone(g.Labels()), g.Weighted(), g.Degree)
	for v := range int32(g.Nodes()) {
		t.numberOf[g.Label(v)] = v
		t.relist(v, unplaced)
		neighbors, weights := g.Arcs(v)
		t.neighbors[v] = append(t.neighbors[v], neighbors...)
		for _, w := range weights {
			t.weights[v] = append(t.weights[v], g.InUserUnits(w))
		}
	}
	t.rescale()
	t.pending = pending{loaded: g, filled: true}
}

// allocate makes room for one node of each label, not yet in the graph, with a little to spare for new edges.
func (t *Tracker) allocate(labels []string, weighted bool, degree func(v int32) int) {
	n := len(labels)
	t.network = network{labels: labels, numberOf: make(map[string]int32, n), strength: make([]int64, n), scale: 1}
	t.groupOf, t.next, t.previous = graph.Filled(n, outside), make([]int32, n), make([]int32, n)
	t.unrest = make([]float32, n)
	room := func(v int) int { return degree(int32(v))*9/8 + 1 }
	t.neighbors = carve[int32](n, room)
	if weighted {
		t.weights = carve[float64](n, room)
	}
}

// carve cuts n empty lists with given capacities from one allocation.
func carve[T any](n int, room func(i int) int) [][]T {
	total := 0
	for i := range n {
		total += room(i)
	}
	lists, rest := make([][]T, n), make([]T, total)
	for i := range lists {
		size := room(i)
		lists[i], rest = rest[:0:size], rest[size:]
	}
	return lists
}

// Apply changes the graph. The delta must name no edge twice.
func (t *Tracker) Apply(d *graph.Delta) {
	gone := make([]bool, len(d.Labels))
	for _, v := range d.Gone {
		gone[v] = true
	}
	numbers := make([]int32, len(d.Labels))
	for v, label := range d.Labels {
		if !gone[v] {
			numbers[v] = t.admit(label)
		} else if numbers[v] = t.find(label); numbers[v] != graph.NoNode {
			t.dismiss(numbers[v])
		}
	}

	arcs := make([]arc, 0, 2*len(d.Edges))
	for i, e := range d.Edges {
		u, v, weight := numbers[e.U], numbers[e.V], d.Weights[i]
		if u != graph.NoNode && v != graph.NoNode && t.weightBetween(u, v) != weight {
			arcs = append(arcs, arc{u, v, weight}, arc{v, u, weight})
		}
	}
	slices.SortFunc(arcs, compareArcs)
	for len(arcs) > 0 {
		count := 1
		for count < len(arcs) && arcs[count].from == arcs[0].from {
			count++
		}
		t.rewire(arcs[:count])
		arcs = arcs[count:]
	}
	if t.weighted() && (t.total < fewestUnits || float64(t.total) > mostUnits || t.grossWeight*t.scale > mostUnits) {
		t.rescale()
	}
}

func compareArcs(a, b arc) int {
	if a.from != b.from {
		return cmp.Compare(a.from, b.from)
	}
	return cmp.Compare(a.to, b.to)
}

func (t *Tracker) find(label string) int32 {
	if v, found := t.numberOf[label]; found {
		return v
	}
	return graph.NoNode
}

// admit finds a node, or adds it.
func (t *Tracker) admit(label string) int32 {
	v, found := t.numberOf[label]
	if found {
		delete(t.gone, v)
		return v
	}
	if last := len(t.vacant) - 1; last >= 0 {
		v, t.vacant = t.vacant[last], t.vacant[:last]
	} else {
		v = int32(len(t.labels))
		t.labels, t.neighbors, t.strength = append(t.labels, ""), append(t.neighbors, nil), append(t.strength, 0)
		t.groupOf, t.next, t.previous = append(t.groupOf, outside), append(t.next, 0), append(t.previous, 0)
		t.unrest = append(t.unrest, 0)
		if t.weighted() {
			t.weights = append(t.weights, nil)
		}
	}
	label = strings.Clone(label) // it may be part of a whole message
	t.labels[v], t.numberOf[label] = label, v
	t.put(v, unplaced)
	t.stir(v, 1)
	return v
}

func (t *Tracker) dismiss(v int32) {
	if t.gone == nil {
		t.gone = map[int32]bool{}
	}
	t.gone[v] = true
	t.stir(v, 1)
}

// release frees the number of a node that has left its group and the graph.
func (t *Tracker) release(v int32) {
	delete(t.numberOf, t.labels[v])
	t.labels[v], t.neighbors[v], t.unrest[v] = "", nil, 0
	if t.weighted() {
		t.weights[v] = nil
	}
	t.vacant = append(t.vacant, v)
}

// rewire changes arcs from one node, in rising order of their far ends. The
// sums are right again once the opposite arcs have changed too.
func (t *Tracker) rewire(arcs []arc) {
	if len(arcs) == 0 {
		return
	}
	v := arcs[0].from
	slot := t.groupOf[v]
	g := t.groups[slot]
	sums, strength, degree := g.Sums, t.strength[v], len(t.neighbors[v])
	changed := 0.0
	for _, a := range arcs {
		if !t.weighted() && a.weight != 0 && a.weight != 1 {
			t.becomeWeighted()
		}
		before, after := t.units(t.weightBetween(v, a.to)), t.units(a.weight)
		pullBefore, pullAfter := t.criterion.Weigh(before), t.criterion.Weigh(after)
		growth := pullAfter - pullBefore
		changed += math.Abs(float64(growth))
		t.strength[v] += growth
		sums.Volume += growth
		inside := t.groupOf[a.to] == slot
		switch {
		case !inside:
			g.score.Cut += after - before
		case before == 0:
			g.innerArcs++
		case after == 0:
			g.innerArcs--
			t.severed = append(t.severed, v)
		}
		if v > a.to {
			continue
		}
		t.total += after - before
		t.grossWeight += a.weight
		t.wear++
		if after < before {
			t.losses++
		}
		if before > 0 {
			t.census.Remove(pullBefore)
		}
		if after > 0 {
			t.census.Add(pullAfter)
		}
		if inside {
			sums.Inner += growth
			g.score.Internal += after - before
		}
	}
	t.splice(arcs)
	t.setSums(g, sums)
	g.arcs += len(t.neighbors[v]) - degree
	g.wear += len(arcs)
	t.arcs += len(t.neighbors[v]) - degree
	t.linked += min(len(t.neighbors[v]), 1) - min(degree, 1)
	t.stir(v, changed/float64(max(1, strength, t.strength[v])))
}

// rescale chooses the unit of weight afresh. The total has to change
// some thirtyfold before a change calls for it again.
func (t *Tracker) rescale() {
	t.chooseScale()
	t.recount()
	t.grossWeight = 0
}
