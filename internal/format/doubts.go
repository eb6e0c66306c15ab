package format

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// This file knows the tables that would pass for an edge list, and are not one.

// checkNotNodeTable doubts a table with one row for each item of its first column,
// in which no path would be longer than two edges.
func (l *layout) checkNotNodeTable() error {
	const fewRows = 20
	source, target := l.at[sourceRole], l.at[targetRole]
	if len(l.body) < fewRows || l.width < 3 || !l.hasRowNames(source) || overlap(l.body, source, target).shared > 0 {
		return nil
	}
	if l.name(source) == "" {
		l.b.warn(fmt.Sprintf("no value of column %d occurs twice, so the table may describe nodes and not edges; --columns chooses other columns", source+1))
		return nil
	}
	return fmt.Errorf("none of the columns %s is known as a source or a target, and %s has a new value in every row; name the two with --columns",
		quoteAll(l.names), quote(l.name(source)))
}

// refuseOtherTables knows the tables that are often given in place of the edges.
func (l *layout) refuseOtherTables() error {
	if names := column(first(l.body, judgedRows), findName(l.names, "shared name")); most(names, cytoscapeEdge.MatchString) {
		return errors.New("this is Cytoscape's table of edges, which has no columns for their ends; export the network as SIF, GraphML or Cytoscape.js JSON")
	}
	if isNodeHeader(l.name(0), l.name(1)) && l.hasRowNames(0) {
		return fmt.Errorf("the columns %s describe nodes, not edges; give the file of edges, or name two columns with --columns", quoteAll(l.names))
	}
	for _, name := range l.names {
		if word := squash(name); l.width == 2 && valueRank(weightRole, word) > 0 && len(word) > 2 && most(column(l.body, findName(l.names, name)), isNumber) {
			return fmt.Errorf("the columns are %s, so a source or a target is missing; add it, or pass --columns source,target", quoteAll(l.names))
		}
		if word := squash(name); word == "source" && l.countNodeColumns() < 2 {
			return fmt.Errorf("the columns are %s, so the target is missing; add it, or name two columns with --columns", quoteAll(l.names))
		}
	}
	return nil
}

func (l *layout) countNodeColumns() int {
	n := 0
	for c := range min(l.width, 8) {
		if !l.holdsNoNodes(c) {
			n++
		}
	}
	return n
}

// checkNotCells doubts ends that look like the first cells of a matrix that is not square, or is cut short.
func (l *layout) checkNotCells() error {
	const widestList = 4
	source, target := l.at[sourceRole], l.at[targetRole]
	body := first(l.body, judgedRows)
	g := gridOf(body, source)
	if _, _, how := namedEnds(l.names); how == surely || g == nil || len(g) < 3 || l.width < 3 || !most(column(body, source), isNumber) {
		return nil
	}
	ends := overlap(body, source, target)
	binary := g.isBinary() && (l.width > 3 || ends.loops > 0)
	rowLabels := source == 1 && target == 2 && l.hasRowNames(0) && !slices.ContainsFunc(column(body, 0), isValue) &&
		(l.name(0) == "" && l.name(1) != "" && l.width > 3 || l.width > widestList && ends.loops > 0)
	isFraction := func(cell string) bool { return strings.HasPrefix(cell, "0.") || strings.HasPrefix(cell, ".") }
	squat := l.names == nil && len(g) <= l.width &&
		(l.width > widestList && g.at(0, 0) == 0 && g.at(1, 1) == 0 || slices.ContainsFunc(column(body, target), isFraction))
	if !binary && !rowLabels && !squat {
		return nil
	}
	return atLine(body[0].line, "the rows look like those of a matrix that is not square or is cut short; pass --format biadjacency if its rows "+
		"and columns are different nodes, --format matrix if they are the same, or --columns %s if the rows are edges", columnsFlag(l.at))
}

// checkNotProvenance doubts a "source" that follows the target and shares nothing with it, as in drug,target,source.
func (l *layout) checkNotProvenance() error {
	source, target := l.at[sourceRole], l.at[targetRole]
	if target == 0 || source < target || squash(l.name(source)) != "source" || l.holdsNoNodes(target-1) || l.hasRowNames(target-1) {
		return nil
	}
	named, before := overlap(l.body, source, target), overlap(l.body, target-1, target)
	if named.shared > 0 || before.sources <= named.sources {
		return nil
	}
	return fmt.Errorf("the column %s may say where each edge was found, and %s hold its first node; if so pass --columns %s, and otherwise --columns source=%d,target=%d",
		quote(l.name(source)), quote(l.name(target-1)), columnsFlag([roleCount]int{target - 1, target, absent, absent}), source+1, target+1)
}

