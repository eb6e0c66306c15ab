package feed

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/shared/wire"
)

// This file sends a batch, and decides what becomes of the rows that cannot be applied.

// send takes a batch, in which some rows may not have been readable. It may leave it ahead.
func (s *Sender) send(ctx context.Context, batch []Row) error {
	rows := batch[:0]
	for _, row := range batch {
		if row.fault == nil {
			rows = append(rows, row)
		} else if stop := s.refuse([]Row{row}, row.fault.Error()); stop != nil {
			if err := s.sendAhead(ctx, rows); err != nil {
				return err
			}
			return cmp.Or(s.settle(ctx), stop)
		}
	}
	return s.sendAhead(ctx, rows)
}

// deliver applies as many of the rows as it can, in their order.
func (s *Sender) deliver(ctx context.Context, rows []Row) error {
	rows = s.unsent(rows)
	if len(rows) == 0 {
		return nil
	}
	if err := s.sendSettings(ctx); err != nil {
		return err
	}
	rejection, err := s.advance(ctx, s.pack(rows), rows[len(rows)-1].position)
	if rejection == nil {
		return err
	}
	return s.salvage(ctx, rows, rejection)
}

func (s *Sender) unsent(rows []Row) []Row {
	for s.cursor.Name != "" && len(rows) > 0 && rows[0].position <= s.cursor.From {
		rows = rows[1:]
	}
	return rows
}

// salvage delivers what it can of a batch that was rejected.
func (s *Sender) salvage(ctx context.Context, rows []Row, rejection *wire.Rejection) error {
	s.wary = true
	moved, err := s.rereadCursor(ctx)
	switch {
	case err != nil:
		return err
	case moved:
		return s.deliver(ctx, rows)
	case !rejection.StrayTime.IsZero() && rows[0].update == nil:
		return s.deliverAroundStrays(ctx, rows, rejection)
	case len(rows) > 1 && (s.stops || s.config.SkipBadRows):
		// Halving finds the rows that are at fault.
		half := len(rows) / 2
		if err := s.deliver(ctx, rows[:half]); err != nil {
			return err
		}
		return s.deliver(ctx, rows[half:])
	}
	return s.refuse(rows, rejection.Reason)
}

func (s *Sender) pack(rows []Row) wire.Update {
	if rows[0].update != nil {
		return *rows[0].update
	}
	return UpdateOf(rows, s.config.Mode)
}

// rereadCursor finds out whether another feed of the same input got there first, or the graph was deleted.
func (s *Sender) rereadCursor(ctx context.Context) (moved bool, err error) {
	if s.cursor.Name == "" {
		return false, nil
	}
	reply, err := s.bus.Sync(ctx, bus.SyncRequest{Graph: s.Graph, Cursors: true})
	if err != nil {
		return false, err
	}
	was := s.cursor.From
	s.cursor.From = reply.Cursors[s.cursor.Name]
	if s.cursor.From < was {
		s.note("The graph was deleted while it was being fed. It begins again with the rows that follow.")
	}
	return s.cursor.From != was, nil
}

func (s *Sender) deliverAroundStrays(ctx context.Context, rows []Row, rejection *wire.Rejection) error {
	if s.mustStop() {
		first := slices.IndexFunc(rows, func(r Row) bool { return !r.Time.Before(rejection.StrayTime) })
		if err := s.deliver(ctx, rows[:first]); err != nil {
			return err
		}
		return s.refuse(rows[first:first+1], strayReason(rejection))
	}
	return s.deliver(ctx, s.withoutStrays(rows, rejection))
}

func (s *Sender) withoutStrays(rows []Row, rejection *wire.Rejection) []Row {
	var sound, strays []Row
	for _, r := range rows {
		if r.Time.Before(rejection.StrayTime) {
			sound = append(sound, r)
		} else {
			strays = append(strays, r)
		}
	}
	earliest := slices.MinFunc(strays, func(a, b Row) int { return a.Time.Compare(b.Time) })
	text := earliest.where() + ": " + strayReason(rejection)
	if len(strays) > 1 {
		text += fmt.Sprintf(" (and %s of that time or later)", words.Count(len(strays)-1, "more edge"))
	}
	if s.config.SkipBadRows {
		s.skip(len(strays), text)
	} else {
		s.Stray += len(strays)
		s.config.Say("rejected", text)
	}
	return sound
}

func strayReason(rejection *wire.Rejection) string {
	return rejection.Reason + ", or with --clock " + rejection.StrayTime.UTC().Format(time.RFC3339)
}

func (s *Sender) mustStop() bool { return s.stops && !s.config.SkipBadRows }

// refuse gives up some rows, or returns the error that ends the feed at them.
func (s *Sender) refuse(rows []Row, reason string) error {
	if len(rows) == 1 {
		reason = rows[0].where() + ": " + reason
	}
	switch {
	case s.config.SkipBadRows:
		s.skip(len(rows), reason)
	case s.stops:
		return fmt.Errorf("%s; pass --skip-bad-rows to go on without it", reason)
	default:
		s.Rejected++
		s.config.Say("rejected", reason)
	}
	return nil
}

func (s *Sender) skip(count int, reason string) {
	s.Skipped += count
	if !s.skipNotes.allows() {
		return
	}
	if s.Skipped > skipsShown {
		reason += fmt.Sprintf(" (%s so far)", words.Count(s.Skipped, "row"))
	}
	s.config.Say("skipped", reason)
}
