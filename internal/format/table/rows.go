package table

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/frame"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
	"github.com/lingergraph/linger/internal/words"
)

// This file reads the rows of an edge list, and tells the bad ones.

func (e *edgeList) read(in *textio.Source) error {
	e.b.Streaming = in.Live
	isPlain := e.IsPlain() && !e.zeek && e.ends.separator == 0 && e.ends.spaces[0] == "" && e.b.Options.Missing == nil
	e.isBare = isPlain && max(e.at[schema.Source], e.at[schema.Target]) == 1
	for in.Scan() {
		if isPlain && e.b.Records > 0 && !e.ended && in.Line == e.lastLine+1 && e.SplitPlain(in.Text) && e.isOrdinary(in.Text) {
			e.rows, e.lastLine = e.rows+1, in.Line
			if err := e.link(in.Text, in.Line, false); err != nil {
				return err
			}
			continue
		}
		text := textio.Trim(in.Text)
		if len(text) == 0 {
			continue
		}
		if e.zeek && bytes.HasPrefix(text, zeekFields) && string(text) != e.header {
			return in.Errorf("a log with other fields starts here; put each in a file of its own")
		}
		if textio.IsMarked(text) && e.isComment(in) || in.Line <= e.skip || string(text) == e.header {
			continue
		}
		if e.ended || frame.MayBeFooter(text) {
			if isFooter, err := e.takeFooter(text, in.Line); err != nil {
				return err
			} else if isFooter {
				continue
			}
		}
		if err := e.readRow(in); err != nil {
			return err
		}
	}
	if in.Err != nil {
		return in.Err
	}
	return e.close(in)
}

// isComment decides whether a line that opens with a comment mark is one.
func (e *edgeList) isComment(in *textio.Source) bool {
	if e.zeek {
		return true
	}
	if match := snapCounts.FindSubmatch(in.Text); match != nil {
		n, _ := literal.Natural(match[1])
		e.declared += n
	}
	shaped := e.Split(in.Text) && delimited.IsTagRow(e.Fields) && len(e.Fields) == e.width && len(e.body) > 0
	switch {
	case shaped && e.hashtags:
		return false
	case !shaped || in.Line < e.body[0].Line && (e.skip == 0 || in.Line <= e.skip):
	case e.Delimiter != delimited.Blanks && !e.isCommentedEdge():
		e.b.Decide("rows that start with # or %", "read as edges, since they have the table's shape")
		return false
	default:
		e.b.Warn("lines that start with # or % were skipped as comments, though some have the shape of edges; if such a label is meant, put it in quotes")
	}
	e.comments++
	return true
}

// isCommentedEdge says whether the row would name a known node without its mark.
func (e *edgeList) isCommentedEdge() bool {
	if e.labels == nil {
		e.labels = items.SetOf(append(delimited.Column(e.body, 0), delimited.Column(e.body, 1)...))
	}
	bare := string(e.Fields[0][1:])
	return e.labels[bare] || literal.IsNumber(bare) || literal.IsNumber(e.body[0].Field(0))
}

func (e *edgeList) field(r schema.Role) []byte {
	if c := e.at[r]; uint(c) < uint(len(e.Fields)) {
		return e.Fields[c]
	}
	return nil
}

func (e *edgeList) readRow(in *textio.Source) error {
	line := in.Line
	e.rows++
	problem := e.Next(in)
	afterGap := line > e.lastLine+1
	e.lastLine = in.Line
	if problem != nil {
		return cmp.Or(in.Err, e.b.BadRow(problem))
	}
	source, target := e.field(schema.Source), e.field(schema.Target)
	switch {
	case len(e.body) == 0 && len(source) > 0:
		return fault.At(line, "the first edge comes after more than %d MiB of comments; remove them", bounds.Sample>>20)
	case len(source) == 0 || len(target) == 0 && e.ends.separator == 0:
		if items.All(e.Fields, func(field []byte) bool { return len(field) == 0 }) {
			return nil
		}
		problem = e.explainShortRow(in, line)
	case len(e.Fields) != e.width && len(target) > 0 || e.Multiline:
		problem = e.checkOddRow(in, line)
	}
	if problem == nil {
		problem = e.checkEnds(source, target, in.Text, line)
	}
	if problem != nil {
		if err := e.checkNotHeader(in.Text, line, afterGap); err != nil {
			return err
		}
		if e.Multiline {
			e.GiveBack(in)
		}
		return e.b.BadRow(problem)
	}
	if e.b.Streaming && afterGap {
		if err := e.checkNotHeader(in.Text, line, afterGap); err != nil {
			return err
		}
	}
	return e.link(in.Text, line, afterGap)
}

// isOrdinary says whether a plain line, once split, needs none of the checks of [edgeList.readRow].
func (e *edgeList) isOrdinary(text []byte) bool {
	return len(e.Fields) == e.width && !textio.IsMarked(text) && (!frame.MayBeFooter(text) || !frame.IsFooter(text)) && string(text) != e.header &&
		literal.Absence(e.field(schema.Source)) == literal.Present && literal.Absence(e.field(schema.Target)) == literal.Present
}

