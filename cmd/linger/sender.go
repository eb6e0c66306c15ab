package main

import (
	"bufio"
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/lingergraph/linger/internal/format"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/shared/client"
	"github.com/lingergraph/linger/shared/wire"
)

const (
	// batchDelay is the longest that a line of a slow stream waits for company.
	batchDelay = 100 * time.Millisecond
	// settingsDelay is the longest that the window and options wait for a stream's first line.
	settingsDelay = time.Second
	// lastWords is how long an interrupted feed has to send what it has read.
	lastWords = 500 * time.Millisecond
)

// sender turns an input into updates, and counts them.
type sender struct {
	feeder *client.Feeder
	// settings is the window and options, until they have been sent.
	settings       wire.Update
	settingsStored bool
	summary        feedSummary
}

// awaitInput sends the settings if a stream's first line is slow to come. Otherwise
// they wait for the first edge, so that an input that is refused changes nothing.
func (s *sender) awaitInput(ctx context.Context, r *bufio.Reader) error {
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

func (s *sender) send(ctx context.Context, update wire.Update) error {
	if err := s.sendSettings(ctx); err != nil {
		return err
	}
	return s.sendWhole(ctx, update)
}

// sendSettings sends them alone, so that no edge is rejected along with them.
func (s *sender) sendSettings(ctx context.Context) error {
	if s.settings.Window == nil && s.settings.Options == nil {
		return nil
	}
	if err := errors.Join(s.sendWhole(ctx, wire.Update{}), s.flush(ctx)); err != nil || s.summary.Rejected == 0 {
		s.settingsStored = err == nil
		return err
	}
	return errors.New("the options were rejected, so nothing was sent")
}

// sendWhole puts the settings into the same version as the update.
func (s *sender) sendWhole(ctx context.Context, update wire.Update) error {
	if s.settings.Window != nil || s.settings.Options != nil {
		update.Window, update.Options, s.settings = s.settings.Window, s.settings.Options, wire.Update{}
	}
	if err := s.feeder.Send(ctx, update); err != nil {
		return err
	}
	s.summary.Updates++
	s.summary.Changes += len(update.Add) + len(update.Set) + len(update.Remove) + len(update.AddNodes) + len(update.RemoveNodes)
	if update.Table != nil {
		s.summary.Changes += len(update.Table.Ends) / 2
	}
	return nil
}

func (s *sender) flush(ctx context.Context) (err error) {
	s.summary.Version, err = s.feeder.Flush(ctx)
	return err
}

func (s *sender) sendNetwork(ctx context.Context, c console, network *format.Network, batch int, how change) error {
	progress := c.startProgress("feeding")
	defer progress.stop()
	order := inTimeOrder(network)
	for indexes := range slices.Chunk(order, batch) {
		records := make([]format.Record, len(indexes))
		for i, index := range indexes {
			records[i] = recordAt(network, index)
		}
		if err := s.send(ctx, updateOf(records, how)); err != nil {
			return err
		}
		progress.set(pipeline.Progress{Stage: "feeding", Done: s.summary.Changes, Total: len(order)})
	}
	for records := range slices.Chunk(isolatedNodes(network), batch) {
		if err := s.send(ctx, updateOf(records, how)); err != nil {
			return err
		}
	}
	return nil
}

func isolatedNodes(network *format.Network) (nodes []format.Record) {
	hasEdge := make([]bool, len(network.Labels))
	for _, end := range network.Ends {
		hasEdge[end] = true
	}
	for i, label := range network.Labels {
		if !hasEdge[i] {
			nodes = append(nodes, format.Record{Source: label})
		}
	}
	return nodes
}

func (s *sender) followRecords(ctx context.Context, r io.Reader, input format.Options, batch int, how change) error {
	return follow(ctx, s, batch,
		func(each func(format.Record) error) error { return format.Follow(ctx, r, input, each) },
		func(records []format.Record) wire.Update { return updateOf(records, how) })
}

// follow sends what read produces in batches: when one is full, or has waited
// long enough. Whatever ends the input, what was read before it is sent.
func follow[T format.Record | wire.Update](ctx context.Context, s *sender, size int, read func(each func(T) error) error, pack func([]T) wire.Update) error {
	items, ended := make(chan T, size), make(chan error, 1)
	go func() {
		defer close(items)
		ended <- read(func(item T) error {
			select {
			case items <- item:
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
		batch, open := gather(ctx, items, size)
		var err error
		if len(batch) > 0 {
			err = s.send(sending, pack(batch))
		}
		if err == nil && len(items) == 0 {
			err = s.flush(sending) // so that a rejection shows at once
		}
		switch {
		case err != nil:
			return err
		case !open:
			return <-ended
		case ctx.Err() != nil && len(items) == 0:
			return ctx.Err()
		}
	}
}

func gather[T format.Record | wire.Update](ctx context.Context, items <-chan T, size int) (batch []T, open bool) {
	var waited <-chan time.Time
	for len(batch) < size {
		var item T
		select {
		case item, open = <-items:
		case <-waited:
			return batch, true
		case <-ctx.Done():
			if len(items) == 0 {
				return batch, true
			}
			item, open = <-items
		}
		if !open {
			return batch, false
		}
		if batch = append(batch, item); waited == nil {
			waited = time.After(batchDelay)
		}
	}
	return batch, true
}
