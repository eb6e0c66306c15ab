package jsongraph

import (
	"cmp"
	"slices"

	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/reading"
	"github.com/lingergraph/linger/internal/format/schema"
)

// This file finds the keys under which objects hold their ends.

type heldEdge struct {
	value jsonValue
	line  int
}

func keysOf(object jsonValue) []string {
	var keys []string
	for key := range object.fields() {
		keys = append(keys, string(key))
	}
	return keys
}

// sample sets the held edges out as a table.
func (j *jsonEdges) sample() reading.Table {
	const mostKeys = 200
	t := reading.Table{Keyed: true}
	places := map[string]int{}
	for _, edge := range j.held {
		if !edge.value.isObject() {
			continue
		}
		row := delimited.Row{Line: edge.line, Fields: make([]string, len(t.Names))}
		for key, value := range edge.value.fields() {
			c, known := places[string(key)]
			if !known && len(t.Names) == mostKeys {
				continue
			} else if !known {
				c, places[string(key)] = len(t.Names), len(t.Names)
				t.Names, row.Fields = append(t.Names, string(key)), append(row.Fields, "")
			}
			row.Fields[c] = string(value.text())
		}
		t.Rows = append(t.Rows, row)
	}
	t.Width = len(t.Names)
	return t
}

func (j *jsonEdges) chooseKeys() error {
	t, spec := j.sample(), &j.b.Columns
	pairs := schema.NamedPairs(t.Names)
	switch {
	case spec.GivesEnds() && (spec.Order == nil || len(pairs) == 0 || spec.IsSatisfiedBy(t.Names)):
		j.keys = [2]string{spec.Names[schema.Source], spec.Names[schema.Target]}
	case len(pairs) == 0:
		return fault.At(j.held[0].line, "no keys among %s name a source and a target", fault.QuoteAll(t.Names)).Try(fault.Pick(fault.Columns, "name them"))
	default:
		rivals := reading.Weigh(t)
		if len(rivals) == 0 {
			return fault.At(j.held[0].line, "no keys among %s seem to hold nodes", fault.QuoteAll(t.Names)).Try(fault.Pick(fault.Columns, "name the source and the target"))
		} else if len(rivals) > 1 {
			return reading.Refuse(t, rivals)
		}
		j.keys = [2]string{t.Names[rivals[0].Source], t.Names[rivals[0].Target]}
	}
	j.b.Decide("source and target", "the keys "+fault.QuoteAll(j.keys[:]))
	j.choosePeriod(t)
	return nil
}

// choosePeriod takes keys such as from and to, which are the ends elsewhere, as a start and an end in time.
func (j *jsonEdges) choosePeriod(t reading.Table) {
	spec := &j.b.Columns
	if spec.Order != nil || spec.Names[schema.Time] != "" || spec.LeavesOut(schema.Time) {
		return
	}
	for _, period := range schema.NamedPeriods(t.Names) {
		start, end := t.Names[period[0]], t.Names[period[1]]
		starts := delimited.Column(t.Rows, period[0])
		if !slices.Contains(j.keys[:], start) && schema.ValueRank(schema.Time, start) == 0 && items.Most(starts, literal.IsTimestamp) {
			spec.Names[schema.Time], spec.Names[schema.Until] = start, cmp.Or(spec.Names[schema.Until], end)
			return
		}
	}
}

// say tells which keys are used, if the first edge has more than two.
func (j *jsonEdges) say(edge jsonValue) {
	if j.said = true; !j.bare || len(keysOf(edge)) <= 2 {
		return
	}
	titles := j.b.ChosenAttributes()
	copy(titles[:], j.keys[:])
	for r, name := range titles {
		if name != "" {
			titles[r] = fault.Quote(name)
		}
	}
	j.b.Choose("key", titles)
}
