package format

import (
	"bytes"
	"math"
	"strings"
	"testing"
	"unicode/utf8"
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
		o := Options{Format: format, Weighted: weights, Timed: times}
		b, _ := newBuilder(o)
		if b.read(t.Context(), bytes.NewReader(data), "-") != nil {
			return
		}
		checkPromises(t, &b.Network, o)
	})
}

func checkPromises(t *testing.T, n *Network, o Options) {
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

func FuzzDetection(f *testing.F)     { fuzz(f, "") }
func FuzzEdgeList(f *testing.F)      { fuzz(f, "edgelist") }
func FuzzMatrix(f *testing.F)        { fuzz(f, "matrix") }
func FuzzGML(f *testing.F)           { fuzz(f, "gml") }
func FuzzGraphML(f *testing.F)       { fuzz(f, "graphml") }
func FuzzGEXF(f *testing.F)          { fuzz(f, "gexf") }
func FuzzXGMML(f *testing.F)         { fuzz(f, "xgmml") }
func FuzzPajek(f *testing.F)         { fuzz(f, "pajek") }
func FuzzMatrixMarket(f *testing.F)  { fuzz(f, "mtx") }
func FuzzKONECT(f *testing.F)        { fuzz(f, "konect") }
func FuzzMETIS(f *testing.F)         { fuzz(f, "metis") }
func FuzzDIMACS(f *testing.F)        { fuzz(f, "dimacs") }
func FuzzDOT(f *testing.F)           { fuzz(f, "dot") }
func FuzzGraph6(f *testing.F)        { fuzz(f, "graph6") }
func FuzzSIF(f *testing.F)           { fuzz(f, "sif") }
func FuzzLGL(f *testing.F)           { fuzz(f, "lgl") }
func FuzzAdjacencyList(f *testing.F) { fuzz(f, "adjlist") }
func FuzzJSON(f *testing.F)          { fuzz(f, "json") }
func FuzzJSONLines(f *testing.F)     { fuzz(f, "jsonl") }
