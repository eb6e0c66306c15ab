package format

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lingergraph/linger/internal/words"
)

const (
	mostTitleRows = 20  // above a header
	judgedRows    = 300 // enough to tell what kind of values a column holds
)

// plainPair is a first line that a live stream need not wait to see explained.
var plainPair = regexp.MustCompile(`^\pL+\d \pL+\d$`)

// heading is what stands above a table's first edge.
type heading struct {
	rows    int // of the sample, the header included
	header  row // without fields if there is none
	doubted bool
}

// findHeading tells titles and a header from edges. Words alone rarely settle
// it, so the rows below are the witnesses: a header's names do not recur among
// them, and stand as text over columns of numbers.
func (t *table) findHeading(b *builder) (heading, error) {
	if b.options.Header == "no" {
		return heading{}, nil
	}
	if h, found := t.headerWithNames(&b.columns); found {
		return h, nil
	}
	for i, r := range first(t.rows, mostTitleRows) {
		_, _, how := namedEnds(r.fields)
		if how == likely && i+1 == len(t.rows) && !t.final && !slices.ContainsFunc(r.fields, isNumber) && (t.delimiter != blanks || !plainPair.MatchString(r.text) || hasAnyPrefix(squash(r.text), "node", "id", "v")) {
			return heading{}, errWait
		}
		if (how == surely && (i == 0 || !t.recurs(i)) || how == likely && t.standsApart(i)) && t.fits(i) {
			return heading{rows: i + 1, header: r}, nil
		}
		if t.isEdge(i) {
			break
		}
	}
	h := t.headingByKind()
	if h.header.fields == nil && h.rows < len(t.rows) {
		if r := t.rows[h.rows]; b.options.Header == "yes" || t.isWordHeader(h.rows) || t.isNumberedHeader(h.rows) {
			h = heading{rows: h.rows + 1, header: r}
		}
	}
	if h.header.fields == nil {
		h.header = t.commentedHeader(h.rows, &b.columns)
	}
	h.doubted = h.doubted && b.options.Header != "yes"
	return h, nil
}

// headerWithNames finds the row that has every name given to --columns.
func (t *table) headerWithNames(spec *columnSpec) (heading, bool) {
	for i, r := range first(t.rows, mostTitleRows) {
		if spec.order == nil && spec.isSatisfiedBy(r.fields) {
			return heading{rows: i + 1, header: r}, true
		}
	}
	return heading{}, false
}

func (s *columnSpec) isSatisfiedBy(names []string) bool {
	words := slices.DeleteFunc(slices.Clone(s.names[:]), func(name string) bool { return name == "" || isDigits(name) })
	return len(words) > 0 && all(words, func(name string) bool { return findName(names, name) >= 0 })
}

func findName(names []string, name string) int {
	if i := slices.Index(names, name); i >= 0 {
		return i
	}
	return slices.IndexFunc(names, func(other string) bool { return squash(other) == squash(name) && squash(name) != "" })
}

// below is the rows after row i, without repeats of it, as in joined files.
func (t *table) below(i int) []row {
	return slices.DeleteFunc(slices.Clone(t.rows[i+1:]), func(r row) bool { return r.text == t.rows[i].text })
}

func (t *table) isLabelBelow(i int, label string) bool {
	return label != "" && slices.ContainsFunc(t.rows[i+1:], func(r row) bool {
		return (r.field(0) == label || r.field(1) == label) && r.text != t.rows[i].text
	})
}

func (t *table) recurs(i int) bool {
	return t.isLabelBelow(i, t.rows[i].field(0)) || t.isLabelBelow(i, t.rows[i].field(1))
}

// isEdge says whether a row is plainly an edge, so that no header can follow.
func (t *table) isEdge(i int) bool {
	r := t.rows[i]
	if r.field(0) == "" || r.field(1) == "" || i+1 < len(t.rows) && len(r.fields) != widthOf(first(t.rows[i+1:], judgedRows)) {
		return false
	}
	return isNumber(r.field(0)) && isNumber(r.field(1)) || t.isLabelBelow(i, r.field(0)) || !isNumber(r.field(1)) && t.isLabelBelow(i, r.field(1))
}

