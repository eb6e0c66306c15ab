package replay

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"time"

	"github.com/lingergraph/linger/shared/wire"
)

// Span is the length of a step or a window: a duration, or whole months of the calendar.
type Span struct {
	Duration time.Duration
	Months   int
}

const mostMonths = 200 * 12

var calendarSpan = regexp.MustCompile(`^(\d{1,9})(y|mo)$`)

// Set reads a duration, or years or months as in 5y and 3mo.
func (s *Span) Set(text string) error {
	if parts := calendarSpan.FindStringSubmatch(text); parts != nil {
		months, _ := strconv.ParseInt(parts[1], 10, 64) // the pattern has checked it
		if parts[2] == "y" {
			months *= 12
		}
		if months > mostMonths {
			return errors.New("it must be within 200 years")
		}
		*s = Span{Months: int(months)}
		return nil
	}
	duration, err := wire.ParseDuration(text)
	if duration < 0 {
		return errors.New("it must not be negative")
	}
	*s = Span{Duration: time.Duration(duration)}
	return err
}

// Type names a flag's value in the help.
func (s *Span) Type() string { return "duration" }

func (s *Span) String() string {
	switch {
	case s.IsZero():
		return "0"
	case s.Months == 0:
		return wire.Duration(s.Duration).String()
	case s.Months%12 == 0:
		return fmt.Sprint(s.Months/12, "y")
	}
	return fmt.Sprint(s.Months, "mo")
}

// IsZero reports whether the span has no length.
func (s *Span) IsZero() bool { return *s == Span{} }

// stepOf numbers the first step that ends at or after a time. Step 0 ends as 1970 begins.
func (s *Span) stepOf(at int64) int64 {
	if s.Months == 0 {
		return ceilingOf(at, int64(s.Duration))
	}
	before := time.Unix(0, at-1).UTC()
	return ceilingOf(int64(12*(before.Year()-1970)+int(before.Month())), int64(s.Months))
}

func ceilingOf(dividend, divisor int64) int64 {
	if dividend%divisor > 0 {
		return dividend/divisor + 1
	}
	return dividend / divisor
}

func (s *Span) endOf(step int64) time.Time {
	return time.Unix(0, step*int64(s.Duration)).UTC().AddDate(0, int(step)*s.Months, 0)
}

// LengthUpTo is how long the span is if it ends at this time.
func (s *Span) LengthUpTo(end time.Time) wire.Duration {
	start := end.AddDate(0, -s.Months, 0)
	if start.Day() != end.Day() {
		// That month lacks the day, so the span starts with the next one.
		start = time.Date(start.Year(), start.Month(), 1, 0, 0, 0, 0, time.UTC)
	}
	return wire.Duration(end.Sub(start) + s.Duration)
}
