package format

import (
	"bytes"
	"errors"
	"io"
	"strings"
)

const oneByOne = `save each edge as an object of its own, as in {"source": "a", "target": "b"}`

// jsonEdges reads edges written as objects, or as arrays of source, target, weight and time.
type jsonEdges struct {
	b          *builder
	keys       [2]string // of the source and the target
	attributes attributes
	quotedEnds bool     // some end was a string, so the ends are not positions
	widest     int      // of the arrays
	diagonal   int      // arrays with a zero where a matrix has its diagonal
	listedEnds bool     // some source was an array
	header     []string // the roles and names that a first array gives
}

// add gives the builder the edge that starts on this line.
func (j *jsonEdges) add(edge jsonValue, line int) error {
	j.attributes.reset()
	var ends [2]jsonValue
	var err error
	switch {
	case edge.isObject():
		ends, err = j.fromObject(edge)
	case edge.isArray() && j.b.records == 0 && j.header == nil && j.readHeader(edge):
		return nil
	case edge.isArray():
		ends, err = j.fromArray(edge)
	default:
		err = errors.New(quote(edge) + " is not an edge, which is an object or an array")
	}
	if err != nil {
		return atLine(line, "%w", err)
	}
	j.listedEnds = j.listedEnds || ends[0].isArray()
	var labels [2][]byte
	for i, end := range ends {
		if end.isObject() { // d3 puts the node itself in place of its id
			end = parseJSONNode(end).reference()
		}
		j.quotedEnds = j.quotedEnds || end.isString()
		if labels[i] = trim(end.text()); len(labels[i]) == 0 {
			return atLine(line, "the edge %s has no %s; complete it, or name the keys with --columns", quote(edge), role(i))
		}
	}
	v, err := j.b.accept(&j.attributes, line)
	if err != nil {
		return err
	}
	return j.b.link(labels[0], labels[1], v, line)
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
		keys, spec := keysOf(edge), &j.b.columns
		source, target, how := namedEnds(keys)
		switch {
		case spec.givesEnds() && (spec.order == nil || how == notNamed):
			j.keys = [2]string{spec.names[sourceRole], spec.names[targetRole]}
		case how == notNamed:
			return ends, errors.New("no keys among " + quoteAll(keys) + " name a source and a target; name them with --columns")
		default:
			j.keys = [2]string{keys[source], keys[target]}
		}
		j.b.decide("source and target", "the keys "+quoteAll(j.keys[:]))
	}
	for key, value := range edge.fields() {
		switch {
		case strings.EqualFold(string(key), j.keys[0]):
			ends[0] = value
		case strings.EqualFold(string(key), j.keys[1]):
			ends[1] = value
		default:
			j.b.offer(&j.attributes, key, value.text())
		}
	}
	return ends, nil
}

func (j *jsonEdges) readHeader(array jsonValue) bool {
	var names []string
	for _, name := range array.parts() {
		names = append(names, string(name.text()))
	}
	source, target, how := namedEnds(names)
	if how != surely || j.b.options.Header == "no" {
		return false
	}
	j.b.decide("header", quoteAll(names))
	names[source], names[target] = sourceRole.String(), targetRole.String()
	j.header = names
	return true
}

func (j *jsonEdges) fromArray(edge jsonValue) (ends [2]jsonValue, err error) {
	order, i := j.b.columns.order, 0
	if order == nil {
		order = j.header
	}
	for _, value := range edge.parts() {
		if i == j.b.records && (string(value) == "0" || string(value) == "0.0") {
			j.diagonal++
		}
		name := "_"
		switch {
		case order != nil && i < len(order):
			name = order[i]
		case order != nil:
		case i >= len(roleNames):
			return ends, errors.New("the array " + quote(edge) + " is too long for an edge; save a matrix as CSV, or give the roles with --columns")
		case i == int(weightRole) && isTimestamp(string(value.text())):
			name = timeRole.String()
		default:
			name = roleNames[i]
		}
		switch r, isRole := roleNamed(name); {
		case isRole && r < weightRole:
			ends[r] = value
		case value.isObject():
			for key, inner := range value.fields() {
				j.b.offer(&j.attributes, key, inner.text())
			}
		case name != "_":
			j.b.offer(&j.attributes, []byte(name), value.text())
		}
		i++
	}
	j.widest = max(j.widest, i)
	return ends, nil
}

// checkNotMatrix refuses a small matrix whose rows have passed for edges, and whole columns that have passed for one.
func (j *jsonEdges) checkNotMatrix() error {
	if j.listedEnds && j.b.records == 1 {
		return errors.New("the sources and the targets are two lists; " + oneByOne)
	}
	if j.widest > 2 && j.b.records == j.widest && (len(j.b.Labels) == 2 || j.diagonal == j.widest) && j.b.columns.order == nil {
		return errors.New("the arrays look like the rows of a matrix; save it as CSV, or pass --columns source,target if they are edges")
	}
	return nil
}

// isJSONLines looks for a first value that is an edge, or that another follows.
func isJSONLines(s sample, _ bool) bool {
	text := bytes.TrimSpace(s.head())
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
	return len(rest) > 0 || !bytes.ContainsAny(value[1:], "[\n") || hasSureHeader([][]string{keysOf(value)})
}

func readJSONLines(b *builder, in *source) error {
	b.streaming = in.live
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
		return atLine(s.line(), "%w", errSecondGraph)
	}
	return s.explain(err)
}
