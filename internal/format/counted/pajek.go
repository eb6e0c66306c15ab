// Package counted reads the formats that number their nodes and declare their counts:
// Pajek, Matrix Market, KONECT, METIS, DIMACS and graph6.
package counted

import (
	"bytes"
	"html"
	"regexp"
	"strconv"
	"strings"

	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/textio"
)

var (
	// pajekParameter is what may follow a label: a coordinate, a span of time, a shape or the name of a setting.
	pajekParameter = regexp.MustCompile(`^([-+.\d["]|(ellipse|box|diamond|triangle|cross|empty|square|house|man|woman|[ibl]c|[xy]_fact|s_size|sh|bw|lr|lphi|phi|fos|font|url)$)`)
	pajekCharacter = regexp.MustCompile(`&#x?[[:xdigit:]]+;`)
	pajekOpening   = regexp.MustCompile(`(?i)^(\s+|[%#/].*\n)*\*\s*(network|vertices|description|partition|vector|bipartite)\b`)
	// pajekTitle is a few lines of prose above the vertices.
	pajekTitle = regexp.MustCompile(`(?i)^([^*\n].*\n|\n){1,20}\*vertices[ \t]+\d+[ \t\d]*\n`)
)

// IsPajek looks for a first section.
func IsPajek(s textio.Sample, _ bool) bool {
	return pajekOpening.Match(s.Head()) || pajekTitle.Match(s.Head())
}

// pajek reads a Pajek network, alone or as the one network of a project file.
type pajek struct {
	b     *build.Builder
	in    *textio.Source
	nodes build.Roster
	split delimited.Splitter

	n, firstMode int // vertices, and how many are rows of a two-mode matrix
	declaredOn   int

	section  func(fields [][]byte) error
	inData   bool // in a partition, a vector or the like, which has a *Vertices line of its own
	lines    int  // of edges in this section, or cells of a matrix
	expected int  // or -1
	noun     string
	unlisted bool // edges may name any number, since the file has no *Vertices
	matrices int
	weighed  int // edges with a value
}

// ReadPajek reads a network, or the one network of a project.
func ReadPajek(b *build.Builder, in *textio.Source) error {
	if err := b.RefuseTimes(); err != nil {
		return err
	}
	b.WeightsAreOne = true
	p := pajek{b: b, in: in, nodes: build.Roster{B: b}, split: delimited.Splitter{Dialect: delimited.Dialect{Delimiter: delimited.Blanks, Quote: '"'}}, expected: -1}
	titled := pajekTitle.Match(in.Sample().Head())
	var fields [][]byte
	for in.ScanContent("%#/") {
		var err error
		switch {
		case in.Text[0] == '*':
			err = p.open()
		case p.section != nil:
			fields = textio.AppendWords(fields[:0], in.Text)
			err = p.section(fields)
		case titled && p.n == 0 && !literal.IsDigits(string(in.Text[:1])):
			b.Decide("title", "skipped, up to line "+strconv.Itoa(in.Line))
		case !p.inData:
			err = in.Errorf("%s stands outside any section; a Pajek file starts with *Vertices", fault.Quote(in.Text))
		}
		if err != nil {
			return err
		}
	}
	if in.Err != nil {
		return in.Err
	}
	return p.close()
}

func (p *pajek) endSection() error {
	if p.expected >= 0 && p.lines != p.expected {
		return fault.Miscounted(p.in.Line, p.lines, p.expected, p.noun)
	}
	p.section, p.lines, p.expected, p.noun = nil, 0, -1, "edge"
	return nil
}

func (p *pajek) open() error {
	if err := p.endSection(); err != nil {
		return err
	}
	fields := append(strings.Fields(strings.ToLower(string(p.in.Text[1:]))), "")
	name, _, _ := strings.Cut(fields[0], ":")
	counts := literal.Naturals(fields[min(1, len(fields)-1) : len(fields)-1])
	switch name {
	case "network", "end":
		p.inData = false
		return nil
	case "vertices":
		return p.openVertices(counts)
	case "partition", "vector", "permutation", "cluster", "hierarchy", "description":
		p.inData = name != "description" || p.inData
		p.section = func([][]byte) error { return nil }
		return nil
	case "arcs", "edges", "links":
		if p.section = p.edge; len(counts) == 1 && counts[0] > 0 {
			p.expected = counts[0]
		}
	case "bipartite": // Infomap's, with the first id of the second kind of node
		p.section, p.unlisted = p.edge, p.n == 0
		return nil
	case "arcslist", "edgeslist":
		p.section = p.neighbours
	case "matrix":
		rows, columns := p.matrixSize()
		p.section, p.expected, p.noun = p.cells, rows*columns, "matrix cell"
		p.matrices++
	default:
		return p.in.Errorf("the section %s is unknown; remove it", fault.Quote(p.in.Text))
	}
	if p.n == 0 {
		return p.in.Errorf("edges come before *Vertices and their number")
	}
	return nil
}

func (p *pajek) openVertices(counts []int) error {
	switch {
	case p.inData:
		return nil
	case p.n > 0:
		return p.in.Errorf("%w", fault.ErrSecondGraph)
	case len(counts) == 0 || counts[0] == 0 || len(counts) > 1 && counts[1] > counts[0]:
		return p.in.ShortRow("the number of vertices")
	}
	p.n, p.declaredOn, p.section = counts[0], p.in.Line, p.vertex
	if len(counts) > 1 && counts[1] < p.n {
		p.firstMode = counts[1]
	}
	return nil
}

