package feed

import (
	"bufio"
	"context"
	"io"
	"time"

	"github.com/lingergraph/linger/internal/format"
)

// AwaitInput sends the settings if a pipe's first line is slow to come. Otherwise
// they wait for the first edge, so that an input that is refused changes nothing.
func (s *Sender) AwaitInput(ctx context.Context, r *bufio.Reader) error {
	arrived := make(chan struct{})
	go func() {
		defer close(arrived)
		_, _ = r.Peek(1) // an error comes again at the next read
	}()
	for slow := time.After(settingsDelay); ; {
		select {
		case <-arrived:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		case <-slow:
			if err := s.sendSettings(ctx); err != nil {
				return err
			}
		}
	}
}

// FollowRecords sends a pipe's edges as their lines arrive.
func (s *Sender) FollowRecords(ctx context.Context, r io.Reader, input format.Options) error {
	return s.follow(ctx, s.config.Batch, s.send, func(ctx context.Context, each func(Row) error) error {
		return format.Follow(ctx, r, input, func(record format.Record) error { return each(Row{Record: record}) })
	})
}

// follow sends what read produces in batches: when one is full, or has waited
// long enough. Whatever ends the input, what was read before it is sent.
func (s *Sender) follow(ctx context.Context, size int, send func(context.Context, []Row) error, read func(ctx context.Context, each func(Row) error) error) error {
	ctx, stopReading := context.WithCancel(ctx)
	defer stopReading()
	rows, ended := make(chan Row, size), make(chan error, 1)
	go func() {
		defer close(rows)
		ended <- read(ctx, func(row Row) error {
			select {
			case rows <- row:
				return nil
			case <-ctx.Done():
				return ctx.Err()
			}
		})
	}()
	sending, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	context.AfterFunc(ctx, func() { time.AfterFunc(lastWords, cancel) })

	for {
		batch, open := gather(ctx, rows, size)
		err := send(sending, batch)
		isIdle := len(rows) == 0
		if err == nil && isIdle {
			err = s.settle(sending) // so that a rejection shows at once
		}
		switch {
		case err != nil:
			return err
		case !open:
			return <-ended
		case ctx.Err() != nil && isIdle:
			return ctx.Err()
		}
	}
}

func gather(ctx context.Context, rows <-chan Row, size int) (batch []Row, open bool) {
	var waited <-chan time.Time
	for len(batch) < size {
		var row Row
		select {
		case row, open = <-rows:
		case <-waited:
			return batch, true
		case <-ctx.Done():
			if len(rows) == 0 {
				return batch, true
			}
			row, open = <-rows
		}
		if !open {
			return batch, false
		}
		if waited == nil {
			batch, waited = make([]Row, 0, min(size, 1+len(rows))), time.After(batchDelay)
		}
		batch = append(batch, row)
	}
	return batch, true
}
