package format

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/ulikunitz/xz"
)

const zeekHeader = "#separator \\x09\n#set_separator\t,\n#unset_field\t-\n#path\tconn\n" +
	"#fields\tts\tuid\tid.orig_h\tid.orig_p\tid.resp_h\tid.resp_p\torig_bytes\tresp_bytes\n#types\ttime\tstring\taddr\tport\taddr\tport\tcount\tcount\n"

func TestZeekLogs(t *testing.T) {
	const log = zeekHeader + "1700000000.5\t\"C1\tann\t4000\tbo\t80\t7\t-\n#close\t2023-11-14-22-20-00\n"
	check(t, []example{
		{name: "hosts", text: log, want: "ann~bo"},
		{name: "times and bytes", text: log, options: withTimes(withWeights(columns("weight=orig_bytes"))), want: "ann~bo:7@2023-11-14T22:13:20.5"},
		{name: "other fields", text: log, options: columns("id.orig_h,id.resp_p"), want: "80~ann"},
		{name: "joined", text: log + log, want: "ann~bo | ann~bo"},
		{name: "joined to another kind", text: log + "#fields\tts\tquery\n", fails: "line 9…other fields"},
		{name: "unset", text: log + "1\tC2\tann\t1\t-\t1\t1\t1\n", fails: `line 9…"-"…--skip-bad-rows`},
		{name: "as JSON", text: `{"ts":1.5,"id.orig_h":"ann","id.orig_p":1,"id.resp_h":"bo","id.resp_p":80,"orig_bytes":1,"resp_bytes":2}`, want: "ann~bo"},
	})
	checkSteps(t, Options{}, []string{zeekHeader, "", "1\tC1\ta\t1\tb\t80\t7\t8\n", "7 a>b:1"})
}

func TestKeysOfJSONAreWeighedAsColumnsAre(t *testing.T) {
	want := clubOf(t, "{u}", "{v}")
	flows := club("", `{"dst_bytes":9{i},"dst_ip":"{v}","dst_port":80,"src_bytes":1{i},"src_ip":"{u}","src_port":40{i}}`)
	check(t, []example{
		{name: "flows", text: flows, want: want},
		{name: "in a list", text: "[" + strings.ReplaceAll(strings.TrimSpace(flows), "\n", ",") + "]", want: want},
		{name: "period", text: club("", `{"from":{t},"to":{e},"person_a":"{u}","person_b":"{v}"}`), want: want},
		{name: "period as times", text: `{"from":1700000000,"to":1700000060,"user1":"a","user2":"b"}`, options: changes, want: "a~b@2023-11-14T22:13:20..2023-11-14T22:14:20"},
		{name: "a list of targets", text: `{"source":"a","target":["b","c"]}` + "\n" + `{"source":"b","target":["c"]}`, want: "a~b | a~c | b~c", says: "list"},
	})
	checkRefused(t, "rivals", club("", `{"from_city":"a{w}","to_city":"b{k}","from_stop":"{u}","to_stop":"{v}"}`), want)
	const good = `{"source":"a","target":"b"}` + "\n"
	for _, bad := range []string{`{"source":"a","tar`, `{"source":"a",`, `{"source":"a","target":null}`, "oops"} {
		checkRefused(t, bad, good+bad+"\n"+good, "a~b | a~b")
		checkSteps(t, skipping, []string{good, "1 a>b:1", bad + "\n", "", good, "3 a>b:1"})
	}
	checkSteps(t, Options{}, []string{`{"src_port":1,"dst_port":2,"src_ip":"a","dst_ip":"b"}` + "\n", "1 a>b:1"})
}

