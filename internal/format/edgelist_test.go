package format

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

const (
	trio         = "ann~bo | ann~cy | bo~cy"
	weightedTrio = "ann~bo:1.5 | ann~cy:3 | bo~cy:2"
	square       = "1~2 | 1~4 | 2~3 | 3~4"
)

func TestAControlCharacterCanBeTheDelimiter(t *testing.T) {
	network, err := Read(t.Context(), strings.NewReader("ann\x01bo\nbo\x01cy\n"), "-", Options{Delimiter: "\x01"})
	if err != nil || !slices.Equal(network.Labels, []string{"ann", "bo", "cy"}) {
		t.Errorf("%+v, %v", network, err)
	}
}

var sameTables = map[string]string{
	"commas":                 "source,target,weight\nann,bo,1.5\nbo,cy,2\ncy,ann,3\n",
	"no header":              "ann,bo,1.5\nbo,cy,2\ncy,ann,3",
	"spaces":                 "  ann  bo 1.5\nbo cy   2 \ncy ann 3\n",
	"tabs and spaces":        "ann\tbo\t1.5\nbo cy 2\ncy\tann 3\n",
	"tabs that line up":      "ann\t\tbo\t1.5\nbo\t\tcy\t2\ncy\t\tann\t3\n",
	"joined, padded header":  "source target weight \nann bo 1.5\nsource target weight \nbo cy 2\ncy ann 3\n",
	"pipes":                  "ann|bo|1.5\nbo|cy|2\ncy|ann|3\n",
	"semicolons":             "From;To;Weight\nann;bo;1,5\nbo;cy;2\ncy;ann;3\n",
	"bare semicolons":        "ann;bo;1,5\nbo;cy;2,0\ncy;ann;3,0\n",
	"spaces, decimal commas": "ann bo 1,5\nbo cy 2,0\ncy ann 3\n",
	"quoted decimal commas":  "ann,bo,\"1,5\"\nbo,cy,2\ncy,ann,3\n",
	"CR":                     "ann,bo,1.5\rbo,cy,2\rcy,ann,3\r",
	"CRLF and Ctrl-Z":        "ann,bo,1.5\r\nbo,cy,2\r\r\ncy,ann,3\r\n\x1a",
	"all quoted":             "\"SOURCE\", \"TARGET\", \"WEIGHT\"\n\"ann\", \"bo\", \"1.5\"\n\"bo\", \"cy\", \"2\"\n\"cy\", \"ann\", \"3\"\n",
	"single quotes":          "'ann' 'bo' 1.5\n'bo' 'cy' 2\n'cy' 'ann' 3\n",
	"reversed columns":       "Weight,Target,Source\n1.5,bo,ann\n2,cy,bo\n3,ann,cy\n",
	"Gephi":                  "Source,Target,Type,Id,Label,timeset,Weight\nann,bo,Undirected,0,,,1.5\nbo,cy,Undirected,1,,,2\ncy,ann,Undirected,2,,,3\n",
	"title":                  "Friends, as of May\n\nsource,target,weight\nann,bo,1.5\nbo,cy,2\ncy,ann,3\n",
	"title without header":   "My friends\nann,bo,1.5\nbo,cy,2\ncy,ann,3\n",
	"export details":         "Report,Friends,\nRows,3,\n,,\nsource,target,weight\nann,bo,1.5\n,,\nbo,cy,2\ncy,ann,3\n,,\n",
	"comments":               "# one\n% two\n// three\nann bo 1.5 # four\n\n \n#bo ann 7\nbo cy 2\ncy ann 3\n",
	"commented header":       "# weight source target\n1.5 ann bo\n2 bo cy\n3 cy ann\n",
	"empty margin":           ",,ann,bo,1.5\n,,bo,cy,2\n,,cy,ann,3\n",
	"sep line":               "sep=;\nann;bo;1.5\nbo;cy;2\ncy;ann;3\n",
	"trailing delimiter":     "source,target,weight\nann,bo,1.5,\nbo,cy,2,\ncy,ann,3,\n",
	"R write.csv":            "\"\",\"from\",\"to\",\"weight\"\n\"1\",\"ann\",\"bo\",1.5\n\"2\",\"bo\",\"cy\",2\n\"3\",\"cy\",\"ann\",3\n",
	"R write.table":          "\"V1\" \"V2\" \"V3\"\n\"1\" \"ann\" \"bo\" 1.5\n\"2\" \"bo\" \"cy\" 2\n\"3\" \"cy\" \"ann\" 3\n",
	"R without quotes":       "from to weight\n1 ann bo 1.5\n2 bo cy 2\n3 cy ann 3\n",
	"pandas without names":   ",0,1,2\n0,ann,bo,1.5\n1,bo,cy,2\n2,cy,ann,3\n",
	"pandas without index":   "0,1,2\nann,bo,1.5\nbo,cy,2\ncy,ann,3\n",
	"numbered names":         "score,gene_A,gene_B\n1.5,ann,bo\n2,bo,cy\n3,cy,ann\n",
	"names with a stem":      "id,from_city,to_city,count\n7,ann,bo,1.5\n8,bo,cy,2\n9,cy,ann,3\n",
	"unknown names":          "Kto,Komu,Weight\nann,bo,1.5\nbo,cy,2\ncy,ann,3\n",
	"single letters":         "u v w\nann bo 1.5\nbo cy 2\ncy ann 3\n",
	"joined files":           "source,target,weight\nann,bo,1.5\n\ufeffsource,target,weight\nbo,cy,2\ncy,ann,3\n",
	"NetworkX dicts":         "ann bo {'weight': 1.5, 'note': 'a, b: c'}\nbo cy {'tags': [1, 2], 'weight': 2}\ncy ann {'weight': np.float64(3.0)}\n",
	"Python tuples":          "('ann', 'bo', 1.5)\n('bo', 'cy', 2)\n('cy', 'ann', 3)\n",
	"arrows":                 "ann -> bo 1.5\nbo -> cy 2\ncy -> ann 3\n",
	"exponents":              "ann,bo,1.5E+00\nbo,cy,+2.\ncy,ann,30e-1\n",
	"line break in a note":   "source,target,weight,note\nann,bo,1.5,\"one,\n\ntwo\"\nbo,cy,2,\ncy,ann,3,\n",
	"Markdown":               "| source | target | weight |\n|---|---|--:|\n| ann | bo | 1.5 |\n| bo | cy | 2 |\n| cy | ann | 3 |\n",
	"rows in quotes":         "\"ann,bo,1.5\"\n\"bo,\"\"cy\"\",2\"\n\"cy,ann,3\"\n",
	"semicolons after rows":  "ann,bo,1.5;;\nbo,cy,2;;\ncy,ann,3;;\n",
	"code fence":             "```csv\nsource,target,weight\nann,bo,1.5\nbo,cy,2\ncy,ann,3\n```\n",
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	for name, text := range sameTables {
		check(t, []example{
			{name: name, text: text, want: trio, says: "--weighted"},
			{name: name + " weighted", text: text, options: weighted, want: weightedTrio},
		})
	}
}

