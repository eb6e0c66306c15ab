// Package wire defines the messages that Linger's users send and receive:
// updates and options in; reports, events and rejections out. Each has the
// same field names in JSON and in MessagePack.
package wire

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"
	"unicode/utf8"

	"github.com/lingergraph/linger/internal/limits"
)

// Update is one change to a graph. It applies whole or not at all, in this
// order: Replace, Window, Clock, Remove, RemoveNodes, AddNodes, Set, Add, Table.
type Update struct {
	// ID, if given, makes a retry count once.
	ID string
	// Replace first empties the graph. Its options and window stay.
	Replace bool
	// Delete removes the graph with its options. It must come alone.
	Delete bool
	// Remove drops edges. Removing what is absent is no error.
	Remove []Edge
	// RemoveNodes drops nodes with all their edges.
	RemoveNodes []string
	// AddNodes declares nodes that count even while they have no edge.
	AddNodes []string
	// Set gives edges just this weight, adding those that are absent.
	Set []Edge
	// Add adds edges. The weights of a repeated edge add up.
	Add []Edge
	// Table adds many edges at a fraction of Add's cost.
	Table *Table
	// Time is when the change happened. It puts the graph on event time.
	Time time.Time
	// Options, if given, replace all of the graph's analysis options. An empty Encoding stays as it was.
	Options *Options
	// Window, if given, is how long an edge lasts unseen; zero is for ever.
	Window *Duration
	// Clock, if given, sets the graph's clock, even backwards. What was seen after it counts as seen then.
	Clock time.Time
	// Cursor, if given, makes each stretch of a source count once, however long after it is sent again.
	Cursor *Cursor
}

// Cursor says which stretch of a source an update holds. The update applies only if the graph's
// cursor of this name stands at From, which for a new one is 0, and moves it to To. Moving one to 0 removes it.
type Cursor struct {
	Name string `json:"name" msgpack:"name"`
	From uint64 `json:"from" msgpack:"from"`
	To   uint64 `json:"to" msgpack:"to"`
}

// Edge joins two nodes, named by their labels. Direction is ignored.
// On the wire it is [source, target], then optionally weight, time and until.
type Edge struct {
	Source, Target string
	// Weight is 1 when nil.
	Weight *float64
	// Time is when the edge was seen, if not at its update's time.
	Time time.Time
	// Until, if given, is when this listing ends. The edge counts as seen from Time to then, both
	// included, so it leaves when the graph's clock has passed Until, or under a window that much later.
	Until time.Time
}

// Table holds edges in columns. A label that no edge uses declares a node.
type Table struct {
	Labels []string `json:"labels"`
	// Ends has each edge's source and target in turn, as indexes into Labels.
	Ends []uint32 `json:"ends"`
	// Weights has one weight for each edge, or none.
	Weights []float64 `json:"weights,omitempty"`
	// Times has one time for each edge, in Unix nanoseconds, or none.
	Times []int64 `json:"times,omitempty"`
}

