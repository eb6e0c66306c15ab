package format

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/encoding/graph6"
	"gonum.org/v1/gonum/graph/simple"
	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

func TestGML(t *testing.T) {
	const pair = "graph [ node [ id 1 ] node [ id 2 ]\n"
	check(t, []example{
		{name: "entities", want: `A&M é~say "[hi]" & R&D`,
			text: `graph [ # hi ]` + "\n" + `node [ id 1 label "A&M &#233;" source "x" ] node [ id 2 label "say &quot;[hi]\" &amp; R&D" ] edge [ source 1 target 2 ] ]`},
		{name: "edges first, with drawing", want: "a~b | c",
			text: `graph[edge[source 1 target 2 graphics[source 9]] node[id 1 name "a"] node[id 2 name "x" label "b"] node[id 3 label "c"]]`},
		{name: "same label", want: "x (1) (1)~x (2) | x (1)", says: "kept apart",
			text: `graph [ node [ id 1 label "x" ] node [ id 2 label "x" ] node [ id 3 label "x (1)" ] edge [ source 1 target 2 ] ]`},
		{name: "odd keys", text: "graph [ node [ id 1\nModularity Class \"1\"\n2010pop 5\nlabel \"a\" ] edge [ source 1 target 1 ] ]", want: "a~a"},
		{name: "weight by flag", text: pair + "edge [ source 1 target 2 km 7 value 1 ] ]", options: withWeights(columns("weight=km")), want: "1~2:7"},
		{name: "weight by another name", text: pair + "edge [ source 1 target 2 km 7 ] ]", options: weighted, fails: `"km"…--columns weight=NAME`},
		{name: "weight missing", text: pair + "edge [ source 1 target 2 value 2 ]\nedge [ source 1 target 2 ] ]", options: weighted, fails: "line 3…no weight"},
		{name: "undeclared", text: pair + "edge [ source 1 target 3 ] ]", fails: `line 2…"3"`},
		{name: "id twice", text: pair + "node [ id 1 ] ]", fails: "line 2…second node"},
		{name: "cut", text: pair + "edge [ source 1 target 2 ]\n", fails: "line 3…opens on line 1…cut short"},
		{name: "two graphs", text: pair + "] graph [ ]", fails: "second graph"},
		{name: "deep", text: "graph [ " + strings.Repeat("a [ ", 1000), fails: "nesting"},
	})
}

func TestXML(t *testing.T) {
	secret := filepath.Join(t.TempDir(), "secret")
	if err := os.WriteFile(secret, []byte("hidden"), 0o600); err != nil {
		t.Fatal(err)
	}
	const changing = `<gexf><graph><edges><edge source="a" target="b"><attvalues><attvalue for="weight" value="2" start="10"/>
		<attvalue for="weight" value="3" start="20"/></attvalues><spells><spell start="10" end="30"/></spells></edge></edges></graph></gexf>`
	check(t, []example{
		{name: "default weight", options: weighted, want: "a~b:4 | b~c:2", text: `<graphml><key id="w" for="edge" attr.name="Weight"><default>4</default></key>
			<graph><edge source="a" target="b"/><edge source="b" target="c"><data key="w"> 2 </data></edge></graph></graphml>`},
		{name: "yEd groups", want: "Ann Lee~g | b", text: `<graphml xmlns:y="y"><graph><node id="g"><graph><node id="a"><data key="d"><y:Shape><y:NodeLabel>Ann
			Lee<y:Model>x</y:Model></y:NodeLabel></y:Shape></data></node><node id="b"/></graph></node><edge source="a" target="g"/></graph></graphml>`},
		{name: "labels in the tag", text: `<graphml><graph><node id="1" label="a"/><node id="2" name="b"/><edge source="1" target="2"/></graph></graphml>`, want: "a~b"},
		{name: "hyperedge", text: "<graphml><graph>\n<hyperedge/></graph></graphml>", fails: "line 2…hyperedges"},
		{name: "two graphs", text: "<graphml><graph/><graph/></graphml>", fails: "second graph"},
		{name: "GEXF's default weight", options: weighted, want: "a~b:1 | b~c:2",
			text: `<gexf><graph><edges><edge source="a" target="b"/><edge source="b" target="c" weight="2"/></edges></graph></gexf>`},
		{name: "changing weights", text: changing, options: weighted, want: "a~b:5"},
		{name: "spells", text: changing, options: timed, want: "a~b@10"},
		{name: "changing weights in time", text: changing, options: withWeights(timed), want: "a~b:2@10 | a~b:3@20"},
		{name: "external entity", fails: "line 2…never expanded",
			text: `<!DOCTYPE gexf [<!ENTITY x SYSTEM "file://` + secret + `">]>` + "\n" + `<gexf><graph><edges><edge source="&x;" target="b"/></edges></graph></gexf>`},
		{name: "cut", text: "<gexf>\n<graph><edges><edge source='a' target='b'/>", fails: "line 2…cut short"},
		{name: "mismatched", text: "<gexf>\n<graph></gexf>", fails: "line 2…damaged"},
		{name: "deep", text: "<gexf>" + strings.Repeat("<a>", 1000), fails: "nesting"},
		{name: "other XML", text: `<?xml version="1.0"?> <svg a="b"/>`, fails: "not GraphML"},
	})
}

