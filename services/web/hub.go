package web

import (
	"context"
	"strings"
	"sync"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/shared/client"
)

// hub tells viewers that their graph has a new report or event. It has one
// consumer for each while there are viewers, and none otherwise. It queues
// nothing: a viewer reads what it missed from NATS.
type hub struct {
	ctx context.Context
	env *pipeline.Env

	mu    sync.Mutex
	rooms map[string]*room
	// stop ends the consumers, and returns when they have.
	stop func()
}

// room is the viewers of one graph, or of [client.AllGraphs], and the work that they share.
type room struct {
	seats map[*seat]bool
	latestFrame
}

type seat struct {
	graph string
	room  *room
	// changed holds the time of the latest change that the viewer has not looked at.
	changed chan time.Time
}

func newHub(ctx context.Context, env *pipeline.Env) *hub {
	return &hub{ctx: ctx, env: env, rooms: map[string]*room{}, stop: func() {}}
}

func (h *hub) join(graph string) *seat {
	h.mu.Lock()
	defer h.mu.Unlock()
	if len(h.rooms) == 0 {
		ctx, cancel := context.WithCancel(h.ctx)
		var listening sync.WaitGroup
		listening.Go(func() { h.listen(ctx, bus.ReportOf(client.AllGraphs), h.tellReport) })
		listening.Go(func() { h.listen(ctx, bus.EventOf(client.AllGraphs, bus.AnyToken), h.tellEvent) })
		h.stop = func() { cancel(); listening.Wait() }
	}
	if h.rooms[graph] == nil {
		h.rooms[graph] = &room{seats: map[*seat]bool{}, latestFrame: latestFrame{turn: newTurn()}}
	}
	s := &seat{graph, h.rooms[graph], make(chan time.Time, 1)}
	s.room.seats[s] = true
	s.changed <- time.Now()
	return s
}

func (h *hub) leave(s *seat) {
	h.mu.Lock()
	if delete(s.room.seats, s); len(s.room.seats) == 0 {
		delete(h.rooms, s.graph)
	}
	stop, empty := h.stop, len(h.rooms) == 0
	h.mu.Unlock()
	if empty {
		stop()
	}
}

// wait returns when the consumers have ended.
func (h *hub) wait() {
	h.mu.Lock()
	stop := h.stop
	h.mu.Unlock()
	stop()
}

// listen calls tell with the subject of each new message at an address.
func (h *hub) listen(ctx context.Context, address bus.Address, tell func(subject string)) {
	for {
		stream, err := h.env.Bus.Info(ctx, address.Stream)
		if err == nil {
			h.wakeAll() // for whatever came between a viewer's first look and now
			err = h.env.Bus.Tail(ctx, address, stream.State.LastSeq+1, func(m *bus.Message) error {
				tell(m.Subject)
				return nil
			})
		}
		if bus.Pause(ctx, time.Second) != nil {
			return
		}
		h.env.Log.Warn("cannot watch for results", "subject", address.Subject, "error", err)
	}
}

func (h *hub) tellReport(subject string) { h.wake(bus.LastToken(subject), client.AllGraphs) }

// tellEvent takes a subject that ends in the graph and the kind.
func (h *hub) tellEvent(subject string) {
	h.wake(bus.LastToken(strings.TrimSuffix(subject, "."+bus.LastToken(subject))))
}

func (h *hub) wake(graphs ...string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, graph := range graphs {
		h.rooms[graph].wake()
	}
}

func (h *hub) wakeAll() {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, r := range h.rooms {
		r.wake()
	}
}

// wake never blocks. The room may be nil.
func (r *room) wake() {
	if r == nil {
		return
	}
	now := time.Now()
	for s := range r.seats {
		select {
		case <-s.changed:
		default:
		}
		s.changed <- now
	}
}