func TestLabelsStayAsWritten(t *testing.T) {
	for _, text := range []string{"(0, 0) (0, 1)\n", "(0, 0),(0, 1)\n", "(0, 0) (0, 1) 2.5\n", "(0, 0),(0, 1),{}\n"} {
		check(t, []example{{name: text, text: text, want: "(0, 0)~(0, 1)"}})
	}
	check(t, []example{
		{name: "zeros", text: "007 7\n7 7.0\n0 00\n", want: "007~7 | 0~00 | 7~7.0"},
		{name: "C# and NA", text: "C# NA\nNA null\nF# C#\n", want: "C#~F# | C#~NA | NA~null"},
		{name: "NA first", text: "source,target\nNA,NA\nNA,US\nUS,DE\nDE,NA\n", want: "DE~NA | DE~US | NA~NA | NA~US"},
		{name: "hashtags", text: "# my tags\n#go #rust\n#rust #zig\n", want: "#go~#rust | #rust~#zig"},
		{name: "some hashtags", text: "ann #go\n#go bo\n", want: "#go~ann | #go~bo"},
		{name: "marked label in a CSV", text: "source,target\nann,bo\n#1 fan,bo\n#ann,cy\n", want: "#1 fan~bo | ann~bo", says: "skipped as comments"},
		{name: "spaces", text: "Ann Lee\tBo Chan\nBo Chan\tLee, Cy\n", want: "Ann Lee~Bo Chan | Bo Chan~Lee, Cy"},
		{name: "commas in every label", text: "Lee, A;Chan, B\nChan, B;Li, C\n", want: "Chan, B~Lee, A | Chan, B~Li, C"},
		{name: "pipes in every label", text: "sp|P1 sp|P2\nsp|P2 sp|P3\n", want: "sp|P1~sp|P2 | sp|P2~sp|P3"},
		{name: "quotes", text: `"a ""b""",c` + "\n" + `"d" e,5'11"` + "\n" + `"f \"g\"","C:\"`, want: `"d" e~5'11" | C:\~f "g" | a "b"~c`},
		{name: "grid", text: "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", want: "(0, 0)~(0, 1) | (0, 1)~(1, 1)"},
		{name: "accents either way", text: "e\u0301 a\n\u00e9 b\n", want: "a~é | b~é"},
		{name: "huge and small ids", text: "99999999 1\n12345678901234567890 99999999\n", want: "12345678901234567890~99999999 | 1~99999999"},
		{name: "loops and repeats", text: "a a\na b\nb a\n", want: "a~a | a~b | a~b"},
		{name: "case", text: "Ann bo\nann. cy\n", want: "Ann~bo | ann.~cy", says: `"Ann" and "ann."`},
		{name: "mixed number styles", text: "1,2.0\n2,3.0\n", says: "7.0"},
	})
}

