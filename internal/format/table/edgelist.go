package table

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
	"github.com/lingergraph/linger/internal/words"
)

// edgeList reads a delimited edge list once its layout is known.
type edgeList struct {
	delimited.Splitter
	*layout
	skip     int    // lines of title and header
	header   string // skipped again wherever files were joined
	hashtags bool
	ragged   bool // rows may have any width, since the user chose the columns

	labels     map[string]bool // of the sample, filled when a marked row needs them
	attributes build.Attributes
	comments   int
	declared   int   // edges, by a comment
	stated     []int // nodes or edges, by lines with nothing else
	narrow     bool
}

var (
	snapCounts = regexp.MustCompile(`^#\s*Nodes:\s*\d+\s+Edges:\s*(\d+)\s*$`)
	ruleRow    = regexp.MustCompile(`^[-=\s|:+,;]*[-=]{3}[-=\s|:+,;]*$`) // under a header, as in Markdown
)

func (e *edgeList) plan(t *table, h heading) error {
	b := e.b
	for len(e.body) > 1 && len(e.stated) < 2 && h.rows == 0 && len(e.body[0].Filled()) == 1 && b.Options.Header != "no" {
		n, isCount := literal.Natural(e.body[0].Fields[0])
		if !isCount || n < 2 {
			break
		}
		e.stated, e.skip, e.body = append(e.stated, n), e.body[0].Line, e.body[1:]
	}
	if len(e.body) > 0 && e.names != nil && ruleRow.MatchString(e.body[0].Text) {
		e.skip, e.body = e.body[0].Line, e.body[1:]
	}
	e.measure(h.header)
	e.ragged = b.Columns.Order != nil
	if len(e.body) == 0 {
		e.at = schema.EndsAt(0, 1)
		return nil
	}
	if err := e.assign(); err != nil {
		return err
	}
	if !e.Dicts {
		if err := e.assignTime(); err != nil {
			return err
		}
		if err := e.assignWeight(); err != nil {
			return err
		}
	}
	e.learnValues()
	h.describe(b, t)
	e.describe()
	return e.checkSample()
}

func (e *edgeList) learnValues() {
	for _, weight := range delimited.Column(e.body, e.at[schema.Weight]) {
		e.b.Numbers.Learn(weight)
	}
	if e.b.Numbers == literal.DecimalComma && e.at[schema.Weight] != absent {
		e.b.Decide("decimal mark", "comma")
	}
	if e.b.Timed {
		times := delimited.Column(e.body, e.at[schema.Time])
		name := e.name(e.at[schema.Time])
		e.b.NameTimes(name)
		e.b.Clock.Learn(slices.DeleteFunc(append(delimited.Column(e.body, e.at[schema.Until]), times...), literal.IsOpenEnd))
		switch {
		case mayBeDayNumbers(times, name):
			e.b.Warn("the times were read as seconds, but look like a spreadsheet's day numbers; if they are, write them as 2024-01-31")
		case e.b.Follower != nil && !e.b.Clock.Years && !schema.NamesSeconds(name) && items.All(times, literal.IsYear):
			e.b.Warn("the times of a stream are read as seconds, but these look like years; if they are, call their column year")
		}
	}
}

// checkSample looks for signs that the labels are not what they seem.
func (e *edgeList) checkSample() error {
	body := items.First(e.body, delimited.JudgedRows)
	sources, targets := delimited.Column(body, e.at[schema.Source]), delimited.Column(body, e.at[schema.Target])
	isPointZero := func(label string) bool {
		whole, found := strings.CutSuffix(label, ".0")
		return found && literal.IsDigits(whole)
	}
	if len(sources) > 0 && len(targets) > 0 && (items.All(sources, literal.IsDigits) && items.All(targets, isPointZero) || items.All(targets, literal.IsDigits) && items.All(sources, isPointZero)) {
		e.b.Warn("one end is written like 7 and the other like 7.0, and these are different nodes; write both alike if they are not")
	}
	e.warnOfTwoKinds()
	if e.ragged {
		return nil
	}
	if err := e.checkOneTable(); err != nil {
		return err
	}
	if e.names != nil && len(body) > 3 && isUnitsRow(body[0], body[1:], e.at) {
		return fault.At(body[0].Line, "the row %s looks like units, not an edge; remove it", fault.Quote(body[0].Text))
	}
	if e.names != nil || e.Delimiter != delimited.Blanks || e.width == 2 || e.at[schema.Action] != absent || e.at[schema.Target] != 1 || e.b.Columns.GivesEnds() {
		return nil
	}
	if third := slices.DeleteFunc(delimited.Column(body, 2), literal.IsMissing); !e.Dicts && 2*items.Count(third, literal.IsValue) >= len(third) {
		return nil
	}
	if e.Dicts || len(body) > 3 && Overlap(e.body, 0, 1).Jaccard() < 0.1 {
		return fault.At(body[0].Line, "the row %s has more than two words, so labels may have spaces in them", fault.Quote(body[0].Text)).
			Try(fault.Edit("quote such labels or delimit the columns with tabs"), fault.Set(fault.Columns, "source,target", ""))
	}
	e.b.Warn("only the first two words of each row were read; if labels have spaces in them, quote them or delimit the columns with tabs")
	return nil
}

