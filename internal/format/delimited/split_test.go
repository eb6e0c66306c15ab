package delimited

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/testing/testgraph"
)

func TestSplitPlainAgreesWithSplit(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		d := Dialect{Delimiter: rapid.SampledFrom([]byte(" \t,;|")).Draw(t, "delimiter"), Quote: '"'}
		d.loose = d.Delimiter == '\t' && rapid.Bool().Draw(t, "loose")
		pieces := []string{"a", "17", "a", "17", string(d.Delimiter), string(d.Delimiter), " ", ",", `"`, "'", "#", "é", "("}
		line := []byte(strings.Join(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 5).Draw(t, "pieces"), ""))
		quick, careful := Splitter{Dialect: d}, Splitter{Dialect: d}
		if quick.SplitPlain(line) && (!careful.Split(line) || !slices.EqualFunc(quick.Fields, careful.Fields, bytes.Equal)) {
			t.Fatalf("%q: %q, want %q", line, quick.Fields, careful.Fields)
		}
	})
}
