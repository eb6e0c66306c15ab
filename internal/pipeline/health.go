package pipeline

import (
	"cmp"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/lingergraph/linger/internal/bus"
)

// Health knows what keeps this process from working, and which graphs it
// cannot move on, for /healthz and the metrics.
type Health struct {
	log *slog.Logger

	mu     sync.Mutex
	checks []func() error
	stalls map[stallKey]Stall
}

type stallKey struct{ service, graph string }

// Stall is a graph that one service cannot move on.
type Stall struct {
	Service, Graph, Reason string
	Since                  time.Time
}

func (s Stall) String() string {
	return fmt.Sprintf("graph %s is stalled in %s: %s", s.Graph, s.Service, s.Reason)
}

func newHealth(log *slog.Logger, b *bus.Bus) *Health {
	return &Health{log: log, checks: []func() error{b.Trouble}, stalls: map[stallKey]Stall{}}
}

// AddCheck adds a quick function that returns what keeps the whole process from working, or nil.
func (h *Health) AddCheck(check func() error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.checks = append(h.checks, check)
}

// Troubles lists what the checks find now.
func (h *Health) Troubles() (troubles []error) {
	h.mu.Lock()
	checks := h.checks
	h.mu.Unlock()
	for _, check := range checks {
		if err := check(); err != nil {
			troubles = append(troubles, err)
		}
	}
	return troubles
}

// Stalled says that a service cannot move a graph on, and why, until [Health.Moving].
// It may be called again and again: only the first call is logged.
func (h *Health) Stalled(service, graph, reason string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	key := stallKey{service, graph}
	stall, known := h.stalls[key]
	if !known {
		stall = Stall{Service: service, Graph: graph, Since: time.Now()}
		h.log.Warn("graph stalled", "service", service, "graph", graph, "reason", reason)
	}
	stall.Reason = reason
	h.stalls[key] = stall
}

// Moving ends a stall, if there is one. It is cheap enough to call at every step.
func (h *Health) Moving(service, graph string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	key := stallKey{service, graph}
	if stall, known := h.stalls[key]; known {
		h.log.Info("graph moves again", "service", service, "graph", graph, "after", time.Since(stall.Since).Round(time.Second))
		delete(h.stalls, key)
	}
}

// StalledAfter is for work that should soon be over: the graph counts as stalled from patience on, until done is called.
func (h *Health) StalledAfter(patience time.Duration, service, graph, reason string) (done func()) {
	declared := make(chan struct{})
	timer := time.AfterFunc(patience, func() {
		h.Stalled(service, graph, reason)
		close(declared)
	})
	return func() {
		if !timer.Stop() {
			<-declared
			h.Moving(service, graph)
		}
	}
}

// Stalls lists the present stalls, the oldest first.
func (h *Health) Stalls() []Stall {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.SortedFunc(maps.Values(h.stalls), func(a, b Stall) int {
		return cmp.Or(a.Since.Compare(b.Since), cmp.Compare(a.Graph, b.Graph))
	})
}
