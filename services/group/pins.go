package group

import (
	"context"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/internal/pipeline"
)

// pinWait is how long pins wait for a busy lane. By then track has asked again.
const pinWait = 10 * time.Second

type pinRequest struct {
	pins *pipeline.Pins
	// answer has room for one, and is closed without one if track is to ask again.
	answer chan pipeline.PinAnswer
}

func (s *lanes) answerPins(ctx context.Context, graph string, msg *nats.Msg) ([]byte, error) {
	data, err := s.env.Bus.Unwrap(ctx, msg)
	if err != nil {
		return nil, err
	}
	request := pinRequest{answer: make(chan pipeline.PinAnswer, 1)}
	if request.pins, err = codec.Decode[pipeline.Pins](data); err != nil {
		return nil, err
	}
	l := s.wake(graph)
	if l == nil {
		return nil, nil
	}
	select {
	case l.pins <- request:
	case <-time.After(pinWait):
		return nil, nil
	}
	if answer, given := <-request.answer; given {
		return codec.Encode(&answer)
	}
	return nil, nil
}

// pin tells the events of a report's sets, unless that has been done.
func (l *lane) pin(ctx context.Context, g *groups, request pinRequest) error {
	defer close(request.answer)
	switch report := request.pins.Report; {
	case g.Version < report.Major:
		return nil // this replica is behind another
	case !g.Pinned.Before(report):
	case !g.isFixed() || g.FixedSince > report.Major || g.Untracked || g.Lost:
		request.answer <- pipeline.PinAnswer{Superseded: true}
		return nil
	default:
		if err := l.change(g, func() error { return l.store(ctx, g, g.pin(request.pins)) }); err != nil {
			return err
		}
		if err := l.tell(ctx, g); err != nil {
			return err
		}
	}
	request.answer <- pipeline.PinAnswer{}
	return nil
}
