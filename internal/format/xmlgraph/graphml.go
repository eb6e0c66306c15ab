package xmlgraph

import (
	"bytes"
	"cmp"

	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
)

// graphML reads GraphML, with the labels that yEd keeps in its drawing data.
type graphML struct {
	*xmlWalker
	nodes      build.Roster
	names      map[[2]string]string // by domain and key id
	defaults   [][2][]byte          // names and values for edges
	attributes build.Attributes
}

// ReadGraphML reads one graph, with the graphs nested in its nodes.
func ReadGraphML(b *build.Builder, in *textio.Source) error {
	g := graphML{xmlWalker: newXMLWalker(in), nodes: build.Roster{B: b}, names: map[[2]string]string{}}
	if err := g.soleGraph("graphml", g.member); err != nil {
		return err
	}
	return g.nodes.Close()
}

func (g *graphML) member(e element) error {
	switch e.Name.Local {
	case "key":
		return g.key(e)
	case "node":
		return g.node(e)
	case "edge":
		return g.edge(e)
	case "hyperedge":
		return fault.At(e.line, "the graph has hyperedges, which are not read; write each as edges between pairs of nodes")
	}
	return nil
}

func (g *graphML) key(e element) error {
	id, domain := e.attr("id"), cmp.Or(e.attr("for"), "all")
	name := cmp.Or(e.attr("attr.name"), id)
	g.names[[2]string{domain, id}] = name
	return g.children(func(child element) error {
		if !child.is("default") || domain != "edge" && domain != "all" || g.nodes.B.RoleOf([]byte(name)).Rank == 0 {
			return nil
		}
		value, err := g.content(nil)
		g.defaults = append(g.defaults, [2][]byte{[]byte(name), value})
		return err
	})
}

func (g *graphML) nameOf(domain string, data element) string {
	id := data.attr("key")
	return cmp.Or(g.names[[2]string{domain, id}], g.names[[2]string{"all", id}], id)
}

func (g *graphML) node(e element) error {
	var label build.NodeLabel
	label.Offer(1, []byte(cmp.Or(e.attr("label"), e.attr("name"))))
	var drawing func(element) error
	drawing = func(part element) error {
		if !part.is("NodeLabel") && !part.is("Label.Text") {
			return g.children(drawing)
		}
		text, err := g.content(nil)
		label.Offer(1, bytes.Join(bytes.Fields(text), []byte{' '}))
		return err
	}
	err := g.children(func(child element) error {
		if child.is("graph") {
			return g.children(g.member)
		}
		text, err := g.content(drawing)
		label.Offer(schema.LabelRank(g.nameOf("node", child)), text)
		return err
	})
	if err != nil {
		return err
	}
	return g.nodes.Declare([]byte(e.attr("id")), label.Text, e.line)
}

func (g *graphML) edge(e element) error {
	b := g.nodes.B
	g.attributes.Reset()
	err := g.children(func(child element) error {
		if !child.is("data") {
			return nil
		}
		text, err := g.content(nil)
		b.Offer(&g.attributes, []byte(g.nameOf("edge", child)), text)
		return err
	})
	if err != nil {
		return err
	}
	if weight := e.attr("weight"); weight != "" {
		b.Offer(&g.attributes, []byte("weight"), []byte(weight))
	}
	for _, fallback := range g.defaults {
		b.Offer(&g.attributes, fallback[0], fallback[1])
	}
	return g.nodes.Link([]byte(e.attr("source")), []byte(e.attr("target")), &g.attributes, e.line)
}
