package format

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var marketBanner = regexp.MustCompile(`(?i)^\s*%*\s*MatrixMarket\s`)

func isMatrixMarket(s sample, named bool) bool {
	if marketBanner.Match(s.head()) {
		return true
	}
	lines := s.contentLines(1)
	return named && len(lines) == 1 && len(naturals(lines[0])) == 3 && lines[0][0] == lines[0][1]
}

// market reads a Matrix Market file, with the liberties that the Network Repository takes.
type market struct {
	b  *builder
	in *source

	dense, triangular, hollow bool
	rows, columns, entries    int // entries is -1 if the size line is lost
	declaredOn                int
	found, row, column        int
	largest                   int
	fields                    [][]byte
}

func readMatrixMarket(b *builder, in *source) error {
	if err := b.refuseTimes(); err != nil {
		return err
	}
	m := market{b: b, in: in}
	more, err := m.header()
	for ; more && err == nil; more = in.scanContent("%#") {
		err = m.entry()
	}
	if err != nil {
		return err
	}
	if in.err != nil {
		return in.err
	}
	return m.close()
}

// header reads the banner and the size, and says whether an entry is the current line.
func (m *market) header() (bool, error) {
	var commented []int
	for m.in.scanContent("#") {
		text := string(m.in.text)
		if marketBanner.MatchString(text) {
			if err := m.banner(strings.Fields(strings.ToLower(text))); err != nil {
				return false, err
			}
			continue
		}
		numbers := naturals(strings.Fields(strings.TrimLeft(text, "%")))
		if text[0] == '%' {
			if len(numbers) == 3 {
				commented = numbers
			}
			continue
		}
		m.declaredOn = m.in.line
		isSize := len(numbers) == 3 && (commented == nil || slices.Equal(numbers, commented) || numbers[0] == numbers[1] && numbers[0] >= slices.Min(commented))
		if m.dense || isSize {
			err := m.size(numbers)
			return err == nil && m.in.scanContent("%#"), err
		}
		if commented == nil && len(numbers) < 3 && m.in.unended {
			return false, m.in.shortRow("the numbers of rows, columns and entries")
		}
		return true, m.lostSize(commented)
	}
	return false, nil
}

func (m *market) banner(words []string) error {
	if slices.Contains(words, "complex") || slices.Contains(words, "vector") {
		return m.in.errorf("complex matrices and vectors are not networks; save a real, integer or pattern matrix")
	}
	m.dense, m.hollow = slices.Contains(words, "array"), slices.Contains(words, "skew-symmetric")
	m.triangular = m.hollow || slices.Contains(words, "symmetric") || slices.Contains(words, "hermitian")
	return nil
}

func (m *market) size(numbers []int) error {
	if len(numbers) < 2 || numbers[0] == 0 || numbers[1] == 0 {
		return m.in.shortRow("the numbers of rows and columns")
	}
	m.rows, m.columns, m.entries = numbers[0], numbers[1], numbers[len(numbers)-1]
	switch {
	case m.triangular && m.rows != m.columns:
		return m.in.errorf("a symmetric matrix cannot have %d rows and %d columns; correct the size or the banner", m.rows, m.columns)
	case !m.dense:
	case m.hollow:
		m.entries, m.row = m.rows*(m.rows-1)/2, 1
	case m.triangular:
		m.entries = m.rows * (m.rows + 1) / 2
	default:
		m.entries = m.rows * m.columns
	}
	return nil
}

// lostSize makes do without a size line, or with one that is commented out.
func (m *market) lostSize(commented []int) error {
	if commented == nil {
		const anyIndex = 999_999_999
		m.rows, m.columns, m.entries = anyIndex, anyIndex, -1
		m.b.warn("the file has no size line, so nothing shows whether it is whole")
		return nil
	}
	if commented[0] != commented[1] && commented[1] == commented[2] { // in KONECT's order
		commented = []int{commented[1], commented[2], commented[0]}
	}
	m.b.decide("size", "from a comment, since the size line is missing")
	return m.size(commented)
}

func (m *market) entry() error {
	m.fields = appendWords(m.fields[:0], m.in.text)
	if m.dense {
		for _, cell := range m.fields {
			if err := m.denseEntry(cell); err != nil {
				return err
			}
		}
		return nil
	}
	if len(m.fields) < 2 {
		return m.in.shortRow("a row and a column")
	}
	row, err := m.in.index(m.fields[0], m.rows)
	if err != nil {
		return err
	}
	column, err := m.in.index(m.fields[1], m.columns)
	if err != nil {
		return err
	}
	m.found++
	m.largest = max(m.largest, int(row)+1, int(column)+1)
	if len(m.fields) == 2 {
		return m.b.edge(row, m.columnNode(column), values{}, m.in.line)
	}
	return m.b.cell(row, m.columnNode(column), m.fields[2], m.in.line)
}

// denseEntry takes the next cell of an array, which goes down each column in turn.
func (m *market) denseEntry(cell []byte) error {
	if m.found++; m.found > m.entries {
		return nil
	}
	err := m.b.cell(uint32(m.row), m.columnNode(uint32(m.column)), cell, m.in.line)
	if m.row++; m.row == m.rows {
		m.row, m.column = 0, m.column+1
		if m.triangular {
			m.row = m.column
		}
		if m.hollow {
			m.row++
		}
	}
	return err
}

func (m *market) columnNode(column uint32) uint32 {
	if m.rows != m.columns {
		return column + uint32(m.rows)
	}
	return column
}

func (m *market) close() error {
	b := m.b
	switch {
	case m.entries < 0:
		m.rows, m.columns = m.largest, m.largest
	case m.found != m.entries:
		return miscounted(m.in.line, m.found, m.entries, "value")
	}
	if m.rows == m.columns {
		b.foldMirrors()
		b.decide("labels", "row numbers, from 1")
		return b.numberNodes(m.rows, m.declaredOn)
	}
	if err := b.checkDeclared(m.rows+m.columns, m.declaredOn); err != nil {
		return err
	}
	b.Labels = append(numbered("row ", m.rows), numbered("column ", m.columns)...)
	b.note(fmt.Sprintf("the matrix is %d by %d, so its rows and columns are different nodes", m.rows, m.columns))
	return nil
}

func numbered(prefix string, n int) []string {
	labels := make([]string, n)
	for i := range labels {
		labels[i] = prefix + strconv.Itoa(i+1)
	}
	return labels
}
