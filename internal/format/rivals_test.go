package format

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lingergraph/linger/internal/format/fault"
)

var people = strings.Fields("ann bob cal dee eve fay gus hal ida jon kim lou max ned oli")

// clubEdges are three cliques of five in a ring.
func clubEdges() (edges [][2]int) {
	for u := range people {
		for v := u + 1; v < u/5*5+5; v++ {
			edges = append(edges, [2]int{u, v})
		}
	}
	return append(edges, [2]int{4, 5}, [2]int{9, 10}, [2]int{0, 14})
}

// club writes a row for each edge. In the layout, {u} and {v} are the ends' names, {U} and {V} their numbers,
// {cu} and {cv} their cliques, {i} counts the rows, {t} and {e} are a start and an end, {k} is 0 or 1 and {w} is from 1 to 5.
func club(header, layout string) string {
	edges := clubEdges()
	return header + lines(len(edges), func(i int) string {
		u, v, n := edges[i][0], edges[i][1], strconv.Itoa
		return strings.NewReplacer("{u}", people[u], "{v}", people[v], "{U}", n(u+1), "{V}", n(v+1), "{cu}", n(u/5), "{cv}", n(v/5), "{i}", n(i),
			"{t}", n(1700000000+60*i), "{e}", n(1700000030+60*i), "{k}", n(i%2), "{w}", n(1+i*2%5)).Replace(layout)
	})
}

// clubOf is the outline of the club with its ends labelled in these ways.
func clubOf(t *testing.T, source, target string) string {
	t.Helper()
	n, err := Read(t.Context(), strings.NewReader(club("", source+"\t"+target)), "-", Options{Columns: []string{"source", "target"}, Header: "no", Delimiter: "tab", Split: "none"})
	if err != nil {
		t.Fatal(err)
	}
	return outline(n)
}

// byNode writes a row for each node with later neighbours.
func byNode(header string, row func(node string, neighbours []string) string) string {
	for u, node := range people {
		var neighbours []string
		for _, edge := range clubEdges() {
			if edge[0] == u {
				neighbours = append(neighbours, people[edge[1]])
			}
		}
		if neighbours != nil {
			header += row(node, neighbours) + "\n"
		}
	}
	return header
}

func applied(remedy fault.Remedy) (o Options) {
	for _, s := range remedy.Settings {
		switch s.Option {
		case fault.Columns:
			o.Columns = strings.Split(s.Value, ",")
		case fault.Format:
			o.Format = s.Value
		case fault.Header:
			o.Header = s.Value
		case fault.Split:
			o.Split = s.Value
		case fault.SkipBadRows:
			o.SkipBadRows = true
		}
	}
	return o
}

// checkRefused wants an error, one of whose remedies gives the right graph.
func checkRefused(t *testing.T, name, text, want string) {
	t.Helper()
	n, refusal := Read(t.Context(), strings.NewReader(text), "-", Options{})
	if refusal == nil {
		t.Errorf("%s: read without a doubt as %.80s", name, outline(n))
		return
	}
	for _, remedy := range fault.RemediesOf(refusal) {
		if n, err := Read(t.Context(), strings.NewReader(text), "-", applied(remedy)); err == nil && outline(n) == want {
			return
		}
	}
	t.Errorf("%s: no remedy gives the graph: %s", name, spelled(refusal))
}

