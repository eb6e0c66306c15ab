package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
)

// This file knows the tables that would pass for an edge list, and are not one.

var (
	nameEnds  = fault.Pick(fault.Columns, "name the source and the target")
	asTwoMode = fault.Set(fault.Format, "biadjacency", "if its rows and columns are different nodes")
)

// checkNotNodeTable doubts a table with one row for each item of its first column,
// in which no path would be longer than two edges.
func (l *layout) checkNotNodeTable() error {
	const fewRows = 20
	source, target := l.at[schema.Source], l.at[schema.Target]
	if len(l.body) < fewRows || l.width < 3 || !l.hasRowNames(source) || Overlap(l.body, source, target).Shared > 0 {
		return nil
	}
	if l.name(source) == "" {
		l.b.Warn(fmt.Sprintf("no value of column %d occurs twice, so the table may describe nodes and not edges", source+1), nameEnds)
		return nil
	}
	return fault.New("none of the columns %s is known as a source or a target, and %s has a new value in every row",
		fault.QuoteAll(l.names), fault.Quote(l.name(source))).Try(nameEnds)
}

// refuseOtherTables knows the tables that are often given in place of the edges.
func (l *layout) refuseOtherTables() error {
	if names := delimited.Column(items.First(l.body, delimited.JudgedRows), schema.FindName(l.names, "shared name")); items.Most(names, cytoscapeEdge.MatchString) {
		return errors.New("this is Cytoscape's table of edges, which has no columns for their ends; export the network as SIF, GraphML or Cytoscape.js JSON")
	}
	if isNodeHeader(l.name(0), l.name(1)) && l.hasRowNames(0) {
		return fault.New("the columns %s describe nodes, not edges", fault.QuoteAll(l.names)).Try(fault.Edit("give the file of edges"), nameEnds)
	}
	for _, name := range l.names {
		if word := schema.Squash(name); l.width == 2 && schema.ValueRank(schema.Weight, word) > 0 && len(word) > 2 && items.Most(delimited.Column(l.body, schema.FindName(l.names, name)), literal.IsNumber) {
			return fault.New("the columns are %s, so a source or a target is missing", fault.QuoteAll(l.names)).Try(fault.Edit("add it"), fault.Set(fault.Columns, "source,target", ""))
		}
		if word := schema.Squash(name); word == "source" && l.countNodeColumns() < 2 {
			return fault.New("the columns are %s, so the target is missing", fault.QuoteAll(l.names)).Try(fault.Edit("add it"), nameEnds)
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
	source, target := l.at[schema.Source], l.at[schema.Target]
	body := items.First(l.body, delimited.JudgedRows)
	g := gridOf(body, source)
	if _, _, how := schema.NamedEnds(l.names); how == schema.Surely || g == nil || len(g) < 3 || l.width < 3 || !items.Most(delimited.Column(body, source), literal.IsNumber) {
		return nil
	}
	ends := Overlap(body, source, target)
	binary := g.isBinary() && (l.width > 3 || ends.loops > 0)
	rowLabels := source == 1 && target == 2 && l.hasRowNames(0) && !slices.ContainsFunc(delimited.Column(body, 0), literal.IsValue) &&
		(l.name(0) == "" && l.name(1) != "" && l.width > 3 || l.width > widestList && ends.loops > 0)
	isFraction := func(cell string) bool { return strings.HasPrefix(cell, "0.") || strings.HasPrefix(cell, ".") }
	squat := l.names == nil && len(g) <= l.width &&
		(l.width > widestList && g.at(0, 0) == 0 && g.at(1, 1) == 0 || slices.ContainsFunc(delimited.Column(body, target), isFraction))
	if !binary && !rowLabels && !squat {
		return nil
	}
	return fault.At(body[0].Line, "the rows look like those of a matrix that is not square or is cut short").Try(asTwoMode,
		fault.Set(fault.Format, "matrix", "if they are the same"), fault.Set(fault.Columns, l.at.String(), "if the rows are edges"))
}

// checkNotProvenance doubts a "source" that follows the target and shares nothing with it, as in drug,target,source.
func (l *layout) checkNotProvenance() error {
	source, target := l.at[schema.Source], l.at[schema.Target]
	if target == 0 || source < target || schema.Squash(l.name(source)) != "source" || l.holdsNoNodes(target-1) || l.hasRowNames(target-1) {
		return nil
	}
	named, before := Overlap(l.body, source, target), Overlap(l.body, target-1, target)
	if named.Shared > 0 || before.sources <= named.sources {
		return nil
	}
	return fault.New("the column %s may say where each edge was found, and %s hold its first node", fault.Quote(l.name(source)), fault.Quote(l.name(target-1))).Try(
		fault.Set(fault.Columns, schema.EndsAt(target-1, target).String(), "if so"),
		fault.Set(fault.Columns, fmt.Sprintf("source=%d,target=%d", source+1, target+1), "if not"))
}

// warnOfTwoKinds points out that user 7 and movie 7 have become one node.
func (l *layout) warnOfTwoKinds() {
	source, target := l.at[schema.Source], l.at[schema.Target]
	kind := func(c int) string { return strings.TrimSuffix(schema.Squash(l.name(c)), "id") }
	isThing := func(c int) bool { return slices.Contains(schema.ThingWords, kind(c)) }
	if kind(source) != "" && kind(target) != "" && isThing(source) != isThing(target) &&
		items.All(delimited.Column(l.body, source), literal.IsDigits) && Overlap(l.body, source, target).Shared > 0 {
		l.b.Warn(fmt.Sprintf("a number that is in both %s and %s is one node; if they are different kinds of node, put a letter before the numbers of one",
			fault.Quote(l.name(source)), fault.Quote(l.name(target))))
	}
}

// checkOneTable looks for another header after a gap, as where the edges follow a table of nodes.
func (e *edgeList) checkOneTable() error {
	t := table{rows: e.body}
	for i, r := range e.body[1:] {
		if r.Line == e.body[i].LastLine+1 || literal.IsNumber(r.Field(0)) || string(textio.Trim([]byte(r.Text))) == e.header {
			continue
		}
		if _, _, how := schema.NamedEnds(r.Fields); (how == schema.Surely || isNodeHeader(r.Field(0), r.Field(1))) && !t.recurs(i+1) {
			return fault.At(r.Line, "%s looks like the header of a second table; keep only the table of edges, or remove the gap above if this is an edge", fault.Quote(r.Text))
		}
	}
	return nil
}

func isNodeHeader(id, label string) bool {
	return slices.Contains([]string{"id", "nodeid", "node"}, schema.Squash(id)) && schema.LabelRank(label) > 0
}

// cytoscapeEdge is how Cytoscape names an edge: "a (interacts with) b".
var cytoscapeEdge = regexp.MustCompile(`^.+ \(.+\) .+$`)

// checkFirstRow looks again at a first row that could be a header in unknown
// words or in numbers, or the numbers of nodes and edges.
func (e *edgeList) checkFirstRow() error {
	b, r := e.b, e.body[0]
	lone := func(v uint32) bool { return !slices.Contains(b.Ends[2:], v) }
	if e.startsWithCounts() {
		return fault.At(r.Line, "%s could be an edge, or the numbers of nodes and edges", fault.Quote(r.Text)).
			Try(fault.Set(fault.Header, "yes", "to skip it"), fault.Set(fault.Header, "no", "to keep it"))
	}
	switch {
	case b.Records < len(b.Labels):
	case e.Delimiter == ',' && r.Field(0) == "0" && countsUp(r.Fields) && lone(b.Ends[0]):
		b.Warn(fmt.Sprintf("line %d (%s) was read as an edge, though no other row names node 0", r.Line, fault.Quote(r.Text)),
			fault.Set(fault.Header, "yes", "if it numbers the columns"))
	case !slices.ContainsFunc(r.Fields, literal.IsNumber) && lone(b.Ends[0]) && lone(b.Ends[1]):
		b.Warn(fmt.Sprintf("line %d (%s) was read as an edge, though no other row names its nodes", r.Line, fault.Quote(r.Text)),
			fault.Set(fault.Header, "yes", "if it is a header"))
	}
	return nil
}

// startsWithCounts compares the numbers of the first row with the nodes and edges of the others.
func (e *edgeList) startsWithCounts() bool {
	b, counts := e.b, literal.Naturals(e.body[0].Filled())
	if len(counts) < 2 || len(counts) > 3 || b.Records <= 5 || e.at[schema.Target] != 1 {
		return false
	}
	listed, largest, named := b.Records-1, 0, 0
	for v, label := range b.Labels {
		if v > int(max(b.Ends[0], b.Ends[1])) || slices.Contains(b.Ends[2:], uint32(v)) {
			id, isID := literal.Natural(label)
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