func TestHeaderOrEdge(t *testing.T) {
	check(t, []example{
		{name: "letters are nodes", text: "a b\nb c\n", want: "a~b | b~c"},
		{name: "one edge", text: "u v", want: "u~v"},
		{name: "numbered nodes", text: "node1,node2\nnode3,node4\n", want: "node1~node2 | node3~node4"},
		{name: "short numbered nodes", text: "a1 a2\nb7 c9\n", want: "a1~a2 | b7~c9"},
		{name: "numbered header", text: "Node1,Node2\nann,bo\nbo,cy\ncy,ann\n", want: trio},
		{name: "title with a comma", text: "Friends, 2024\n\nPerson,Friend\nann,bo\nbo,cy\ncy,ann\n", want: trio},
		{name: "edge before a gap", text: "a b\n\nc d\nd e\n", want: "a~b | c~d | d~e"},
		{name: "nouns", text: "Person,Friend\nann,bo\nbo,cy\ncy,ann\n", want: trio},
		{name: "words that recur", text: "parent child\nchild toy\n", want: "child~parent | child~toy"},
		{name: "from and to as words", text: "go to\nfrom to\nto go\n", want: "from~to | go~to | go~to"},
		{name: "text over numbers", text: "kto,komu\n1,2\n2,3\n3,4\n4,1\n", want: square, says: "--header no"},
		{name: "letters over numbers", text: "i j\n1 2\n2 3\n3 4\n4 1\n", want: square},
		{name: "names with spaces", text: "Node 1 Node 2\n1 2\n2 3\n3 4\n4 1\n", want: square},
		{name: "prose above numbers", text: "Edges from one to another\n1 2\n2 3\n3 4\n4 1\n", want: square},
		{name: "named hub", text: "hub 1\n1 2\n2 3\n3 4\n", want: "1~2 | 1~hub | 2~3 | 3~4"},
		{name: "unknown words over text", text: "Kto,Komu\nann,bo\nbo,cy\ncy,ann\nann,di\ndi,bo\ndi,cy\n", says: "--header yes"},
		{name: "header by flag", text: "Kto,Komu\nann,bo\n", options: Options{Header: "yes"}, want: "ann~bo"},
		{name: "no header by flag", text: "source,target\nann,bo\n", options: Options{Header: "no"}, want: "ann~bo | source~target"},
		{name: "count of nodes", text: "4\n1 2\n2 3\n3 4\n4 1\n", want: square},
		{name: "wrong count", text: "9\n1 2\n2 3\n", fails: "line 1…no target"},
		{name: "counts of both", text: "5 6\n1 2\n2 3\n3 4\n4 5\n5 1\n1 3\n", fails: "line 1…--header yes"},
		{name: "table of nodes", text: "Id,Label\n1,ann\n2,bo\n", fails: "describe nodes"},
		{name: "table of other things", text: "SUID,Town,Size\n" + lines(20, func(i int) string { return fmt.Sprint(7*i, ",t", i%5, ",1") }), fails: `"SUID"…--columns`},
		{name: "no target column", text: "Source,Weight\nann,1\nbo,2\n", fails: "missing"},
		{name: "short names over numbers", text: "x,y,source,target\n1,2,ann,bo\n", want: "ann~bo"},
	})
}

