package bus

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/shared/wire"
)

// ErrNoIngest means that updates are stored, but nothing is applying them yet.
var ErrNoIngest = errors.New("no ingest service is running")

// SyncRequest asks what became of a graph's updates with sequences From to Through.
type SyncRequest struct {
	Graph   string `json:"graph" msgpack:"graph"`
	From    uint64 `json:"from" msgpack:"from"`
	Through uint64 `json:"through" msgpack:"through"`
	// Cursors asks for the graph's cursors too.
	Cursors bool `json:"cursors,omitempty" msgpack:"cursors,omitempty"`
	// Report says that someone waits for a report of these updates, so report_every is not to hold it back.
	Report bool `json:"report,omitempty" msgpack:"report,omitempty"`
}

// SyncReply comes once ingest has read that far, or after a short wait if it has not.
type SyncReply struct {
	Read       bool             `json:"read" msgpack:"read"`
	Rejections []wire.Rejection `json:"rejections" msgpack:"rejections"`
	// These are the graph's at that moment. Version is 0 if there is no such graph.
	Version uint64       `json:"version" msgpack:"version"`
	Options wire.Options `json:"options" msgpack:"options"`
	// Clock is zero unless the graph is on event time.
	Clock time.Time `json:"clock,omitzero" msgpack:"clock,omitempty"`
	// Late counts the edges dropped, since the graph was last replaced, for coming after their window.
	Late    uint64            `json:"late" msgpack:"late"`
	Cursors map[string]uint64 `json:"cursors,omitempty" msgpack:"cursors,omitempty"`
	// Error says why the request could not be answered.
	Error string `json:"error,omitempty" msgpack:"error,omitempty"`
}

// Sync waits until ingest has read the requested updates.
func (b *Bus) Sync(ctx context.Context, request SyncRequest) (*SyncReply, error) {
	question, err := codec.Encode(&request)
	if err != nil {
		return nil, err
	}
	for {
		answer, err := b.Ask(ctx, SyncSubject, question, ErrNoIngest)
		if err != nil {
			return nil, err
		}
		reply, err := codec.Decode[SyncReply](answer)
		if err != nil {
			return nil, fmt.Errorf("reading ingest's answer: %w", err)
		}
		if reply.Error != "" {
			return nil, fmt.Errorf("ingest could not answer: %s", reply.Error)
		} else if reply.Read {
			return reply, nil
		}
	}
}
