package format

import (
	"bytes"
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/format/adjacency"
	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/counted"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/jsongraph"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/neo4j"
	"github.com/lingergraph/linger/internal/format/nested"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/table"
	"github.com/lingergraph/linger/internal/format/textio"
	"github.com/lingergraph/linger/internal/format/xmlgraph"
)

// reader is one format.
type reader struct {
	name       string
	extensions []string
	// matches judges the start of a text. Where content alone is weak evidence,
	// named says that the file has one of the extensions.
	matches func(s textio.Sample, named bool) bool
	read    func(*build.Builder, *textio.Source) error
}

// readers are tried in order, those with the plainest marks first. A text that
// none matches is a table.
var readers = []reader{
	{"graphml", []string{".graphml"}, xmlgraph.HasRoot("graphml"), xmlgraph.ReadGraphML},
	{"gexf", []string{".gexf"}, xmlgraph.HasRoot("gexf"), xmlgraph.ReadGEXF},
	{"xgmml", []string{".xgmml"}, xmlgraph.HasRoot("graph"), xmlgraph.ReadXGMML},
	{"neo4j", nil, neo4j.Is, neo4j.Read},
	{"jsonl", []string{".jsonl", ".ndjson"}, jsongraph.IsLines, jsongraph.ReadLines},
	{"json", []string{".json", ".cyjs"}, jsongraph.Is, jsongraph.Read},
	{"dot", []string{".dot", ".gv"}, nested.IsDOT, nested.ReadDOT},
	{"gml", []string{".gml"}, nested.IsGML, nested.ReadGML},
	{"pajek", []string{".net", ".paj", ".pajek"}, counted.IsPajek, counted.ReadPajek},
	{"mtx", []string{".mtx", ".mm"}, counted.IsMatrixMarket, counted.ReadMatrixMarket},
	{"zeek", nil, table.IsZeek, table.ReadZeek},
	{"konect", []string{".konect"}, counted.IsKONECT, counted.ReadKONECT},
	{"dimacs", []string{".dimacs", ".col", ".clq", ".gr"}, counted.IsDIMACS, counted.ReadDIMACS},
	{"graph6", []string{".g6", ".s6", ".d6", ".graph6", ".sparse6"}, counted.IsGraph6, counted.ReadGraph6},
	{"metis", []string{".graph", ".metis", ".chaco"}, counted.IsMETIS, counted.ReadMETIS},
	{"lgl", []string{".lgl"}, adjacency.IsLGL, adjacency.ReadLGL},
	{"adjlist", []string{".adjlist"}, adjacency.IsList, adjacency.ReadList},
	{"sif", []string{".sif"}, adjacency.IsSIF, adjacency.ReadSIF},
	{"edgelist", []string{".csv", ".tsv", ".edges", ".edgelist", ".ncol"}, nil, table.Read},
	{"matrix", nil, nil, table.Read},
	{"biadjacency", nil, nil, table.Read},
	{"transposed", nil, nil, table.ReadTransposed},
	{"xlsx", []string{".xlsx"}, nil, nil},
	{"parquet", []string{".parquet", ".pq"}, nil, nil},
}

var formatAliases = map[string]string{
	"auto": "", "txt": "edgelist", "snap": "edgelist", "matrixmarket": "mtx", "graphviz": "dot",
	"nodelink": "json", "jsonlines": "jsonl", "digraph6": "graph6", "adjacency": "matrix", "excel": "xlsx",
}

// Names lists the formats, as [Options.Format] takes them.
func Names() []string {
	names := make([]string, len(readers))
	for i, r := range readers {
		names[i] = r.name
	}
	slices.Sort(names)
	return names
}

// formatNamed takes a format's name, another usual word for it, or its extension.
func formatNamed(given string) (string, error) {
	name := schema.Squash(given)
	if alias, known := formatAliases[name]; known || given == "" {
		return alias, nil
	}
	for _, r := range readers {
		if r.name == name || slices.Contains(r.extensions, "."+name) {
			return r.name, nil
		}
	}
	return "", fault.BadOption(fault.Format, "%s is not one of %s", fault.Quote(given), strings.Join(Names(), ", "))
}

func (r reader) isNamed(file string) bool { return slices.Contains(r.extensions, path.Ext(file)) }

func isNetworkName(file string) bool {
	return strings.HasPrefix(file, "out.") || slices.ContainsFunc(readers, func(r reader) bool { return r.isNamed(file) })
}

func readerNamed(name string) reader {
	return readers[slices.IndexFunc(readers, func(r reader) bool { return r.name == name })]
}

