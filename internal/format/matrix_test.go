package format

import (
	"archive/zip"
	"io/fs"
	"strings"
	"testing"
	"time"

	"github.com/lingergraph/linger/internal/format/bounds"
)

var sameMatrices = map[string]string{
	"empty corner":    ",ann,bo,cy\nann,0,1.5,3\nbo,1.5,0,2\ncy,3,2,0\n",
	"named corner":    "Who knows whom\nname;ann;bo;cy\nann;0;1,5;3\nbo;1,5;0;2\ncy;3;2;0\n",
	"no corner":       "    ann bo cy\nann 0 1.5 3\nbo 1.5 0 2\ncy 3 2 0\n",
	"rows reordered":  ",ann,bo,cy\ncy,3,2,0\nann,0,1.5,3\nbo,1.5,0,2\n",
	"upper half":      ",ann,bo,cy\nann,-,1.5,3\nbo,,-,2\ncy,,,-\n",
	"lower half":      "ann bo cy\nann 0\nbo 1.5 0\ncy 3 2 0\n",
	"column labels":   "ann,bo,cy\n0,1.5,3\n1.5,0,2\n3,2,0\n",
	"row labels":      "ann,0,1.5,3\nbo,1.5,0,2\ncy,3,2,0\n",
	"R with NA":       "\"\",\"ann\",\"bo\",\"cy\"\n\"ann\",NA,1.5,3\n\"bo\",1.5,NA,2\n\"cy\",3,2,NA\n",
	"trailing commas": ",ann,bo,cy,\nann,0,1.5,3,\nbo,1.5,0,2,\ncy,3,2,0,\n,,,,\n",
}

func TestMatrices(t *testing.T) {
	for name, text := range sameMatrices {
		check(t, []example{{name: name, text: text, options: weighted, want: weightedTrio}})
	}
	const bare = "0 1 0 1\n1 0 1 0\n0 1 0 1\n1 0 1 0\n"
	check(t, []example{
		{name: "bare", text: bare, want: square},
		{name: "NumPy", text: strings.NewReplacer("0", "0.000e+00", "1", "1.000e+00").Replace(bare), want: square},
		{name: "size first", text: "4\n" + bare, want: square},
		{name: "R's V1", text: "V1 V2 V3 V4\n1 0 1 0 1\n2 1 0 1 0\n3 0 1 0 1\n4 1 0 1 0\n", want: square},
		{name: "pandas", text: ",0,1,2\n0,0,1,0\n1,1,0,0\n2,0,0,0\n", want: "0~1 | 2"},
		{name: "pandas without index", text: "0,1,2\n0,1,0\n1,0,0\n0,0,0\n", want: "0~1 | 2"},
		{name: "directed", text: "0 2 0\n3 0 1\n0 0 0\n", options: weighted, want: "1~2:2 | 1~2:3 | 2~3:1"},
		{name: "two-mode", text: ",gym,pub,zoo\nann,1,0,1\nbo,0,1,0\n", want: "ann~gym | ann~zoo | bo~pub"},
		{name: "bare two-mode", text: "1 0 1\n0 1 0\n", options: Options{Format: "biadjacency"}, want: "column 1~row 1 | column 2~row 2 | column 3~row 1"},
		{name: "by flag", text: "1 2\n2 0\n", options: Options{Format: "matrix", Weighted: true}, want: "1~1:1 | 1~2:2"},
		{name: "triangle of edges", text: "1 2 3\n2 3 1\n3 1 2\n", options: weighted, want: "1~2:3 | 1~3:2 | 2~3:1"},
		{name: "triangle of edges from 0", text: "0 1 1\n1 2 1\n2 0 1\n", want: "0~1 | 0~2 | 1~2"},
		{name: "cut", text: bare[:24], fails: "line 3…3 rows and 4 columns"},
		{name: "cut in a row", text: bare[:27], fails: "line 4…2 cells"},
		{name: "labelled and cut", text: ",a,b,c,d,e\na,0,1,0,1,0\nb,1,0,1,0,0\n", fails: "2 rows and 5 columns"},
		{name: "word in a cell", text: ",a,b,c\na,0,1,1\nb,1,0,oops\nc,1,1,0\n", fails: `line 3…"oops"`},
		{name: "totals", text: ",a,b,c\na,0,1,0\nb,1,0,0\nc,0,0,0\nTotal,1,1,0\n", fails: `"Total"…totals`},
		{name: "misspelled row", text: ",a,b,c\na,0,1,0\nd,1,0,0\nc,0,0,0\n", fails: `"d"…--format matrix`},
		{name: "matched by label", text: ",b,c,d\na,1,0,0\nb,0,1,1\n", options: Options{Format: "matrix"}, want: "a~b | b~c | b~d"},
		{name: "labels on the right", text: "a,b,c,\n0,1,2,a\n1,0,3,b\n2,3,0,c\n", fails: "line 1…labels of a matrix"},
		{name: "negative", text: "0 1 1\n1 0 -1\n1 -1 0\n", options: weighted, fails: "line 2…negative"},
	})
}

