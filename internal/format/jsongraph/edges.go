package jsongraph

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/table"
	"github.com/lingergraph/linger/internal/format/textio"
)

const oneByOne = `save each edge as an object of its own, as in {"source": "a", "target": "b"}`

// jsonEdges reads edges written as objects, or as arrays of source, target, weight and time.
type jsonEdges struct {
	b          *build.Builder
	keys       [2]string // of the source and the target
	attributes build.Attributes
	quotedEnds bool       // some end was a string, so the ends are not positions
	widest     int        // of the arrays
	diagonal   int        // arrays with a zero where a matrix has its diagonal
	listedEnds bool       // some source was an array
	header     []string   // the roles and names that a first array gives
	bare       bool       // no list of nodes goes with the edges
	held       []heldEdge // until the keys of the ends are chosen
	heldBytes  int
	said       bool // which keys those are
}

// add takes the edge that starts on this line. The first objects are held back while their keys leave a choice.
func (j *jsonEdges) add(edge jsonValue, line int) error {
	if j.keys[0] != "" || !edge.isObject() && j.held == nil {
		return j.link(edge, line)
	}
	j.held = append(j.held, heldEdge{bytes.Clone(edge), line})
	j.heldBytes += len(edge)
	isPlain := len(j.held) == 1 && (j.b.Columns.GivesEnds() || len(schema.NamedPairs(keysOf(edge))) == 1)
	if isPlain || len(j.held) == delimited.JudgedRows || j.heldBytes > bounds.Sample {
		return j.flush()
	}
	return nil
}

// flush chooses the keys from the edges that are held, and links those.
func (j *jsonEdges) flush() error {
	if j.held == nil {
		return nil
	}
	if err := j.chooseKeys(); err != nil {
		return err
	}
	for _, edge := range j.held {
		if err := j.link(edge.value, edge.line); err != nil {
			return err
		}
	}
	j.held = nil
	return nil
}

func (j *jsonEdges) link(edge jsonValue, line int) error {
	j.attributes.Reset()
	var ends [2]jsonValue
	switch {
	case edge.isObject():
		ends = j.fromObject(edge)
	case !edge.isArray():
		return j.b.BadRow(fault.At(line, "%s is not an edge, which is an object or an array", fault.Quote(edge)))
	case j.b.Records == 0 && j.header == nil && j.readHeader(edge):
		return nil
	default:
		var err error
		if ends, err = j.fromArray(edge); err != nil {
			return j.b.BadRow(fault.At(line, "%w", err))
		}
	}
	j.listedEnds = j.listedEnds || ends[0].isArray()
	v, err := j.b.Accept(&j.attributes, line)
	if err != nil {
		return err
	}
	if !j.said && edge.isObject() {
		j.say(edge)
	}
	if !j.bare || !ends[1].isArray() || ends[0].isArray() || j.b.Options.Split == table.NoLists {
		return j.linkPair(edge, ends, v, line)
	}
	j.b.Note("a target that is an array is read as a list of nodes", fault.Set(fault.Split, table.NoLists, "if it is one node"))
	for _, target := range ends[1].parts() {
		if err := j.linkPair(edge, [2]jsonValue{ends[0], target}, v, line); err != nil {
			return err
		}
	}
	return nil
}

func (j *jsonEdges) linkPair(edge jsonValue, ends [2]jsonValue, v build.Values, line int) error {
	var labels [2][]byte
	for i, end := range ends {
		if end.isObject() { // d3 puts the node itself in place of its id
			end = parseJSONNode(end).reference()
		}
		j.quotedEnds = j.quotedEnds || end.isString()
		if labels[i] = textio.Trim(end.text()); len(labels[i]) == 0 {
			return j.b.BadRow(fault.At(line, "the edge %s has no %s", fault.Quote(edge), schema.Role(i)).Try(fault.Edit("complete it"), fault.Pick(fault.Columns, "name the keys")))
		}
		if slices.Contains(j.b.Options.Missing, string(labels[i])) {
			return j.b.BadRow(build.MissingEnd(line, schema.Role(i), labels[i]))
		}
	}
	return j.b.Link(labels[0], labels[1], v, line)
}

func (j *jsonEdges) fromObject(edge jsonValue) (ends [2]jsonValue) {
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
	return ends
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
			return ends, fault.New("the array %s is too long for an edge", fault.Quote(edge)).Try(fault.Edit("save a matrix, or a transposed list, as CSV"), fault.Pick(fault.Columns, "give the roles"))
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
