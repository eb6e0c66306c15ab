package format

import (
	"strings"
	"testing"
)

var changes = Options{Timed: true, Changes: true}

func withChanges(o Options) Options { o.Timed, o.Changes = true, true; return o }

func TestEdgesWithAStartAndAnEnd(t *testing.T) {
	const want = "a~b@2024-01-01..2024-01-03 | b~c@2024-01-02"
	for _, names := range []string{"start,end", "valid_from,valid_to", "onset,terminus", "started_at,ended_at", "from,to", "time,until"} {
		for _, open := range []string{"", "NULL", "9999-12-31"} {
			text := "source,target," + names + "\na,b,2024-01-01,2024-01-03\nb,c,2024-01-02," + open + "\n"
			check(t, []example{
				{name: names + open, text: text, options: changes, want: want},
				{name: names + " if named", text: text, options: Options{TimesIfNamed: true, Changes: true}, want: want},
				{name: names + " starts alone", text: text, options: timed, want: "a~b@2024-01-01 | b~c@2024-01-02"},
			})
		}
	}
	check(t, []example{
		{name: "by flag", text: "a b 1 5\n", options: withChanges(columns("source,target,time,until")), want: "a~b@1..5"},
		{name: "by usual words", text: "a b 1 5\n", options: withChanges(columns("source,target,start,end")), want: "a~b@1..5"},
		{name: "left out", text: "source,target,start,end\na,b,1,5\n", options: withChanges(columns("source,target,time")), want: "a~b@1"},
		{name: "names of nodes", text: "n,start,end\n1,a,b\n", options: columns("start,end"), want: "a~b"},
		{name: "backwards", text: "source,target,start,end\na,b,5,1\n", options: changes, fails: "line 2…before it starts"},
		{name: "ports", text: "source,target,from_port,to_port\na,b,1,5\n", options: Options{TimesIfNamed: true, Changes: true}, want: "a~b"},
		{name: "JSON", text: `{"source":"a","target":"b","start":1,"end":5}`, options: changes, want: "a~b@1..5"},
		{name: "GEXF", text: `<gexf><graph><edges><edge source="a" target="b"><spells><spell start="1" end="2"/><spell start="4"/></spells></edge></edges></graph></gexf>`,
			options: changes, want: "a~b@1..2 | a~b@4"},
	})
}

func TestRowsThatAddOrRemove(t *testing.T) {
	for name, text := range map[string]string{
		"DyNetx":     "1 2 + 0\n2 3 + 0\n2 1 - 3\n",
		"sign first": "+ 1 2 0\n+ 2 3 0\n- 2 1 3\n",
		"words":      "time,op,source,target\n0,ADD,1,2\n0,ADD,2,3\n3,DELETE,2,1\n",
		"JSON":       `{"op":"add","from":1,"to":2,"t":0}` + "\n" + `{"op":"add","from":2,"to":3,"t":0}` + "\n" + `{"op":"remove","from":2,"to":1,"t":3}`,
		"KONECT":     "% sym dynamic\n1 2 1 0\n2 3 1 0\n2 1 -1 3\n",
	} {
		check(t, []example{
			{name: name, text: text, options: changes, want: "1~2@0 | 1~2@3 removed | 2~3@0"},
			{name: name + " as one graph", text: text, want: "2~3 | 1", says: "what remains at the end"},
		})
	}
	check(t, []example{
		{name: "added again", text: "a b + 0\na b - 1\na b + 2\n", want: "a~b"},
		{name: "none remains", text: "a b + 0\na b - 1\n", fails: "none remains"},
		{name: "friend and foe", text: "a b +\nb c -\nc a -\n", want: "a~b | a~c | b~c"},
		{name: "other actions", text: "source,target,action\na,b,add\nb,c,like\n", want: "a~b | b~c"},
		{name: "a name of nodes", text: "n,user,action\n1,a,add\n", options: columns("user,action"), want: "a~add"},
		{name: "unknown word", text: "a b add\nb c like\n", options: columns("source,target,action"), fails: `line 2…"like"`},
		{name: "no weight to remove", text: "source,target,weight,op\na,b,2,add\nb,c,3,add\na,b,,remove\n", options: weighted, want: "b~c:3 | a"},
	})
	for _, stream := range []string{"a b + 0\na b - 1\n", "a,b,remove\n", `{"op":"delete","from":"a","to":"b"}`} {
		var last Record
		err := Follow(t.Context(), strings.NewReader(stream), Options{Changes: true}, func(r Record) error { last = r; return nil })
		if err != nil || !last.Remove {
			t.Errorf("%q: followed %+v, %v", stream, last, err)
		}
	}
}

func TestYearsAsTimes(t *testing.T) {
	const want = "a~b@2003-01-01 | b~c@2001-01-01"
	check(t, []example{
		{name: "named", text: "source,target,year\na,b,2003\nb,c,2001.0\n", options: Options{TimesIfNamed: true}, want: want},
		{name: "unnamed", text: "a b 2003\nb c 2001\n", options: timed, want: want, says: "read as years"},
		{name: "JSON", text: `[{"source":"a","target":"b","year":2003},{"source":"b","target":"c","year":2001}]`, options: timed, want: want},
		{name: "period", text: "source,target,from,to\na,b,1999,2003\n", options: changes, want: "a~b@1999-01-01..2003-01-01"},
		{name: "seconds", text: "source,target,timestamp\na,b,2003\n", options: timed, want: "a~b@2003"},
		{name: "seconds that pass 2000", text: "source,target,time\na,b,2003\nb,c,2200\n", options: timed, want: "a~b@2003 | b~c@2200"},
		{name: "too early", text: "source,target,year\na,b,1492\n", options: timed, fails: "line 2…1678"},
		{name: "some unknown", text: "source,target,year\na,b,2001\nb,c,\n", options: Options{TimesIfNamed: true}, want: "a~b | b~c"},
		{name: "too early to be sent", text: "source,target,year\na,b,1492\n", options: Options{TimesIfNamed: true}, want: "a~b"},
	})
}
