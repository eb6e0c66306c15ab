package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lingergraph/linger/internal/render/view"
	"github.com/lingergraph/linger/shared/wire"
)

const (
	chartRows    = 8
	chartColumns = 88
	chartMargin  = "     "
	// logRatio is the ratio of the largest size to the smallest above which the small ones need a log axis.
	logRatio = 150
)

var eighths = []rune(" ▁▂▃▄▅▆▇█")

// axis places sizes in columns.
type axis struct {
	first, last, columns int
	logarithmic          bool
}

func (a axis) column(k int) int {
	share := float64(k-a.first) / float64(a.last+1-a.first)
	if a.logarithmic {
		share = math.Log(float64(k)/float64(a.first)) / math.Log(float64(a.last+1)/float64(a.first))
	}
	return int(share*float64(a.columns) + 1e-9)
}

// printChart draws a curve of at least two points as columns, with its peaks marked beneath.
func printChart(w io.Writer, report *wire.Report, width int) {
	a := axis{first: report.Curve[0].K, last: report.Curve[len(report.Curve)-1].K}
	a.columns, a.logarithmic = max(min(chartColumns, width-len(chartMargin)-2), 10), a.last > logRatio*a.first
	if sizes := a.last + 1 - a.first; sizes <= a.columns {
		a.columns = sizes * min(a.columns/sizes, 3)
	}
	heights := make([]float64, a.columns)
	for _, point := range report.Curve {
		for column := a.column(point.K); column < max(a.column(point.K+1), a.column(point.K)+1); column++ {
			heights[column] = max(heights[column], point.Alpha)
		}
	}

	fmt.Fprintln(w, "The curve: the highest alpha found for a connected set of each size.")
	for row := chartRows - 1; row >= 0; row-- {
		var line strings.Builder
		if (row+1)%(chartRows/2) == 0 {
			fmt.Fprintf(&line, "%3.1f ┤", float64(row+1)/chartRows)
		} else {
			line.WriteString("    │")
		}
		for _, alpha := range heights {
			line.WriteRune(eighths[min(max(int(math.Round(alpha*chartRows*8))-8*row, 0), 8)])
		}
		fmt.Fprintln(w, strings.TrimRight(line.String(), " "))
	}
	printAxis(w, a, report)
}

func printAxis(w io.Writer, a axis, report *wire.Report) {
	marks := slices.Repeat([]rune{'─'}, a.columns)
	labels := slices.Repeat([]byte{' '}, a.columns+12)
	label := func(k int) {
		text := strconv.Itoa(k)
		at := max(min(a.column(k), a.columns+1-len(text)), 0)
		if strings.TrimSpace(string(labels[max(at-1, 0):at+len(text)+1])) == "" {
			copy(labels[at:], text)
		}
	}
	legend := "size k"
	if a.logarithmic {
		legend += ", on a log scale"
	}
	if len(report.Peaks) <= a.columns/2 { // more would only blur the axis
		for _, k := range report.Peaks {
			marks[a.column(k)] = '^'
		}
	}
	for _, c := range report.Communities {
		if c.K >= a.first && c.K <= a.last && view.IsPick(&c) {
			marks[a.column(c.K)] = '▲'
			label(c.K)
		}
	}
	label(a.first)
	label(a.last)
	if slices.Contains(marks, '▲') {
		legend += "   ▲ peak listed below"
	}
	if slices.Contains(marks, '^') {
		legend += "   ^ other peak"
	}
	fmt.Fprintf(w, "  0 └%s\n%s%s\n%s%s\n", string(marks), chartMargin, strings.TrimRight(string(labels), " "), chartMargin, legend)
}
