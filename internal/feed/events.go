package feed

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/lingergraph/linger/internal/format"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
)

// EventReader makes an edge of a user's own event: one JSON object or MessagePack map.
type EventReader struct {
	// names are the fields that play each role, empty where none does.
	names [schema.Roles]string
	// optional are the roles that an event may lack.
	optional [schema.Roles]bool
	numbers  literal.NumberStyle
	clock    literal.Clock
}

// NewEventReader takes the fields' names from the columns. Unless those name the ends, the fields
// are called source and target, and if they are there weight and time.
func NewEventReader(input format.Options) (*EventReader, error) {
	columns, err := schema.ParseColumns(input.Columns)
	if err != nil {
		return nil, err
	}
	e := &EventReader{names: columns.Names}
	if e.numbers, err = literal.NumberStyleNamed(input.Decimal); err != nil {
		return nil, err
	}
	for role := range schema.Until {
		if e.names[role] == "" && !columns.GivesEnds() {
			e.names[role], e.optional[role] = role.String(), role > schema.Target
		}
	}
	if e.names[schema.Until] != "" && columns.Names[schema.Time] == "" {
		return nil, fault.BadOption(fault.Columns, "an end needs a field for the time too")
	}
	if !input.Weighted {
		e.names[schema.Weight] = ""
	}
	e.optional[schema.Until] = true
	e.clock.Years = schema.NamesYears(e.names[schema.Time])
	return e, nil
}

func (e *EventReader) read(data []byte) Row {
	row := Row{Record: format.Record{Weight: 1}}
	row.fault = e.fill(&row, data)
	return row
}

func (e *EventReader) fill(row *Row, data []byte) error {
	event, err := decodeFields(data)
	if err != nil {
		return err
	}
	// The action comes first, since a removal needs no weight.
	for _, role := range []schema.Role{schema.Action, schema.Source, schema.Target, schema.Weight, schema.Time, schema.Until} {
		name := e.names[role]
		if name == "" || role == schema.Weight && row.Remove {
			continue
		}
		text, err := event.text(name)
		isAbsent := errors.Is(err, errNoField)
		switch {
		case isAbsent && !e.optional[role]:
			return fmt.Errorf("it has no field %s for the %s, but only %s: name the fields with --columns", fault.Quote(name), role, fault.QuoteAll(event.names()))
		case err != nil && !isAbsent:
		case text != "" || role == schema.Until:
			err = e.set(row, role, text)
		case e.optional[role]:
			continue
		default:
			err = errors.New("it is empty")
		}
		if err != nil {
			return fmt.Errorf("the field %s: %w", fault.Quote(name), err)
		}
	}
	return nil
}

func (e *EventReader) set(row *Row, role schema.Role, text string) (err error) {
	switch role {
	case schema.Source:
		row.Source = norm.NFC.String(text)
	case schema.Target:
		row.Target = norm.NFC.String(text)
	case schema.Weight:
		row.Weight, err = e.numbers.Weight([]byte(text))
	case schema.Time:
		row.Time, err = e.instant(text)
	case schema.Until:
		if row.Open = literal.IsOpenEnd(text); row.Open {
			return nil
		}
		if row.Until, err = e.instant(text); err == nil && row.Until.Before(row.Time) {
			return errors.New("the edge ends before it starts")
		}
	default:
		var known bool
		if row.Remove, known = literal.Change(text); !known {
			return fmt.Errorf("%s says neither to add the edge nor to remove it", fault.Quote(text))
		}
	}
	return err
}

func (e *EventReader) instant(text string) (time.Time, error) {
	nanoseconds, err := e.clock.Parse([]byte(text))
	return time.Unix(0, nanoseconds).UTC(), err
}

// describe says which fields are used, with their values in one row.
func (e *EventReader) describe(row *Row) string {
	values := [schema.Roles]string{fault.Quote(row.Source), fault.Quote(row.Target), fmt.Sprint(row.Weight), "", "open", "add"}
	if !row.Time.IsZero() {
		values[schema.Time] = row.Time.Format(time.RFC3339)
	}
	if !row.Until.IsZero() {
		values[schema.Until] = row.Until.Format(time.RFC3339)
	}
	if row.Remove {
		values[schema.Action] = "remove"
	}
	var used, sample []string
	for role := range schema.Roles {
		if e.names[role] != "" && values[role] != "" {
			used, sample = append(used, fmt.Sprint(role, " ", fault.Quote(e.names[role]))), append(sample, values[role])
		}
	}
	return fmt.Sprintf("Using the fields %s, as in %s: %s.", strings.Join(used, ", "), row.where(), strings.Join(sample, ", "))
}
