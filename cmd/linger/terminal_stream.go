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

// eventRoom is how many of one version's events are told, and how many labels of each list. The rest are counted.
type eventRoom struct{ events, labels int }

// A terminal is spared a flood. A pipe or a file gets every event, since a program may be reading.
var (
	onScreen = eventRoom{events: 10, labels: 3}
	inPipe   = eventRoom{events: math.MaxInt, labels: 6}
)

func eventRoomOf(w io.Writer) eventRoom {
	if terminalWidth(w) > 0 {
		return onScreen
	}
	return inPipe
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
		facts = append(facts, describeGroups(view.HierarchyOf(report).Groups))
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

// describeGroups tells how many groups are more than chance, unless all are.
func describeGroups(groups []*wire.Group) string {
	text, strong := words.Count(len(groups), "group"), 0
	for _, group := range groups {
		if group.Significant {
			strong++
		}
	}
	if strong < len(groups) {
		text += " (" + words.Number(strong) + " above chance)"
	}
	return text
}

func eventLine(e *wire.Event, room eventRoom) string {
	line := fmt.Sprintf("%-11s %s", e.Kind, e.Community)
	if e.Kind != wire.Death {
		line += fmt.Sprintf(": %s, alpha %.3f", words.Count(len(e.Members), "member"), e.Alpha)
	}
	for _, detail := range []struct {
		name   string
		labels []string
	}{{"from", e.From}, {"joined", e.Joined}, {"left", e.Left}} {
		if len(detail.labels) > 0 {
			line += "; " + detail.name + " " + strings.Join(sample(detail.labels, room.labels), ", ")
		}
	}
	return line
}

// eventLines tells one version's events. Of a flood it tells the most important, and counts the rest.
func eventLines(events []wire.Event, room eventRoom) (lines []string) {
	if len(events) > room.events {
		events = slices.SortedStableFunc(slices.Values(events), func(a, b wire.Event) int {
			return cmp.Or(
				cmp.Compare(slices.Index(kindsByImportance, a.Kind), slices.Index(kindsByImportance, b.Kind)),
				cmp.Compare(len(b.Joined)+len(b.Left), len(a.Joined)+len(a.Left)))
		})
	}
	untold := eventCounts{}
	for i := range events {
		if i < room.events {
			lines = append(lines, eventLine(&events[i], room))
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
			terms = append(terms, words.Count(counts[kind], string(kind)))
		}
	}
	return "and also " + strings.Join(terms, ", ") + ", which --json lists"
}

func clockTime(t time.Time) string { return t.UTC().Format(time.DateTime) }
