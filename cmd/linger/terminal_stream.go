package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/lingergraph/linger/internal/render/view"
	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/shared/wire"
)

// eventsOnScreen is how many of one version's events a terminal shows. The rest are counted.
const eventsOnScreen = 10

// eventLimit spares a terminal a flood. A pipe or a file gets every event, since a program may be reading.
func eventLimit(w io.Writer) int {
	if terminalWidth(w) > 0 {
		return eventsOnScreen
	}
	return math.MaxInt
}

// kindsByImportance puts changes in which groups exist before changes of size.
var kindsByImportance = []wire.Kind{wire.Merge, wire.Split, wire.Resurgence, wire.Death, wire.Birth, wire.Growth, wire.Contraction}

// reportLine sums up a version in a stream of them.
func reportLine(report *wire.Report) string {
	g := report.Graph
	line := fmt.Sprintf("%s version %d", g.ID, g.Version)
	if report.Revision > 1 {
		line += fmt.Sprintf(" revision %d", report.Revision)
	}
	if report.Deleted {
		return line + ": deleted"
	}
	return line + ": " + describeFindings(report)
}

func describeFindings(report *wire.Report) string {
	facts := []string{describeGraph(report.Graph)}
	if len(report.Groups) > 0 {
		facts = append(facts, words.Count(len(view.HierarchyOf(report).Groups), "group"))
	}
	switch {
	case report.Error != "":
		facts = append(facts, failure(report)+": "+words.Printable(report.Error))
	case len(report.Groups) == 0:
		facts = append(facts, words.Count(len(report.Communities), "community"))
	case report.Options.Curve != "off":
		facts = append(facts, words.Count(len(listedCommunities(report)), "peak"))
	}
	return strings.Join(facts, ", ")
}

func eventLine(e *wire.Event) string {
	line := fmt.Sprintf("%-11s %s", e.Kind, e.Community)
	if e.Kind != wire.Death {
		line += fmt.Sprintf(": %s, alpha %.3f", words.Count(len(e.Members), "member"), e.Alpha)
	}
	for _, detail := range []struct {
		name   string
		labels []string
	}{{"from", e.From}, {"joined", e.Joined}, {"left", e.Left}} {
		if len(detail.labels) > 0 {
			line += "; " + detail.name + " " + strings.Join(sample(detail.labels, 6), ", ")
		}
	}
	return line
}

// eventLines tells one version's events. Of more than limit it tells the most important, and counts the rest.
func eventLines(events []wire.Event, limit int) (lines []string) {
	if len(events) > limit {
		events = slices.SortedStableFunc(slices.Values(events), func(a, b wire.Event) int {
			return cmp.Or(
				cmp.Compare(slices.Index(kindsByImportance, a.Kind), slices.Index(kindsByImportance, b.Kind)),
				cmp.Compare(len(b.Joined)+len(b.Left), len(a.Joined)+len(a.Left)))
		})
	}
	untold := eventCounts{}
	for i := range events {
		if i < limit {
			lines = append(lines, eventLine(&events[i]))
		} else {
			untold[events[i].Kind]++
		}
	}
	if len(untold) > 0 {
		lines = append(lines, untold.String())
	}
	return lines
}

// eventCounts stands for the events that a person is not shown.
type eventCounts map[wire.Kind]int

func (counts eventCounts) String() string {
	var terms []string
	for _, kind := range kindsByImportance {
		if counts[kind] > 0 {
			terms = append(terms, words.Number(counts[kind])+" "+string(kind))
		}
	}
	return "and more events, which --json lists: " + strings.Join(terms, ", ")
}

func clockTime(t time.Time) string { return t.UTC().Format(time.DateTime) }
