package jsongraph

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"

	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
)

// IsLines looks for a first value that is an edge, or that another follows.
func IsLines(s textio.Sample, _ bool) bool {
	text := bytes.TrimSpace(s.Head())
	if !jsonValue(text).isObject() && !jsonValue(text).isArray() {
		return false
	}
	stream := newJSONStream(bytes.NewReader(text))
	value, _, err := stream.value()
	if err != nil { // a damaged first line, if the second is an edge
		lines := textio.FirstLines(text, 2)
		return len(lines) == 2 && jsonValue(lines[1]).isObject() && json.Valid(lines[1]) && text[0] == '{' && len(schema.NamedPairs(keysOf(bytes.TrimSpace(lines[1])))) > 0
	}
	rest := bytes.TrimSpace(text[stream.InputOffset():])
	if value.isArray() {
		parts, nested := 0, false
		for _, part := range value.parts() {
			parts, nested = parts+1, nested || parts == 0 && (part.isObject() || part.isArray())
		}
		return parts > 1 && !nested && (len(rest) == 0 || rest[0] == '[')
	}
	for key, part := range value.parts() {
		if jsonSection(string(key)) != otherSection && (part.isObject() || part.isArray()) {
			return false
		}
	}
	if len(rest) == 0 && isFrame(value, s.Whole) {
		return false
	}
	return len(rest) > 0 || !bytes.ContainsAny(value[1:], "[\n") || delimited.HasSureHeader([][]string{keysOf(value)})
}

// ReadLines reads one edge after another.
func ReadLines(b *build.Builder, in *textio.Source) error {
	b.Streaming = in.Live
	edges := &jsonEdges{b: b, bare: true}
	read := readValues
	if b.Options.SkipBadRows && !spansLines(in.Sample()) {
		read = readEachLine
	}
	if err := read(edges, in); err != nil {
		return err
	}
	if err := edges.flush(); err != nil {
		return err
	}
	return edges.checkNotMatrix()
}

// spansLines knows values that are set out over several lines.
func spansLines(s textio.Sample) bool {
	lines := textio.FirstLines(s.Text, 2)
	return len(lines) == 2 && textio.IsBlank(lines[1][0]) && !json.Valid(lines[0])
}

// readValues takes values however they fall into lines, and so cannot go on after a damaged one.
func readValues(edges *jsonEdges, in *textio.Source) error {
	stream := newJSONStream(in)
	for stream.More() {
		edge, line, err := stream.value()
		if _, isSyntax := errors.AsType[*json.SyntaxError](err); isSyntax {
			return cmp.Or(edges.flush(), error(fault.At(0, "%w", err).Try(fault.Set(fault.SkipBadRows, "", "to skip such lines"))))
		} else if err != nil {
			return err
		}
		if err := edges.add(edge, line); err != nil {
			return err
		}
		if edges.held != nil && in.IsIdle() && stream.isDrained() {
			if err := edges.flush(); err != nil {
				return err
			}
		}
	}
	return stream.end()
}

func readEachLine(edges *jsonEdges, in *textio.Source) error {
	for in.ScanContent("") {
		values, ok := valuesOf(in.Text)
		if !ok {
			if err := edges.b.BadRow(in.Errorf("%s is not JSON", fault.Quote(in.Text))); err != nil {
				return err
			}
		}
		for _, edge := range values {
			if err := edges.add(edge, in.Line); err != nil {
				return err
			}
		}
		if edges.held != nil && in.IsIdle() {
			if err := edges.flush(); err != nil {
				return err
			}
		}
	}
	return in.Err
}

// valuesOf gives none unless the whole line is sound.
func valuesOf(line []byte) (values []jsonValue, ok bool) {
	if json.Valid(line) {
		return []jsonValue{line}, true
	}
	stream := newJSONStream(bytes.NewReader(line))
	for stream.More() {
		value, _, err := stream.value()
		if err != nil {
			return nil, false
		}
		values = append(values, bytes.Clone(value))
	}
	if stream.end() != nil {
		return nil, false
	}
	return values, true
}

// isDrained says whether the decoder holds nothing but space.
func (s *jsonStream) isDrained() bool {
	rest, _ := io.ReadAll(s.Buffered()) // from memory
	return len(bytes.TrimSpace(rest)) == 0
}

// end checks that nothing follows.
func (s *jsonStream) end() error {
	_, err := s.Token()
	switch {
	case errors.Is(err, io.EOF):
		return nil
	case err == nil:
		return fault.At(s.line(), "%w", fault.ErrSecondGraph)
	}
	return s.explain(err)
}