var dataFrames = map[string]string{
	"columns": `{"source":{"0":"ann","1":"bo","7":"cy"},"target":{"0":"bo","1":"cy","7":"ann"},"weight":{"0":1.5,"1":2,"7":3}}`,
	"lists":   `{"source":["ann","bo","cy"],"target":["bo","cy","ann"],"weight":[1.5,2,3]}`,
	"index":   `{"0":{"source":"ann","target":"bo","weight":1.5},"1":{"source":"bo","target":"cy","weight":2},"2":{"source":"cy","target":"ann","weight":3}}`,
	"split":   `{"columns":["source","target","weight"],"index":[0,1,2],"data":[["ann","bo",1.5],["bo","cy",2],["cy","ann",3]]}`,
	"table": `{"schema":{"fields":[]},"data":[{"index":0,"source":"ann","target":"bo","weight":1.5},{"index":1,"source":"bo","target":"cy","weight":2},` +
		`{"index":2,"source":"cy","target":"ann","weight":3}]}`,
	"unnamed": `{"0":{"0":"ann","1":"bo","2":"cy"},"1":{"0":"bo","1":"cy","2":"ann"},"2":{"0":1.5,"1":2,"2":3}}`,
	"matrix":  `{"ann":{"ann":0,"bo":1.5,"cy":3},"bo":{"ann":1.5,"bo":0,"cy":2},"cy":{"ann":3,"bo":2,"cy":0}}`,
}

func TestPandasJSON(t *testing.T) {
	for name, text := range dataFrames {
		check(t, []example{{name: name, text: text, options: weighted, want: weightedTrio}})
	}
	check(t, []example{
		{name: "null", text: `{"source":{"0":"a","1":"b"},"target":{"0":"b","1":null}}`, fails: "no target…--skip-bad-rows"},
		{name: "neighbours are no table", text: `{"a":["b","c"],"b":["a","c"],"c":["a","b"]}`, fails: "node-link"},
	})
}

func neo4jExports() map[string]string {
	node := func(id int, name string) string {
		return fmt.Sprintf(`{"type":"node","id":"%d","labels":["P"],"properties":{"id":99,"name":"%s"}}`, id, name)
	}
	link := func(id, start, end int, weight float64) string {
		return fmt.Sprintf(`{"id":"%d","type":"relationship","label":"R","properties":{"weight":%v,"source":"x"},"start":{"id":"%d","labels":["P"]},"end":{"id":"%d","labels":["P"]}}`, id, weight, start, end)
	}
	record := func(id, start, end int, from string, weight float64) string {
		return fmt.Sprintf(`{"n":{"identity":%d,"labels":["P"],"properties":{"name":"%s"}},"r":{"identity":%d,"start":%[1]d,"end":%[4]d,"type":"R","properties":{"weight":%v}}}`, start, from, id, end, weight)
	}
	nodes, links := []string{node(0, "ann"), node(1, "bo"), node(2, "cy")}, []string{link(0, 0, 1, 1.5), link(1, 1, 2, 2), link(2, 2, 0, 3)}
	all := slices.Concat(nodes, links)
	return map[string]string{
		"lines":   strings.Join(all, "\n"),
		"array":   "[" + strings.Join(all, ",") + "]",
		"lists":   `{"nodes":[` + strings.Join(nodes, ",") + `],"rels":[` + strings.Join(links, ",") + "]}",
		"query":   lines(4, func(i int) string { return `{"n":` + nodes[i%3] + `,"r":` + links[i%3] + "}" }),
		"Browser": "[" + record(0, 0, 1, "ann", 1.5) + "," + record(1, 1, 2, "bo", 2) + "," + record(2, 2, 0, "cy", 3) + "]",
		"CSV": `"_id","_labels","name","title","_start","_end","_type","weight"` + "\n" + `"0",":P","ann","",,,,` + "\n" + `"1",":P","bo","",,,,` + "\n" +
			`"2",":Film","","cy",,,,` + "\n" + `,,,,"0","1","R","1.5"` + "\n" + `,,,,"1","2","R","2"` + "\n" + `,,,,"2","0","R","3"` + "\n",
		"import": ":START_ID,weight:float,:END_ID,:TYPE\nann,1.5,bo,R\nbo,2,cy,R\ncy,3,ann,R\n",
	}
}

