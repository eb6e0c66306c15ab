package fold

import (
	"cmp"
	"encoding/binary"
	"errors"
	"slices"
	"time"

	"github.com/lingergraph/linger/shared/wire"
)

// Checkpoint is a graph's whole state as it is stored.
type Checkpoint struct {
	Options   wire.Options      `msgpack:"options"`
	Window    time.Duration     `msgpack:"window"`
	Clock     int64             `msgpack:"clock"`
	EventTime bool              `msgpack:"event_time"`
	Late      uint64            `msgpack:"late"`
	RecentIDs []string          `msgpack:"recent_ids"`
	Cursors   map[string]uint64 `msgpack:"cursors"`
	// Labels has an empty entry for each free node.
	Labels []string `msgpack:"labels"`
	// Rows has rowFields varints for each edge, or under a window for each
	// sighting: its nodes, its two counts, its time less the row before's, and
	// the four words of its weight's difference in bits from its total count.
	Rows []byte `msgpack:"rows"`
	// Spells has the same for each listing with an end of its own, which is the row's time.
	Spells []byte `msgpack:"spells"`
}

const rowFields = 9

var errDamaged = errors.New("the checkpoint is damaged")

// Checkpoint copies the graph's state.
func (g *Graph) Checkpoint() *Checkpoint {
	c := &Checkpoint{
		Options: g.options, Window: g.window, Clock: g.clock, EventTime: g.eventTime, Late: g.late,
		RecentIDs: slices.Clone(g.recent.order), Cursors: g.Cursors(), Labels: make([]string, len(g.nodes)),
	}
	for v := range g.nodes {
		c.Labels[v] = g.nodes[v].label
	}
	rows, spells := rowWriter{graph: g}, rowWriter{graph: g}
	if g.window == 0 {
		g.eachWholeEdge(rows.write)
	}
	rows.writeCurrent(g.sightings)
	spells.writeCurrent(g.spells)
	c.Rows, c.Spells = rows.data, spells.data
	return c
}

type rowWriter struct {
	graph    *Graph
	data     []byte
	previous int64
}

func (w *rowWriter) write(s sighting) {
	e, weight := &w.graph.edges[s.slot], shorten(s.count)
	for _, field := range [rowFields]uint64{
		uint64(e.u), uint64(e.v), s.count.forward, s.count.backward, zigzag(s.at - w.previous), weight[0], weight[1], weight[2], weight[3],
	} {
		w.data = binary.AppendUvarint(w.data, field)
	}
	w.previous = s.at
}

func (w *rowWriter) writeCurrent(sightings sightingHeap) {
	for _, s := range sightings {
		if !w.graph.stale(&s) {
			w.write(s)
		}
	}
}

// Restore rebuilds the graph that a checkpoint was taken from.
func Restore(c *Checkpoint) (*Graph, error) {
	g := &Graph{options: c.Options, window: c.Window, clock: c.Clock, eventTime: c.EventTime, late: c.Late, edgeSet: newEdgeSet(len(c.Labels), 0)}
	g.cursors = c.Cursors
	for _, id := range c.RecentIDs {
		g.recent.add(id)
	}
	nodes := make([]int32, len(c.Labels))
	for i, label := range c.Labels {
		if nodes[i] = -1; label != "" {
			nodes[i] = g.node(label)
		}
	}
	if err := cmp.Or(readRows(c.Rows, nodes, g.see), readRows(c.Spells, nodes, g.beginSpell)); err != nil {
		return nil, err
	}
	return g, nil
}

func readRows(rows []byte, nodes []int32, each func(u, v int32, count tally, at int64)) error {
	at := int64(0)
	for rest := rows; len(rest) > 0; {
		var row [rowFields]uint64
		for i := range row {
			field, size := binary.Uvarint(rest)
			if size <= 0 {
				return errDamaged
			}
			row[i], rest = field, rest[size:]
		}
		if max(row[0], row[1]) >= uint64(len(nodes)) || min(nodes[row[0]], nodes[row[1]]) < 0 {
			return errDamaged
		}
		at += unzigzag(row[4])
		count := tally{row[2], row[3], amount{row[5], row[6], row[7], row[8]}}
		count.weight = shorten(count)
		each(nodes[row[0]], nodes[row[1]], count, at)
	}
	return nil
}

// shorten makes the weight of an unweighted edge zero, so a byte a word. It is its own inverse.
func shorten(t tally) amount {
	unweighted := whole(t.forward + t.backward)
	return amount{t.weight[0], t.weight[1] ^ unweighted[1], t.weight[2] ^ unweighted[2], t.weight[3]}
}

func zigzag(x int64) uint64 { return uint64(x<<1 ^ x>>63) }

func unzigzag(z uint64) int64 { return int64(z>>1) ^ -int64(z&1) }
