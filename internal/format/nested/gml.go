// Package nested reads the formats of nested brackets: GML and DOT.
package nested

import (
	"bytes"
	"errors"
	"html"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
)

var (
	gmlOpening = regexp.MustCompile(`(?i)^(\s+|#.*\n|\w+\s+("[^"]*"|[\d.]+|\w+\s))*graph\s*\[`)
	gmlEntity  = regexp.MustCompile(`&#?\w+;`)
)

// IsGML looks for a graph's opening bracket.
func IsGML(s textio.Sample, named bool) bool {
	if !bytes.ContainsRune(s.Head(), '[') {
		return named && bytes.HasPrefix(s.Text, []byte("Creator"))
	}
	return named || gmlOpening.Match(s.Head())
}

// gmlParser reads GML: nested lists of keys and values.
type gmlParser struct {
	in     *textio.Source
	nodes  build.Roster
	line   int
	depth  int
	token  []byte
	graphs int

	source, target []byte
	attributes     build.Attributes
}

type gmlToken int

const (
	gmlEnd gmlToken = iota
	gmlOpen
	gmlClose
	gmlWord
	gmlString
)

// ReadGML reads one graph.
func ReadGML(b *build.Builder, in *textio.Source) error {
	p := gmlParser{in: in, nodes: build.Roster{B: b}, line: 1}
	err := p.list(func(key string, isList bool) error {
		if key != "graph" || !isList {
			return p.skip(isList)
		}
		if p.graphs++; p.graphs > 1 {
			return fault.At(p.line, "%w", fault.ErrSecondGraph)
		}
		return p.list(p.graphEntry)
	})
	if err != nil {
		return err
	}
	if p.graphs == 0 {
		return errors.New(`the file has no "graph [", so it is not GML`)
	}
	return p.nodes.Close()
}

func (p *gmlParser) graphEntry(key string, isList bool) error {
	switch {
	case isList && key == "node":
		return p.node()
	case isList && key == "edge":
		return p.edge()
	}
	return p.skip(isList)
}

func (p *gmlParser) node() error {
	var id []byte
	var label build.NodeLabel
	line := p.line
	err := p.list(func(key string, isList bool) error {
		if key == "id" && !isList {
			id = bytes.Clone(p.token)
		} else if !isList {
			label.Offer(schema.LabelRank(key), p.token)
		}
		return p.skip(isList)
	})
	if err != nil {
		return err
	}
	if id == nil {
		id = []byte(label.Text)
	}
	return p.nodes.Declare(id, label.Text, line)
}

func (p *gmlParser) edge() error {
	p.source, p.target = p.source[:0], p.target[:0]
	p.attributes.Reset()
	line := p.line
	err := p.list(func(key string, isList bool) error {
		switch {
		case isList:
		case key == "source":
			p.source = append(p.source[:0], p.token...)
		case key == "target":
			p.target = append(p.target[:0], p.token...)
		default:
			p.nodes.B.Offer(&p.attributes, []byte(key), p.token)
		}
		return p.skip(isList)
	})
	if err != nil {
		return err
	}
	return p.nodes.Link(p.source, p.target, &p.attributes, line)
}

func (p *gmlParser) skip(isList bool) error {
	if !isList {
		return nil
	}
	return p.list(func(_ string, inner bool) error { return p.skip(inner) })
}

// list reads to the end of the current list. It calls entry with each key, when
// the value is in p.token or is a list that entry must read.
func (p *gmlParser) list(entry func(key string, isList bool) error) error {
	opened, outermost := p.line, p.depth == 0
	if p.depth++; p.depth > bounds.Depth {
		return fault.TooDeep(p.line)
	}
	for wordsOn := 0; ; {
		kind, err := p.next()
		switch {
		case err != nil:
			return err
		case kind == gmlClose && !outermost, kind == gmlEnd && outermost:
			p.depth--
			return nil
		case kind == gmlEnd:
			return fault.CutShort(p.line, "list", opened)
		case wordsOn == p.line && (kind == gmlString || kind == gmlWord && literal.IsNumber(string(p.token))):
			wordsOn = 0 // the value of a key with a space in it, such as Modularity Class
			continue
		case kind != gmlWord || p.token[0]-'0' <= 9 && literal.IsNumber(string(p.token)):
			return fault.At(p.line, "%s stands where a key should; check the brackets and quotes before it", fault.Quote(p.token))
		}
		key, line := strings.ToLower(string(p.token)), p.line
		switch kind, err = p.next(); {
		case err != nil:
			return err
		case kind == gmlEnd:
			return fault.CutShort(p.line, "list", opened)
		case kind == gmlClose:
			return fault.At(p.line, "the key %s has no value", fault.Quote(key))
		}
		if wordsOn = 0; kind == gmlWord && line == p.line && p.token[0] >= 'A' && !slices.Contains([]string{"id", "source", "target"}, key) {
			wordsOn = line
		}
		if err := entry(key, kind == gmlOpen); err != nil {
			return err
		}
	}
}

func (p *gmlParser) next() (gmlToken, error) {
	p.token = p.token[:0]
	for inComment := false; ; {
		c, err := p.in.ReadByte()
		switch {
		case errors.Is(err, io.EOF) && len(p.token) > 0:
			return gmlWord, nil
		case errors.Is(err, io.EOF):
			return gmlEnd, nil
		case err != nil:
			return gmlEnd, err
		case len(p.token) > 0 && (c <= ' ' || c == '[' || c == ']' || c == '"'):
			return gmlWord, p.in.UnreadByte()
		case len(p.token) > bounds.Line:
			return gmlEnd, fault.At(p.line, "%w", fault.ErrLongValue)
		case c == '\n':
			p.line, inComment = p.line+1, false
		case inComment || c <= ' ':
		case c == '#' && len(p.token) == 0:
			inComment = true
		case c == '"':
			return gmlString, p.quoted()
		default:
			if p.token = append(p.token, c); c == '[' {
				return gmlOpen, nil
			} else if c == ']' {
				return gmlClose, nil
			}
		}
	}
}

func (p *gmlParser) quoted() error {
	opened := p.line
	for {
		part, err := p.in.ReadSlice('"')
		p.token, p.line = append(p.token, part...), p.line+bytes.Count(part, []byte{'\n'})
		switch {
		case len(p.token) > bounds.Line:
			return fault.At(opened, "%w", fault.ErrLongValue)
		case errors.Is(err, io.EOF):
			return fault.CutShort(p.line, "string", opened)
		case err != nil && len(part) == 0:
			return err
		case err != nil:
			continue
		}
		p.token = p.token[:len(p.token)-1]
		// GML has no escapes, but some writers put a backslash before a quote.
		if after, _ := p.in.Peek(2); !bytes.HasSuffix(p.token, []byte{'\\'}) || len(after) < 2 || after[0] == '\n' || bytes.ContainsRune(after, ']') {
			break
		}
		p.token[len(p.token)-1] = '"'
	}
	if bytes.ContainsRune(p.token, '&') {
		p.token = gmlEntity.ReplaceAllFunc(p.token, func(entity []byte) []byte { return []byte(html.UnescapeString(string(entity))) })
	}
	return nil
}
