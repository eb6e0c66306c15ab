package main

import (
	"fmt"
	"io"
	"regexp"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lingergraph/linger/shared/wire"
)

// divided is a report of a tracked graph with groups of some sizes, all followed and stronger than chance.
func divided(sizes ...int) *wire.Report {
	report := &wire.Report{Graph: wire.GraphInfo{ID: "g", Version: 3}, Options: wire.Options{}.WithDefaults()}
	for i, k := range sizes {
		group := wire.Group{ID: fmt.Sprint("c", i+1), K: k, Internal: 3, Cut: 2, Alpha: 0.6, Significant: true}
		for member := range k {
			group.Members = append(group.Members, fmt.Sprintf("n%d-%d", i+1, member))
		}
		group.Hubs = group.Members[k-1:]
		report.Graph.Nodes += k
		report.Groups = append(report.Groups, group)
		report.Communities = append(report.Communities, wire.Community{ID: group.ID, K: k, Members: group.Members, Method: "tracked", Followed: true})
	}
	return report
}

// expectPrinted takes patterns of lines, of which those that begin with ! must be absent.
func expectPrinted(t *testing.T, report *wire.Report, patterns ...string) string {
	t.Helper()
	var out strings.Builder
	if err := printReport(&out, report); err != nil {
		t.Fatal(err)
	}
	for _, pattern := range patterns {
		pattern, absent := strings.CutPrefix(pattern, "!")
		if regexp.MustCompile("(?m)"+pattern).MatchString(out.String()) == absent {
			t.Errorf("absent %t: %s in\n%s", absent, pattern, &out)
		}
	}
	return out.String()
}

func TestTheTerminalLeadsWithGroupsAndTiesPeaksToThem(t *testing.T) {
	report := divided(40, 3, 2, 1)
	report.Groups[2].Significant, report.Groups[1].Members[0] = false, "a,\x1b[31m"
	report.Groups[0].Parent, report.Groups[1].Parent = "g9", "g9"
	report.Groups = append(report.Groups, wire.Group{ID: "g9", Level: 1, K: 43})
	report.Communities = append(report.Communities,
		wire.Community{ID: "p1", K: 2, Members: []string{"x", "y"}, Alpha: 0.5, Status: wire.Optimal, Prover: "highs", Significant: true},
		wire.Community{
			ID: "p2", K: 7, Members: report.Groups[0].Members[:7], Alpha: 0.8, Status: wire.Bounded, UpperBound: 0.81231, Prover: "branch-and-bound",
			MadeOf: []wire.Share{{Group: "c1", Nodes: 4, K: 40}, {Group: "c2", Nodes: 3, K: 3}},
		})
	expectPrinted(t, report,
		`^3 groups keep 75% of the edges inside\. Of these, 2 are stronger than chance, with 93% of the nodes,\s+and\s+1\s+is\s+no\s+more`,
		`2\s+of\s+the\s+groups\s+join\s+into\s+1\s+coarser\s+group\.\s+1\s+node\s+stands\s+alone\.`,
		`^c1 +40 +0\.6000 +yes +g9 +n1-39, and 39 more$`, `^c2 .* n2-2, "a,\\x1b\[31m", n2-1$`, `^c3 +2 +0\.6000 +no `, `!^c4`, `!^c\d\*`,
		`^p2 +7 +0\.8000 .* gap 0\.0124 `, `^ += 4/40 of c1 \+ c2$`, `^p2 is no more than chance`,
		`^Prover: branch and bound for p2; HiGHS for p1\.$`)
}

func TestManyPeaksTakeALineEach(t *testing.T) {
	report := divided(100, 20, 20)
	for i := range fewCommunities + 1 {
		report.Communities = append(report.Communities, wire.Community{
			ID: fmt.Sprint("p", i), K: 35, Members: report.Groups[0].Members[:35],
			MadeOf: []wire.Share{{Group: "c2", Nodes: 20, K: 20}, {Group: "c1", Nodes: 12, K: 100}, {Group: "c3", Nodes: 3, K: 20}},
		})
	}
	expectPrinted(t, report, `^p0 .* n1-0, n1-1, .*more += c2 \+ 15 nodes\np1 `, `!^.{100}`)

	report.Groups[0].Members[0] = "a name that is rather long"
	expectPrinted(t, report, `^p0 .* a name that is rather long, n1-1, .*more\n += c2 \+ 12/100 of c1 \+ 3/20 of c3$`, `!^.{100}`)
}

