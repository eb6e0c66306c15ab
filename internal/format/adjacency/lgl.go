package adjacency

import (
	"slices"

	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/textio"
)

// IsLGL tells igraph's "# node" lines from comments by those nodes' turning up as neighbours.
func IsLGL(s textio.Sample, named bool) bool {
	heads, neighbours := map[string]bool{}, []string{}
	in := textio.SourceOf(items.First(s.Lines(), 32<<10))
	for in.ScanContent("") && !in.Unended {
		switch fields := textio.Texts(textio.AppendWords(nil, in.Text)); {
		case len(fields) == 2 && fields[0] == "#":
			heads[fields[1]] = true
		case len(heads) > 0 && (len(fields) == 1 || len(fields) == 2 && literal.IsNumber(fields[1])):
			neighbours = append(neighbours, fields[0])
		default:
			return false
		}
	}
	return len(heads) > 0 && named || len(heads) > 1 && slices.ContainsFunc(neighbours, func(label string) bool { return heads[label] })
}

// ReadLGL reads "# node", then a neighbour and perhaps a weight on each line.
func ReadLGL(b *build.Builder, in *textio.Source) error {
	if err := b.RefuseTimes(); err != nil {
		return err
	}
	var fields [][]byte
	var node uint32
	for in.ScanContent("") {
		switch fields = textio.AppendWords(fields[:0], in.Text); {
		case len(fields) == 2 && string(fields[0]) == "#":
			node = b.Node(fields[1])
		case len(b.Labels) == 0 || len(fields) > 2 || string(fields[0]) == "#":
			return in.Errorf(`%s is neither "# node" nor a neighbour after one, as LGL requires`, fault.Quote(in.Text))
		default:
			if err := b.Edge(node, b.Node(fields[0]), build.Values{Weight: append(fields, nil)[1]}, in.Line); err != nil {
				return err
			}
		}
	}
	return in.Err
}
