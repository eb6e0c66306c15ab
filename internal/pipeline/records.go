package pipeline

import (
	"context"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/internal/limits"
)

// The records kept for each graph in the state stream.
const (
	// HeadRecord is written by ingest: a [Head].
	HeadRecord = "head"
	// TrackRecord is the track service's own.
	TrackRecord = "track"
	// GroupsRecord is the group service's checkpoint. Its position has the version.
	GroupsRecord = "groups"
	// DoneRecord is written by track once a report is out: a [Done].
	DoneRecord = "done"
)

// ReportedSubject and a graph's id make the subject that tells ingest at once of a new [Done].
// It is not stored: ingest also looks for itself.
const ReportedSubject = "reported."

// Head is the version of a graph that is under analysis, or was last.
// Compare-and-set on it lets one version in at a time.
type Head struct {
	Analysis Analysis `msgpack:"analysis"`
	// Dispatched is set once the curve job is surely on its queue.
	Dispatched bool   `msgpack:"dispatched"`
	GraphHash  []byte `msgpack:"graph_hash"`
	// Witness is the graph's latest update when the head was made.
	Witness Witness `msgpack:"witness"`
}

// Witness is an entry of the log. A log that lacks it, or has another under its number, has lost its end.
type Witness struct {
	Sequence uint64    `msgpack:"sequence"`
	Time     time.Time `msgpack:"time"`
}

// Done is the newest version of a graph whose events and report are published.
type Done struct {
	Version uint64 `msgpack:"version"`
	// KeepFrom is the oldest version whose items may still be read.
	KeepFrom uint64 `msgpack:"keep_from"`
	// Failed says that the version has no findings for the next to build on.
	Failed  bool `msgpack:"failed"`
	Deleted bool `msgpack:"deleted"`
	// At is when the report went out.
	At time.Time `msgpack:"at"`
}

// Head reads a graph's head and its sequence; both are zero before the first version.
func (e *Env) Head(ctx context.Context, graph string) (*Head, uint64, error) {
	return bus.Get[Head](ctx, e.Bus, bus.StateOf(HeadRecord, graph))
}

// Done reads how far a graph's reports have come.
func (e *Env) Done(ctx context.Context, graph string) (*Done, error) {
	done, _, err := bus.Get[Done](ctx, e.Bus, bus.StateOf(DoneRecord, graph))
	return done, err
}

// SetLimits changes those of the deployment's limits that are not zero, for every later update.
func (e *Env) SetLimits(ctx context.Context, changes limits.Limits) error {
	if changes == (limits.Limits{}) {
		return nil
	}
	_, err := bus.Put(ctx, e.Bus, bus.Letter{To: bus.LimitsLog}, &changes)
	return err
}

// ProgressSubject and a graph's id make the subject that carries [Progress]. It is not stored.
const ProgressSubject = "progress."

// Progress is how far one stage of an analysis has come.
type Progress struct {
	Stage string `msgpack:"stage"`
	Done  int    `msgpack:"done"`
	Total int    `msgpack:"total"`
}

// Announce publishes progress, on a best-effort basis.
func (e *Env) Announce(graph string, progress Progress) {
	if data, err := codec.Encode(&progress); err == nil {
		_ = e.Bus.Conn().Publish(e.Bus.Subject(ProgressSubject+graph), data)
	}
}
