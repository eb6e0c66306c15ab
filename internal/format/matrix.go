package format

import (
	"fmt"
	"slices"

	"github.com/lingergraph/linger/internal/words"
)

// matrixReader turns the rows of a matrix into edges. Until the end, columns
// are nodes from 0 and rows follow them.
type matrixReader struct {
	matrixShape
	b         *builder
	rowNames  []string
	rows      int
	triangled bool
}

func readMatrix(b *builder, in *source, t *table, shape matrixShape) error {
	if b.Format != "xlsx" && b.Format != "biadjacency" {
		b.Format = "matrix"
	}
	if err := b.refuseTimes(); err != nil {
		return err
	}
	for _, r := range first(t.rows, judgedRows) {
		for _, cell := range first(r.fields[1:], judgedRows) {
			if r.line > shape.skip {
				b.numbers.learn(cell)
			}
		}
	}
	m := matrixReader{matrixShape: shape, b: b}
	split := splitter{dialect: t.dialect}
	for in.scan() {
		if text := trim(in.text); in.line <= shape.skip || isMarked(text) && !slices.ContainsFunc(shape.columns, isTag) {
			continue
		}
		if err := split.next(in); err != nil {
			return err
		}
		if err := m.addRow(split.fields, in.line); err != nil {
			return err
		}
	}
	if in.err != nil {
		return in.err
	}
	return m.close(in.line)
}

func (b *builder) refuseTimes() error {
	if b.timed {
		return fmt.Errorf("this %s file has no times; use an edge list with a column of times", b.Format)
	}
	return nil
}

func (m *matrixReader) addRow(cells [][]byte, line int) error {
	if all(cells, func(cell []byte) bool { return len(cell) == 0 }) && (m.rowLabels || len(cells) < m.width || m.rows >= m.width) {
		return nil
	}
	if m.rowLabels {
		if len(cells[0]) == 0 {
			return atLine(line, "the row of the matrix has no label")
		}
		m.rowNames, cells = append(m.rowNames, string(cells[0])), cells[1:]
	}
	for len(cells) > m.width && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	m.triangled = (m.rows == 0 || m.triangled) && !m.twoMode && (len(cells) == m.rows || len(cells) == m.rows+1)
	if len(cells) != m.width && !m.triangled {
		return atLine(line, "the row has %s, but the matrix has %d columns; complete it, or pass --format edgelist if this is no matrix", words.Count(len(cells), "cell"), m.width)
	}
	for j, cell := range cells {
		if err := m.b.cell(uint32(m.width+m.rows), uint32(j), cellNumber(cell), line); err != nil {
			return err
		}
	}
	m.rows++
	return nil
}

// cell adds the edge that a matrix entry stands for, unless it is zero.
func (b *builder) cell(source, target uint32, text []byte, line int) error {
	if isZero, err := b.isZero(text, line); isZero || err != nil {
		return err
	}
	return b.edge(source, target, values{weight: text}, line)
}

func (b *builder) isZero(cell []byte, line int) (bool, error) {
	if len(cell) == 1 && cell[0] == '0' {
		return true, nil
	}
	value, err := b.numbers.parse(cell)
	if err != nil && !isNumber(string(cell)) {
		return false, atLine(line, "the cell %s is not a number; correct it", quote(cell))
	}
	return err == nil && value == 0, nil
}

func (m *matrixReader) close(line int) error {
	b := m.b
	if !m.twoMode && m.rows != m.width {
		return atLine(line, "the matrix has %s and %d columns: it is cut short, or not square; if rows and columns are different nodes, pass --format biadjacency",
			words.Count(m.rows, "row"), m.width)
	}
	rows, columns := m.labels()
	if err := m.checkLabels(rows, columns); err != nil {
		return err
	}
	nodes := make([]uint32, 0, len(columns)+len(rows))
	for _, side := range [][]string{columns, rows} {
		seen := map[uint32]bool{}
		for _, label := range side {
			v := b.node([]byte(label))
			if label == "" || seen[v] {
				return fmt.Errorf("the matrix has the label %s twice or leaves one empty; give each row and column its own", quote(label))
			}
			nodes, seen[v] = append(nodes, v), true
		}
	}
	for i, v := range b.Ends {
		b.Ends[i] = nodes[v]
	}
	if m.twoMode {
		b.decide("matrix", fmt.Sprintf("%d by %d; each cell that is not zero links its row to its column", m.rows, m.width))
	} else {
		b.decide("matrix", fmt.Sprintf("%d by %d; each cell that is not zero is an edge", m.rows, m.width))
	}
	const narrow = 4
	if symmetric := b.foldMirrors(); !symmetric && m.width <= narrow && m.columns == nil && !m.rowLabels && b.options.Format == "" {
		b.warn("the table was read as a matrix; if its rows are edges, pass --format edgelist")
	}
	return nil
}

// checkLabels refuses a matrix whose labels suggest a slip, unless the user has said what it is.
func (m *matrixReader) checkLabels(rows, columns []string) error {
	if asked := m.b.options.Format; asked == "matrix" || asked == "biadjacency" || len(rows) == 0 {
		return nil
	}
	for _, last := range []string{rows[len(rows)-1], columns[len(columns)-1]} {
		if slices.Contains([]string{"total", "totals", "grandtotal", "sum", "all"}, squash(last)) {
			return fmt.Errorf("the matrix ends with %s, which looks like totals; remove them, or pass --format matrix if that is a node", quote(last))
		}
	}
	known := setOf(columns)
	stranger := slices.IndexFunc(rows, func(label string) bool { return !known[label] })
	if m.twoMode && slices.ContainsFunc(rows, func(label string) bool { return known[label] }) {
		return fmt.Errorf("the rows and columns of the matrix share some labels but not all (see %s); correct them, "+
			"or pass --format matrix to match them by label or --format biadjacency to keep them apart", quote(rows[max(0, stranger)]))
	}
	return nil
}

func (m *matrixReader) labels() (rows, columns []string) {
	rows, columns = m.rowNames, m.columns
	switch {
	case m.twoMode && m.b.options.Format == "biadjacency" && slices.ContainsFunc(rows, func(label string) bool { return slices.Contains(columns, label) }):
		columns = slices.Clone(columns)
		for i := range columns {
			columns[i] += " (column)"
		}
	case m.twoMode:
		if rows == nil {
			rows = numbered("row ", m.rows)
		}
		if columns == nil {
			columns = numbered("column ", m.width)
		}
	case rows == nil && columns == nil:
		m.b.decide("labels", "row numbers, from 1")
		rows = numbered("", m.rows)
		columns = rows
	case rows == nil || m.numbered:
		rows = columns
	case columns == nil || m.inOrder:
		columns = rows
	}
	return rows, columns
}