// fits rules out a title that happens to have the words of a header.
func (t *table) fits(i int) bool {
	width, names := widthOf(first(t.rows[i+1:], judgedRows)), len(t.rows[i].fields)
	return t.delimiter != blanks || names <= max(width+1, 3) || width == 0
}

// standsApart says whether a row with likely names differs from the rows below.
func (t *table) standsApart(i int) bool {
	r, below := t.rows[i], first(t.below(i), judgedRows)
	source, target, _ := namedEnds(r.fields)
	stem := func(label string) string {
		runes := []rune(squash(label))
		return strings.TrimRight(string(runes[:max(0, len(runes)-1)]), "0123456789")
	}
	alike := func(other row) bool {
		return slices.ContainsFunc([]string{other.field(source), other.field(target)}, func(label string) bool {
			return label == r.fields[source] || label == r.fields[target] ||
				stem(label) != "" && stem(label) == stem(r.fields[source]) && stem(label) == stem(r.fields[target])
		})
	}
	paired := func(other row) bool { _, _, how := namedEnds(other.fields); return how >= likely }
	if slices.ContainsFunc(r.fields, isNumber) || len(below) == 0 {
		return false
	}
	return t.headsValues(i) || !slices.ContainsFunc(below, alike) && !t.recurs(i) && !paired(below[0]) &&
		!sameShape(r.fields[source], column(below, source))
}

// sameShape says whether a name such as "a1" is built like the labels below it, such as "b7".
func sameShape(name string, labels []string) bool {
	shape := func(label string) (int, bool) {
		letters := strings.TrimRight(label, "0123456789")
		return len(letters), len(letters) < len(label) && letters != ""
	}
	length, numbered := shape(name)
	return numbered && length == 1 && name[0]|0x20 != 'v' && name[0]|0x20 != 'x' && most(labels, func(label string) bool {
		other, alsoNumbered := shape(label)
		return alsoNumbered && other == length
	})
}

func isValue(text string) bool { return isNumber(text) || isDate(text) }

// headsValues says whether row i has only text, some of it over a column of numbers or dates.
func (t *table) headsValues(i int) bool {
	r, below := t.rows[i], first(t.below(i), judgedRows)
	if len(r.filled()) == len(first(below, 1)) || slices.ContainsFunc(first(r.fields, 2), isValue) {
		return false
	}
	for c, name := range first(r.fields, 50) {
		values := slices.DeleteFunc(column(below, c), isMissing)
		if !isMissing(name) && !isValue(name) && len(values) > 0 && 10*count(values, isValue) >= 9*len(values) && isValue(values[0]) {
			return c < 2 && !t.isLabelBelow(i, name) || c >= 2 && (isHeaderWord(name) || !t.recurs(i))
		}
	}
	return false
}

// headingByKind finds titles, and a header in unknown words, by how they differ from the rows below.
func (t *table) headingByKind() heading {
	titles := 0
	for titles < min(mostTitleRows, len(t.rows)-1) && t.isTitle(titles) {
		titles++
	}
	if titles < len(t.rows) && t.headsValues(titles) {
		r := t.rows[titles]
		_, _, how := namedEnds(r.fields)
		known := how != notNamed || r.field(0) == "" || slices.ContainsFunc(r.fields, isHeaderWord)
		if known || len(t.rows)-titles > 3 {
			return heading{rows: titles + 1, header: r, doubted: !known}
		}
	}
	return heading{rows: titles}
}

// isTitle knows a line of prose above the table.
func (t *table) isTitle(i int) bool {
	r, below := t.rows[i], first(t.rows[i+1:], judgedRows)
	if isNumber(r.field(0)) || t.isLabelBelow(i, r.field(0)) {
		return false
	}
	numbered := most(below, func(other row) bool { return isNumber(other.field(0)) && isNumber(other.field(1)) })
	setOff := below[0].line > r.line+1
	if len(r.filled()) == 1 {
		return numbered || setOff || strings.ContainsAny(r.fields[0], " :")
	}
	width := widthOf(below)
	if len(r.fields) == width || len(r.fields) == width-1 && !setOff {
		return strings.HasSuffix(r.fields[0], ":") && numbered || setOff && (t.isWordHeader(i+1) || t.headsValues(i+1))
	}
	return numbered && t.delimiter == blanks || setOff && !t.recurs(i)
}

