// Package textio decodes bytes to UTF-8, and gives readers its lines and a sample of its start.
package textio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
)

// Source is decoded text, read by the line or by the byte.
type Source struct {
	*bufio.Reader
	Name string // the file's, in lower case
	Live bool   // more input may be long in coming, so use what is there
	seen int    // bytes that a live sample has already offered

	Line    int  // the number of the line that scan last gave
	Unended bool // that line had no line feed
	Text    []byte
	long    []byte
	again   [][]byte // lines that were given back
	Err     error
}

// Generated reads a text that next appends to a buffer piece by piece, until it fails or gives io.EOF.
func Generated(next func(text []byte) ([]byte, error)) *Source {
	return &Source{Reader: bufio.NewReaderSize(&generator{next: next}, bounds.Sample)}
}

type generator struct {
	next         func([]byte) ([]byte, error)
	buffer, rest []byte
	err          error
}

func (g *generator) Read(p []byte) (int, error) {
	for len(g.rest) == 0 {
		if g.err != nil {
			return 0, g.err
		}
		g.buffer, g.err = g.next(g.buffer[:0])
		g.rest = g.buffer
	}
	n := copy(p, g.rest)
	g.rest = g.rest[n:]
	return n, nil
}

// SourceOf reads a text that is in memory.
func SourceOf(text []byte) *Source {
	return &Source{Reader: bufio.NewReaderSize(bytes.NewReader(text), min(len(text)+1, bounds.Sample))}
}

// Sample is the start of a text, left unread.
type Sample struct {
	Text  []byte
	Whole bool // the text ends here
	Final bool // waiting would not show more
}

// Sample shows as much as has arrived of a live source, and fills the buffer from any other.
func (s *Source) Sample() Sample {
	want := s.Size()
	if s.Live {
		want = max(s.Buffered(), min(s.seen, bounds.Sample))
	}
	text, err := s.Peek(want)
	if err == nil {
		text, _ = s.Peek(s.Buffered())
	}
	return Sample{Text: text, Whole: errors.Is(err, io.EOF), Final: err != nil || len(text) == s.Size()}
}

// Wait makes the next sample longer than the last.
func (s *Source) Wait() { s.seen = s.Buffered() + 1 }

// Lines is the sample without a last line that may be incomplete.
func (s Sample) Lines() []byte {
	if s.Whole {
		return s.Text
	}
	return s.Text[:bytes.LastIndexByte(s.Text, '\n')+1]
}

// Scan moves to the next line, which is in s.text until the next call. After
// the last one s.err holds any failure.
func (s *Source) Scan() bool {
	if len(s.again) > 0 {
		s.Text, s.again = s.again[0], s.again[1:]
		s.Line++
		return true
	}
	text, err := s.ReadSlice('\n')
	if err == nil {
		s.Line++
		s.Text = text[:len(text)-1]
		return true
	}
	s.long = append(s.long[:0], text...)
	for errors.Is(err, bufio.ErrBufferFull) {
		if len(s.long) > bounds.Line {
			s.Err = fault.At(s.Line+1, "the line is longer than the limit of %d MiB", bounds.Line>>20)
			return false
		}
		text, err = s.ReadSlice('\n')
		s.long = append(s.long, text...)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		s.Err = err
		return false
	}
	s.Text = bytes.TrimSuffix(s.long, []byte{'\n'})
	if err != nil {
		// DOS tools end a file with Ctrl-Z.
		if s.Text = bytes.TrimSuffix(s.Text, []byte{0x1a}); len(s.Text) == 0 {
			return false
		}
		s.Unended = true
	}
	s.Line++
	return true
}

// GiveBack makes Scan give the latest lines again.
func (s *Source) GiveBack(lines [][]byte) {
	s.again, s.Line = slices.Concat(lines, s.again), s.Line-len(lines)
}

// IsIdle says whether the next line of a live source has yet to arrive.
func (s *Source) IsIdle() bool {
	arrived, _ := s.Peek(s.Buffered())
	return s.Live && len(s.again) == 0 && bytes.IndexByte(arrived, '\n') < 0
}

// ScanContent moves to the next line that is neither blank nor opened by one
// of the comment marks, and trims it.
func (s *Source) ScanContent(marks string) bool {
	for s.Scan() {
		if s.Text = Trim(s.Text); len(s.Text) > 0 && strings.IndexByte(marks, s.Text[0]) < 0 {
			return true
		}
	}
	return false
}

