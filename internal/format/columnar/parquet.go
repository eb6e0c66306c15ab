// Package columnar reads a Parquet file as a table.
package columnar

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/parquet-go/parquet-go"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/table"
	"github.com/lingergraph/linger/internal/format/textio"
)

// Read writes the rows out as text, one by one, so that they follow the same rules as any other table.
// A message's line is the row, after a header.
func Read(ctx context.Context, b *build.Builder, data []byte) error {
	if !slices.Contains([]string{"", "parquet", "edgelist", "matrix", "biadjacency"}, b.Options.Format) {
		return fault.New("this is a Parquet file, not %s", b.Options.Format).Try(fault.Unset(fault.Format, ""))
	}
	r := &rows{ctx: ctx, room: bounds.Unpacked(int64(len(data)))}
	if err := guarded(func() error { return r.open(data) }); err != nil {
		return err
	}
	defer r.close()
	b.Format, b.Options.Header = "parquet", "yes"
	var failure error
	err := table.ReadCells(b, textio.Generated(func(text []byte) ([]byte, error) {
		failure = cmp.Or(failure, guarded(func() (err error) { text, err = r.next(text); return err }))
		return text, failure
	}))
	if failure != nil && !errors.Is(failure, io.EOF) {
		return failure // the cause, where the table saw only an early end
	}
	return err
}

// guarded turns into an error what the library does with a file that it should not have trusted.
func guarded(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = damaged(fmt.Errorf("%v", cause))
		}
	}()
	return work()
}

func damaged(cause error) error {
	return fmt.Errorf("the Parquet file is damaged or cut short (%w); get it again", cause)
}

// rows is a file's rows, group by group.
type rows struct {
	ctx     context.Context
	room    int64 // bytes of text that the file may still turn into
	due     int64 // rows that the footer promises, and that have not come
	columns []column
	order   []int // of the columns in the table
	groups  []parquet.RowGroup
	current parquet.Rows
	batch   []parquet.Row
	cells   []string
}

// pandasIndex is the column in which pandas keeps row labels that have no name.
const pandasIndex = "__index_level_0__"

func (r *rows) open(data []byte) error {
	if err := checkFooter(data); err != nil {
		return err
	}
	file, err := parquet.OpenFile(bytes.NewReader(data), int64(len(data)), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return damaged(err)
	}
	var leaves []parquet.LeafColumn
	for c, path := range file.Schema().Columns() {
		leaf, _ := file.Schema().Lookup(path...)
		leaves, r.columns = append(leaves, leaf), append(r.columns, columnOf(leaf))
		if r.columns[c].name == pandasIndex {
			r.columns[c].name, r.order = "", slices.Insert(r.order, 0, c)
		} else {
			r.order = append(r.order, c)
		}
	}
	r.groups, r.due = file.RowGroups(), file.NumRows()
	pages := pageChecker{room: r.room}
	return pages.checkAll(r.ctx, data, file.Metadata(), leaves)
}

// next appends the header, and after that a batch of rows at each call.
func (r *rows) next(text []byte) ([]byte, error) {
	const batchRows = 256
	if r.batch == nil {
		r.batch, r.cells = make([]parquet.Row, batchRows), make([]string, len(r.columns))
		for place, c := range r.order {
			r.cells[place] = r.columns[c].name
		}
		return delimited.AppendRow(text, r.cells), nil
	}
	if r.current == nil {
		if len(r.groups) == 0 && r.due > 0 {
			return nil, damaged(errDeclared)
		}
		if len(r.groups) == 0 {
			return nil, io.EOF
		}
		r.current, r.groups = r.groups[0].Rows(), r.groups[1:]
	}
	n, err := r.current.ReadRows(r.batch)
	for _, row := range r.batch[:n] {
		if text = r.appendRow(text, row); int64(len(text)) > min(r.room, bounds.Page) {
			return nil, errTooLarge
		}
	}
	r.room, r.due = r.room-int64(len(text)), r.due-int64(n)
	switch {
	case errors.Is(err, io.EOF):
		r.close()
	case err != nil || n == 0:
		return nil, damaged(cmp.Or(err, io.ErrNoProgress))
	}
	return text, r.ctx.Err()
}

func (r *rows) appendRow(text []byte, row parquet.Row) []byte {
	clear(r.cells)
	row.Range(func(c int, values []parquet.Value) bool {
		r.cells[slices.Index(r.order, c)] = r.columns[c].cell(values)
		return true
	})
	return delimited.AppendRow(text, r.cells)
}

func (r *rows) close() {
	if r.current != nil {
		_ = r.current.Close() // it only gives back buffers
		r.current = nil
	}
}
