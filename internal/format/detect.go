package format

import (
	"bytes"
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"
)

// reader is one format.
type reader struct {
	name       string
	extensions []string
	// matches judges the start of a text. Where content alone is weak evidence,
	// named says that the file has one of the extensions.
	matches func(s sample, named bool) bool
	read    func(*builder, *source) error
}

// readers are tried in order, those with the plainest marks first. A text that
// none matches is a table.
var readers = []reader{
	{"graphml", []string{".graphml"}, hasXMLRoot("graphml"), readGraphML},
	{"gexf", []string{".gexf"}, hasXMLRoot("gexf"), readGEXF},
	{"xgmml", []string{".xgmml"}, hasXMLRoot("graph"), readXGMML},
	{"jsonl", []string{".jsonl", ".ndjson"}, isJSONLines, readJSONLines},
	{"json", []string{".json", ".cyjs"}, isJSON, readJSON},
	{"dot", []string{".dot", ".gv"}, isDOT, readDOT},
	{"gml", []string{".gml"}, isGML, readGML},
	{"pajek", []string{".net", ".paj", ".pajek"}, isPajek, readPajek},
	{"mtx", []string{".mtx", ".mm"}, isMatrixMarket, readMatrixMarket},
	{"konect", []string{".konect"}, isKONECT, readKONECT},
	{"dimacs", []string{".dimacs", ".col", ".clq", ".gr"}, isDIMACS, readDIMACS},
	{"graph6", []string{".g6", ".s6", ".d6", ".graph6", ".sparse6"}, isGraph6, readGraph6},
	{"metis", []string{".graph", ".metis", ".chaco"}, isMETIS, readMETIS},
	{"lgl", []string{".lgl"}, isLGL, readLGL},
	{"adjlist", []string{".adjlist"}, isAdjacencyList, readAdjacencyList},
	{"sif", []string{".sif"}, isSIF, readSIF},
	{"edgelist", []string{".csv", ".tsv", ".edges", ".edgelist", ".ncol"}, nil, readTable},
	{"matrix", nil, nil, readTable},
	{"biadjacency", nil, nil, readTable},
	{"xlsx", []string{".xlsx"}, nil, nil},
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
	name := squash(given)
	if alias, known := formatAliases[name]; known || given == "" {
		return alias, nil
	}
	for _, r := range readers {
		if r.name == name || slices.Contains(r.extensions, "."+name) {
			return r.name, nil
		}
	}
	return "", badOption("--format", "%s is not one of %s", quote(given), strings.Join(Names(), ", "))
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
	{regexp.MustCompile(`^version https://git-lfs`), "this is a Git LFS pointer, not the file itself; fetch the file with git lfs pull"},
	{regexp.MustCompile(`^40\d: [A-Z][a-z]+`), "this is a web server's error message, not a network; download the file again"},
	{regexp.MustCompile(`(?i)^\s*dl[\s,]+(n[rcm]?\s*=|n[rcm]?\s+\d+[\s,]+[a-z]{2}[^#]*data|format[\s=]|labels[\s:])`), "this is a UCINET DL file; save the network as GraphML, Pajek or CSV"},
	{regexp.MustCompile(`(?i)^\s*(node|edge)def>`), "this is a GDF file; save the network as GEXF, GraphML or CSV"},
	{regexp.MustCompile(`(?i)^\s*\*(node|tie) (data|properties)`), "this is a NetDraw VNA file; save the network as GraphML, Pajek or CSV"},
	{regexp.MustCompile(`^\s*(#.*\n)*(LEDA\.GRAPH|\(tlp )`), "this is a LEDA or Tulip file; save the network as GraphML, GML or CSV"},
	{regexp.MustCompile(`^((\d+( [^\d\n].*)?\n){2,}|1 .*\n2 .*\n3 .*\n(\d.*\n)*)#\n\d+ \d+`), "this is a TGF file; save the network as GraphML or GML"},
	{regexp.MustCompile(`^\s*(#.*\n)*(\*Nodes\b|@nodes\s|t # \d+.*\nv |DGS00\d)`), "this is an NWB, LEMON, gSpan or DGS file; save the network as GraphML, GML or CSV"},
	{regexp.MustCompile(`^\s*(#.*\n)*(@prefix |<\w+:\S+> <\S+> .* \.\n)`), "this is RDF; save the subjects and objects as two columns of a CSV"},
	{regexp.MustCompile(networkXStamp.String() + `(.* 0\n)*.* \d+\n.* \{`), "this is a multiline adjacency list; save the network with networkx.write_edgelist"},
}

// detect chooses the reader: by --format, or by content with the name as a hint.
func (b *builder) detect(in *source) (reader, error) {
	if b.options.Format != "" {
		b.decide("format", b.options.Format+", from --format")
		return readerNamed(b.options.Format), nil
	}
	s := in.sample()
	for !s.final && mayStillOpen(s) {
		in.wait()
		s = in.sample()
	}
	if s.whole && len(bytes.TrimSpace(s.text)) == 0 && !in.live {
		return reader{}, errEmpty
	}
	asTable := b.options.Delimiter != "" || b.options.Header == "yes" || b.options.Header == "no" || b.columns.givesEnds()
	for _, r := range readers {
		// These look like tables, so options for a table settle it.
		if asTable && slices.Contains([]string{"metis", "lgl", "adjlist", "sif"}, r.name) {
			continue
		}
		if r.matches != nil && r.matches(s, r.isNamed(in.name)) {
			return r, nil
		}
	}
	for _, kind := range foreign {
		if kind.mark.Match(s.head()) {
			return reader{}, errors.New(kind.advice)
		}
	}
	if lines := firstLines(s.lines(), 1); len(lines) > 0 && documentOpening.Match(lines[0]) {
		return reader{}, fmt.Errorf("%s opens a document, not a table, but a comment or a code fence comes first; remove that", quote(lines[0]))
	}
	return readerNamed("edgelist"), nil
}

var documentOpening = regexp.MustCompile(`^\s*(\{\s*("|$)|\[\s*[{\[]|<\?xml|<graphml|<gexf|(di)?graph\b.*[{\[]\s*$|\*[Vv]ertices)`)

var slowOpening = regexp.MustCompile(`(?i)^\s*(/\*|<|\{\s*$|\[\s*$|(creator|version|graph|digraph|strict|c)(\s|$))`)

// mayStillOpen says whether a live text has shown too little to rule out the
// formats whose opening takes a few lines.
func mayStillOpen(s sample) bool {
	const patience = 40
	lines := firstLines(s.lines(), patience)
	if len(lines) == 0 {
		return !slices.ContainsFunc(slices.Collect(bytes.Lines(s.lines())), func(line []byte) bool {
			return bytes.Count(line, []byte{'#'}) > 1 && isTag(line)
		})
	}
	if len(lines) == patience || !slowOpening.Match(lines[0]) || isJSONLines(s, false) {
		return false
	}
	// "graph theory" is an edge, and so is "c d 2".
	opening := appendWords(nil, lines[0])
	if len(opening) > 2 && isValue(string(opening[2])) {
		return false
	}
	return len(opening) != 2 || opening[1][0] == '"' || string(opening[0]) == "digraph" || bytes.ContainsAny(opening[0], "/<")
}

// head is enough of the sample to hold a format's opening after its comments.
func (s sample) head() []byte { return first(s.text, 32<<10) }

// contentLines splits up to n of the sample's lines into words, without blank lines and comments.
func (s sample) contentLines(n int) [][]string {
	var lines [][]string
	for _, line := range firstLines(s.lines(), n) {
		lines = append(lines, texts(appendWords(nil, line)))
	}
	return lines
}
