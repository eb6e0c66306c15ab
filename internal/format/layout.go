package format

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// absent stands for the column of a role that none has.
const absent = -1

// layout is the role of each column of an edge list.
type layout struct {
	b     *builder
	names []string // nil without a header
	body  []row    // the sampled edges
	width int
	at    [roleCount]int
}

// layOut decides how to read the table as an edge list.
func (t *table) layOut(b *builder) (*edgeList, error) {
	h, err := t.findHeading(b)
	if err != nil {
		return nil, err
	}
	l := layout{b: b, names: h.header.fields, body: t.rows[h.rows:], at: [roleCount]int{absent, absent, absent, absent}}
	if !t.final && (len(l.body) == 0 || len(l.body) == 1 && len(l.body[0].filled()) == 1) {
		return nil, errWait
	}
	if r, found := t.matrixHeader(); found && !b.columns.givesEnds() && b.options.Format != "edgelist" {
		return nil, atLine(r.line, "this row repeats a column, as the labels of a matrix do, but the rest is not a matrix of numbers with its labels "+
			"in the first row and column; remove other rows and columns, or pass --format edgelist")
	}
	list := &edgeList{splitter: splitter{dialect: t.dialect}, layout: &l, hashtags: t.hashtags, header: string(trim([]byte(h.header.text)))}
	if h.rows > 0 {
		list.skip = t.rows[h.rows-1].lastLine
	} else if t.separator {
		list.skip = 1
	}
	return list, list.plan(t, h)
}

// measure sets the width, and allows for R's header, which has no name above the row names.
func (l *layout) measure(header row) {
	l.width = max(2, widthOf(l.body))
	if len(l.names) == l.width-1 && l.hasRowNames(0) &&
		(strings.HasPrefix(l.body[0].text, `"`) && header.text[0] == '"' || overlap(l.body, 1, 2).jaccard() >= overlap(l.body, 0, 1).jaccard()) &&
		most(l.body, func(r row) bool { return len(r.filled()) == l.width }) {
		l.names = append([]string{""}, l.names...)
	}
	l.width = max(l.width, len(l.names))
}

