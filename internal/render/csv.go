package render

import (
	"encoding/csv"
	"io"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

var (
	// formula also looks behind what a spreadsheet set to another separator takes for the end of a cell.
	formula        = regexp.MustCompile(`(^|[;\t\r\n])(['"\s\x00\p{Z}]*[-=+@－＝＋＠])`)
	negativeNumber = regexp.MustCompile(`^-\d+(\.\d+)?$`)
)

// inert puts an apostrophe before whatever a spreadsheet would run.
func inert(label string) string {
	if !strings.ContainsAny(label, "-=+@－＝＋＠") || negativeNumber.MatchString(label) {
		return label
	}
	return formula.ReplaceAllString(label, "$1'$2")
}

// writeCSV ranges over the rows twice. Excel takes a file for UTF-8 only after
// a byte order mark, which trips plainer readers, so it is there only if needed.
func writeCSV(w io.Writer, header string, rows iter.Seq[[]string]) error {
	for row := range rows {
		if slices.ContainsFunc(row, func(cell string) bool { return utf8.RuneCountInString(cell) != len(cell) }) {
			header = "\ufeff" + header
			break
		}
	}
	if _, err := io.WriteString(w, header+"\n"); err != nil {
		return err
	}
	table := csv.NewWriter(w)
	for row := range rows {
		if err := table.Write(row); err != nil {
			return err
		}
	}
	table.Flush()
	return table.Error()
}

func decimal(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// MembersCSV writes a row for each member of each community.
func MembersCSV(w io.Writer, r *Result) error {
	return writeCSV(w, "community,member,k,alpha,status,followed", func(yield func([]string) bool) {
		for _, c := range r.Report.Communities {
			size, alpha := strconv.Itoa(c.K), decimal(c.Alpha)
			for _, member := range c.Members {
				if !yield([]string{c.ID, inert(member), size, alpha, string(c.Status), strconv.FormatBool(c.Followed)}) {
					return
				}
			}
		}
	})
}

// CurveCSV writes a row for each size.
func CurveCSV(w io.Writer, r *Result) error {
	picked := picks(r.Report)
	return writeCSV(w, "k,alpha,internal,cut,peak,community", func(yield func([]string) bool) {
		for _, p := range r.Report.Curve {
			_, peak := slices.BinarySearch(r.Report.Peaks, p.K)
			if !yield([]string{strconv.Itoa(p.K), decimal(p.Alpha), decimal(p.Internal), decimal(p.Cut), strconv.FormatBool(peak), picked[p.K].ID}) {
				return
			}
		}
	})
}
