// Package neo4j reads the exports of Neo4j that list nodes and relationships together.
package neo4j

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/jsongraph"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
)

// Is knows APOC's CSV by its header, and the JSON of APOC and of Neo4j Browser.
func Is(s textio.Sample, _ bool) bool {
	return slices.ContainsFunc(textio.FirstLines(s.Head(), delimited.MostTitleRows), isHeader) || jsongraph.IsNeo4j(s)
}

var ownColumn = regexp.MustCompile(`(?i)\b_(id|labels|start|end)\b`)

func isHeader(line []byte) bool {
	const ownColumns = 4
	return bytes.Count(line, []byte{'_'}) >= ownColumns && !bytes.ContainsRune(line, '{') && len(ownColumn.FindAll(line, -1)) == ownColumns
}

// Read reads either kind.
func Read(b *build.Builder, in *textio.Source) error {
	if text := bytes.TrimSpace(in.Sample().Head()); len(text) > 0 && (text[0] == '{' || text[0] == '[') {
		return jsongraph.ReadNeo4j(b, in)
	}
	return readCSV(b, in)
}

// apoc reads a table with columns for nodes and columns for relationships. A row fills one of the two sets.
type apoc struct {
	delimited.Splitter
	nodes          build.Roster
	names          []string
	id, start, end int
	attributes     build.Attributes
}

func readCSV(b *build.Builder, in *textio.Source) error {
	a := apoc{nodes: build.Roster{B: b}}
	if err := a.readHeader(in); err != nil {
		return err
	}
	for in.Scan() {
		if text := textio.Trim(in.Text); len(text) == 0 || textio.IsMarked(text) {
			continue
		}
		if err := a.readRow(in); err != nil {
			return err
		}
	}
	return cmp.Or(in.Err, a.nodes.Close())
}

func (a *apoc) readHeader(in *textio.Source) error {
	for in.Scan() {
		if !isHeader(in.Text) {
			continue
		}
		a.Dialect = delimited.Detect(in.Text, 0)
		a.Split(bytes.ToLower(in.Text))
		a.names, a.Width = textio.Texts(a.Fields), len(a.Fields)
		a.id, a.start, a.end = slices.Index(a.names, "_id"), slices.Index(a.names, "_start"), slices.Index(a.names, "_end")
		if min(a.id, a.start, a.end) >= 0 {
			return nil
		}
	}
	return cmp.Or[error](in.Err, fault.New("no header has APOC's columns _id, _labels, _start and _end").Try(fault.Set(fault.Format, "edgelist", "to read a plain table")))
}

// nodeID is a number, or an element id such as 4:6f0c:17.
var nodeID = regexp.MustCompile(`^\d+(:.+:\d+)?$`)

func (a *apoc) readRow(in *textio.Source) error {
	b, line := a.nodes.B, in.Line
	if problem := a.Next(in); problem != nil {
		return b.BadRow(problem)
	}
	switch {
	case items.All(a.Fields, func(field []byte) bool { return len(field) == 0 }):
		return nil
	case len(a.Fields) < a.Width:
		return b.BadRow(fault.At(line, "the row has %d fields where the header has %d", len(a.Fields), a.Width))
	case len(a.Fields[a.start])+len(a.Fields[a.end]) > 0:
		return a.relationship(line)
	case !nodeID.Match(a.Fields[a.id]):
		return b.BadRow(fault.At(line, "the row %s is neither a node nor a relationship", fault.Quote(in.Text)))
	}
	var label build.NodeLabel
	for c, name := range a.names {
		label.Offer(schema.CaptionRank(name), a.Fields[c])
	}
	return a.nodes.Declare(a.Fields[a.id], label.Text, line)
}

func (a *apoc) relationship(line int) error {
	a.attributes.Reset()
	for c, name := range a.names {
		if !strings.HasPrefix(name, "_") && len(a.Fields[c]) > 0 {
			a.nodes.B.Offer(&a.attributes, []byte(name), a.Fields[c])
		}
	}
	return a.nodes.Link(a.Fields[a.start], a.Fields[a.end], &a.attributes, line)
}
