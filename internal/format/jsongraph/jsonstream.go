package jsongraph

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"iter"
	"slices"

	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/textio"
)

// jsonStream decodes one small value at a time, and knows the line of each.
type jsonStream struct {
	*json.Decoder
	limit textio.TokenLimit
	raw   json.RawMessage

	r        io.Reader
	offset   int64
	feeds    []int64 // offsets of the line feeds that the decoder has not passed
	passed   int
	inString bool
	escaped  bool
	nan      int // letters of NaN seen
}

func newJSONStream(r io.Reader) *jsonStream {
	s := &jsonStream{r: r}
	s.limit.R = s
	s.Decoder = json.NewDecoder(&s.limit)
	return s
}

// Read notes the line feeds, and turns the NaN that Python writes into an empty string.
func (s *jsonStream) Read(p []byte) (int, error) {
	n, err := s.r.Read(p)
	for i, c := range p[:n] {
		switch {
		case c == '\n':
			s.feeds = append(s.feeds, s.offset+int64(i))
		case s.escaped:
			s.escaped = false
		case c == '"':
			s.inString = !s.inString
		case s.inString:
			s.escaped = c == '\\'
		case c == "NaN"[s.nan]:
			p[i], s.nan = `"" `[s.nan], (s.nan+1)%3
		}
	}
	s.offset += int64(n)
	return n, err
}

func (s *jsonStream) lineAt(offset int64) int {
	for len(s.feeds) > 0 && s.feeds[0] < offset {
		s.feeds, s.passed = s.feeds[1:], s.passed+1
	}
	return s.passed + 1
}

func (s *jsonStream) line() int { return s.lineAt(s.InputOffset()) }

// value reads the next value whole. It lasts until the next call.
func (s *jsonStream) value() (raw jsonValue, line int, err error) {
	s.limit.Taken = 0
	if err := s.Decode(&s.raw); err != nil {
		return nil, 0, s.explain(err)
	}
	return jsonValue(s.raw), s.lineAt(s.InputOffset() - int64(len(s.raw))), nil
}

func (s *jsonStream) token() (json.Token, error) {
	s.limit.Taken = 0
	token, err := s.Token()
	if err != nil {
		return nil, s.explain(err)
	}
	return token, nil
}

func (s *jsonStream) explain(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fault.At(s.lineAt(s.offset-1), "the JSON ends after %d bytes, before its brackets close: the file is cut short; get it again", s.offset)
	}
	// The decoder's offset for a fault is not from the start, so find it again in what is left.
	offset := s.InputOffset()
	if _, isSyntax := errors.AsType[*json.SyntaxError](err); !isSyntax {
		return fault.At(s.lineAt(offset), "%w", err)
	}
	var rest json.RawMessage
	if again, found := errors.AsType[*json.SyntaxError](json.NewDecoder(s.Buffered()).Decode(&rest)); found {
		offset += again.Offset - 1
	}
	return fault.At(s.lineAt(offset), "the JSON is damaged at byte %d: %w", offset+1, err)
}

// jsonValue is valid JSON without space around it.
type jsonValue []byte

func (v jsonValue) isObject() bool { return len(v) > 0 && v[0] == '{' }

func (v jsonValue) isArray() bool { return len(v) > 0 && v[0] == '[' }

func (v jsonValue) isString() bool { return len(v) > 0 && v[0] == '"' }

// Entries yields the values of a valid object or array as they are written, each with any key.
func Entries(text []byte) iter.Seq2[[]byte, []byte] {
	return func(yield func([]byte, []byte) bool) {
		jsonValue(text).parts()(func(key []byte, value jsonValue) bool { return yield(key, value) })
	}
}

// parts yields an object's keys and values, or an array's elements with no key.
func (v jsonValue) parts() iter.Seq2[[]byte, jsonValue] {
	return func(yield func([]byte, jsonValue) bool) {
		var key []byte
		depth, start := 0, 1
		for i := 0; i < len(v); i++ {
			switch c := v[i]; {
			case c == '"':
				for i++; v[i] != '"'; i++ {
					if v[i] == '\\' {
						i++
					}
				}
			case c == '{' || c == '[':
				depth++
			case depth == 1 && c == ':':
				key, start = jsonValue(bytes.TrimSpace(v[start:i])).text(), i+1
			case depth == 1 && (c == ',' || c == '}' || c == ']'):
				if part := bytes.TrimSpace(v[start:i]); len(part) > 0 && !yield(key, part) {
					return
				}
				start = i + 1
			case c == '}' || c == ']':
				depth--
			}
		}
	}
}

// fields yields an object's entries, and those of the objects in which
// Cytoscape, graphology and others keep attributes.
func (v jsonValue) fields() iter.Seq2[[]byte, jsonValue] {
	return func(yield func([]byte, jsonValue) bool) {
		for key, value := range v.parts() {
			if !value.isObject() || !slices.Contains([]string{"data", "attributes", "properties", "metadata"}, string(key)) {
				if !yield(key, value) {
					return
				}
				continue
			}
			for key, inner := range value.parts() {
				if !yield(key, inner) {
					return
				}
			}
		}
	}
}

// text is a string's content, a number as written, or nothing for null.
func (v jsonValue) text() []byte {
	switch {
	case v.isString() && bytes.IndexByte(v, '\\') < 0:
		return v[1 : len(v)-1]
	case v.isString():
		var text string
		_ = json.Unmarshal(v, &text) // valid, as every jsonValue is
		return []byte(text)
	case v.isArray(): // a tuple as a label, however it is laid out
		var compact bytes.Buffer
		_ = json.Compact(&compact, v)
		return compact.Bytes()
	case string(v) == "null":
		return nil
	}
	return v
}
