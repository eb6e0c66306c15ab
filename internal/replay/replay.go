// Package replay cuts a time-stamped network into steps, each of which is one update.
package replay

import (
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/lingergraph/linger/internal/feed"
	"github.com/lingergraph/linger/internal/format"
	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/shared/wire"
)

const (
	// mostSteps catches a step that is far too short for the file's span.
	mostSteps = 1_000_000
	// A gap is played if it has at most shortGap steps, or stepsPerRow for each row beyond it, or is no longer than
	// the rest of the replay. Higher numbers trouble fewer sparse files, and let a stray time waste more steps.
	shortGap    = 1000
	stepsPerRow = 10
)

// Config is how to cut a network.
type Config struct {
	Window, Step Span
	// MaxGap, unless it is zero, is the longest stretch without a row that is played.
	MaxGap time.Duration
	// SkipOutliers leaves out the rows beyond a longer gap, which are otherwise an error.
	SkipOutliers bool
}

// Schedule is a network's steps.
type Schedule struct {
	// Notes say what was left out.
	Notes []string

	config  Config
	network *format.Network
	// order lists the edges that are played, by time.
	order       []int
	first, last int64
}

// Plan finds the steps from the network's first time to its last, be that a start or an end.
func Plan(network *format.Network, config Config) (*Schedule, error) {
	s := &Schedule{config: config, network: network, order: feed.InTimeOrder(network, 0, len(network.Times))}
	times := make([]int64, len(s.order))
	for i, edge := range s.order {
		times[i] = network.Times[edge]
	}
	from, to := s.grow(times, len(times)/2, len(times)/2+1)
	if 2*(to-from) < len(times) && config.MaxGap == 0 {
		from, to = 0, len(times) // the file is sparse throughout
	}
	if to-from < len(times) {
		outliers := s.describeOutliers(times, from, to)
		if !config.SkipOutliers {
			return nil, fmt.Errorf("%s. Correct the file, or pass --skip-bad-rows to leave out what lies so far off. "+
				"If the time is right, choose a longer --step, or allow the gap with --max-gap", outliers)
		}
		s.Notes = append(s.Notes, fmt.Sprintf("Skipped %s: %s.", words.Count(len(times)-(to-from), "row"), outliers))
	}
	s.order, times = s.order[from:to], s.withLaterEnds(times[from:to], s.order[from:to])

	start, end := times[0], times[len(times)-1]
	s.first, s.last = config.Step.stepOf(start), config.Step.stepOf(end)
	if uint64(s.last-s.first) >= mostSteps {
		return nil, fmt.Errorf("the file runs from %s to %s, which is more than %s steps of %s: choose a longer --step, such as 1h, 1d, 1mo or 1y",
			spell(start), spell(end), words.Number(mostSteps), &config.Step)
	}
	return s, nil
}

// grow widens a range of sorted times for as long as the gap to the next one is worth playing.
func (s *Schedule) grow(times []int64, from, to int) (int, int) {
	// Unsigned, since two times can be further apart than an int64 holds.
	steps := func(i, j int) uint64 { return uint64(s.config.Step.stepOf(times[j]) - s.config.Step.stepOf(times[i])) }
	bridges := func(after, rowsBeyond int) bool {
		if s.config.MaxGap > 0 {
			return uint64(times[after]-times[after-1]) <= uint64(s.config.MaxGap)
		}
		return steps(after-1, after) <= max(shortGap, stepsPerRow*uint64(rowsBeyond), steps(from, to-1))
	}
	for {
		switch {
		case from > 0 && bridges(from, from):
			from--
		case to < len(times) && bridges(to, len(times)-to):
			to++
		default:
			return from, to
		}
	}
}

func (s *Schedule) describeOutliers(times []int64, from, to int) string {
	outlier, nearest, side := to, to-1, "after"
	if from > 0 {
		outlier, nearest, side = from-1, from, "before"
	}
	gap := s.config.Step.stepOf(times[max(outlier, nearest)]) - s.config.Step.stepOf(times[min(outlier, nearest)])
	edge := s.network.Record(s.order[outlier])
	text := fmt.Sprintf("the edge from %.40q to %.40q has the outlying time %s, %s of %s %s the rest, which run from %s to %s",
		edge.Source, edge.Target, spell(times[outlier]), words.Count(int(gap), "step"), &s.config.Step, side, spell(times[from]), spell(times[to-1]))
	if others := len(times) - (to - from) - 1; others > 0 {
		text += fmt.Sprintf(" (and %s outside those)", words.Count(others, "more row"))
	}
	return text
}

// withLaterEnds appends the ends that follow the last start, up to any that lie far off and stand for "never".
func (s *Schedule) withLaterEnds(starts []int64, edges []int) []int64 {
	if s.network.Until == nil {
		return starts
	}
	times := slices.Clone(starts)
	for _, edge := range edges {
		if end := s.network.Until[edge]; end > starts[len(starts)-1] && end < wire.OpenEnd().UnixNano() {
			times = append(times, end)
		}
	}
	slices.Sort(times[len(starts):])
	_, to := s.grow(times, 0, len(starts))
	if to < len(times) {
		s.Notes = append(s.Notes, fmt.Sprintf("The replay stops at %s, long before the end of %s, from %s on. Allow the gap with --max-gap to go on.",
			spell(times[to-1]), words.Count(len(times)-to, "edge"), spell(times[to])))
	}
	return times[:to]
}

func spell(at int64) string { return time.Unix(0, at).UTC().Format(time.DateTime) }

// Steps is how many updates there are.
func (s *Schedule) Steps() int { return int(s.last-s.first) + 1 }

// Updates yields each step's update, with its index.
func (s *Schedule) Updates() iter.Seq2[int, wire.Update] {
	return func(yield func(int, wire.Update) bool) {
		order, window := s.order, wire.Duration(-1)
		for i := range s.Steps() {
			end := s.config.Step.endOf(s.first + int64(i))
			var rows []feed.Row
			for ; len(order) > 0 && s.network.Times[order[0]] <= end.UnixNano(); order = order[1:] {
				rows = append(rows, feed.Row{Record: s.network.Record(order[0])})
			}
			update := feed.UpdateOf(rows, feed.Add)
			update.Time = end
			if length := s.config.Window.LengthUpTo(end); length != window {
				window, update.Window = length, &length
			}
			if !yield(i, update) {
				return
			}
		}
	}
}
