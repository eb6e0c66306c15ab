package format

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
)

var (
	edgeSheetNames = []string{"edges", "edge", "edgelist", "links", "arcs", "ties", "connections", "relations", "relationships"}
	shownAsDate    = regexp.MustCompile(`(?i)\d[-/.]\d+[-/.]\d|\d:\d\d|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)`)
	cellBreaks     = strings.NewReplacer("\r\n", " ", "\n", " ", "\r", " ", "\x00", "")
)

// workbook is an open xlsx file.
type workbook struct {
	*excelize.File
	ctx      context.Context
	from1904 bool
}

// readWorkbook writes one sheet out as tab-separated lines, a line for each
// row, so that a sheet follows the same rules as any other table.
func readWorkbook(ctx context.Context, b *builder, data []byte) error {
	if !slices.Contains([]string{"", "xlsx", "edgelist", "matrix", "biadjacency"}, b.options.Format) {
		return fmt.Errorf("this is an xlsx workbook, not %s; leave out --format", b.options.Format)
	}
	sheet, text, err := sheetText(ctx, data, b.options.Sheet)
	if err != nil {
		return err
	}
	b.Format, b.options.Delimiter = "xlsx", "tab"
	b.decide("sheet", quote(sheet))
	if err := readTable(b, sourceOf(text)); err != nil {
		return fmt.Errorf("sheet %s: %w", quote(sheet), err)
	}
	b.Format = "xlsx"
	b.Decisions = slices.DeleteFunc(b.Decisions, func(d Decision) bool { return d.What == "delimiter" })
	return nil
}

func sheetText(ctx context.Context, data []byte, asked string) (sheet string, text []byte, err error) {
	defer func() {
		if fault := recover(); fault != nil { // excelize trusts the indexes in a workbook
			err = fmt.Errorf("the workbook is damaged (%v); save it again", fault)
		}
	}()
	limit := min(maxInMemory, unpackLimit(int64(len(data))))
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
	rows, err := w.rows(sheet, maxRecords)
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
		if !strings.HasSuffix(part, ".xml") || !hasAnyPrefix(part, "xl/worksheets/", "xl/sharedStrings") {
			continue
		}
		if err := newXMLWalker(&cancellable{ctx: w.ctx, r: bytes.NewReader(data)}).children(nil); err != nil {
			return fmt.Errorf("the workbook's part %s: %w", quote(part), err)
		}
	}
	return nil
}

// chooseSheet takes the only sheet with content, or the only one that is plainly the edges.
func (w workbook) chooseSheet(asked string) (string, error) {
	sheets := w.GetSheetList()
	if asked != "" {
		if i := findName(sheets, asked); i >= 0 {
			return sheets[i], nil
		}
		return "", fmt.Errorf("--sheet names %s, but the sheets are %s", quote(asked), quoteAll(sheets))
	}
	var filled, named, headed []string
	for _, sheet := range sheets {
		visible, _ := w.GetSheetVisible(sheet)
		rows, err := w.rows(sheet, mostTitleRows)
		if err != nil {
			return "", err
		}
		if !visible || !slices.ContainsFunc(rows, func(cells []string) bool { return len(cells) > 1 }) {
			continue
		}
		filled = append(filled, sheet)
		if slices.Contains(edgeSheetNames, squash(sheet)) {
			named = append(named, sheet)
		}
		if slices.ContainsFunc(rows, func(cells []string) bool { _, _, how := namedEnds(cells); return how == surely }) {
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
	return "", fmt.Errorf("the sheets %s could each hold the network; choose one with --sheet", quoteAll(filled))
}

// rows reads a sheet until it has so many rows with content.
func (w workbook) rows(sheet string, wanted int) ([][]string, error) {
	var cursors [2]*excelize.Rows
	for i := range cursors {
		var err error
		if cursors[i], err = w.Rows(sheet); err != nil {
			return nil, fmt.Errorf("sheet %s is damaged (%w); save the workbook again", quote(sheet), err)
		}
		defer cursors[i].Close()
	}
	var rows [][]string
	for size := 0; wanted > 0 && cursors[0].Next() && cursors[1].Next(); {
		stored, storedErr := cursors[0].Columns(excelize.Options{RawCellValue: true})
		shown, shownErr := cursors[1].Columns()
		if err := errors.Join(storedErr, shownErr); err != nil {
			return nil, fmt.Errorf("sheet %s is damaged at row %d (%w); save the workbook again", quote(sheet), len(rows)+1, err)
		}
		for c := range min(len(stored), len(shown)) {
			stored[c] = w.cellText(stored[c], shown[c])
		}
		if rows = append(rows, stored); len(stored) > 0 {
			wanted--
		}
		if size += 16 * (len(stored) + 2); size > maxInMemory {
			return nil, errLargeSheet
		}
		if err := w.ctx.Err(); err != nil {
			return nil, err
		}
	}
	return rows, cursors[0].Error()
}

var errLargeSheet = fmt.Errorf("the sheet takes more than the limit of %d MiB; save it as CSV", maxInMemory>>20)

// cellText is the stored value, which a number format has not rounded, except
// for dates and for labels such as 007.
func (w workbook) cellText(stored, shown string) string {
	number, err := strconv.ParseFloat(stored, 64)
	switch {
	case stored == shown || err != nil:
		return stored
	case shown == "TRUE" || shown == "FALSE" || isDigits(shown) && strings.TrimLeft(shown, "0") == stored:
		return shown
	case shownAsDate.MatchString(shown) && !isNumber(shown):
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
		for c := 0; c < width && len(cells) > 0; c++ {
			if c > 0 {
				text = append(text, '\t')
			}
			if c >= len(cells) {
				continue
			}
			cell := strings.ToValidUTF8(cellBreaks.Replace(cells[c]), "\ufffd")
			if strings.ContainsAny(cell, "\t\"") || len(cells) > 1 && isMarked([]byte(cell)) {
				cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
			}
			text = append(text, cell...)
		}
		if text = append(text, '\n'); len(text) > maxInMemory {
			return nil, errLargeSheet
		}
	}
	return text, nil
}