func TestNeo4jExports(t *testing.T) {
	for name, text := range neo4jExports() {
		check(t, []example{{name: name, text: text, options: weighted, want: weightedTrio}})
	}
	export := neo4jExports()["CSV"]
	check(t, []example{
		{name: "under a title", text: "Export\n\n" + strings.Replace(export, "_start", "_START", 1) + ",,,,,,,\n", want: trio},
		{name: "unlisted node", text: export + ",,,,0,9,R,1\n", fails: `line 8…"9"`},
		{name: "totals", text: export + "Total,,,,,,,6\n", fails: "line 8…neither a node"},
	})
}

func netzschleuder(nodes string) string {
	return zipped("edges.csv", "# source, target, weight\r\n0,1,2\r\n", "nodes.csv", "# index, name, _pos\r\n"+nodes, "gprops.csv", "# prop_name, value\nname,toy\n")
}

func TestNetzschleuderAndInfomap(t *testing.T) {
	check(t, []example{
		{name: "zip", text: netzschleuder("0,ann,\"array([1, 2])\"\r\n1,\"Lee, Bo\",x\r\n2,cy,x\r\n"), options: weighted, want: "Lee, Bo~ann:2 | cy"},
		{name: "unlisted node", text: netzschleuder("0,ann,x\n"), fails: `"1"…does not declare`},
		{name: "bipartite", text: "*Vertices 3\n1 \"u\"\n2 \"f\"\n3 \"g\"\n*Bipartite 2\n# node feature weight\n1 2 1\n1 3 0.5\n", options: weighted, want: "f~u:1 | g~u:0.5"},
		{name: "bipartite links alone", text: "# links\n*Bipartite 4\n0 4\n1 4\n", want: "0~4 | 1~4"},
		{name: "layers", text: "*Intra\n1 1 2 1\n", fails: "multilayer"},
		{name: "Pajek under a title", text: "A club, typed by hand\n\n*Vertices 2\n*Edges\n1 2\n", want: "1~2"},
	})
}

func xzipped(text string) string {
	var out bytes.Buffer
	w, _ := xz.WriterConfig{DictCap: 1 << 16}.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	w.Close()
	return out.String()
}

func TestXZ(t *testing.T) {
	packed := xzipped("a b\n")
	greedy := []byte(packed)
	greedy[16] = 40 // the first block's dictionary: 4 GiB
	binary.LittleEndian.PutUint32(greedy[20:], crc32.ChecksumIEEE(greedy[12:20]))
	check(t, []example{
		{name: "plain", text: packed, want: "a~b"},
		{name: "named", file: "x.adjlist.xz", text: xzipped("a b c\n"), want: "a~b | a~c"},
		{name: "joined", text: packed + xzipped("b c\n"), want: "a~b | b~c"},
		{name: "vast dictionary", text: packed + string(greedy), fails: "dictionary"},
	})
	for n := 7; n < len(packed); n++ {
		check(t, []example{{name: "cut", text: packed[:n], fails: "cut short"}})
	}
}

func parquetOf[Row comparable](tb testing.TB, rows []Row, options ...parquet.WriterOption) string {
	tb.Helper()
	var out bytes.Buffer
	if err := parquet.Write(&out, rows, options...); err != nil {
		tb.Fatal(err)
	}
	return out.String()
}

type parquetEdge struct {
	When   int64   `parquet:"time,timestamp(microsecond)"`
	Source string  `parquet:"source,dict"`
	Target *string `parquet:"target"`
	Weight float64 `parquet:"weight"`
}

func parquetTrio(tb testing.TB, options ...parquet.WriterOption) string {
	return parquetOf(tb, []parquetEdge{{1e6, "ann", new("bo"), 1.5}, {2e6, "bo", new("cy"), 2}, {2.5e6, "cy", new("ann"), 3}}, options...)
}