func TestColumnsOption(t *testing.T) {
	const table = "when,who,whom,cost,weight\n5,ann,bo,2,9\n6,bo,cy,3,9\n"
	check(t, []example{
		{name: "roles", text: "x,5,ann,bo\n", options: withWeights(columns("_,weight,source,target")), want: "ann~bo:5"},
		{name: "roles over a header", text: table, options: withTimes(columns("time,source,target")), want: "ann~bo@5 | bo~cy@6"},
		{name: "names", text: table, options: withWeights(columns("who,WHOM,cost")), want: "ann~bo:2 | bo~cy:3"},
		{name: "names with a gap", text: table, options: withTimes(columns("who,whom,_,cost")), want: "ann~bo@2 | bo~cy@3"},
		{name: "pairs", text: table, options: withWeights(columns("target=whom,source=2,weight=cost")), want: "ann~bo:2 | bo~cy:3"},
		{name: "one pair", text: "source,target,weight,cost\nann,bo,1,2\n", options: withWeights(columns("weight=cost")), want: "ann~bo:2"},
		{name: "roles that are names", text: "source,target,id,weight\nann,bo,7,2\n", options: withWeights(columns("source,target,weight")), want: "ann~bo:2"},
		{name: "uneven rows", text: "a b c d\nb c\n", options: columns("source,target"), want: "a~b | b~c"},
		{name: "unknown name", text: table, options: columns("who,where"), fails: `"where"…"whom"`},
		{name: "too few columns", text: "a b\n", options: columns("time,source,target"), fails: "line 1…needs 3 columns"},
		{name: "no target", text: table, options: columns("source,weight"), fails: "--columns…target"},
		{name: "a role twice", text: table, options: columns("source,source"), fails: "twice"},
	})
}