func TestPajek(t *testing.T) {
	check(t, []example{
		{name: "labels and drawing", options: weighted, want: `3~b:1 | Ann "A" Lee~b:2.5 | 4`,
			text: "% note\n*Network x\n*vertices 4\n 1 \"Ann \"A\" Lee\" 0.1 0.2\n 2 b 0.3 box\n*Arcs :1 \"likes\"\n1 2 2.5 c Blue\n*Edges\n2 3 c Red\n"},
		{name: "uneven vertex lines", text: "*Vertices 2\n1 \"a\" 0.1 0.2 0.3\n2 \"b c\"\n*Edges\n1 2\n", want: "a~b c"},
		{name: "labels without double quotes", text: "*Vertices 3\n1 Ann Lee 0.1 0.2\n2 'Bo Li'\n3 Zo&#235; ic Red\n*Edges\n1 2\n*End\n", want: "Ann Lee~Bo Li | Zoë"},
		{name: "two-mode matrix", text: "*Vertices 3 1\n1 a\n2 x\n3 y\n*Matrix\n0\n1\n", want: "a~y | x"},
		{name: "project", text: "*Network n\n*Vertices 2\n*Edges\n1 2\n*Partition p\n*Vertices 2\n1\n2\n", want: "1~2"},
		{name: "from 0", text: "*Vertices 2\n0 a\n1 b\n*Edges 1\n0 1\n", want: "a~b"},
		{name: "out of range", text: "*Vertices 2\n*Edges\n1 3\n", fails: "line 3…1 to 2"},
		{name: "fewer edges", text: "*Vertices 2\n*Edges 2\n1 2\n", fails: "declares 2"},
		{name: "cut in the vertices", text: "*Vertices 3\n1 a\n", fails: "line 2…cut short"},
		{name: "cut in an edge", text: "*Vertices 3\n*Edges\n1 2\n2", fails: "line 4…cut short"},
		{name: "cut before a value", text: "*Vertices 30\n*Edges\n1 2 1\n2 3 1\n3 4 1\n4 2", fails: "line 6…cut short"},
		{name: "two networks", text: "*Vertices 2\n*Edges\n1 2\n*Network b\n*Vertices 2\n", fails: "line 5…second graph"},
		{name: "vast", text: "*Vertices 999999999\n*Edges\n1 2\n", fails: "line 1…unmentioned"},
	})
}

