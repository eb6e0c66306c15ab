package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/lingergraph/linger/internal/render/view"
	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/shared/wire"
)

const (
	// In a table of up to fewCommunities, those of up to wholeListMembers list every member. Others get one line.
	fewCommunities   = 4
	wholeListMembers = 64
	// A community's groups get sumRoom letters, beside its members if that leaves room for fewestBeside of those.
	sumRoom      = 26
	fewestBeside = 2
)

// listedCommunities leaves out the followed groups that the table of groups stands for.
func listedCommunities(report *wire.Report) (listed []*wire.Community) {
	for i := range report.Communities {
		if c := &report.Communities[i]; view.IsPick(c) || len(report.Groups) == 0 {
			listed = append(listed, c)
		}
	}
	return listed
}

// printCommunities lists the communities, and returns its footnotes.
func printCommunities(w io.Writer, report *wire.Report, listed []*wire.Community, width int) (footnotes []string) {
	var rows [][]string
	for _, c := range listed {
		id := c.ID
		if c.Followed {
			id += "*"
		}
		rows = append(rows, []string{id, strconv.Itoa(c.K), fmt.Sprintf("%.4f", c.Alpha), amount(c.Internal), amount(c.Cut), proof(c)})
	}
	printTable(w, width, []string{"id", "size", "alpha", "inside", "cut", "proof", "members"}, rows, func(room int) []string {
		return contents(listed, room)
	})
	if view.Judged(report) {
		printParagraphs(w, []string{verdictOnPeaks(listed)}, width)
	}

	footnotes = proofNotes(listed)
	if report.PendingProofs > 0 {
		footnotes = append(footnotes, fmt.Sprintf("Still to come: %s.", words.Count(report.PendingProofs, "proof")))
	}
	if slices.ContainsFunc(listed, func(c *wire.Community) bool { return c.Followed }) {
		footnotes = append(footnotes, "* is a followed group: events tell how it changes.")
	}
	if len(listed) > fewCommunities || slices.ContainsFunc(listed, func(c *wire.Community) bool { return c.K > wholeListMembers }) {
		footnotes = append(footnotes, "--json or -o members.csv lists every member.")
	}
	return footnotes
}

// contents gives each community's members, and beside or under them the groups that it is made of.
func contents(listed []*wire.Community, room int) (cells []string) {
	few, left := len(listed) <= fewCommunities, room-sumRoom-2
	sideBySide := !few && !slices.ContainsFunc(listed, func(c *wire.Community) bool {
		return utf8.RuneCountInString(strings.Join(sample(c.Members, fewestBeside), ", ")) > left
	})
	for _, c := range listed {
		cell := oneLine(c.Members, c.K, room)
		if few && c.K <= wholeListMembers {
			cell = strings.Join(wrap(sample(c.Members, c.K), ",", room), "\n")
		}
		switch {
		case len(c.MadeOf) == 0 || c.MadeOf[0].Group == c.ID: // which is a group itself
		case sideBySide:
			cell = fmt.Sprintf("%-*s  %s", left, oneLine(c.Members, c.K, left), madeOf(c, sumRoom))
		default:
			cell += "\n" + madeOf(c, room)
		}
		cells = append(cells, cell)
	}
	return cells
}

// madeOf writes a community as a sum of as many groups as fit, such as "= g1 + 4/12 of g2 + 3 nodes".
func madeOf(c *wire.Community, room int) string {
	for named := min(len(c.MadeOf), room); ; named-- {
		var terms []string
		rest := c.K
		for _, share := range c.MadeOf[:named] {
			rest -= share.Nodes
			if share.Nodes == share.K {
				terms = append(terms, share.Group)
			} else {
				terms = append(terms, fmt.Sprintf("%d/%d of %s", share.Nodes, share.K, share.Group))
			}
		}
		if rest > 0 {
			terms = append(terms, words.Count(rest, "node"))
		}
		if line := "= " + strings.Join(terms, " + "); named == 1 || len(line) <= room {
			return line
		}
	}
}

func verdictOnPeaks(listed []*wire.Community) string {
	weak := idsOf(listed, func(c *wire.Community) bool { return !c.Significant })
	switch {
	case len(weak) == 0 && len(listed) == 1:
		return "This set is stronger than chance."
	case len(weak) == 0:
		return "Each of these sets is stronger than chance."
	case len(weak) == 1:
		return weak[0] + " is no more than chance: " + view.ChanceMeans + "."
	case len(weak) == len(listed):
		return "These sets are no more than chance: " + view.ChanceMeans + "."
	}
	return idList(weak) + " are no more than chance: " + view.ChanceMeans + "."
}

// proofNotes explains the gaps, and says which prover spoke.
func proofNotes(listed []*wire.Community) (notes []string) {
	if slices.ContainsFunc(listed, func(c *wire.Community) bool { return c.Status == wire.Bounded }) {
		notes = append(notes, "A gap is the most by which a set of the same size could beat alpha; --exact on narrows it.")
	}
	var credits []string
	for _, prover := range [][2]string{{"branch-and-bound", "branch and bound"}, {"highs", "HiGHS"}} {
		ids := idsOf(listed, func(c *wire.Community) bool { return c.Prover == prover[0] })
		if len(ids) == len(listed) {
			credits = append(credits, prover[1])
		} else if len(ids) > 0 {
			credits = append(credits, prover[1]+" for "+idList(ids))
		}
	}
	if len(credits) > 0 {
		notes = append(notes, "Prover: "+strings.Join(credits, "; ")+".")
	}
	return notes
}

func idsOf(listed []*wire.Community, wanted func(*wire.Community) bool) (ids []string) {
	for _, c := range listed {
		if wanted(c) {
			ids = append(ids, c.ID)
		}
	}
	return ids
}

func idList(ids []string) string { return strings.Join(sample(ids, leadingGroups), ", ") }

func amount(weight float64) string {
	if weight == math.Trunc(weight) && weight < 1e12 {
		return strconv.FormatFloat(weight, 'f', 0, 64)
	}
	return strconv.FormatFloat(weight, 'g', 6, 64)
}

func proof(c *wire.Community) string {
	switch c.Status {
	case wire.Optimal:
		return "optimal"
	case wire.Bounded:
		return fmt.Sprintf("gap %.4f", view.Gap(c))
	}
	return "unproven"
}