func TestWeights(t *testing.T) {
	check(t, []example{
		{name: "negative", text: "a b 1\nb c -2\n", options: weighted, fails: "line 2…negative"},
		{name: "negative but unused", text: "a b 1\nb c -2\nc d oops\n", want: "a~b | b~c | c~d"},
		{name: "word", text: "a b 1\nb c heavy\n", options: weighted, fails: `line 2…"heavy" is not a number`},
		{name: "word first", text: "a b heavy\nb c 1\n", options: weighted, fails: `line 1…"heavy"`},
		{name: "NaN", text: "a b 1.5\nb c NaN\n", options: weighted, fails: "line 2…not a number"},
		{name: "infinite", text: "a b 1.5\nb c 1e999\n", options: weighted, fails: "line 2…too large"},
		{name: "missing", text: "a,b,1\nb,c,\n", options: weighted, fails: "line 2…no weight"},
		{name: "missing first", text: "a b\nb c 2\nc d\n", options: weighted, fails: "line 1…no weight"},
		{name: "none", text: "a b\n", options: weighted, fails: "no edge weights…leave out --weighted"},
		{name: "zero", text: "a b 0\n", options: weighted, want: "a~b:0"},
		{name: "timestamps", text: "1 2 1082040961\n2 3 1082155839\n", options: weighted, fails: "looks like times…--columns source,target,weight"},
		{name: "timestamps by flag", text: "1 2 1082040961\n", options: withWeights(columns("source,target,weight")), want: "1~2:1.082040961e+09"},
		{name: "beside times", text: "1,2,10,1407470400\n", options: weighted, want: "1~2:10"},
		{name: "two candidates", text: "a b 1 2\nb c 3 4\n", options: weighted, fails: "--columns source,target,weight"},
		{name: "unknown name", text: "source,target,calls\na,b,1\n", options: weighted, want: "a~b:1", says: `"calls"`},
		{name: "only a year", text: "source,target,year\na,b,2001\n", options: weighted, fails: `"year"…--columns source,target,weight`},
		{name: "thousands or fraction", text: "a;b;1,234\nb;c;950\n", options: weighted, fails: "line 1…--decimal"},
		{name: "thousands by flag", text: "a;b;1,234\n", options: Options{Weighted: true, Decimal: "point"}, want: "a~b:1234"},
		{name: "thousands by evidence", text: "a;b;1.234\nb;c;1.000,5\nc;d;2 500\n", options: weighted, want: "a~b:1234 | b~c:1000.5 | c~d:2500"},
		{name: "three decimals", text: "a,b,1.234\n", options: weighted, want: "a~b:1.234"},
		{name: "both marks", text: "a;b;1.5\nb;c;2,5\n", options: weighted, fails: "line 2…decimal mark"},
	})
}

func TestTimes(t *testing.T) {
	for written, want := range map[string]string{
		"1700000000": "2023-11-14T22:13:20", "1700000000.25": "2023-11-14T22:13:20.25", "1700000000250": "2023-11-14T22:13:20.25",
		"1700000000000001": "2023-11-14T22:13:20.000001", "1700000000000000001": "2023-11-14T22:13:20.000000001",
		"1.7e+09": "2023-11-14T22:13:20", "20": "20", "-1.5": "1969-12-31T23:59:58.5", "2024-01-31": "2024-01-31", "20240131": "2024-01-31",
		"2024-01-31T09:30:00Z": "2024-01-31T09:30:00", "2024-01-31 09:30:00.5+01:00": "2024-01-31T08:30:00.5",
		"2024-01-31T09:30": "2024-01-31T09:30:00", "2024/1/31 09:30:00 UTC": "2024-01-31T09:30:00", "20240131T093000Z": "2024-01-31T09:30:00",
		"31/01/2024": "2024-01-31", "1/31/2024 9:30 PM": "2024-01-31T21:30:00", "01.02.2024": "2024-02-01", "31 Jan 2024": "2024-01-31",
	} {
		check(t, []example{{name: written, text: "source,target,time\na,b," + written, options: timed, want: "a~b@" + want}})
	}
	check(t, []example{
		{name: "unnamed", text: "1 2 1082040961\n", options: timed, want: "1~2@2004-04-15T14:56:01"},
		{name: "unnamed and unused", text: "1 2 1082040961\n", want: "1~2", says: "looks like times"},
		{name: "fourth column", text: "1,2,-10,1407470400\n", options: timed, want: "1~2@2014-08-08T04:00:00"},
		{name: "rising steps", text: "a b 1\nb c 1\nc d 2\n", options: timed, want: "a~b@1 | b~c@1 | c~d@2"},
		{name: "all ones", text: "a b 1\nb c 1\n", options: timed, fails: "--columns source,target,time"},
		{name: "could be weights", text: "a b 3\nb c 1\nc d 2\n", options: timed, fails: "--columns source,target,time"},
		{name: "date and clock among spaces", text: "a b 2024-01-31 09:30:00\n", options: timed, want: "a~b@2024-01-31T09:30:00"},
		{name: "date first", text: "2024-01-31,a,b\n2024-02-01,b,c\n", options: timed, want: "a~b@2024-01-31 | b~c@2024-02-01"},
		{name: "day or month", text: "a,b,01/02/2024\n", options: timed, fails: "line 1…day or the month"},
		{name: "a later date shows the order", text: "a,b,01/02/2024\nb,c,13/02/2024\n", options: timed, want: "a~b@2024-02-01 | b~c@2024-02-13"},
		{name: "day numbers", text: "source,target,date\na,b,45322\n", options: timed, says: "spreadsheet"},
		{name: "not a time", text: "source,target,time\na,b,1\nb,c,noon\n", options: timed, fails: `line 3…"noon"`},
		{name: "out of range", text: "source,target,time\na,b,99999999999\n", options: timed, fails: "line 2…out of range"},
		{name: "none", text: "a b\n", options: timed, fails: "--columns source,target,time"},
		{name: "if named", text: "source,target,ts\na,b,5\n", options: Options{TimesIfNamed: true}, want: "a~b@5"},
		{name: "if not named", text: "a,b,1082040961\n", options: Options{TimesIfNamed: true}, want: "a~b"},
	})
}