func TestCountedFormats(t *testing.T) {
	const market = "%%MatrixMarket matrix coordinate real general\n"
	check(t, []example{
		{name: "size in a comment", text: "%MatrixMarket matrix coordinate real symmetric\n% 3 3 1\n2 1 5\n", want: "1~2 | 3"},
		{name: "no size", text: "%MatrixMarket matrix coordinate pattern symmetric\n2 1\n3 1\n", want: "1~2 | 1~3", says: "no size line"},
		{name: "no banner", file: "x.mtx", text: "3 3 1\n2 1\n", want: "1~2 | 3"},
		{name: "stored zero", text: market + "3 3 2\n1 2 1\n2 3 0.0\n", want: "1~2 | 3"},
		{name: "rectangular", text: market + "1 2 1\n1 1 1\n", want: "column 1~row 1 | column 2", says: "different nodes"},
		{name: "more entries", text: market + "3 3 1\n1 2 1\n2 3 1\n", fails: "2 values, but declares 1"},
		{name: "index 0", text: market + "3 3 1\n0 2 1\n", fails: "line 3…1 to 3"},
		{name: "vast matrix", text: market + "999999999 999999999 1\n1 2 1\n", fails: "line 2…unmentioned"},
		{name: "KONECT bipartite", text: "% bip unweighted\n1 1\n2 1\n", want: "left 1~right 1 | left 2~right 1", says: "two kinds"},
		{name: "KONECT isolated", text: "% sym unweighted\n% 1 3 3\n1 2\n", want: "1~2 | 3"},
		{name: "KONECT times", text: "% asym positive\n1\t2  1\t1700000000\n", options: timed, want: "1~2@2023-11-14T22:13:20"},
		{name: "KONECT removals", text: "% asym dynamic\n1 2 +1 5\n2 3 +1 6\n1 2 -1 7\n", want: "2~3 | 1"},
		{name: "METIS blank lines", text: "% c\n4 1\n\n3\n% c\n2\n", want: "2~3 | 1 | 4"},
		{name: "METIS like an edge list", text: "4 4\n2 4\n1 3\n2 4\n1 3\n", want: square},
		{name: "METIS node weights", text: "2 1 011 2\n7 8 2 5\n7 8 1 5\n", options: weighted, want: "1~2:5"},
		{name: "METIS one-sided", file: "x.graph", text: "3 2\n2 3\n1\n2\n", fails: "both of its nodes"},
		{name: "METIS miscounted", file: "x.graph", text: "3 3\n2\n1 3\n2\n", fails: "2 edges, but declares 3"},
		{name: "edge list named like METIS", file: "x.graph", text: "1 2\n2 3\n3 4\n4 1\n", want: square},
		{name: "vast METIS", file: "x.graph", text: "999999999 1\n2\n1\n", fails: "unmentioned"},
		{name: "two in graph6", text: "DxC\nDxC\n", fails: "line 2…second graph"},
		{name: "vast sparse6", text: ":~~?_????" + "?????\n", fails: "nodes"},
		{name: "SIF with tabs", file: "x.sif", text: "Ann Lee\tknows well\tbo\tcy\ndi\n", want: "Ann Lee~bo | Ann Lee~cy | di"},
		{name: "SIF with tabs and spaces", file: "x.sif", text: "ann\tpp\tbo\nbo pp cy\ncy pp ann\nde la Cruz\n", want: trio + " | de la Cruz"},
		{name: "SIF with a stray tab", file: "x.sif", text: "a pp b\t\n", want: "a~b"},
		{name: "SIF with commas", file: "x.sif", text: "a,pp,b\n", want: "a~b"},
		{name: "SIF with scores", file: "x.sif", text: "a pp b 2\nb pp c 0.5\n", options: weighted, want: "a~b:2 | b~c:0.5"},
		{name: "SIF of numbers", file: "x.sif", text: "1 pp 2 4\n3 pp 2 4\n", want: square},
		{name: "SIF with a header", file: "x.sif", text: "PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\tDB\nann\tpp\tbo\tx\n", want: "ann~bo"},
		{name: "KONECT with more words", text: "% bip unweighted 1 1 1\n1 1\n", want: "left 1~right 1"},
		{name: "SIF short", file: "x.sif", text: "a pp b\nb pp\n", fails: "line 2…second node"},
		{name: "SIF by its content", text: "a likes b\nb likes c\nc likes a\n", want: "a~b | a~c | b~c"},
		{name: "neighbours after a colon", text: "1: 2 4\n2: 1 3\n3: 2 4\n4: 1 3\n", want: square},
		{name: "comments are not LGL", text: "# one\n1 2\n2 3\n# two\n3 4\n4 1\n", want: square},
	})
}