// ValidateGraphID returns an error unless id matches [A-Za-z0-9_-]{1,128}.
func ValidateGraphID(id string) error {
	valid := id != "" && len(id) <= 128
	for _, c := range []byte(id) {
		valid = valid && (c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' || c >= '0' && c <= '9' || c == '_' || c == '-')
	}
	if !valid {
		return fmt.Errorf("graph id %.140q must be 1 to 128 letters, digits, '_' or '-'", id)
	}
	return nil
}

// Validate returns the reason for which any deployment would reject u.
func (u *Update) Validate() error {
	if u.Delete && (u.Replace || u.Table != nil || u.Options != nil || u.Window != nil || u.Cursor != nil || !u.Clock.IsZero() ||
		len(u.Remove)+len(u.RemoveNodes)+len(u.AddNodes)+len(u.Set)+len(u.Add) > 0) {
		return errors.New("delete must come alone")
	}
	if len(u.ID) > 256 {
		return errors.New("id is longer than 256 bytes")
	}
	if u.Cursor != nil && (u.Cursor.Name == "" || len(u.Cursor.Name) > 256) {
		return errors.New("a cursor's name must have 1 to 256 bytes")
	}
	if u.Window != nil && *u.Window < 0 {
		return errors.New("window is negative")
	}
	for _, err := range []error{
		validateEach("remove", u.Remove, validateEdge),
		validateEach("remove_nodes", u.RemoveNodes, validateLabel),
		validateEach("add_nodes", u.AddNodes, validateLabel),
		validateEach("set", u.Set, validateEdge),
		validateEach("add", u.Add, validateEdge),
		validateTime(u.Time),
		validateTime(u.Clock),
	} {
		if err != nil {
			return err
		}
	}
	if u.Table != nil {
		if err := u.Table.validate(); err != nil {
			return fmt.Errorf("table: %w", err)
		}
	}
	if u.Options != nil {
		if err := u.Options.Validate(); err != nil {
			return fmt.Errorf("options: %w", err)
		}
	}
	return nil
}

func (t *Table) validate() error {
	edges := len(t.Ends) / 2
	switch {
	case len(t.Ends)%2 != 0:
		return errors.New("ends must come in pairs")
	case len(t.Weights) != 0 && len(t.Weights) != edges:
		return fmt.Errorf("%d weights for %d edges", len(t.Weights), edges)
	case len(t.Times) != 0 && len(t.Times) != edges:
		return fmt.Errorf("%d times for %d edges", len(t.Times), edges)
	}
	for i, end := range t.Ends {
		if int64(end) >= int64(len(t.Labels)) {
			return fmt.Errorf("ends[%d] is %d, but there are %d labels", i, end, len(t.Labels))
		}
	}
	if err := validateEach("labels", t.Labels, validateLabel); err != nil {
		return err
	}
	if err := validateEach("times", t.Times, func(at int64) error { return validateTime(time.Unix(0, at)) }); err != nil {
		return err
	}
	return validateEach("weights", t.Weights, validateWeight)
}

func validateEach[T Edge | string | float64 | int64](field string, items []T, validate func(T) error) error {
	for i, item := range items {
		if err := validate(item); err != nil {
			return fmt.Errorf("%s[%d]: %w", field, i, err)
		}
	}
	return nil
}

func validateEdge(e Edge) error {
	if err := validateLabel(e.Source); err != nil {
		return err
	}
	if err := validateLabel(e.Target); err != nil {
		return err
	}
	if e.Weight != nil {
		if err := validateWeight(*e.Weight); err != nil {
			return err
		}
	}
	if !e.Until.IsZero() && (e.Time.IsZero() || e.Until.Before(e.Time)) {
		return errors.New("an edge with an end needs a time of its own that is not after that end")
	}
	return cmp.Or(validateTime(e.Time), validateTime(e.Until))
}

func validateLabel(label string) error {
	switch {
	case label == "":
		return errors.New("a label is empty")
	case !utf8.ValidString(label):
		return fmt.Errorf("label %.40q is not UTF-8", label)
	}
	return nil
}

func validateWeight(weight float64) error {
	switch {
	case math.IsNaN(weight):
		return errors.New("weight is not a number")
	case weight < 0:
		return fmt.Errorf("weight %g is negative", weight)
	case weight > limits.Weight:
		return fmt.Errorf("weight %g is above the limit of %g", weight, limits.Weight)
	}
	return nil
}

// OpenEnd is the latest valid time. As an edge's Until, it keeps the edge whatever the window.
func OpenEnd() time.Time { return latestTime }

// The years that Unix nanoseconds can hold in 64 bits, rounded inwards.
var (
	earliestTime = time.Date(1700, 1, 1, 0, 0, 0, 0, time.UTC)
	latestTime   = time.Date(2200, 1, 1, 0, 0, 0, 0, time.UTC)
)

func validateTime(t time.Time) error {
	if !t.IsZero() && (t.Before(earliestTime) || t.After(latestTime)) {
		return fmt.Errorf("time is in the year %d, outside 1700 to 2200 (a number must be Unix seconds)", t.UTC().Year())
	}
	return nil
}