// isUnitsRow knows a second header row, with entries such as "(count)" or "[s]".
func isUnitsRow(r delimited.Row, below []delimited.Row, at schema.Places) bool {
	isUnit := func(text string) bool {
		return literal.IsMissing(text) || len(delimited.Unwrap([]byte(text))) < len(text)
	}
	return items.All(r.Fields, isUnit) && !items.All(below[0].Fields, isUnit) && r.Field(at[schema.Source]) != "NA"
}

func (e *edgeList) read(in *textio.Source) error {
	e.b.Streaming = in.Live
	for in.Scan() {
		text := textio.Trim(in.Text)
		if len(text) == 0 {
			continue
		}
		if textio.IsMarked(text) && e.isComment(in) || in.Line <= e.skip || string(text) == e.header {
			continue
		}
		line := in.Line
		if err := e.Next(in); err != nil {
			return err
		}
		if len(e.body) == 0 && len(e.field(schema.Source)) > 0 {
			return fault.At(line, "the first edge comes after more than %d MiB of comments; remove them", bounds.Sample>>20)
		}
		if err := e.add(in, line); err != nil {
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

func (e *edgeList) add(in *textio.Source, line int) error {
	source, target := e.field(schema.Source), e.field(schema.Target)
	if len(source) == 0 || len(target) == 0 {
		return e.explainShortRow(in, line)
	}
	if len(e.Fields) != e.width || e.Multiline {
		if err := e.checkOddRow(in, line); err != nil {
			return err
		}
	}
	v := build.Values{Weight: e.field(schema.Weight), Time: e.field(schema.Time), Until: e.field(schema.Until), Action: e.field(schema.Action)}
	if e.Dict != nil {
		if e.Dict[len(e.Dict)-1] != '}' {
			return fault.At(line, "the attributes %s do not end with a brace: the line is cut short", fault.Quote(e.Dict))
		}
		e.attributes.Reset()
		delimited.DictEntries(e.Dict, func(name, value []byte) { e.b.Offer(&e.attributes, name, value) })
		var err error
		if v, err = e.b.Accept(&e.attributes, line); err != nil {
			return err
		}
	}
	return e.b.Link(source, target, v, line)
}

// explainShortRow passes a row of bare delimiters, and refuses any other without both ends.
func (e *edgeList) explainShortRow(in *textio.Source, line int) error {
	if items.All(e.Fields, func(field []byte) bool { return len(field) == 0 }) {
		return nil
	}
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
func (e *edgeList) checkOddRow(in *textio.Source, line int) error {
	if e.Multiline && slices.ContainsFunc([]schema.Role{schema.Source, schema.Target}, func(r schema.Role) bool {
		return bytes.IndexByte(e.field(r), '\n') >= 0 && bytes.IndexByte(e.field(r), e.Delimiter) >= 0
	}) {
		return fault.At(line, "a quote opens here and takes in the rows up to line %d; close or remove it", in.Line)
	}
	n := len(e.Fields)
	for n > e.width && len(e.Fields[n-1]) == 0 {
		n--
	}
	if n < e.width && in.Unended && !e.narrow && e.b.Records > 2 && len(e.body[0].Filled()) > n {
		return fault.At(line, "the last row has %d of %d fields and no line end: the file is cut short; get it again, or complete the row", n, e.width)
	}
	e.narrow = e.narrow || n < e.width
	optionalWeight := e.names == nil && max(n, e.width) == 3 && (n == 2 || literal.IsNumber(string(e.Fields[2])) || literal.IsMissing(string(e.Fields[2])))
	if n == e.width || e.ragged || optionalWeight && !e.Dicts || n < e.width && (e.names != nil || e.Delimiter != delimited.Blanks && e.width > len(e.body[0].Filled())) {
		return nil
	}
	err := fault.At(line, "the row %s has %d fields where others have %d", fault.Quote(in.Text), n, e.width).
		Try(fault.Edit("put labels that hold the delimiter in quotes"), fault.Set(fault.Columns, e.at.String(), "to ignore the rest of each row"))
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
	case b.Records < e.declared:
		return fmt.Errorf("%w in the comment", fault.Miscounted(in.Line, b.Records, e.declared, "edge"))
	case b.Streaming:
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

// largestID is the largest label if all are counts, and otherwise -1.
func largestID(labels []string) int {
	if ids := literal.Naturals(labels); ids != nil {
		return slices.Max(ids)
	}
	return -1
}

func (e *edgeList) checkStatedCount() error {
	largest, last := largestID(e.b.Labels), e.stated[len(e.stated)-1]
	if len(e.stated) == 2 && !slices.Contains(e.stated, e.b.Records) {
		return fault.Miscounted(e.skip, e.b.Records, last, "edge")
	}
	if len(e.stated) == 1 && !slices.Contains([]int{e.b.Records, len(e.b.Labels), largest, largest + 1}, last) {
		return fault.At(e.skip, "the row \"%d\" has no target, and is not the number of nodes or edges either; complete the row or remove it", last)
	}
	e.b.Decide("header", fmt.Sprintf("line %d: the number of nodes or edges", e.skip))
	return nil
}
