package pipeline

import (
	"context"
	"errors"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/codec"
)

// PinSubject and a graph's id make the subject on which the group service takes [Pins].
const PinSubject = "pin."

// Pins are the communities of a report with fixed sizes, which are followed as they are.
// The group service tells their events, since it numbers all of a graph's.
type Pins struct {
	// Report is the version and the revision.
	Report bus.Position `msgpack:"report"`
	Clock  time.Time    `msgpack:"clock"`
	Sets   []NamedSet   `msgpack:"sets"`
}

// NamedSet is a community by its id and its members' labels.
type NamedSet struct {
	ID      string   `msgpack:"id"`
	Members []string `msgpack:"members"`
	Alpha   float64  `msgpack:"alpha,omitempty"`
}

// PinAnswer comes once the events are published.
type PinAnswer struct {
	// Superseded says that the graph's options have changed since, so the sets are not followed.
	Superseded bool `msgpack:"superseded"`
}

// Pin has the events of some pins published. It is safe to repeat.
func (e *Env) Pin(ctx context.Context, graph string, pins *Pins) (*PinAnswer, error) {
	question, err := codec.Encode(pins)
	if err != nil {
		return nil, err
	}
	answer, err := e.Bus.Ask(ctx, PinSubject+graph, question, errors.New("no group service is running"))
	if err != nil {
		return nil, err
	}
	return codec.Decode[PinAnswer](answer)
}
