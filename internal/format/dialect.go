package format

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"
)

var delimiterNames = map[byte]string{'\t': "tab", ',': "comma", ';': "semicolon", blanks: "space", '|': "pipe"}

// delimiterNamed gives 0 where the delimiter is to be detected.
func delimiterNamed(name string) (byte, error) {
	for delimiter, known := range delimiterNames {
		if name == known {
			return delimiter, nil
		}
	}
	switch {
	case name == "" || name == "auto":
		return 0, nil
	case name == `\t`:
		return '\t', nil
	case len(name) == 1 && !strings.ContainsAny(name, "\"\n\r"):
		return name[0], nil
	}
	return 0, badOption("--delimiter", "%s is not comma, semicolon, tab, space or a single character", quote(name))
}

func (d dialect) String() string {
	if d.delimiter == blanks {
		return "spaces or tabs"
	}
	if name, known := delimiterNames[d.delimiter]; known {
		return name
	}
	return quote([]byte{d.delimiter})
}

var (
	separatorLine = regexp.MustCompile(`^"?sep=([ -~\t])"?\n`)
	dateAndClock  = regexp.MustCompile(`\d[-/.]\d+[-/.]\d+ \d\d:\d\d`)
	bracketedEnds = regexp.MustCompile(`^\([^()]*,[^()]*\)[ \t,;]\(`)
	quotedLine    = regexp.MustCompile(`^"([^"]|"")*[,;\t]([^" ]|"")([^"]|"")*"$`)
	paddedLine    = regexp.MustCompile(`^[^;]*[, \t][^;]*;[; ]*$`)
	commaFraction = regexp.MustCompile(`^[^\s,]+\s+[^\s,]+(\s+[-+]?\d+(,\d+)?)+\s*$`)
)

// isMarked says whether a trimmed line opens as a comment does.
func isMarked(line []byte) bool {
	if len(line) == 0 {
		return false
	}
	c := line[0]
	return c == '#' || c == '%' || c == '/' && bytes.HasPrefix(line, []byte("//")) || c == '`' && bytes.HasPrefix(line, []byte("```"))
}

// firstLines gives up to n lines of text that are neither blank nor comments.
func firstLines(text []byte, n int) [][]byte {
	var lines [][]byte
	for line := range bytes.Lines(text) {
		line = bytes.TrimSuffix(line, []byte{'\n'})
		if content := trim(line); len(content) > 0 && !isMarked(content) {
			if lines = append(lines, line); len(lines) == n {
				break
			}
		}
	}
	return lines
}

func most[T any](items []T, test func(T) bool) bool { return 2*count(items, test) > len(items) }
func all[T any](items []T, test func(T) bool) bool  { return count(items, test) == len(items) }

func count[T any](items []T, test func(T) bool) int {
	n := 0
	for _, item := range items {
		if test(item) {
			n++
		}
	}
	return n
}

// detectDialect judges from the first lines. A given delimiter is kept.
func detectDialect(text []byte, given byte) dialect {
	const enough = 200
	lines := firstLines(text, enough)
	if len(lines) == 0 { // every label may be a hashtag
		lines = firstLines(bytes.ReplaceAll(text, []byte("#"), []byte("_")), enough)
	}
	d := dialect{delimiter: given, quote: '"'}
	d.dicts = most(lines, func(line []byte) bool { _, dict := cutDict(line); return dict != nil })
	d.tuples = !d.dicts && most(lines, func(line []byte) bool { return len(unwrap(line)) < len(line) && bytes.ContainsRune(line, ',') })
	d.brackets = d.dicts || most(lines, bracketedEnds.Match)
	d.inQuotes = len(lines) > 1 && all(lines, quotedLine.Match)
	d.padded = len(lines) > 1 && given != ';' && all(lines, paddedLine.Match)
	d.clocks = most(lines, dateAndClock.Match)
	if most(lines, func(line []byte) bool {
		return bytes.HasPrefix(unwrap(line), []byte{'\''}) && bytes.Count(line, []byte{'\''}) >= 2
	}) {
		d.quote = '\''
	}
	if match := separatorLine.FindSubmatch(text); match != nil && given == 0 {
		d.delimiter = match[1][0]
	}
	if d.delimiter != 0 || len(lines) == 0 {
		d.delimiter = cmp.Or(d.delimiter, '\t')
		return d
	}
	d.delimiter = d.chooseDelimiter(lines)
	if d.delimiter == '\t' {
		d.relaxTabs(lines)
	}
	return d
}

