package reading

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/schema"
)

// Refuse shows the rival readings of a table, each with the options that choose it.
func Refuse(t Table, rivals []Reading) error {
	const shown = 4
	row, problem := t.telling(rivals), "more than one pair of columns could hold the nodes"
	var remedies []fault.Remedy
	for _, r := range items.First(rivals, shown) {
		switch r.Kind {
		case Neighbours:
			problem = "each row may name a node and several of its neighbours"
			remedy := fault.Set(fault.Format, "adjlist", "if it does")
			if t.Names != nil {
				remedy.Settings = append(remedy.Settings, fault.Setting{Option: fault.Header, Value: "yes"})
			}
			if len(r.Further)+2 < t.Width {
				remedy.Settings = append(remedy.Settings, fault.Setting{Option: fault.Columns, Value: r.neighbourColumns()})
			}
			remedies = append(remedies, remedy)
		case SplitLabels:
			problem = fmt.Sprintf("the row %s has more than two words, so labels may have spaces in them", fault.Quote(row.Text))
			if !t.Spaced {
				problem = fmt.Sprintf("the row %s has more fields than the header, so labels may have the delimiter in them", fault.Quote(row.Text))
			}
			remedies = append(remedies, fault.Edit("quote such labels or delimit the columns with tabs"))
		case Pair:
			remedies = append(remedies, fault.Set(fault.Columns, t.choosing(r), "for edges such as "+fault.Edge(row.Field(r.Source), row.Field(r.Target))))
		}
	}
	return fault.At(row.Line, "%s", problem).Try(remedies...)
}

func (r Reading) neighbourColumns() string {
	entries := slices.Repeat([]string{"_"}, slices.Max(r.Further)+1)
	entries[r.Source], entries[r.Target] = schema.Source.String(), schema.Target.String()
	for _, c := range r.Further {
		entries[c] = schema.Target.String()
	}
	return strings.Join(entries, ",")
}

// choosing is the list of columns that selects a reading: by name if that is safe, and otherwise by place.
func (t *Table) choosing(r Reading) string {
	isUsable := func(c int) bool {
		name := schema.OwnName(t.Names, c)
		_, isRole := schema.RoleNamed(name)
		return name != "" && name != "_" && !isRole && !strings.ContainsAny(name, `,="`) && schema.FindName(t.Names, name) == c
	}
	switch {
	case isUsable(r.Source) && isUsable(r.Target):
		return t.Names[r.Source] + "," + t.Names[r.Target]
	case t.Keyed:
		return "source=" + t.Names[r.Source] + ",target=" + t.Names[r.Target]
	case t.Names != nil:
		return fmt.Sprintf("source=%d,target=%d", r.Source+1, r.Target+1)
	}
	places := schema.EndsAt(r.Source, r.Target)
	if r.Source > 0 && len(t.Taken) == 0 && LeadsWithTimes(*t) {
		places[schema.Time] = 0
	}
	return places.String()
}

// telling is a row that is a loop in none of the readings, if there is one.
func (t *Table) telling(rivals []Reading) delimited.Row {
	return t.Rows[max(0, slices.IndexFunc(t.Rows, func(row delimited.Row) bool {
		return !slices.ContainsFunc(rivals, func(r Reading) bool { return r.Kind == Pair && row.Field(r.Source) == row.Field(r.Target) })
	}))]
}
