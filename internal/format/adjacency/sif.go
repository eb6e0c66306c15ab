package adjacency

import (
	"bytes"
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/reading"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
)

// sifDialect follows Cytoscape: if tabs part the fields, labels may have spaces.
func sifDialect(s textio.Sample) delimited.Dialect {
	lines := textio.FirstLines(s.Text, 10*delimited.JudgedRows)
	switch {
	case slices.ContainsFunc(lines, func(line []byte) bool { return bytes.ContainsRune(textio.Trim(line), '\t') }):
		return delimited.Dialect{Delimiter: '\t'}
	case items.Most(lines, func(line []byte) bool { return bytes.Count(line, []byte{','}) > 1 && !bytes.ContainsRune(line, ' ') }):
		return delimited.Dialect{Delimiter: ',', Quote: '"'}
	}
	return delimited.Dialect{Delimiter: delimited.Blanks, Quote: '"'}
}

// sifRows splits the first lines.
func sifRows(s textio.Sample, d delimited.Dialect) []delimited.Row {
	var rows []delimited.Row
	for _, fields := range d.Cut(textio.FirstLines(s.Lines(), delimited.JudgedRows), d.Delimiter) {
		rows = append(rows, delimited.Row{Fields: fields})
	}
	return rows
}

func isSIFHeader(fields []string) bool {
	_, _, how := schema.NamedEnds(fields)
	return how == schema.Surely || how == schema.Likely && len(fields) > 2 && (schema.IsHeaderWord(fields[1]) || schema.Squash(fields[1]) == "interactiontype")
}

// IsSIF looks for a second column of a few kinds of interaction, between columns that share their nodes.
// With a header it is a table, whose further columns are not further partners.
func IsSIF(s textio.Sample, named bool) bool {
	d := sifDialect(s)
	rows := sifRows(s, d)
	if named {
		return len(rows) == 0 || !isSIFHeader(rows[0].Fields)
	}
	if d.Delimiter == ',' || slices.ContainsFunc(rows, func(r delimited.Row) bool {
		return len(r.Filled()) == 2 || slices.Contains(r.Filled(), "") || strings.ContainsAny(r.Field(0)+r.Field(1), ",;") || r.Field(1) == "|"
	}) {
		return false
	}
	rows = slices.DeleteFunc(rows, func(r delimited.Row) bool { return len(r.Filled()) < 2 })
	if len(rows) == 0 || slices.ContainsFunc(delimited.Column(rows, 1), literal.IsValue) {
		return false
	}
	if splitsLabels(rows) {
		return false
	}
	if items.All(delimited.Column(rows, 1), func(kind string) bool { return kind == "pp" || kind == "pd" }) && reading.Overlap(rows, 0, 1).Shared == 0 {
		return true
	}
	_, _, how := schema.NamedEnds(rows[0].Fields)
	kinds := reading.Overlap(rows, 0, 1)
	// Further columns could as well be weights as further targets.
	plain := items.All(rows, func(r delimited.Row) bool {
		return len(r.Filled()) == 3 || !literal.IsValue(r.Fields[len(r.Filled())-1])
	})
	return how < schema.Likely && plain && kinds.Shared == 0 && 3*kinds.Targets <= len(rows) && kinds.Targets <= 12 &&
		!literal.IsNumber(rows[0].Field(2)) && reading.Overlap(rows, 0, 2).Jaccard() >= 0.15 && reading.Overlap(rows, 1, 2).Shared == 0
}

// splitsLabels knows long rows whose second word is a surname: it comes again among the partners.
func splitsLabels(rows []delimited.Row) bool {
	const fewRows = 4
	kinds := items.SetOf(delimited.Column(rows, 1))
	return len(rows) >= fewRows && items.Most(rows, func(r delimited.Row) bool {
		return len(r.Fields) > 3 && slices.ContainsFunc(r.Fields[2:], func(word string) bool { return kinds[word] })
	})
}

// ReadSIF reads Cytoscape's lines of a node, an interaction and its partners, or of a node alone.
func ReadSIF(b *build.Builder, in *textio.Source) error {
	if err := b.RefuseTimes(); err != nil {
		return err
	}
	s := in.Sample()
	split := delimited.Splitter{Dialect: sifDialect(s)}
	rows := slices.DeleteFunc(sifRows(s, split.Dialect), func(r delimited.Row) bool { return len(r.Filled()) < 3 })
	kinds := items.SetOf(delimited.Column(rows, 1))
	scored := len(rows) > 1 && items.All(rows, func(r delimited.Row) bool { return len(r.Filled()) == 4 && literal.IsNumber(r.Field(3)) }) &&
		(!items.Most(delimited.Column(rows, 2), literal.IsNumber) || !items.All(delimited.Column(rows, 3), literal.IsDigits))
	if split.Delimiter == delimited.Blanks && b.Options.Delimiter == "" && splitsLabels(rows) {
		return fault.New("the second word of a row comes again among the partners, so labels may have spaces in them").Try(fault.Edit("part the fields with tabs"),
			fault.Remedy{Action: fault.SetOptions, Settings: []fault.Setting{{Option: fault.Format, Value: "sif"}, {Option: fault.Delimiter, Value: "space"}}, Text: "if each word is a field"})
	}
	b.Decide("delimiter", split.String())
	b.Decide("column 2", "the kind of interaction, ignored")
	if scored {
		b.Decide("column 4", "weight"+b.UnusedSuffix(schema.Weight))
	}
	b.Chosen = "using column 1 as a node and column 3 as its partner, with any labels after it"
	for in.ScanContent("") {
		if bytes.HasPrefix(in.Text, []byte("# ")) {
			continue
		}
		if problem := split.Next(in); problem != nil {
			if err := b.BadRow(problem); err != nil {
				return err
			}
			continue
		}
		fields := slices.DeleteFunc(split.Fields, func(field []byte) bool { return len(field) == 0 })
		if len(fields) == 1 { // a lone node, or an edge typed with spaces among those with tabs
			if words := textio.AppendWords(nil, fields[0]); len(words) > 2 && kinds[string(words[1])] {
				fields = words
			}
		}
		var err error
		switch {
		case len(fields) == 2 || len(fields) == 0:
			err = b.Row(in.ShortRow("a node, an interaction and a second node"))
		case b.Records == 0 && isSIFHeader(textio.Texts(fields)):
			b.Decide("header", fault.Quote(in.Text))
		case scored && len(fields) == 4:
			err = b.Link(fields[0], fields[2], build.Values{Weight: fields[3]}, in.Line)
		default:
			err = b.FanOut(fields[0], fields[min(2, len(fields)):], in.Line)
		}
		if err != nil {
			return err
		}
	}
	return in.Err
}
