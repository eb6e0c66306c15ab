package format

import "regexp"

var dimacsOpening = regexp.MustCompile(`^(\s+|c([ \t].*)?\n)*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+\s`)

func isDIMACS(s sample, named bool) bool {
	return dimacsOpening.Match(s.head()) || named && hasAnyPrefix(string(first(s.text, 2)), "c ", "p ")
}

// readDIMACS reads "p edge NODES EDGES", then lines of "e 1 2", "a 1 2 5" or a bare pair.
func readDIMACS(b *builder, in *source) error {
	if err := b.refuseTimes(); err != nil {
		return err
	}
	var counts []int
	var fields [][]byte
	declaredOn := 0
	for in.scanContent("cn") {
		var err error
		switch fields = appendWords(fields[:0], in.text); {
		case string(fields[0]) == "p" && counts == nil:
			if counts, declaredOn = naturals(fields[min(2, len(fields)):]), in.line; len(counts) != 2 {
				err = in.shortRow("the numbers of nodes and edges")
			}
		case counts == nil:
			err = in.errorf(`an edge comes before the line "p edge NODES EDGES"`)
		case string(fields[0]) == "e" || string(fields[0]) == "a":
			err = addNumberedEdge(b, in, fields[1:], counts[0])
		default:
			err = addNumberedEdge(b, in, fields, counts[0])
		}
		if err != nil {
			return err
		}
	}
	if in.err != nil || counts == nil {
		return in.err
	}
	if b.records != counts[1] && 2*b.records != counts[1] { // some count both directions
		return miscounted(in.line, b.records, counts[1], "edge")
	}
	b.foldMirrors()
	return b.numberNodes(counts[0], declaredOn)
}

func addNumberedEdge(b *builder, in *source, fields [][]byte, nodes int) error {
	if len(fields) < 2 {
		return in.shortRow("two node numbers")
	}
	source, err := in.index(fields[0], nodes)
	if err != nil {
		return err
	}
	target, err := in.index(fields[1], nodes)
	if err != nil {
		return err
	}
	return b.edge(source, target, values{weight: append(fields, nil)[2]}, in.line)
}