func TestAReadingThatClearlyWinsIsTaken(t *testing.T) {
	byName, byNumber := clubOf(t, "{u}", "{v}"), clubOf(t, "{U}", "{V}")
	for _, c := range [][3]string{
		{"caller_no,called_no,start,end", "{u},{v},{t},{e}", byName},
		{"who,whom,start,end", "{U},{V},{t},{e}", byNumber},
		{"person_a,person_b,from,to", "{u},{v},{t},{e}", byName},
		{"from,to,id1,id2", "{t},{e},{U},{V}", byNumber},
		{"from,to,wer,wen", "{t},{e},{u},{v}", byName},
		{"i,j,from,to", "{U},{V},{i}00,{i}50", byNumber},
		{"actor1,actor2,from,to", "{u},{v},199{w},200{w}", byName},
		{"kto,komu,start,end", "{u},{v},09:1{w},10:2{w}", byName},
		{"src_bytes,dst_bytes,src_port,dst_port,src_ip,dst_ip", "1{i},9{i},40{i},80,{u},{v}", byName},
		{"ts,uid,id.orig_h,id.orig_p,id.resp_h,id.resp_p,local_orig,local_resp", "{t},C{i},{u},40{i},{v},80,T,F", byName},
		{"FID1,IID1,FID2,IID2,KINSHIP", "f{cu},{u},f{cv},{v},0.{w}", byName},
		{"#FID1\tIID1\tFID2\tIID2", "f{cu}\t{u}\tf{cv}\t{v}", byName},
		{"person,company,from,to", "{u},{v},199{w},", byName},
		{"FID1,ID1,FID2,ID2,Kinship", "{cu},{U},{cv},{V},0.{w}", byNumber},
		{"ORIGIN_STATE,ORIGIN_AIRPORT,DEST_STATE,DEST_AIRPORT", "s{cu},{u},s{cv},{v}", byName},
		{"source_type,source,target_type,target", "x,{u},y,{v}", byName},
		{"source_id,source_name,target_id,target_name", "{U},{u},{V},{v}", byNumber},
		{"start_lat,end_lat,start_station,end_station", "4{U}.5,4{V}.5,{u},{v}", byName},
		{"person,friend,age1,age2", "{u},{v},2{w},3{k}", byName},
		{"subject,predicate,object", "{u},p{k},{v}", byName},
		{"head,relation,tail", "{U},{k},{V}", byNumber},
		{"entity,relation,other", "{u},p{k},{v}", byName},
		{"layer,node,other,weight", "{k},{U},{V},1", byNumber},
		{"employee,department,manager", "{u},d{cu},{v}", byName},
		{"winner,loser,referee", "{u},{v},gus", byName},
		{"n,m,weight", "{U},{V},{w}", byNumber},
		{"user,category,amount", "{u},{v},{w}", byName},
		{"origin_port,dest_port,tons", "{u},{v},{w}", byName},
		{"n,r,m", "(:A {name: {u}}),[:R{k}],(:A {name: {v}})", clubOf(t, "(:A {name: {u}})", "(:A {name: {v}})")},
		{"n, r, m", "(:A {id: {U}, x: 1}), [:R {a: 1, b: 2}], (:A {id: {V}, x: 1})", clubOf(t, "(:A {id: {U}, x: 1})", "(:A {id: {V}, x: 1})")},
		{":START_ID(Actor),role,:END_ID(Movie),:TYPE", "{u},r{w},m{V},IN", clubOf(t, "{u}", "m{V}")},
		{"a:START_ID(Actor),b:END_ID(Movie)", "{U},{V}", clubOf(t, "Actor {U}", "Movie {V}")},
		{"", "{t} {U} {V}", byNumber},
		{"", "{t},{e},{u},{v}", byName},
		{"", "{u},g{V},kind{k}", clubOf(t, "{u}", "g{V}")},
		{"", "{u},g{V},note {i}", clubOf(t, "{u}", "g{V}")},
		{"", "#t{U} {v}", clubOf(t, `"#t{U}"`, "{v}")},
		{"", "{u}, Mr;{v}, Mr", clubOf(t, "{u}, Mr", "{v}, Mr")},
	} {
		check(t, []example{{name: c[0] + " " + c[1], text: club(c[0]+"\n", c[1]), want: c[2]}})
	}
}

func TestRivalReadingsAreShownWithTheirFlags(t *testing.T) {
	byName, byNumber := clubOf(t, "{u}", "{v}"), clubOf(t, "{U}", "{V}")
	for _, c := range [][3]string{
		{"origin_country,origin_airport,dest_country,dest_airport", "a{w},{u},b{k},{v}", byName},
		{"team_a,team_b,player_a,player_b", "t{k},t1{w},{u},{v}", byName},
		{"source,target,from,to", "a{w},b{k},{u},{v}", byName},
		{"kto,co,skad,dokad", "p{U},q{w},{u},{v}", byName},
		{"", "{u}\trel{k}\tg{V}", clubOf(t, "{u}", "g{V}")},
		{"", "{u},rel{w},{v}", byName},
		{"", "{U} {k} {V}", byNumber},
		{"", "{U} 10{w} {V}", byNumber},
		{"", "{k} {U} {V} 1", byNumber},
		{"", "{k} {U} {V}", byNumber},
		{"", "{U} {k} {V} {k} 1", byNumber},
		{"", "work{k},{u},{v}", byName},
		{"", "work{k},{u},g{V}", clubOf(t, "{u}", "g{V}")},
		{"", "{u},team{cu},{v},team{cv}", byName},
		{"V1,V2,V3", "{k},{U},{V}", byNumber},
		{"drug,effect,gene", "{u},e{k},g{V}", clubOf(t, "{u}", "g{V}")},
	} {
		checkRefused(t, c[0]+" "+c[1], club(c[0]+"\n", c[1]), c[2])
	}
	check(t, []example{
		{name: "no source", text: club("target,weight,date\n", "{v},{w}.5,2024-03-0{w}"), fails: "source is missing"},
		{name: "a period and one end", text: club("called,start,end\n", "{v},{t},{e}"), fails: "a source or a target is missing"},
		{name: "no target", text: club("source,type,weight\n", "{u},t{k},{w}"), fails: "target is missing"},
	})
}

