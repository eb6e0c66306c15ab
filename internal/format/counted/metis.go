package counted

import (
	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/textio"
)

// metisHeader is the first line of a METIS graph.
type metisHeader struct {
	nodes, edges int
	leading      int // a node's own size and weights, before its neighbours
	stride       int // 2 if each neighbour has a weight
}

func parseMETISHeader(line []byte) (metisHeader, bool) {
	numbers := literal.Naturals(textio.AppendWords(nil, line))
	if len(numbers) < 2 || len(numbers) > 4 {
		return metisHeader{}, false
	}
	numbers = append(numbers, 0, 0)
	sizes, nodeWeights, edgeWeights := numbers[2]/100, numbers[2]/10%10, numbers[2]%10
	h := metisHeader{nodes: numbers[0], edges: numbers[1], leading: sizes + nodeWeights*max(1, numbers[3]), stride: 1 + edgeWeights}
	return h, h.nodes > 0 && max(sizes, nodeWeights, edgeWeights) <= 1
}

// IsMETIS must tell the format from an edge list, which it can resemble line
// for line. Without a telling name, the lines must be too uneven for a table,
// or all there and exactly as the header says.
func IsMETIS(s textio.Sample, named bool) bool {
	in := textio.SourceOf(s.Lines())
	if !in.ScanContent("%") {
		return false
	}
	h, valid := parseMETISHeader(in.Text)
	if !valid || h.edges == 0 || h.edges > h.nodes*h.nodes {
		return false
	}
	widths := map[int]bool{}
	var fields [][]byte
	node := 0
	for in.Scan() {
		if fields = textio.AppendWords(fields[:0], in.Text); len(fields) > 0 && fields[0][0] == '%' {
			continue
		}
		if node++; len(fields) > 0 {
			widths[len(fields)] = true
		}
		for i := h.leading; i < len(fields); i += h.stride {
			if _, err := in.Index(fields[i], h.nodes); err != nil && !in.Unended || node > h.nodes {
				return named && len(widths) > 2
			}
		}
	}
	if named || len(widths) > 3 || len(widths) == 3 && node > 10 {
		return true
	}
	return node > 1 && ReadMETIS(new(build.Builder), textio.SourceOf(s.Lines())) == nil
}

// ReadMETIS reads a header, then each node's neighbours on a line.
func ReadMETIS(b *build.Builder, in *textio.Source) error {
	if err := b.RefuseTimes(); err != nil {
		return err
	}
	if !in.ScanContent("%") {
		return in.Errorf("the file has no METIS header")
	}
	h, valid := parseMETISHeader(in.Text)
	if !valid {
		return in.Errorf("%s is not a METIS header: the numbers of nodes and edges, then perhaps a code such as 001", fault.Quote(in.Text))
	}
	declaredOn, node := in.Line, 0
	var fields [][]byte
	for in.Scan() {
		if fields = textio.AppendWords(fields[:0], in.Text); len(fields) > 0 && fields[0][0] == '%' || len(fields) == 0 && node == h.nodes {
			continue
		}
		if node == h.nodes {
			return in.Errorf("the file goes on after the %d nodes that its METIS header declares", h.nodes).Try(fault.Set(fault.Format, "edgelist", "if it is an edge list"))
		}
		if err := h.addNeighbours(b, in, uint32(node), fields); err != nil {
			return err
		}
		node++
	}
	if in.Err != nil {
		return in.Err
	}
	listed := b.Records
	// Editors trim the blank lines that stand for isolated nodes at the end.
	if node < h.nodes && listed != 2*h.edges {
		return fault.Miscounted(in.Line, node, h.nodes, "node")
	}
	if listed > 0 && !b.FoldMirrors() {
		return in.Errorf("some edge is not listed alike by both of its nodes, as METIS requires: the file is damaged or cut short")
	}
	if b.Records != h.edges && listed != h.edges { // some writers count both directions
		return fault.Miscounted(in.Line, b.Records, h.edges, "edge")
	}
	b.Decide("labels", "line numbers after the header, from 1")
	return b.NumberNodes(h.nodes, declaredOn)
}

func (h metisHeader) addNeighbours(b *build.Builder, in *textio.Source, node uint32, fields [][]byte) error {
	if len(fields) > 0 && (len(fields) < h.leading || (len(fields)-h.leading)%h.stride != 0) {
		return in.ShortRow("the weights that the header announces")
	}
	for i := h.leading; i < len(fields); i += h.stride {
		neighbour, err := in.Index(fields[i], h.nodes)
		if err != nil {
			return err
		}
		var v build.Values
		if h.stride == 2 {
			v.Weight = fields[i+1]
		}
		if err := b.Edge(node, neighbour, v, in.Line); err != nil {
			return err
		}
	}
	return nil
}