func (p *pajek) vertex(fields [][]byte) error {
	label := textio.Trim(p.in.Text[len(fields[0]):])
	switch {
	case len(label) == 0:
	case label[0] == '\'' && bytes.Count(label, []byte{'\''}) > 1:
		label = label[1:bytes.LastIndexByte(label, '\'')]
	case label[0] != '"':
		words := 2
		for words < len(fields) && !pajekParameter.Match(fields[words]) {
			words++
		}
		label = bytes.Join(fields[1:words], []byte{' '})
	case p.split.Split(label):
		// Writers do not escape the quotes inside a label.
		if inner := p.split.Fields[0]; bytes.HasPrefix(inner, []byte{'"'}) && bytes.LastIndexByte(label, '"') > 0 {
			label = label[1:bytes.LastIndexByte(label, '"')]
		} else {
			label = inner
		}
	case bytes.Count(label, []byte{'"'}) > 1:
		label = label[1 : 1+bytes.IndexByte(label[1:], '"')]
	default:
		return p.in.ShortRow("a closing quote")
	}
	if p.nodes.Count == p.n {
		return fault.Miscounted(p.in.Line, p.n+1, p.n, "node")
	}
	return p.nodes.Declare(plainNumber(fields[0]), pajekCharacter.ReplaceAllStringFunc(string(label), html.UnescapeString), p.in.Line)
}

// plainNumber drops the zeros that pad a vertex number.
func plainNumber(field []byte) []byte {
	for len(field) > 1 && field[0] == '0' {
		field = field[1:]
	}
	return field
}

// end finds a vertex. One that is not listed must have a number from 1 to n.
func (p *pajek) end(field []byte) (uint32, error) {
	id := plainNumber(field)
	if number, isNumber := literal.Natural(id); isNumber && (p.unlisted || 1 <= number && number <= p.n) || p.nodes.Has(id) {
		return p.nodes.Node(id), nil
	}
	_, err := p.in.Index(field, p.n)
	return 0, err
}

func (p *pajek) link(source, target, weight []byte) error {
	u, err := p.end(source)
	if err != nil {
		return err
	}
	v, err := p.end(target)
	if err != nil {
		return err
	}
	return p.b.Edge(u, v, build.Values{Weight: weight}, p.in.Line)
}

func (p *pajek) edge(fields [][]byte) error {
	if bytes.HasSuffix(fields[0], []byte{':'}) { // the number of a relation
		fields = fields[1:]
	}
	if p.lines++; len(fields) < 2 {
		return p.b.Row(p.in.ShortRow("two vertex numbers"))
	}
	var weight []byte
	// A word with a value after it is a drawing parameter, and [1-5] a span of time.
	if len(fields) > 2 && fields[2][0] != '[' && (len(fields) == 3 || fields[2][0] < 'A' || literal.IsMissing(string(fields[2]))) {
		weight = fields[2]
	}
	if weight != nil {
		p.weighed++
	} else if p.in.Unended && p.lines > 3 && p.weighed == p.b.Records {
		return p.in.ShortRow("a value, as every other edge has")
	}
	return p.b.Row(p.link(fields[0], fields[1], weight))
}

func (p *pajek) neighbours(fields [][]byte) error {
	for _, target := range fields[1:] {
		if err := p.link(fields[0], bytes.TrimPrefix(target, []byte{'-'}), nil); err != nil {
			return err
		}
	}
	return nil
}

func (p *pajek) matrixSize() (rows, columns int) {
	if p.firstMode > 0 {
		return p.firstMode, p.n - p.firstMode
	}
	return p.n, p.n
}

// cells reads on through a matrix, whose rows may wrap.
func (p *pajek) cells(fields [][]byte) error {
	_, columns := p.matrixSize()
	for _, cell := range fields {
		if p.lines++; p.lines > p.expected {
			continue
		}
		if isZero, err := p.b.IsZero(cell, p.in.Line); err != nil {
			return err
		} else if isZero {
			continue
		}
		row, column := (p.lines-1)/columns+1, (p.lines-1)%columns+1+p.firstMode
		if err := p.link(strconv.AppendInt(nil, int64(row), 10), strconv.AppendInt(nil, int64(column), 10), cell); err != nil {
			return err
		}
	}
	return nil
}

func (p *pajek) close() error {
	if err := p.endSection(); err != nil {
		return err
	}
	if p.b.Records == 0 && 0 < p.nodes.Count && p.nodes.Count < p.n {
		return fault.Miscounted(p.in.Line, p.nodes.Count, p.n, "node")
	}
	if p.nodes.Count < p.n {
		if err := p.b.AddUnlisted(p.n, p.declaredOn); err != nil {
			return err
		}
	}
	if len(p.b.Labels) > p.n && !p.unlisted {
		return fault.Miscounted(p.declaredOn, len(p.b.Labels), p.n, "node")
	}
	if p.matrices > 0 {
		p.b.FoldMirrors()
	}
	p.b.Relabel(append(p.nodes.Labels, make([]string, len(p.b.Labels)-len(p.nodes.Labels))...))
	return nil
}
