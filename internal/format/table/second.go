package table

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
)

// This file finds a second table in a file, which would pass for more edges.

// checkNotHeader looks at the row that has just been split.
func (e *edgeList) checkNotHeader(text []byte, line int, afterGap bool) error {
	if line == e.body[0].Line || e.ragged || e.b.Options.Header == "no" || len(e.Fields) < 2 || !mayOpenHeader(e.Fields[0]) {
		return nil
	}
	names := textio.Texts(e.Fields)
	_, _, how := schema.NamedEnds(names)
	isHeader := how == schema.Surely || isNodeHeader(names[0], names[1]) || afterGap && schema.IsHeaderWord(names[0]) && schema.IsHeaderWord(names[1])
	// Among words, "from to" is an edge like any other.
	if !isHeader || !afterGap && e.names == nil && !e.ends.marked[0] {
		return nil
	}
	if slices.EqualFunc(names, e.names, strings.EqualFold) {
		return fault.At(line, "%s repeats the header in another spelling; remove it", fault.Quote(text))
	}
	return fault.At(line, "%s looks like the header of a second table", fault.Quote(text)).
		Try(fault.Edit("keep only the table of edges"), fault.Set(fault.Columns, e.columns(), "if it is an edge"))
}

// mayOpenHeader is a quick first test, since many rows bring two new nodes.
func mayOpenHeader(field []byte) bool {
	return len(field) > 1 && len(field) < 20 && !bytes.ContainsAny(field, "0123456789") && schema.IsKnownWord(string(field))
}

// checkNoNodeTable looks for rows that give each node a label or a class, above the edges or below them.
func (t *table) checkNoNodeTable(b *build.Builder, body []delimited.Row) error {
	const mostCuts = 4
	cuts := 0
	for i := 1; i < len(body) && cuts < mostCuts && !b.Columns.GivesEnds(); i++ {
		above, below := body[i-1], body[i]
		if below.Line == above.LastLine+1 && literal.IsDigits(above.Field(1)) == literal.IsDigits(below.Field(1)) {
			continue
		}
		cuts++
		gap := below.Line > above.LastLine+1
		isTGF := slices.ContainsFunc(t.comments, func(r delimited.Row) bool { return r.Line == below.Line-1 && strings.TrimSpace(r.Text) == "#" })
		line := body[0].Line
		switch {
		case isTGF && describesNodes(body[:i], body[i:], gap):
			return errors.New("this is a TGF file; save the network as GraphML or GML")
		case describesNodes(body[i:], body[:i], gap):
			line = below.Line
		case !describesNodes(body[:i], body[i:], gap):
			continue
		}
		return fault.At(line, "the rows from here on seem to describe nodes, in a second table beside that of the edges").
			Try(fault.Edit("keep only the table of edges"), fault.Set(fault.Columns, "source,target", "if all the rows are edges"))
	}
	return nil
}

// describesNodes says whether some rows name each node of the edges once, beside something that is
// no node or, if a gap sets them apart, beside one of a few classes.
func describesNodes(nodes, edges []delimited.Row, gap bool) bool {
	const fewNodes, nodesPerClass = 3, 3
	ids := items.SetOf(delimited.Column(nodes, 0))
	isListed := func(r delimited.Row) bool { return ids[r.Field(0)] && ids[r.Field(1)] }
	if len(nodes) < fewNodes || len(ids) < len(nodes) || 10*items.Count(edges, isListed) < 9*len(edges) {
		return false
	}
	return !slices.ContainsFunc(nodes, isListed) || gap && len(edges) > len(nodes) && nodesPerClass*len(items.SetOf(delimited.Column(nodes, 1))) <= len(nodes)
}
