package feed

import (
	"errors"
	"fmt"
	"slices"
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
	input    format.Options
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
	e := &EventReader{names: columns.Names, input: input}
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
	switch {
	case input.MinWeight != nil && e.names[schema.Weight] == "":
		return nil, fault.BadOption(fault.MinWeight, "it needs a field for the weight in --columns")
	case input.MinWeight != nil:
		e.optional[schema.Weight] = false
	case !input.Weighted:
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
		value, err := event.find(name)
		switch isAbsent := errors.Is(err, errNoField); {
		case isAbsent && !e.optional[role]:
			return fmt.Errorf("it has no field %s for the %s, but only %s: name the fields with --columns", fault.Quote(name), role, fault.QuoteAll(event.names()))
		case err != nil && !isAbsent:
		case role == schema.Target:
			err = e.setTargets(row, value)
		default:
			err = e.set(row, role, value)
		}
		if err != nil {
			return fmt.Errorf("the field %s: %w", fault.Quote(name), err)
		}
	}
	return nil
}

var errEmpty = errors.New("it is empty")

func (e *EventReader) label(value field) (string, error) {
	text, err := value.text()
	switch {
	case err != nil:
		return "", err
	case text == "":
		return "", errEmpty
	case slices.Contains(e.input.Missing, text):
		return "", fmt.Errorf("%s marks a missing value", fault.Quote(text))
	}
	return norm.NFC.String(text), nil
}

// setTargets reads an array as a list of nodes.
func (e *EventReader) setTargets(row *Row, value field) (err error) {
	elements, isArray := value.elements()
	if !isArray {
		row.Target, err = e.label(value)
		return err
	}
	if len(elements) == 0 {
		row.void = true
		return nil
	}
	labels := make([]string, len(elements))
	for i, element := range elements {
		if labels[i], err = e.label(element); err != nil {
			return fmt.Errorf("entry %d: %w", i+1, err)
		}
	}
	row.Target, row.moreTargets = labels[0], labels[1:]
	return nil
}

func (e *EventReader) set(row *Row, role schema.Role, value field) (err error) {
	if role == schema.Source {
		row.Source, err = e.label(value)
		return err
	}
	text, err := value.text()
	switch {
	case err != nil:
	case role == schema.Until:
		err = e.setEnd(row, text)
	case text == "" && e.optional[role]:
	case text == "":
		err = errEmpty
	case role == schema.Weight:
		err = e.setWeight(row, []byte(text))
	case role == schema.Time:
		row.Time, err = e.instant(text)
	default:
		var known bool
		if row.Remove, known = literal.Change(text); !known {
			err = fmt.Errorf("%s says neither to add the edge nor to remove it", fault.Quote(text))
		}
	}
	return err
}

func (e *EventReader) setWeight(row *Row, text []byte) (err error) {
	if e.input.MinWeight != nil { // a weight that is dropped, or only compared, may be negative
		weight, err := e.numbers.Parse(text)
		isLight := weight <= *e.input.MinWeight
		if err == nil && (isLight || !e.input.Weighted) {
			row.void = row.void || isLight
			return nil
		}
	}
	row.Weight, err = e.numbers.Weight(text)
	return err
}

func (e *EventReader) setEnd(row *Row, text string) (err error) {
	if row.Open = literal.IsOpenEnd(text); row.Open {
		return nil
	}
	if row.Until, err = e.instant(text); err == nil && row.Until.Before(row.Time) {
		return errors.New("the edge ends before it starts")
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
	if !e.input.Weighted {
		values[schema.Weight] = ""
	}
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
