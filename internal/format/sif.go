package format

import (
	"bytes"
	"slices"
	"strings"
)

// sifDialect follows Cytoscape: if the file has tabs, labels may have spaces.
func sifDialect(s sample) dialect {
	if bytes.ContainsRune(s.text, '\t') {
		return dialect{delimiter: '\t'}
	}
	return dialect{delimiter: blanks, quote: '"'}
}

// isSIF looks for a second column of a few kinds of interaction, between columns that share their nodes.
func isSIF(s sample, named bool) bool {
	if named {
		return true
	}
	d := sifDialect(s)
	var rows []row
	for _, fields := range d.cut(firstLines(s.lines(), judgedRows), d.delimiter) {
		if r := (row{fields: fields}); len(r.filled()) == 2 || slices.Contains(r.filled(), "") || strings.ContainsAny(r.field(0)+r.field(1), ",;") {
			return false
		} else if len(r.filled()) > 2 {
			rows = append(rows, r)
		}
	}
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
	split := splitter{dialect: sifDialect(in.sample())}
	b.decide("delimiter", split.String())
	b.decide("column 2", "the kind of interaction, ignored")
	for in.scanContent("") {
		if bytes.HasPrefix(in.text, []byte("# ")) {
			continue
		}
		if err := split.next(in); err != nil {
			return err
		}
		fields := slices.DeleteFunc(split.fields, func(field []byte) bool { return len(field) == 0 })
		if len(fields) == 2 || len(fields) == 0 {
			return in.shortRow("a node, an interaction and a second node")
		}
		if b.records == 0 && hasSureHeader([][]string{texts(fields)}) {
			b.decide("header", quote(in.text))
			continue
		}
		if err := b.fanOut(fields[0], fields[min(2, len(fields)):], in.line); err != nil {
			return err
		}
	}
	return in.err
}
