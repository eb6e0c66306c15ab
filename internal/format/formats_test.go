package format

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

// everyFormat writes one graph, a weighted triangle with a tail, under the
// name of each format, with a word for the variety where there are several.
func everyFormat(tb testing.TB) map[string]string {
	each := func(layout string) string {
		var text string
		for _, e := range [][]any{{1, 2, 2}, {1, 3, 3}, {2, 3, 4}, {3, 4, 5}, {4, 5, 6}} {
			text += fmt.Sprintf(layout, e...)
		}
		return text
	}
	nodes := func(layout string) string { return lines(5, func(i int) string { return fmt.Sprintf(layout, i+1) }) }
	const cells = "0 2 3 0 0\n2 0 4 0 0\n3 4 0 5 0\n0 0 5 0 6\n0 0 0 6 0\n"
	return map[string]string{
		"edgelist":      each("%d %d %d\n"),
		"edgelist gzip": gzipped("Source,Target,Weight\n" + each("%d,%d,%d\n")),
		"edgelist zip":  zipped("edges", each("%d;%d;%d\n")),
		"edgelist xz":   xzipped(each("%d %d %d\n")),
		"zeek":          "#separator \\x09\n#fields\tid.orig_h\tid.resp_h\tcount\n" + each("%d\t%d\t%d\n"),
		"neo4j":         "_id,_labels,_start,_end,weight\n" + nodes("%d,:N,,,") + each(",,%d,%d,%d\n"),
		"parquet":       parquetOf(tb, []struct{ From, To, Weight int32 }{{1, 2, 2}, {1, 3, 3}, {2, 3, 4}, {3, 4, 5}, {4, 5, 6}}),
		"matrix":        cells,
		"xlsx":          workbookOf(tb, sheet{name: "Data", rows: [][]any{{1, 2, 2}, {1, 3, 3}, {2, 3, 4}, {3, 4, 5}, {4, 5, 6}}}),
		"gml":           "Creator \"me\"\ngraph\n[\n" + nodes(`node [ id 1%[1]d label "%[1]d" ]`) + each("edge [ source 1%d target 1%d value %d ]\n") + "]\n",
		"graphml": `<graphml><key id="a" for="node" attr.name="name"/><key id="b" for="edge" attr.name="weight"/><graph>` +
			nodes(`<node id="n%[1]d"><data key="a">%[1]d</data></node>`) + each(`<edge source="n%d" target="n%d"><data key="b">%d</data></edge>`) + "</graph></graphml>",
		"gexf": "<gexf><graph><nodes>" + nodes(`<node id="n%[1]d" label="%[1]d"/>`) + "</nodes><edges>" +
			each(`<edge source="n%d" target="n%d" weight="%d"/>`) + "</edges></graph></gexf>",
		"xgmml":           "<graph>" + nodes(`<node id="-%[1]d" label="%[1]d"/>`) + each(`<edge source="-%d" target="-%d"><att name="weight" value="%d"/></edge>`) + "</graph>",
		"pajek":           "*Vertices 5\n" + nodes(`%[1]d "%[1]d"`) + "*Edges\n" + each("%d %d %d\n"),
		"pajek matrix":    "*Vertices 5\n*Matrix\n" + cells,
		"pajek lists":     "*Vertices 5\n*Arcslist\n1 2 3\n2 3\n*Edgeslist\n4 3 5\n",
		"mtx":             "%%MatrixMarket matrix coordinate real symmetric\n5 5 5\n" + each("%[2]d %[1]d %[3]d\n"),
		"mtx general":     "%%MatrixMarket matrix coordinate real general\n5 5 10\n" + each("%[2]d %[1]d %[3]d\n%[1]d %[2]d %[3]d\n"),
		"mtx array":       "%%MatrixMarket matrix array real symmetric\n5 5\n" + strings.ReplaceAll("0 2 3 0 0 0 4 0 0 0 5 0 0 6 0 ", " ", "\n"),
		"konect":          "% sym posweighted\n% 5 5 5\n" + each("%d %d %d\n"),
		"metis":           "5 5 001\n2 2 3 3\n1 2 3 4\n1 3 2 4 4 5\n3 5 5 6\n4 6\n",
		"dimacs":          "c a graph\np edge 5 5\n" + each("e %d %d %d\n"),
		"dot":             "graph G {\n" + each("%d -- %d [weight=%d];\n") + "}\n",
		"json":            `{"nodes": [1, 2, 3, 4, 5], "links": [` + strings.TrimSuffix(each(`{"source": "%d", "target": "%d", "weight": %d},`), ",") + "]}",
		"jsonl":           each(`{"source": %d, "target": %d, "weight": %d}` + "\n"),
		"lgl":             "# 1\n2 2\n3 3\n# 2\n3 4\n# 4\n3 5\n5 6\n",
		"adjlist plain":   "#prog\n# GMT today\n# \n1 2 3\n2 3\n3 4\n4 5\n5\n",
		"sif plain":       "1 pp 2 3\n2 pp 3\n4 pd 3 5\n",
		"graph6 plain":    "DxC\n",
		"graph6 sparse":   ":Da@i~\n",
		"graph6 directed": "&DWOOO?\n",
	}
}

