package counted

import (
	"bytes"
	"errors"
	"fmt"
	"math/bits"
	"regexp"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/textio"
)

var graph6Header = regexp.MustCompile(`^>>(graph6|sparse6|digraph6)<<`)

// sixBits is a graph in graph6, sparse6 or digraph6: six bits to a printable
// character. gonum's decoder checks the whole string on every look at one bit,
// which takes hours for a thousand nodes, so it serves only as the tests' oracle.
type sixBits struct {
	kind  byte // ':' for sparse6, '&' for digraph6
	nodes int
	data  []byte
	next  int // bit
}

func parseSixBits(line []byte) (*sixBits, error) {
	g := &sixBits{data: line[len(graph6Header.Find(line)):]}
	if len(g.data) > 0 && (g.data[0] == ':' || g.data[0] == '&') {
		g.kind, g.data = g.data[0], g.data[1:]
	}
	if bad := bytes.IndexFunc(g.data, func(r rune) bool { return r < '?' || r > '~' }); bad >= 0 {
		return nil, fmt.Errorf("column %d: the character cannot occur in graph6", len(line)-len(g.data)+bad+1)
	}
	width := 6
	if bytes.HasPrefix(g.data, []byte("~~")) {
		g.next, width = 12, 36
	} else if bytes.HasPrefix(g.data, []byte("~")) {
		g.next, width = 6, 18
	}
	if g.left() < width {
		return nil, errors.New("the line ends before the number of nodes: the file is cut short")
	}
	if g.nodes = g.take(width); g.nodes > bounds.Records {
		return nil, fmt.Errorf("the graph declares %d nodes, more than any file could list", g.nodes)
	}
	cells := g.nodes * (g.nodes - 1) / 2
	if g.kind == '&' {
		cells = g.nodes * g.nodes
	}
	if want := (cells + 5) / 6; g.kind != ':' && g.left()/6 != want {
		return nil, fmt.Errorf("%d nodes need %d characters, but the line has %d: the file is damaged or cut short", g.nodes, want, g.left()/6)
	}
	return g, nil
}

func (g *sixBits) left() int { return 6*len(g.data) - g.next }

func (g *sixBits) take(width int) int {
	value := 0
	for range width {
		value = value<<1 | int(g.data[g.next/6]-'?')>>(5-g.next%6)&1
		g.next++
	}
	return value
}

// edges yields each edge's nodes, numbered from 0.
func (g *sixBits) edges(yield func(u, v int) bool) {
	if g.kind == ':' {
		g.sparseEdges(yield)
		return
	}
	for v := range g.nodes {
		before := v
		if g.kind == '&' {
			before = g.nodes
		}
		for u := range before {
			if g.take(1) == 1 && !yield(v, u) {
				return
			}
		}
	}
}

func (g *sixBits) sparseEdges(yield func(u, v int) bool) {
	width := max(1, bits.Len(uint(max(g.nodes, 1)-1)))
	for v := 0; g.left() > width; {
		v += g.take(1)
		switch u := g.take(width); {
		case u >= g.nodes || v >= g.nodes: // padding
			return
		case u > v:
			v = u
		case !yield(u, v):
			return
		}
	}
}

// IsGraph6 looks for lines that decode to the length that they declare.
func IsGraph6(s textio.Sample, named bool) bool {
	line, _, _ := bytes.Cut(bytes.TrimSpace(s.Text), []byte{'\n'})
	if graph6Header.Match(line) || named && !bytes.ContainsAny(line, " \t,") {
		return true
	}
	_, err := parseSixBits(line)
	tooLongToJudge := len(line) == bounds.Sample && line[0] == '~'
	return tooLongToJudge || err == nil && len(line) > 2 && items.All(s.ContentLines(3), func(words []string) bool {
		_, err := parseSixBits([]byte(words[0]))
		return len(words) == 1 && err == nil
	})
}

// ReadGraph6 reads one graph in graph6, sparse6 or digraph6.
func ReadGraph6(b *build.Builder, in *textio.Source) error {
	if err := b.RefuseTimes(); err != nil {
		return err
	}
	if !in.ScanContent("") {
		return in.Err
	}
	g, err := parseSixBits(in.Text)
	if err != nil {
		return in.Errorf("%w", err)
	}
	line := in.Line
	for u, v := range g.edges {
		if err := b.Edge(uint32(u), uint32(v), build.Values{}, line); err != nil {
			return err
		}
	}
	if in.ScanContent("") {
		return in.Errorf("%w", fault.ErrSecondGraph)
	}
	if in.Err != nil {
		return in.Err
	}
	b.Decide("labels", "positions, from 1")
	b.Warn("graph6 has no labels, so its nodes are numbered from 1; NetworkX and nauty count them from 0")
	return b.NumberNodes(g.nodes, line)
}
