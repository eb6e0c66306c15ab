package table

import (
	"slices"

	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
)

// checkCells doubts a matrix whose numbers are no tie strengths.
func (t *table) checkCells(b *build.Builder, shape matrixShape) error {
	const judged, fewNodes = 40, 5
	var rows []delimited.Row
	for _, r := range t.rows {
		if shape.rowLabels {
			r.Fields = r.Fields[1:]
		}
		if r.Fields = items.First(r.Fields, judged); r.Line > shape.skip && len(rows) < judged {
			rows = append(rows, r)
		}
	}
	g := gridOf(rows, 0)
	if g == nil || b.Options.MinWeight != nil {
		return nil
	}
	cells := slices.Concat(g...)
	isSquare := !shape.twoMode && len(g) >= fewNodes && len(g[0]) == len(g)
	switch {
	case slices.ContainsFunc(cells, func(x float64) bool { return -1 < x && x < 0 }) && !b.Options.Weighted:
		return fault.New("the matrix has negative fractions, as correlations do, and every cell that is not zero would be an edge").
			Try(fault.Set(fault.MinWeight, "0", "or a higher bound, to keep only the cells above it"))
	case !isSquare || !g.isComplete():
	case g.isMetric():
		b.Note("the matrix looks like one of distances, which are smaller for a stronger tie", fault.Edit("if so, turn them into similarities"))
	case !b.Options.Weighted:
		b.Note("every pair of nodes has an edge", fault.Pick(fault.MinWeight, "drop the weak ones"))
	}
	return nil
}

func (g grid) isComplete() bool {
	for i := range g {
		for j := range g {
			if i != j && g.at(i, j) == 0 {
				return false
			}
		}
	}
	return true
}

// isMetric looks for a diagonal of zeros, and for no detour that is shorter than the direct way.
func (g grid) isMetric() bool {
	const rounding = 1.05
	for i := range g {
		for j := range g {
			for k := range g {
				if g.at(i, i) != 0 || g.at(i, j) > rounding*(g.at(i, k)+g.at(k, j)) {
					return false
				}
			}
		}
	}
	return !g.isBinary()
}
