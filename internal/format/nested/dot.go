package nested

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
)

var (
	dotOpening = regexp.MustCompile(`(?is)^(\s+|(#|//)[^\n]*\n|/\*.*?\*/)*(strict\s+)?(di)?graph(\s*"[^\n]*"|\s+[^\s{"]+)?\s*\{(\s|[^'}]|\}\s*$)`)
	// dotToken finds what counts towards the limits, and the strings and comments in which nothing does.
	dotToken = regexp.MustCompile(`(?s)"(\\.|[^"\\])*"|/\*.*?\*/|//[^\n]*|[{}]`)
	// dotExponent is a number that DOT wants quoted, and igraph writes bare.
	dotExponent = regexp.MustCompile(`(\w=)(-?[\d.]+e[-+]\d+)`)
	dotError    = regexp.MustCompile(`(?s)^(\d+):(\d+): error: (.*)`)
	dotEscapes  = strings.NewReplacer(`\"`, `"`, `\\`, `\`)
	dotBreaks   = strings.NewReplacer(`\\`, `\\`, `\n`, " ", `\l`, " ", `\r`, " ")
)

// IsDOT looks for a graph's opening brace.
func IsDOT(s textio.Sample, named bool) bool {
	return dotOpening.Match(s.Head()) || named && bytes.Contains(bytes.ToLower(s.Head()), []byte("graph"))
}

// dotReader walks the syntax tree that gonum parses.
type dotReader struct {
	b        *build.Builder
	nodes    build.Roster
	labels   map[uint32]build.NodeLabel
	directed bool
	strict   map[[2]uint32]bool // the edges so far, if the graph allows no repeats
	budget   int                // edges that sets of nodes may still multiply into
}

// ReadDOT reads one Graphviz graph.
func ReadDOT(b *build.Builder, in *textio.Source) error {
	text, err := textio.ReadAtMost(in, bounds.DOT, "a DOT file")
	if err != nil {
		return err
	}
	if err := checkDOTLimits(text); err != nil {
		return err
	}
	file, err := dot.ParseBytes(append(text, '\n'))
	if err != nil && dotExponent.Match(text) {
		file, err = dot.ParseBytes(append(dotExponent.ReplaceAll(text, []byte(`$1"$2"`)), '\n'))
	}
	if err != nil {
		return explainDOT(err)
	}
	if len(file.Graphs) > 1 {
		return fmt.Errorf("the file holds %d graphs, and only one can be read; put each in a file of its own", len(file.Graphs))
	}
	b.WeightsAreOne, b.Attributes.Strict = true, true
	graph := file.Graphs[0]
	d := dotReader{b: b, nodes: build.Roster{B: b}, labels: map[uint32]build.NodeLabel{}, directed: graph.Directed, budget: len(text) + bounds.Unlisted}
	if graph.Strict {
		d.strict = map[[2]uint32]bool{}
	}
	if _, err := d.statements(graph.Stmts, nil, 0); err != nil {
		return err
	}
	for v, label := range d.labels {
		d.nodes.Labels[v] = label.Text
	}
	return d.nodes.Close()
}

// checkDOTLimits comes before the parser, which recurses on subgraphs and along chains of edges.
func checkDOTLimits(text []byte) error {
	const mostEdges = 2 * bounds.Unlisted
	if bytes.Count(text, []byte("--"))+bytes.Count(text, []byte("->")) > mostEdges {
		return fmt.Errorf("a DOT file may have at most %d edges; save the network as an edge list", mostEdges)
	}
	if bytes.Count(text, []byte{'{'}) <= bounds.Depth {
		return nil
	}
	for depth, at := 0, 0; ; {
		span := dotToken.FindIndex(text[at:])
		if span == nil {
			return nil
		}
		switch text[at+span[0]] {
		case '{':
			depth++
		case '}':
			depth = max(0, depth-1)
		}
		if at += span[1]; depth > bounds.Depth {
			return fault.TooDeep(1 + bytes.Count(text[:at], []byte{'\n'}))
		}
	}
}

func explainDOT(err error) error {
	match := dotError.FindStringSubmatch(err.Error())
	if match == nil {
		return fmt.Errorf("the DOT is not valid: %.200s", err.Error())
	}
	line, _ := literal.Natural(match[1])
	if strings.HasSuffix(match[3], "end-of-file") {
		return fault.At(line, "the DOT ends before its braces close: the file is cut short; get it again")
	}
	return fault.At(line, "column %s: the DOT is damaged or cut short: %.200s", match[2], match[3])
}

// statements returns the nodes that a block names, which an edge to it reaches.
func (d *dotReader) statements(block []ast.Stmt, defaults []*ast.Attr, depth int) ([]uint32, error) {
	if depth > bounds.Depth {
		return nil, fault.TooDeep(0)
	}
	var named []uint32
	for _, statement := range block {
		var nodes []uint32
		var err error
		switch s := statement.(type) {
		case *ast.AttrStmt:
			if s.Kind == ast.EdgeKind {
				defaults = d.withDefaults(s.Attrs, defaults)
			}
		case *ast.NodeStmt:
			if nodes, err = d.vertex(s.Node, nil, depth); err == nil {
				d.label(nodes[0], s.Attrs)
			}
		case *ast.Subgraph:
			nodes, err = d.vertex(s, defaults, depth)
		case *ast.EdgeStmt:
			nodes, err = d.chain(s, defaults, depth)
		}
		if err != nil {
			return nil, err
		}
		if depth > 0 {
			named = append(named, nodes...)
		}
	}
	slices.Sort(named)
	return slices.Compact(named), nil
}

// withDefaults puts the attributes that play a role before the defaults that they leave standing.
func (d *dotReader) withDefaults(attrs, defaults []*ast.Attr) []*ast.Attr {
	var kept []*ast.Attr
	for _, attr := range slices.Concat(attrs, defaults) {
		if d.b.RoleOf([]byte(unquoteDOT(attr.Key))).Rank > 0 && !slices.ContainsFunc(kept, func(a *ast.Attr) bool { return a.Key == attr.Key }) {
			kept = append(kept, attr)
		}
	}
	return kept
}

func (d *dotReader) vertex(v ast.Vertex, defaults []*ast.Attr, depth int) ([]uint32, error) {
	node, isNode := v.(*ast.Node)
	if !isNode {
		return d.statements(v.(*ast.Subgraph).Stmts, defaults, depth+1)
	}
	id := []byte(unquoteDOT(node.ID))
	if len(id) == 0 {
		id = []byte(`""`)
	}
	return []uint32{d.nodes.Node(id)}, nil
}

// label ignores labels that draw a table or a record, or that stand for the id.
func (d *dotReader) label(v uint32, attrs []*ast.Attr) {
	label := d.labels[v]
	for _, attr := range attrs {
		if !strings.HasPrefix(attr.Val, "<") && !strings.Contains(attr.Val, `\N`) && !strings.HasPrefix(attr.Val, `"{`) && !strings.HasPrefix(attr.Val, `"<`) {
			label.Offer(schema.LabelRank(unquoteDOT(attr.Key)), []byte(unquoteDOT(dotBreaks.Replace(attr.Val))))
		}
	}
	d.labels[v] = label
}

func (d *dotReader) chain(s *ast.EdgeStmt, defaults []*ast.Attr, depth int) ([]uint32, error) {
	var found build.Attributes
	for _, attr := range d.withDefaults(s.Attrs, defaults) {
		d.b.Offer(&found, []byte(unquoteDOT(attr.Key)), []byte(unquoteDOT(attr.Val)))
	}
	v, err := d.b.Accept(&found, 0)
	if err != nil {
		return nil, err
	}
	sources, err := d.vertex(s.From, defaults, depth)
	named := slices.Clone(sources)
	for edge := s.To; edge != nil && err == nil; edge = edge.To {
		var targets []uint32
		if targets, err = d.vertex(edge.Vertex, defaults, depth); err == nil {
			err = d.join(sources, targets, v)
		}
		sources, named = targets, append(named, targets...)
	}
	return named, err
}

func (d *dotReader) join(sources, targets []uint32, v build.Values) error {
	if d.budget -= len(sources) * len(targets); d.budget < 0 {
		return fmt.Errorf("edges between sets of nodes multiply into more than the limit of %d; list them one by one", bounds.Unlisted)
	}
	for _, source := range sources {
		for _, target := range targets {
			if d.isRepeat(source, target) {
				continue
			}
			if err := d.b.Edge(source, target, v, 0); err != nil {
				return fmt.Errorf("the edge from %s to %s: %w", fault.Quote(d.b.Labels[source]), fault.Quote(d.b.Labels[target]), err)
			}
		}
	}
	return nil
}

func (d *dotReader) isRepeat(source, target uint32) bool {
	if d.strict == nil {
		return false
	}
	pair := [2]uint32{source, target}
	if !d.directed {
		pair = [2]uint32{min(source, target), max(source, target)}
	}
	seen := d.strict[pair]
	d.strict[pair] = true
	return seen
}

func unquoteDOT(id string) string {
	if len(id) >= 2 && (id[0] == '"' || id[0] == '<') {
		return dotEscapes.Replace(id[1 : len(id)-1])
	}
	return id
}