func TestTransposedLists(t *testing.T) {
	row := func(head, layout, delimiter string) string {
		return head + strings.Join(strings.Fields(club("", layout)), delimiter) + "\n"
	}
	for name, c := range map[string][2]string{
		"edge_index": {row("", "{U}", ",") + row("", "{V}", ","), clubOf(t, "{U}", "{V}")},
		"weighted":   {row("", "{U}", " ") + row("", "{V}", " ") + row("", "{w}", " "), clubOf(t, "{U}", "{V}")},
		"named":      {row("source\t", "{u}", "\t") + row("target\t", "{v}", "\t"), clubOf(t, "{u}", "{v}")},
		"two kinds":  {row("", "{u}", ",") + row("", "g{V}", ","), clubOf(t, "{u}", "g{V}")},
		"pandas":     {row(",", "{i}", ",") + row("from,", "{u}", ",") + row("to,", "{v}", ","), clubOf(t, "{u}", "{v}")},
	} {
		checkRefused(t, name, c[0], c[1])
	}
}

func TestAShortWideTableIsNotTransposed(t *testing.T) {
	check(t, []example{{name: "mixed", text: "Person;Friend;n;mutual;stars;year\n2;1;20;no;4;2014\n3;2;4;yes;1;2001\n", want: "1~2 | 2~3"}})
}

func TestRowsThatNameSeveralNeighbours(t *testing.T) {
	ring := func(header string, labels []string, steps int, row func(cells []string) string) (text, want string) {
		var edges []string
		text = header + lines(len(labels), func(u int) string {
			cells := []string{labels[u]}
			for step := 1; step <= steps; step++ {
				v := labels[(u+step)%len(labels)]
				cells, edges = append(cells, v), append(edges, min(labels[u], v)+"~"+max(labels[u], v))
			}
			return row(cells)
		})
		slices.Sort(edges)
		return text, strings.Join(edges, " | ")
	}
	commas := func(cells []string) string { return strings.Join(cells, ",") }
	numbers := strings.Fields(lines(15, strconv.Itoa))
	for _, c := range []struct {
		header string
		labels []string
		steps  int
		row    func([]string) string
	}{
		{"name,friend1,friend2,friend3\n", people, 3, commas},
		{"student,Choice 1,Choice 2\n", people, 2, commas},
		{"id,nn_1,nn_2,nn_3,nn_4\n", numbers, 4, commas},
		{"ego,alter1,alter2\n", people, 2, commas},
		{"pupil,first,second,third\n", people, 3, commas},
		{"name,best_friend,other_friend\n", people, 2, commas},
		{"", people, 2, commas},
		{"", numbers, 3, func(cells []string) string { return strings.Join(cells, " ") }},
		{"name,age,friend1,friend2,town\n", people, 2, func(cells []string) string { return cells[0] + ",12," + commas(cells[1:]) + ",Oslo" }},
	} {
		text, want := ring(c.header, c.labels, c.steps, c.row)
		checkRefused(t, c.header+c.labels[0], text, want)
	}
	for header, filler := range map[string]string{"": "", "name,f1,f2,f3,f4,f5\n": "NA"} {
		checkRefused(t, "padded with "+filler, byNode(header, func(node string, neighbours []string) string {
			return commas(slices.Concat([]string{node}, neighbours, slices.Repeat([]string{filler}, 5-len(neighbours))))
		}), clubOf(t, "{u}", "{v}"))
	}
}

