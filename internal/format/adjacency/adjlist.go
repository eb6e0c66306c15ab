// Package adjacency reads the formats that list each node with its neighbours: adjacency lists, LGL and SIF.
package adjacency

import (
	"bytes"
	"regexp"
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

// NetworkXStamp is how NetworkX opens an adjacency list: with the command, the time and the graph's name.
var NetworkXStamp = regexp.MustCompile(`^#.*\n# GMT .*\n#.*\n`)

// IsList knows an adjacency list by its name, its colons or NetworkX's stamp.
func IsList(s textio.Sample, named bool) bool {
	lines := s.ContentLines(delimited.JudgedRows)
	colons := len(lines) > 1 && items.All(lines, func(fields []string) bool { return strings.HasSuffix(fields[0], ":") })
	return (named || colons || NetworkXStamp.Match(s.Head())) && !bytes.ContainsRune(s.Head(), '{')
}

// list reads an adjacency list.
type list struct {
	delimited.Splitter
	b         *build.Builder
	headApart bool   // a space sets the node off from its neighbours, which something else parts
	filler    string // such as NA, in the unused places of rows that are all as long
	separator byte   // inside the cells of the neighbours, or 0
}

// ReadList reads lines of a node and its neighbours.
func ReadList(b *build.Builder, in *textio.Source) error {
	if err := b.RefuseTimes(); err != nil {
		return err
	}
	delimiter, _ := delimited.DelimiterNamed(b.Options.Delimiter) // checked with the other options
	sample := in.Sample().Lines()
	l := list{b: b, Splitter: delimited.Splitter{Dialect: delimited.Detect(sample, delimiter)}}
	if err := l.learn(l.Cut(textio.FirstLines(sample, delimited.JudgedRows), l.Delimiter)); err != nil {
		return err
	}
	b.Decide("delimiter", l.String())
	for skip := b.Options.Header == "yes"; in.Scan(); {
		if text := textio.Trim(in.Text); len(text) == 0 || text[0] == '#' || text[0] == '%' {
			continue
		}
		if skip {
			skip = false
			b.Decide("header", fault.Quote(in.Text))
		} else if err := l.readLine(in); err != nil {
			return err
		}
	}
	b.FoldMirrors()
	return in.Err
}

func (l *list) learn(lines [][]string) error {
	if l.Delimiter == delimited.Blanks && l.b.Options.Delimiter == "" {
		if err := checkWholeLabels(l.b, lines); err != nil {
			return err
		}
	}
	isSpaced := func(field string) bool { return strings.Contains(field, " ") }
	l.headApart = l.Delimiter != '\t' && l.Delimiter != delimited.Blanks && items.Most(lines, func(fields []string) bool {
		return len(fields) > 0 && (strings.Contains(fields[0], ": ") || isSpaced(fields[0]) && (len(fields) == 1 || !slices.ContainsFunc(fields[1:], isSpaced)))
	}) && items.Most(lines, func(fields []string) bool { return len(fields) > 1 && startsLine(lines, fields[1]) || len(fields) == 1 })
	rows := make([]delimited.Row, len(lines))
	for i, fields := range lines {
		rows[i].Fields = fields
	}
	if _, even := delimited.UsualWidth(lines); even == len(lines) {
		heads := items.SetOf(delimited.Column(rows, 0))
		for _, fields := range lines {
			if last := fields[len(fields)-1]; literal.Absence(last) != literal.Present && !heads[last] {
				l.filler = last
				l.b.Decide("missing values", fault.Quote(last))
			}
		}
	}
	if l.separator, _ = delimited.DelimiterNamed(l.b.Options.Split); l.b.Options.Split == "" {
		l.separator = reading.FindLists(rows, 0, 1).Separator
	}
	return nil
}

// startsLine says whether a node opens some line, set off by a space or a colon.
func startsLine(lines [][]string, node string) bool {
	return slices.ContainsFunc(lines, func(fields []string) bool {
		return len(fields) > 0 && items.HasAnyPrefix(fields[0], node+" ", node+":")
	})
}

func (l *list) readLine(in *textio.Source) error {
	if problem := l.Next(in); problem != nil {
		return l.b.BadRow(problem)
	}
	fields := l.chosen(l.Fields)
	if l.headApart && len(fields) > 0 {
		head, rest, found := bytes.Cut(fields[0], []byte(": "))
		if !found {
			head, rest, _ = bytes.Cut(fields[0], []byte{' '})
		}
		fields = slices.Concat([][]byte{head, textio.Trim(bytes.TrimPrefix(rest, []byte("->")))}, fields[1:])
	}
	fields = slices.DeleteFunc(fields, l.isNoNode)
	if len(fields) == 0 {
		return nil
	}
	node, neighbours := fields[0], fields[1:]
	if len(node) > 1 {
		node = bytes.TrimSuffix(node, []byte{':'})
	}
	if l.separator != 0 {
		neighbours = nil
		for _, cell := range fields[1:] {
			for _, item := range delimited.Items(string(cell), l.separator) {
				neighbours = append(neighbours, []byte(item))
			}
		}
	}
	return l.b.FanOut(node, neighbours, in.Line)
}

// chosen puts the source before the targets, if the user has listed the columns.
func (l *list) chosen(fields [][]byte) (kept [][]byte) {
	order := l.b.Columns.Order
	if order == nil {
		return fields
	}
	for c, field := range items.First(fields, len(order)) {
		switch order[c] {
		case schema.Source.String():
			kept = slices.Insert(kept, 0, field)
		case schema.Target.String():
			kept = append(kept, field)
		}
	}
	return kept
}

// isNoNode knows what fills the unused places of a row, and an arrow.
func (l *list) isNoNode(field []byte) bool {
	if missing := l.b.Options.Missing; missing != nil {
		return len(field) == 0 || slices.Contains(missing, string(field))
	}
	return len(field) == 0 || literal.Absence(field) == literal.Plainly || string(field) == "->" || string(field) == l.filler
}

// checkWholeLabels looks for words that only come in twos, as first and last names do.
func checkWholeLabels(b *build.Builder, lines [][]string) error {
	const fewLines = 4
	var places [2][]string
	next, times := map[string]string{}, map[string]int{}
	for _, fields := range lines {
		for i, word := range fields {
			places[i%2] = append(places[i%2], word)
			follower := delimited.Row{Fields: fields}.Field(i + 1)
			if times[word]++; times[word] > 1 && next[word] != follower {
				follower = ""
			}
			next[word] = follower
		}
	}
	firsts := items.SetOf(places[0])
	even := items.All(lines, func(fields []string) bool { return len(fields)%2 == 0 })
	quote := fault.Edit("quote such labels or part the nodes with tabs")
	if even && len(lines) >= fewLines && len(places[0]) > len(lines) && !slices.ContainsFunc(places[1], func(word string) bool { return firsts[word] }) {
		return fault.New("the words come in twos, such as %s, so labels may have spaces in them", fault.Quote(places[0][0]+" "+places[1][0])).
			Try(quote, fault.Set(fault.Delimiter, "space", "if each word is a node"))
	}
	for _, fields := range lines {
		if len(fields) > 1 && times[fields[0]] > 1 && next[fields[0]] != "" && !literal.IsDigits(fields[0]) && !slices.ContainsFunc(lines, func(other []string) bool { return slices.Index(other, fields[1]) == 0 }) {
			b.Note(fault.Quote(fields[0]+" "+fields[1])+" is read as two nodes, but may be one label with a space in it", quote)
			break
		}
	}
	return nil
}
