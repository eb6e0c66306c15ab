package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
)

// matrixShape says where a matrix's labels and cells are.
type matrixShape struct {
	skip      int      // lines above the first row of cells
	columns   []string // labels, if it has any
	rowLabels bool
	width     int  // cells in a row
	twoMode   bool // rows and columns are different nodes
	inOrder   bool // row i and column i are one node, however they are spelled
	numbered  bool // the rows' labels only count them, and the columns' name the nodes
}

// cellValue reads a cell loosely, for detection.
func cellValue(text string) (float64, bool) {
	if text == "0" {
		return 0, true
	}
	style := literal.DecimalPoint
	value, err := style.Parse(cellNumber([]byte(strings.Replace(text, ",", ".", 1))))
	return value, err == nil
}

// cellNumber spells as a number the other ways to mark a tie or the lack of one.
func cellNumber(cell []byte) []byte {
	if len(cell) > 0 && cell[0]-'0' <= 9 {
		return cell
	}
	switch text := strings.ToLower(string(cell)); {
	case text == "true" || text == "x":
		return []byte{'1'}
	case text == "false" || literal.IsMissing(text):
		return []byte{'0'}
	}
	return cell
}

// grid is the sampled cells of a table that may be a matrix.
type grid [][]float64

// gridOf is nil unless every field from the given column on is a cell.
func gridOf(rows []delimited.Row, from int) grid {
	g := make(grid, len(rows))
	for i, r := range rows {
		for _, text := range r.Fields[min(from, len(r.Fields)):] {
			value, ok := cellValue(text)
			if !ok {
				return nil
			}
			g[i] = append(g[i], value)
		}
	}
	return g
}

func (g grid) at(i, j int) float64 {
	if j < len(g[i]) {
		return g[i][j]
	}
	return 0
}

func (g grid) isBinary() bool {
	return items.All(g, func(cells []float64) bool { return items.All(cells, func(x float64) bool { return x == 0 || x == 1 }) })
}

// isSparse looks at the first two columns too, which in an edge list would be ids.
func (g grid) isSparse() bool {
	zeros, cells := [3]int{}, 0
	for _, row := range g {
		for j, x := range row {
			if cells++; x == 0 {
				zeros[min(j, 2)]++
			}
		}
	}
	return 3*(zeros[0]+zeros[1]+zeros[2]) >= cells && zeros[0] > 0 && zeros[1] > 0 && 4*(zeros[0]+zeros[1]) >= len(g)
}

// isAdjacency tells a square of numbers from an edge list that has as many rows as columns.
func (g grid) isAdjacency() bool {
	const tooWideForEdges = 8
	return len(g) > 2 && (g.isOneMode() || g.isBinary() || len(g) >= tooWideForEdges)
}

// isOneMode looks for the signs that row i and column i of a square are one node.
func (g grid) isOneMode() bool {
	hollow, evenDiagonal, symmetric := true, true, true
	for i := range g {
		hollow = hollow && g.at(i, i) == 0
		evenDiagonal = evenDiagonal && g.at(i, i) == g.at(0, 0)
		for j := range i {
			symmetric = symmetric && g.at(i, j) == g.at(j, i)
		}
	}
	return hollow || symmetric && (evenDiagonal || len(g) > 3)
}

// afterTitles drops the rows of a single field above a matrix.
func (t *table) afterTitles() (rows []delimited.Row, skip int) {
	rows = t.rows
	if t.separator {
		skip = 1
	}
	for len(rows) > 1 && len(rows[0].Filled()) == 1 && (!literal.IsNumber(rows[0].Fields[0]) || rows[0].Fields[0] == strconv.Itoa(len(rows[1].Fields))) {
		rows, skip = rows[1:], rows[0].LastLine
	}
	return rows, skip
}

func (t *table) detectMatrix() (matrixShape, bool) {
	rows, skip := t.afterTitles()
	if len(rows) < 2 || t.Dicts {
		return matrixShape{}, false
	}
	if _, _, how := schema.NamedEnds(rows[0].Fields); how == schema.Surely && !t.recurs(0) {
		return matrixShape{}, false
	}
	if shape, found := t.labelledMatrix(rows[0], rows[1:]); found {
		return shape, true
	}
	width := len(rows[0].Filled())
	if width < 3 || len(rows) > 2*width+50 && width < 6 {
		return matrixShape{}, false
	}
	// Rows this long are seen only in part, and nothing but a matrix has them.
	vast := !t.whole && width > 50 && len(rows) <= width
	header := rows[0].Filled()
	if g := gridOf(rows[1:], 0); g != nil && (len(g) == width && g.isAdjacency() || vast) &&
		(!slices.ContainsFunc(header, literal.IsNumber) || literal.CountUp(header) || len(g) == width && width > 3 && areIDs(header) && g.isOneMode()) {
		return matrixShape{skip: rows[0].LastLine, columns: header, width: width}, true
	}
	if g := gridOf(rows, 1); g != nil && len(g) == width-1 && width > 4 && areIDs(delimited.Column(rows, 0)) && g.isOneMode() {
		return matrixShape{skip: skip, rowLabels: true, width: width - 1}, true
	}
	if g := gridOf(rows, 0); g != nil && (len(g) == width && g.isAdjacency() || vast || width > 3 && g.isBinary() || width > 5 && g.isSparse()) {
		return matrixShape{skip: skip, width: width}, true
	}
	if g := gridOf(rows, 1); g != nil && !literal.IsNumber(header[0]) &&
		(len(g) == width-1 && g.isAdjacency() || vast || width > 3 && g.isBinary() || width > 6 && g.isSparse()) {
		return matrixShape{skip: skip, rowLabels: true, width: width - 1}, true
	}
	return matrixShape{}, false
}

