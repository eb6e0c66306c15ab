// Package jsongraph reads networks in JSON and JSON Lines.
package jsongraph

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
)

var jsonOpening = regexp.MustCompile(`^\s*(\{\s*["}]|\[\s*[{\[\]])`)

// Is knows the opening of a JSON document.
func Is(s textio.Sample, named bool) bool {
	return jsonOpening.Match(s.Head()) || named && !slices.ContainsFunc(s.ContentLines(1), func(words []string) bool {
		return !strings.ContainsAny(words[0][:1], "{[/")
	})
}

// section is what a key of a node-link document holds.
type section int

const (
	otherSection section = iota
	nodeSection
	edgeSection
	innerSection // the graph itself, one level down
)

func jsonSection(key string) section {
	switch strings.ToLower(key) {
	case "nodes", "vertices":
		return nodeSection
	case "links", "edges", "arcs":
		return edgeSection
	case "graph", "elements", "network":
		return innerSection
	}
	return otherSection
}

// jsonNode is one entry of the list of nodes.
type jsonNode struct {
	id, name jsonValue
	index    jsonValue
	label    build.NodeLabel
}

func parseJSONNode(node jsonValue) jsonNode {
	if node.isString() {
		return jsonNode{name: node}
	}
	if !node.isObject() {
		return jsonNode{id: node}
	}
	var n jsonNode
	for key, value := range node.fields() {
		switch name := strings.ToLower(string(key)); {
		case name == "id", n.id == nil && slices.Contains([]string{"key", "node", "nodeid", "node_id"}, name) && !value.isObject():
			n.id = value
		case name == "index":
			n.index = value
		case schema.LabelRank(name) > 0 && !value.isObject():
			if n.label.Offer(schema.LabelRank(name), value.text()); name == "name" || n.name == nil {
				n.name = value
			}
		}
	}
	return n
}

func (n jsonNode) reference() jsonValue {
	for _, value := range []jsonValue{n.id, n.name} {
		if value != nil {
			return value
		}
	}
	return n.index
}

// nodeLink reads the JSON of NetworkX, d3, Cytoscape and their like. Links may
// come before nodes, so their ends are matched to the nodes last.
type nodeLink struct {
	*jsonStream
	edges              jsonEdges
	ids, names, labels []string
	lines              []int     // on which each of the builder's labels first occurs
	lists              int       // of edges
	frame              dataFrame // what the document holds besides, in case it has no such list
}

// Read reads a document of nodes and links, or a list of edges.
func Read(b *build.Builder, in *textio.Source) error {
	d := nodeLink{jsonStream: newJSONStream(in), edges: jsonEdges{b: b}}
	if err := d.section(innerSection, 0); err != nil {
		return err
	}
	if err := d.end(); err != nil {
		return err
	}
	if d.lists == 0 && d.frame.isTable() {
		return d.frame.read(b)
	}
	if d.lists == 0 {
		return errors.New(`the JSON has no "links" or "edges"; save it as node-link data, as networkx.node_link_data does`)
	}
	if len(d.ids) == 0 {
		return d.edges.checkNotMatrix()
	}
	return d.resolve()
}

// section reads the next value as a part of the document.
func (d *nodeLink) section(kind section, depth int) error {
	if depth > bounds.Depth {
		return fault.TooDeep(d.line())
	}
	token, err := d.token()
	opening, isContainer := token.(json.Delim)
	if err != nil || !isContainer {
		return err
	}
	if kind == edgeSection || depth == 0 && opening == '[' {
		d.lists++
		d.edges.bare = depth == 0
	}
	for d.More() {
		key := ""
		if opening == '{' {
			if token, err = d.token(); err != nil {
				return err
			}
			key, _ = token.(string)
		}
		if kind == innerSection && opening == '{' {
			err = d.member(key, depth)
		} else {
			err = d.entry(kind, key, depth)
		}
		if err != nil {
			return err
		}
	}
	if err := d.edges.flush(); err != nil {
		return err
	}
	d.noteLines(d.line())
	_, err = d.token()
	return err
}

