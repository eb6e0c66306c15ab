package table

import (
	"regexp"
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
)

// edgeList reads a delimited edge list once its layout is known.
type edgeList struct {
	delimited.Splitter
	*layout
	skip     int    // lines of title and header
	header   string // skipped again wherever files were joined
	hashtags bool
	zeek     bool
	ends     endRules
	isBare   bool // a row of two fields is two labels and nothing else
	ragged   bool // rows may have any width, since the user chose the columns

	labels     map[string]bool // of the sample, filled when a marked row needs them
	attributes build.Attributes
	comments   int
	declared   int   // edges, by a comment
	stated     []int // nodes or edges, by lines with nothing else
	narrow     bool
	rows       int  // since the header or the last footer
	ended      bool // by a footer
	lastLine   int  // of the row before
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
	e.ragged, e.Width = b.Columns.Order != nil, e.width
	if len(e.body) == 0 {
		e.at = schema.EndsAt(0, 1)
		return nil
	}
	if err := t.checkNoNodeTable(b, e.body); err != nil {
		return err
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
	e.choose()
	if err := e.learnEnds(); err != nil {
		return err
	}
	return e.checkSample()
}

func (e *edgeList) learnValues() {
	e.b.HasUntil = e.at[schema.Until] != absent && e.b.Wants(schema.Until)
	if e.b.Wants(schema.Weight) { // so that a row without one is bad even if it comes first
		e.b.SawWeight = slices.ContainsFunc(e.values(e.at[schema.Weight]), literal.IsNumber)
	}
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
	if e.names != nil && !e.ragged && len(body) > 3 && isUnitsRow(body[0], body[1:], e.at) {
		return fault.At(body[0].Line, "the row %s looks like units, not an edge; remove it", fault.Quote(body[0].Text))
	}
	if e.names != nil || !e.spaced || e.width == 2 || e.at[schema.Action] != absent || e.at[schema.Target] != 1 || e.b.Columns.GivesEnds() {
		return nil
	}
	if e.Dicts {
		return fault.At(body[0].Line, "the row %s has more than two words, so labels may have spaces in them", fault.Quote(body[0].Text)).
			Try(fault.Edit("quote such labels or delimit the columns with tabs"), fault.Set(fault.Columns, "source,target", ""))
	}
	if third := slices.DeleteFunc(delimited.Column(body, 2), literal.IsMissing); 2*items.Count(third, literal.IsValue) < len(third) {
		e.b.Warn("only the first two words of each row were read; if labels have spaces in them, quote them or delimit the columns with tabs")
	}
	return nil
}

// isUnitsRow knows a second header row, with entries such as "(count)" or "[s]".
func isUnitsRow(r delimited.Row, below []delimited.Row, at schema.Places) bool {
	isUnit := func(text string) bool {
		return literal.IsMissing(text) || len(delimited.Unwrap([]byte(text))) < len(text)
	}
	return items.All(r.Fields, isUnit) && !items.All(below[0].Fields, isUnit) && r.Field(at[schema.Source]) != "NA"
}
