package client

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/shared/wire"
)

// durableAckWait is how long an event stays with a subscriber that has vanished.
const durableAckWait = 5 * time.Second

// Subscription says where a watch of events begins, and which it passes on.
// The zero value begins now, and passes on all.
type Subscription struct {
	// History begins with the oldest event that is still retained.
	History bool
	// Durable, if set, is a name under which the deployment remembers how far
	// this subscriber has come. A new name begins with the oldest event. It
	// is 1 to 100 letters, digits, '_' or '-'.
	Durable string
	// Group and Node, if set, leave out the events that do not concern them: see [wire.Event.Concerns].
	Group, Node string
}

// WatchEvents calls each with the events of a graph, or of [AllGraphs], in
// order, until ctx ends or each fails. For a durable subscriber an event counts
// as received when each returns nil, so one may come again after a crash:
// its Sequence tells.
func (c *Client) WatchEvents(ctx context.Context, graph string, from Subscription, each func(*wire.Event) error) error {
	if err := validateWatched(graph); err != nil {
		return err
	}
	address := bus.EventOf(graph, bus.AnyToken)
	deliver := func(m *bus.Message) error {
		event, err := c.openEvent(ctx, m)
		if event == nil || !event.Concerns(from.Group, from.Node) {
			return err
		}
		return each(event)
	}
	switch {
	case from.Durable != "":
		return c.watchDurably(ctx, graph, from.Durable, deliver)
	case from.History:
		return c.bus.Tail(ctx, address, 1, deliver)
	}
	events, err := c.bus.Info(ctx, bus.Events)
	if err != nil {
		return err
	}
	return c.bus.Tail(ctx, address, events.State.LastSeq+1, deliver)
}

// openEvent returns nil for an event that expired while it was being delivered.
func (c *Client) openEvent(ctx context.Context, m *bus.Message) (*wire.Event, error) {
	event, err := bus.Open[wire.Event](ctx, c.bus, m)
	if errors.Is(err, bus.ErrNotFound) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	event.Time = event.Time.UTC()
	return event, nil
}

func (c *Client) watchDurably(ctx context.Context, graph, name string, deliver func(*bus.Message) error) error {
	if wire.ValidateGraphID(name) != nil || len(name) > 100 {
		return fmt.Errorf("durable name %.110q must be 1 to 100 letters, digits, '_' or '-'", name)
	}
	if graph != AllGraphs {
		name += "@" + graph
	}
	// One event in flight keeps them in order through redeliveries.
	queue, err := c.bus.Queue(ctx, name, bus.EventOf(graph, bus.AnyToken), durableAckWait, 1)
	if err != nil {
		return err
	}
	for delivered := uint64(0); ; {
		msg, err := queue.Take(ctx)
		if err != nil {
			return err
		}
		m, _, err := c.bus.Received(bus.Events, msg)
		if err == nil && m.Sequence > delivered {
			delivered, err = m.Sequence, deliver(m)
		}
		if err != nil {
			return errors.Join(err, msg.Nak())
		}
		// Waiting for the answer even if ctx has just ended, or the event would come twice.
		confirm, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
		_ = msg.DoubleAck(confirm)
		cancel()
	}
}