// isWordHeader knows a header over columns of text, such as Person,Friend.
func (t *table) isWordHeader(i int) bool {
	r := t.rows[i]
	if len(r.filled()) < 2 || i+1 == len(t.rows) && !t.whole || t.recurs(i) {
		return false
	}
	if r.field(0) == "" && len(r.filled()) > 2 { // above row names
		return len(column(t.rows[i+1:], 0)) == len(t.rows)-i-1
	}
	if source, target, how := namedEnds(r.fields); how == weakly && len(r.field(source)+r.field(target)) == 2 && len(t.rows)-i > 3 &&
		most(t.rows[i+1:], func(other row) bool { return len(other.field(source)) > 2 }) { // u,v above names
		return !slices.ContainsFunc(r.fields, isNumber)
	}
	unique := func(c int) bool { return !slices.Contains(column(t.rows[i+1:], c), r.field(c)) }
	return isHeaderWord(r.field(0)) && isHeaderWord(r.field(1)) && !slices.ContainsFunc(r.fields, isNumber) ||
		isHeaderWord(r.field(2)) && unique(2) && len(t.rows)-i > 3
}

// isNumberedHeader knows the 0,1,2 that pandas writes above unnamed columns of text.
func (t *table) isNumberedHeader(i int) bool {
	below := first(t.rows[i+1:], judgedRows)
	if r := t.rows[i]; r.field(0) == "" && countsUp(r.fields[1:]) {
		return true
	}
	return len(below) > 1 && countsUp(t.rows[i].fields) && t.rows[i].field(0) == "0" &&
		!slices.ContainsFunc(below, func(r row) bool { return isNumber(r.field(0)) || isNumber(r.field(1)) })
}

func countsUp(values []string) bool {
	numbers := naturals(values)
	for i, n := range numbers {
		if n != numbers[0]+i {
			return false
		}
	}
	return len(numbers) > 1 && numbers[0] <= 1
}

// commentedHeader finds column names in a comment above the edges, as SNAP and NumPy write them.
func (t *table) commentedHeader(firstEdge int, spec *columnSpec) row {
	if firstEdge >= len(t.rows) {
		return row{}
	}
	width := len(t.rows[firstEdge].filled())
	for _, comment := range slices.Backward(t.comments) {
		if comment.line > t.rows[firstEdge].line {
			continue
		}
		text := []byte(strings.TrimLeft(comment.text, "#%/ \t"))
		for _, delimiter := range []byte{t.delimiter, '\t', ',', blanks} {
			comment.fields = t.cut([][]byte{text}, delimiter)[0]
			source, target, how := namedEnds(comment.fields)
			// Prose such as "from A to B" does not have the two words side by side.
			named := how != notNamed && max(source, target)-min(source, target) == 1 || how == surely && squash(comment.fields[source]) != "from"
			if len(comment.fields) == width && !slices.ContainsFunc(comment.fields, isNumber) && (named || spec.isSatisfiedBy(comment.fields)) {
				return comment
			}
		}
	}
	return row{}
}

// describe records the heading among the decisions.
func (h heading) describe(b *builder, t *table) {
	titles := h.rows
	if h.header.fields == nil {
		b.decide("header", "none")
	} else {
		b.decide("header", fmt.Sprintf("line %d: %s", h.header.line, quoteAll(h.header.filled())))
		if titles > 0 && t.rows[titles-1].line == h.header.line {
			titles--
		}
	}
	if titles > 0 {
		b.decide("title", words.Count(titles, "line")+" skipped, from line "+strconv.Itoa(t.rows[0].line)+": "+quote(t.rows[0].text))
	}
	if h.doubted {
		b.warn(fmt.Sprintf("line %d (%s) was taken as a header; if it is an edge, pass --header no", h.header.line, quote(h.header.text)))
	}
}
