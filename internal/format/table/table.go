// Package table reads delimited text as an edge list or a matrix.
package table

import (
	"errors"
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/frame"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
)

// table is the start of a delimited text, from which its layout is judged.
type table struct {
	delimited.Dialect
	rows      []delimited.Row // without empty rows and comments
	comments  []delimited.Row
	whole     bool // the text has no further rows
	final     bool // waiting would not show more
	separator bool // the first line only tells Excel the delimiter
	zeek      bool // the header is a #fields line
	hashtags  bool // labels may start with a comment mark
}

// ofCells are the formats that hold an edge list or a matrix.
var ofCells = []string{"xlsx", "parquet", "json"}

var errWait = errors.New("more lines are needed")

// Read reads an edge list or a matrix, whichever the text is.
func Read(b *build.Builder, in *textio.Source) error {
	given, _ := delimited.DelimiterNamed(b.Options.Delimiter) // checked with the other options
	s := in.Sample()
	for !s.Final && frame.MayOpen(s.Lines()) {
		in.Wait()
		s = in.Sample()
	}
	if found := frame.Find(s.Lines()); found != nil && given == 0 {
		b.Decide("frame", "removed")
		if found.Headed && b.Options.Header != "no" {
			b.Options.Header = "yes"
		}
		return ReadCells(b, found.Strip(in))
	}
	return read(b, in, func(s textio.Sample) *table { return sampleTable(s, delimited.Detect(s.Lines(), given)) })
}

// ReadCells reads a table that another reader has written out with [delimited.AppendRow].
func ReadCells(b *build.Builder, in *textio.Source) error {
	err := read(b, in, func(s textio.Sample) *table { return sampleTable(s, delimited.Cells) })
	b.Decisions = slices.DeleteFunc(b.Decisions, func(d build.Decision) bool { return d.What == "delimiter" })
	return err
}

// read judges the layout from a sample, and waits for more of a live text until it can.
func read(b *build.Builder, in *textio.Source, sample func(textio.Sample) *table) error {
	for {
		s := in.Sample()
		if s.Final && !s.Whole && len(s.Lines()) == 0 && len(s.Text) == bounds.Sample {
			return fault.At(1, "the first line is longer than %d MiB", bounds.Sample>>20).
				Try(fault.Set(fault.Format, "transposed", "if each column is an edge"), fault.Pick(fault.Format, "name another format"))
		}
		t := sample(s)
		err := t.read(b, in)
		if !errors.Is(err, errWait) {
			return err
		}
		in.Wait()
	}
}

func (t *table) read(b *build.Builder, in *textio.Source) error {
	if len(t.rows) == 0 && !t.final {
		return errWait
	}
	b.Decide("delimiter", t.String())
	if t.InQuotes {
		b.Decide("quotes", "around each whole row, removed")
	}
	if t.Delimiter == ';' && b.Numbers == literal.PointUnlessShown {
		b.Numbers = literal.EitherMark
	}
	asked := b.Options.Format
	if asked == "matrix" || asked == "biadjacency" {
		return readMatrix(b, in, t, t.forcedMatrix(asked == "biadjacency", b.Options.Header))
	}
	if (asked == "" || slices.Contains(ofCells, asked)) && !b.Columns.GivesEnds() {
		if shape, found := t.detectMatrix(); found {
			return readMatrix(b, in, t, shape)
		}
		if !t.final && t.mayBecomeMatrix() {
			return errWait
		}
	}
	list, err := t.layOut(b)
	if err != nil {
		return err
	}
	return list.read(in)
}

func sampleTable(s textio.Sample, d delimited.Dialect) *table {
	const enough = 8192
	t := &table{Dialect: d, whole: s.Whole, final: s.Final, separator: delimited.SeparatorLine.Match(s.Text)}
	in, split := textio.SourceOf(s.Lines()), delimited.Splitter{Dialect: d}
	var rows []delimited.Row
	for plain := 0; in.Scan(); {
		if plain == enough {
			t.whole, t.final = false, true
			break
		}
		r := delimited.Row{Line: in.Line, Text: string(in.Text), Marked: textio.IsMarked(textio.Trim(in.Text))}
		if r.Marked {
			split.Split(in.Text)
		} else if split.Next(in) != nil {
			if !s.Whole && d.Delimiter != delimited.Blanks && split.RowsInQuote == 0 {
				break // the rest of the field may be yet to come
			}
			continue // the reader will meet the same fault
		}
		if !r.Marked && len(split.Fields) > 1 {
			split.Width = len(split.Fields)
		}
		r.Fields, r.LastLine = textio.Texts(split.Fields), in.Line
		if len(r.Filled()) > 0 && !frame.IsFooter(in.Text) && (r.Line > 1 || !t.separator) {
			if rows = append(rows, r); !r.Marked || delimited.IsTagRow(r.Fields) {
				plain++
			}
		}
	}
	t.hashtags = usesHashtags(rows) || t.final && allHashtags(rows)
	for _, r := range rows {
		if r.Marked && (!t.hashtags || !delimited.IsTagRow(r.Fields)) {
			t.comments = append(t.comments, r)
		} else {
			t.rows = append(t.rows, r)
		}
	}
	return t
}

// usesHashtags looks for labels that start with a comment mark where no comment can.
func usesHashtags(rows []delimited.Row) bool {
	return slices.ContainsFunc(rows, func(r delimited.Row) bool {
		second := r.Field(1)
		if !delimited.IsTag(second) || strings.Contains(second, "/") {
			return false
		}
		// A header such as "#source #target" has the look of such a row.
		_, _, named := schema.NamedEnds(r.Fields)
		return !r.Marked || delimited.IsTagRow(r.Fields) && named == schema.NotNamed
	})
}

// allHashtags knows a table that would have no rows at all if its marks opened comments.
func allHashtags(rows []delimited.Row) bool {
	width := widthOf(rows)
	return len(rows) > 2 && !slices.ContainsFunc(rows, func(r delimited.Row) bool { return !r.Marked }) &&
		items.Most(rows, func(r delimited.Row) bool { return delimited.IsTagRow(r.Fields) && len(r.Fields) == width })
}

func widthOf(rows []delimited.Row) int {
	fields := make([][]string, len(rows))
	for i, r := range rows {
		fields[i] = r.Fields
	}
	width, _ := delimited.UsualWidth(fields)
	return width
}
