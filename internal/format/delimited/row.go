package delimited

import (
	"strings"

	"github.com/lingergraph/linger/internal/format/literal"
)

// How far detection looks.
const (
	MostTitleRows = 20  // above a header
	JudgedRows    = 300 // enough to tell what kind of values a column holds
)

// Row is one record of a table's sample.
type Row struct {
	Line, LastLine int
	Text           string
	Fields         []string
	Marked         bool // it opens as a comment does
}

// Field is empty for a column that the row lacks.
func (r Row) Field(i int) string {
	if 0 <= i && i < len(r.Fields) {
		return r.Fields[i]
	}
	return ""
}

// Filled is the fields up to the last that is not empty.
func (r Row) Filled() []string {
	n := len(r.Fields)
	for n > 0 && r.Fields[n-1] == "" {
		n--
	}
	return r.Fields[:n]
}

// IsTag knows a hashtag, which a comment's opening can resemble.
func IsTag[T literal.Chars](field T) bool {
	return len(field) > 1 && (field[0] == '#' || field[0] == '%') && strings.IndexByte("#%!=- \t", field[1]) < 0
}

// IsTagRow says whether a row of several fields starts with a hashtag.
func IsTagRow[T literal.Chars](fields []T) bool { return len(fields) > 1 && IsTag(fields[0]) }

// Column lists the values that rows have in one column.
func Column(rows []Row, i int) []string {
	values := make([]string, 0, len(rows))
	for _, r := range rows {
		if value := r.Field(i); value != "" {
			values = append(values, value)
		}
	}
	return values
}