func TestEndsThatAreNotFirst(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pair := func(from, n int) string {
		u := random.IntN(n)
		return fmt.Sprint(from+u, " ", from+(u+1+random.IntN(n-1))%n)
	}
	contacts := lines(400, func(i int) string { return fmt.Sprint(3000+20*(i/5), " ", pair(100, 30), " 3B 4A") })
	check(t, []example{
		{name: "time first", text: contacts, fails: "--columns time,source,target"},
		{name: "time first, when times are wanted", text: contacts, options: timed},
		{name: "small times first", text: lines(400, func(i int) string { return fmt.Sprint(1+i/20, " ", pair(1, 20)) }), fails: "--columns time,source,target"},
		{name: "Unix time first", text: "1700000000 1 2\n1700000020 2 3\n", fails: "--columns time,source,target"},
		{name: "row numbers first", text: lines(80, func(i int) string { return fmt.Sprint(i, " ", pair(1, 30)) }), fails: "--columns _,source,target"},
		{name: "weight between", text: lines(80, func(int) string { return strings.Replace(pair(1, 30), " ", " 0.5 ", 1) }), fails: "--columns source,_,target"},
		{name: "ratings", text: lines(400, func(i int) string { return fmt.Sprint(1+i/40, " ", 100+i%40, " ", 1+random.IntN(5)) })},
		{name: "star", text: lines(20, func(i int) string { return fmt.Sprint("0 ", i+1, " ", 20-i) })},
	})
}

