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
		if set, loaded := loadTable(t, at); loaded {
			g.edgeSet = set
			return
		}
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
// It fails if the table has a label twice.
func loadTable(t *wire.Table, at int64) (s edgeSet, loaded bool) {
	n := len(t.Labels)
	s = edgeSet{nodeOf: make(map[string]int32, n), nodes: make([]node, 0, n)}
	var starts []int32
	var rows []placedRow
	var grouping sync.WaitGroup
	grouping.Go(func() { starts, rows = byLowerEnd(t.Ends, n) })
	for _, label := range t.Labels {
		s.node(label)
	}
	s.edges = touchedEdges(len(t.Ends)/2, n)
	if grouping.Wait(); len(s.nodes) < n {
		return s, false
	}

	// Each node's latest edge to a lower one, whose number is kept plus one, and how many it has.
	// They lie side by side, since waiting for memory is most of the work.
	type links struct{ lower, slot, count int32 }
	below := make([]links, n)
	for u := range int32(n) {
		first := len(s.edges)
		for _, row := range rows[starts[u]:starts[u+1]] {
			count, seen := rowOf(t, int(row.number), at)
			v := row.higher
			if v < 0 {
				v, count = ^v, count.reversed()
			}
			if l := &below[v]; l.lower != u+1 {
				*l = links{u + 1, s.newEdge(pair{u, v}, seen), l.count + 1}
			}
			s.increase(below[v].slot, count, seen)
		}
		if len(s.edges) == first && below[u].count == 0 {
			below[u].count++
			s.increase(s.newEdge(pair{u, u}, at), declaration, at)
		}
		s.nodes[u].edges = below[u].count + int32(len(s.edges)-first)
	}
	s.index.count = len(s.edges)
	return s, true
}

// placedRow is a row among those of its lower end. The higher is complemented if it is the source.
type placedRow struct{ higher, number int32 }

// byLowerEnd sorts the rows, by counting. Those of node u lie from starts[u] to starts[u+1].
func byLowerEnd(ends []uint32, n int) (starts []int32, rows []placedRow) {
	rows, next := make([]placedRow, len(ends)/2), make([]int32, n+2)
	for i := range rows {
		next[min(ends[2*i], ends[2*i+1])+2]++
	}
	for v := range n {
		next[v+2] += next[v+1]
	}
	for i := range rows {
		lower, higher := int32(ends[2*i]), int32(ends[2*i+1])
		if lower > higher {
			lower, higher = higher, ^lower
		}
		rows[next[lower+1]] = placedRow{higher, int32(i)}
		next[lower+1]++
	}
	return next[:n+1], rows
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
