package main

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/lingergraph/linger/internal/render/view"
	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/shared/wire"
)

// Up to allGroups groups are all listed. Of more, the leadingGroups largest are.
const (
	allGroups     = 15
	leadingGroups = 10
)

// printGroups says what the groups are worth and lists the largest. It returns its footnotes.
func printGroups(w io.Writer, report *wire.Report, hierarchy *view.Hierarchy, width int) (footnotes []string) {
	if summary := hierarchy.Summary(report); len(summary) > 0 {
		fmt.Fprintln(w)
		printParagraphs(w, []string{strings.Join(summary, " ")}, width)
	}
	groups := hierarchy.Groups
	if len(groups) == 0 {
		return nil
	}
	shown := groups
	if len(groups) > allGroups {
		shown = groups[:leadingGroups]
	}
	heads, rows := groupTable(hierarchy, shown)
	fmt.Fprintln(w)
	printTable(w, width, heads, rows, func(room int) (cells []string) {
		for _, group := range shown {
			cells = append(cells, leadingMembers(group, room))
		}
		return cells
	})
	if rest := groups[len(shown):]; len(rest) > 0 {
		sizes := words.Number(rest[len(rest)-1].K)
		if rest[0].K > rest[len(rest)-1].K {
			sizes += " to " + words.Number(rest[0].K)
		}
		fmt.Fprintf(w, "and %s more, of %s nodes\n", words.Number(len(rest)), sizes)
	}
	return []string{"-o groups.csv gives every node's group, and -o report.html draws them."}
}

// groupTable has a column of verdicts only if they differ, and one of parents only if there are any.
func groupTable(hierarchy *view.Hierarchy, shown []*wire.Group) (heads []string, rows [][]string) {
	mixed := slices.ContainsFunc(hierarchy.Groups, func(g *wire.Group) bool { return g.Significant != shown[0].Significant })
	heads = []string{"group", "size", "alpha"}
	if mixed {
		heads = append(heads, "above chance")
	}
	if hierarchy.Coarsest > 0 {
		heads = append(heads, "part of")
	}
	for _, group := range shown {
		row := []string{group.ID, strconv.Itoa(group.K), fmt.Sprintf("%.4f", group.Alpha)}
		if mixed && group.Significant {
			row = append(row, "yes")
		} else if mixed {
			row = append(row, "no")
		}
		if hierarchy.Coarsest > 0 {
			row = append(row, group.Parent)
		}
		rows = append(rows, row)
	}
	return append(heads, "best-connected members"), rows
}

// leadingMembers names a group's hubs, and the other members too if they all fit.
func leadingMembers(group *wire.Group, room int) string {
	if group.K <= room {
		others := slices.DeleteFunc(slices.Clone(group.Members), func(label string) bool { return slices.Contains(group.Hubs, label) })
		if lines := wrap(sample(slices.Concat(group.Hubs, others), group.K), ",", room); len(lines) == 1 {
			return lines[0]
		}
	}
	return oneLine(group.Hubs, group.K, room)
}
