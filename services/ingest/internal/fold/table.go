package fold

import (
	"slices"
	"sync"

	"github.com/lingergraph/linger/shared/wire"
)

// rowOf is what a table lists in one row. at is the time of a table without its own.
func rowOf(t *wire.Table, row int, at int64) (tally, int64) {
	if len(t.Times) > 0 {
		at = t.Times[row]
	}
	if len(t.Weights) > 0 {
		return listing(&t.Weights[row]), at
	}
	return listing(nil), at
}

func (g *Graph) addTable(t *wire.Table, at int64) {
	if g.index.count == 0 && g.window == 0 {
		g.edgeSet = loadTable(t, at)
		return
	}
	// Nodes are looked up once each, and only when an edge that is in time needs them.
	const unused, unresolved = -2, -1
	nodeOf := slices.Repeat([]int32{unused}, len(t.Labels))
	resolve := func(end uint32) int32 {
		if nodeOf[end] < 0 {
			nodeOf[end] = g.node(t.Labels[end])
		}
		return nodeOf[end]
	}
	for row := range len(t.Ends) / 2 {
		source, target := t.Ends[2*row], t.Ends[2*row+1]
		if count, seen := rowOf(t, row, at); g.tooLate(seen) {
			nodeOf[source], nodeOf[target] = max(nodeOf[source], unresolved), max(nodeOf[target], unresolved)
		} else {
			g.see(resolve(source), resolve(target), count, seen)
		}
	}
	for i, label := range t.Labels {
		if nodeOf[i] == unused {
			g.seeBetween(label, label, declaration, at)
		}
	}
}

// loadTable makes a set of just one table. Grouping its rows by node finds the
// repeats without the index, which a graph that never changes again has no use for.
func loadTable(t *wire.Table, at int64) edgeSet {
	s := edgeSet{nodeOf: make(map[string]int32, len(t.Labels)), nodes: make([]node, 0, len(t.Labels))}
	nodeOf := make([]int32, len(t.Labels))
	var rows []int32
	var grouping sync.WaitGroup
	grouping.Go(func() {
		for i, label := range t.Labels {
			nodeOf[i] = s.node(label)
		}
		rows = byLowerNode(t.Ends, nodeOf)
	})
	s.edges = touchedEdges(len(t.Ends)/2, len(t.Labels))
	grouping.Wait()

	// A link is a node's latest edge to a lower node, whose number it has plus one.
	type link struct{ lower, slot int32 }
	latest := make([]link, len(s.nodes))
	for _, row := range rows {
		u, v := nodeOf[t.Ends[2*row]], nodeOf[t.Ends[2*row+1]]
		count, seen := rowOf(t, int(row), at)
		if u > v {
			u, v, count = v, u, count.reversed()
		}
		if last := &latest[v]; last.lower != u+1 {
			*last = link{u + 1, s.newEdge(pair{u, v}, seen)}
		}
		s.increase(latest[v].slot, count, seen)
	}
	for v := range int32(len(s.nodes)) {
		if s.nodes[v].edges == 0 {
			s.increase(s.newEdge(pair{v, v}, at), declaration, at)
		}
	}
	s.index.count = len(s.edges)
	return s
}

// byLowerNode sorts the rows, by counting.
func byLowerNode(ends []uint32, nodeOf []int32) []int32 {
	lower := func(row int) int32 { return min(nodeOf[ends[2*row]], nodeOf[ends[2*row+1]]) }
	rows, next := make([]int32, len(ends)/2), make([]int32, len(nodeOf)+1)
	for row := range rows {
		next[lower(row)+1]++
	}
	for v := range nodeOf {
		next[v+1] += next[v]
	}
	for row := range rows {
		place := &next[lower(row)]
		rows[*place] = int32(row)
		*place++
	}
	return rows
}

// touchedEdges is empty, with room. The first touch of fresh memory costs as
// much as filling it, and unlike the filling it can be shared among cores.
func touchedEdges(likely, spare int) []edge {
	const piece = 1 << 16
	edges := make([]edge, likely, likely+spare)
	var touching sync.WaitGroup
	for part := range slices.Chunk(edges, piece) {
		touching.Go(func() { clear(part) })
	}
	touching.Wait()
	return edges[:0]
}