func (l *layout) hasRowNames(c int) bool {
	return len(l.body) > 0 && len(setOf(column(l.body, c))) == len(l.body)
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

// assign gives the roles their columns: by --columns, then by name, then by content.
func (l *layout) assign() error {
	if err := l.assignAsked(); err != nil {
		return err
	}
	if l.at[sourceRole] == absent {
		if err := l.assignEnds(); err != nil {
			return err
		}
	}
	for _, r := range []role{timeRole, weightRole} {
		if l.at[r] == absent && (!l.b.columns.leavesOut(r) || l.b.wants(r)) {
			l.at[r] = l.namedFor(r)
		}
	}
	l.b.timed = l.b.timed || l.b.options.TimesIfNamed && l.at[timeRole] != absent
	return nil
}

func (l *layout) assignEnds() error {
	source, target, how := namedEnds(l.names)
	// A period also runs from a start to an end.
	for names := slices.Clone(l.names); how != notNamed && min(source, target) >= 1 && l.isPeriod(source, target); {
		names[source], names[target] = "", ""
		source, target, how = namedEnds(names)
	}
	if how >= likely || how == weakly && l.arePlausibleEnds(source, target) {
		l.at[sourceRole], l.at[targetRole] = source, target
	} else if err := l.assignUnnamedEnds(); err != nil {
		return err
	}
	if l.b.options.Format == "edgelist" {
		return l.checkNotProvenance()
	}
	return cmp.Or(l.checkNotProvenance(), l.checkNotCells())
}

// isPeriod knows two columns of dates, or of years that follow two other columns and never run backwards.
func (l *layout) isPeriod(start, end int) bool {
	body := first(l.body, judgedRows)
	values := slices.DeleteFunc(append(column(body, start), column(body, end)...), isMissing)
	return len(values) > 0 && l.width > 3 && (all(values, isDate) || start > 1 && squash(l.names[start]) != "source" &&
		all(values, year.MatchString) && !l.holdsNoNodes(0) && !l.holdsNoNodes(1) && !l.hasRowNames(0) &&
		all(body, func(r row) bool { return r.field(start) <= r.field(end) || isMissing(r.field(end)) }))
}

var year = regexp.MustCompile(`^(1[5-9]|20)\d\d$`)

// arePlausibleEnds keeps coordinates x and y from being taken for the ends that come before them.
func (l *layout) arePlausibleEnds(source, target int) bool {
	return source < 2 || squash(l.names[source]) != "x" && overlap(l.body, source, target).shared > 0
}

func (l *layout) assignAsked() error {
	spec := &l.b.columns
	if spec.order != nil && (slices.Contains(spec.order, "_") || !spec.isSatisfiedBy(l.names)) {
		for c, entry := range spec.order {
			if r, isRole := roleNamed(entry); isRole {
				l.at[r] = c
			}
		}
		if last := slices.Max(l.at[:]); len(l.body) > 0 && !slices.ContainsFunc(l.body, func(r row) bool { return len(r.fields) > last }) {
			return atLine(l.body[0].line, "--columns needs %d columns, but the row has %d: %s", last+1, len(l.body[0].fields), quote(l.body[0].text))
		}
		return nil
	}
	for r, name := range spec.names {
		if name == "" {
			continue
		}
		c := findName(l.names, name)
		if number, isNumber := natural(name); c < 0 && isNumber && number <= l.width {
			c = number - 1
		}
		switch {
		case c < 0 && l.names == nil:
			return fmt.Errorf("--columns names %s, but no header has that name; give the roles in column order, as in --columns source,target,weight", quote(name))
		case c < 0:
			return fmt.Errorf("--columns names %s, but the columns are %s", quote(name), quoteAll(l.names))
		case !l.isFree(c):
			return badOption("--columns", "column %d is given two roles", c+1)
		}
		l.at[r] = c
	}
	return nil
}

func (l *layout) namedFor(r role) int {
	chosen, best := absent, 0
	for c, name := range l.names {
		if rank := valueRank(r, name); rank > best && l.isFree(c) {
			chosen, best = c, rank
		}
	}
	// A date beside a time of day is the one that can be read.
	if r == timeRole && chosen != absent && !most(column(first(l.body, judgedRows), chosen), isValue) {
		if c := findName(l.names, "date"); c >= 0 && l.isFree(c) {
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
		return badOption("--columns", "no two columns are left for the source and the target")
	}
	likelier := slices.DeleteFunc(slices.Clone(open), l.holdsNoNodes)
	if len(likelier) >= 2 {
		open = likelier
	}
	l.at[sourceRole], l.at[targetRole] = open[0], open[1]
	better, found := betterEnds(l.body, open)
	if !found {
		return l.checkNotNodeTable()
	}
	leadsWithTime := better.source != open[0] && looksLikeTimes(column(l.body, open[0])) && !countsUp(column(l.body, open[0]))
	l.at[sourceRole], l.at[targetRole] = better.source, better.target
	if leadsWithTime && l.at[timeRole] == absent {
		l.at[timeRole] = open[0]
		if l.b.options.Timed {
			return nil
		}
	}
	return atLine(l.body[0].line, "columns %d and %d look like the ends of the edges, since they share their values and columns %d and %d hardly do; "+
		"if so pass --columns %s, and otherwise --columns %s", better.source+1, better.target+1, open[0]+1, open[1]+1,
		columnsFlag(l.at), columnsFlag([roleCount]int{open[0], open[1], absent, absent}))
}

func (l *layout) holdsNoNodes(c int) bool {
	values := column(first(l.body, judgedRows), c)
	if len(values) == 0 {
		// Only a margin to the left of the table is passed over.
		return l.name(c) == "" && all(first(l.body, judgedRows), func(r row) bool { return strings.Join(first(r.fields, c), "") == "" })
	}
	if l.names == nil {
		return all(values, isDate) || all(values, isArrow)
	}
	name := squash(l.name(c))
	blank := c == 0 && slices.Contains([]string{"", "unnamed0"}, squash(l.names[0]))
	return blank && l.hasRowNames(0) || c == 0 && slices.Contains(rowNameWords, name) && countsUp(values) && overlap(l.body, 1, 2).shared > 0 ||
		(valueRank(weightRole, name) > 0 || valueRank(timeRole, name) > 0) && most(values, isValue) ||
		slices.Contains(otherWords, name) || all(values, isDate)
}

func isArrow(text string) bool { return strings.Trim(text, "-<>=→–—:") == "" }

// columnsFlag writes the value of --columns that gives these roles.
func columnsFlag(at [roleCount]int) string {
	entries := slices.Repeat([]string{"_"}, slices.Max(at[:])+1)
	for r, c := range at {
		if c != absent {
			entries[c] = role(r).String()
		}
	}
	return strings.Join(entries, ",")
}

func (l *layout) flagWith(r role, c int) string {
	at := l.at
	for other := weightRole; other < roleCount; other++ {
		if at[other] == c {
			at[other] = absent
		}
	}
	at[r] = c
	return "--columns " + columnsFlag(at)
}

// spare lists the columns of numbers or dates that have no role yet.
func (l *layout) spare() (stamps, numbers []int) {
	for c := range min(l.width+1, 50) {
		values := slices.DeleteFunc(column(first(l.body, judgedRows), c), isMissing)
		switch {
		case !l.isFree(c) || len(values) == 0 || c < l.at[sourceRole] && l.hasRowNames(c) && !isDate(values[0]):
		case all(values, isTimestamp):
			stamps = append(stamps, c)
		case most(values, isNumber):
			numbers = append(numbers, c)
		}
	}
	return stamps, numbers
}

// assignTime finds the times among unnamed columns.
func (l *layout) assignTime() error {
	if l.at[timeRole] != absent {
		return nil
	}
	stamps, numbers := l.spare()
	if !l.b.timed {
		if len(stamps) > 0 && l.name(stamps[0]) == "" && !l.b.columns.leavesOut(timeRole) {
			l.b.note(fmt.Sprintf("column %d has no name and looks like times, not weights; it is ignored", stamps[0]+1))
		}
		return nil
	}
	switch candidates := slices.Concat(stamps, numbers); {
	case len(stamps) == 1:
		l.at[timeRole] = stamps[0]
	case len(candidates) == 1 && l.name(numbers[0]) == "" && looksLikeTimes(column(l.body, numbers[0])):
		l.at[timeRole] = numbers[0]
		l.b.warn(fmt.Sprintf("column %d has no name, and was taken as the time in seconds since it never falls", numbers[0]+1))
	case len(candidates) > 0:
		c := candidates[len(candidates)-1]
		return fmt.Errorf("no column is known to hold the time; if it is column %d, pass %s", c+1, l.flagWith(timeRole, c))
	default:
		return fmt.Errorf("the file has no column of times; add one, and name it time in a header or with --columns source,target,time")
	}
	return nil
}

// assignWeight takes the one unnamed column of plain numbers as the weights.
func (l *layout) assignWeight() error {
	if l.at[weightRole] != absent || l.b.columns.leavesOut(weightRole) && !l.b.options.Weighted {
		return nil
	}
	stamps, numbers := l.spare()
	third := l.at[targetRole] + 1
	unnamed := l.name(third) == "" && l.isFree(third) && !l.b.columns.leavesOut(weightRole) && !slices.Contains(stamps, third)
	switch {
	case unnamed && (len(numbers) == 0 && (l.width <= third || l.width == third+1 && l.b.options.Weighted) || slices.Equal(numbers, []int{third})):
		l.at[weightRole] = third
		if values := column(l.body, third); l.b.options.Weighted && len(setOf(values)) > 20 && isSorted(values) {
			l.b.warn(fmt.Sprintf("column %d has no name and was taken as the weight, though it never falls and so may be a time", third+1))
		}
	case !l.b.options.Weighted:
		if len(numbers) > 0 && l.name(numbers[0]) == "" {
			l.b.note(weightsNote)
		}
	case len(numbers) == 1 && isMeasure(l.name(numbers[0])) && !l.b.columns.leavesOut(weightRole):
		l.at[weightRole] = numbers[0]
		l.b.warn("the weights were taken from " + quote(l.name(numbers[0])) + ", the only other column of numbers")
	case len(numbers) > 0:
		return fmt.Errorf("no column is known to hold the weight; if it is column %d%s, pass %s",
			numbers[0]+1, l.titleOf(numbers[0]), l.flagWith(weightRole, numbers[0]))
	case l.b.options.CountRepeats:
	case len(stamps) > 0:
		return atLine(l.body[0].line, "column %d looks like times (%s), not weights; leave out --weighted, or pass %s if they are weights",
			stamps[0]+1, quote(column(l.body, stamps[0])[0]), l.flagWith(weightRole, stamps[0]))
	default:
		return fmt.Errorf("the file has no edge weights; leave out --weighted, or name their column with --columns")
	}
	return nil
}

// isMeasure rules out the names of numbers that identify or date an edge.
func isMeasure(name string) bool {
	word := squash(name)
	return word != "" && !isHeaderWord(name) && !slices.Contains(rowNameWords, word) && !strings.HasSuffix(word, "id") &&
		!slices.Contains([]string{"year", "month", "week", "day", "layer"}, word)
}

func (l *layout) titleOf(c int) string {
	if l.name(c) == "" {
		return ""
	}
	return " (" + quote(l.name(c)) + ")"
}

func (l *layout) describe() {
	const shown = 12
	for c := range min(l.width, max(shown, slices.Max(l.at[:])+1)) {
		choice := "ignored"
		if r := slices.Index(l.at[:], c); r >= 0 {
			choice = role(r).String() + l.b.unusedSuffix(role(r))
		} else if c >= shown {
			continue
		}
		l.b.decide(fmt.Sprintf("column %d", c+1), choice+l.titleOf(c))
	}
}
