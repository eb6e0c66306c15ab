package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/words"
)

// plainPair is a first line that a live stream need not wait to see explained.
var plainPair = regexp.MustCompile(`^\pL+\d \pL+\d$`)

// heading is what stands above a table's first edge.
type heading struct {
	rows    int           // of the sample, the header included
	header  delimited.Row // without fields if there is none
	doubted bool
}

// findHeading tells titles and a header from edges. Words alone rarely settle
// it, so the rows below are the witnesses: a header's names do not recur among
// them, and stand as text over columns of numbers.
func (t *table) findHeading(b *build.Builder) (heading, error) {
	if t.zeek {
		return t.zeekHeading()
	}
	if b.Options.Header == "no" {
		return heading{}, nil
	}
	if h, found := t.headerWithNames(&b.Columns); found {
		return h, nil
	}
	for i, r := range items.First(t.rows, delimited.MostTitleRows) {
		_, _, how := schema.NamedEnds(r.Fields)
		if how == schema.Likely && i+1 == len(t.rows) && !t.final && !slices.ContainsFunc(r.Fields, literal.IsNumber) && (t.Delimiter != delimited.Blanks || !plainPair.MatchString(r.Text) || items.HasAnyPrefix(schema.Squash(r.Text), "node", "id", "v")) {
			return heading{}, errWait
		}
		if (how == schema.Surely && (i == 0 || !t.recurs(i)) || how == schema.Likely && t.standsApart(i)) && t.fits(i) {
			return heading{rows: i + 1, header: r}, nil
		}
		if t.isEdge(i) {
			break
		}
	}
	h := t.headingByKind()
	if h.header.Fields == nil && h.rows < len(t.rows) {
		if r := t.rows[h.rows]; b.Options.Header == "yes" || t.isWordHeader(h.rows) || t.isNumberedHeader(h.rows) {
			h = heading{rows: h.rows + 1, header: r}
		} else if t.isStranger(h.rows) {
			h = heading{rows: h.rows + 1, header: r, doubted: !slices.ContainsFunc(r.Fields, schema.IsHeaderWord)}
		}
	}
	if h.header.Fields == nil {
		h.header = t.commentedHeader(h.rows, &b.Columns)
	}
	h.doubted = h.doubted && b.Options.Header != "yes"
	return h, nil
}

// headerWithNames finds the row that has every name that the user gave.
func (t *table) headerWithNames(spec *schema.Columns) (heading, bool) {
	for i, r := range items.First(t.rows, delimited.MostTitleRows) {
		if spec.Order == nil && spec.IsSatisfiedBy(r.Fields) {
			return heading{rows: i + 1, header: r}, true
		}
	}
	return heading{}, false
}

// below is the rows after row i, without repeats of it, as in joined files.
func (t *table) below(i int) []delimited.Row {
	return slices.DeleteFunc(slices.Clone(t.rows[i+1:]), func(r delimited.Row) bool { return r.Text == t.rows[i].Text })
}

func (t *table) isLabelBelow(i int, label string) bool {
	return label != "" && slices.ContainsFunc(t.rows[i+1:], func(r delimited.Row) bool {
		return (r.Field(0) == label || r.Field(1) == label) && r.Text != t.rows[i].Text
	})
}

func (t *table) recurs(i int) bool {
	return t.isLabelBelow(i, t.rows[i].Field(0)) || t.isLabelBelow(i, t.rows[i].Field(1))
}

// isEdge says whether a row is plainly an edge, so that no header can follow.
func (t *table) isEdge(i int) bool {
	r := t.rows[i]
	if r.Field(0) == "" || r.Field(1) == "" || i+1 < len(t.rows) && len(r.Fields) != widthOf(items.First(t.rows[i+1:], delimited.JudgedRows)) {
		return false
	}
	return literal.IsNumber(r.Field(0)) && literal.IsNumber(r.Field(1)) || t.isLabelBelow(i, r.Field(0)) || !literal.IsNumber(r.Field(1)) && t.isLabelBelow(i, r.Field(1))
}

// fits rules out a title that happens to have the words of a header.
func (t *table) fits(i int) bool {
	width, names := widthOf(items.First(t.rows[i+1:], delimited.JudgedRows)), len(t.rows[i].Fields)
	return t.Delimiter != delimited.Blanks || names <= max(width+1, 3) || width == 0
}