// foreign lists texts that could pass for a table, and are not one.
var foreign = []struct {
	mark   *regexp.Regexp
	advice string
}{
	{regexp.MustCompile(`(?i)^\s*(<!--[^>]*>\s*)*<(!doctype html|html)`), "this is a web page, not a network; download the raw file"},
	{regexp.MustCompile(`^\s*<(\?xml|!DOCTYPE|!--|[\w:]+(\s+[\w:]+=["']|>\n))`), "this XML is not GraphML, GEXF or XGMML, or is cut short; save the network in one of those"},
	{regexp.MustCompile(`^(.*\n){0,3}(-\[ RECORD 1 \]|\*{9,} 1\. row \*)|^( *\w+ = .*\n){2,}\n *\w+ = `), "this is a query's result with a line for each field; save it with a line for each row, as CSV"},
	{regexp.MustCompile(`^version https://git-lfs`), "this is a Git LFS pointer, not the file itself; fetch the file with git lfs pull"},
	{regexp.MustCompile(`^40\d: [A-Z][a-z]+`), "this is a web server's error message, not a network; download the file again"},
	{regexp.MustCompile(`(?i)^\s*dl[\s,]+(n[rcm]?\s*=|n[rcm]?\s+\d+[\s,]+[a-z]{2}[^#]*data|format[\s=]|labels[\s:])`), "this is a UCINET DL file; save the network as GraphML, Pajek or CSV"},
	{regexp.MustCompile(`(?i)^\s*(node|edge)def>`), "this is a GDF file; save the network as GEXF, GraphML or CSV"},
	{regexp.MustCompile(`(?i)^\s*\*(node|tie) (data|properties)`), "this is a NetDraw VNA file; save the network as GraphML, Pajek or CSV"},
	{regexp.MustCompile(`(?i)^\s*(#.*\n)*\*(intra|inter|multilayer|multiplex|states)\b`), "this is a multilayer or state network of Infomap's; save its links as an edge list"},
	{regexp.MustCompile(`^\s*(#.*\n)*(LEDA\.GRAPH|\(tlp )`), "this is a LEDA or Tulip file; save the network as GraphML, GML or CSV"},
	{regexp.MustCompile(`^((\d+( [^\d\n].*)?\n){2,}|1 .*\n2 .*\n3 .*\n(\d.*\n)*)#\n\d+ \d+`), "this is a TGF file; save the network as GraphML or GML"},
	{regexp.MustCompile(`^\s*(#.*\n)*(\*Nodes\b|@nodes\s|t # \d+.*\nv |DGS00\d)`), "this is an NWB, LEMON, gSpan or DGS file; save the network as GraphML, GML or CSV"},
	{regexp.MustCompile(`^\s*(#.*\n)*(@prefix |<\w+:\S+> <\S+> .* \.\n)`), "this is RDF; save the subjects and objects as two columns of a CSV"},
	{regexp.MustCompile(adjacency.NetworkXStamp.String() + `(.* 0\n)*.* \d+\n.* \{`), "this is a multiline adjacency list; save the network with networkx.write_edgelist"},
}

// detect chooses the reader: by the options, or by content with the name as a hint.
func detect(b *build.Builder, in *textio.Source) (reader, error) {
	if b.Options.Format != "" {
		b.Decide("format", b.Options.Format+", as given")
		return readerNamed(b.Options.Format), nil
	}
	s := in.Sample()
	for !s.Final && mayStillOpen(s) {
		in.Wait()
		s = in.Sample()
	}
	if s.Whole && len(bytes.TrimSpace(s.Text)) == 0 && !in.Live {
		return reader{}, fault.ErrEmpty
	}
	asTable := b.Options.Delimiter != "" || b.Options.Header == "yes" || b.Options.Header == "no" || b.Columns.GivesEnds()
	for _, r := range readers {
		// These look like tables, so options for a table settle it.
		if asTable && slices.Contains([]string{"metis", "lgl", "adjlist", "sif"}, r.name) {
			continue
		}
		if r.name == "neo4j" && b.Columns.GivesEnds() {
			continue
		}
		if r.matches != nil && r.matches(s, r.isNamed(in.Name)) {
			return r, nil
		}
	}
	for _, kind := range foreign {
		if kind.mark.Match(s.Head()) {
			return reader{}, errors.New(kind.advice)
		}
	}
	if lines := textio.FirstLines(s.Lines(), 1); len(lines) > 0 && documentOpening.Match(lines[0]) {
		return reader{}, fmt.Errorf("%s opens a document, not a table, but a comment or a code fence comes first; remove that", fault.Quote(lines[0]))
	}
	return readerNamed("edgelist"), nil
}

var documentOpening = regexp.MustCompile(`^\s*(\{\s*("|$)|\[\s*[{\[]|<\?xml|<graphml|<gexf|(di)?graph\b.*[{\[]\s*$|\*[Vv]ertices)`)

var slowOpening = regexp.MustCompile(`(?i)^\s*(/\*|<|\{\s*$|\[\s*$|(creator|version|graph|digraph|strict|c)(\s|$))`)

// mayStillOpen says whether a live text has shown too little to rule out the
// formats whose opening takes a few lines.
func mayStillOpen(s textio.Sample) bool {
	const patience = 40
	lines := textio.FirstLines(s.Lines(), patience)
	if len(lines) == 0 {
		return !slices.ContainsFunc(slices.Collect(bytes.Lines(s.Lines())), func(line []byte) bool {
			return bytes.Count(line, []byte{'#'}) > 1 && delimited.IsTag(line)
		})
	}
	if len(lines) == patience || !slowOpening.Match(lines[0]) || jsongraph.IsLines(s, false) {
		return false
	}
	// "graph theory" is an edge, and so is "c d 2".
	opening := textio.AppendWords(nil, lines[0])
	if len(opening) > 2 && literal.IsValue(string(opening[2])) {
		return false
	}
	return len(opening) != 2 || opening[1][0] == '"' || string(opening[0]) == "digraph" || bytes.ContainsAny(opening[0], "/<")
}
