package format

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/words"
)

// edgeList reads a delimited edge list once its layout is known.
type edgeList struct {
	splitter
	*layout
	skip     int    // lines of title and header
	header   string // skipped again wherever files were joined
	hashtags bool
	ragged   bool // rows may have any width, since the user chose the columns

	labels     map[string]bool // of the sample, filled when a marked row needs them
	attributes attributes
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
	for len(e.body) > 1 && len(e.stated) < 2 && h.rows == 0 && len(e.body[0].filled()) == 1 && b.options.Header != "no" {
		n, isCount := natural(e.body[0].fields[0])
		if !isCount || n < 2 {
			break
		}
		e.stated, e.skip, e.body = append(e.stated, n), e.body[0].line, e.body[1:]
	}
	if len(e.body) > 0 && e.names != nil && ruleRow.MatchString(e.body[0].text) {
		e.skip, e.body = e.body[0].line, e.body[1:]
	}
	e.measure(h.header)
	e.ragged = b.columns.order != nil
	if len(e.body) == 0 {
		e.at = [roleCount]int{0, 1, absent, absent}
		return nil
	}
	if err := e.assign(); err != nil {
		return err
	}
	if !e.dicts {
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
	for _, weight := range column(e.body, e.at[weightRole]) {
		e.b.numbers.learn(weight)
	}
	if e.b.numbers == decimalComma && e.at[weightRole] != absent {
		e.b.decide("decimal mark", "comma")
	}
	if e.b.timed {
		times := column(e.body, e.at[timeRole])
		e.b.clock.learn(times)
		if kind := otherThanSeconds(times, e.name(e.at[timeRole])); kind != "" {
			e.b.warn("the times were read as seconds, but look like " + kind + "; if they are, write them as 2024-01-31")
		}
	}
}

// checkSample looks for signs that the labels are not what they seem.
func (e *edgeList) checkSample() error {
	body := first(e.body, judgedRows)
	sources, targets := column(body, e.at[sourceRole]), column(body, e.at[targetRole])
	isPointZero := func(label string) bool {
		whole, found := strings.CutSuffix(label, ".0")
		return found && isDigits(whole)
	}
	if len(sources) > 0 && len(targets) > 0 && (all(sources, isDigits) && all(targets, isPointZero) || all(targets, isDigits) && all(sources, isPointZero)) {
		e.b.warn("one end is written like 7 and the other like 7.0, and these are different nodes; write both alike if they are not")
	}
	e.warnOfTwoKinds()
	if e.ragged {
		return nil
	}
	if err := e.checkOneTable(); err != nil {
		return err
	}
	if e.names != nil && len(body) > 3 && isUnitsRow(body[0], body[1:], e.at) {
		return atLine(body[0].line, "the row %s looks like units, not an edge; remove it", quote(body[0].text))
	}
	if e.names != nil || e.delimiter != blanks || e.width == 2 || e.at[targetRole] != 1 || e.b.columns.givesEnds() {
		return nil
	}
	if third := slices.DeleteFunc(column(body, 2), isMissing); !e.dicts && 2*count(third, isValue) >= len(third) {
		return nil
	}
	if e.dicts || len(body) > 3 && overlap(e.body, 0, 1).jaccard() < 0.1 {
		return atLine(body[0].line, "the row %s has more than two words, so labels may have spaces in them; "+
			"quote such labels or delimit the columns with tabs, or pass --columns source,target", quote(body[0].text))
	}
	e.b.warn("only the first two words of each row were read; if labels have spaces in them, quote them or delimit the columns with tabs")
	return nil
}

// isUnitsRow knows a second header row, with entries such as "(count)" or "[s]".
func isUnitsRow(r row, below []row, at [roleCount]int) bool {
	isUnit := func(text string) bool { return isMissing(text) || len(unwrap([]byte(text))) < len(text) }
	return all(r.fields, isUnit) && !all(below[0].fields, isUnit) && r.field(at[sourceRole]) != "NA"
}

func (e *edgeList) read(in *source) error {
	e.b.streaming = in.live
	for in.scan() {
		text := trim(in.text)
		if len(text) == 0 {
			continue
		}
		if isMarked(text) && e.isComment(in) || in.line <= e.skip || string(text) == e.header {
			continue
		}
		line := in.line
		if err := e.next(in); err != nil {
			return err
		}
		if len(e.body) == 0 && len(e.field(sourceRole)) > 0 {
			return atLine(line, "the first edge comes after more than %d MiB of comments; remove them", sampleBytes>>20)
		}
		if err := e.add(in, line); err != nil {
			return err
		}
	}
	if in.err != nil {
		return in.err
	}
	return e.close(in)
}

// isComment decides whether a line that opens with a comment mark is one.
func (e *edgeList) isComment(in *source) bool {
	if match := snapCounts.FindSubmatch(in.text); match != nil {
		n, _ := natural(match[1])
		e.declared += n
	}
	shaped := e.split(in.text) && isTagRow(e.fields) && len(e.fields) == e.width && len(e.body) > 0
	switch {
	case shaped && e.hashtags:
		return false
	case !shaped || in.line < e.body[0].line && (e.skip == 0 || in.line <= e.skip):
	case e.delimiter != blanks && !e.isCommentedEdge():
		e.b.decide("rows that start with # or %", "read as edges, since they have the table's shape")
		return false
	default:
		e.b.warn("lines that start with # or % were skipped as comments, though some have the shape of edges; if such a label is meant, put it in quotes")
	}
	e.comments++
	return true
}

// isCommentedEdge says whether the row would name a known node without its mark.
func (e *edgeList) isCommentedEdge() bool {
	if e.labels == nil {
		e.labels = setOf(append(column(e.body, 0), column(e.body, 1)...))
	}
	bare := string(e.fields[0][1:])
	return e.labels[bare] || isNumber(bare) || isNumber(e.body[0].field(0))
}

func (e *edgeList) field(r role) []byte {
	if c := e.at[r]; uint(c) < uint(len(e.fields)) {
		return e.fields[c]
	}
	return nil
}

func (e *edgeList) add(in *source, line int) error {
	source, target := e.field(sourceRole), e.field(targetRole)
	if len(source) == 0 || len(target) == 0 {
		return e.explainShortRow(in, line)
	}
	if len(e.fields) != e.width || e.multiline {
		if err := e.checkOddRow(in, line); err != nil {
			return err
		}
	}
	v := values{e.field(weightRole), e.field(timeRole)}
	if e.dict != nil {
		if e.dict[len(e.dict)-1] != '}' {
			return atLine(line, "the attributes %s do not end with a brace: the line is cut short", quote(e.dict))
		}
		e.attributes.reset()
		dictEntries(e.dict, func(name, value []byte) { e.b.offer(&e.attributes, name, value) })
		var err error
		if v, err = e.b.accept(&e.attributes, line); err != nil {
			return err
		}
	}
	return e.b.link(source, target, v, line)
}

// explainShortRow passes a row of bare delimiters, and refuses any other without both ends.
func (e *edgeList) explainShortRow(in *source, line int) error {
	if all(e.fields, func(field []byte) bool { return len(field) == 0 }) {
		return nil
	}
	missing := targetRole
	if len(e.field(sourceRole)) == 0 {
		missing = sourceRole
	}
	advice := "complete the row or remove it"
	switch {
	case in.unended && e.b.records > 0:
		advice = "the file may be cut short; " + advice
	case e.b.records == 0 && len(e.fields) == 1:
		advice += ", or name the delimiter with --delimiter or the format with --format"
	}
	return atLine(line, "the row %s has no %s in column %d (delimiter: %s); %s", quote(in.text), missing, e.at[missing]+1, e.dialect, advice)
}

// checkOddRow refuses a row whose shape suggests that its fields have shifted or been lost.
func (e *edgeList) checkOddRow(in *source, line int) error {
	if e.multiline && slices.ContainsFunc([]role{sourceRole, targetRole}, func(r role) bool {
		return bytes.IndexByte(e.field(r), '\n') >= 0 && bytes.IndexByte(e.field(r), e.delimiter) >= 0
	}) {
		return atLine(line, "a quote opens here and takes in the rows up to line %d; close or remove it", in.line)
	}
	n := len(e.fields)
	for n > e.width && len(e.fields[n-1]) == 0 {
		n--
	}
	if n < e.width && in.unended && !e.narrow && e.b.records > 2 && len(e.body[0].filled()) > n {
		return atLine(line, "the last row has %d of %d fields and no line end: the file is cut short; get it again, or complete the row", n, e.width)
	}
	e.narrow = e.narrow || n < e.width
	optionalWeight := e.names == nil && max(n, e.width) == 3 && (n == 2 || isNumber(string(e.fields[2])) || isMissing(string(e.fields[2])))
	if n == e.width || e.ragged || optionalWeight && !e.dicts || n < e.width && (e.names != nil || e.delimiter != blanks && e.width > len(e.body[0].filled())) {
		return nil
	}
	advice := "put labels that hold the delimiter in quotes, or pass --columns " + columnsFlag(e.at) + " to ignore the rest of each row"
	if e.names == nil {
		advice += ", or --format adjlist if each row lists a node and its neighbours"
	}
	return atLine(line, "the row %s has %d fields where others have %d; %s", quote(in.text), n, e.width, advice)
}

// close makes the checks that need every row.
func (e *edgeList) close(in *source) error {
	b := e.b
	if e.comments > 0 {
		b.decide("comments", words.Count(e.comments, "line")+" skipped")
	}
	switch {
	case b.records < e.declared:
		return fmt.Errorf("%w in the comment", miscounted(in.line, b.records, e.declared, "edge"))
	case b.streaming:
		return nil
	case b.records == 0 && e.header != "":
		return in.errorf("the file has a header but no edges")
	case b.records == 0 && in.line == 0:
		return errEmpty
	case e.stated != nil:
		return e.checkStatedCount()
	case e.names == nil && b.options.Header != "no" && b.records > 3:
		return e.checkFirstRow()
	}
	return nil
}

// largestID is the largest label if all are counts, and otherwise -1.
func largestID(labels []string) int {
	if ids := naturals(labels); ids != nil {
		return slices.Max(ids)
	}
	return -1
}

func (e *edgeList) checkStatedCount() error {
	largest, last := largestID(e.b.Labels), e.stated[len(e.stated)-1]
	if len(e.stated) == 2 && !slices.Contains(e.stated, e.b.records) {
		return miscounted(e.skip, e.b.records, last, "edge")
	}
	if len(e.stated) == 1 && !slices.Contains([]int{e.b.records, len(e.b.Labels), largest, largest + 1}, last) {
		return atLine(e.skip, "the row \"%d\" has no target, and is not the number of nodes or edges either; complete the row or remove it", last)
	}
	e.b.decide("header", fmt.Sprintf("line %d: the number of nodes or edges", e.skip))
	return nil
}
