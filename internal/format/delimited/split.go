// Package delimited cuts lines into fields, and detects how a text wants them cut.
package delimited

import (
	"bytes"
	"strings"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/textio"
)

// Blanks is the delimiter that stands for any run of spaces and tabs.
const Blanks = ' '

// Dialect is how a table's lines fall into fields.
type Dialect struct {
	Delimiter byte
	Quote     byte
	loose     bool // tabs part the fields, but a line without any may use spaces
	Dicts     bool // lines end in a Python dict, as NetworkX writes them
	tuples    bool // each line is wrapped in brackets, as Python prints pairs
	brackets  bool // a label in round brackets may hold the delimiter, as in a grid graph
	InQuotes  bool // each line is one quoted cell, as Excel saves a CSV that it did not split
	padded    bool // semicolons end each line, and part nothing
	clocks    bool // a time of day belongs to the date before it
}

// Splitter cuts lines into fields, which last until the next line.
type Splitter struct {
	Dialect
	Fields      [][]byte
	Dict        []byte
	Multiline   bool // the last row spanned lines
	Width       int  // the fields in a whole row, or 0 if that is not known
	RowsInQuote int  // of the lines after an open quote, those that were rows by themselves
	broken      bool // the open quote has met another that does not close it
	unquoted    []byte
	joined      []byte
}

// Next splits the source's current line, and takes further lines while a quoted field is open.
// If the quote proves stray it gives those lines back, and fails for the first alone.
func (s *Splitter) Next(in *textio.Source) *fault.Error {
	if s.Multiline = !s.Split(in.Text); !s.Multiline {
		return nil
	}
	first := in.Line
	s.joined = append(s.joined[:0], in.Text...)
	if s.closeQuote(in) {
		return nil
	}
	s.GiveBack(in)
	return fault.At(first, "a quote opens here and never closes: the file is cut short, or a quote is stray").Try(fault.Edit("close or remove it"))
}

// GiveBack returns all but the first line of a row that spanned lines.
func (s *Splitter) GiveBack(in *textio.Source) {
	in.GiveBack(bytes.Split(bytes.Clone(s.joined), []byte{'\n'})[1:])
}

// closeQuote joins lines until the row is whole. Lines that are rows by themselves speak for a stray
// quote: a live stream waits for nothing after one, and a field cannot be made mostly of them.
func (s *Splitter) closeQuote(in *textio.Source) bool {
	const mostLines, fewRows = 1000, 2
	alone := Splitter{Dialect: s.Dialect}
	s.RowsInQuote = 0
	for lines := 1; s.Delimiter != Blanks && lines <= mostLines && len(s.joined) < bounds.Sample; lines++ {
		if s.RowsInQuote > 0 && in.IsIdle() || !in.Scan() {
			return false
		}
		s.joined = append(append(s.joined, '\n'), in.Text...)
		if bytes.IndexByte(in.Text, s.Quote) >= 0 && s.Split(s.joined) {
			return s.RowsInQuote < fewRows || 2*s.RowsInQuote <= lines
		}
		if alone.Split(in.Text) && len(alone.Fields) > 1 && (s.Width == 0 || len(alone.Fields) == s.Width) {
			s.RowsInQuote++
		}
		if s.broken {
			return false
		}
	}
	return false
}

// SplitPlain is a quicker [Splitter.Split] for the commonest lines: fields of printable ASCII without
// spaces, quotes or comment marks, with one delimiter between them. It gives false for any other line.
func (s *Splitter) SplitPlain(line []byte) bool {
	s.Fields = s.Fields[:0]
	start := 0
	for i, c := range line {
		if c != s.Delimiter && c-'&' < 0x7f-'&' {
			continue
		}
		if c != s.Delimiter || i == start {
			return false
		}
		s.Fields, start = append(s.Fields, line[start:i]), i+1
	}
	s.Fields = append(s.Fields, line[start:])
	return start < len(line)
}

// IsPlain says whether [Splitter.SplitPlain] may be used.
func (d Dialect) IsPlain() bool {
	return d == Dialect{Delimiter: d.Delimiter, Quote: '"', loose: d.loose}
}

// Split reports false if the line ends inside quotes.
func (s *Splitter) Split(line []byte) bool {
	s.Fields, s.unquoted, s.Dict, s.broken = s.Fields[:0], s.unquoted[:0], nil, false
	if s.padded {
		line = bytes.TrimRight(line, "; ")
	}
	if s.InQuotes && len(line) > 1 && line[0] == '"' && line[len(line)-1] == '"' {
		line = bytes.ReplaceAll(line[1:len(line)-1], []byte(`""`), []byte(`"`))
	}
	if s.Dicts {
		line, s.Dict = cutDict(line)
	}
	if s.tuples {
		line = Unwrap(line)
	}
	if s.Delimiter == Blanks || s.loose && bytes.IndexByte(line, '\t') < 0 {
		return s.splitBlanks(line)
	}
	for {
		start := 0
		for start < len(line) && line[start] == ' ' {
			start++
		}
		field, rest, state := s.cutQuoted(line[start:], s.Delimiter)
		switch state {
		case stillOpen:
			return false
		case notQuoted:
			end := s.afterBrackets(line, start)
			for end < len(line) && line[end] != s.Delimiter {
				end++
			}
			field, rest = line[start:end], line[end:]
		}
		s.Fields = append(s.Fields, textio.Trim(field))
		if len(rest) == 0 {
			return true
		}
		line = rest[1:]
	}
}

