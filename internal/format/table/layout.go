package table

import (
	"cmp"
	"fmt"
	"regexp"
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

const (
	absent           = schema.Absent
	mostSpareColumns = 50 // searched for weights, times and actions
)

// layout is the role of each column of an edge list.
type layout struct {
	b     *build.Builder
	names []string        // nil without a header
	body  []delimited.Row // the sampled edges
	width int
	at    schema.Places
}

// layOut decides how to read the table as an edge list.
func (t *table) layOut(b *build.Builder) (*edgeList, error) {
	h, err := t.findHeading(b)
	if err != nil {
		return nil, err
	}
	l := layout{b: b, names: h.header.Fields, body: t.rows[h.rows:], at: schema.EndsAt(absent, absent)}
	if !t.final && (len(l.body) == 0 || len(l.body) == 1 && len(l.body[0].Filled()) == 1) {
		return nil, errWait
	}
	if r, found := t.matrixHeader(); found && !b.Columns.GivesEnds() && b.Options.Format != "edgelist" {
		return nil, fault.At(r.Line, "this row repeats a column, as the labels of a matrix do, but the rest is not a matrix of numbers with its labels "+
			"in the first row and column").Try(fault.Edit("remove other rows and columns"), fault.Set(fault.Format, "edgelist", ""))
	}
	list := &edgeList{Splitter: delimited.Splitter{Dialect: t.Dialect}, layout: &l, hashtags: t.hashtags, header: string(textio.Trim([]byte(h.header.Text)))}
	if h.rows > 0 {
		list.skip = t.rows[h.rows-1].LastLine
	} else if t.separator {
		list.skip = 1
	}
	return list, list.plan(t, h)
}

// measure sets the width, and allows for R's header, which has no name above the row names.
func (l *layout) measure(header delimited.Row) {
	l.width = max(2, widthOf(l.body))
	if len(l.names) == l.width-1 && l.hasRowNames(0) &&
		(strings.HasPrefix(l.body[0].Text, `"`) && header.Text[0] == '"' || Overlap(l.body, 1, 2).Jaccard() >= Overlap(l.body, 0, 1).Jaccard()) &&
		items.Most(l.body, func(r delimited.Row) bool { return len(r.Filled()) == l.width }) {
		l.names = append([]string{""}, l.names...)
	}
	l.width = max(l.width, len(l.names))
}

func (l *layout) hasRowNames(c int) bool {
	return len(l.body) > 0 && len(items.SetOf(delimited.Column(l.body, c))) == len(l.body)
}

// placeholder matches what R, pandas and spreadsheets call a column that has no name.
var placeholder = regexp.MustCompile(`(?i)^(v|x|col|column|field|unnamed)?[ _:.]*\d+$`)

// name is empty for a column that has none of its own.
func (l *layout) name(c int) string {
	if c != absent && c < len(l.names) && !placeholder.MatchString(l.names[c]) {
		return l.names[c]
	}
	return ""
}

func (l *layout) isFree(c int) bool { return !slices.Contains(l.at[:], c) }

// assign gives the roles their columns: as the user asks, then by name, then by content.
func (l *layout) assign() error {
	if err := l.assignAsked(); err != nil {
		return err
	}
	if l.at[schema.Source] == absent {
		if err := l.assignEnds(); err != nil {
			return err
		}
	}
	l.assignAction()
	l.assignPeriod()
	for _, r := range []schema.Role{schema.Time, schema.Weight} {
		if l.at[r] == absent && (!l.b.Columns.LeavesOut(r) || l.b.Wants(r)) {
			l.at[r] = l.namedFor(r)
		}
	}
	l.b.Timed = l.b.Timed || l.b.Options.TimesIfNamed && l.at[schema.Time] != absent
	return nil
}

func (l *layout) assignEnds() error {
	source, target, how := schema.NamedEnds(l.names)
	// A period also runs from a start to an end.
	for names := slices.Clone(l.names); how != schema.NotNamed && min(source, target) >= 1 && l.isPeriod(source, target); {
		names[source], names[target] = "", ""
		source, target, how = schema.NamedEnds(names)
	}
	if how >= schema.Likely || how == schema.Weakly && l.arePlausibleEnds(source, target) {
		l.at[schema.Source], l.at[schema.Target] = source, target
	} else if err := l.assignUnnamedEnds(); err != nil {
		return err
	}
	if l.b.Options.Format == "edgelist" {
		return l.checkNotProvenance()
	}
	return cmp.Or(l.checkNotProvenance(), l.checkNotCells())
}

// isPeriod knows two columns of dates, or of years that follow two other columns and never run backwards.
func (l *layout) isPeriod(start, end int) bool {
	body := items.First(l.body, delimited.JudgedRows)
	values := slices.DeleteFunc(append(delimited.Column(body, start), delimited.Column(body, end)...), literal.IsMissing)
	return len(values) > 0 && l.width > 3 && (items.All(values, literal.IsDate) || start > 1 && schema.Squash(l.names[start]) != "source" &&
		items.All(values, year.MatchString) && !l.holdsNoNodes(0) && !l.holdsNoNodes(1) && !l.hasRowNames(0) &&
		items.All(body, func(r delimited.Row) bool { return r.Field(start) <= r.Field(end) || literal.IsMissing(r.Field(end)) }))
}

var year = regexp.MustCompile(`^(1[5-9]|20)\d\d$`)

// arePlausibleEnds keeps coordinates x and y from being taken for the ends that come before them.
func (l *layout) arePlausibleEnds(source, target int) bool {
	return source < 2 || schema.Squash(l.names[source]) != "x" && Overlap(l.body, source, target).Shared > 0
}

func (l *layout) assignAsked() error {
	spec := &l.b.Columns
	if spec.Order != nil && (slices.Contains(spec.Order, "_") || !spec.IsSatisfiedBy(l.names)) {
		for c, entry := range spec.Order {
			if r, isRole := schema.RoleNamed(entry); isRole {
				l.at[r] = c
			}
		}
		if last := slices.Max(l.at[:]); len(l.body) > 0 && !slices.ContainsFunc(l.body, func(r delimited.Row) bool { return len(r.Fields) > last }) {
			return fault.At(l.body[0].Line, "the list of roles needs %d columns, but the row has %d: %s", last+1, len(l.body[0].Fields), fault.Quote(l.body[0].Text))
		}
		return nil
	}
	for r, name := range spec.Names {
		if name == "" {
			continue
		}
		c := schema.FindName(l.names, name)
		if number, isNumber := literal.Natural(name); c < 0 && isNumber && number <= l.width {
			c = number - 1
		}
		switch {
		case c < 0 && l.names == nil:
			return fault.New("no header has the name %s", fault.Quote(name)).Try(fault.Pick(fault.Columns, "give the roles in column order, such as source,target,weight,"))
		case c < 0:
			return fault.New("no column is called %s: they are %s", fault.Quote(name), fault.QuoteAll(l.names)).Try(fault.Pick(fault.Columns, "choose among them"))
		case !l.isFree(c):
			return fault.BadOption(fault.Columns, "column %d is given two roles", c+1)
		}
		l.at[r] = c
	}
	return nil
}

func (l *layout) namedFor(r schema.Role) int {
	chosen, best := absent, 0
	for c, name := range l.names {
		if rank := schema.ValueRank(r, name); rank > best && l.isFree(c) && (!schema.NamesYears(name) || l.b.Timed || l.b.Options.TimesIfNamed && items.All(l.values(c), literal.IsYear)) {
			chosen, best = c, rank
		}
	}
	// A date beside a time of day is the one that can be read.
	if r == schema.Time && chosen != absent && !items.Most(delimited.Column(items.First(l.body, delimited.JudgedRows), chosen), literal.IsValue) {
		if c := schema.FindName(l.names, "date"); c >= 0 && l.isFree(c) {
			return c
		}
	}
	return chosen
}

// assignUnnamedEnds takes the first two columns that could hold nodes, unless the values speak against it.
func (l *layout) assignUnnamedEnds() error {
	if err := l.refuseOtherTables(); err != nil {
		return err
	}
	var open []int
	for c := range min(l.width, 8) {
		if l.isFree(c) {
			open = append(open, c)
		}
	}
	if len(open) < 2 {
		return fault.BadOption(fault.Columns, "no two columns are left for the source and the target")
	}
	likelier := slices.DeleteFunc(slices.Clone(open), l.holdsNoNodes)
	if len(likelier) >= 2 {
		open = likelier
	}
	l.at[schema.Source], l.at[schema.Target] = open[0], open[1]
	better, found := betterEnds(l.body, open)
	if !found {
		return l.checkNotNodeTable()
	}
	leadsWithTime := better.source != open[0] && looksLikeTimes(delimited.Column(l.body, open[0])) && !countsUp(delimited.Column(l.body, open[0]))
	l.at[schema.Source], l.at[schema.Target] = better.source, better.target
	if leadsWithTime && l.at[schema.Time] == absent {
		l.at[schema.Time] = open[0]
		if l.b.Options.Timed {
			return nil
		}
	}
	return fault.At(l.body[0].Line, "columns %d and %d look like the ends of the edges, since they share their values and columns %d and %d hardly do",
		better.source+1, better.target+1, open[0]+1, open[1]+1).
		Try(fault.Set(fault.Columns, l.at.String(), "if so"), fault.Set(fault.Columns, schema.EndsAt(open[0], open[1]).String(), "if not"))
}

func (l *layout) holdsNoNodes(c int) bool {
	values := delimited.Column(items.First(l.body, delimited.JudgedRows), c)
	if len(values) == 0 {
		// Only a margin to the left of the table is passed over.
		return l.name(c) == "" && items.All(items.First(l.body, delimited.JudgedRows), func(r delimited.Row) bool { return strings.Join(items.First(r.Fields, c), "") == "" })
	}
	if l.names == nil {
		return items.All(values, literal.IsDate) || items.All(values, isArrow)
	}
	name := schema.Squash(l.name(c))
	blank := c == 0 && slices.Contains([]string{"", "unnamed0"}, schema.Squash(l.names[0]))
	return blank && l.hasRowNames(0) || c == 0 && slices.Contains(schema.RowNameWords, name) && countsUp(values) && Overlap(l.body, 1, 2).Shared > 0 ||
		(schema.ValueRank(schema.Weight, name) > 0 || schema.ValueRank(schema.Time, name) > 0) && items.Most(values, literal.IsValue) ||
		slices.Contains(schema.OtherWords, name) || items.All(values, literal.IsDate)
}

func isArrow(text string) bool { return strings.Trim(text, "+-<>=→–—:") == "" }

func (l *layout) giving(r schema.Role, c int, why string) fault.Remedy {
	at := l.at
	for other := schema.Weight; other < schema.Roles; other++ {
		if at[other] == c {
			at[other] = absent
		}
	}
	at[r] = c
	return fault.Set(fault.Columns, at.String(), why)
}

// spare lists the columns of numbers or dates that have no role yet.
func (l *layout) spare() (stamps, numbers []int) {
	for c := range min(l.width+1, mostSpareColumns) {
		values := slices.DeleteFunc(delimited.Column(items.First(l.body, delimited.JudgedRows), c), literal.IsMissing)
		switch {
		case !l.isFree(c) || len(values) == 0 || c < l.at[schema.Source] && l.hasRowNames(c) && !literal.IsDate(values[0]):
		case items.All(values, literal.IsTimestamp):
			stamps = append(stamps, c)
		case items.Most(values, literal.IsNumber):
			numbers = append(numbers, c)
		}
	}
	return stamps, numbers
}

// assignTime finds the times among unnamed columns.
func (l *layout) assignTime() error {
	if l.at[schema.Time] != absent {
		return nil
	}
	stamps, numbers := l.spare()
	if !l.b.Timed {
		if len(stamps) > 0 && l.name(stamps[0]) == "" && !l.b.Columns.LeavesOut(schema.Time) {
			l.b.Note(fmt.Sprintf("column %d has no name and looks like times, not weights; it is ignored", stamps[0]+1))
		}
		return nil
	}
	switch candidates := slices.Concat(stamps, numbers); {
	case len(stamps) == 1:
		l.at[schema.Time] = stamps[0]
	case len(candidates) == 1 && items.All(delimited.Column(l.body, numbers[0]), literal.IsYear),
		len(candidates) == 1 && l.name(numbers[0]) == "" && l.at[schema.Action] != absent:
		l.at[schema.Time] = numbers[0]
	case len(candidates) == 1 && l.name(numbers[0]) == "" && looksLikeTimes(delimited.Column(l.body, numbers[0])):
		l.at[schema.Time] = numbers[0]
		l.b.Warn(fmt.Sprintf("column %d has no name, and was taken as the time in seconds since it never falls", numbers[0]+1))
	case len(candidates) > 0:
		c := candidates[len(candidates)-1]
		return fault.New("no column is known to hold the time").Try(l.giving(schema.Time, c, fmt.Sprintf("if it is column %d", c+1)))
	default:
		return fault.New("the file has no column of times").Try(fault.Edit("add one that a header calls time"), fault.Set(fault.Columns, "source,target,time", "if it has no header"))
	}
	return nil
}

// assignWeight takes the one unnamed column of plain numbers as the weights.
func (l *layout) assignWeight() error {
	if l.at[schema.Weight] != absent || l.b.Columns.LeavesOut(schema.Weight) && !l.b.Options.Weighted {
		return nil
	}
	stamps, numbers := l.spare()
	third := l.at[schema.Target] + 1
	unnamed := l.name(third) == "" && l.isFree(third) && !l.b.Columns.LeavesOut(schema.Weight) && !slices.Contains(stamps, third)
	switch {
	case unnamed && (len(numbers) == 0 && (l.width <= third || l.width == third+1 && l.b.Options.Weighted) || slices.Equal(numbers, []int{third})):
		l.at[schema.Weight] = third
		if values := delimited.Column(l.body, third); l.b.Options.Weighted && len(items.SetOf(values)) > 20 && isSorted(values) {
			l.b.Warn(fmt.Sprintf("column %d has no name and was taken as the weight, though it never falls and so may be a time", third+1))
		}
	case !l.b.Options.Weighted:
		if len(numbers) > 0 && l.name(numbers[0]) == "" {
			l.b.NoteWeights()
		}
	case len(numbers) == 1 && isMeasure(l.name(numbers[0])) && !l.b.Columns.LeavesOut(schema.Weight):
		l.at[schema.Weight] = numbers[0]
		l.b.Warn("the weights were taken from " + fault.Quote(l.name(numbers[0])) + ", the only other column of numbers")
	case len(numbers) > 0:
		return fault.New("no column is known to hold the weight").
			Try(l.giving(schema.Weight, numbers[0], fmt.Sprintf("if it is column %d%s", numbers[0]+1, l.titleOf(numbers[0]))))
	case l.b.Options.CountRepeats:
	case len(stamps) > 0:
		return fault.At(l.body[0].Line, "column %d looks like times (%s), not weights", stamps[0]+1, fault.Quote(delimited.Column(l.body, stamps[0])[0])).
			Try(fault.Unset(fault.Weighted, ""), l.giving(schema.Weight, stamps[0], "if they are weights"))
	default:
		return fault.New("the file has no edge weights").Try(fault.Unset(fault.Weighted, ""), fault.Pick(fault.Columns, "name their column"))
	}
	return nil
}

// isMeasure rules out the names of numbers that identify or date an edge.
func isMeasure(name string) bool {
	word := schema.Squash(name)
	return word != "" && !schema.IsHeaderWord(name) && !slices.Contains(schema.RowNameWords, word) && !strings.HasSuffix(word, "id") &&
		!slices.Contains([]string{"month", "week", "day", "layer"}, word)
}

func (l *layout) titleOf(c int) string {
	if l.name(c) == "" {
		return ""
	}
	return " (" + fault.Quote(l.name(c)) + ")"
}

func (l *layout) describe() {
	const shown = 12
	for c := range min(l.width, max(shown, slices.Max(l.at[:])+1)) {
		choice := "ignored"
		if r := slices.Index(l.at[:], c); r >= 0 {
			choice = schema.Role(r).String() + l.b.UnusedSuffix(schema.Role(r))
		} else if c >= shown {
			continue
		}
		l.b.Decide(fmt.Sprintf("column %d", c+1), choice+l.titleOf(c))
	}
}