func TestGraph6AgreesWithGonum(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		n := rapid.IntRange(5, 70).Draw(t, "nodes")
		g := simple.NewUndirectedGraph()
		want := Network{Labels: build.Numbered("", n)}
		for v := range n {
			g.AddNode(simple.Node(v))
			if u := rapid.IntRange(0, v).Draw(t, "neighbour"); u < v || v == 1 {
				u = min(u, v-1)
				g.SetEdge(g.NewEdge(simple.Node(u), simple.Node(v)))
				want.Ends = append(want.Ends, uint32(u), uint32(v))
			}
		}
		got, err := Read(t.Context(), strings.NewReader(string(graph6.Encode(g))), "-", Options{})
		if err != nil || outline(got) != outline(&want) {
			t.Fatalf("%s: %v", string(graph6.Encode(g)), err)
		}
	})
}

func TestDOT(t *testing.T) {
	set := "{" + lines(1100, func(i int) string { return fmt.Sprint(i) }) + "}"
	check(t, []example{
		{name: "chains, sets and ports", want: "a~b | b~c | b~d | é f", text: "/* x */ digraph { rankdir=LR; a:n -> \"b\" -> {c d}; subgraph s { \"é f\" } } // end"},
		{name: "labels", text: `graph { node [label="\N"]; 0 [label="Ann\nLee"]; 1 [name="say \"b\""]; 2 [label=<<b>x</b>>]; 0 -- 1 }`, want: `Ann Lee~say "b" | 2`},
		{name: "weights", options: weighted, want: "a~b:1 | b~c:4 | c~d:2.5 | d~e:1", text: `graph { a--b; { edge [weight=4]; b--c; c--d [weight="2.5"] } d--e }`},
		{name: "igraph's exponents", text: "graph { a -- b [\n weight=1e-07\n] }", options: weighted, want: "a~b:1e-07"},
		{name: "strict", text: "strict graph { a--b; b--a }", want: "a~b"},
		{name: "negative", text: "graph { a--b [weight=-1] }", options: weighted, fails: `"a" to "b"…negative`},
		{name: "cut", text: "graph {\na--b\n", fails: "line …cut short"},
		{name: "damaged", text: "graph {\na--;\n}", fails: "line 2…column 4"},
		{name: "deep", text: "graph " + strings.Repeat("{", 1000), fails: "nesting"},
		{name: "multiplying", text: "graph {" + set + "--" + set + "}", fails: "limit"},
	})
}

