package frame

import (
	"bytes"
	"regexp"

	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/textio"
)

var (
	// footer is how database clients, pandas and Spark end a table.
	footer = regexp.MustCompile(`(?i)^[(\[]?(only showing top )?\d[\d,]* (?:rows?|records?|row\(s\)|record\(s\))` +
		`(?: (?:affected|selected|fetched|returned|retrieved|in set)\b.*|\s+(?:\(\d+ shown\)\s*)?(?:x )?\d+ columns?.*|\s*\(\d+ shown\))?[)\].]?[,;\s]*$`)
	// bareCount is a footer in another language, or without a noun.
	bareCount = regexp.MustCompile(`^\(\d+ \pL{3}[\pL ]*\)$|^Total: *\d+$`)
	number    = regexp.MustCompile(`\d[\d,]*`)
	// chatter is what such a client prints after that.
	chatter = regexp.MustCompile(`(?i)^(time|elapsed|run time|completion time|ready to start|query|splits)\b|^[\w\[\]() -]+[=#>]\s*$|^\w+=[#>]`)
)

// IsFooter knows a line that counts the rows above it.
func IsFooter(line []byte) bool {
	line = textio.Trim(line)
	return MayBeFooter(line) && (bytes.Contains(line, []byte(" r")) && footer.Match(line) || (line[0] == '(' || line[0] == 'T') && bareCount.Match(line))
}

// Count reads a footer. It says whether the count is only of the first rows.
func Count(line []byte) (rows int, partial bool) {
	rows, _ = literal.Natural(bytes.ReplaceAll(number.Find(line), []byte{','}, nil))
	return rows, line[0] == 'o'
}

// IsChatter knows a client's prompt or timing.
func IsChatter(line []byte) bool { return chatter.Match(line) }

// MayBeFooter is quick enough for every row.
func MayBeFooter(line []byte) bool {
	if len(line) == 0 {
		return false
	}
	first, last := line[0], line[len(line)-1]
	return first-'0' <= 9 && last-'0' > 9 || first == '(' || first == '[' || (first == 'o' || first == 'T') && len(line) > 6 && (line[4] == ' ' || line[5] == ':')
}
