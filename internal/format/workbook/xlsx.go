// Package workbook reads a sheet of an xlsx file as a table.
package workbook

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/container"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/table"
	"github.com/lingergraph/linger/internal/format/textio"
	"github.com/lingergraph/linger/internal/format/xmlgraph"
)

var (
	edgeSheetNames = []string{"edges", "edge", "edgelist", "links", "arcs", "ties", "connections", "relations", "relationships"}
	shownAsDate    = regexp.MustCompile(`(?i)\d[-/.]\d+[-/.]\d|\d:\d\d|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)`)
	chooseSheet    = fault.Pick(fault.Sheet, "choose one")
)

// workbook is an open xlsx file.
type workbook struct {
	*excelize.File
	ctx      context.Context
	from1904 bool
}

// Read writes one sheet out as tab-separated lines, a line for each
// row, so that a sheet follows the same rules as any other table.
func Read(ctx context.Context, b *build.Builder, data []byte) error {
	if !slices.Contains([]string{"", "xlsx", "edgelist", "matrix", "biadjacency"}, b.Options.Format) {
		return fault.New("this is an xlsx workbook, not %s", b.Options.Format).Try(fault.Unset(fault.Format, ""))
	}
	sheet, text, err := sheetText(ctx, data, b.Options.Sheet)
	if err != nil {
		return err
	}
	b.Format = "xlsx"
	b.Decide("sheet", fault.Quote(sheet))
	if err := table.ReadCells(b, textio.SourceOf(text)); err != nil {
		return fmt.Errorf("sheet %s: %w", fault.Quote(sheet), err)
	}
	return nil
}

func sheetText(ctx context.Context, data []byte, asked string) (sheet string, text []byte, err error) {
	defer func() {
		if cause := recover(); cause != nil { // excelize trusts the indexes in a workbook
			err = fmt.Errorf("the workbook is damaged (%v); save it again", cause)
		}
	}()
	limit := min(bounds.InMemory, bounds.Unpacked(int64(len(data))))
	// With equal limits nothing is unpacked to disk, where Ctrl-C would leave it.
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: limit, UnzipXMLSizeLimit: limit})
	if err != nil {
		return "", nil, fmt.Errorf("the workbook is damaged or too large (%w); save it again, or as CSV", err)
	}
	defer file.Close()
	properties, err := file.GetWorkbookProps()
	w := workbook{File: file, ctx: ctx, from1904: err == nil && properties.Date1904 != nil && *properties.Date1904}
	if err := w.checkParts(); err != nil {
		return "", nil, err
	}
	if sheet, err = w.chooseSheet(asked); err != nil {
		return "", nil, err
	}
	rows, err := w.rows(sheet, bounds.Records)
	if err != nil {
		return "", nil, err
	}
	text, err = tabSeparated(rows)
	return sheet, text, err
}

// checkParts parses the XML that holds cells, since excelize takes a fault in it for the last row.
func (w workbook) checkParts() error {
	for name, content := range w.Pkg.Range {
		part, _ := name.(string)
		data, _ := content.([]byte)
		if !strings.HasSuffix(part, ".xml") || !items.HasAnyPrefix(part, "xl/worksheets/", "xl/sharedStrings") {
			continue
		}
		if err := xmlgraph.Check(container.WithContext(w.ctx, bytes.NewReader(data))); err != nil {
			return fmt.Errorf("the workbook's part %s: %w", fault.Quote(part), err)
		}
	}
	return nil
}

// chooseSheet takes the only sheet with content, or the only one that is plainly the edges.
func (w workbook) chooseSheet(asked string) (string, error) {
	sheets := w.GetSheetList()
	if asked != "" {
		if i := schema.FindName(sheets, asked); i >= 0 {
			return sheets[i], nil
		}
		return "", fault.New("no sheet is called %s: they are %s", fault.Quote(asked), fault.QuoteAll(sheets)).Try(chooseSheet)
	}
	var filled, named, headed []string
	for _, sheet := range sheets {
		visible, _ := w.GetSheetVisible(sheet)
		rows, err := w.rows(sheet, delimited.MostTitleRows)
		if err != nil {
			return "", err
		}
		if !visible || !slices.ContainsFunc(rows, func(cells []string) bool { return len(cells) > 1 }) {
			continue
		}
		filled = append(filled, sheet)
		if slices.Contains(edgeSheetNames, schema.Squash(sheet)) {
			named = append(named, sheet)
		}
		if slices.ContainsFunc(rows, func(cells []string) bool { _, _, how := schema.NamedEnds(cells); return how == schema.Surely }) {
			headed = append(headed, sheet)
		}
	}
	for _, candidates := range [][]string{filled, named, headed} {
		if len(candidates) == 1 {
			return candidates[0], nil
		}
	}
	if len(filled) == 0 {
		return "", errors.New("no sheet of the workbook has two columns; put each edge's source and target in cells of their own")
	}
	return "", fault.New("the sheets %s could each hold the network", fault.QuoteAll(filled)).Try(chooseSheet)
}

// rows reads a sheet until it has so many rows with content.
func (w workbook) rows(sheet string, wanted int) ([][]string, error) {
	var cursors [2]*excelize.Rows
	for i := range cursors {
		var err error
		if cursors[i], err = w.Rows(sheet); err != nil {
			return nil, fmt.Errorf("sheet %s is damaged (%w); save the workbook again", fault.Quote(sheet), err)
		}
		defer cursors[i].Close()
	}
	var rows [][]string
	for size := 0; wanted > 0 && cursors[0].Next() && cursors[1].Next(); {
		stored, storedErr := cursors[0].Columns(excelize.Options{RawCellValue: true})
		shown, shownErr := cursors[1].Columns()
		if err := errors.Join(storedErr, shownErr); err != nil {
			return nil, fmt.Errorf("sheet %s is damaged at row %d (%w); save the workbook again", fault.Quote(sheet), len(rows)+1, err)
		}
		for c := range min(len(stored), len(shown)) {
			stored[c] = w.cellText(stored[c], shown[c])
		}
		if rows = append(rows, stored); len(stored) > 0 {
			wanted--
		}
		if size += 16 * (len(stored) + 2); size > bounds.InMemory {
			return nil, errLargeSheet
		}
		if err := w.ctx.Err(); err != nil {
			return nil, err
		}
	}
	return rows, cursors[0].Error()
}

var errLargeSheet = fmt.Errorf("the sheet takes more than the limit of %d MiB; save it as CSV", bounds.InMemory>>20)

// cellText is the stored value, which a number format has not rounded, except
// for dates and for labels such as 007.
func (w workbook) cellText(stored, shown string) string {
	number, err := strconv.ParseFloat(stored, 64)
	switch {
	case stored == shown || err != nil:
		return stored
	case shown == "TRUE" || shown == "FALSE" || literal.IsDigits(shown) && strings.TrimLeft(shown, "0") == stored:
		return shown
	case shownAsDate.MatchString(shown) && !literal.IsNumber(shown):
		if date, err := excelize.ExcelDateToTime(number, w.from1904); err == nil {
			return date.Round(time.Millisecond).Format("2006-01-02T15:04:05.999")
		}
	}
	return stored
}

func tabSeparated(rows [][]string) ([]byte, error) {
	width := 0
	for _, cells := range rows {
		width = max(width, len(cells))
	}
	var text []byte
	for _, cells := range rows {
		if len(cells) > 0 {
			cells = append(cells, make([]string, width-len(cells))...)
		}
		if text = delimited.AppendRow(text, cells); len(text) > bounds.InMemory {
			return nil, errLargeSheet
		}
	}
	return text, nil
}