func TestListsInACell(t *testing.T) {
	want := clubOf(t, "{u}", "{v}")
	list := func(header, layout, separator string) string {
		return byNode(header, func(node string, neighbours []string) string {
			return fmt.Sprintf(layout, node, strings.Join(neighbours, separator))
		})
	}
	check(t, []example{
		{name: "Python", text: list("source,target\n", `%s,"['%s']"`, "', '"), want: want, says: "list"},
		{name: "NumPy", text: list("source,target\n", `%s,['%s']`, "' '"), want: want},
		{name: "JSON", text: list("source,target\n", `%s,"[""%s""]"`, `"",""`), want: want},
		{name: "PostgreSQL", text: list("from\tto\n", "%s\t{%s}", ","), want: want},
		{name: "R", text: list("from;to\n", `%s;c("%s")`, `", "`), want: want},
		{name: "chosen columns", text: list("a,b\n", "%s,%s", ";"), options: columns("a,b"), says: "--split semicolon"},
		{name: "a plain cell among lists", text: "source,target\na,\"[b, c]\"\nb,[c]\nc,\"Lee, Di\"\n", want: "Lee, Di~c | a~b | a~c | b~c"},
		{name: "empty lists", text: "source,target\na,\"[b, c]\"\nb,[]\nd,[]\n", want: "a~b | a~c | d"},
		{name: "adjacency list with colons", text: list("", "%s: %s", ", "), want: want},
		{name: "adjacency list with a space", file: "x.adjlist", text: list("", "%s %s", ","), want: want},
		{name: "adjacency list with a tab", file: "x.adjlist", text: list("", "%s\t%s", ","), want: want},
	})
	for name, text := range map[string]string{
		"semicolons":  list("from,to\n", "%s,%s", "; "),
		"pipes":       list("source,target\n", "%s,%s", "|"),
		"commas":      list("source,target\n", `%s,"%s"`, ", "),
		"spaces":      list("source,target\n", "%s,%s", " "),
		"and":         list("from,to\n", "%s,%s", " and "),
		"after a tab": list("", "%s\t%s", ","),
		"after space": list("", "%s %s", ","),
	} {
		checkRefused(t, name, text, want)
	}
	check(t, []example{{name: "genres", text: "film,group\nf1,a|b\nf2,b|c|d\nf3,a|c\nf4,a|d|b\n", fails: "list…--split pipe"}})
}

func TestMarkersOfAMissingEnd(t *testing.T) {
	byName, byNumber := clubOf(t, "{u}", "{v}"), clubOf(t, "{U}", "{V}")
	for _, marker := range []string{"NULL", `\N`, "NaN", "#N/A", "<NA>"} {
		checkRefused(t, marker, club("source,target\n", "{u},{v}")+"ann,"+marker+"\n", byName)
	}
	for _, marker := range []string{"NA", "None", "null", "nan", "-"} {
		checkRefused(t, marker+" among numbers", club("", "{U} {V}")+marker+" 1\n", byNumber)
		checkRefused(t, marker+" among quotes", club("", `"{u}","{v}"`)+`"ann",`+marker+"\n", byName)
	}
	check(t, []example{
		{name: "Namibia", text: "from,to\nZA,NA\nNA,BW\n", want: "BW~NA | NA~ZA", says: `"NA" is read as a node`},
		{name: "quoted", text: "\"a\",\"NA\"\n\"a\",\"NULL\"\n", want: "NA~a | NULL~a"},
		{name: "none by flag", text: "a,NULL\n", options: Options{Missing: []string{}}, want: "NULL~a"},
		{name: "by flag", text: "a,b\nb,0\n", options: Options{Missing: []string{"0"}, SkipBadRows: true}, want: "a~b"},
		{name: "R's 1e+05", text: "100000,1\n1e+05,2\n", says: `"1e+05"`},
	})
}

