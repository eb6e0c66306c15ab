package jsongraph

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/table"
	"github.com/lingergraph/linger/internal/format/textio"
)

// dataFrame is a table in one of the shapes that pandas' to_json and to_dict give.
type dataFrame struct {
	keys   []string
	values []jsonValue
	size   int
}

func (f *dataFrame) keep(key string, value jsonValue) error {
	if f.size += len(key) + len(value); f.size > bounds.InMemory {
		return fmt.Errorf("a table in JSON may have at most %d MiB; save it as CSV, Parquet or JSON Lines", bounds.InMemory>>20)
	}
	f.keys, f.values = append(f.keys, key), append(f.values, bytes.Clone(value))
	return nil
}

// isFrame tells a table on one line from the first edge of JSON Lines, whose ends may be objects or tuples.
func isFrame(value jsonValue, whole bool) bool {
	var f dataFrame
	for key, part := range value.parts() {
		f.keys, f.values = append(f.keys, string(key)), append(f.values, part)
	}
	if !f.isTable() {
		return false
	}
	first := f.values[0]
	return first.isArray() && whole || first.isObject() && parseJSONNode(first).reference() == nil
}

func (f *dataFrame) under(key string) jsonValue {
	if i := slices.Index(f.keys, key); i >= 0 {
		return f.values[i]
	}
	return nil
}

// isTable rules out lists of neighbours under each node, which have no common keys, or have nodes for keys.
func (f *dataFrame) isTable() bool {
	if len(f.values) < 2 {
		return false
	}
	if f.under("data").isArray() && (f.under("columns").isArray() || f.under("schema").isObject()) {
		return true
	}
	firstKeys, firstCells := entries(f.values[0])
	isNode := items.SetOf(f.keys)
	return len(firstCells) > 0 && (f.values[0].isObject() || !items.Most(firstCells, func(cell string) bool { return isNode[cell] })) &&
		items.All(f.values, func(value jsonValue) bool {
			keys, _ := entries(value)
			return value[0] == f.values[0][0] && slices.Equal(keys, firstKeys)
		})
}

// entries lists an object's or an array's keys and values as text.
func entries(container jsonValue) (keys, cells []string) {
	if !container.isObject() && !container.isArray() {
		return nil, nil
	}
	for key, value := range container.parts() {
		keys, cells = append(keys, string(key)), append(cells, string(value.text()))
	}
	return keys, cells
}

// rows gives the header, and then the rows, each with its index in front.
func (f *dataFrame) rows() (rows [][]string) {
	if data := f.under("data"); data.isArray() && (f.under("columns").isArray() || f.under("schema").isObject()) {
		_, names := entries(f.under("columns"))
		_, index := entries(f.under("index"))
		for _, record := range data.parts() {
			keys, cells := entries(record)
			if record.isObject() {
				names = keys
			}
			rows = append(rows, slices.Insert(cells, 0, delimited.Row{Fields: index}.Field(len(rows))))
		}
		return slices.Insert(rows, 0, slices.Insert(names, 0, ""))
	}
	inner, _ := entries(f.values[0])
	if items.All(f.keys, literal.IsDigits) && !items.All(inner, literal.IsDigits) && f.values[0].isObject() { // a row under each key
		rows = [][]string{slices.Insert(inner, 0, "")}
		for i, value := range f.values {
			_, cells := entries(value)
			rows = append(rows, slices.Insert(cells, 0, f.keys[i]))
		}
		return rows
	}
	rows = [][]string{slices.Concat([]string{""}, f.keys)}
	for _, key := range inner {
		rows = append(rows, []string{key})
	}
	for _, value := range f.values {
		_, cells := entries(value)
		for i, cell := range cells {
			rows[i+1] = append(rows[i+1], cell)
		}
	}
	return rows
}

// read follows the rules of any table. The index counts only if it labels a matrix. A message's line is the row, after a header.
func (f *dataFrame) read(b *build.Builder) error {
	rows := f.rows()
	isColumn := items.SetOf(rows[0][1:])
	keepsIndex := items.All(rows[1:], func(row []string) bool { return isColumn[row[0]] && len(rows) == len(row) }) ||
		items.Most(rows[1:], func(row []string) bool { return row[0] != "" && !literal.IsValue(row[0]) })
	var text []byte
	for _, row := range rows {
		if !keepsIndex {
			row = row[1:]
		}
		text = delimited.AppendRow(text, row)
	}
	b.Decide("JSON", "a table, as pandas writes one")
	b.Options.Header = "yes"
	return table.ReadCells(b, textio.SourceOf(text))
}
