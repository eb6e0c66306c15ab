package replay

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lingergraph/linger/internal/format"
)

var monday = time.Date(2026, 1, 5, 0, 0, 0, 0, time.UTC)

func networkAt(times ...time.Time) *format.Network {
	network := &format.Network{Labels: []string{"a", "b"}}
	for _, at := range times {
		network.Ends, network.Times = append(network.Ends, 0, 1), append(network.Times, at.UnixNano())
	}
	return network
}

func span(t *testing.T, text string) (s Span) {
	if err := s.Set(text); err != nil || s.String() != text {
		t.Fatalf("%s was read as %s: %v", text, &s, err)
	}
	return s
}

// hourly has a row in each hour from a time on.
func hourly(from time.Time, rows int) (times []time.Time) {
	for i := range rows {
		times = append(times, from.Add(time.Duration(i)*time.Hour))
	}
	return times
}

func TestAnOutlyingTimeIsNamedAndARealGapIsPlayed(t *testing.T) {
	week, zero, future := hourly(monday, 168), time.Unix(0, 0), monday.AddDate(36, 0, 0)
	for name, c := range map[string]struct {
		times   []time.Time
		maxGap  time.Duration
		outlier string
		// steps are those that are left once outliers are skipped.
		steps int
	}{
		"one row at time 0":       {slices.Concat(week, []time.Time{zero}), 0, "1970-01-01 00:00:00, 490,992 steps of 1h before", 168},
		"many rows at time 0":     {slices.Concat(week, slices.Repeat([]time.Time{zero}, 100)), 0, "99 more rows", 168},
		"one in the future":       {slices.Concat(week, []time.Time{future}), 0, "2062-01-05 00:00:00", 168},
		"one on each side":        {slices.Concat(week, []time.Time{future, zero}), 0, "1 more row", 168},
		"one of two":              {[]time.Time{zero, monday}, 0, "outlying time 1970", 1},
		"a holiday":               {slices.Concat(week, hourly(monday.AddDate(0, 0, 40), 1)), 0, "", 961},
		"two studies":             {slices.Concat(hourly(monday, 1000), hourly(monday.AddDate(1, 0, 0), 1000)), 0, "", 9760},
		"a straggler":             {slices.Concat(hourly(monday, 3000), hourly(monday.Add(5000*time.Hour), 1)), 0, "", 5001},
		"sparse throughout":       {[]time.Time{monday, monday.AddDate(0, 0, 100), monday.AddDate(0, 0, 200)}, 0, "", 4801},
		"a gap that is allowed":   {slices.Concat(week, []time.Time{zero}), 60 * 365 * 24 * time.Hour, "", 491_160},
		"a gap that is forbidden": {slices.Concat(week, hourly(monday.AddDate(0, 0, 9), 1)), 24 * time.Hour, "2026-01-14", 168},
	} {
		config := Config{Step: span(t, "1h"), MaxGap: c.maxGap}
		if _, err := Plan(networkAt(c.times...), config); (err == nil) != (c.outlier == "") || !strings.Contains(fmt.Sprint(err), c.outlier) {
			t.Errorf("%s: error %v, want %q", name, err, c.outlier)
		}
		config.SkipOutliers = true
		s, err := Plan(networkAt(c.times...), config)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if s.Steps() != c.steps || !strings.Contains(strings.Join(s.Notes, ""), c.outlier) {
			t.Errorf("%s: %d steps, want %d; notes %q", name, s.Steps(), c.steps, s.Notes)
		}
	}
}

func TestEndsLengthenAReplayUnlessTheyStandForNever(t *testing.T) {
	network := networkAt(monday, monday, monday)
	network.Until = []int64{monday.AddDate(0, 0, 9).UnixNano(), monday.AddDate(73, 0, 0).UnixNano(), format.Forever}
	s, err := Plan(network, Config{Step: span(t, "1d")})
	if err != nil || s.Steps() != 10 || len(s.Notes) != 1 || !strings.Contains(s.Notes[0], "the end of 1 edge, from 2099") {
		t.Errorf("%+v, %v", s, err)
	}
}

func TestYearsAndMonthsFollowTheCalendar(t *testing.T) {
	date := func(text string) time.Time {
		at, err := time.Parse(time.DateOnly, text)
		if err != nil {
			t.Fatal(err)
		}
		return at
	}
	for _, c := range []struct{ window, step, first, last, want string }{
		{"1y", "1y", "1967-01-01", "1970-01-01", "1967-01-01/365d 1968-01-01 1969-01-01/366d 1970-01-01/365d"},
		{"0", "10y", "1989-06-01", "2000-01-02", "1990-01-01/0s 2000-01-01 2010-01-01"},
		{"3mo", "3mo", "2023-12-31", "2024-04-01", "2024-01-01/92d 2024-04-01/91d"},
		{"1mo", "1d", "2023-03-28", "2023-04-01", "2023-03-28/28d 2023-03-29 2023-03-30/29d 2023-03-31/30d 2023-04-01/31d"},
	} {
		s, err := Plan(networkAt(date(c.first), date(c.last)), Config{Window: span(t, c.window), Step: span(t, c.step)})
		if err != nil {
			t.Fatal(err)
		}
		var steps []string
		edges := 0
		for _, update := range s.Updates() {
			step := update.Time.Format(time.DateOnly)
			if update.Window != nil {
				step += "/" + update.Window.String()
			}
			steps, edges = append(steps, step), edges+len(update.Add)
		}
		if got := strings.Join(steps, " "); got != c.want || edges != 2 {
			t.Errorf("%+v: %d edges in %s", c, edges, got)
		}
	}
}
