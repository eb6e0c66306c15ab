package table

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/frame"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
)

// This file checks a first row or a footer that may count the rest.

// checkFirstRow looks again at a first row that could be a header in unknown
// words or in numbers, or the numbers of nodes and edges.
func (e *edgeList) checkFirstRow() error {
	b, r := e.b, e.body[0]
	lone := func(v uint32) bool { return !slices.Contains(b.Ends[2:], v) }
	if e.startsWithCounts() {
		return fault.At(r.Line, "%s could be an edge, or the numbers of nodes and edges", fault.Quote(r.Text)).
			Try(fault.Set(fault.Header, "yes", "to skip it"), fault.Set(fault.Header, "no", "to keep it"))
	}
	switch {
	case b.Records < len(b.Labels):
	case e.Delimiter == ',' && r.Field(0) == "0" && literal.CountUp(r.Fields) && lone(b.Ends[0]):
		b.Warn(fmt.Sprintf("line %d (%s) was read as an edge, though no other row names node 0", r.Line, fault.Quote(r.Text)),
			fault.Set(fault.Header, "yes", "if it numbers the columns"))
	case !slices.ContainsFunc(r.Fields, literal.IsNumber) && lone(b.Ends[0]) && lone(b.Ends[1]):
		b.Warn(fmt.Sprintf("line %d (%s) was read as an edge, though no other row names its nodes", r.Line, fault.Quote(r.Text)),
			fault.Set(fault.Header, "yes", "if it is a header"))
	}
	return nil
}

// startsWithCounts compares the numbers of the first row with the nodes and edges of the others.
func (e *edgeList) startsWithCounts() bool {
	b, counts := e.b, literal.Naturals(e.body[0].Filled())
	if len(counts) < 2 || len(counts) > 3 || b.Records <= 5 || e.at[schema.Target] != 1 {
		return false
	}
	listed, largest, named := b.Records-1, 0, 0
	for v, label := range b.Labels {
		if v > int(max(b.Ends[0], b.Ends[1])) || slices.Contains(b.Ends[2:], uint32(v)) {
			id, isID := literal.Natural(label)
			if !isID {
				id = len(b.Labels)
			}
			largest, named = max(largest, id), named+1
		}
	}
	fit := func(nodes, edges int) bool {
		// A number well beyond ids that leave few gaps is no id, even if the file has fewer edges.
		beyond := largest < 2*named && edges > largest+largest/4+2 && nodes >= largest && 2*edges >= listed
		return beyond || edges == listed && (nodes == largest || nodes == largest+1 || nodes == named && edges > named)
	}
	// The usual orders are doubted even where the number of edges could be an id.
	last, noID := counts[len(counts)-1], listed > largest+1
	return (len(counts) == 2 || counts[1] > largest+1) && fit(counts[0], counts[1]) ||
		noID && counts[0] == listed && fit(counts[1], listed) ||
		len(counts) == 3 && last == listed && (noID || counts[0] == counts[1]) && fit(max(counts[0], counts[1]), listed)
}

// largestID is the largest label if all are counts, and otherwise -1.
func largestID(labels []string) int {
	if ids := literal.Naturals(labels); ids != nil {
		return slices.Max(ids)
	}
	return -1
}

func (e *edgeList) checkStatedCount() error {
	largest, last := largestID(e.b.Labels), e.stated[len(e.stated)-1]
	if len(e.stated) == 2 && !slices.Contains(e.stated, e.b.Records) {
		return fault.Miscounted(e.skip, e.b.Records, last, "edge")
	}
	if len(e.stated) == 1 && !slices.Contains([]int{e.b.Records, len(e.b.Labels), largest, largest + 1}, last) {
		return fault.At(e.skip, "the row \"%d\" has no target, and is not the number of nodes or edges either; complete the row or remove it", last)
	}
	e.b.Decide("header", fmt.Sprintf("line %d: the number of nodes or edges", e.skip))
	return nil
}

// takeFooter says whether a line is one, and checks its count.
func (e *edgeList) takeFooter(text []byte, line int) (is bool, err error) {
	if e.ended && frame.IsChatter(text) {
		return true, nil
	}
	if e.rows == 0 || !frame.IsFooter(text) {
		return false, nil
	}
	count, partial := frame.Count(text)
	switch {
	case partial:
		return true, fault.At(line, "%s: the table is cut short; save all of it", fault.Quote(text))
	case count == e.rows || e.b.Options.SkipBadRows:
	case e.spaced && text[0] != '(' && bytes.Count(text, []byte{' '}) == 1: // "7 rows" may be an edge
		return false, nil
	default:
		return true, fmt.Errorf("%w in its footer", fault.Miscounted(line, e.rows, count, "row"))
	}
	e.b.Decide("footer", fault.Quote(text))
	e.rows, e.ended = 0, true
	return true, nil
}
