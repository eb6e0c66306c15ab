package format

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/lingergraph/linger/internal/format/fault"
)

// outline spells a network as its sorted records, "a~b:weight@time", then its isolated nodes.
func outline(n *Network) string {
	var records, isolated []string
	linked := make([]bool, len(n.Labels))
	for i := range len(n.Ends) / 2 {
		u, v := n.Ends[2*i], n.Ends[2*i+1]
		linked[u], linked[v] = true, true
		record := min(n.Labels[u], n.Labels[v]) + "~" + max(n.Labels[u], n.Labels[v])
		if n.Weights != nil {
			record += fmt.Sprint(":", n.Weights[i])
		}
		if n.Times != nil {
			record += "@" + stamp(n.Times[i])
		}
		if n.Until != nil && n.Until[i] != Forever {
			record += ".." + stamp(n.Until[i])
		}
		if n.Removes != nil && n.Removes[i] {
			record += " removed"
		}
		records = append(records, record)
	}
	for v, label := range n.Labels {
		if !linked[v] {
			isolated = append(isolated, label)
		}
	}
	slices.Sort(records)
	slices.Sort(isolated)
	return strings.Join(append(records, isolated...), " | ")
}

func stamp(nanoseconds int64) string {
	if when := time.Unix(0, nanoseconds).UTC(); when.Year() != 1970 {
		return strings.TrimSuffix(when.Format("2006-01-02T15:04:05.999999999"), "T00:00:00")
	}
	return fmt.Sprint(float64(nanoseconds) / 1e9)
}

// example is a file and what must come of reading it.
type example struct {
	name, file, text string
	options          Options
	want             string // the outline
	fails            string // or parts of the error, with … between them
	says             string // part of a note or a warning
}

var (
	weighted = Options{Weighted: true}
	timed    = Options{Timed: true}
)

func columns(list string) Options { return Options{Columns: strings.Split(list, ",")} }

func withWeights(o Options) Options { o.Weighted = true; return o }

func withTimes(o Options) Options { o.Timed = true; return o }

// check reads each example at once and a byte at a time, which must not matter.
func check(t *testing.T, examples []example) {
	t.Helper()
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			n, err := Read(t.Context(), strings.NewReader(e.text), e.file, e.options)
			e.judge(t, n, err)
			if !t.Failed() && len(e.text) < 1<<16 {
				n, err = Read(t.Context(), iotest.OneByteReader(strings.NewReader(e.text)), e.file, e.options)
				e.judge(t, n, err)
			}
		})
	}
}

func (e example) judge(t *testing.T, n *Network, err error) {
	t.Helper()
	switch {
	case err == nil && e.fails != "":
		t.Errorf("read as %s: %.300s\nwant an error with %q", n.Format, outline(n), e.fails)
	case err != nil && e.fails == "":
		t.Errorf("got %v\nwant %s", spelled(err), e.want)
	case err != nil:
		for part := range strings.SplitSeq(e.fails, "…") {
			if !strings.Contains(spelled(err), part) {
				t.Errorf("error %q lacks %q", spelled(err), part)
			}
		}
	case e.want != "" && outline(n) != e.want:
		t.Errorf("got  %s\nwant %s\n%v", outline(n), e.want, n.Decisions)
	case !strings.Contains(said(slices.Concat(n.Notes, n.Warnings)), e.says):
		t.Errorf("notes %q and warnings %q lack %q", said(n.Notes), said(n.Warnings), e.says)
	}
}

var optionNames = map[fault.Option]string{
	fault.Format: "format", fault.Columns: "columns", fault.Encoding: "encoding", fault.Delimiter: "delimiter", fault.Header: "header",
	fault.Decimal: "decimal", fault.Sheet: "sheet", fault.Weighted: "weighted", fault.MinWeight: "min-weight",
	fault.SkipBadRows: "skip-bad-rows", fault.Missing: "missing", fault.Split: "split",
}

// said writes notes with their remedies, in the shape that a command line gives them.
func said(notes []fault.Note) (text string) {
	for _, note := range notes {
		text += note.Text
		for _, remedy := range note.Remedies {
			if text += ";"; remedy.Action == fault.UnsetOption {
				text += " leave out"
			}
			for _, setting := range remedy.Settings {
				text += " --" + optionNames[setting.Option] + " " + setting.Value
			}
			text += " " + remedy.Text
		}
		text += "\n"
	}
	return text
}

func spelled(err error) string {
	if bad, is := errors.AsType[*fault.OptionError](err); is {
		return "--" + optionNames[bad.Option] + ": " + bad.Reason
	}
	return said([]fault.Note{{Text: err.Error(), Remedies: fault.RemediesOf(err)}})
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	w.Close()
	return out.String()
}

// zipped takes names and contents in turn, as tarred does.
func zipped(members ...string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for member := range slices.Chunk(members, 2) {
		file, _ := w.Create(member[0])
		_, _ = file.Write([]byte(member[1]))
	}
	w.Close()
	return out.String()
}

func tarred(members ...string) string {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for member := range slices.Chunk(members, 2) {
		_ = w.WriteHeader(&tar.Header{Name: member[0], Size: int64(len(member[1]))})
		_, _ = w.Write([]byte(member[1]))
	}
	w.Close()
	return out.String()
}

type sheet struct {
	name    string
	rows    [][]any
	formats map[string]string // number formats, by cell
}

func workbookOf(tb testing.TB, sheets ...sheet) string {
	tb.Helper()
	must := func(err error) {
		if err != nil {
			tb.Fatal(err)
		}
	}
	file := excelize.NewFile()
	defer file.Close()
	for _, s := range sheets {
		_, err := file.NewSheet(s.name)
		must(err)
		for i, row := range s.rows {
			must(file.SetSheetRow(s.name, fmt.Sprint("A", i+1), &row))
		}
		for cell, format := range s.formats {
			style, err := file.NewStyle(&excelize.Style{CustomNumFmt: &format})
			must(err)
			must(file.SetCellStyle(s.name, cell, cell, style))
		}
	}
	out, err := file.WriteToBuffer()
	must(err)
	return out.String()
}

func lines(n int, line func(i int) string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(line(i) + "\n")
	}
	return text.String()
}
