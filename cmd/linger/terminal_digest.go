package main

import (
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/lingergraph/linger/shared/wire"
)

// digestPause is the silence after which a version's events are taken to be complete.
// A longer one delays every event; a shorter one tells a flood in several parts.
const digestPause = 200 * time.Millisecond

// eventDigest gathers a stream's events by version, so that a flood of them does not scroll a terminal away.
type eventDigest struct {
	out io.Writer

	mu      sync.Mutex
	byGraph map[string]*heldEvents
}

// heldEvents are of one version of one graph.
type heldEvents struct {
	events []wire.Event
	timer  *time.Timer
}

func newEventDigest(out io.Writer) *eventDigest {
	return &eventDigest{out: out, byGraph: map[string]*heldEvents{}}
}

func (d *eventDigest) add(event *wire.Event) {
	d.mu.Lock()
	defer d.mu.Unlock()
	graph := event.Graph
	if held := d.byGraph[graph]; held != nil && held.events[0].Version != event.Version {
		d.tell(graph)
	}
	held := d.byGraph[graph]
	if held == nil {
		held = &heldEvents{timer: time.AfterFunc(digestPause, func() { d.flush(graph) })}
		d.byGraph[graph] = held
	}
	held.events = append(held.events, *event)
	held.timer.Reset(digestPause)
}

// flush tells what is held of a graph.
func (d *eventDigest) flush(graph string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.tell(graph)
}

// close tells all that is held.
func (d *eventDigest) close() {
	d.mu.Lock()
	defer d.mu.Unlock()
	for graph := range d.byGraph {
		d.tell(graph)
	}
}

func (d *eventDigest) tell(graph string) {
	held := d.byGraph[graph]
	if held == nil {
		return
	}
	held.timer.Stop()
	delete(d.byGraph, graph)
	for _, line := range eventLines(held.events, onScreen) {
		fmt.Fprintf(d.out, "%s version %d: %s\n", graph, held.events[0].Version, line)
	}
}
