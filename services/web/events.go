package web

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/shared/wire"
)

// serveEvents reads at each client's own pace, so a slow one misses nothing and costs no memory.
func (s *server) serveEvents(w http.ResponseWriter, r *http.Request) error {
	query := r.URL.Query()
	after, err := count("Last-Event-ID or after", cmp.Or(r.Header.Get("Last-Event-ID"), query.Get("after")), 0)
	if err != nil {
		return err
	}
	last, err := count("last", query.Get("last"), math.MaxUint64)
	if err != nil {
		return err
	} else if r.Header.Get("Last-Event-ID") != "" {
		last = math.MaxUint64 // a browser reconnects to the same address, and must miss nothing
	}
	events := eventCursor{bus: s.env.Bus, graph: r.PathValue("graph")}
	ctx, cancel := context.WithTimeout(r.Context(), readPatience)
	defer cancel()
	if err := events.seek(ctx, after, last); err != nil {
		return err
	}

	seat := s.hub.join(events.graph)
	defer s.hub.leave(seat)
	s.follow(w, r, seat, ": alive", func(out stream, _ time.Time) error {
		for {
			event, err := events.read(r.Context(), math.MaxUint64)
			if event == nil {
				return err
			}
			if !event.Concerns(query.Get("group"), query.Get("node")) {
				continue
			}
			line, err := encode(event)
			if err == nil {
				err = out.send("id: "+strconv.FormatUint(event.Sequence, 10), line)
			}
			if err != nil {
				return err
			}
		}
	})
	return nil
}

func isEventSource(r *http.Request) bool {
	return strings.Contains(r.Header.Get("Accept"), "text/event-stream")
}

// askToRetry answers with an empty stream. A browser comes back after that,
// whereas any status but 200 ends its subscription for good.
func askToRetry(w http.ResponseWriter) {
	respond(w, http.StatusOK, "text/event-stream", []byte("retry: 1000\n: unavailable just now\n\n"))
}

func count(name, text string, otherwise uint64) (uint64, error) {
	if text == "" {
		return otherwise, nil
	}
	n, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, refusal{http.StatusBadRequest, fmt.Errorf("%s is %.40q, but must be a whole number", name, text)}
	}
	return n, nil
}

// eventCursor reads one graph's stored events without a consumer.
type eventCursor struct {
	bus   *bus.Bus
	graph string
	// next is a sequence of the stream, which all graphs share.
	next uint64
}

// seek goes to the first event whose Sequence is above after, but no further
// back than the last few. If there has been no such event as after, it is of
// another store, and is ignored.
func (c *eventCursor) seek(ctx context.Context, after, last uint64) error {
	address := bus.EventOf(c.graph, bus.AnyToken)
	newest, err := c.bus.Last(ctx, address)
	if errors.Is(err, bus.ErrNotFound) {
		return nil
	} else if err != nil {
		return err
	}
	total := newest.Position().Major
	if after > total {
		after = 0
	}
	after = max(after, total-min(last, total))
	for end := newest.Sequence + 1; c.next < end; {
		middle := c.next + (end-c.next)/2
		m, err := c.bus.Next(ctx, address, middle)
		switch {
		case err != nil && !errors.Is(err, bus.ErrNotFound):
			return err
		case err == nil && m.Position().Major <= after:
			c.next = m.Sequence + 1
		default:
			end = middle
		}
	}
	return nil
}

// read returns the next event, or nil if there is none up to this version of the graph.
func (c *eventCursor) read(ctx context.Context, version uint64) (*wire.Event, error) {
	for {
		m, err := c.bus.Next(ctx, bus.EventOf(c.graph, bus.AnyToken), c.next)
		if errors.Is(err, bus.ErrNotFound) {
			return nil, nil
		} else if err != nil {
			return nil, err
		}
		event, err := bus.Open[wire.Event](ctx, c.bus, m)
		if errors.Is(err, bus.ErrNotFound) {
			c.next = m.Sequence + 1 // it has just expired
			continue
		} else if err != nil || event.Version > version {
			return nil, err
		}
		c.next, event.Time = m.Sequence+1, event.Time.UTC()
		return event, nil
	}
}
