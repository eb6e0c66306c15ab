package counted

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/textio"
)

var marketBanner = regexp.MustCompile(`(?i)^\s*%*\s*MatrixMarket\s`)

// IsMatrixMarket looks for the banner, or for a size line in a file of that name.
func IsMatrixMarket(s textio.Sample, named bool) bool {
	if marketBanner.Match(s.Head()) {
		return true
	}
	lines := s.ContentLines(1)
	return named && len(lines) == 1 && len(literal.Naturals(lines[0])) == 3 && lines[0][0] == lines[0][1]
}

// market reads a Matrix Market file, with the liberties that the Network Repository takes.
type market struct {
	b  *build.Builder
	in *textio.Source

	dense, triangular, hollow bool
	rows, columns, entries    int // entries is -1 if the size line is lost
	declaredOn                int
	found, row, column        int
	largest                   int
	fields                    [][]byte
}

// ReadMatrixMarket reads a matrix of coordinates or a dense array.
func ReadMatrixMarket(b *build.Builder, in *textio.Source) error {
	if err := b.RefuseTimes(); err != nil {
		return err
	}
	m := market{b: b, in: in}
	more, err := m.header()
	for ; more && err == nil; more = in.ScanContent("%#") {
		err = m.entry()
	}
	if err != nil {
		return err
	}
	if in.Err != nil {
		return in.Err
	}
	return m.close()
}

// header reads the banner and the size, and says whether an entry is the current line.
func (m *market) header() (bool, error) {
	var commented []int
	for m.in.ScanContent("#") {
		text := string(m.in.Text)
		if marketBanner.MatchString(text) {
			if err := m.banner(strings.Fields(strings.ToLower(text))); err != nil {
				return false, err
			}
			continue
		}
		numbers := literal.Naturals(strings.Fields(strings.TrimLeft(text, "%")))
		if text[0] == '%' {
			if len(numbers) == 3 {
				commented = numbers
			}
			continue
		}
		m.declaredOn = m.in.Line
		isSize := len(numbers) == 3 && (commented == nil || slices.Equal(numbers, commented) || numbers[0] == numbers[1] && numbers[0] >= slices.Min(commented))
		if m.dense || isSize {
			err := m.size(numbers)
			return err == nil && m.in.ScanContent("%#"), err
		}
		if commented == nil && len(numbers) < 3 && m.in.Unended {
			return false, m.in.ShortRow("the numbers of rows, columns and entries")
		}
		return true, m.lostSize(commented)
	}
	return false, nil
}

func (m *market) banner(words []string) error {
	if slices.Contains(words, "complex") || slices.Contains(words, "vector") {
		return m.in.Errorf("complex matrices and vectors are not networks; save a real, integer or pattern matrix")
	}
	m.dense, m.hollow = slices.Contains(words, "array"), slices.Contains(words, "skew-symmetric")
	m.triangular = m.hollow || slices.Contains(words, "symmetric") || slices.Contains(words, "hermitian")
	return nil
}

func (m *market) size(numbers []int) error {
	if len(numbers) < 2 || numbers[0] == 0 || numbers[1] == 0 {
		return m.in.ShortRow("the numbers of rows and columns")
	}
	m.rows, m.columns, m.entries = numbers[0], numbers[1], numbers[len(numbers)-1]
	switch {
	case m.triangular && m.rows != m.columns:
		return m.in.Errorf("a symmetric matrix cannot have %d rows and %d columns; correct the size or the banner", m.rows, m.columns)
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
		m.b.Warn("the file has no size line, so nothing shows whether it is whole")
		return nil
	}
	if commented[0] != commented[1] && commented[1] == commented[2] { // in KONECT's order
		commented = []int{commented[1], commented[2], commented[0]}
	}
	m.b.Decide("size", "from a comment, since the size line is missing")
	return m.size(commented)
}

func (m *market) entry() error {
	m.fields = textio.AppendWords(m.fields[:0], m.in.Text)
	if m.dense {
		for _, cell := range m.fields {
			if err := m.denseEntry(cell); err != nil {
				return err
			}
		}
		return nil
	}
	if len(m.fields) < 2 {
		return m.in.ShortRow("a row and a column")
	}
	row, err := m.in.Index(m.fields[0], m.rows)
	if err != nil {
		return err
	}
	column, err := m.in.Index(m.fields[1], m.columns)
	if err != nil {
		return err
	}
	m.found++
	m.largest = max(m.largest, int(row)+1, int(column)+1)
	if len(m.fields) == 2 {
		return m.b.Edge(row, m.columnNode(column), build.Values{}, m.in.Line)
	}
	return m.b.Cell(row, m.columnNode(column), m.fields[2], m.in.Line)
}

// denseEntry takes the next cell of an array, which goes down each column in turn.
func (m *market) denseEntry(cell []byte) error {
	if m.found++; m.found > m.entries {
		return nil
	}
	err := m.b.Cell(uint32(m.row), m.columnNode(uint32(m.column)), cell, m.in.Line)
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
		return fault.Miscounted(m.in.Line, m.found, m.entries, "value")
	}
	if m.rows == m.columns {
		b.FoldMirrors()
		b.Decide("labels", "row numbers, from 1")
		return b.NumberNodes(m.rows, m.declaredOn)
	}
	if err := b.CheckDeclared(m.rows+m.columns, m.declaredOn); err != nil {
		return err
	}
	b.Labels = append(build.Numbered("row ", m.rows), build.Numbered("column ", m.columns)...)
	b.Note(fmt.Sprintf("the matrix is %d by %d, so its rows and columns are different nodes", m.rows, m.columns))
	return nil
}
