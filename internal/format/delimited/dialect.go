package delimited

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
)

var delimiterNames = map[byte]string{'\t': "tab", ',': "comma", ';': "semicolon", Blanks: "space", '|': "pipe"}

// DelimiterNamed gives 0 where the delimiter is to be detected.
func DelimiterNamed(name string) (byte, error) {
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
	return 0, fault.BadOption(fault.Delimiter, "%s is not comma, semicolon, tab, space or a single character", fault.Quote(name))
}

func (d Dialect) String() string {
	if d.Delimiter == Blanks {
		return "spaces or tabs"
	}
	if name, known := delimiterNames[d.Delimiter]; known {
		return name
	}
	return fault.Quote([]byte{d.Delimiter})
}

// SeparatorLine is the first line by which a file tells Excel its delimiter.
var SeparatorLine = regexp.MustCompile(`^"?sep=([ -~\t])"?\n`)

var (
	dateAndClock  = regexp.MustCompile(`\d[-/.]\d+[-/.]\d+ \d\d:\d\d`)
	bracketedEnds = regexp.MustCompile(`^\([^()]*,[^()]*\)[ \t,;]\(|^\(:\pL`)
	quotedLine    = regexp.MustCompile(`^"([^"]|"")*[,;\t]([^" ]|"")([^"]|"")*"$`)
	paddedLine    = regexp.MustCompile(`^[^;]*[, \t][^;]*;[; ]*$`)
	commaFraction = regexp.MustCompile(`^[^\s,]+\s+[^\s,]+(\s+[-+]?\d+(,\d+)?)+\s*$`)
)

// Detect judges from the first lines. A given delimiter is kept.
func Detect(text []byte, given byte) Dialect {
	const enough = 200
	lines := textio.FirstLines(text, enough)
	if len(lines) == 0 { // every label may be a hashtag
		lines = textio.FirstLines(bytes.ReplaceAll(text, []byte("#"), []byte("_")), enough)
	}
	d := Dialect{Delimiter: given, Quote: '"'}
	d.Dicts = items.Most(lines, func(line []byte) bool { _, dict := cutDict(line); return dict != nil })
	d.tuples = !d.Dicts && items.Most(lines, func(line []byte) bool { return len(Unwrap(line)) < len(line) && bytes.ContainsRune(line, ',') })
	d.brackets = d.Dicts || items.Most(lines, bracketedEnds.Match)
	d.InQuotes = len(lines) > 1 && items.All(lines, quotedLine.Match)
	d.padded = len(lines) > 1 && given != ';' && items.All(lines, paddedLine.Match)
	d.clocks = items.Most(lines, dateAndClock.Match)
	if items.Most(lines, func(line []byte) bool {
		return bytes.HasPrefix(Unwrap(line), []byte{'\''}) && bytes.Count(line, []byte{'\''}) >= 2
	}) {
		d.Quote = '\''
	}
	if match := SeparatorLine.FindSubmatch(text); match != nil && given == 0 {
		d.Delimiter = match[1][0]
	}
	if d.Delimiter != 0 || len(lines) == 0 {
		d.Delimiter = cmp.Or(d.Delimiter, '\t')
		return d
	}
	d.Delimiter = d.chooseDelimiter(lines)
	if d.Delimiter == '\t' {
		d.relaxTabs(lines)
	}
	return d
}

// Cut splits each line by a delimiter, for comparison with others.
func (d Dialect) Cut(lines [][]byte, delimiter byte) [][]string {
	d.Delimiter = delimiter
	s := Splitter{Dialect: d}
	rows := make([][]string, len(lines))
	for i, line := range lines {
		s.Split(line)
		rows[i] = textio.Texts(s.Fields)
	}
	return rows
}

// UsualWidth is the commonest number of fields above one, and how many rows have it.
func UsualWidth(rows [][]string) (width, times int) {
	seen := map[int]int{}
	for _, row := range rows {
		if seen[len(row)]++; len(row) > 1 && seen[len(row)] > times {
			width, times = len(row), seen[len(row)]
		}
	}
	return width, times
}

func (d Dialect) chooseDelimiter(lines [][]byte) byte {
	if d.Dicts && items.Most(lines, func(line []byte) bool {
		front, dict := cutDict(line)
		return dict != nil && line[len(front)] == ' ' && !bytes.HasSuffix(front, []byte{','})
	}) {
		return Blanks
	}
	if d.brackets && !d.Dicts && items.Most(lines, func(line []byte) bool { return bytes.Contains(line, []byte(") (")) }) {
		return Blanks
	}
	chosen, best := byte(Blanks), 0
	for _, delimiter := range []byte{'\t', ';', ',', '|'} {
		rows := d.Cut(lines, delimiter)
		if HasSureHeader(rows) {
			return delimiter
		}
		_, uniform := UsualWidth(rows)
		split := items.Count(rows, func(row []string) bool { return len(row) > 1 })
		// A tab is rarely part of a label, so it need not give the most even rows.
		if 2*split >= len(rows) && uniform > best && !isInsideFields(delimiter, rows, lines) {
			if chosen, best = delimiter, uniform; delimiter == '\t' {
				best = split
			}
		}
	}
	if chosen != Blanks && HasSureHeader(d.Cut(lines, Blanks)) {
		return Blanks
	}
	return chosen
}

// HasSureHeader says whether one of the first rows names a source and a target, above rows as wide.
func HasSureHeader(rows [][]string) bool {
	for i, row := range rows[:min(len(rows), MostTitleRows)] {
		if _, _, how := schema.NamedEnds(row); how == schema.Surely {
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
		return len(parts) > 1 && literal.IsDigits(parts[0]) && literal.IsDigits(parts[1])
	}
	if items.Most(rows, func(row []string) bool { return slices.ContainsFunc(row[:min(2, len(row))], twoNumbers) }) {
		return true
	}
	switch delimiter {
	case ',':
		return items.All(lines, commaFraction.Match)
	case ';':
		return items.All(rows, func(row []string) bool {
			return len(row) > 0 && strings.Count(row[0], ",")-strings.Count(row[0], ", ") >= 2
		})
	case '|':
		return items.Most(lines, func(line []byte) bool {
			parts := textio.AppendWords(nil, line)
			return len(parts) > 1 && items.All(parts[:2], func(part []byte) bool { return bytes.ContainsRune(bytes.Trim(part, "|"), '|') })
		})
	}
	return false
}

// relaxTabs allows for files typed by hand, where tabs and spaces mix or tabs line up columns.
func (d *Dialect) relaxTabs(lines [][]byte) {
	byTab, byBlank := d.Cut(lines, '\t'), d.Cut(lines, Blanks)
	spaced := slices.ContainsFunc(byTab, func(row []string) bool {
		return len(row) > 1 && slices.ContainsFunc(row, func(field string) bool { return strings.Contains(field, " ") })
	})
	d.loose = !spaced
	_, evenTabs := UsualWidth(byTab)
	_, evenBlanks := UsualWidth(byBlank)
	padded := items.All(byTab, func(row []string) bool { return len(row) > 2 && (row[0] == "" || row[1] == "") })
	if evenBlanks == len(lines) && (evenTabs < evenBlanks || padded && !spaced) {
		d.Delimiter, d.loose = Blanks, false
	}
}
