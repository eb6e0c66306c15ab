package table

import (
	"fmt"
	"slices"

	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
)

// This file finds the columns that say when an edge ends, and whether a row adds or removes it.

// values are the first of a column's values that are not missing.
func (l *layout) values(c int) []string {
	return slices.DeleteFunc(delimited.Column(items.First(l.body, delimited.JudgedRows), c), literal.IsMissing)
}

func (l *layout) isOpen(r schema.Role) bool { return l.at[r] == absent && !l.b.Columns.LeavesOut(r) }

// assignPeriod looks for times under names such as start and end.
func (l *layout) assignPeriod() {
	if !l.isOpen(schema.Until) || l.b.Columns.LeavesOut(schema.Time) && !l.b.Timed {
		return
	}
	for _, period := range schema.NamedPeriods(l.names) {
		start, end := period[0], period[1]
		if start != l.at[schema.Time] && (l.at[schema.Time] != absent || !l.isFree(start)) || !l.isFree(end) {
			continue
		}
		values := slices.DeleteFunc(slices.Concat(l.values(start), l.values(end)), literal.IsOpenEnd)
		named := start == l.at[schema.Time] || start == l.namedFor(schema.Time)
		timely := items.All(l.body, func(r delimited.Row) bool {
			return literal.IsTimestamp(r.Field(start)) || literal.IsYear(r.Field(start))
		})
		// Small numbers, as under from_port and to_port, are times only where no other column is.
		if items.Most(values, literal.IsValue) && (named || l.namedFor(schema.Time) == absent && (timely || l.b.Timed)) {
			l.at[schema.Time], l.at[schema.Until] = start, end
			return
		}
	}
}

// assignAction looks for a column that says whether to add or to remove.
func (l *layout) assignAction() {
	for c := 0; c < min(l.width, mostSpareColumns) && l.isOpen(schema.Action); c++ {
		if l.isFree(c) && l.holdsActions(c) {
			l.at[schema.Action] = c
		}
	}
}

// holdsActions tells additions and removals from the signs of friend and foe: what a row removes, an earlier one added.
func (l *layout) holdsActions(c int) bool {
	named := schema.ValueRank(schema.Action, l.name(c)) > 0
	added := map[[2]string]bool{}
	removals, unfounded := 0, 0
	for _, r := range l.body {
		removes, known := literal.Change(r.Field(c))
		if !known || !named && len(r.Field(c)) < 3 && !isSign(r.Field(c)) {
			return false
		}
		source, target := r.Field(l.at[schema.Source]), r.Field(l.at[schema.Target])
		pair := [2]string{min(source, target), max(source, target)}
		if !removes {
			added[pair] = true
			continue
		}
		if removals++; !added[pair] {
			unfounded++
		}
	}
	first := l.body[0].Field(c)
	switch {
	case schema.Squash(l.name(c)) == "sign":
		return false
	case removals > 0:
		return 10*unfounded <= removals || named && (len(first) > 2 || isSign(first)) || l.name(c) == "" && !isSign(first) && literal.IsPlainChange(first)
	case isSign(first) && !named && c == l.width-1:
		if l.b.Follower != nil {
			l.b.Warn(fmt.Sprintf("the signs in column %d are ignored", c+1), l.giving(schema.Action, c, "if - removes an edge"))
		}
		return false
	}
	return literal.IsPlainChange(first) && (named || l.name(c) == "")
}

func isSign(text string) bool { return text == "+" || text == "-" }
