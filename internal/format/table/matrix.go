package table

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/frame"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
	"github.com/lingergraph/linger/internal/words"
)

// matrixReader turns the rows of a matrix into edges. Until the end, columns
// are nodes from 0 and rows follow them.
type matrixReader struct {
	matrixShape
	b         *build.Builder
	rowNames  []string
	rows      int
	triangled bool
}

func readMatrix(b *build.Builder, in *textio.Source, t *table, shape matrixShape) error {
	if b.Format == "edgelist" {
		b.Format = "matrix"
	}
	if err := b.RefuseTimes(); err != nil {
		return err
	}
	for _, r := range items.First(t.rows, delimited.JudgedRows) {
		for _, cell := range items.First(r.Fields[1:], delimited.JudgedRows) {
			if r.Line > shape.skip {
				b.Numbers.Learn(cell)
			}
		}
	}
	if err := t.checkCells(b, shape); err != nil {
		return err
	}
	m := matrixReader{matrixShape: shape, b: b}
	split := delimited.Splitter{Dialect: t.Dialect}
	for in.Scan() {
		if text := textio.Trim(in.Text); in.Line <= shape.skip || frame.IsFooter(text) || textio.IsMarked(text) && !slices.ContainsFunc(shape.columns, delimited.IsTag) {
			continue
		}
		if problem := split.Next(in); problem != nil {
			return cmp.Or[error](in.Err, problem)
		}
		if err := m.addRow(split.Fields, in.Line); err != nil {
			return err
		}
	}
	if in.Err != nil {
		return in.Err
	}
	return m.close(in.Line)
}

func (m *matrixReader) addRow(cells [][]byte, line int) error {
	if items.All(cells, func(cell []byte) bool { return len(cell) == 0 }) && (m.rowLabels || len(cells) < m.width || m.rows >= m.width) {
		return nil
	}
	if m.rowLabels {
		if len(cells[0]) == 0 {
			return fault.At(line, "the row of the matrix has an empty label").Try(fault.Edit("give every node one"))
		}
		m.rowNames, cells = append(m.rowNames, string(cells[0])), cells[1:]
	}
	for len(cells) > m.width && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	m.triangled = (m.rows == 0 || m.triangled) && !m.twoMode && (len(cells) == m.rows || len(cells) == m.rows+1)
	if len(cells) != m.width && !m.triangled {
		return fault.At(line, "the row has %s, but the matrix has %d columns", words.Count(len(cells), "cell"), m.width).
			Try(fault.Edit("complete it"), fault.Set(fault.Format, "edgelist", "if this is no matrix"))
	}
	for j, cell := range cells {
		if err := m.b.Cell(uint32(m.width+m.rows), uint32(j), cellNumber(cell), line); err != nil {
			return err
		}
	}
	m.rows++
	return nil
}

func (m *matrixReader) close(line int) error {
	b := m.b
	if !m.twoMode && m.rows != m.width {
		return fault.At(line, "the matrix has %s and %d columns: it is cut short, or not square", words.Count(m.rows, "row"), m.width).Try(asTwoMode)
	}
	rows, columns := m.labels()
	if err := m.checkLabels(rows, columns); err != nil {
		return err
	}
	nodes := make([]uint32, 0, len(columns)+len(rows))
	for _, side := range [][]string{columns, rows} {
		seen := map[uint32]bool{}
		for _, label := range side {
			v := b.Node([]byte(label))
			if label == "" || seen[v] {
				return fmt.Errorf("the matrix has the label %s twice or leaves one empty; give each row and column its own", fault.Quote(label))
			}
			nodes, seen[v] = append(nodes, v), true
		}
	}
	for i, v := range b.Ends {
		b.Ends[i] = nodes[v]
	}
	if m.twoMode {
		b.Decide("matrix", fmt.Sprintf("%d by %d; each cell that is not zero links its row to its column", m.rows, m.width))
	} else {
		b.Decide("matrix", fmt.Sprintf("%d by %d; each cell that is not zero is an edge", m.rows, m.width))
	}
	const narrow = 4
	if symmetric := b.FoldMirrors(); !symmetric && m.width <= narrow && m.columns == nil && !m.rowLabels && b.Options.Format == "" {
		b.Warn("the table was read as a matrix", fault.Set(fault.Format, "edgelist", "if its rows are edges"))
	}
	return nil
}

// checkLabels refuses a matrix whose labels suggest a slip, unless the user has said what it is.
func (m *matrixReader) checkLabels(rows, columns []string) error {
	if asked := m.b.Options.Format; asked == "matrix" || asked == "biadjacency" || len(rows) == 0 {
		return nil
	}
	for _, last := range []string{rows[len(rows)-1], columns[len(columns)-1]} {
		if slices.Contains([]string{"total", "totals", "grandtotal", "sum", "all"}, schema.Squash(last)) {
			return fault.New("the matrix ends with %s, which looks like totals", fault.Quote(last)).
				Try(fault.Edit("remove them"), fault.Set(fault.Format, "matrix", "if that is a node"))
		}
	}
	known := items.SetOf(columns)
	stranger := slices.IndexFunc(rows, func(label string) bool { return !known[label] })
	if m.twoMode && slices.ContainsFunc(rows, func(label string) bool { return known[label] }) {
		return fault.New("the rows and columns of the matrix share some labels but not all (see %s)", fault.Quote(rows[max(0, stranger)])).
			Try(fault.Edit("correct them"), fault.Set(fault.Format, "matrix", "to match them by label"), fault.Set(fault.Format, "biadjacency", "to keep them apart"))
	}
	return nil
}

func (m *matrixReader) labels() (rows, columns []string) {
	rows, columns = m.rowNames, m.columns
	switch {
	case m.twoMode && m.b.Options.Format == "biadjacency" && slices.ContainsFunc(rows, func(label string) bool { return slices.Contains(columns, label) }):
		columns = slices.Clone(columns)
		for i := range columns {
			columns[i] += " (column)"
		}
	case m.twoMode:
		if rows == nil {
			rows = build.Numbered("row ", m.rows)
		}
		if columns == nil {
			columns = build.Numbered("column ", m.width)
		}
	case rows == nil && columns == nil:
		m.b.Decide("labels", "row numbers, from 1")
		rows = build.Numbered("", m.rows)
		columns = rows
	case rows == nil || m.numbered:
		rows = columns
	case columns == nil || m.inOrder:
		columns = rows
	}
	return rows, columns
}
