package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"github.com/lingergraph/linger/internal/render/view"
	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/shared/wire"
)

const (
	defaultWidth = 100
	// narrowestCell is the room that a table's last column takes even if it must overflow.
	narrowestCell = 20
	// longestLabel is where a label is cut, so that one cannot fill the screen. Exports have it whole.
	longestLabel = 80
)

// printReport is the report for a person: its groups, its curve, and the communities at the peaks.
func printReport(w io.Writer, report *wire.Report) error {
	width, out := cmp.Or(terminalWidth(w), defaultWidth), bufio.NewWriter(w)
	heading := report.Graph.ID + ": " + describeGraph(report.Graph)
	if !report.Options.NoTracking {
		heading += fmt.Sprintf(", at version %d", report.Graph.Version)
	}
	fmt.Fprintln(out, heading)
	if report.Error != "" {
		fmt.Fprintf(out, "%s: %s.\n", capitalized(failure(report)), words.Printable(report.Error))
	}
	hierarchy := view.HierarchyOf(report)
	footnotes := printGroups(out, report, hierarchy, width)
	if len(report.Curve) > 1 {
		fmt.Fprintln(out)
		printChart(out, report, width)
	}
	listed := listedCommunities(report)
	switch {
	case len(listed) > 0:
		fmt.Fprintln(out)
		footnotes = append(footnotes, printCommunities(out, report, listed, width)...)
	case report.Error == "" && report.Options.Curve != "off":
		fmt.Fprintln(out, "\nNo peak: no size stands out.")
	}
	if len(listed) > 0 || len(hierarchy.Groups) > 0 {
		fmt.Fprintln(out, "\nalpha is the share of a set's edges that stay inside it.")
		printParagraphs(out, footnotes, width)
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

// failure says what a report's error has cost.
func failure(report *wire.Report) string {
	if len(report.Groups) > 0 {
		return "no curve"
	}
	return "not analysed"
}

func capitalized(ascii string) string { return strings.ToUpper(ascii[:1]) + ascii[1:] }

// printTable aligns all columns but the last, whose cells come from a function of the room that is left.
func printTable(w io.Writer, width int, heads []string, rows [][]string, last func(room int) []string) {
	var columns strings.Builder
	table := tabwriter.NewWriter(&columns, 0, 0, 2, ' ', 0)
	for _, row := range slices.Insert(rows, 0, heads[:len(heads)-1]) {
		fmt.Fprintln(table, strings.Join(row, "\t")+"\t")
	}
	_ = table.Flush() // a strings.Builder does not fail
	lines := strings.Split(columns.String(), "\n")
	fmt.Fprintln(w, lines[0]+heads[len(heads)-1])
	indent := utf8.RuneCountInString(lines[0])
	for i, cell := range last(max(width-indent-1, narrowestCell)) {
		fmt.Fprintln(w, lines[i+1]+strings.ReplaceAll(cell, "\n", "\n"+strings.Repeat(" ", indent)))
	}
}

func printParagraphs(w io.Writer, paragraphs []string, width int) {
	for _, paragraph := range paragraphs {
		fmt.Fprintln(w, strings.Join(wrap(strings.Fields(paragraph), "", width-1), "\n"))
	}
}

// sample makes the first labels safe to print, and says how many more there are.
func sample(labels []string, limit int) []string {
	return sampleOf(labels[:min(limit, len(labels))], len(labels))
}

func sampleOf(first []string, total int) []string {
	var shown []string
	for _, label := range first {
		if letters := []rune(label); len(letters) > longestLabel {
			label = string(letters[:longestLabel-1]) + "…"
		}
		if strings.ContainsAny(label, `,"`) || strings.TrimSpace(label) != label {
			label = strconv.Quote(label)
		}
		shown = append(shown, words.Printable(label))
	}
	if more := total - len(first); more > 0 {
		shown = append(shown, "and "+words.Number(more)+" more")
	}
	return shown
}

// oneLine lists as many of the first labels of a set as fit, and at least one.
func oneLine(first []string, total, width int) string {
	for count := min(len(first), width/len("a, ")+1); ; count-- {
		line := strings.Join(sampleOf(first[:count], total), ", ")
		if count <= 1 || utf8.RuneCountInString(line) <= width {
			return line
		}
	}
}

// wrap puts a separator after each item but the last, and breaks lines only between items.
func wrap(items []string, separator string, width int) []string {
	lines := []string{""}
	for i, item := range items {
		if i < len(items)-1 {
			item += separator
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