// link adds the edge of a row that has passed its checks.
func (e *edgeList) link(text []byte, line int, afterGap bool) error {
	known := len(e.b.Labels)
	if err := e.add(e.field(schema.Source), e.field(schema.Target), line); err != nil || len(e.b.Labels) < known+2 {
		return err
	}
	return e.checkNotHeader(text, line, afterGap) // only a row of two new nodes can be one
}

func (e *edgeList) add(source, target []byte, line int) error {
	if e.isBare && len(e.Fields) == 2 {
		return e.b.Join(source, target, line)
	}
	v := build.Values{Weight: e.field(schema.Weight), Time: e.field(schema.Time), Until: e.field(schema.Until), Action: e.field(schema.Action)}
	if e.Dict != nil {
		if e.Dict[len(e.Dict)-1] != '}' {
			return e.b.BadRow(fault.At(line, "the attributes %s do not end with a brace: the line is cut short", fault.Quote(e.Dict)))
		}
		e.attributes.Reset()
		delimited.DictEntries(e.Dict, func(name, value []byte) { e.b.Offer(&e.attributes, name, value) })
		var err error
		if v, err = e.b.Accept(&e.attributes, line); err != nil {
			return err
		}
	}
	if e.ends.separator != 0 || e.ends.spaces[0] != "" {
		return e.linkEach(source, target, v, line)
	}
	return e.b.Link(source, target, v, line)
}

// explainShortRow refuses a row without both ends.
func (e *edgeList) explainShortRow(in *textio.Source, line int) *fault.Error {
	missing := schema.Target
	if len(e.field(schema.Source)) == 0 {
		missing = schema.Source
	}
	remedies := []fault.Remedy{fault.Edit("complete the row or remove it")}
	doubt := ""
	switch {
	case in.Unended && e.b.Records > 0:
		doubt = "; the file may be cut short"
	case e.b.Records == 0 && len(e.Fields) == 1:
		remedies = append(remedies, fault.Pick(fault.Delimiter, "name the delimiter"), fault.Pick(fault.Format, "the format"))
	}
	return fault.At(line, "the row %s has no %s in column %d (delimiter: %s)%s", fault.Quote(in.Text), missing, e.at[missing]+1, e.Dialect, doubt).Try(remedies...)
}

// checkOddRow refuses a row whose shape suggests that its fields have shifted or been lost.
func (e *edgeList) checkOddRow(in *textio.Source, line int) *fault.Error {
	if e.Multiline && slices.ContainsFunc([]schema.Role{schema.Source, schema.Target}, func(r schema.Role) bool {
		return bytes.IndexByte(e.field(r), '\n') >= 0 && bytes.IndexByte(e.field(r), e.Delimiter) >= 0
	}) {
		return fault.At(line, "a quote opens here and takes in the rows up to line %d", in.Line).Try(fault.Edit("close or remove it"))
	}
	n := len(e.Fields)
	for n > e.width && len(e.Fields[n-1]) == 0 {
		n--
	}
	if n < e.width && in.Unended && !e.narrow && e.b.Records > 2 && len(e.body[0].Filled()) > n {
		return fault.At(line, "the last row has %d of %d fields and no line end: the file is cut short", n, e.width).Try(fault.Edit("get it again"), fault.Edit("complete the row"))
	}
	e.narrow = e.narrow || n < e.width
	optionalWeight := e.names == nil && max(n, e.width) == 3 && (n == 2 || literal.IsNumber(string(e.Fields[2])) || literal.IsMissing(string(e.Fields[2])))
	if n == e.width || e.ragged || optionalWeight && !e.Dicts || n < e.width && (e.names != nil || e.Delimiter != delimited.Blanks && e.width > len(e.body[0].Filled())) {
		return nil
	}
	err := fault.At(line, "the row %s has %d fields where others have %d", fault.Quote(in.Text), n, e.width).
		Try(fault.Edit("put labels that hold the delimiter in quotes"), fault.Set(fault.Columns, e.columns(), "to ignore the rest of each row"))
	if e.names == nil {
		return err.Try(fault.Set(fault.Format, "adjlist", "if each row lists a node and its neighbours"))
	}
	return err
}

// close makes the checks that need every row.
func (e *edgeList) close(in *textio.Source) error {
	b := e.b
	if e.comments > 0 {
		b.Decide("comments", words.Count(e.comments, "line")+" skipped")
	}
	switch {
	case b.Records+b.BadRows < e.declared:
		return fmt.Errorf("%w in the comment", fault.Miscounted(in.Line, b.Records, e.declared, "edge"))
	case b.Streaming, b.BadRows > 0:
		return nil
	case b.Records == 0 && e.header != "":
		return in.Errorf("the file has a header but no edges")
	case b.Records == 0 && in.Line == 0:
		return fault.ErrEmpty
	case e.stated != nil:
		return e.checkStatedCount()
	case e.names == nil && b.Options.Header != "no" && b.Records > 3:
		return e.checkFirstRow()
	}
	return nil
}
