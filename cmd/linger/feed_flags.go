package main

import (
	"errors"
	"time"

	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/replay"
	"github.com/lingergraph/linger/shared/wire"
)

// windowFlag is a served graph's window, which has one length. It is nil until it is given.
type windowFlag struct{ length *wire.Duration }

func (w *windowFlag) Type() string { return "duration" }

func (w *windowFlag) String() string {
	if w.length == nil {
		return ""
	}
	return w.length.String()
}

func (w *windowFlag) Set(text string) error {
	// With a year of 365 days, a window of N years holds just N years of edges that are dated by year.
	const year = 365 * 24 * time.Hour
	var span replay.Span
	if err := span.Set(text); err != nil {
		return err
	}
	if span.Months%12 != 0 {
		return errors.New("months differ in length, so give days, such as 30d")
	}
	w.length = new(wire.Duration(span.Duration + time.Duration(span.Months/12)*year))
	return nil
}

// timeFlag reads a time as a file may have it, or the word now.
type timeFlag struct{ time.Time }

func (t *timeFlag) Type() string { return "time" }

func (t *timeFlag) String() string {
	if t.IsZero() {
		return ""
	}
	return t.Format(time.RFC3339)
}

func (t *timeFlag) Set(text string) error {
	if text == "now" {
		t.Time = time.Now().UTC()
		return nil
	}
	clock := literal.Clock{Years: literal.IsYear(text)}
	nanoseconds, err := clock.Parse([]byte(text))
	if err != nil {
		return errors.New("it must be now, Unix time, or a date such as 2026-01-05T10:00:00Z")
	}
	t.Time = time.Unix(0, nanoseconds).UTC()
	return (&wire.Update{Clock: t.Time}).Validate()
}
