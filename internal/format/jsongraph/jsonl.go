package jsongraph

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
)

const oneByOne = `save each edge as an object of its own, as in {"source": "a", "target": "b"}`

// jsonEdges reads edges written as objects, or as arrays of source, target, weight and time.
type jsonEdges struct {
	b          *build.Builder
	keys       [2]string // of the source and the target
	attributes build.Attributes
	quotedEnds bool     // some end was a string, so the ends are not positions
	widest     int      // of the arrays
	diagonal   int      // arrays with a zero where a matrix has its diagonal
	listedEnds bool     // some source was an array
	header     []string // the roles and names that a first array gives
}

// add gives the builder the edge that starts on this line.
func (j *jsonEdges) add(edge jsonValue, line int) error {
	j.attributes.Reset()
	var ends [2]jsonValue
	var err error
	switch {
	case edge.isObject():
		ends, err = j.fromObject(edge)
	case edge.isArray() && j.b.Records == 0 && j.header == nil && j.readHeader(edge):
		return nil
	case edge.isArray():
		ends, err = j.fromArray(edge)
	default:
		err = errors.New(fault.Quote(edge) + " is not an edge, which is an object or an array")
	}
	if err != nil {
		return fault.At(line, "%w", err)
	}
	j.listedEnds = j.listedEnds || ends[0].isArray()
	var labels [2][]byte
	for i, end := range ends {
		if end.isObject() { // d3 puts the node itself in place of its id
			end = parseJSONNode(end).reference()
		}
		j.quotedEnds = j.quotedEnds || end.isString()
		if labels[i] = textio.Trim(end.text()); len(labels[i]) == 0 {
			return fault.At(line, "the edge %s has no %s", fault.Quote(edge), schema.Role(i)).Try(fault.Edit("complete it"), fault.Pick(fault.Columns, "name the keys"))
		}
	}
	v, err := j.b.Accept(&j.attributes, line)
	if err != nil {
		return err
	}
	return j.b.Link(labels[0], labels[1], v, line)
}

func keysOf(object jsonValue) []string {
	var keys []string
	for key := range object.fields() {
		keys = append(keys, string(key))
	}
	return keys
}

func (j *jsonEdges) fromObject(edge jsonValue) (ends [2]jsonValue, err error) {
	if j.keys[0] == "" {
		keys, spec := keysOf(edge), &j.b.Columns
		source, target, how := schema.NamedEnds(keys)
		switch {
		case spec.GivesEnds() && (spec.Order == nil || how == schema.NotNamed):
			j.keys = [2]string{spec.Names[schema.Source], spec.Names[schema.Target]}
		case how == schema.NotNamed:
			return ends, fault.New("no keys among %s name a source and a target", fault.QuoteAll(keys)).Try(fault.Pick(fault.Columns, "name them"))
		default:
			j.keys = [2]string{keys[source], keys[target]}
		}
		j.b.Decide("source and target", "the keys "+fault.QuoteAll(j.keys[:]))
	}
	for key, value := range edge.fields() {
		switch {
		case strings.EqualFold(string(key), j.keys[0]):
			ends[0] = value
		case strings.EqualFold(string(key), j.keys[1]):
			ends[1] = value
		default:
			j.b.Offer(&j.attributes, key, value.text())
		}
	}
	return ends, nil
}

func (j *jsonEdges) readHeader(array jsonValue) bool {
	var names []string
	for _, name := range array.parts() {
		names = append(names, string(name.text()))
	}
	source, target, how := schema.NamedEnds(names)
	if how != schema.Surely || j.b.Options.Header == "no" {
		return false
	}
	j.b.Decide("header", fault.QuoteAll(names))
	names[source], names[target] = schema.Source.String(), schema.Target.String()
	j.header = names
	return true
}

func (j *jsonEdges) fromArray(edge jsonValue) (ends [2]jsonValue, err error) {
	order, i := j.b.Columns.Order, 0
	if order == nil {
		order = j.header
	}
	for _, value := range edge.parts() {
		if i == j.b.Records && (string(value) == "0" || string(value) == "0.0") {
			j.diagonal++
		}
		name := "_"
		switch {
		case order != nil && i < len(order):
			name = order[i]
		case order != nil:
		case i > int(schema.Time):
			return ends, fault.New("the array %s is too long for an edge", fault.Quote(edge)).Try(fault.Edit("save a matrix as CSV"), fault.Pick(fault.Columns, "give the roles"))
		case i == int(schema.Weight) && literal.IsTimestamp(string(value.text())):
			name = schema.Time.String()
		default:
			name = schema.RoleNames[i]
		}
		switch r, isRole := schema.RoleNamed(name); {
		case isRole && r < schema.Weight:
			ends[r] = value
		case value.isObject():
			for key, inner := range value.fields() {
				j.b.Offer(&j.attributes, key, inner.text())
			}
		case name != "_":
			j.b.Offer(&j.attributes, []byte(name), value.text())
		}
		i++
	}
	j.widest = max(j.widest, i)
	return ends, nil
}

// checkNotMatrix refuses a small matrix whose rows have passed for edges, and whole columns that have passed for one.
func (j *jsonEdges) checkNotMatrix() error {
	if j.listedEnds && j.b.Records == 1 {
		return errors.New("the sources and the targets are two lists; " + oneByOne)
	}
	if j.widest > 2 && j.b.Records == j.widest && (len(j.b.Labels) == 2 || j.diagonal == j.widest) && j.b.Columns.Order == nil {
		return fault.New("the arrays look like the rows of a matrix").Try(fault.Edit("save it as CSV"), fault.Set(fault.Columns, "source,target", "if they are edges"))
	}
	return nil
}

// IsLines looks for a first value that is an edge, or that another follows.
func IsLines(s textio.Sample, _ bool) bool {
	text := bytes.TrimSpace(s.Head())
	if !jsonValue(text).isObject() && !jsonValue(text).isArray() {
		return false
	}
	stream := newJSONStream(bytes.NewReader(text))
	value, _, err := stream.value()
	if err != nil {
		return false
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
	return len(rest) > 0 || !bytes.ContainsAny(value[1:], "[\n") || delimited.HasSureHeader([][]string{keysOf(value)})
}

// ReadLines reads one edge after another.
func ReadLines(b *build.Builder, in *textio.Source) error {
	b.Streaming = in.Live
	edges := jsonEdges{b: b}
	stream := newJSONStream(in)
	for stream.More() {
		edge, line, err := stream.value()
		if err != nil {
			return err
		}
		if err := edges.add(edge, line); err != nil {
			return err
		}
	}
	if err := stream.end(); err != nil {
		return err
	}
	return edges.checkNotMatrix()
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
