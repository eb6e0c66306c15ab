package render

import (
	"encoding/xml"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/shared/wire"
)

// mostFlags bounds the in_ID columns, since each has a value for every node.
const mostFlags = 32

// attribute is a column of the node table. GraphML and GEXF name these types alike.
type attribute struct {
	name, kind string
	value      func(v int32) string
}

// network is a result as both XML formats write it.
type network struct {
	*graph.Graph
	// ids are the nodes' labels, escaped and distinct.
	ids        []string
	attributes []attribute
}

func newNetwork(r *Result) *network {
	return &network{Graph: r.Graph, ids: xmlIDs(r.Graph), attributes: append(groupAttributes(r), membership(r)...)}
}

// membership gives one attribute to colour by, one to search, and one to filter by for each community.
func membership(r *Result) []attribute {
	communities := r.Report.Communities
	within := make([][]int32, r.Graph.Nodes())
	for i, c := range communities {
		for _, v := range r.Graph.Locate(c.Members) {
			if v != graph.NoNode {
				within[v] = append(within[v], int32(i))
			}
		}
	}
	attributes := []attribute{
		{"community", "string", func(v int32) string { return innermost(communities, within[v]) }},
		{"communities", "string", func(v int32) string {
			ids := make([]string, len(within[v]))
			for at, i := range within[v] {
				ids[at] = communities[i].ID
			}
			return strings.Join(ids, " ")
		}},
	}
	for i, c := range communities[:min(len(communities), mostFlags)] {
		attributes = append(attributes, attribute{"in_" + c.ID, "boolean", func(v int32) string {
			_, inside := slices.BinarySearch(within[v], int32(i))
			return strconv.FormatBool(inside)
		}})
	}
	return attributes
}

// innermost prefers a followed group, and then the smallest, so that nested communities all show.
func innermost(communities []wire.Community, among []int32) string {
	var best *wire.Community
	for _, i := range among {
		c := &communities[i]
		if best == nil || c.Followed && !best.Followed || c.Followed == best.Followed && c.K < best.K {
			best = c
		}
	}
	if best == nil {
		return "none"
	}
	return best.ID
}

// xmlEdge has escaped ends, and no weight in an unweighted graph.
type xmlEdge struct{ source, target, weight string }

func (n *network) edges() iter.Seq[xmlEdge] {
	return func(yield func(xmlEdge) bool) {
		for u := range int32(n.Nodes()) {
			for i, v := range n.Neighbors(u) {
				if v < u {
					continue
				}
				edge := xmlEdge{source: n.ids[u], target: n.ids[v]}
				if n.Weighted() {
					edge.weight = decimal(n.InUserUnits(n.Weights(u)[i]))
				}
				if !yield(edge) {
					return
				}
			}
		}
	}
}

// xmlIDs shows the control characters that XML cannot hold, even escaped, by
// Unicode's pictures of them. A label that then equals another gets a prime.
func xmlIDs(g *graph.Graph) []string {
	ids, altered := make([]string, g.Nodes()), map[string]bool{}
	for v, label := range g.Labels() {
		id := strings.Map(legalInXML, label)
		if id != label {
			for altered[id] || g.Find(id) != graph.NoNode {
				id += "′"
			}
			altered[id] = true
		}
		var escaped strings.Builder
		_ = xml.EscapeText(&escaped, []byte(id)) // a strings.Builder does not fail
		ids[v] = escaped.String()
	}
	return ids
}

func legalInXML(r rune) rune {
	switch {
	case r < ' ' && r != '\t' && r != '\n' && r != '\r':
		return '␀' + r
	case r == 0xfffe || r == 0xffff:
		return '\ufffd'
	}
	return r
}