// warnOfTwoKinds points out that user 7 and movie 7 have become one node.
func (l *layout) warnOfTwoKinds() {
	source, target := l.at[sourceRole], l.at[targetRole]
	kind := func(c int) string { return strings.TrimSuffix(squash(l.name(c)), "id") }
	isThing := func(c int) bool { return slices.Contains(thingWords, kind(c)) }
	if kind(source) != "" && kind(target) != "" && isThing(source) != isThing(target) &&
		all(column(l.body, source), isDigits) && overlap(l.body, source, target).shared > 0 {
		l.b.warn(fmt.Sprintf("a number that is in both %s and %s is one node; if they are different kinds of node, put a letter before the numbers of one",
			quote(l.name(source)), quote(l.name(target))))
	}
}

// checkOneTable looks for another header after a gap, as where the edges follow a table of nodes.
func (e *edgeList) checkOneTable() error {
	t := table{rows: e.body}
	for i, r := range e.body[1:] {
		if r.line == e.body[i].lastLine+1 || isNumber(r.field(0)) || string(trim([]byte(r.text))) == e.header {
			continue
		}
		if _, _, how := namedEnds(r.fields); (how == surely || isNodeHeader(r.field(0), r.field(1))) && !t.recurs(i+1) {
			return atLine(r.line, "%s looks like the header of a second table; keep only the table of edges, or remove the gap above if this is an edge", quote(r.text))
		}
	}
	return nil
}

func isNodeHeader(id, label string) bool {
	return slices.Contains([]string{"id", "nodeid", "node"}, squash(id)) && labelRank(label) > 0
}

// cytoscapeEdge is how Cytoscape names an edge: "a (interacts with) b".
var cytoscapeEdge = regexp.MustCompile(`^.+ \(.+\) .+$`)

// checkFirstRow looks again at a first row that could be a header in unknown
// words or in numbers, or the numbers of nodes and edges.
func (e *edgeList) checkFirstRow() error {
	b, r := e.b, e.body[0]
	lone := func(v uint32) bool { return !slices.Contains(b.Ends[2:], v) }
	if e.startsWithCounts() {
		return atLine(r.line, "%s could be an edge, or the numbers of nodes and edges; pass --header yes to skip it, or --header no to keep it", quote(r.text))
	}
	switch {
	case b.records < len(b.Labels):
	case e.delimiter == ',' && r.field(0) == "0" && countsUp(r.fields) && lone(b.Ends[0]):
		b.warn(fmt.Sprintf("line %d (%s) was read as an edge, though no other row names node 0; if it numbers the columns, pass --header yes", r.line, quote(r.text)))
	case !slices.ContainsFunc(r.fields, isNumber) && lone(b.Ends[0]) && lone(b.Ends[1]):
		b.warn(fmt.Sprintf("line %d (%s) was read as an edge, though no other row names its nodes; if it is a header, pass --header yes", r.line, quote(r.text)))
	}
	return nil
}

// startsWithCounts compares the numbers of the first row with the nodes and edges of the others.
func (e *edgeList) startsWithCounts() bool {
	b, counts := e.b, naturals(e.body[0].filled())
	if len(counts) < 2 || len(counts) > 3 || b.records <= 5 || e.at[targetRole] != 1 {
		return false
	}
	listed, largest, named := b.records-1, 0, 0
	for v, label := range b.Labels {
		if v > int(max(b.Ends[0], b.Ends[1])) || slices.Contains(b.Ends[2:], uint32(v)) {
			id, isID := natural(label)
			if !isID {
				id = len(b.Labels)
			}
			largest, named = max(largest, id), named+1
		}
	}
	fit := func(nodes, edges int) bool {
		// A number well beyond ids that leave few gaps is no id, even if the file has fewer edges.
		beyond := largest < 2*named && edges > largest+largest/4+2 && nodes >= largest && 2*edges >= listed
		return beyond || edges == listed && (nodes == largest || nodes == largest+1 || nodes == named && edges > named)
	}
	// The usual orders are doubted even where the number of edges could be an id.
	last, noID := counts[len(counts)-1], listed > largest+1
	return (len(counts) == 2 || counts[1] > largest+1) && fit(counts[0], counts[1]) ||
		noID && counts[0] == listed && fit(counts[1], listed) ||
		len(counts) == 3 && last == listed && (noID || counts[0] == counts[1]) && fit(max(counts[0], counts[1]), listed)
}