// cut splits each line by a delimiter, for comparison with others.
func (d dialect) cut(lines [][]byte, delimiter byte) [][]string {
	d.delimiter = delimiter
	s := splitter{dialect: d}
	rows := make([][]string, len(lines))
	for i, line := range lines {
		s.split(line)
		rows[i] = texts(s.fields)
	}
	return rows
}

func texts(fields [][]byte) []string {
	copied := make([]string, len(fields))
	for i, field := range fields {
		copied[i] = string(field)
	}
	return copied
}

// usualWidth is the commonest number of fields above one, and how many rows have it.
func usualWidth(rows [][]string) (width, times int) {
	seen := map[int]int{}
	for _, row := range rows {
		if seen[len(row)]++; len(row) > 1 && seen[len(row)] > times {
			width, times = len(row), seen[len(row)]
		}
	}
	return width, times
}

func (d dialect) chooseDelimiter(lines [][]byte) byte {
	if d.dicts && most(lines, func(line []byte) bool {
		front, dict := cutDict(line)
		return dict != nil && line[len(front)] == ' ' && !bytes.HasSuffix(front, []byte{','})
	}) {
		return blanks
	}
	if d.brackets && !d.dicts && most(lines, func(line []byte) bool { return bytes.Contains(line, []byte(") (")) }) {
		return blanks
	}
	chosen, best := byte(blanks), 0
	for _, delimiter := range []byte{'\t', ';', ',', '|'} {
		rows := d.cut(lines, delimiter)
		if hasSureHeader(rows) {
			return delimiter
		}
		_, uniform := usualWidth(rows)
		split := count(rows, func(row []string) bool { return len(row) > 1 })
		// A tab is rarely part of a label, so it need not give the most even rows.
		if 2*split >= len(rows) && uniform > best && !isInsideFields(delimiter, rows, lines) {
			if chosen, best = delimiter, uniform; delimiter == '\t' {
				best = split
			}
		}
	}
	if chosen != blanks && hasSureHeader(d.cut(lines, blanks)) {
		return blanks
	}
	return chosen
}

func hasSureHeader(rows [][]string) bool {
	for i, row := range rows[:min(len(rows), mostTitleRows)] {
		if _, _, how := namedEnds(row); how == surely {
			return i+1 == len(rows) || len(rows[i+1]) >= max(2, len(row)-2) && !slices.ContainsFunc(row, endsInDelimiter)
		}
	}
	return false
}

func endsInDelimiter(name string) bool {
	return strings.HasSuffix(name, ",") || strings.HasSuffix(name, ";")
}

// isInsideFields says whether a character that splits the lines is rather a
// part of fields that something else delimits.
func isInsideFields(delimiter byte, rows [][]string, lines [][]byte) bool {
	twoNumbers := func(field string) bool {
		parts := strings.Fields(field)
		return len(parts) > 1 && isDigits(parts[0]) && isDigits(parts[1])
	}
	if most(rows, func(row []string) bool { return slices.ContainsFunc(row[:min(2, len(row))], twoNumbers) }) {
		return true
	}
	switch delimiter {
	case ',':
		return all(lines, commaFraction.Match)
	case ';':
		return all(rows, func(row []string) bool {
			return len(row) > 0 && strings.Count(row[0], ",")-strings.Count(row[0], ", ") >= 2
		})
	case '|':
		return most(lines, func(line []byte) bool {
			parts := appendWords(nil, line)
			return len(parts) > 1 && all(parts[:2], func(part []byte) bool { return bytes.ContainsRune(bytes.Trim(part, "|"), '|') })
		})
	}
	return false
}

// relaxTabs allows for files typed by hand, where tabs and spaces mix or tabs line up columns.
func (d *dialect) relaxTabs(lines [][]byte) {
	byTab, byBlank := d.cut(lines, '\t'), d.cut(lines, blanks)
	spaced := slices.ContainsFunc(byTab, func(row []string) bool {
		return len(row) > 1 && slices.ContainsFunc(row, func(field string) bool { return strings.Contains(field, " ") })
	})
	d.loose = !spaced
	_, evenTabs := usualWidth(byTab)
	_, evenBlanks := usualWidth(byBlank)
	padded := all(byTab, func(row []string) bool { return len(row) > 2 && (row[0] == "" || row[1] == "") })
	if evenBlanks == len(lines) && (evenTabs < evenBlanks || padded && !spaced) {
		d.delimiter, d.loose = blanks, false
	}
}
