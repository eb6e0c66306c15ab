package format

// xgmml reads Cytoscape's XML, in which every attribute is an <att>.
type xgmml struct {
	*xmlWalker
	nodes roster
}

func readXGMML(b *builder, in *source) error {
	x := xgmml{newXMLWalker(in), roster{b: b}}
	if err := x.document("graph", x.member); err != nil {
		return err
	}
	return x.nodes.close()
}

func (x *xgmml) member(e element) error {
	switch {
	case e.is("edge") && e.attr("href") == "":
		return x.edge(e)
	case e.is("node") && e.attr("href") == "": // otherwise a group's reference to a node
		if err := x.nodes.declare([]byte(e.attr("id")), e.attr("label"), e.line); err != nil {
			return err
		}
	}
	return x.children(x.member)
}

func (x *xgmml) edge(e element) error {
	var found attributes
	err := x.children(func(child element) error {
		if child.is("att") {
			x.nodes.b.offer(&found, []byte(child.attr("name")), []byte(child.attr("value")))
		}
		return nil
	})
	if err != nil {
		return err
	}
	if weight := e.attr("weight"); weight != "" {
		x.nodes.b.offer(&found, []byte("weight"), []byte(weight))
	}
	return x.nodes.link([]byte(e.attr("source")), []byte(e.attr("target")), &found, e.line)
}