func TestJSON(t *testing.T) {
	for name, text := range map[string]string{
		"NetworkX":     `{"graph": {"name": "x"}, "nodes": [{"id": "a", "x": NaN}, {"id": "b"}, {"id": "c"}], "edges": [{"source": "a", "target": "b", "key": 0, "weight": 2}]}`,
		"old NetworkX": `{"graph": [["name", "x"]], "nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}], "links": [{"source": 0, "target": 1, "weight": 2}]}`,
		"d3 positions": `{"links": [{"source": 1, "target": 2, "value": 2}], "nodes": [{"name": "c"}, {"name": "a"}, {"name": "b"}]}`,
		"d3 names":     `{"nodes": [{"name": "c"}, {"name": "\u0061"}, {"name": "b"}], "links": [{"source": "a", "target": "b", "value": "2"}]}`,
		"d3 objects":   `{"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}], "links": [{"source": {"id": "a"}, "target": {"id": "b"}, "value": 2}]}`,
		"vis":          `{"nodes": [{"id": 7, "label": "a"}, {"id": 8, "label": "b"}, {"id": 9, "label": "c"}], "edges": [{"from": 7, "to": 8, "value": 2}]}`,
		"Cytoscape": `{"data": {}, "elements": {"nodes": [{"data": {"id": "1", "name": "a"}}, {"data": {"id": "2", "name": "b"}}, {"data": {"id": "c"}}],
			"edges": [{"data": {"id": "3", "source": "1", "target": "2", "weight": 2}}]}}`,
		"Cytoscape's list": `[{"data": {"id": "a"}}, {"data": {"id": "b"}}, {"data": {"id": "c"}}, {"data": {"id": "e", "source": "a", "target": "b", "weight": 2}}]`,
		"JSON Graph":       `{"graph": {"nodes": {"a": {}, "x": {"label": "b"}, "c": {}}, "edges": [{"source": "a", "target": "x", "metadata": {"weight": 2}}]}}`,
	} {
		check(t, []example{{name: name, text: text, options: weighted, want: "a~b:2 | c"}})
	}
	check(t, []example{
		{name: "records", text: `[{"Source": "a", "Target": 7}]`, want: "7~a"},
		{name: "pairs", text: `[["a", "b", {"weight": 2}], ["b", "c", 3]]`, options: weighted, want: "a~b:2 | b~c:3"},
		{name: "tuples as ids", text: `{"nodes": [{"id": [0, 1]}, {"id": [1,1]}], "links": [{"source": [0,1], "target": [1, 1]}]}`, want: "[0,1]~[1,1]"},
		{name: "matrix", text: "[[0,1,1],[1,0,1],[1,1,0]]", fails: "matrix"},
		{name: "matrix of weights", text: "[[0,2,3],[2,0,1],[3,1,0]]", fails: "matrix"},
		{name: "header", text: `[["count", "to", "from"], [2, "a", "b"]]`, options: weighted, want: "a~b:2"},
		{name: "columns", text: `{"source": ["a", "b"], "target": ["b", "c"]}`, want: "a~b | b~c"},
		{name: "columns of links", text: `{"links": {"source": [0, 1], "target": [1, 2]}}`, fails: "lists under keys"},
		{name: "numbers as nodes", text: `{"nodes": [2, 1, 3], "links": [[1, 2]]}`, want: "1~2 | 3"},
		{name: "node as the id", text: `{"nodes": [{"node": 1, "name": "a"}, {"node": 2, "name": "b"}, {"node": 3, "name": "c"}], "links": [[1, 2]]}`, want: "a~b | c"},
		{name: "no links", text: `{"nodes": [], "adjacency": []}`, fails: `no "links"`},
		{name: "unknown node", text: "{\"nodes\": [{\"id\": \"a\"}],\n\"links\": [\n{\"source\": \"a\", \"target\": \"z\"}]}", fails: `line 3…"z"`},
		{name: "cut", text: "{\"links\": [\n[1, 2],\n[2,", fails: "line 3…cut short"},
		{name: "damaged", text: "{\"links\": [\n[1, 2],\n{\"a\":\n oops}]}", fails: "line 4…damaged"},
		{name: "deep", text: strings.Repeat(`{"graph":`, 1000), fails: "nesting"},
		{name: "lines with times", text: `{"src": "a", "dst": "b", "time": "2024-01-31"}`, options: Options{TimesIfNamed: true}, want: "a~b@2024-01-31"},
		{name: "lines laid out by jq", text: "{\n \"u\": 1,\n \"v\": 2\n}\n{\n \"u\": 2,\n \"v\": 3\n}\n", want: "1~2 | 2~3"},
		{name: "lines with other keys", text: `{"who": "a", "whom": "b"}`, fails: `"who"…--columns`},
		{name: "lines with keys by flag", text: `{"who": "a", "whom": "b"}`, options: columns("who,whom"), want: "a~b"},
		{name: "line without a target", text: "[1, 2]\n\n[3, null]\n", fails: "line 3…no target"},
		{name: "line cut", text: "[1, 2]\n[3, 4", fails: "line 2…cut short"},
	})
}
