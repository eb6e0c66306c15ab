package pipeline

import (
	"context"
	"time"

	"github.com/lingergraph/linger/internal/bus"
)

// WorkingBeat is how often long work on a graph says that it goes on. Shorter work says nothing.
const WorkingBeat = time.Second

// Working tells ingest, until done is called, that a graph's report is on its way however long it takes.
func (e *Env) Working(graph string) (done func()) {
	ctx, cancel := context.WithCancel(context.Background())
	first := time.AfterFunc(WorkingBeat, func() {
		for ctx.Err() == nil {
			e.beat(graph)
			_ = bus.Pause(ctx, WorkingBeat)
		}
	})
	return func() {
		first.Stop()
		cancel()
	}
}

func (e *Env) beat(graph string) {
	_ = e.Bus.Conn().Publish(e.Bus.Subject(WorkingSubject+graph), nil) // if it is lost, the worst is an analysis too many
}

// WorkingSubject and a graph's id make the subject of those beats. It is not stored.
const WorkingSubject = "working."
