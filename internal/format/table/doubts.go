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
	"github.com/lingergraph/linger/internal/format/reading"
	"github.com/lingergraph/linger/internal/format/schema"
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
	if _, _, how := schema.NamedEnds(l.names); how > schema.Weakly || len(l.body) < fewRows || l.width < 3 || !l.hasRowNames(source) || reading.Overlap(l.body, source, target).Shared > 0 {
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
	if _, _, how := schema.NamedEnds(l.names); how > schema.Weakly {
		return nil
	}
	if names := delimited.Column(items.First(l.body, delimited.JudgedRows), schema.FindName(l.names, "shared name")); items.Most(names, cytoscapeEdge.MatchString) {
		return errors.New("this is Cytoscape's table of edges, which has no columns for their ends; export the network as SIF, GraphML or Cytoscape.js JSON")
	}
	if isNodeHeader(l.name(0), l.name(1)) && l.hasRowNames(0) {
		return fault.New("the columns %s describe nodes, not edges", fault.QuoteAll(l.names)).Try(fault.Edit("give the file of edges"), nameEnds)
	}
	return nil
}

// lacksEnds explains a table in which no two columns could hold nodes.
func (l *layout) lacksEnds() error {
	if err := l.checkNoLoneEnd(); err != nil {
		return err
	}
	if l.names == nil {
		return fault.At(l.body[0].Line, "the row %s has no two fields that look like a source and a target", fault.Quote(l.body[0].Text)).Try(nameEnds)
	}
	return fault.New("the columns are %s, so a source or a target is missing", fault.QuoteAll(l.names)).Try(fault.Edit("add it"), nameEnds)
}

// checkNoLoneEnd doubts a column that is named as one end, if no column that was chosen could be the other.
func (l *layout) checkNoLoneEnd() error {
	_, _, how := schema.NamedEnds(l.names)
	for c, name := range l.names {
		r, isEnd := schema.LoneEnd(name)
		if !isEnd || how > schema.Weakly {
			continue
		}
		other := l.at[schema.Source] + l.at[schema.Target] - c
		if l.at[schema.Source] == absent || !l.isFree(c) && schema.IsKindWord(l.name(other)) {
			return fault.New("the columns are %s, so the %s is missing", fault.QuoteAll(l.names), 1-r).Try(fault.Edit("add it"), nameEnds)
		}
	}
	return nil
}

// checkNotCells doubts ends that look like the first cells of a matrix that is not square, or is cut short.
func (l *layout) checkNotCells() error {
	const widestList = 4
	source, target := l.at[schema.Source], l.at[schema.Target]
	body := items.First(l.body, delimited.JudgedRows)
	g := gridOf(body, source)
	if _, _, how := schema.NamedEnds(l.names); how == schema.Surely || l.b.Options.Format == "edgelist" || g == nil || len(g) < 3 || l.width < 3 || !items.Most(delimited.Column(body, source), literal.IsNumber) {
		return nil
	}
	ends := reading.Overlap(body, source, target)
	binary := g.isBinary() && (l.width > 3 || ends.Loops > 0)
	rowLabels := source == 1 && target == 2 && l.hasRowNames(0) && !slices.ContainsFunc(delimited.Column(body, 0), literal.IsValue) &&
		(l.name(0) == "" && l.name(1) != "" && l.width > 3 || l.width > widestList && ends.Loops > 0)
	isFraction := func(cell string) bool { return strings.HasPrefix(cell, "0.") || strings.HasPrefix(cell, ".") }
	squat := l.names == nil && len(g) <= l.width &&
		(l.width > widestList && g.at(0, 0) == 0 && g.at(1, 1) == 0 || slices.ContainsFunc(delimited.Column(body, target), isFraction))
	if !binary && !rowLabels && !squat {
		return nil
	}
	return fault.At(body[0].Line, "the rows look like those of a matrix that is not square or is cut short").Try(asTwoMode,
		fault.Set(fault.Format, "matrix", "if they are the same"), fault.Set(fault.Columns, l.at.String(), "if the rows are edges"))
}

// warnOfTwoKinds points out that user 7 and movie 7 have become one node.
func (l *layout) warnOfTwoKinds() {
	source, target := l.at[schema.Source], l.at[schema.Target]
	if l.name(source) != "" && l.name(target) != "" && schema.IsThing(l.name(source)) != schema.IsThing(l.name(target)) &&
		items.All(delimited.Column(l.body, source), literal.IsDigits) && reading.Overlap(l.body, source, target).Shared > 0 {
		l.b.Warn(fmt.Sprintf("a number that is in both %s and %s is one node; if they are different kinds of node, put a letter before the numbers of one",
			fault.Quote(l.name(source)), fault.Quote(l.name(target))))
	}
}

func isNodeHeader(id, label string) bool {
	return slices.Contains([]string{"id", "nodeid", "node"}, schema.Squash(id)) && schema.LabelRank(label) > 0
}

// cytoscapeEdge is how Cytoscape names an edge: "a (interacts with) b".
var cytoscapeEdge = regexp.MustCompile(`^.+ \(.+\) .+$`)