func (s *Splitter) splitBlanks(line []byte) bool {
	for i := 0; i < len(line); i++ {
		c := line[i]
		if textio.IsBlank(c) {
			continue
		}
		if c == '#' && len(s.Fields) >= 2 {
			break
		}
		if c == s.Quote {
			field, rest, state := s.cutQuoted(line[i:], Blanks)
			if state == stillOpen {
				return false
			}
			if state == closed {
				s.Fields, i = append(s.Fields, textio.Trim(field)), len(line)-len(rest)
				continue
			}
		}
		start := i
		i = wordEnd(line, s.afterBrackets(line, i))
		if s.clocks && startsWithClock(line[i:]) {
			i = wordEnd(line, i+1)
		}
		if field := textio.Trim(line[start:i]); len(field) > 0 {
			s.Fields = append(s.Fields, field)
		}
	}
	return true
}

func (s *Splitter) afterBrackets(line []byte, i int) int {
	if s.brackets {
		return closingBracket(line, i)
	}
	return i
}

func closingBracket(line []byte, i int) int {
	if i < len(line) && line[i] == '(' {
		return i + max(0, bytes.IndexByte(line[i:], ')'))
	}
	if bytes.HasPrefix(line[i:], []byte("[:")) { // a relationship in Cypher
		return i + max(0, bytes.LastIndexByte(line[i:i+max(0, bytes.Index(line[i:], []byte("(:")))], ']'))
	}
	return i
}

func wordEnd(line []byte, i int) int {
	for i < len(line) && !textio.IsBlank(line[i]) {
		i++
	}
	return i
}

func startsWithClock(rest []byte) bool {
	return len(rest) >= len(" 09:30") && rest[3] == ':' && rest[1]-'0' <= 9 && rest[2]-'0' <= 9
}

type quoting int

const (
	notQuoted quoting = iota // such as: "Weird Al" Yankovic
	closed
	stillOpen
)

// cutQuoted takes a quoted field off the start of text. The rest starts at its delimiter.
func (s *Splitter) cutQuoted(text []byte, delimiter byte) (field, rest []byte, state quoting) {
	if len(text) == 0 || text[0] != s.Quote {
		return nil, nil, notQuoted
	}
	start := len(s.unquoted)
	for i := 1; i < len(text); i++ {
		c := text[i]
		if (c == s.Quote || c == '\\') && i+1 < len(text) && text[i+1] == s.Quote {
			// R escapes a quote with a backslash, but a path may end in one.
			if _, ends := fieldEnd(text[i+2:], delimiter); c == s.Quote || !ends {
				s.unquoted = append(s.unquoted, s.Quote)
				i++
				continue
			}
		}
		if c != s.Quote {
			s.unquoted = append(s.unquoted, c)
			continue
		}
		if rest, ends := fieldEnd(text[i+1:], delimiter); ends {
			return s.unquoted[start:], rest, closed
		}
		if s.broken = bytes.IndexByte(text[:i], '\n') >= 0; s.broken {
			return nil, nil, stillOpen
		}
		return nil, nil, notQuoted
	}
	return nil, nil, stillOpen
}

func fieldEnd(text []byte, delimiter byte) (rest []byte, ends bool) {
	if delimiter == Blanks {
		return text, len(text) == 0 || textio.IsBlank(text[0])
	}
	for len(text) > 0 && text[0] != delimiter && textio.IsBlank(text[0]) {
		text = text[1:]
	}
	return text, len(text) == 0 || text[0] == delimiter
}

// cutDict parts a line from the dict at its end, if it has one.
func cutDict(line []byte) (front, dict []byte) {
	open := bytes.IndexByte(line, '{')
	if open < 1 || open == len(line)-1 || strings.IndexByte(" \t,;", line[open-1]) < 0 || strings.IndexByte(`}'"`, line[open+1]) < 0 {
		return line, nil
	}
	return line[:open-1], textio.Trim(line[open:])
}

// DictEntries calls each with the name and value of every entry with a quoted name.
func DictEntries(dict []byte, each func(name, value []byte)) {
	depth, start, colon := 0, 1, 0
	var inQuote byte
	for i, c := range dict {
		switch {
		case inQuote != 0:
			if c == inQuote && dict[i-1] != '\\' {
				inQuote = 0
			}
		case c == '\'' || c == '"':
			inQuote = c
		case c == '{' || c == '[' || c == '(':
			depth++
		case depth == 1 && c == ':':
			colon = i
		case depth == 1 && (c == ',' || c == '}'):
			if colon > start {
				value := bytes.TrimSuffix(dict[colon+1:i], []byte{')'})
				value = value[bytes.IndexByte(value, '(')+1:] // np.float64(0.5)
				each(bytes.Trim(dict[start:colon], ` '"`), bytes.Trim(value, ` '"`))
			}
			start = i + 1
		case c == '}' || c == ']' || c == ')':
			depth--
		}
	}
}

// Unwrap takes the brackets off "(1, 2)," and leaves any other line alone.
func Unwrap(line []byte) []byte {
	inner := bytes.TrimSuffix(textio.Trim(line), []byte{','})
	n := len(inner)
	if n < 2 || strings.IndexByte("([", inner[0]) < 0 || bytes.IndexAny(inner, ")]") != n-1 {
		return line
	}
	return inner[1 : n-1]
}
