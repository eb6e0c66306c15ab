package delimited

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/format/textio"
)

// Cells is the dialect that [AppendRow] writes.
var Cells = Dialect{Delimiter: '\t', Quote: '"'}

var cellBreaks = strings.NewReplacer("\r\n", " ", "\n", " ", "\r", " ", "\x00", "")

// AppendRow writes cells as one line, so that a table from any source follows the rules of text.
func AppendRow(text []byte, cells []string) []byte {
	for c, cell := range cells {
		if c > 0 {
			text = append(text, '\t')
		}
		cell = strings.ToValidUTF8(cellBreaks.Replace(cell), "\ufffd")
		if strings.ContainsAny(cell, "\t\"") || c == 0 && slices.ContainsFunc(cells[1:], isFilled) && textio.IsMarked([]byte(cell)) {
			cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
		text = append(text, cell...)
	}
	return append(text, '\n')
}

func isFilled(cell string) bool { return cell != "" }

// InBrackets gives what is inside a list as Python, JSON, PostgreSQL or R write one.
func InBrackets(cell string) (inner string, is bool) {
	for _, brackets := range [][2]string{{"[", "]"}, {"{", "}"}, {"c(", ")"}, {"(", ")"}} {
		if rest, opens := strings.CutPrefix(cell, brackets[0]); opens && strings.HasSuffix(rest, brackets[1]) {
			return rest[:len(rest)-1], true
		}
	}
	return cell, false
}

// Items cuts a cell that holds a list.
func Items(cell string, separator byte) []string {
	inner, _ := InBrackets(cell)
	split := Splitter{Dialect: Dialect{Delimiter: separator, Quote: '"'}}
	if strings.HasPrefix(strings.TrimSpace(inner), "'") {
		split.Quote = '\''
	}
	if !split.Split([]byte(inner)) {
		return []string{inner}
	}
	found := slices.DeleteFunc(textio.Texts(split.Fields), func(item string) bool { return item == "" || item == "and" && separator == Blanks })
	for i, item := range found {
		// Python chooses the quote for each item.
		if n := len(item); n > 2 && item[0] == item[n-1] && (item[0] == '"' || item[0] == '\'') {
			found[i] = item[1 : n-1]
		}
	}
	return found
}

// NameOf is how an option names a delimiter.
func NameOf(delimiter byte) string {
	return cmp.Or(delimiterNames[delimiter], string(rune(delimiter)))
}