func TestOneGraphInEveryFormat(t *testing.T) {
	unseen := slices.DeleteFunc(Names(), func(name string) bool { return name == "biadjacency" || name == "transposed" }) // never detected
	for name, text := range everyFormat(t) {
		format, variety, _ := strings.Cut(name, " ")
		unseen = slices.DeleteFunc(unseen, func(other string) bool { return other == format })
		t.Run(name, func(t *testing.T) {
			hasWeights := !slices.Contains([]string{"plain", "lists", "sparse", "directed"}, variety)
			n, err := Read(t.Context(), strings.NewReader(text), "-", Options{})
			if err != nil {
				t.Fatal(err)
			}
			if got := outline(n); n.Format != format || got != "1~2 | 1~3 | 2~3 | 3~4 | 4~5" || hasWeights != (len(n.Notes) == 1 && n.Notes[0].Text == build.IgnoredWeights) {
				t.Errorf("read as %s: %s, with notes %q", n.Format, got, said(n.Notes))
			}
			e := example{name: "named and weighted", text: text, options: Options{Format: format, Weighted: true}, fails: "no edge weights"}
			if hasWeights {
				e.want, e.fails = "1~2:2 | 1~3:3 | 2~3:4 | 3~4:5 | 4~5:6", ""
			}
			check(t, []example{e})
		})
	}
	if len(unseen) > 0 {
		t.Errorf("no example of %q", unseen)
	}
}

// A format that marks its end or counts its edges can never be cut to a smaller graph.
func TestNoPrefixIsASmallerGraph(t *testing.T) {
	texts := everyFormat(t)
	for name, file := range map[string]string{
		"edgelist gzip": "x.gz", "edgelist zip": "x.zip", "gml": "x.gml", "graphml": "x.graphml", "gexf": "x.gexf", "xgmml": "x.xgmml",
		"pajek matrix": "x.net", "mtx": "x.mtx", "mtx array": "x.mtx", "konect": "out.x", "metis": "x.graph", "dimacs": "x.col",
		"dot": "x.dot", "json": "x.json", "graph6 plain": "x.g6",
	} {
		for end := range len(texts[name]) {
			n, err := Read(t.Context(), strings.NewReader(texts[name][:end]), file, Options{})
			if err == nil && len(n.Ends) != 10 {
				t.Errorf("%q was read as %s: %s", texts[name][:end], n.Format, outline(n))
			}
		}
	}
}

func TestReferenceFiles(t *testing.T) {
	expected, err := os.ReadFile(testgraph.Reference(t, "formats/EXPECTED.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimRight(string(expected), "\n"), "\n")[1:] {
		fields := append(strings.Split(line, "\t"), "")
		t.Run(fields[0], func(t *testing.T) {
			var o Options
			if list, given := strings.CutPrefix(fields[3], "--columns "); given {
				o = columns(list)
			}
			// Without its name, a file must be known by its content.
			n, err := readReference(t, "formats/"+fields[0], o)
			if err != nil {
				t.Fatal(err)
			}
			edges := map[[2]uint32]bool{}
			for ends := range slices.Chunk(n.Ends, 2) {
				if ends[0] != ends[1] {
					edges[[2]uint32{min(ends[0], ends[1]), max(ends[0], ends[1])}] = true
				}
			}
			if got, want := fmt.Sprint(len(n.Labels), len(edges)), fields[1]+" "+fields[2]; got != want {
				t.Errorf("read as %s with nodes and edges %s, want %s", n.Format, got, want)
			}
		})
	}
}

func readReference(t *testing.T, name string, o Options) (*Network, error) {
	file, err := os.Open(testgraph.Reference(t, name))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	return Read(t.Context(), file, "-", o)
}

func TestReferenceTimesNeedNoFlags(t *testing.T) {
	for name, firstTime := range map[string]int64{"CollegeMsg.txt": 1082040961, "soc-sign-bitcoinalpha.csv": 1407470400, "primaryschool.csv": 31220} {
		if n, err := readReference(t, "temporal/"+name, timed); err != nil || n.Times[0] != firstTime*1e9 {
			t.Errorf("%s: %v", name, err)
		}
	}
	if _, err := readReference(t, "temporal/primaryschool.csv", Options{}); err == nil || !strings.Contains(spelled(err), "--columns time,source,target") {
		t.Errorf("time first: %v", err)
	}
}
