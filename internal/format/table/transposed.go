package table

import (
	"slices"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/reading"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
)

// checkNotTransposed doubts a few long rows of which two draw on one set of values, as the rows of PyTorch's edge_index do.
func (t *table) checkNotTransposed(b *build.Builder) error {
	const mostRows, fewEdges = 5, 5
	if b.Columns.GivesEnds() || b.Options.Format != "" || len(t.rows) < 2 || len(t.rows) > mostRows {
		return nil
	}
	columns := transpose(t.rows)
	isHollow := t.rows[0].Field(0) == "0" && t.rows[1].Field(1) == "0" && t.rows[1].Field(0) == t.rows[0].Field(1) // the top of a matrix
	if isHollow && len(t.rows) > 2 || len(columns) < fewEdges || len(columns) <= len(t.rows)+1 && len(columns) < 2*fewEdges {
		return nil
	}
	_, _, down := schema.NamedEnds(columns[0].Fields)
	_, _, across := schema.NamedEnds(t.rows[0].Fields)
	isHeaded := across >= schema.Likely && !slices.ContainsFunc(t.rows[0].Fields, literal.IsNumber)
	for i := 1; i < len(t.rows) && !isHeaded; i++ {
		p := reading.Overlap(columns, i-1, i)
		isLong := len(columns) >= 4*len(t.rows)
		areAlike := len(t.rows[i].Filled()) == len(t.rows[i-1].Filled()) && isOfOneKind(t.rows[i-1]) && isOfOneKind(t.rows[i])
		// Two edges agree in some attributes, but the two ends of edges hardly ever do.
		if down >= schema.Likely || (p.Shared > 1 || isLong && p.Sources < len(columns)) && 10*p.Loops <= len(columns) && areAlike {
			return fault.At(t.rows[0].Line, "the table may be transposed, with an edge in each column").
				Try(fault.Set(fault.Format, "transposed", "if it is"), fault.Set(fault.Columns, "source,target", "if each row is an edge"))
		}
	}
	return nil
}

// isOfOneKind says whether a row has only numbers or only text, after a first cell that may name it.
func isOfOneKind(r delimited.Row) bool {
	numbers := items.Count(r.Fields[1:], literal.IsNumber)
	return numbers == 0 || numbers == len(r.Filled())-1
}

func transpose(rows []delimited.Row) (columns []delimited.Row) {
	for i, r := range rows {
		for c, field := range r.Fields {
			if c == len(columns) {
				columns = append(columns, delimited.Row{Fields: make([]string, len(rows))})
			}
			columns[c].Fields[i] = field
		}
	}
	return columns
}

// ReadTransposed reads an edge list that has an edge in each column. A message's line is that column.
func ReadTransposed(b *build.Builder, in *textio.Source) error {
	const mostRows = 16
	given, _ := delimited.DelimiterNamed(b.Options.Delimiter) // checked with the other options
	split := delimited.Splitter{Dialect: delimited.Detect(in.Sample().Text, given)}
	var rows []delimited.Row
	size := 0
	for in.Scan() {
		if text := textio.Trim(in.Text); len(text) == 0 || textio.IsMarked(text) {
			continue
		}
		if size += len(in.Text); len(rows) == mostRows || size > bounds.Line {
			return in.Errorf("a transposed table may have at most %d rows and %d MiB", mostRows, bounds.Line>>20).Try(fault.Edit("save one edge to a row"))
		}
		if problem := split.Next(in); problem != nil {
			return problem
		}
		rows = append(rows, delimited.Row{Fields: textio.Texts(split.Fields)})
	}
	if in.Err != nil {
		return in.Err
	}
	// pandas numbers the columns.
	if len(rows) > 2 && (literal.CountUp(rows[0].Fields) || rows[0].Field(0) == "" && literal.CountUp(rows[0].Fields[1:])) {
		rows = rows[1:]
	}
	var text []byte
	for _, column := range transpose(rows) {
		text = delimited.AppendRow(text, column.Fields)
	}
	return ReadCells(b, textio.SourceOf(text))
}