// standsApart says whether a row with likely names differs from the rows below.
func (t *table) standsApart(i int) bool {
	r, below := t.rows[i], items.First(t.below(i), delimited.JudgedRows)
	source, target, _ := schema.NamedEnds(r.Fields)
	stem := func(label string) string {
		runes := []rune(schema.Squash(label))
		return strings.TrimRight(string(runes[:max(0, len(runes)-1)]), "0123456789")
	}
	alike := func(other delimited.Row) bool {
		return slices.ContainsFunc([]string{other.Field(source), other.Field(target)}, func(label string) bool {
			return label == r.Fields[source] || label == r.Fields[target] ||
				stem(label) != "" && stem(label) == stem(r.Fields[source]) && stem(label) == stem(r.Fields[target])
		})
	}
	paired := func(other delimited.Row) bool {
		_, _, how := schema.NamedEnds(other.Fields)
		return how >= schema.Likely
	}
	if slices.ContainsFunc(r.Fields, literal.IsNumber) {
		return false
	}
	if len(below) == 0 {
		return len(r.Fields) > 3 && slices.ContainsFunc(r.Fields, schema.IsHeaderWord)
	}
	return t.headsValues(i) || !slices.ContainsFunc(below, alike) && !t.recurs(i) && !paired(below[0]) &&
		!sameShape(r.Fields[source], delimited.Column(below, source))
}

// sameShape says whether a name such as "a1" is built like the labels below it, such as "b7".
func sameShape(name string, labels []string) bool {
	shape := func(label string) (int, bool) {
		letters := strings.TrimRight(label, "0123456789")
		return len(letters), len(letters) < len(label) && letters != ""
	}
	length, numbered := shape(name)
	return numbered && length == 1 && name[0]|0x20 != 'v' && name[0]|0x20 != 'x' && items.Most(labels, func(label string) bool {
		other, alsoNumbered := shape(label)
		return alsoNumbered && other == length
	})
}

// headsValues says whether row i has only text, some of it over a column of numbers or dates.
func (t *table) headsValues(i int) bool {
	r, below := t.rows[i], items.First(t.below(i), delimited.JudgedRows)
	if len(r.Filled()) == len(items.First(below, 1)) || slices.ContainsFunc(items.First(r.Fields, 2), literal.IsValue) {
		return false
	}
	for c, name := range items.First(r.Fields, 50) {
		values := slices.DeleteFunc(delimited.Column(below, c), literal.IsMissing)
		if len(values) > 0 && items.All(values, isCypher) && !isCypher(name) {
			return true
		}
		if !literal.IsMissing(name) && !literal.IsValue(name) && len(values) > 0 && 10*items.Count(values, literal.IsValue) >= 9*len(values) && literal.IsValue(values[0]) {
			return c < 2 && !t.isLabelBelow(i, name) || c >= 2 && (schema.IsHeaderWord(name) || !t.recurs(i))
		}
	}
	return false
}

func isCypher(cell string) bool { return items.HasAnyPrefix(cell, "(:", "[:") }

// headingByKind finds titles, and a header in unknown words, by how they differ from the rows below.
func (t *table) headingByKind() heading {
	titles := 0
	for titles < min(delimited.MostTitleRows, len(t.rows)-1) && t.isTitle(titles) {
		titles++
	}
	if titles < len(t.rows) && t.headsValues(titles) {
		r := t.rows[titles]
		_, _, how := schema.NamedEnds(r.Fields)
		known := how != schema.NotNamed || r.Field(0) == "" || slices.ContainsFunc(r.Fields, schema.IsHeaderWord) || isCypher(t.rows[titles+1].Field(0))
		if known || len(t.rows)-titles > 3 {
			return heading{rows: titles + 1, header: r, doubted: !known}
		}
	}
	return heading{rows: titles}
}

// isTitle knows a line of prose above the table.
func (t *table) isTitle(i int) bool {
	r, below := t.rows[i], items.First(t.rows[i+1:], delimited.JudgedRows)
	if literal.IsNumber(r.Field(0)) || t.isLabelBelow(i, r.Field(0)) {
		return false
	}
	numbered := items.Most(below, func(other delimited.Row) bool {
		return literal.IsNumber(other.Field(0)) && literal.IsNumber(other.Field(1))
	})
	setOff := below[0].Line > r.Line+1
	if len(r.Filled()) == 1 {
		return numbered || setOff || strings.ContainsAny(r.Fields[0], " :")
	}
	width := widthOf(below)
	if len(r.Fields) == width || len(r.Fields) == width-1 && !setOff {
		return strings.HasSuffix(r.Fields[0], ":") && numbered || setOff && (t.isWordHeader(i+1) || t.headsValues(i+1))
	}
	return numbered && t.Delimiter == delimited.Blanks || setOff && !t.recurs(i)
}

