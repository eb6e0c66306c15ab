package table

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/reading"
	"github.com/lingergraph/linger/internal/format/schema"
)

// This file reads the cells that hold an edge's ends: labels, lists of them, or markers of a missing one.

// NoLists is the value of the option Split that keeps every cell whole.
const NoLists = "none"

// endRules say what the cells of the ends can hold besides a label.
type endRules struct {
	separator byte      // between the nodes of a list, or 0
	marked    [2]bool   // the column's labels are numbers or are quoted, so that a bare word stands out
	spaces    [2]string // go before the labels, where the two columns have ids of their own
}

func (e *edgeList) learnEnds() error {
	body := items.First(e.body, delimited.JudgedRows)
	source, target := e.at[schema.Source], e.at[schema.Target]
	for r, c := range []int{source, target} {
		rows := slices.DeleteFunc(slices.Clone(body), func(r delimited.Row) bool { return r.Field(c) == "" || literal.Absence(r.Field(c)) != literal.Present })
		e.ends.marked[r] = e.zeek || len(rows) > 0 && items.All(rows, func(r delimited.Row) bool {
			return literal.IsNumber(r.Field(c)) || e.isQuoted([]byte(r.Text), []byte(r.Field(c)))
		})
	}
	from, to := schema.IDSpace(e.name(source)), schema.IDSpace(e.name(target))
	if from != to && from != "" && to != "" && (reading.Overlap(e.body, source, target).Shared > 0 || literal.IsDigits(body[0].Field(source))) {
		e.ends.spaces = [2]string{from + " ", to + " "}
		e.b.Note(fmt.Sprintf("the ends have separate ids, so their labels start with %s or %s", fault.Quote(from), fault.Quote(to)))
	}
	return e.learnLists()
}

func (e *edgeList) learnLists() error {
	if asked := e.b.Options.Split; asked != "" {
		e.ends.separator, _ = delimited.DelimiterNamed(asked) // checked with the other options, and 0 for NoLists
		return nil
	}
	lists := reading.FindLists(e.body, e.at[schema.Source], e.at[schema.Target])
	split, keep := fault.Set(fault.Split, delimited.NameOf(lists.Separator), "if it is"), fault.Set(fault.Split, NoLists, "if it is one node")
	switch {
	case lists.Separator == 0:
	case lists.Sure:
		e.ends.separator = lists.Separator
		e.b.Note(fmt.Sprintf("a cell such as %s is read as a list of nodes", fault.Quote(lists.Example)), keep)
	case e.b.Columns.GivesEnds():
		e.b.Note(fmt.Sprintf("a cell such as %s is read as one node, but may be a list", fault.Quote(lists.Example)), split)
	default:
		return fault.New("a cell such as %s may be a list of nodes", fault.Quote(lists.Example)).Try(split, keep)
	}
	return nil
}

func (e *edgeList) isQuoted(line, label []byte) bool {
	return bytes.Contains(line, slices.Concat([]byte{e.Quote}, label, []byte{e.Quote}))
}

// checkEnds refuses a row that has a marker in place of a node.
func (e *edgeList) checkEnds(source, target, text []byte, line int) *fault.Error {
	if e.b.Options.Missing == nil && literal.Absence(source) == literal.Present && literal.Absence(target) == literal.Present {
		return nil
	}
	for r, label := range [][]byte{source, target} {
		marking := literal.Absence(label)
		isMarker := (marking == literal.Plainly || marking == literal.AmongOthers && e.ends.marked[r]) && !e.isQuoted(text, label)
		if e.b.Options.Missing != nil {
			isMarker = slices.Contains(e.b.Options.Missing, string(label))
		}
		if isMarker {
			return build.MissingEnd(line, schema.Role(r), label)
		}
	}
	return nil
}

// isList takes, of the lists that were detected, only those in brackets. Spaces never part a source, which may be a full name.
func (e *edgeList) isList(r schema.Role, cell string) bool {
	if e.b.Options.Split == "" {
		_, inBrackets := delimited.InBrackets(cell)
		return e.ends.separator != 0 && r == schema.Target && (inBrackets || cell == "")
	}
	return e.ends.separator != 0 && (r == schema.Target || e.ends.separator != delimited.Blanks)
}

// linkEach joins every node of one cell to every node of the other. A node beside an empty list has no edge.
func (e *edgeList) linkEach(source, target []byte, v build.Values, line int) error {
	var nodes [2][]string
	for r, cell := range []string{string(source), string(target)} {
		if nodes[r] = []string{cell}; e.isList(schema.Role(r), cell) {
			nodes[r] = delimited.Items(cell, e.ends.separator)
		}
	}
	if len(nodes[0])*len(nodes[1]) > bounds.Unlisted {
		return e.b.BadRow(fault.At(line, "the row's lists make more than the limit of %d edges", bounds.Unlisted))
	}
	for _, from := range nodes[0] {
		label := []byte(e.ends.spaces[0] + from)
		if len(nodes[1]) == 0 && !e.b.Streaming {
			e.b.Node(label)
		}
		for _, to := range nodes[1] {
			if err := e.b.Link(label, []byte(e.ends.spaces[1]+to), v, line); err != nil {
				return err
			}
		}
	}
	return nil
}
