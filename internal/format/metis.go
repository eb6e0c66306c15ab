package format

// metisHeader is the first line of a METIS graph.
type metisHeader struct {
	nodes, edges int
	leading      int // a node's own size and weights, before its neighbours
	stride       int // 2 if each neighbour has a weight
}

func parseMETISHeader(line []byte) (metisHeader, bool) {
	numbers := naturals(appendWords(nil, line))
	if len(numbers) < 2 || len(numbers) > 4 {
		return metisHeader{}, false
	}
	numbers = append(numbers, 0, 0)
	sizes, nodeWeights, edgeWeights := numbers[2]/100, numbers[2]/10%10, numbers[2]%10
	h := metisHeader{nodes: numbers[0], edges: numbers[1], leading: sizes + nodeWeights*max(1, numbers[3]), stride: 1 + edgeWeights}
	return h, h.nodes > 0 && max(sizes, nodeWeights, edgeWeights) <= 1
}

// isMETIS must tell the format from an edge list, which it can resemble line
// for line. Without a telling name, the lines must be too uneven for a table,
// or all there and exactly as the header says.
func isMETIS(s sample, named bool) bool {
	in := sourceOf(s.lines())
	if !in.scanContent("%") {
		return false
	}
	h, valid := parseMETISHeader(in.text)
	if !valid || h.edges == 0 || h.edges > h.nodes*h.nodes {
		return false
	}
	widths := map[int]bool{}
	var fields [][]byte
	node := 0
	for in.scan() {
		if fields = appendWords(fields[:0], in.text); len(fields) > 0 && fields[0][0] == '%' {
			continue
		}
		if node++; len(fields) > 0 {
			widths[len(fields)] = true
		}
		for i := h.leading; i < len(fields); i += h.stride {
			if _, err := in.index(fields[i], h.nodes); err != nil && !in.unended || node > h.nodes {
				return named && len(widths) > 2
			}
		}
	}
	if named || len(widths) > 3 || len(widths) == 3 && node > 10 {
		return true
	}
	return node > 1 && readMETIS(new(builder), sourceOf(s.lines())) == nil
}

func readMETIS(b *builder, in *source) error {
	if err := b.refuseTimes(); err != nil {
		return err
	}
	if !in.scanContent("%") {
		return in.errorf("the file has no METIS header")
	}
	h, valid := parseMETISHeader(in.text)
	if !valid {
		return in.errorf("%s is not a METIS header: the numbers of nodes and edges, then perhaps a code such as 001", quote(in.text))
	}
	declaredOn, node := in.line, 0
	var fields [][]byte
	for in.scan() {
		if fields = appendWords(fields[:0], in.text); len(fields) > 0 && fields[0][0] == '%' || len(fields) == 0 && node == h.nodes {
			continue
		}
		if node == h.nodes {
			return in.errorf("the file goes on after the %d nodes that its METIS header declares; if it is an edge list, pass --format edgelist", h.nodes)
		}
		if err := h.addNeighbours(b, in, uint32(node), fields); err != nil {
			return err
		}
		node++
	}
	if in.err != nil {
		return in.err
	}
	listed := b.records
	// Editors trim the blank lines that stand for isolated nodes at the end.
	if node < h.nodes && listed != 2*h.edges {
		return miscounted(in.line, node, h.nodes, "node")
	}
	if listed > 0 && !b.foldMirrors() {
		return in.errorf("some edge is not listed alike by both of its nodes, as METIS requires: the file is damaged or cut short")
	}
	if b.records != h.edges && listed != h.edges { // some writers count both directions
		return miscounted(in.line, b.records, h.edges, "edge")
	}
	b.decide("labels", "line numbers after the header, from 1")
	return b.numberNodes(h.nodes, declaredOn)
}

func (h metisHeader) addNeighbours(b *builder, in *source, node uint32, fields [][]byte) error {
	if len(fields) > 0 && (len(fields) < h.leading || (len(fields)-h.leading)%h.stride != 0) {
		return in.shortRow("the weights that the header announces")
	}
	for i := h.leading; i < len(fields); i += h.stride {
		neighbour, err := in.index(fields[i], h.nodes)
		if err != nil {
			return err
		}
		var v values
		if h.stride == 2 {
			v.weight = fields[i+1]
		}
		if err := b.edge(node, neighbour, v, in.line); err != nil {
			return err
		}
	}
	return nil
}