// isWordHeader knows a header over columns of text, such as Person,Friend.
func (t *table) isWordHeader(i int) bool {
	r := t.rows[i]
	if len(r.Filled()) < 2 || i+1 == len(t.rows) && !t.whole || t.recurs(i) {
		return false
	}
	if r.Field(0) == "" && len(r.Filled()) > 2 { // above row names
		return len(delimited.Column(t.rows[i+1:], 0)) == len(t.rows)-i-1
	}
	if source, target, how := schema.NamedEnds(r.Fields); how == schema.Weakly && len(r.Field(source)+r.Field(target)) == 2 && len(t.rows)-i > 3 &&
		items.Most(t.rows[i+1:], func(other delimited.Row) bool { return len(other.Field(source)) > 2 }) { // u,v above names
		return !slices.ContainsFunc(r.Fields, literal.IsNumber)
	}
	unique := func(c int) bool { return !slices.Contains(delimited.Column(t.rows[i+1:], c), r.Field(c)) }
	return schema.IsHeaderWord(r.Field(0)) && schema.IsHeaderWord(r.Field(1)) && !slices.ContainsFunc(r.Fields, literal.IsNumber) ||
		schema.IsHeaderWord(r.Field(2)) && unique(2) && len(t.rows)-i > 3
}

// isStranger knows a header in unknown words by its having a value of its own in every column, where
// hardly any other row has. The share of values that occur once is the chance of one (Good, 1953).
func (t *table) isStranger(i int) bool {
	const fewColumns, unlikely = 3, 0.001
	r, below := t.rows[i], t.below(i)
	if len(r.Filled()) < fewColumns || len(below) == 0 || t.Delimiter == delimited.Blanks && len(r.Fields) != widthOf(below) || slices.ContainsFunc(r.Fields, literal.IsValue) || t.recurs(i) {
		return false
	}
	names, counts := items.First(r.Filled(), mostSpareColumns), map[string]int{}
	for _, other := range below {
		for _, value := range items.First(other.Fields, len(names)) {
			counts[value]++
		}
	}
	chance := 1.0
	for c, name := range names {
		if counts[name] > 0 {
			return false
		}
		once := items.Count(below, func(other delimited.Row) bool { return counts[other.Field(c)] == 1 })
		chance *= float64(once+1) / float64(len(below)+1)
	}
	return chance < unlikely
}

// isNumberedHeader knows the 0,1,2 that pandas writes above unnamed columns of text.
func (t *table) isNumberedHeader(i int) bool {
	below := items.First(t.rows[i+1:], delimited.JudgedRows)
	if r := t.rows[i]; r.Field(0) == "" && literal.CountUp(r.Fields[1:]) {
		return true
	}
	return len(below) > 1 && literal.CountUp(t.rows[i].Fields) && t.rows[i].Field(0) == "0" &&
		!slices.ContainsFunc(below, func(r delimited.Row) bool { return literal.IsNumber(r.Field(0)) || literal.IsNumber(r.Field(1)) })
}

// commentedHeader finds column names in a comment above the edges, as SNAP and NumPy write them.
func (t *table) commentedHeader(firstEdge int, spec *schema.Columns) delimited.Row {
	if firstEdge >= len(t.rows) {
		return delimited.Row{}
	}
	width := len(t.rows[firstEdge].Filled())
	for _, comment := range slices.Backward(t.comments) {
		if comment.Line > t.rows[firstEdge].Line {
			continue
		}
		text := []byte(strings.TrimLeft(comment.Text, "#%/ \t"))
		for _, delimiter := range []byte{t.Delimiter, '\t', ',', delimited.Blanks} {
			comment.Fields = t.Cut([][]byte{text}, delimiter)[0]
			source, target, how := schema.NamedEnds(comment.Fields)
			// Prose such as "from A to B" does not have the two words side by side.
			named := how != schema.NotNamed && max(source, target)-min(source, target) == 1 || how == schema.Surely && schema.Squash(comment.Fields[source]) != "from" ||
				how == schema.Likely && delimiter == t.Delimiter && delimiter != delimited.Blanks
			if len(comment.Fields) == width && !slices.ContainsFunc(comment.Fields, literal.IsNumber) && (named || spec.IsSatisfiedBy(comment.Fields)) {
				return comment
			}
		}
	}
	return delimited.Row{}
}

// describe records the heading among the decisions.
func (h heading) describe(b *build.Builder, t *table) {
	titles := h.rows
	if h.header.Fields == nil {
		b.Decide("header", "none")
	} else {
		b.Decide("header", fmt.Sprintf("line %d: %s", h.header.Line, fault.QuoteAll(h.header.Filled())))
		if titles > 0 && t.rows[titles-1].Line == h.header.Line {
			titles--
		}
	}
	if titles > 0 {
		b.Decide("title", words.Count(titles, "line")+" skipped, from line "+strconv.Itoa(t.rows[0].Line)+": "+fault.Quote(t.rows[0].Text))
	}
	if h.doubted {
		b.Warn(fmt.Sprintf("line %d (%s) was taken as a header", h.header.Line, fault.Quote(h.header.Text)), fault.Set(fault.Header, "no", "if it is an edge"))
	}
}
