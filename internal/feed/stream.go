package feed

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/shared/wire"
)

// FollowStream sends the events that a stream holds under a subject, each once, from the first that the graph
// has not had. It runs until ctx ends, or with toEnd until it has sent those that were there at the start.
func (s *Sender) FollowStream(ctx context.Context, subject string, events *EventReader, toEnd bool) error {
	durable := "linger-" + s.Graph + "-" + digestOf(s.bus.Subject(subject))[:8]
	stream, err := s.bus.UserStream(ctx, subject, durable)
	if err != nil {
		return err
	}
	source := fmt.Sprintf("stream %.100s %s ", stream.Name, digestOf(subject))
	s.cursor, s.stops = wire.Cursor{Name: source + stream.Origin, From: s.graph.Cursors[source+stream.Origin]}, true
	inFlight, removed, err := stream.Join(ctx, s.cursor.From)
	if errors.Is(err, bus.ErrRewound) {
		return fmt.Errorf(`%w. To go on after message N, or from the start with 0, feed the update {"cursor": {"name": %q, "from": %d, "to": N}}`,
			err, s.cursor.Name, s.cursor.From)
	} else if err != nil {
		return err
	}
	s.sayWhereStreamBegins(stream.Name, source, removed)
	if err := s.sendSettings(ctx); err != nil {
		return err
	}

	size := s.config.Batch
	if inFlight > 0 {
		size = min(size, inFlight) // a larger batch could never fill
	}
	said := map[string]bool{}
	return s.follow(ctx, size, func(ctx context.Context, batch []Row) error {
		s.describeEvents(events, batch, said)
		return s.sendMessages(ctx, batch)
	}, func(ctx context.Context, each func(Row) error) error {
		return stream.Read(ctx, toEnd, func(d *bus.Delivery) error {
			row := Row{void: true}
			if !d.Repeat {
				row = events.read(d.Data)
			}
			row.message, row.position = d, d.Sequence
			return each(row)
		})
	})
}

func (s *Sender) sayWhereStreamBegins(name, source string, removed uint64) {
	if removed > 0 {
		s.note("The stream %s has removed %s, of whatever subject, after the last that this graph has had. Any unread events among them are lost.", name, words.Count(int(removed), "message"))
	}
	if s.cursor.From > 0 {
		s.note("Reading the stream %s after message %d.", name, s.cursor.From)
		return
	}
	for cursor := range s.graph.Cursors {
		if strings.HasPrefix(cursor, source) {
			s.note("The stream %s has been deleted and made again, so its messages count as new.", name)
			break
		}
	}
	s.note("Reading the stream %s from its start.", name)
}

// describeEvents says which fields are used, and which labels may be no nodes. It says each thing once.
func (s *Sender) describeEvents(events *EventReader, batch []Row, said map[string]bool) {
	const fieldsUsed = "" // which no label is
	for i := range batch {
		row := &batch[i]
		if row.fault != nil || row.void {
			continue
		}
		if !said[fieldsUsed] {
			said[fieldsUsed] = true
			s.note("%s", events.describe(row))
		}
		for _, label := range append([]string{row.Source, row.Target}, row.moreTargets...) {
			if literal.Absence(label) != literal.Present && events.input.Missing == nil && !said[label] {
				said[label] = true
				s.note("%q in %s is read as a node. If it marks a missing value, name it with --missing, and pass --skip-bad-rows.", label, row.where())
			}
		}
	}
}

// sendMessages acknowledges them only once the graph has them.
func (s *Sender) sendMessages(ctx context.Context, batch []Row) error {
	rows, messages := batch[:0], make([]*bus.Delivery, len(batch))
	last := uint64(0)
	for i, row := range batch {
		messages[i] = row.message
		if !row.void || row.fault != nil {
			rows, last = append(rows, row), row.position
		}
	}
	if err := s.send(ctx, rows); err != nil {
		return err
	}
	if err := s.settle(ctx); err != nil {
		return err
	}
	// The cursor passes skipped messages too, or the next feed would stop at them. It waits
	// for a first good one, so that wrong columns do not use up the stream.
	if s.cursor.From > 0 && last > s.cursor.From {
		if _, err := s.advance(ctx, wire.Update{}, last); err != nil {
			return err
		}
	}
	bus.Acknowledge(messages)
	return nil
}