// Whatever detection looks for, an ordinary edge list must not have it.
func TestOrdinaryEdgeListsAreReadAsTheyAre(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		n, from := rapid.IntRange(8, 60).Draw(t, "nodes"), rapid.IntRange(0, 1).Draw(t, "first id")
		heaviest := rapid.SampledFrom([]int{0, 1, 5, 50}).Draw(t, "heaviest")
		delimiter := rapid.SampledFrom([]string{" ", "\t", ",", ";"}).Draw(t, "delimiter")
		prefix := rapid.SampledFrom([]string{"", "", "n", "user"}).Draw(t, "prefix")
		var rows []string
		for u := range n {
			for v := u + 1; v < n; v++ {
				if v == u+1 || random.IntN(n) < 4 {
					rows = append(rows, fmt.Sprint(prefix, u+from, delimiter, prefix, v+from))
				}
			}
		}
		if rapid.Bool().Draw(t, "shuffled") {
			random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		}
		text := lines(len(rows), func(i int) string {
			if heaviest == 0 {
				return rows[i]
			}
			return fmt.Sprint(rows[i], delimiter, 1+random.IntN(heaviest))
		})
		network, err := Read(t.Context(), strings.NewReader(text), "-", Options{Weighted: heaviest > 0})
		if err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		var got []string
		for ends := range slices.Chunk(network.Ends, 2) {
			got = append(got, network.Labels[ends[0]]+delimiter+network.Labels[ends[1]])
		}
		if !slices.Equal(got, rows) {
			t.Fatalf("read as %v\n%s", network.Decisions, text)
		}
	})
}

func TestDamagedTables(t *testing.T) {
	check(t, []example{
		{name: "empty", file: "dir/x.csv", fails: "dir/x.csv: the file is empty"},
		{name: "blank", file: "-", text: " \n\n", fails: "standard input: the file is empty"},
		{name: "comments only", text: "# nothing\n", fails: "no edges"},
		{name: "header only", text: "source,target\n", fails: "line 1…header but no edges"},
		{name: "short row", text: "1 2\n3\n4 5\n", fails: `line 2…"3" has no target`},
		{name: "short first row", text: "a\nb c\nc d\n", fails: "line 1…no target"},
		{name: "empty source", text: "a,b\n,c\n", fails: "line 2…no source"},
		{name: "empty column", text: "a,,1\nb,,2\n", fails: "line 1…no target"},
		{name: "fenced JSON", text: "```\n{\"source\": 1, \"target\": 2}\n```\n", fails: "code fence"},
		{name: "one column", text: "ann\nbo\n", fails: "line 1…--delimiter"},
		{name: "unquoted comma", text: "source,target\nann,bo\nLee, Cy,bo\n", fails: "line 3…3 fields…quotes"},
		{name: "unquoted space", text: "ann bo\nbo cy\nCy Lee bo\n", fails: "line 3…3 fields"},
		{name: "first and last names", text: "Ann Lee gym\nAnn Lee pub\nBo Chan gym\nCy Li zoo\n", fails: "line 1…spaces"},
		{name: "adjacency list", text: "a b c d\nb c\nc d\n", fails: "--format adjlist"},
		{name: "cut in a row", text: "a,b,1\nb,c,2\nc,d,3\nd,an", fails: "line 4…cut short"},
		{name: "cut in quotes", text: "a,b\nb,\"c\nc,d\n", fails: "line 2…quote"},
		{name: "stray quotes", text: "a,b\n\"b,c\nc\",d\ne,f\n", fails: "line 2…quote"},
		{name: "cut in a dict", text: "a b {}\nb c {}\nc d {'weight': 1", fails: "line 3…cut short"},
		{name: "fewer edges than declared", text: "# Nodes: 3 Edges: 3\n1\t2\n2\t3\n", fails: "line 3…2 edges…declares 3"},
		{name: "a flood of comments", text: strings.Repeat("# note\n", 200_000) + "a b\n", fails: "line 200001…comments"},
		{name: "many comments", text: strings.Repeat("# note\n", 10_000) + "a b\n", want: "a~b"},
		{name: "long label", text: "a b\nb " + strings.Repeat("c", bounds.Label+1), fails: "line 2…limit"},
		{name: "web page", text: "<!DOCTYPE html>\n<html lang=en>", fails: "web page"},
		{name: "LFS pointer", text: "version https://git-lfs.example/spec/v1\noid sha256:1\nsize 9\n", fails: "git lfs pull"},
		{name: "UCINET", text: "dl n=3\nformat = edgelist1\ndata:\n1 2\n", fails: "UCINET"},
	})
}