func TestFramesAndFooters(t *testing.T) {
	want := clubOf(t, "{u} x", "{v} x")
	const rule = "+--------+--------+\n"
	for name, text := range map[string]string{
		"psql":          club(" source | target \n--------+--------\n", " {u} x  | {v} x") + "(33 rows)\n\nTime: 0.4 ms\n",
		"MySQL":         club("mysql> select * from e;\n"+rule+"| source | target |\n"+rule, "| {u} x  | {v} x  |") + rule + "33 rows in set (0.00 sec)\n\nmysql> \n",
		"coloured":      club(rule+"\x1b[1m| source | target |\x1b[0m\n"+rule, "| {u} x  | {v} x  |") + rule,
		"MySQL -N":      club(rule, "| {u} x  | {v} x  |") + rule,
		"grid":          club(rule+"| source | target |\n+========+========+\n", "| {u} x  | {v} x  |\n"+rule),
		"sqlcmd":        club("source     target\n---------- ----------\n", "{u} x      {v} x") + "\n(33 rows affected)\n",
		"Oracle":        club("\nSOURCE TARGET\n------ ------\n", "{u} x  {v} x") + "\n33 rows selected.\n",
		"DuckDB":        club("┌────────┬────────┐\n│ source │ target │\n│ varchar│ varchar│\n├────────┼────────┤\n", "│ {u} x  │ {v} x  │") + "├────────┴────────┤\n│ 33 rows  2 columns │\n└─────────────────┘\n",
		"Polars":        club("shape: (33, 2)\n┌────────┬────────┐\n│ source ┆ target │\n│ ---    ┆ ---    │\n│ str    ┆ str    │\n╞════════╪════════╡\n", "│ {u} x  ┆ {v} x  │") + "└────────┴────────┘\n",
		"in German":     club("source|target\n", "{u} x|{v} x") + "(33 Zeilen)\n",
		"unknown names": club(rule+"| a.name | b.name |\n"+rule, "| {u} x  | {v} x  |") + rule + "\n33 rows\n",
		"unaligned":     club("source|target\n", "{u} x|{v} x") + "(33 rows)\n",
		"CSV footer":    club("source,target\n", "{u} x,{v} x") + "33 record(s) selected.\n",
	} {
		check(t, []example{{name: name, text: text, want: want}})
	}
	check(t, []example{
		{name: "footer like an edge", text: "source target\na b\nb c\n(2 rows)\n", want: "a~b | b~c"},
		{name: "edge like a footer", text: "a b\n7 rows\n", want: "7~rows | a~b"},
		{name: "pandas", text: "  source target\n0 ann bo\n1 bo cy\n2 cy ann\n\n[3 rows x 2 columns]\n", want: trio},
		{name: "a line for each field", text: "source = a\ntarget = b\n\nsource = b\ntarget = c\n", fails: "a line for each row"},
		{name: "expanded", text: "-[ RECORD 1 ]\nsource | a\ntarget | b\n", fails: "a line for each row"},
		{name: "fewer rows", text: "source|target\na|b\n(2 rows)\n", fails: "line 3…cut short"},
		{name: "Spark", text: rule + "|source|target|\n" + rule + "|a|b|\n" + rule + "only showing top 1 row\n", fails: "line 6…cut short"},
		{name: "rows left out", text: rule + "|source|target|\n" + rule + "|a|b|\n|…|…|\n|c|d|\n" + rule, fails: "line 5…cut short"},
	})
}

func TestASecondTableIsNoEdges(t *testing.T) {
	nodes := func(layout string) string {
		return lines(len(people), func(i int) string { return fmt.Sprintf(layout, i+1, people[i], i/5) })
	}
	edges := club("", "{U},{V}")
	for name, text := range map[string]string{
		"labels above":      nodes("%[1]d,%[2]s") + "\n" + edges,
		"numbered classes":  nodes("%[1]d,%[3]d") + "\n" + edges,
		"without a gap":     nodes("%[1]d,%[2]s") + edges,
		"labels below":      edges + "\n" + nodes("%[1]d,%[2]s"),
		"classes":           "# nodes\n" + nodes("%[2]s,class %[3]d") + "# edges\n" + club("", "{u},{v}"),
		"header, no gap":    "source,target\n" + edges + "id,label\n" + nodes("%[1]d,%[2]s"),
		"beyond the sample": "source,target\n" + strings.Repeat(edges, 300) + "\nid,name\n" + nodes("%[1]d,%[2]s"),
		"other edges":       "source,target\n" + edges + "\nfrom,to\nx,y\n",
		"other words":       "source,target\n" + edges + "\nperson,group\nx,y\n",
	} {
		check(t, []example{{name: name, text: text, fails: "table"}})
	}
	check(t, []example{{name: "TGF", text: nodes("%[2]s P%[1]d") + "#\n" + club("", "{u} {v}"), fails: "TGF"}})
}

