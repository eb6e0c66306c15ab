// Package limits holds the bounds on what a deployment accepts.
package limits

import (
	"cmp"
	"time"
)

// Weight keeps sums of weights within the fixed-point range that ingest adds them in. No flag changes it.
const Weight = 1e24

// Limits are what one deployment accepts. Each is named as its flag is.
type Limits struct {
	Nodes       int64 `msgpack:"nodes"`
	Edges       int64 `msgpack:"edges"`
	Graphs      int64 `msgpack:"graphs"`
	LabelBytes  int64 `msgpack:"label_bytes"`
	UpdateBytes int64 `msgpack:"update_bytes"`
	Depth       int64 `msgpack:"depth"`
	Effort      int64 `msgpack:"effort"`
	// Communities bounds how many sizes or peaks may be asked for by number.
	Communities int64         `msgpack:"communities"`
	ExactTime   time.Duration `msgpack:"exact_time"`
	// TimeJump is how far a time may be ahead of both the server's clock and its graph's.
	TimeJump time.Duration `msgpack:"time_jump"`
}

// Initial limits hold until the log says otherwise. They are part of the stored
// format: a log must fold the same way under every release.
var Initial = Limits{
	Nodes: 100_000_000, Edges: 500_000_000, Graphs: 10_000, LabelBytes: 4096, UpdateBytes: 2 << 30,
	Depth: 16, Effort: 1000, Communities: 10_000, ExactTime: 24 * time.Hour, TimeJump: 7 * 24 * time.Hour,
}

// With takes the fields of changes that are not zero.
func (l Limits) With(changes Limits) Limits {
	return Limits{
		cmp.Or(changes.Nodes, l.Nodes), cmp.Or(changes.Edges, l.Edges), cmp.Or(changes.Graphs, l.Graphs),
		cmp.Or(changes.LabelBytes, l.LabelBytes), cmp.Or(changes.UpdateBytes, l.UpdateBytes), cmp.Or(changes.Depth, l.Depth),
		cmp.Or(changes.Effort, l.Effort), cmp.Or(changes.Communities, l.Communities), cmp.Or(changes.ExactTime, l.ExactTime),
		cmp.Or(changes.TimeJump, l.TimeJump),
	}
}
