package counted

import (
	"regexp"

	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/textio"
)

var dimacsOpening = regexp.MustCompile(`^(\s+|c([ \t].*)?\n)*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+\s`)

// IsDIMACS looks for the problem line.
func IsDIMACS(s textio.Sample, named bool) bool {
	return dimacsOpening.Match(s.Head()) || named && items.HasAnyPrefix(string(items.First(s.Text, 2)), "c ", "p ")
}

// ReadDIMACS reads "p edge NODES EDGES", then lines of "e 1 2", "a 1 2 5" or a bare pair.
func ReadDIMACS(b *build.Builder, in *textio.Source) error {
	if err := b.RefuseTimes(); err != nil {
		return err
	}
	var counts []int
	var fields [][]byte
	declaredOn := 0
	for in.ScanContent("cn") {
		var err error
		switch fields = textio.AppendWords(fields[:0], in.Text); {
		case string(fields[0]) == "p" && counts == nil:
			if counts, declaredOn = literal.Naturals(fields[min(2, len(fields)):]), in.Line; len(counts) != 2 {
				err = in.ShortRow("the numbers of nodes and edges")
			}
		case counts == nil:
			err = in.Errorf(`an edge comes before the line "p edge NODES EDGES"`)
		case string(fields[0]) == "e" || string(fields[0]) == "a":
			err = addNumberedEdge(b, in, fields[1:], counts[0])
		default:
			err = addNumberedEdge(b, in, fields, counts[0])
		}
		if err != nil {
			return err
		}
	}
	if in.Err != nil || counts == nil {
		return in.Err
	}
	if b.Records != counts[1] && 2*b.Records != counts[1] { // some count both directions
		return fault.Miscounted(in.Line, b.Records, counts[1], "edge")
	}
	b.FoldMirrors()
	return b.NumberNodes(counts[0], declaredOn)
}

func addNumberedEdge(b *build.Builder, in *textio.Source, fields [][]byte, nodes int) error {
	if len(fields) < 2 {
		return in.ShortRow("two node numbers")
	}
	source, err := in.Index(fields[0], nodes)
	if err != nil {
		return err
	}
	target, err := in.Index(fields[1], nodes)
	if err != nil {
		return err
	}
	return b.Edge(source, target, build.Values{Weight: append(fields, nil)[2]}, in.Line)
}
