package pipeline

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/shared/wire"
)

// Edit tells the group service what a graph has become. A graph's edits form a series in [bus.ChangeOf].
type Edit struct {
	Version uint64 `msgpack:"version"`
	// Whole is the graph, encoded. Otherwise Delta leads to it from any version between
	// Since and this one. A graph that is not tracked has neither.
	Whole []byte       `msgpack:"whole,omitempty"`
	Delta *PackedDelta `msgpack:"delta,omitempty"`
	Since uint64       `msgpack:"since,omitempty"`

	// Size is the graph's at this version.
	Size    Size         `msgpack:"size"`
	Options wire.Options `msgpack:"options"`
	// Unmet says that the options name a node or a size that the graph does not have.
	Unmet   bool `msgpack:"unmet,omitempty"`
	Deleted bool `msgpack:"deleted,omitempty"`
	// Clock is the graph's own time, and Arrived is when the update of this version was stored.
	Clock   time.Time `msgpack:"clock"`
	Arrived time.Time `msgpack:"arrived"`
	// Mark, if there is one, asks for the groups as they are at this version.
	Mark *Mark `msgpack:"mark,omitempty"`
}

// Mark says that ingest is about to make a version the head, unless another replica is faster.
type Mark struct {
	// Replaces is the version that is the head until then.
	Replaces uint64 `msgpack:"replaces"`
}

// Position puts a version's marks after its plain edit.
func (e *Edit) Position() bus.Position {
	if e.Mark == nil {
		return bus.Position{Major: e.Version}
	}
	return bus.Position{Major: e.Version, Minor: 1 + e.Mark.Replaces}
}

// PackedDelta is a [graph.Delta] as it travels.
type PackedDelta struct {
	Labels []string `msgpack:"labels,omitempty"`
	Gone   NodeList `msgpack:"gone,omitempty"`
	// Present and Absent list the two ends of each edge in turn.
	Present NodeList `msgpack:"present,omitempty"`
	Absent  NodeList `msgpack:"absent,omitempty"`
	// Weights are those of the present edges, unless all are 1.
	Weights []float64 `msgpack:"weights,omitempty"`
}

// Pack is the inverse of [PackedDelta.Unpack], but for the order of the edges.
func Pack(d *graph.Delta) *PackedDelta {
	p, weighted := &PackedDelta{Labels: d.Labels, Gone: d.Gone}, false
	for i, e := range d.Edges {
		weight := d.Weights[i]
		if weight == 0 {
			p.Absent = append(p.Absent, e.U, e.V)
			continue
		}
		p.Present, p.Weights = append(p.Present, e.U, e.V), append(p.Weights, weight)
		weighted = weighted || weight != 1
	}
	if !weighted {
		p.Weights = nil
	}
	return p
}

var errDamagedDelta = errors.New("a graph's stored changes are damaged")

// Unpack refuses a delta whose parts do not fit together.
func (p *PackedDelta) Unpack() (*graph.Delta, error) {
	if len(p.Present)%2 != 0 || len(p.Absent)%2 != 0 || p.Weights != nil && 2*len(p.Weights) != len(p.Present) {
		return nil, errDamagedDelta
	}
	for _, nodes := range []NodeList{p.Gone, p.Present, p.Absent} {
		for _, v := range nodes {
			if v < 0 || int(v) >= len(p.Labels) {
				return nil, errDamagedDelta
			}
		}
	}
	d := &graph.Delta{Labels: p.Labels, Gone: p.Gone}
	for i := 0; i < len(p.Present); i += 2 {
		weight := 1.0
		if p.Weights != nil {
			weight = p.Weights[i/2]
		}
		d.Edges, d.Weights = append(d.Edges, graph.Edge{U: p.Present[i], V: p.Present[i+1]}), append(d.Weights, weight)
	}
	for i := 0; i < len(p.Absent); i += 2 {
		d.Edges, d.Weights = append(d.Edges, graph.Edge{U: p.Absent[i], V: p.Absent[i+1]}), append(d.Weights, 0)
	}
	return d, nil
}

// TickHeader marks an empty update that a service wrote. It makes a version, and its value is a [Tick].
const TickHeader = "Linger-Tick"

// Tick is why a service writes an empty update.
type Tick string

// The ticks.
const (
	// PassTime moves a graph's clock.
	PassTime Tick = "1"
	// SendWhole has the graph's next edit carry all of it.
	SendWhole Tick = "whole"
)

// Tick goes through the log, so that every replica of ingest acts on it alike. Those with one occasion count once.
func (e *Env) Tick(ctx context.Context, graph string, tick Tick, occasion uint64) error {
	_, err := e.Bus.Send(ctx, bus.Letter{
		To: bus.InputOf(graph), Data: []byte("{}"), ID: fmt.Sprint("tick ", tick, " ", graph, " ", occasion), Header: nats.Header{TickHeader: {string(tick)}},
	})
	return err
}