func TestLabelsWithUnquotedSpaces(t *testing.T) {
	full := func(node string, neighbours []string) string {
		return strings.Join(append([]string{node}, neighbours...), " Lee ") + " Lee"
	}
	check(t, []example{
		{name: "first and last names", text: club("", "{u} X{U} {v} X{V}"), fails: "spaces"},
		{name: "with weights", text: club("", "{u} X{U} {v} X{V} {w}"), fails: "spaces"},
		{name: "under a header", text: club("source target\n", "{u} X{U} {v} X{V}"), fails: "spaces"},
		{name: "not SIF", text: club("", "{u} Lee {v} Lee"), fails: "spaces"},
		{name: "SIF", file: "x.sif", text: club("", "{u} X{U} pp {v} X{V}"), fails: "spaces"},
		{name: "numbered", text: club("", "node {U} node {V}"), fails: "--columns"},
		{name: "commas", text: club("source,target\n", "{u}, X{U},{v}, X{V}"), fails: "delimiter in them"},
		{name: "adjacency list", file: "x.adjlist", text: byNode("", full), fails: "spaces"},
		{name: "one in an adjacency list", file: "x.adjlist", text: "Oslo Rome New York\nRome New York\nNew York Paris\nParis\n", says: `"New York"`},
	})
}

func TestNumbersThatAreNoTieStrength(t *testing.T) {
	const correlations = ",a,b,c\na,1,0.8,-0.2\nb,0.8,1,0.3\nc,-0.2,0.3,1\n"
	above := func(bound float64, o Options) Options { o.MinWeight = &bound; return o }
	line := lines(6, func(i int) string {
		return strings.Join(strings.Fields(lines(6, func(j int) string { return strconv.Itoa(max(i-j, j-i)) })), ",")
	})
	check(t, []example{
		{name: "correlations", text: correlations, fails: "negative…--min-weight 0"},
		{name: "weighted correlations", text: correlations, options: weighted, fails: "negative…--min-weight 0"},
		{name: "threshold", text: correlations, options: above(0.3, Options{}), want: "a~a | a~b | b~b | c~c"},
		{name: "threshold with weights", text: correlations, options: above(0, weighted), want: "a~a:1 | a~b:0.8 | b~b:1 | b~c:0.3 | c~c:1"},
		{name: "list of correlations", text: "gene1,gene2,cor\na,b,0.5\nb,c,-0.5\n", says: "negative"},
		{name: "correlations by another name", text: "gene1,gene2,r,n\na,b,0.5,1\nb,c,-0.5,1\n", says: "negative"},
		{name: "threshold on a list", text: "a b 2\nb c 1\n", options: above(1, Options{}), want: "a~b | c", says: "dropped 1 edge"},
		{name: "threshold on counted edges", text: "p edge 3 2\ne 1 2 5\ne 2 3 1\n", options: above(1, weighted), want: "1~2:5 | 3"},
		{name: "threshold without weights", text: "a b\n", options: above(1, Options{CountRepeats: true}), fails: "leave out --min-weight"},
		{name: "nothing left", text: "a b 1\n", options: above(1, Options{}), fails: "no edge weighs more than 1"},
		{name: "matrix with an empty label", text: ",a,,b\na,0,1,2\n,1,0,3\nb,2,3,0\n", fails: "line 3…empty"},
		{name: "matrix of distances", text: line, options: weighted, says: "distances"},
		{name: "a strength beside it", text: "source,target,pvalue,lift\na,b,0.1,3\n", options: weighted, fails: "--columns source,target,_,weight"},
		{name: "logarithm", text: "source,target,neg_log_pvalue\na,b,3\n", options: weighted, want: "a~b:3"},
		{name: "distance by flag", text: "source,target,km\na,b,3\n", options: withWeights(columns("weight=km")), want: "a~b:3"},
	})
	for _, name := range []string{"pvalue", "P.Value", "adj_pval", "FDR", "evalue", "distance", "dist_km", "cost"} {
		check(t, []example{{name: name, text: "source,target," + name + "\na,b,0.01\n", options: weighted, fails: "smaller for a stronger tie…--columns"}})
	}
}

func TestTheColumnsThatWereUsedAreSaid(t *testing.T) {
	for _, c := range []struct {
		text    string
		options Options
		want    string
	}{
		{"a,b\n", Options{}, ""},
		{"a b 2\n", weighted, `using columns 1 and 2 as the ends, 3 as the weight; the first edge is "a" – "b"`},
		{"ts,to,from,n\n5,b,a,2\n", timed, `using columns "from" and "to" as the ends, "ts" as the time; the first edge is "a" – "b"`},
	} {
		n, err := Read(t.Context(), strings.NewReader(c.text), "-", c.options)
		if err != nil || n.Reading != c.want {
			t.Errorf("%q: got %+v, %v", c.text, n, err)
		}
	}
}