func areIDs(labels []string) bool {
	return items.All(labels, literal.IsDigits) && len(items.SetOf(labels)) == len(labels)
}

// labelledMatrix knows a matrix by a header that repeats its first column.
func (t *table) labelledMatrix(header delimited.Row, body []delimited.Row) (matrixShape, bool) {
	names, labels := header.Filled(), delimited.Column(body, 0)
	if len(labels) == len(body)-1 && len(names) == len(body)+1 && names[0] == "" && slices.Contains(names[1:], "") {
		labels = append(labels, "") // one node has no label, which the reader will report
	}
	if len(labels) < len(body) || len(items.SetOf(items.First(labels, delimited.JudgedRows))) < min(len(labels), delimited.JudgedRows) {
		return matrixShape{}, false
	}
	// R leaves out the corner, and so does any table set out with spaces.
	cornered := names[0] == "" || !slices.ContainsFunc(body, func(r delimited.Row) bool { return len(r.Filled()) > len(names) }) && names[0] != labels[0]
	if cornered {
		names = names[1:]
	}
	g, blankCorner := gridOf(body, 1), header.Field(0) == ""
	// Where a program cannot leave the corner empty, it puts a zero there.
	zeroCorner := header.Field(0) == "0" && len(names) > 3 && slices.Equal(names, labels) && g != nil && g.isBinary()
	if len(names) < 2 || cornered && literal.IsNumber(header.Fields[0]) && !zeroCorner || !cornered && len(names) == 2 && literal.IsNumber(names[0]) {
		return matrixShape{}, false
	}
	shape := matrixShape{skip: header.LastLine, columns: names, rowLabels: true, width: len(names)}
	known := items.SetOf(names)
	square := len(labels) == len(names) || !t.whole && len(labels) < len(names)
	if items.All(labels, func(label string) bool { return known[label] }) && (square || len(labels) > 2 || blankCorner) {
		// A stray word among the cells is better reported as such.
		return shape, g != nil || len(labels) > 2 && items.Most(body, func(r delimited.Row) bool { return gridOf([]delimited.Row{r}, 1) != nil })
	}
	if g == nil {
		return shape, false
	}
	if square && len(names) > 2 && areRespelled(names, labels) && (len(names) > 3 || g.isAdjacency()) {
		shape.inOrder = true
		return shape, true
	}
	if len(labels) == len(names) && len(names) > 2 && literal.CountUp(labels) && g.isOneMode() && !slices.ContainsFunc(names, literal.IsNumber) {
		shape.numbered = true
		return shape, true
	}
	_, _, how := schema.NamedEnds(header.Fields)
	shape.twoMode = true
	isCells := gridOf([]delimited.Row{header}, 1) != nil && len(items.SetOf(names)) < len(names) // there is no header
	return shape, !isCells && len(names) > 2 && len(body) > 1 && (g.isBinary() && (!literal.IsNumber(labels[0]) || blankCorner) ||
		g.isSparse() && (how == schema.NotNamed || len(names) > 5) && !slices.ContainsFunc(names, schema.IsHeaderWord))
}

// areRespelled sees through R's column names: X1 or V1 for 1, Ann.Lee for Ann Lee.
func areRespelled(names, labels []string) bool {
	for i, label := range labels {
		name, label := schema.Squash(names[i]), schema.Squash(label)
		if name != label && name != "x"+label && name != "v"+label {
			return false
		}
	}
	return true
}

// matrixHeader finds, near the top, a row of words that are also the values of a column.
func (t *table) matrixHeader() (delimited.Row, bool) {
	for i, r := range items.First(t.rows, 3) {
		names := items.SetOf(slices.DeleteFunc(slices.Clone(r.Filled()), literal.IsNumber))
		below := items.First(t.rows[i+1:], delimited.JudgedRows)
		if len(names) < 3 || !items.Most(below, func(other delimited.Row) bool {
			return items.Most(other.Fields, func(cell string) bool { return literal.IsNumber(cell) || cell == "" })
		}) {
			continue
		}
		for _, c := range []int{0, 1, len(r.Fields) - 1} {
			if repeats := len(items.SetOf(slices.DeleteFunc(delimited.Column(below, c), func(label string) bool { return !names[label] }))); repeats >= 3 && 2*repeats > len(below) {
				return r, true
			}
		}
	}
	return delimited.Row{}, false
}

// mayBecomeMatrix holds back a live table whose first rows could be the top of a matrix.
func (t *table) mayBecomeMatrix() bool {
	rows, _ := t.afterTitles()
	if len(rows) == 0 || len(rows[0].Fields) < 4 || len(rows) > len(rows[0].Fields) {
		return false
	}
	g := gridOf(rows, 0)
	return g != nil && g.isBinary() || len(rows) == 1 && rows[0].Fields[0] == ""
}

// forcedMatrix finds the labels of a table that the user calls a matrix.
func (t *table) forcedMatrix(twoMode bool, headerOption string) matrixShape {
	shape, found := t.detectMatrix()
	rows, skip := t.afterTitles()
	if !found && len(rows) > 0 {
		last := rows[len(rows)-1]
		shape = matrixShape{skip: skip, width: len(last.Fields)}
		if shape.rowLabels = gridOf([]delimited.Row{{Fields: last.Fields[:1]}}, 0) == nil || rows[0].Field(0) == "" && gridOf(rows[:1], 0) == nil; shape.rowLabels {
			shape.width--
		}
		if names := rows[0].Filled(); headerOption == "yes" || headerOption != "no" && gridOf(rows[:1], 1) == nil {
			shape.skip, shape.columns = rows[0].LastLine, names[max(0, len(names)-shape.width):]
			shape.width, shape.twoMode = len(shape.columns), shape.rowLabels
		}
	}
	shape.twoMode = shape.twoMode || twoMode
	return shape
}
