package web

import (
	"context"
	"sync"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/shared/client"
)

// hub tells viewers that their graph has a new report, and with it perhaps new
// events, which are stored first. It has one consumer while there are viewers,
// and none otherwise. It queues nothing: a viewer reads what it missed from NATS.
type hub struct {
	ctx context.Context
	env *pipeline.Env

	mu    sync.Mutex
	rooms map[string]*room
	// stop ends the consumer, and returns when it has.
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
		listening.Go(func() { h.listen(ctx) })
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

// wait returns when the consumer has ended.
func (h *hub) wait() {
	h.mu.Lock()
	stop := h.stop
	h.mu.Unlock()
	stop()
}

func (h *hub) listen(ctx context.Context) {
	for {
		reports, err := h.env.Bus.Info(ctx, bus.Reports)
		if err == nil {
			h.wake(client.AllGraphs) // for whatever came between a viewer's first look and now
			err = h.env.Bus.Tail(ctx, bus.ReportOf(client.AllGraphs), reports.State.LastSeq+1, func(m *bus.Message) error {
				h.wake(bus.LastToken(m.Subject))
				return nil
			})
		}
		if bus.Pause(ctx, time.Second) != nil {
			return
		}
		h.env.Log.Warn("cannot watch reports", "error", err)
	}
}

func (h *hub) wake(graph string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if graph != client.AllGraphs {
		h.rooms[graph].wake()
		h.rooms[client.AllGraphs].wake()
		return
	}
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
