// Package frame takes the lines and bars off a table that a database client or a data frame has printed.
package frame

import (
	"bytes"
	"cmp"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/textio"
)

const (
	bars    = "│┃║┆╎"
	strokes = "-=─━═╌┄"
	corners = "+┌╭┏╔"
	joints  = corners + "|:┐└┘├┤┬┴┼╮╰╯┓┗┛┣┫┳┻╋┡┩╇╗╚╝╠╣╦╩╬╞╡╪ \t"
)

var (
	plainBars = strings.NewReplacer("│", "|", "┃", "|", "║", "|", "┆", "|", "╎", "|")
	// typeName is what DuckDB and Polars print under a column's name.
	typeName = regexp.MustCompile(`(?i)^(---|varchar|str|cat|bool(ean)?|double|float|(u?int|[iuf])\d+|integer|bigint|uuid|(date|time|decimal|list\[|varchar\[).*)$`)
	colour   = regexp.MustCompile("\x1b\\[[0-9;]*m")
	dashes   = regexp.MustCompile(`-+`)
)

// Frame is how a printed table is drawn.
type Frame struct {
	Headed bool  // a rule sets the first row apart
	first  int   // the table's first line, from 1
	boxed  bool  // bars stand at both sides too
	starts []int // of the columns, in characters, if spaces line them up and there are no bars
}

// uncoloured drops the codes with which a client colours its output on a terminal.
func uncoloured(text []byte) string {
	if bytes.IndexByte(text, 0x1b) >= 0 {
		text = colour.ReplaceAll(text, nil)
	}
	return string(text)
}

func isRule(line string) bool {
	const fewStrokes = 3
	return strings.Trim(line, strokes+joints) == "" && items.Count([]rune(line), func(r rune) bool { return strings.ContainsRune(strokes, r) }) >= fewStrokes
}

func hasBar(line string) bool { return strings.ContainsAny(line, "|"+bars) }

// MayOpen says whether a live text has shown only the top of what may be a frame.
func MayOpen(text []byte) bool {
	lines := textio.FirstLines(text, 3)
	return 0 < len(lines) && len(lines) < 3 && slices.ContainsFunc(lines, func(line []byte) bool { return isRule(string(line)) })
}

// Find looks for a rule above or below a header. It gives nil if the text has no frame.
func Find(text []byte) *Frame {
	lines := strings.SplitN(uncoloured(items.First(text, 64<<10)), "\n", delimited.JudgedRows)
	lines = lines[:len(lines)-1] // the rest, or a part of a line
	i := slices.IndexFunc(items.First(lines, delimited.MostTitleRows), isRule)
	if i < 0 || i+1 == len(lines) {
		return nil
	}
	rule, next := strings.TrimSpace(lines[i]), strings.TrimSpace(lines[i+1])
	opening, _ := utf8.DecodeRuneInString(rule)
	switch {
	case strings.ContainsRune(corners, opening) && hasBar(next):
		return &Frame{first: i + 1, boxed: true, Headed: i+3 < len(lines) && isRule(lines[i+2]) && hasBar(lines[i+3])}
	case i == 0 || opening == '|': // Markdown is a delimited table as it stands
		return nil
	case hasBar(lines[i-1]) && hasBar(next) && strings.ContainsAny(rule, "+┼"):
		return &Frame{first: i, Headed: true}
	}
	return alignedUnder(lines, i)
}

// alignedUnder takes the columns from a rule with gaps, if the header and the rows keep out of those.
func alignedUnder(lines []string, rule int) *Frame {
	spans := dashes.FindAllStringIndex(lines[rule], -1)
	if len(spans) < 2 || strings.Trim(lines[rule], "- ") != "" {
		return nil
	}
	f := &Frame{first: rule, Headed: true}
	for _, span := range spans {
		f.starts = append(f.starts, span[0])
	}
	table := lines[rule-1:]
	if end := slices.IndexFunc(table, func(line string) bool { return strings.TrimSpace(line) == "" }); end >= 0 {
		table = table[:end]
	}
	if misfits := items.Count(table, func(line string) bool { return f.cells(line) == nil }); len(table) < 3 || misfits > 1 || f.cells(table[0]) == nil {
		return nil // one misfit may be a footer
	}
	return f
}

// cells is nil for a line that is no row of the table.
func (f *Frame) cells(line string) (cells []string) {
	if f.starts == nil {
		if !hasBar(line) {
			return nil
		}
		if line = plainBars.Replace(strings.TrimSpace(line)); f.boxed {
			line = strings.TrimSuffix(strings.TrimPrefix(line, "|"), "|")
		}
		cells = strings.Split(line, "|")
	} else {
		cells = f.cut([]rune(line))
	}
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	return cells
}

func (f *Frame) cut(line []rune) (cells []string) {
	from := 0
	for _, start := range f.starts[1:] {
		if start <= len(line) && line[start-1] != ' ' {
			return nil
		}
		to := min(start, len(line))
		cells, from = append(cells, string(line[from:to])), to
	}
	return append(cells, string(line[from:]))
}

// Strip gives the table's cells, as [delimited.AppendRow] writes them, each row on the line that it had.
func (f *Frame) Strip(in *textio.Source) *textio.Source {
	rows := 0
	out := textio.Generated(func(text []byte) ([]byte, error) {
		if !in.Scan() {
			return nil, cmp.Or(in.Err, io.EOF)
		}
		line := uncoloured(in.Text)
		cells := f.cells(line)
		switch {
		case in.Line < f.first || isRule(line) || f.boxed && 0 < rows && rows < 3 && cells != nil && items.All(cells, typeName.MatchString):
			return append(text, '\n'), nil
		case cells == nil || f.starts != nil && IsFooter(in.Text):
			return append(append(text, line...), '\n'), nil
		case items.All(cells, isEllipsis):
			return nil, in.Errorf("rows are left out here: the table is cut short; save all of it")
		}
		rows++
		return delimited.AppendRow(text, cells), nil
	})
	out.Live = in.Live
	return out
}

func isEllipsis(cell string) bool { return slices.Contains([]string{"…", "...", "·", "⋮"}, cell) }
