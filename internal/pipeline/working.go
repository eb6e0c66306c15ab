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
			_ = e.Bus.Conn().Publish(e.Bus.Subject(WorkingSubject+graph), nil) // the next one will do
			_ = bus.Pause(ctx, WorkingBeat)
		}
	})
	return func() {
		first.Stop()
		cancel()
	}
}

// WorkingSubject and a graph's id make the subject of those beats. It is not stored.
const WorkingSubject = "working."