func parquetKinds(tb testing.TB) map[string]string {
	return map[string]string{
		"plain": parquetTrio(tb), "snappy": parquetTrio(tb, parquet.Compression(&parquet.Snappy), parquet.DataPageVersion(1)),
		"gzip": parquetTrio(tb, parquet.Compression(&parquet.Gzip)), "zstd": parquetTrio(tb, parquet.Compression(&parquet.Zstd), parquet.MaxRowsPerRowGroup(2)),
		"lz4": parquetTrio(tb, parquet.Compression(&parquet.Lz4Raw)), "brotli": parquetTrio(tb, parquet.Compression(&parquet.Brotli)),
	}
}

func TestParquet(t *testing.T) {
	for name, text := range parquetKinds(t) {
		check(t, []example{{name: name, text: text, options: withTimes(weighted), want: "ann~bo:1.5@1 | ann~cy:3@2.5 | bo~cy:2@2"}})
	}
	type numbers struct {
		From   uint64  `parquet:"from"`
		To     float64 `parquet:"to"`
		Amount int64   `parquet:"amount,decimal(2:10)"`
		Date   int32   `parquet:"date,date"`
	}
	whole := parquetTrio(t)
	check(t, []example{
		{name: "numbers", text: parquetOf(t, []numbers{{1 << 63, 1e6, 150, 19753}}), options: withTimes(weighted), want: "1000000~9223372036854775808:1.5@2024-01-31"},
		{name: "null", text: parquetOf(t, []parquetEdge{{1, "a", new("b"), 1}, {1, "a", nil, 1}}), fails: "line 3…no target…--skip-bad-rows"},
		{name: "cut", text: whole[:len(whole)-9], fails: "cut short"},
		{name: "a list of two billion", text: "PAR1\x15\x02\x19\xfc\xff\xff\xff\xff\x07\x09\x00\x00\x00PAR1", fails: "damaged"},
	})
}

// fuzzFrom starts from whole files, each of which must be detected.
func fuzzFrom(f *testing.F, files ...string) {
	for _, file := range files {
		f.Add([]byte(file), true, false)
		f.Add([]byte(file), false, true)
	}
	f.Fuzz(func(t *testing.T, data []byte, weights, skip bool) {
		checkPromises(t, data, Options{Weighted: weights, SkipBadRows: skip})
	})
}

func FuzzParquet(f *testing.F) { fuzzFrom(f, slices.Collect(maps.Values(parquetKinds(f)))...) }

func FuzzXZ(f *testing.F) { fuzzFrom(f, xzipped("a b\nb c\n")) }

func FuzzNeo4j(f *testing.F) { fuzzFrom(f, slices.Collect(maps.Values(neo4jExports()))...) }

func FuzzPandasJSON(f *testing.F) { fuzzFrom(f, slices.Collect(maps.Values(dataFrames))...) }

func FuzzZeek(f *testing.F) { fuzz(f, "zeek") }

func FuzzTransposed(f *testing.F) {
	f.Add([]byte("source,a,b\ntarget,b,c\nweight,1,2\n"), true, false)
	fuzz(f, "transposed")
}

var framesAndLists = []string{
	"+--+--+\n|a|b|\n+--+--+\n|c|d|\n+--+--+\n1 row in set\n", "from to\n---- --\na    b\nc    d\n\n(2 rows affected)\n",
	"source,target\na,\"['b', 'c']\"\n\"x,y\nb,[]\n", "*Bipartite 2\n1 2\n", "name,f1,f2,f3\na,b,c,NA\nb,c,d,a\nc,d,a,b\nd,a,b,\n",
	"n,r,m\n(:A {x: 1}),[:R],(:A {x: 2})\n(:A {x: 2}),[:R],(:A {x: 3})\n", "a b + 0\nb c + 0\na b - 1\n", "a,b,c,d,e,f\nb,c,d,e,f,a\n",
}

func FuzzFramesAndLists(f *testing.F) { fuzzFrom(f, framesAndLists...) }

func FuzzNetzschleuder(f *testing.F) {
	f.Add("0,ann,\"x\ny\"\n1,bo,z\n")
	f.Fuzz(func(t *testing.T, nodes string) { checkPromises(t, []byte(netzschleuder(nodes)), Options{}) })
}
