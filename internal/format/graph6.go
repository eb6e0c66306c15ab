package format

import (
	"bytes"
	"errors"
	"fmt"
	"math/bits"
	"regexp"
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
	if g.nodes = g.take(width); g.nodes > maxRecords {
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

func isGraph6(s sample, named bool) bool {
	line, _, _ := bytes.Cut(bytes.TrimSpace(s.text), []byte{'\n'})
	if graph6Header.Match(line) || named && !bytes.ContainsAny(line, " \t,") {
		return true
	}
	_, err := parseSixBits(line)
	tooLongToJudge := len(line) == sampleBytes && line[0] == '~'
	return tooLongToJudge || err == nil && len(line) > 2 && all(s.contentLines(3), func(words []string) bool {
		_, err := parseSixBits([]byte(words[0]))
		return len(words) == 1 && err == nil
	})
}

func readGraph6(b *builder, in *source) error {
	if err := b.refuseTimes(); err != nil {
		return err
	}
	if !in.scanContent("") {
		return in.err
	}
	g, err := parseSixBits(in.text)
	if err != nil {
		return in.errorf("%w", err)
	}
	line := in.line
	for u, v := range g.edges {
		if err := b.edge(uint32(u), uint32(v), values{}, line); err != nil {
			return err
		}
	}
	if in.scanContent("") {
		return in.errorf("%w", errSecondGraph)
	}
	if in.err != nil {
		return in.err
	}
	b.decide("labels", "positions, from 1")
	b.warn("graph6 has no labels, so its nodes are numbered from 1; NetworkX and nauty count them from 0")
	return b.numberNodes(g.nodes, line)
}
