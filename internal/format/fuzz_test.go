package format

import (
	"bytes"
	"context"
	"maps"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/testing/testgraph"
)

// fuzz checks that whatever a reader accepts keeps the promises of [Network].
// An empty format fuzzes detection, containers and decoding.
func fuzz(f *testing.F, format string) {
	for name, text := range everyFormat(f) {
		if format == "" || strings.HasPrefix(name+" ", format+" ") {
			f.Add([]byte(text), true, false)
			f.Add([]byte(text), false, false)
		}
	}
	if format == "" || format == "edgelist" || format == "matrix" {
		for _, text := range sameTables {
			f.Add([]byte(text), true, false)
		}
		f.Add([]byte(",a,b\na,0,1\nb,1,0\n"), true, false)
		f.Add([]byte("a,b,2024-01-31T09:30:00Z\nb,c,1700000000.5\n"), false, true)
	}
	f.Fuzz(func(t *testing.T, data []byte, weights, times bool) {
		checkPromises(t, data, Options{Format: format, Weighted: weights, Timed: times})
	})
}

// checkPromises goes round Read, which would turn a panic into an error.
func checkPromises(t rapid.TB, data []byte, o Options) {
	n, _ := builderFor(o)
	if read(context.Background(), n, bytes.NewReader(data), "-") != nil {
		return
	}
	seen := map[string]bool{}
	for _, label := range n.Labels {
		if label == "" || seen[label] || !utf8.ValidString(label) {
			t.Fatalf("the label %q is empty, repeated or not UTF-8", label)
		}
		seen[label] = true
	}
	for _, v := range n.Ends {
		if int(v) >= len(n.Labels) {
			t.Fatalf("node %d of %d", v, len(n.Labels))
		}
	}
	for _, weight := range n.Weights {
		if weight < 0 || math.IsNaN(weight) || math.IsInf(weight, 0) {
			t.Fatalf("weight %v", weight)
		}
	}
	records := len(n.Ends) / 2
	if records == 0 || o.Weighted != (len(n.Weights) == records) || o.Timed != (len(n.Times) == records) {
		t.Fatalf("%d records, %d weights, %d times", records, len(n.Weights), len(n.Times))
	}
}

// Random bytes seldom get far into a parser, and shuffled words of a valid file do.
func TestMangledFilesKeepThePromises(t *testing.T) {
	texts := slices.Concat(slices.Collect(maps.Values(everyFormat(t))), slices.Collect(maps.Values(sameTables)), slices.Collect(maps.Values(sameMatrices)),
		slices.Collect(maps.Values(dataFrames)), slices.Collect(maps.Values(neo4jExports())), framesAndLists)
	texts = slices.DeleteFunc(texts, func(text string) bool { return strings.ContainsRune(text, 0) })
	slices.Sort(texts)
	word := regexp.MustCompile(`(?s)\w+|.`)
	strays := []string{"", "\n", "\n\n", " ", "\t", ",", `"`, `""`, "#", "0", "-1", "NA", "\v", "é", "2024-01-31", "{}", "[", "]"}
	testgraph.Property(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for range 20 {
			words := word.FindAllString(texts[random.IntN(len(texts))], -1)
			for range 1 + random.IntN(6) {
				at := random.IntN(len(words))
				switch random.IntN(3) {
				case 0:
					words[at] = words[random.IntN(len(words))]
				case 1:
					words[at] = strays[random.IntN(len(strays))]
				default:
					clear(words[at:min(len(words), at+random.IntN(20))])
				}
			}
			o := Options{Weighted: random.IntN(3) == 0, Timed: random.IntN(9) == 0, SkipBadRows: random.IntN(3) == 0}
			if random.IntN(4) == 0 {
				o.Format = readers[random.IntN(len(readers))].name
			}
			t.Logf("%+v %q", o, strings.Join(words, ""))
			checkPromises(t, []byte(strings.Join(words, "")), o)
		}
	})
}

func FuzzDetection(f *testing.F) { fuzz(f, "") }

func FuzzEdgeList(f *testing.F) { fuzz(f, "edgelist") }

func FuzzMatrix(f *testing.F) { fuzz(f, "matrix") }

func FuzzGML(f *testing.F) { fuzz(f, "gml") }

func FuzzGraphML(f *testing.F) { fuzz(f, "graphml") }

func FuzzGEXF(f *testing.F) { fuzz(f, "gexf") }

func FuzzXGMML(f *testing.F) { fuzz(f, "xgmml") }

func FuzzPajek(f *testing.F) { fuzz(f, "pajek") }

func FuzzMatrixMarket(f *testing.F) { fuzz(f, "mtx") }

func FuzzKONECT(f *testing.F) { fuzz(f, "konect") }

func FuzzMETIS(f *testing.F) { fuzz(f, "metis") }

func FuzzDIMACS(f *testing.F) { fuzz(f, "dimacs") }

func FuzzDOT(f *testing.F) { fuzz(f, "dot") }

func FuzzGraph6(f *testing.F) { fuzz(f, "graph6") }

func FuzzSIF(f *testing.F) { fuzz(f, "sif") }

func FuzzLGL(f *testing.F) { fuzz(f, "lgl") }

func FuzzAdjacencyList(f *testing.F) { fuzz(f, "adjlist") }

func FuzzJSON(f *testing.F) { fuzz(f, "json") }

func FuzzJSONLines(f *testing.F) { fuzz(f, "jsonl") }
