package format

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
)

// sampleBytes is how much of a file's start detection may look at.
const sampleBytes = 1 << 20

// source is decoded text, read by the line or by the byte.
type source struct {
	*bufio.Reader
	name string // the file's, in lower case
	live bool   // more input may be long in coming, so use what is there
	seen int    // bytes that a live sample has already offered

	line    int  // the number of the line that scan last gave
	unended bool // that line had no line feed
	text    []byte
	long    []byte
	err     error
}

func sourceOf(text []byte) *source {
	return &source{Reader: bufio.NewReaderSize(bytes.NewReader(text), min(len(text)+1, sampleBytes))}
}

// sample is the start of a text, left unread.
type sample struct {
	text  []byte
	whole bool // the text ends here
	final bool // waiting would not show more
}

// sample shows as much as has arrived of a live source, and fills the buffer from any other.
func (s *source) sample() sample {
	want := s.Size()
	if s.live {
		want = max(s.Buffered(), min(s.seen, sampleBytes))
	}
	text, err := s.Peek(want)
	if err == nil {
		text, _ = s.Peek(s.Buffered())
	}
	return sample{text: text, whole: errors.Is(err, io.EOF), final: err != nil || len(text) == s.Size()}
}

// wait makes the next sample longer than the last.
func (s *source) wait() { s.seen = s.Buffered() + 1 }

// lines is the sample without a last line that may be incomplete.
func (s sample) lines() []byte {
	if s.whole {
		return s.text
	}
	return s.text[:bytes.LastIndexByte(s.text, '\n')+1]
}

// scan moves to the next line, which is in s.text until the next call. After
// the last one s.err holds any failure.
func (s *source) scan() bool {
	text, err := s.ReadSlice('\n')
	if err == nil {
		s.line++
		s.text = text[:len(text)-1]
		return true
	}
	s.long = append(s.long[:0], text...)
	for errors.Is(err, bufio.ErrBufferFull) {
		if len(s.long) > maxLine {
			s.err = atLine(s.line+1, "the line is longer than the limit of %d MiB", maxLine>>20)
			return false
		}
		text, err = s.ReadSlice('\n')
		s.long = append(s.long, text...)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		s.err = err
		return false
	}
	s.text = bytes.TrimSuffix(s.long, []byte{'\n'})
	if err != nil {
		// DOS tools end a file with Ctrl-Z.
		if s.text = bytes.TrimSuffix(s.text, []byte{0x1a}); len(s.text) == 0 {
			return false
		}
		s.unended = true
	}
	s.line++
	return true
}

// scanContent moves to the next line that is neither blank nor opened by one
// of the comment marks, and trims it.
func (s *source) scanContent(marks string) bool {
	for s.scan() {
		if s.text = trim(s.text); len(s.text) > 0 && strings.IndexByte(marks, s.text[0]) < 0 {
			return true
		}
	}
	return false
}

func (s *source) errorf(format string, args ...any) error {
	return atLine(max(s.line, 1), format, args...)
}

// trim drops the space around text, with the invisible characters that
// pasting and joining files leave there.
func trim(text []byte) []byte {
	if n := len(text); n == 0 || text[0]-'!' < 0x5e && text[n-1]-'!' < 0x5e {
		return text
	}
	return bytes.Trim(text, " \t\v\f\u00a0\u200b\ufeff")
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' }

// appendWords appends the blank-separated parts of text to fields.
func appendWords(fields [][]byte, text []byte) [][]byte {
	for i := 0; i < len(text); i++ {
		if start := i; !isBlank(text[i]) {
			for i < len(text) && !isBlank(text[i]) {
				i++
			}
			fields = append(fields, text[start:i])
		}
	}
	return fields
}

// index parses a node's number, from 1 to n, into its place from 0.
func (s *source) index(field []byte, n int) (uint32, error) {
	if id, ok := natural(field); ok && 1 <= id && id <= n {
		return uint32(id - 1), nil
	}
	return 0, s.errorf("%s is not a node number from 1 to %d; correct it, or the declared number of nodes", quote(field), n)
}

// shortRow reports a line that lacks some of the parts that it needs.
func (s *source) shortRow(needs string) error {
	if s.unended {
		return s.errorf("the last line, %s, needs %s: the file is cut short; get it again", quote(s.text), needs)
	}
	return s.errorf("the line %s needs %s; complete it or remove it", quote(s.text), needs)
}

// tokenLimit stops a library's parser from gathering one endless token.
type tokenLimit struct {
	r     io.Reader
	taken int // since the reader's user last set it to 0
}

func (t *tokenLimit) Read(p []byte) (int, error) {
	if t.taken > maxLine {
		return 0, errLongValue
	}
	n, err := t.r.Read(p)
	t.taken += n
	return n, err
}
