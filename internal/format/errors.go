package format

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/lingergraph/linger/internal/words"
)

// Limits keep a small or hostile file from taking all memory or time.
const (
	maxUnpacked  = 8 << 30   // bytes out of a container
	maxRatio     = 200       // bytes out of a container for each byte in, beyond
	freeUnpacked = 256 << 20 // this many
	maxInMemory  = 1 << 30   // bytes of a zip, or unpacked from a workbook
	maxDOT       = 32 << 20  // bytes of DOT, whose syntax tree is held whole
	maxLine      = 64 << 20  // bytes in a line, a quoted field or a token
	maxLabel     = 64 << 10  // bytes in a label
	maxDepth     = 100       // levels of nested lists, elements or subgraphs
	maxLayers    = 3         // containers inside containers
	maxRecords   = 1 << 29   // edge records
	maxUnlisted  = 1 << 20   // nodes or edges that a file implies without listing
)

// unpackLimit is the most that so many bytes of a container may turn into.
func unpackLimit(packed int64) int64 { return min(maxUnpacked, freeUnpacked+maxRatio*packed) }

// ErrOption marks an error in [Options], as opposed to one in the file.
var ErrOption = errors.New("invalid option")

var (
	errEmpty       = errors.New("the file is empty")
	errSecondGraph = errors.New("a second graph starts here, and only one can be read; put each in a file of its own")
	errLongValue   = fmt.Errorf("one value is longer than the limit of %d MiB", maxLine>>20)
)

func badOption(flag, format string, args ...any) error {
	return fmt.Errorf("%w %s: %s", ErrOption, flag, fmt.Sprintf(format, args...))
}

// atLine makes an error that says where it arose, unless the line is 0 for unknown.
func atLine(line int, format string, args ...any) error {
	if line == 0 {
		return fmt.Errorf(format, args...)
	}
	return fmt.Errorf("line %d: %w", line, fmt.Errorf(format, args...))
}

func inFile(name string, err error) error {
	if name == "-" || name == "" {
		name = "standard input"
	}
	return fmt.Errorf("%s: %w", name, err)
}

// chars is text, whether still in the read buffer or copied out of it.
type chars interface{ ~string | ~[]byte }

// quote shows the start of a user's text in a message, control characters escaped.
func quote[T chars](text T) string {
	const shown = 60
	if len(text) > shown {
		return strconv.Quote(strings.ToValidUTF8(string(text[:shown]), "") + "…")
	}
	return strconv.Quote(string(text))
}

func quoteAll(texts []string) string {
	const shown = 12
	var quoted []string
	for _, text := range texts[:min(len(texts), shown)] {
		quoted = append(quoted, quote(text))
	}
	if len(texts) > shown {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}

// miscounted reports a file that holds another number of things than it declares.
func miscounted(line, found, declared int, noun string) error {
	if found < declared {
		return atLine(line, "the file ends after %s, but declares %d: it is cut short; get it again, or correct the count",
			words.Count(found, noun), declared)
	}
	return atLine(line, "the file has %s, but declares %d; correct the count", words.Count(found, noun), declared)
}

func cutShort(line int, what string, opened int) error {
	return atLine(line, "the file ends inside the %s that opens on line %d: it is cut short; get it again", what, opened)
}

func tooDeep(line int) error {
	return atLine(line, "the nesting is deeper than the limit of %d levels", maxDepth)
}

func undeclared(line int, id string) error {
	return atLine(line, "the edge names the node %s, which the file does not declare; add the node or remove the edge", quote(id))
}
