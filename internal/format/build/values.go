package build

import (
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
)

// Values are the texts of an edge's weight, time, end and action, empty where it has none.
type Values struct{ Weight, Time, Until, Action []byte }

// parsed is what [Values] stand for.
type parsed struct {
	weight      float64
	time, until int64
	removes     bool
}

func (b *Builder) parse(v *Values, line int) (p parsed, err error) {
	p = parsed{weight: 1, until: Forever}
	if len(v.Action) > 0 {
		var known bool
		if p.removes, known = literal.Change(string(v.Action)); !known {
			return p, fault.At(line, "%s says neither to add the edge nor to remove it", fault.Quote(v.Action)).
				Try(fault.Edit("write add or remove"), fault.Pick(fault.Columns, "give the roles without that of action"))
		}
	}
	if !p.removes {
		if p.weight, err = b.weigh(v.Weight, line); err != nil {
			return p, err
		}
	}
	if b.Timed {
		p.time, p.until, err = b.period(v, line)
	}
	return p, err
}

func (b *Builder) period(v *Values, line int) (start, end int64, err error) {
	if len(v.Time) == 0 {
		return 0, 0, fault.At(line, "the edge has no time").Try(b.otherAttributes(schema.Time)...)
	}
	if start, err = b.Clock.Parse(v.Time); err != nil {
		return 0, 0, fault.At(line, "%w", err)
	}
	if len(v.Until) == 0 || !b.Options.Changes || literal.IsOpenEnd(string(v.Until)) {
		return start, Forever, nil
	}
	if end, err = b.Clock.Parse(v.Until); err != nil {
		return 0, 0, fault.At(line, "%w", err)
	}
	if end < start {
		return 0, 0, fault.At(line, "the edge ends at %s, before it starts at %s", fault.Quote(v.Until), fault.Quote(v.Time)).Try(fault.Edit("correct it"))
	}
	return start, end, nil
}
