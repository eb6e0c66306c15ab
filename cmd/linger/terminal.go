package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
	"unicode/utf8"

	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/shared/wire"
)

const (
	defaultWidth = 100
	// Of a larger community, only the first few members are shown.
	wholeListMembers = 64
	sampleMembers    = 12
)

// printReport is the report for a person: its curve, then its communities.
func printReport(w io.Writer, report *wire.Report) error {
	width, out := cmp.Or(terminalWidth(w), defaultWidth), bufio.NewWriter(w)
	heading := report.Graph.ID + ": " + describeGraph(report.Graph)
	if !report.Options.NoTracking {
		heading += fmt.Sprintf(", at version %d", report.Graph.Version)
	}
	fmt.Fprintln(out, heading)
	if report.Error != "" {
		fmt.Fprintf(out, "Not analysed: %s.\n", words.Printable(report.Error))
	}
	if len(report.Curve) > 1 {
		fmt.Fprintln(out)
		printChart(out, report, width)
	}
	switch {
	case len(report.Communities) > 0:
		fmt.Fprintln(out)
		printCommunities(out, report, width)
	case report.Error == "":
		fmt.Fprintln(out, "\nNo peak, so no community.")
	}
	return out.Flush()
}

func describeGraph(g wire.GraphInfo) string {
	noun := "edge"
	if g.Weighted {
		noun = "weighted edge"
	}
	return words.Count(g.Nodes, "node") + ", " + words.Count(g.Edges, noun)
}

func printCommunities(w io.Writer, report *wire.Report, width int) {
	var columns strings.Builder
	table := tabwriter.NewWriter(&columns, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, "id\tsize\talpha\tinside\tcut\tproof\t\n")
	anyFollowed := false
	for _, c := range report.Communities {
		if c.Followed {
			c.ID, anyFollowed = c.ID+"*", true
		}
		fmt.Fprintf(table, "%s\t%d\t%.4f\t%s\t%s\t%s\t\n", c.ID, c.K, c.Alpha, amount(c.Internal), amount(c.Cut), proof(c))
	}
	_ = table.Flush() // a strings.Builder does not fail
	rows := strings.Split(columns.String(), "\n")
	fmt.Fprintln(w, rows[0]+"members")

	indent, shortened := utf8.RuneCountInString(rows[0]), false
	for i, c := range report.Communities {
		limit := c.K
		if c.K > wholeListMembers {
			limit, shortened = sampleMembers, true
		}
		lines := wrap(sample(c.Members, limit), max(width-indent-1, 20))
		fmt.Fprintln(w, rows[i+1]+strings.Join(lines, "\n"+strings.Repeat(" ", indent)))
	}
	fmt.Fprintln(w, "\nalpha is the share of a community's edges that stay inside it.")
	if anyFollowed {
		fmt.Fprintln(w, "* is a followed group: events tell how it changes, and it is listed even if it is no peak.")
	}
	if shortened {
		fmt.Fprintln(w, "--json or -o members.csv lists every member.")
	}
	if report.PendingProofs > 0 {
		fmt.Fprintf(w, "Still to come: %s.\n", words.Count(report.PendingProofs, "proof"))
	}
}

func amount(weight float64) string {
	if weight == math.Trunc(weight) && weight < 1e12 {
		return strconv.FormatFloat(weight, 'f', 0, 64)
	}
	return strconv.FormatFloat(weight, 'g', 6, 64)
}

func proof(c wire.Community) string {
	switch c.Status {
	case wire.Optimal:
		return "optimal"
	case wire.Bounded:
		return fmt.Sprintf("at most %.4f", math.Ceil(c.UpperBound*1e4)/1e4)
	}
	return "unproven"
}

// sample makes the first labels safe to print, and says how many more there are.
func sample(labels []string, limit int) []string {
	var shown []string
	for _, label := range labels[:min(limit, len(labels))] {
		if strings.ContainsAny(label, `,"`) || strings.TrimSpace(label) != label {
			label = strconv.Quote(label)
		}
		shown = append(shown, words.Printable(label))
	}
	if more := len(labels) - limit; more > 0 {
		shown = append(shown, "and "+words.Number(more)+" more")
	}
	return shown
}

func wrap(items []string, width int) []string {
	lines := []string{""}
	for i, item := range items {
		if i < len(items)-1 {
			item += ","
		}
		switch last := &lines[len(lines)-1]; {
		case *last == "":
			*last = item
		case utf8.RuneCountInString(*last+" "+item) <= width:
			*last += " " + item
		default:
			lines = append(lines, item)
		}
	}
	return lines
}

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
	if report.Error != "" {
		return describeGraph(report.Graph) + ", not analysed: " + words.Printable(report.Error)
	}
	return describeGraph(report.Graph) + ", " + words.Count(len(report.Communities), "community")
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

func clockTime(t time.Time) string { return t.UTC().Format(time.DateTime) }