func TestAPeakThatIsAFollowedGroupIsNotASumOfItself(t *testing.T) {
	report := divided(5, 4)
	report.Communities[0].Method, report.Communities[0].MadeOf = "shrink", []wire.Share{{Group: "c1", Nodes: 5, K: 5}}
	report.Curve = []wire.Point{{K: 2}, {K: 1_000_000}}
	expectPrinted(t, report, `^c1\* +5 `, `!= c1`, ` 1000000$`, `!^ {5}2.{89}`)
}

func TestAThousandFollowedGroupsFitAScreen(t *testing.T) {
	sizes := make([]int, 1000)
	for i := range sizes {
		sizes[i] = 30 - i/50
	}
	report := divided(sizes...)
	report.Options.Curve = "off"
	text := expectPrinted(t, report, `^1,000 groups keep .* Each is stronger than chance\.$`, `^and 990 more, of 11 to 30 nodes$`, `!peak`)
	if lines := strings.Count(text, "\n"); lines > 24 {
		t.Errorf("%d lines:\n%s", lines, text)
	}
	if got, want := reportLine(report), "g version 3: 20,500 nodes, 0 edges, 1,000 groups"; got != want {
		t.Errorf("the line is %q, want %q", got, want)
	}
}

func TestALongLabelIsCut(t *testing.T) {
	report := divided(2, 2)
	report.Groups[0].Members[1] = strings.Repeat("é", 5000)
	expectPrinted(t, report, `^c1 .* é{79}…, and 1 more$`)
}

func TestChanceIsToldOnlyWhereItWasTested(t *testing.T) {
	random := divided(5, 4)
	random.Groups[0].Significant, random.Groups[1].Significant = false, false
	expectPrinted(t, random, `^No group is stronger than chance\. 2 groups keep 75% of the edges inside, but a search finds`, `!above chance`)
	if line := reportLine(random); !strings.Contains(line, "2 groups (0 above chance)") {
		t.Errorf("the line is %q", line)
	}
	expectPrinted(t, divided(9), `^There is one group: no division of it is more than chance\.$`)

	firstRelease := divided(5, 4)
	firstRelease.Groups, firstRelease.Options = nil, wire.Options{}
	expectPrinted(t, firstRelease, `^c1\* +5 `, `^c2\* +4 `, `!chance`, `!groups\.csv`)
	firstRelease.Options.Grouping = "off"
	expectPrinted(t, firstRelease, `^These sets are no more than chance`, `!groups\.csv`)
}

func TestAFloodOfEventsIsCountedAfterTheMostImportant(t *testing.T) {
	events := make([]wire.Event, 1000)
	for i := range events {
		events[i] = wire.Event{Kind: wire.Growth, Community: fmt.Sprint("c", i)}
	}
	events[700].Kind, events[800].Joined = wire.Merge, []string{"ann"}
	lines := eventLines(events, onScreen)
	if len(lines) != onScreen.events+1 || !strings.Contains(lines[0], "c700") || !strings.Contains(lines[1], "c800") || !strings.HasSuffix(lines[onScreen.events], "also 990 growths, which --json lists") {
		t.Errorf("the lines are %q", lines)
	}
	if few := eventLines(events[699:701], onScreen); len(few) != 2 || !strings.Contains(few[0], "c699") {
		t.Errorf("two events give %q", few)
	}
	if piped := eventLines(events, eventRoomOf(io.Discard)); len(piped) != len(events) {
		t.Errorf("a pipe gets %d lines", len(piped))
	}
}

func TestAWatchOnATerminalTellsEachVersionInAFewLines(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		digest := newEventDigest(&out)
		expect := func(when string, lines int, ending string) {
			t.Helper()
			digest.mu.Lock()
			defer digest.mu.Unlock()
			if text := out.String(); strings.Count(text, "\n") != lines || !strings.HasSuffix(text, ending) {
				t.Fatalf("%s, it has printed\n%s", when, text)
			}
		}
		for range 600 {
			digest.add(&wire.Event{Graph: "a", Version: 1, Kind: wire.Birth})
			time.Sleep(digestPause / 2)
		}
		digest.add(&wire.Event{Graph: "b", Version: 2, Kind: wire.Death, Community: "c1"})
		expect("within a version", 0, "")
		digest.add(&wire.Event{Graph: "a", Version: 3, Kind: wire.Death, Community: "c2"})
		expect("at the next version", onScreen.events+1, "a version 1: and also 590 births, which --json lists\n")
		digest.flush("a")
		expect("before a report", onScreen.events+2, "a version 3: death       c2\n")
		time.Sleep(2 * digestPause)
		expect("after a pause", onScreen.events+3, "b version 2: death       c1\n")
		digest.add(&wire.Event{Graph: "b", Version: 4, Kind: wire.Death, Community: "c3"})
		digest.close()
		expect("at the end", onScreen.events+4, "c3\n")
	})
}
