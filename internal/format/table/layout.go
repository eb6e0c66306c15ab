package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/reading"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
)

const (
	absent           = schema.Absent
	mostSpareColumns = 50 // searched for weights, times and actions
)

// layout is the role of each column of an edge list.
type layout struct {
	b      *build.Builder
	names  []string        // nil without a header
	body   []delimited.Row // the sampled edges
	width  int
	spaced bool // spaces part the columns
	at     schema.Places
}

// layOut decides how to read the table as an edge list.
func (t *table) layOut(b *build.Builder) (*edgeList, error) {
	if err := t.checkNotTransposed(b); err != nil {
		return nil, err
	}
	h, err := t.findHeading(b)
	if err != nil {
		return nil, err
	}
	l := layout{b: b, names: h.header.Fields, body: t.rows[h.rows:], spaced: t.Delimiter == delimited.Blanks, at: schema.EndsAt(absent, absent)}
	if !t.final && (len(l.body) == 0 || len(l.body) == 1 && len(l.body[0].Filled()) == 1) {
		return nil, errWait
	}
	if r, found := t.matrixHeader(); found && !b.Columns.GivesEnds() && b.Options.Format != "edgelist" {
		return nil, fault.At(r.Line, "this row repeats a column, as the labels of a matrix do, but the rest is not a matrix of numbers with its labels "+
			"in the first row and column").Try(fault.Edit("remove other rows and columns"), fault.Set(fault.Format, "edgelist", ""))
	}
	list := &edgeList{Splitter: delimited.Splitter{Dialect: t.Dialect}, layout: &l, hashtags: t.hashtags, zeek: t.zeek, header: string(textio.Trim([]byte(h.header.Text)))}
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
		(strings.HasPrefix(l.body[0].Text, `"`) && header.Text[0] == '"' || reading.Overlap(l.body, 1, 2).Jaccard() >= reading.Overlap(l.body, 0, 1).Jaccard()) &&
		items.Most(l.body, func(r delimited.Row) bool { return len(r.Filled()) == l.width }) {
		l.names = append([]string{""}, l.names...)
	}
	l.width = max(l.width, len(l.names))
}

func (l *layout) hasRowNames(c int) bool {
	return len(l.body) > 0 && len(items.SetOf(delimited.Column(l.body, c))) == len(l.body)
}

func (l *layout) name(c int) string { return schema.OwnName(l.names, c) }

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

// assignEnds takes the reading that clearly wins, and otherwise shows the rivals.
func (l *layout) assignEnds() error {
	if err := l.refuseOtherTables(); err != nil {
		return err
	}
	sample := reading.Table{
		Names: l.names, Rows: l.body, Width: l.width, Spaced: l.spaced, Timed: l.b.Timed && l.at[schema.Time] == absent,
		Taken: slices.DeleteFunc(slices.Clone(l.at[:]), func(c int) bool { return c == absent }),
	}
	if l.width-len(sample.Taken) < 2 {
		return fault.BadOption(fault.Columns, "no two columns are left for the source and the target")
	}
	rivals := reading.Weigh(sample)
	if len(rivals) == 0 {
		return l.lacksEnds()
	}
	l.at[schema.Source], l.at[schema.Target] = rivals[0].Source, rivals[0].Target
	if err := l.checkNotCells(); err != nil {
		return err
	}
	if len(rivals) > 1 {
		return reading.Refuse(sample, rivals)
	}
	if sample.Timed && l.name(0) == "" && l.isFree(0) && reading.LeadsWithTimes(sample) {
		l.at[schema.Time] = 0
	}
	return cmp.Or(l.checkNoLoneEnd(), l.checkNotNodeTable())
}

func (l *layout) assignAsked() error {
	spec := &l.b.Columns
	if spec.Order != nil && (slices.Contains(spec.Order, "_") || !spec.IsSatisfiedBy(l.names)) {
		for c, entry := range spec.Order {
			if r, isRole := schema.RoleNamed(entry); isRole {
				if l.at[r] != absent {
					return fault.BadOption(fault.Columns, "%s is given twice, as only the format adjlist allows", r)
				}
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
		if rank := schema.ValueRank(r, name); rank > best && l.isFree(c) && (!schema.NamesYears(name) || l.b.Timed || l.b.Options.TimesIfNamed && items.All(l.body, func(r delimited.Row) bool { return literal.IsYear(r.Field(c)) })) {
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

// choose says in one line which columns are used, where there are more than two.
func (l *layout) choose() {
	if l.width <= 2 {
		return
	}
	var titles [schema.Roles]string
	for r, c := range l.at {
		switch {
		case c == absent || c >= l.width:
		case l.name(c) == "":
			titles[r] = strconv.Itoa(c + 1)
		default:
			titles[r] = fault.Quote(l.name(c))
		}
	}
	l.b.Choose("column", titles)
}

// columns is the list of roles that reads the table as it is being read.
func (l *layout) columns() string {
	at := l.at
	if at[schema.Weight] >= l.width { // kept free for a weight that only some rows have
		at[schema.Weight] = absent
	}
	return at.String()
}
