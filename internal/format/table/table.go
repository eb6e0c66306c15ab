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
	hashtags  bool // labels may start with a comment mark
}

var errWait = errors.New("more lines are needed")

// Read reads an edge list or a matrix, whichever the text is.
func Read(b *build.Builder, in *textio.Source) error {
	given, _ := delimited.DelimiterNamed(b.Options.Delimiter) // checked with the other options
	for {
		s := in.Sample()
		if s.Final && !s.Whole && len(s.Lines()) == 0 && len(s.Text) == bounds.Sample {
			return fault.At(1, "the first line is longer than %d MiB, which no table's is", bounds.Sample>>20).Try(fault.Pick(fault.Format, "name the format"))
		}
		t := sampleTable(s, delimited.Detect(s.Lines(), given))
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
	if (asked == "" || asked == "xlsx") && !b.Columns.GivesEnds() {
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
			t.whole = false // the reader will meet the same fault, or the rest of the field
			t.final = t.final || d.Delimiter == delimited.Blanks
			break
		}
		r.Fields, r.LastLine = textio.Texts(split.Fields), in.Line
		if len(r.Filled()) > 0 && (r.Line > 1 || !t.separator) {
			if rows = append(rows, r); !r.Marked || delimited.IsTagRow(r.Fields) {
				plain++
			}
		}
	}
	t.hashtags = usesHashtags(rows)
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

func widthOf(rows []delimited.Row) int {
	fields := make([][]string, len(rows))
	for i, r := range rows {
		fields[i] = r.Fields
	}
	width, _ := delimited.UsualWidth(fields)
	return width
}
