package format

import (
	"fmt"
	"strings"
	"testing"
)

// clique lists the pairs of n nodes, numbered from 1, in a layout with two verbs.
func clique(n int, layout string) string {
	var text strings.Builder
	for u := 1; u <= n; u++ {
		for v := u + 1; v <= n; v++ {
			fmt.Fprintf(&text, layout+"\n", u, v)
		}
	}
	return text.String()
}

func TestColumnsThatOnlyLookLikeEnds(t *testing.T) {
	check(t, []example{
		{name: "years", text: "person1,person2,from,to\nann,bo,1990,1995\nann,cy,2001,\nbo,cy,1999,1999\n", want: trio},
		{name: "ids like years", text: "id,kind,from,to\n1,x,1990,1995\n2,x,1995,2001\n", want: "1990~1995 | 1995~2001"},
		{name: "dates", text: "ride,started_at,ended_at,start_station,end_station\n7,2024-01-30,2024-01-31,ann,bo\n", want: "ann~bo"},
		{name: "provenance", text: "drug,target,source\na,x,db\na,y,db\nb,x,db\n", fails: "source=1,target=2…source=3,target=2"},
		{name: "source last", text: "group,target,source\na,bo,ann\na,cy,ann\nb,cy,bo\n", want: trio},
		{name: "layer first", text: clique(8, "1 %d %d 1"), fails: "--columns _,source,target"},
		{name: "layers between", text: clique(8, "%d 1 %d 1") + clique(8, "%d 2 %d 2"), fails: "--columns source,_,target"},
		{name: "Cytoscape's table", text: "length,shared name\n1,a (pp) b\n1,b (pp) c\n2,c (pp) a\n", fails: "Cytoscape…SIF"},
		{name: "users and films", text: "userId,movieId\n1,2\n2,1\n", says: "different kinds"},
		{name: "a kind beside many numbers", text: "ann,bo,5,2,3,4,5,mutual\nbo,cy,5,2,3,4,5,mutual\ncy,ann,5,2,3,4,5,mutual\nann,di,5,2,3,4,5,mutual\n",
			want: "ann~bo | ann~cy | ann~di | bo~cy"},
	})
}

func TestRowsThatOnlyLookLikeEdges(t *testing.T) {
	edges := clique(6, "%d %d")
	for _, counts := range []string{"6 15", "15 6", "8 15", "6 20", "6 15 0", "5 6 15"} {
		check(t, []example{{name: counts, text: counts + "\n" + edges, fails: "line 1…--header yes"}})
	}
	check(t, []example{
		{name: "counts above sparse ids", text: "6 15\n" + clique(6, "%d00 %d00"), fails: "line 1…--header yes"},
		{name: "a new node first", text: "6 7\n" + edges},
		{name: "counts on two lines", text: "4\n4\n1 2\n2 3\n3 4\n4 1\n", want: square},
		{name: "two counts, cut", text: "4\n5\n1 2\n2 3\n", fails: "2 edges…declares 5"},
		{name: "letters above names", text: "u,v\nann,bo\nann,cy\nbob,cy\n", want: "ann~bo | ann~cy | bob~cy"},
		{name: "letters among letters", text: "u,v\na,b\nb,c\nc,a\n", want: "a~b | a~c | b~c | u~v"},
		{name: "pandas above numbers", text: "0,1\n" + clique(4, "%d,%d"), says: "--header yes"},
		{name: "nodes, then edges", text: "id,label\n1,a\n2,b\n\nsource,target\n1,2\n", fails: "line 2…second table"},
		{name: "edges, then nodes", text: "source,target\n1,2\n\nid,label\n1,a\n2,b\n", fails: "line 4…second table"},
	})
}

func TestMatricesThatOnlyLookLikeEdges(t *testing.T) {
	for name, text := range map[string]string{
		"counts":       ",E1,E2,E3\nann,3,2,5\nbo,1,0,4\ncy,2,2,1\ndi,7,1,1\n",
		"two columns":  ",E1,E2\nann,1,0\nbo,1,1\ncy,0,1\n",
		"narrow":       "1,0,1\n0,1,1\n1,1,0\n0,0,1\n",
		"row labels":   "ann,1,0,1\nbo,0,1,1\ncy,1,1,0\ndi,0,0,1\n",
		"fractions":    "1,.5,.2\n.4,1,.3\n.1,.7,1\n",
		"dense, cut":   "0 3 5 1 2\n3 0 4 2 1\n5 4 0 7 3\n",
		"labelled cut": "a,b,c,d\n0,1,1,0\n1,0,0,1\n1,0,0,0\n",
	} {
		check(t, []example{{name: name, text: text, fails: "--format biadjacency"}})
	}
	const indexed = "1,0,1,0,1\n2,1,0,1,0\n3,0,1,0,1\n4,1,0,1,0\n"
	check(t, []example{
		{name: "counts by flag", text: ",E1,E2,E3\nann,3,0,0\nbo,1,2,4\n", options: Options{Format: "biadjacency", Weighted: true},
			want: "E1~ann:3 | E1~bo:1 | E2~bo:2 | E3~bo:4"},
		{name: "ids on the left", text: indexed, want: square},
		{name: "zero in the corner", text: "0,1,2,3,4\n" + indexed, want: square},
		{name: "names on the left", text: "a,0,1,0,1\nb,1,0,1,0\nc,0,1,0,1\nd,1,0,1,0\n", want: "a~b | a~d | b~c | c~d"},
		{name: "ids above", text: "4,3,2,1\n0,1,0,1\n1,0,1,0\n0,1,0,1\n1,0,1,0\n", want: square},
		{name: "rows numbered by R", text: ",a,b,c,d\n" + indexed, want: "a~b | a~d | b~c | c~d"},
	})
}

func TestOtherFormatsAreNotTables(t *testing.T) {
	for kind, text := range map[string]string{
		"UCINET":    "dl n 3 format edgelist1\ndata:\n1 2\n2 3\n",
		"TGF":       "1 1\n2 2\n3 3\n#\n1 2\n2 3\n",
		"NWB":       "*Nodes 2\nid*int label*string\n1 a\n2 b\n",
		"gSpan":     "t # 0\nv 1 1\nv 2 1\ne 1 2 1\n",
		"RDF":       "<urn:a> <urn:p> <urn:b> .\n",
		"XML":       "<gxl id=\"a\">\n<graph id=\"b\">\n",
		"multiline": "#x.py\n# GMT Mon\n# \na 1\nb {}\nb 0\n",
	} {
		check(t, []example{{name: kind, text: text, fails: kind}})
	}
}

func TestATableInAZipMayBeOfNodes(t *testing.T) {
	check(t, []example{
		{name: "beside the edges", text: zipped("graph.txt", "1 2\n", "classes.csv", "1,x\n2,y\n"), fails: "not one network"},
		{name: "named as the edges", text: zipped("about.txt", "Friends\n", "edges.csv", "1,2\n"), want: "1~2"},
	})
}
