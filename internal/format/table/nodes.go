package table

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
)

// NameNodes labels the nodes from a table of them, whose first column has the ids that the edges use.
func NameNodes(b *build.Builder, nodes []byte) error {
	in := textio.SourceOf(bytes.ReplaceAll(bytes.ToValidUTF8(nodes, []byte("\ufffd")), []byte("\r\n"), []byte("\n")))
	split := delimited.Splitter{Dialect: delimited.Dialect{Delimiter: ',', Quote: '"'}}
	if !in.ScanContent("") || !split.Split(in.Text) {
		return errors.New("the table of nodes has no header")
	}
	names := textio.Texts(split.Fields)
	split.Width = len(names)
	labels := map[uint32]string{}
	for in.ScanContent("") {
		if problem := split.Next(in); problem != nil {
			return fmt.Errorf("the table of nodes: %w", problem)
		}
		if len(split.Fields[0]) == 0 {
			return fmt.Errorf("the table of nodes: %w", in.Errorf("the node has no id"))
		}
		var label build.NodeLabel
		for c, field := range items.First(split.Fields, len(names)) {
			label.Offer(schema.CaptionRank(names[c]), field)
		}
		labels[b.Node(split.Fields[0])] = label.Text
	}
	if in.Err != nil {
		return in.Err
	}
	inOrder := make([]string, len(b.Labels))
	for v, id := range b.Labels {
		label, listed := labels[uint32(v)]
		if !listed {
			return fault.Undeclared(0, id)
		}
		inOrder[v] = label
	}
	b.Relabel(inOrder)
	return nil
}
