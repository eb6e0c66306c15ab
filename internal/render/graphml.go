package render

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"io"
)

// GraphML writes the whole graph, with each node's group and communities.
func GraphML(w io.Writer, r *Result) error {
	n, out := newNetwork(r), bufio.NewWriter(w)
	fmt.Fprint(out, xml.Header, `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="label" for="node" attr.name="label" attr.type="string"/>
`)
	for _, a := range n.attributes {
		fmt.Fprintf(out, `  <key id="%[1]s" for="node" attr.name="%[1]s" attr.type="%s"/>`+"\n", a.name, a.kind)
	}
	if n.Weighted() {
		fmt.Fprintln(out, `  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>`)
	}
	fmt.Fprintf(out, `  <graph id="%s" edgedefault="undirected">`+"\n", r.Report.Graph.ID)
	for v, id := range n.ids {
		fmt.Fprintf(out, `    <node id="%[1]s"><data key="label">%[1]s</data>`, id)
		for _, a := range n.attributes {
			fmt.Fprintf(out, `<data key="%s">%s</data>`, a.name, a.value(int32(v)))
		}
		fmt.Fprintln(out, "</node>")
	}
	for e := range n.edges() {
		if e.weight == "" {
			fmt.Fprintf(out, `    <edge source="%s" target="%s"/>`+"\n", e.source, e.target)
		} else {
			fmt.Fprintf(out, `    <edge source="%s" target="%s"><data key="weight">%s</data></edge>`+"\n", e.source, e.target, e.weight)
		}
	}
	fmt.Fprint(out, "  </graph>\n</graphml>\n")
	return out.Flush()
}
