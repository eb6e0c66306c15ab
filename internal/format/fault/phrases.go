package fault

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/words"
)

// Faults that files of many formats can have.
var (
	ErrEmpty       = errors.New("the file is empty")
	ErrSecondGraph = errors.New("a second graph starts here, and only one can be read; put each in a file of its own")
	ErrLongValue   = fmt.Errorf("one value is longer than the limit of %d MiB", bounds.Line>>20)
)

// Quote shows the start of a user's text in a message, control characters escaped.
func Quote[T ~string | ~[]byte](text T) string {
	const shown = 60
	if len(text) > shown {
		return strconv.Quote(strings.ToValidUTF8(string(text[:shown]), "") + "…")
	}
	return strconv.Quote(string(text))
}

// QuoteAll shows the start of a list of texts.
func QuoteAll(texts []string) string {
	const shown = 12
	var quoted []string
	for _, text := range texts[:min(len(texts), shown)] {
		quoted = append(quoted, Quote(text))
	}
	if len(texts) > shown {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}

// Miscounted reports a file that holds another number of things than it declares.
func Miscounted(line, found, declared int, noun string) error {
	if found < declared {
		return At(line, "the file ends after %s, but declares %d: it is cut short; get it again, or correct the count",
			words.Count(found, noun), declared)
	}
	return At(line, "the file has %s, but declares %d; correct the count", words.Count(found, noun), declared)
}

// CutShort reports a file that ends inside something.
func CutShort(line int, what string, opened int) error {
	return At(line, "the file ends inside the %s that opens on line %d: it is cut short; get it again", what, opened)
}

// TooDeep reports nesting beyond the limit.
func TooDeep(line int) error {
	return At(line, "the nesting is deeper than the limit of %d levels", bounds.Depth)
}

// Undeclared reports an edge to a node that is not in the file's list of nodes.
func Undeclared(line int, id string) error {
	return At(line, "the edge names the node %s, which the file does not declare; add the node or remove the edge", Quote(id))
}

// Edge shows an edge in a message.
func Edge[T ~string | ~[]byte](source, target T) string {
	return Quote(source) + " – " + Quote(target)
}
