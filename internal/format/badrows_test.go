package format

import "testing"

var skipping = Options{SkipBadRows: true}

func TestBadRowsAreRefusedOrSkipped(t *testing.T) {
	const top, rest = "source,target,weight\nann,bo,1.5\n", "bo,cy,2\ncy,ann,3\n"
	for name, c := range map[string][2]string{
		"no target":         {top + "ann,,1\n" + rest, "line 3"},
		"one field":         {top + "oops\n" + rest, "line 3"},
		"many fields":       {top + "x,y,z,1\n" + rest, "line 3"},
		"no weight":         {"source,target,weight\nx,y,\nann,bo,1.5\n" + rest, "line 2"},
		"bad weight":        {top + "x,y,heavy\n" + rest, "line 3"},
		"stray quote":       {top + "\"x,y,1\n" + rest, "line 3"},
		"stray quote first": {"\"x,y,1\nann,bo,1.5\n" + rest, "line 1"},
		"among quotes":      {top + "\"x\",\"y,1\n\"bo\",\"cy\",2\n\"cy\",\"ann\",3\n", "line 3"},
		"closed far away":   {"source,target,weight,note\nx,y,1,\"a\nann,bo,1.5,\nbo,cy,2,\ncy,ann,3,5\"\n", "line 2"},
		"among spaces":      {"ann bo 1.5\n\"x y 1\nbo cy 2\ncy ann 3\n", "line 2"},
		"cut short":         {top + rest + "x", "line 5"},
		"KONECT":            {"% sym weighted\nann bo 1.5\nx\nbo cy 2\ncy ann 3\n", "line 3"},
	} {
		heard := 0
		o := Options{Weighted: true, SkipBadRows: true, Skipped: func(error) { heard++ }}
		check(t, []example{
			{name: name, text: c[0], options: o, want: weightedTrio, says: "skipped " + c[1]},
			{name: name + " counted", text: c[0], options: withWeights(skipping), says: "skipped 1 bad row"},
			{name: name + " refused", text: c[0], options: weighted, fails: c[1] + "…--skip-bad-rows"},
		})
		if heard != 2 { // check reads twice
			t.Errorf("%s: the caller heard of %d rows", name, heard)
		}
	}
	check(t, []example{
		{name: "bytes that are no text", text: "é,b\nb,\xff\x00\nb,c\n", options: skipping, want: "b~c | b~é"},
		{name: "all bad", text: "a,\nb,\n", options: skipping, fails: "every row is bad…line 1"},
	})
}

func TestAStrayQuoteHoldsBackNoRow(t *testing.T) {
	for _, steps := range [][]string{
		{"a,b\n", "1 a>b:1", "\"x,y\n", "", "b,c\n", "3 b>c:1", "oops\n", "", "c,d\n", "5 c>d:1"},
		{"\"x,y\n", "", "b,c\n", "2 b>c:1"},
		{"from,to,note\na,b,\"one\n", "", "two\"\n", "2 a>b:1"},
	} {
		checkSteps(t, skipping, steps)
	}
}