func TestMatrixLargerThanTheSample(t *testing.T) {
	const n = 800
	text := lines(n, func(i int) string { return strings.Repeat("0 ", (i+1)%n) + "1" + strings.Repeat(" 0", n-1-(i+1)%n) })
	network, err := Read(t.Context(), strings.NewReader(text), "-", Options{})
	if err != nil || len(text) <= bounds.Sample || len(network.Labels) != n || len(network.Ends) != 2*n {
		t.Fatalf("a ring of %d nodes in %d bytes: %v", n, len(text), err)
	}
}

func TestWorkbooks(t *testing.T) {
	edges := [][]any{{"Source", "Target", "Weight"}, {"ann", "bo", 1.5}, {"bo", "cy", 2}, {"cy", "ann", 3}}
	nodes := sheet{name: "People", rows: [][]any{{"Id", "Label"}, {1, "ann"}}}
	twice := workbookOf(t, sheet{name: "May", rows: edges}, sheet{name: "June", rows: edges[:2]})
	check(t, []example{
		{name: "title and rounding", options: weighted, want: weightedTrio,
			text: workbookOf(t, sheet{"Data", append([][]any{{"Friends"}, {}}, edges...), map[string]string{"C4": "0"}})},
		{name: "beside the nodes", text: workbookOf(t, nodes, sheet{name: "Data", rows: edges}), want: trio},
		{name: "two candidates", text: twice, fails: `"May", "June"…--sheet`},
		{name: "by flag", text: twice, options: Options{Sheet: "june"}, want: "ann~bo"},
		{name: "labels", want: `#a~say "b" | 007~7`,
			text: workbookOf(t, sheet{"Data", [][]any{{7, 7}, {"#a", `say "b"`}}, map[string]string{"A1": "000"}})},
		{name: "dates", options: timed, want: "a~b@2024-02-01T09:30:00",
			text: workbookOf(t, sheet{name: "Data", rows: [][]any{{"a", "b", time.Date(2024, 2, 1, 9, 30, 0, 0, time.UTC)}}})},
		{name: "matrix", want: "a~b | c", text: workbookOf(t, sheet{name: "Data", rows: [][]any{{nil, "a", "b", "c"}, {"a", nil, 1}, {"b", 1}, {"c"}}})},
		{name: "short row", text: workbookOf(t, sheet{name: "Data", rows: append(edges[:2:2], []any{}, []any{"cy"})}), fails: `sheet "Data"…line 4…no target`},
		{name: "empty", text: workbookOf(t), fails: "no sheet"},
		{name: "sheet cut", text: withSheetsCut(t, twice), options: Options{Sheet: "May"}, fails: "worksheets…cut short"},
		{name: "cut", text: twice[:len(twice)/2], fails: "cut short"},
	})
}

// withSheetsCut packs a workbook again, with every sheet ending before its third row.
func withSheetsCut(t *testing.T, workbook string) string {
	archive, err := zip.NewReader(strings.NewReader(workbook), int64(len(workbook)))
	if err != nil {
		t.Fatal(err)
	}
	var members []string
	for _, member := range archive.File {
		content, _ := fs.ReadFile(archive, member.Name)
		kept, _, _ := strings.Cut(string(content), `<row r="3"`)
		members = append(members, member.Name, kept)
	}
	return zipped(members...)
}
