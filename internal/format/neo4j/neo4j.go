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
	"github.com/lingergraph/linger/internal/format/jsongraph"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
)

// Is knows APOC's CSV by its header, and the JSON of APOC and of Neo4j Browser.
func Is(s textio.Sample, _ bool) bool { return apocHeader.Match(s.Head()) || jsongraph.IsNeo4j(s) }

var apocHeader = regexp.MustCompile(`^"?_id"?[,;\t|]"?_labels"?[,;\t|].*\b_start\b`)

// Read reads either kind.
func Read(b *build.Builder, in *textio.Source) error {
	if text := bytes.TrimSpace(in.Sample().Head()); len(text) > 0 && (text[0] == '{' || text[0] == '[') {
		return jsongraph.ReadNeo4j(b, in)
	}
	return readCSV(b, in)
}

// apoc reads a table whose first columns are a node's and whose last are a relationship's. A row fills one of the two.
type apoc struct {
	delimited.Splitter
	nodes      build.Roster
	names      []string
	start, end int
	attributes build.Attributes
}

func readCSV(b *build.Builder, in *textio.Source) error {
	if !in.ScanContent("") {
		return cmp.Or(in.Err, fault.ErrEmpty)
	}
	a := apoc{nodes: build.Roster{B: b}}
	a.Dialect = delimited.Dialect{Delimiter: ',', Quote: '"'}
	if i := bytes.IndexAny(in.Text, ",;\t|"); i >= 0 {
		a.Delimiter = in.Text[i]
	}
	a.Split(in.Text)
	a.names, a.Width = textio.Texts(a.Fields), len(a.Fields)
	if a.start, a.end = slices.Index(a.names, "_start"), slices.Index(a.names, "_end"); a.start < 1 || a.end < 1 {
		return in.Errorf("the header lacks _start or _end, which APOC writes").Try(fault.Unset(fault.Format, "to detect the format"))
	}
	for in.Scan() {
		if len(textio.Trim(in.Text)) == 0 {
			continue
		}
		if err := a.readRow(in); err != nil {
			return err
		}
	}
	if in.Err != nil {
		return in.Err
	}
	b.Relabel(a.nodes.Labels) // an export of some relationships need not list their nodes
	return nil
}

func (a *apoc) readRow(in *textio.Source) error {
	b, line := a.nodes.B, in.Line
	if problem := a.Next(in); problem != nil {
		return b.BadRow(problem)
	}
	if len(a.Fields) != a.Width && (len(a.Fields[0]) == 0 || in.Unended || len(a.Fields) < a.start) {
		return b.BadRow(fault.At(line, "the row has %d fields where the header has %d", len(a.Fields), a.Width))
	}
	if len(a.Fields[0]) > 0 {
		var label build.NodeLabel
		for c, name := range a.names[:a.start] {
			label.Offer(schema.CaptionRank(name), a.Fields[c])
		}
		return a.nodes.Declare(a.Fields[0], label.Text, line)
	}
	a.attributes.Reset()
	for c := a.start; c < a.Width; c++ {
		if !strings.HasPrefix(a.names[c], "_") && len(a.Fields[c]) > 0 {
			b.Offer(&a.attributes, []byte(a.names[c]), a.Fields[c])
		}
	}
	return a.nodes.Link(a.Fields[a.start], a.Fields[a.end], &a.attributes, line)
}
