package format

import (
	"cmp"
	"fmt"
	"strconv"
)

// gexf reads every version of GEXF, whatever its namespace.
type gexf struct {
	*xmlWalker
	b      *builder
	nodes  roster
	titles map[string]string // of edge attributes, by id
	edges  int

	attributes attributes
	periods    []period // of the current edge
	weighed    []period // its weights, if they change over time
}

type period struct{ start, weight string }

func readGEXF(b *builder, in *source) error {
	b.weightsAreOne, b.attributes.strict = true, true
	g := gexf{xmlWalker: newXMLWalker(in), b: b, nodes: roster{b: b}, titles: map[string]string{}}
	if err := g.soleGraph("gexf", g.member); err != nil {
		return err
	}
	return g.nodes.close()
}

func (g *gexf) member(e element) error {
	switch e.Name.Local {
	case "attributes":
		return g.children(func(attribute element) error {
			if e.attr("class") == "edge" {
				g.titles[attribute.attr("id")] = attribute.attr("title")
			}
			return nil
		})
	case "nodes":
		return g.counted(e, &g.nodes.count)
	case "edges":
		return g.counted(e, &g.edges)
	case "node":
		if err := g.nodes.declare([]byte(e.attr("id")), e.attr("label"), e.line); err != nil {
			return err
		}
		return g.children(g.member)
	case "edge":
		g.edges++
		return g.edge(e)
	}
	return nil
}

// counted reads a list of nodes or edges. Its count is only a hint, and the
// closing tag shows that the list is whole.
func (g *gexf) counted(e element, total *int) error {
	before := *total
	err := g.children(g.member)
	if declared, given := natural(e.attr("count")); given && err == nil && *total-before < declared {
		g.b.warn(fmt.Sprintf("line %d declares %d %s, but %d follow", e.line, declared, e.Name.Local, *total-before))
	}
	return err
}

func startOf(e element) string {
	return cmp.Or(e.attr("start"), e.attr("startopen"), e.attr("timestamp"))
}

func (g *gexf) edge(e element) error {
	g.attributes.reset()
	g.periods, g.weighed = g.periods[:0], g.weighed[:0]
	if weight := e.attr("weight"); weight != "" {
		g.b.offer(&g.attributes, []byte("weight"), []byte(weight))
	}
	if err := g.children(g.edgePart); err != nil {
		return err
	}
	records, err := g.records(startOf(e))
	if err != nil {
		return atLine(e.line, "%w", err)
	}
	for _, record := range records {
		found := g.attributes
		if record.weight != "" {
			found[weightRole].value = []byte(record.weight)
		}
		if record.start != "" && g.b.timed && g.b.columns.names[timeRole] == "" {
			found[timeRole] = attributes{}[timeRole]
			g.b.offer(&found, []byte("start"), []byte(record.start))
		}
		if err := g.nodes.link([]byte(e.attr("source")), []byte(e.attr("target")), &found, e.line); err != nil {
			return err
		}
	}
	return nil
}

func (g *gexf) edgePart(e element) error {
	switch e.Name.Local {
	case "attvalue":
		id := cmp.Or(e.attr("for"), e.attr("id"))
		name := []byte(cmp.Or(g.titles[id], id))
		g.b.offer(&g.attributes, name, []byte(e.attr("value")))
		if found := g.b.roleOf(name); found.role == weightRole && startOf(e)+e.attr("end") != "" {
			g.weighed = append(g.weighed, period{startOf(e), e.attr("value")})
		}
	case "spell", "slice":
		g.periods = append(g.periods, period{start: startOf(e)})
	case "timestamp":
		g.periods = append(g.periods, period{start: e.attr("value")})
	}
	return g.children(g.edgePart)
}

// records gives an edge once for each time that it appears, if times are wanted, and otherwise once.
func (g *gexf) records(start string) ([]period, error) {
	switch {
	case g.b.timed && len(g.weighed) > 0 && (g.b.options.Weighted || len(g.periods) == 0):
		return g.weighed, nil
	case g.b.timed && len(g.periods) > 0:
		return g.periods, nil
	case len(g.weighed) < 2:
		return []period{{start: start}}, nil
	}
	total := 0.0
	for _, p := range g.weighed {
		weight, err := g.b.numbers.weight([]byte(p.weight))
		if err != nil && g.b.options.Weighted {
			return nil, err
		}
		total += weight
	}
	g.b.decide("weights that change over time", "added up")
	return []period{{start, strconv.FormatFloat(total, 'e', -1, 64)}}, nil
}
