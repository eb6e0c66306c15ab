package jsongraph

import (
	"bytes"
	"cmp"
	"encoding/json"
	"regexp"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
)

var (
	neo4jEntity = regexp.MustCompile(`"type"\s*:\s*"(node|relationship)"|"identity"\s*:`)
	neo4jLabels = regexp.MustCompile(`"labels"\s*:\s*\[|"start"\s*:\s*\{\s*"id"`)
	neo4jLists  = regexp.MustCompile(`^\s*\{\s*"(nodes|rels)"\s*:`)
	otherLists  = regexp.MustCompile(`"(links|edges|source)"\s*:`)
)

// IsNeo4j knows what APOC and Neo4j Browser export as JSON.
func IsNeo4j(s textio.Sample) bool {
	head := s.Head()
	isNodeLink := neo4jLists.Match(head) && otherLists.Match(s.Text) && !bytes.Contains(s.Text, []byte(`"rels"`))
	return jsonOpening.Match(head) && neo4jEntity.Match(head) && neo4jLabels.Match(head) && !isNodeLink
}

// neo4j gathers nodes and relationships from wherever a query has put them: in records, lists or paths.
type neo4j struct {
	*jsonStream
	nodes      build.Roster
	seen       map[string]bool // relationships, which a query may return many times
	attributes build.Attributes
}

// ReadNeo4j reads such an export.
func ReadNeo4j(b *build.Builder, in *textio.Source) error {
	levels := 0
	if head := in.Sample().Head(); neo4jLists.Match(head) {
		levels = 2
	} else if bytes.HasPrefix(bytes.TrimSpace(head), []byte{'['}) {
		levels = 1
	}
	n := neo4j{jsonStream: newJSONStream(in), nodes: build.Roster{B: b}, seen: map[string]bool{}}
	for n.More() {
		if err := n.descend(levels); err != nil {
			return err
		}
	}
	if err := n.end(); err != nil {
		return err
	}
	b.Relabel(n.nodes.Labels)
	return nil
}

// descend opens so many levels of lists, so that only one record at a time is held.
func (n *neo4j) descend(levels int) error {
	if levels == 0 {
		value, line, err := n.value()
		if err != nil {
			return err
		}
		return n.visit(value, line, 0)
	}
	token, err := n.token()
	opening, isContainer := token.(json.Delim)
	if err != nil || !isContainer {
		return err
	}
	for n.More() {
		if opening == '{' {
			if _, err := n.token(); err != nil {
				return err
			}
		}
		if err := n.descend(levels - 1); err != nil {
			return err
		}
	}
	_, err = n.token()
	return err
}

func (n *neo4j) visit(value jsonValue, line, depth int) error {
	if !value.isObject() && !value.isArray() {
		return nil
	}
	if depth > bounds.Depth {
		return fault.TooDeep(line)
	}
	fields := fieldsOf(value)
	id := idOf(fields)
	switch {
	case id != nil && fields["start"] != nil && fields["end"] != nil:
		return n.relationship(string(id), fields, line)
	case id != nil && (fields["labels"].isArray() || string(fields["type"].text()) == "node"):
		n.node(id, fields)
		return nil
	}
	for _, part := range value.parts() {
		if err := n.visit(part, line, depth+1); err != nil {
			return err
		}
	}
	return nil
}

func fieldsOf(value jsonValue) map[string]jsonValue {
	if !value.isObject() {
		return nil
	}
	fields := map[string]jsonValue{}
	for key, part := range value.parts() {
		fields[string(key)] = part
	}
	return fields
}

func idOf(fields map[string]jsonValue) []byte {
	for _, key := range []string{"identity", "id"} {
		if id := textio.Trim(fields[key].text()); len(id) > 0 {
			return id
		}
	}
	return nil
}

func (n *neo4j) node(id []byte, fields map[string]jsonValue) {
	var label build.NodeLabel
	if properties := fields["properties"]; properties.isObject() {
		for key, value := range properties.parts() {
			label.Offer(schema.CaptionRank(string(key)), value.text())
		}
	}
	v := n.nodes.Node(id)
	n.nodes.Labels[v] = cmp.Or(n.nodes.Labels[v], label.Text)
}

func (n *neo4j) relationship(id string, fields map[string]jsonValue, line int) error {
	if n.seen[id] {
		return nil
	}
	n.seen[id] = true
	var ends [2][]byte
	for i, end := range []jsonValue{fields["start"], fields["end"]} {
		if ends[i] = end.text(); end.isObject() {
			node := fieldsOf(end)
			if ends[i] = idOf(node); ends[i] != nil {
				n.node(ends[i], node)
			}
		}
	}
	n.attributes.Reset()
	if properties := fields["properties"]; properties.isObject() {
		for key, value := range properties.parts() {
			n.nodes.B.Offer(&n.attributes, key, value.text())
		}
	}
	return n.nodes.Link(ends[0], ends[1], &n.attributes, line)
}
