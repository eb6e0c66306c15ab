package wire

import (
	"slices"
	"time"
)

// Kind is what happened to a community.
type Kind string

// The kinds of event.
const (
	Birth       Kind = "birth"
	Growth      Kind = "growth"
	Contraction Kind = "contraction"
	Merge       Kind = "merge"
	Split       Kind = "split"
	Death       Kind = "death"
	Resurgence  Kind = "resurgence"
)

// Event is one change in the life of a followed community.
type Event struct {
	Schema int    `json:"schema" msgpack:"schema"`
	Graph  string `json:"graph" msgpack:"graph"`
	// Sequence counts the graph's events from 1, without gaps.
	Sequence uint64 `json:"sequence" msgpack:"sequence"`
	// Version is the version of the graph that showed the change.
	Version uint64 `json:"version" msgpack:"version"`
	// Time is the graph's clock at that version.
	Time time.Time `json:"time" msgpack:"time"`
	Kind Kind      `json:"kind" msgpack:"kind"`
	// Community is the ID that the community has in reports.
	Community string `json:"community" msgpack:"community"`
	// Members are the community's members after the event.
	Members []string `json:"members" msgpack:"members"`
	Joined  []string `json:"joined" msgpack:"joined"`
	Left    []string `json:"left" msgpack:"left"`
	// A merge is one event, From every id that merged Into the one that goes on.
	// A split is one event for each part, From the parent Into all the parts.
	From  []string `json:"from,omitempty" msgpack:"from,omitempty"`
	Into  []string `json:"into,omitempty" msgpack:"into,omitempty"`
	Alpha float64  `json:"alpha" msgpack:"alpha"`
}

// ApplyTo folds the event into the members of each living community, by its ID. Applied
// in order, a graph's events give the followed communities of its report at that version.
func (e *Event) ApplyTo(living map[string][]string) {
	if e.Kind == Merge {
		for _, id := range e.From {
			delete(living, id)
		}
	}
	if e.Kind == Death {
		delete(living, e.Community)
	} else {
		living[e.Community] = e.Members
	}
}

// Concerns reports whether the event names a community, and has a node among
// its members or those who left. Either may be empty, to stand for any.
func (e *Event) Concerns(community, node string) bool {
	namesCommunity := community == "" || e.Community == community || slices.Contains(e.From, community) || slices.Contains(e.Into, community)
	return namesCommunity && (node == "" || slices.Contains(e.Members, node) || slices.Contains(e.Left, node))
}

// Rejection tells why an update changed nothing.
type Rejection struct {
	Graph string `json:"graph" msgpack:"graph"`
	// Sequence is the update's number in the input stream, as its publisher was told.
	Sequence uint64 `json:"sequence" msgpack:"sequence"`
	// ID is the update's own id, if it had one.
	ID     string `json:"id,omitempty" msgpack:"id,omitempty"`
	Reason string `json:"reason" msgpack:"reason"`
	// StrayTime is set if the reason is a time too far ahead. The update's earlier times are not.
	StrayTime time.Time `json:"stray_time,omitzero" msgpack:"stray_time,omitempty"`
}

// Error makes a rejection an error that callers can match with errors.As.
func (r *Rejection) Error() string { return "update rejected: " + r.Reason }
