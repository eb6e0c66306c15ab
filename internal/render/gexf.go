package render

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"io"
)

// GEXF writes the whole graph, with each node's group and communities, in version 1.2, which the most tools read.
func GEXF(w io.Writer, r *Result) error {
	n, out := newNetwork(r), bufio.NewWriter(w)
	fmt.Fprint(out, xml.Header, `<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">
  <meta><creator>Linger</creator></meta>
  <graph mode="static" defaultedgetype="undirected">
    <attributes class="node" mode="static">
`)
	for _, a := range n.attributes {
		fmt.Fprintf(out, `      <attribute id="%[1]s" title="%[1]s" type="%s"/>`+"\n", a.name, a.kind)
	}
	fmt.Fprint(out, "    </attributes>\n    <nodes>\n")
	for v, id := range n.ids {
		fmt.Fprintf(out, `      <node id="%[1]s" label="%[1]s"><attvalues>`, id)
		for _, a := range n.attributes {
			fmt.Fprintf(out, `<attvalue for="%s" value="%s"/>`, a.name, a.value(int32(v)))
		}
		fmt.Fprintln(out, "</attvalues></node>")
	}
	fmt.Fprint(out, "    </nodes>\n    <edges>\n")
	number := 0
	for e := range n.edges() {
		fmt.Fprintf(out, `      <edge id="%d" source="%s" target="%s"`, number, e.source, e.target)
		if number++; e.weight != "" {
			fmt.Fprintf(out, ` weight="%s"`, e.weight)
		}
		fmt.Fprintln(out, "/>")
	}
	fmt.Fprint(out, "    </edges>\n  </graph>\n</gexf>\n")
	return out.Flush()
}
