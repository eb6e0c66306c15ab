package format

import (
	"errors"
	"slices"
	"strings"
)

// row is one record of a table's sample.
type row struct {
	line, lastLine int
	text           string
	fields         []string
	marked         bool // it opens as a comment does
}

func (r row) field(i int) string {
	if 0 <= i && i < len(r.fields) {
		return r.fields[i]
	}
	return ""
}

// filled is the fields up to the last that is not empty.
func (r row) filled() []string {
	n := len(r.fields)
	for n > 0 && r.fields[n-1] == "" {
		n--
	}
	return r.fields[:n]
}

// table is the start of a delimited text, from which its layout is judged.
type table struct {
	dialect
	rows      []row // without empty rows and comments
	comments  []row
	whole     bool // the text has no further rows
	final     bool // waiting would not show more
	separator bool // the first line only tells Excel the delimiter
	hashtags  bool // labels may start with a comment mark
}

var errWait = errors.New("more lines are needed")

// readTable reads an edge list or a matrix, whichever the text is.
func readTable(b *builder, in *source) error {
	given, _ := delimiterNamed(b.options.Delimiter) // checked with the other options
	for {
		s := in.sample()
		if s.final && !s.whole && len(s.lines()) == 0 && len(s.text) == sampleBytes {
			return atLine(1, "the first line is longer than %d MiB, which no table's is; name the format with --format", sampleBytes>>20)
		}
		t := sampleTable(s, detectDialect(s.lines(), given))
		err := t.read(b, in)
		if !errors.Is(err, errWait) {
			return err
		}
		in.wait()
	}
}

func (t *table) read(b *builder, in *source) error {
	if len(t.rows) == 0 && !t.final {
		return errWait
	}
	b.decide("delimiter", t.String())
	if t.inQuotes {
		b.decide("quotes", "around each whole row, removed")
	}
	if t.delimiter == ';' && b.numbers == pointUnlessShown {
		b.numbers = eitherMark
	}
	asked := b.options.Format
	if asked == "matrix" || asked == "biadjacency" {
		return readMatrix(b, in, t, t.forcedMatrix(asked == "biadjacency", b.options.Header))
	}
	if (asked == "" || asked == "xlsx") && !b.columns.givesEnds() {
		if shape, found := t.detectMatrix(); found {
			return readMatrix(b, in, t, shape)
		}
		if !t.final && t.mayBecomeMatrix() {
			return errWait
		}
	}
	list, err := t.layOut(b)
	if err != nil {
		return err
	}
	return list.read(in)
}

func sampleTable(s sample, d dialect) *table {
	const enough = 8192
	t := &table{dialect: d, whole: s.whole, final: s.final, separator: separatorLine.Match(s.text)}
	in, split := sourceOf(s.lines()), splitter{dialect: d}
	var rows []row
	for plain := 0; in.scan(); {
		if plain == enough {
			t.whole, t.final = false, true
			break
		}
		r := row{line: in.line, text: string(in.text), marked: isMarked(trim(in.text))}
		if r.marked {
			split.split(in.text)
		} else if split.next(in) != nil {
			t.whole = false // the reader will meet the same fault, or the rest of the field
			t.final = t.final || d.delimiter == blanks
			break
		}
		r.fields, r.lastLine = texts(split.fields), in.line
		if len(r.filled()) > 0 && (r.line > 1 || !t.separator) {
			if rows = append(rows, r); !r.marked || isTagRow(r.fields) {
				plain++
			}
		}
	}
	t.hashtags = usesHashtags(rows)
	for _, r := range rows {
		if r.marked && (!t.hashtags || !isTagRow(r.fields)) {
			t.comments = append(t.comments, r)
		} else {
			t.rows = append(t.rows, r)
		}
	}
	return t
}

func isTag[T chars](field T) bool {
	return len(field) > 1 && (field[0] == '#' || field[0] == '%') && strings.IndexByte("#%!=- \t", field[1]) < 0
}

func isTagRow[T chars](fields []T) bool { return len(fields) > 1 && isTag(fields[0]) }

// usesHashtags looks for labels that start with a comment mark where no comment can.
func usesHashtags(rows []row) bool {
	return slices.ContainsFunc(rows, func(r row) bool {
		second := r.field(1)
		if !isTag(second) || strings.Contains(second, "/") {
			return false
		}
		// A header such as "#source #target" has the look of such a row.
		_, _, named := namedEnds(r.fields)
		return !r.marked || isTagRow(r.fields) && named == notNamed
	})
}

// column lists the values that rows have in one column.
func column(rows []row, i int) []string {
	values := make([]string, 0, len(rows))
	for _, r := range rows {
		if value := r.field(i); value != "" {
			values = append(values, value)
		}
	}
	return values
}

func setOf(values []string) map[string]bool {
	set := make(map[string]bool)
	for _, value := range values {
		set[value] = true
	}
	return set
}

func widthOf(rows []row) int {
	fields := make([][]string, len(rows))
	for i, r := range rows {
		fields[i] = r.fields
	}
	width, _ := usualWidth(fields)
	return width
}

func first[T any](items []T, n int) []T { return items[:min(len(items), n)] }
