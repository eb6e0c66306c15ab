package build

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/textio"
	"github.com/lingergraph/linger/internal/words"
)

// shownBadRows is how many of a file's bad rows are shown. A stream shows each, since it may never end.
const shownBadRows = 10

// beyondRow is a fault that skipping the present row would not mend.
type beyondRow struct{ error }

func (p beyondRow) Unwrap() error { return p.error }

// BadRow takes a fault that concerns one row alone. It gives nil if the row is to be skipped.
func (b *Builder) BadRow(problem *fault.Error) error {
	if !b.Options.SkipBadRows {
		return problem.Try(fault.Set(fault.SkipBadRows, "", "to skip such rows"))
	}
	if b.BadRows++; b.firstBad == nil {
		b.firstBad = problem
	}
	if b.Options.Skipped != nil {
		b.Options.Skipped(problem)
	}
	note := fault.Note{Text: "skipped " + problem.Error()}
	if b.Streaming {
		b.notify(note)
	} else if b.BadRows <= shownBadRows {
		b.Warn(note.Text)
	}
	return nil
}

// Row passes on what came of reading a row: nothing, a fault of that row, or one that must end the reading.
func (b *Builder) Row(err error) error {
	if problem, is := errors.AsType[*fault.Error](err); is && !errors.As(err, new(beyondRow)) {
		return b.BadRow(problem)
	}
	return err
}

func (b *Builder) countSkipped() error {
	if !b.Options.SkipBadRows {
		return nil
	}
	if slices.ContainsFunc(b.Labels, func(label string) bool { return textio.IsGarbled([]byte(label)) }) {
		return fault.New("a label has bytes that are not text").Try(fault.Unset(fault.SkipBadRows, "to see where"))
	}
	if b.BadRows > 0 && b.Records == 0 {
		return fmt.Errorf("every row is bad, starting with %w", b.firstBad)
	}
	if b.BadRows > 0 {
		b.Note("skipped " + words.Count(b.BadRows, "bad row"))
	}
	return nil
}
