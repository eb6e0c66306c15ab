package xmlgraph

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
)

// gexf reads every version of GEXF, whatever its namespace.
type gexf struct {
	*xmlWalker
	b      *build.Builder
	nodes  build.Roster
	titles map[string]string // of edge attributes, by id
	edges  int

	attributes build.Attributes
	periods    []period // of the current edge
	weighed    []period // its weights, if they change over time
}

type period struct{ start, end, weight string }

// ReadGEXF reads Gephi's XML.
func ReadGEXF(b *build.Builder, in *textio.Source) error {
	b.WeightsAreOne, b.Attributes.Strict = true, true
	g := gexf{xmlWalker: newXMLWalker(in), b: b, nodes: build.Roster{B: b}, titles: map[string]string{}}
	if err := g.soleGraph("gexf", g.member); err != nil {
		return err
	}
	return g.nodes.Close()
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
		return g.counted(e, &g.nodes.Count)
	case "edges":
		return g.counted(e, &g.edges)
	case "node":
		if err := g.nodes.Declare([]byte(e.attr("id")), e.attr("label"), e.line); err != nil {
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
	if declared, given := literal.Natural(e.attr("count")); given && err == nil && *total-before < declared {
		g.b.Warn(fmt.Sprintf("line %d declares %d %s, but %d follow", e.line, declared, e.Name.Local, *total-before))
	}
	return err
}

func startOf(e element) string {
	return cmp.Or(e.attr("start"), e.attr("startopen"), e.attr("timestamp"))
}

func endOf(e element) string { return cmp.Or(e.attr("end"), e.attr("endopen")) }

func (g *gexf) edge(e element) error {
	g.attributes.Reset()
	g.periods, g.weighed = g.periods[:0], g.weighed[:0]
	if weight := e.attr("weight"); weight != "" {
		g.b.Offer(&g.attributes, []byte("weight"), []byte(weight))
	}
	if err := g.children(g.edgePart); err != nil {
		return err
	}
	records, err := g.records(period{start: startOf(e), end: endOf(e)})
	if err != nil {
		return fault.At(e.line, "%w", err)
	}
	for _, record := range records {
		found := g.attributes
		if record.weight != "" {
			found[schema.Weight].Value = []byte(record.weight)
		}
		if record.start != "" && g.b.Timed && g.b.Columns.Names[schema.Time] == "" {
			found[schema.Time] = build.Attributes{}[schema.Time]
			g.b.Offer(&found, []byte("start"), []byte(record.start))
			found[schema.Until] = build.Attributes{}[schema.Until]
			if record.end != "" {
				g.b.Offer(&found, []byte("end"), []byte(record.end))
			}
		}
		if err := g.nodes.Link([]byte(e.attr("source")), []byte(e.attr("target")), &found, e.line); err != nil {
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
		g.b.Offer(&g.attributes, name, []byte(e.attr("value")))
		if found := g.b.RoleOf(name); found.Role == schema.Weight && startOf(e)+e.attr("end") != "" {
			g.weighed = append(g.weighed, period{startOf(e), endOf(e), e.attr("value")})
		}
	case "spell", "slice":
		g.periods = append(g.periods, period{start: startOf(e), end: endOf(e)})
	case "timestamp":
		g.periods = append(g.periods, period{start: e.attr("value")})
	}
	return g.children(g.edgePart)
}

// records gives an edge once for each time that it appears, if times are wanted, and otherwise once.
func (g *gexf) records(whole period) ([]period, error) {
	switch {
	case g.b.Timed && len(g.weighed) > 0 && (g.b.Wants(schema.Weight) || len(g.periods) == 0):
		return g.weighed, nil
	case g.b.Timed && len(g.periods) > 0:
		return g.periods, nil
	case len(g.weighed) < 2:
		return []period{whole}, nil
	}
	total := 0.0
	for _, p := range g.weighed {
		weight, err := g.b.Numbers.Weight([]byte(p.weight))
		if err != nil && g.b.Wants(schema.Weight) {
			return nil, err
		}
		total += weight
	}
	g.b.Decide("weights that change over time", "added up")
	whole.weight = strconv.FormatFloat(total, 'e', -1, 64)
	return []period{whole}, nil
}
