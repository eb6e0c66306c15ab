package xmlgraph

import (
	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/textio"
)

// xgmml reads Cytoscape's XML, in which every attribute is an <att>.
type xgmml struct {
	*xmlWalker
	nodes build.Roster
}

// ReadXGMML reads Cytoscape's XML.
func ReadXGMML(b *build.Builder, in *textio.Source) error {
	x := xgmml{newXMLWalker(in), build.Roster{B: b}}
	if err := x.document("graph", x.member); err != nil {
		return err
	}
	return x.nodes.Close()
}

func (x *xgmml) member(e element) error {
	switch {
	case e.is("edge") && e.attr("href") == "":
		return x.edge(e)
	case e.is("node") && e.attr("href") == "": // otherwise a group's reference to a node
		if err := x.nodes.Declare([]byte(e.attr("id")), e.attr("label"), e.line); err != nil {
			return err
		}
	}
	return x.children(x.member)
}

func (x *xgmml) edge(e element) error {
	var found build.Attributes
	err := x.children(func(child element) error {
		if child.is("att") {
			x.nodes.B.Offer(&found, []byte(child.attr("name")), []byte(child.attr("value")))
		}
		return nil
	})
	if err != nil {
		return err
	}
	if weight := e.attr("weight"); weight != "" {
		x.nodes.B.Offer(&found, []byte("weight"), []byte(weight))
	}
	return x.nodes.Link([]byte(e.attr("source")), []byte(e.attr("target")), &found, e.line)
}