// Errorf makes an error about the current line.
func (s *Source) Errorf(format string, args ...any) *fault.Error {
	return fault.At(max(s.Line, 1), format, args...)
}

// Trim drops the space around text, with the invisible characters that
// pasting and joining files leave there.
func Trim(text []byte) []byte {
	if n := len(text); n == 0 || text[0]-'!' < 0x5e && text[n-1]-'!' < 0x5e {
		return text
	}
	return bytes.Trim(text, " \t\v\f\u00a0\u200b\ufeff")
}

// IsBlank knows a space and a tab.
func IsBlank(c byte) bool { return c == ' ' || c == '\t' }

// AppendWords appends the blank-separated parts of text to fields.
func AppendWords(fields [][]byte, text []byte) [][]byte {
	for i := 0; i < len(text); i++ {
		if start := i; !IsBlank(text[i]) {
			for i < len(text) && !IsBlank(text[i]) {
				i++
			}
			fields = append(fields, text[start:i])
		}
	}
	return fields
}

// Index parses a node's number, from 1 to n, into its place from 0.
func (s *Source) Index(field []byte, n int) (uint32, error) {
	if id, ok := literal.Natural(field); ok && 1 <= id && id <= n {
		return uint32(id - 1), nil
	}
	return 0, s.Errorf("%s is not a node number from 1 to %d; correct it, or the declared number of nodes", fault.Quote(field), n)
}

// ShortRow reports a line that lacks some of the parts that it needs.
func (s *Source) ShortRow(needs string) error {
	if s.Unended {
		return s.Errorf("the last line, %s, needs %s: the file is cut short; get it again", fault.Quote(s.Text), needs)
	}
	return s.Errorf("the line %s needs %s; complete it or remove it", fault.Quote(s.Text), needs)
}

// TokenLimit stops a library's parser from gathering one endless token.
type TokenLimit struct {
	R     io.Reader
	Taken int // since the reader's user last set it to 0
}

func (t *TokenLimit) Read(p []byte) (int, error) {
	if t.Taken > bounds.Line {
		return 0, fault.ErrLongValue
	}
	n, err := t.R.Read(p)
	t.Taken += n
	return n, err
}

// StartsWith waits for no more input than it takes to tell, so that a short
// first line on a live pipe is not held up.
func StartsWith(r *bufio.Reader, magic string) bool {
	for n := 1; n <= len(magic); n++ {
		if head, _ := r.Peek(n); string(head) != magic[:n] {
			return false
		}
	}
	return true
}

// ReadAtMost reads a file that must be held whole.
func ReadAtMost(r io.Reader, limit int64, what string) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, limit+1))
	if int64(len(data)) > limit {
		return nil, fmt.Errorf("%s may have at most %d MiB; save the network as a plain or gzipped edge list", what, limit>>20)
	}
	return data, err
}

// Head is enough of the sample to hold a format's opening after its comments.
func (s Sample) Head() []byte { return items.First(s.Text, 32<<10) }

// ContentLines splits up to n of the sample's lines into words, without blank lines and comments.
func (s Sample) ContentLines(n int) [][]string {
	var lines [][]string
	for _, line := range FirstLines(s.Lines(), n) {
		lines = append(lines, Texts(AppendWords(nil, line)))
	}
	return lines
}

// IsMarked says whether a trimmed line opens as a comment does.
func IsMarked(line []byte) bool {
	if len(line) == 0 {
		return false
	}
	c := line[0]
	return c == '#' || c == '%' || c == '/' && bytes.HasPrefix(line, []byte("//")) || c == '`' && bytes.HasPrefix(line, []byte("```"))
}

// FirstLines gives up to n lines of text that are neither blank nor comments.
func FirstLines(text []byte, n int) [][]byte {
	var lines [][]byte
	for line := range bytes.Lines(text) {
		line = bytes.TrimSuffix(line, []byte{'\n'})
		if content := Trim(line); len(content) > 0 && !IsMarked(content) {
			if lines = append(lines, line); len(lines) == n {
				break
			}
		}
	}
	return lines
}

// Texts copies fields out of the read buffer.
func Texts(fields [][]byte) []string {
	copied := make([]string, len(fields))
	for i, field := range fields {
		copied[i] = string(field)
	}
	return copied
}