// member reads the value under one of the document's keys.
func (d *nodeLink) member(key string, depth int) error {
	if kind := jsonSection(key); kind != otherSection {
		return d.section(kind, depth+1)
	}
	value, _, err := d.value()
	if err != nil || depth > 0 || d.lists > 0 {
		return err
	}
	return d.frame.keep(key, value)
}

func (d *nodeLink) noteLines(line int) {
	for len(d.lines) < len(d.edges.b.Labels) {
		d.lines = append(d.lines, line)
	}
}

// entry reads one node or edge. A key is its id, where the list is an object.
func (d *nodeLink) entry(kind section, key string, depth int) error {
	value, line, err := d.value()
	if err != nil {
		return err
	}
	if kind == innerSection {
		// Cytoscape may list nodes and edges together, and old NetworkX lists the graph's attributes.
		keys := keysOf(value)
		switch _, _, how := schema.NamedEnds(keys); {
		case !value.isObject() && depth > 0:
			return nil
		case how < schema.Likely && slices.Contains(keys, "id") && !d.edges.b.Columns.GivesEnds():
			kind = nodeSection
		default:
			d.lists++
		}
	}
	if kind == edgeSection && key != "" && value.isArray() {
		return fault.At(line, "the edges are lists under keys such as %s; %s", fault.Quote(key), oneByOne)
	}
	if kind != nodeSection {
		err := d.edges.add(value, line)
		d.noteLines(line)
		return err
	}
	d.edges.bare = false
	node, b := parseJSONNode(value), d.edges.b
	d.ids = append(d.ids, b.Composed(cmp.Or(key, string(textio.Trim(node.id.text())))))
	d.names = append(d.names, b.Composed(string(textio.Trim(node.name.text()))))
	d.labels = append(d.labels, cmp.Or(node.label.Text, d.names[len(d.names)-1]))
	return nil
}

// resolve finds what the links' ends refer to: ids, names or positions in the list of nodes.
func (d *nodeLink) resolve() error {
	b := d.edges.b
	positions := make([]string, len(d.ids))
	for i := range positions {
		positions[i] = strconv.Itoa(i)
	}
	type reading struct {
		what string
		keys []string
	}
	readings := []reading{{"ids", d.ids}, {"names", d.names}}
	hasIDs := !slices.Contains(d.ids, "")
	if !d.edges.quotedEnds || !hasIDs {
		at := 1
		if d.edges.quotedEnds {
			at = 2
		}
		readings = slices.Insert(readings, at, reading{"positions", positions})
	}
	var failure error
	for _, r := range readings {
		if slices.Contains(r.keys, "") {
			continue
		}
		nodes, err := d.match(r.keys)
		if err != nil {
			failure = cmp.Or(failure, err)
			continue
		}
		if r.what == "positions" && hasIDs {
			b.Warn("the links do not fit the nodes' ids, and were read as positions in the list of nodes, from 0")
		}
		b.Decide("links refer to", "the nodes' "+r.what)
		d.renumber(nodes, positions)
		return nil
	}
	return failure
}

// match finds the node for each of the labels that the links use.
func (d *nodeLink) match(keys []string) ([]uint32, error) {
	byKey := make(map[string]uint32, len(keys))
	for v, key := range keys {
		if _, taken := byKey[key]; taken {
			return nil, fmt.Errorf("two nodes are both %s; give each node its own id", fault.Quote(key))
		}
		byKey[key] = uint32(v)
	}
	nodes := make([]uint32, len(d.lines))
	for i, end := range d.edges.b.Labels {
		var found bool
		if nodes[i], found = byKey[end]; !found {
			return nil, fault.Undeclared(d.lines[i], end)
		}
	}
	return nodes, nil
}

func (d *nodeLink) renumber(nodes []uint32, positions []string) {
	b := d.edges.b
	for i, end := range b.Ends {
		b.Ends[i] = nodes[end]
	}
	if b.Labels = d.ids; slices.Contains(d.ids, "") {
		b.Labels = positions
	}
	b.Relabel(d.labels)
}
