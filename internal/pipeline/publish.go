package pipeline

import (
	"context"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/shared/wire"
)

// PublishEvents stores those of a graph's events that are not stored yet, in order. It is safe to repeat.
func (e *Env) PublishEvents(ctx context.Context, encoding string, events []wire.Event) error {
	for _, event := range events {
		event.Time = event.Time.UTC()
		outline := event
		outline.Members, outline.Joined, outline.Left = []string{}, []string{}, []string{}
		for _, labels := range []*[]string{&event.Members, &event.Joined, &event.Left} {
			if *labels == nil {
				*labels = []string{}
			}
		}
		letter, err := LetterOf(bus.EventOf(event.Graph, string(event.Kind)), encoding, &event, &outline)
		if err != nil {
			return err
		}
		letter.Owner = bus.Owner{Lifetime: bus.ForRetention, Graph: event.Graph, Version: event.Version}
		stored, err := e.Bus.Append(ctx, bus.EventOf(event.Graph, bus.AnyToken), bus.Position{Major: event.Sequence}, letter)
		if err != nil {
			return err
		}
		if stored {
			e.Metrics.events.Inc()
		}
	}
	return nil
}

// LetterOf has the outline ready to stand in for a message that is too large to send.
func LetterOf[T wire.Report | wire.Event](to bus.Address, encoding string, message, outline *T) (letter bus.Letter, err error) {
	letter.To = to
	if letter.Data, err = codec.EncodeAs(encoding, message); err == nil {
		letter.Stub, err = codec.EncodeAs(encoding, outline)
	}
	return letter, err
}
