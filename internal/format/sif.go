package format

import (
	"bytes"
	"slices"
	"strings"
)

// sifDialect follows Cytoscape: if tabs part the fields, labels may have spaces.
func sifDialect(s sample) dialect {
	lines := firstLines(s.text, 10*judgedRows)
	switch {
	case slices.ContainsFunc(lines, func(line []byte) bool { return bytes.ContainsRune(trim(line), '\t') }):
		return dialect{delimiter: '\t'}
	case most(lines, func(line []byte) bool { return bytes.Count(line, []byte{','}) > 1 && !bytes.ContainsRune(line, ' ') }):
		return dialect{delimiter: ',', quote: '"'}
	}
	return dialect{delimiter: blanks, quote: '"'}
}

// sifRows splits the first lines.
func sifRows(s sample, d dialect) []row {
	var rows []row
	for _, fields := range d.cut(firstLines(s.lines(), judgedRows), d.delimiter) {
		rows = append(rows, row{fields: fields})
	}
	return rows
}

func isSIFHeader(fields []string) bool {
	_, _, how := namedEnds(fields)
	return how == surely || how == likely && len(fields) > 2 && (isHeaderWord(fields[1]) || squash(fields[1]) == "interactiontype")
}

// isSIF looks for a second column of a few kinds of interaction, between columns that share their nodes.
// With a header it is a table, whose further columns are not further partners.
func isSIF(s sample, named bool) bool {
	d := sifDialect(s)
	rows := sifRows(s, d)
	if named {
		return len(rows) == 0 || !isSIFHeader(rows[0].fields)
	}
	if d.delimiter == ',' || slices.ContainsFunc(rows, func(r row) bool {
		return len(r.filled()) == 2 || slices.Contains(r.filled(), "") || strings.ContainsAny(r.field(0)+r.field(1), ",;")
	}) {
		return false
	}
	rows = slices.DeleteFunc(rows, func(r row) bool { return len(r.filled()) < 2 })
	if len(rows) == 0 || slices.ContainsFunc(column(rows, 1), isValue) {
		return false
	}
	if all(column(rows, 1), func(kind string) bool { return kind == "pp" || kind == "pd" }) && overlap(rows, 0, 1).shared == 0 {
		return true
	}
	_, _, how := namedEnds(rows[0].fields)
	kinds := overlap(rows, 0, 1)
	// Further columns could as well be weights as further targets.
	plain := all(rows, func(r row) bool { return len(r.filled()) == 3 || !isValue(r.fields[len(r.filled())-1]) })
	return how < likely && plain && kinds.shared == 0 && 3*kinds.targets <= len(rows) && kinds.targets <= 12 &&
		!isNumber(rows[0].field(2)) && overlap(rows, 0, 2).jaccard() >= 0.15 && overlap(rows, 1, 2).shared == 0
}

// readSIF reads Cytoscape's lines of a node, an interaction and its partners, or of a node alone.
func readSIF(b *builder, in *source) error {
	if err := b.refuseTimes(); err != nil {
		return err
	}
	s := in.sample()
	split := splitter{dialect: sifDialect(s)}
	rows := slices.DeleteFunc(sifRows(s, split.dialect), func(r row) bool { return len(r.filled()) < 3 })
	kinds := setOf(column(rows, 1))
	scored := len(rows) > 1 && all(rows, func(r row) bool { return len(r.filled()) == 4 && isNumber(r.field(3)) }) &&
		(!most(column(rows, 2), isNumber) || !all(column(rows, 3), isDigits))
	b.decide("delimiter", split.String())
	b.decide("column 2", "the kind of interaction, ignored")
	if scored {
		b.decide("column 4", "weight"+b.unusedSuffix(weightRole))
	}
	for in.scanContent("") {
		if bytes.HasPrefix(in.text, []byte("# ")) {
			continue
		}
		if err := split.next(in); err != nil {
			return err
		}
		fields := slices.DeleteFunc(split.fields, func(field []byte) bool { return len(field) == 0 })
		if len(fields) == 1 { // a lone node, or an edge typed with spaces among those with tabs
			if words := appendWords(nil, fields[0]); len(words) > 2 && kinds[string(words[1])] {
				fields = words
			}
		}
		var err error
		switch {
		case len(fields) == 2 || len(fields) == 0:
			err = in.shortRow("a node, an interaction and a second node")
		case b.records == 0 && isSIFHeader(texts(fields)):
			b.decide("header", quote(in.text))
		case scored && len(fields) == 4:
			err = b.link(fields[0], fields[2], values{weight: fields[3]}, in.line)
		default:
			err = b.fanOut(fields[0], fields[min(2, len(fields)):], in.line)
		}
		if err != nil {
			return err
		}
	}
	return in.err
}
