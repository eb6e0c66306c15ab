package reading

import (
	"slices"

	"github.com/lingergraph/linger/internal/format/schema"
)

// This file knows the rows that are more than a pair of labels with attributes.

// neighbours lists the best two columns and those others that hold nodes as they do, from the left.
func (s *scales) neighbours(best Reading) (pool []int) {
	a, b := s.column(min(best.Source, best.Target)), s.column(max(best.Source, best.Target))
	named, isNamed := s.namedPair(a, b)
	if s.Keyed || isNamed && !named.IsNumbered() {
		return nil
	}
	for _, c := range s.columns {
		isHead := isNamed && c.index < a.index && !c.repeats() && schema.Siblings(s.Names, a.index) == 2 && schema.IsPerson(c.name)
		if c == a || c == b || !c.unfit && (isHead || s.areOnePool(a, b, c)) {
			pool = append(pool, c.index)
		}
	}
	for _, c := range s.fit {
		if len(pool) > 2 && !a.numbers && s.drawsOn(c, pool) { // too few of its places are filled for the test above
			pool = append(pool, c.index)
		}
	}
	slices.Sort(pool)
	pool = slices.Compact(pool)
	if b.name != "" && (len(pool) > 2 || schema.Siblings(s.Names, b.index) > 2) {
		for c := range s.Names {
			if schema.AreSiblings(s.Names[c], b.name) {
				pool = append(pool, c)
			}
		}
	}
	for c := s.columns[len(s.columns)-1].index + 1; s.Names == nil && len(pool) == len(s.columns) && c < s.Width; c++ {
		pool = append(pool, c) // beyond those that were weighed
	}
	slices.Sort(pool)
	return slices.Compact(pool)
}

// drawsOn says whether all of a column's values are in the others too.
func (s *scales) drawsOn(c *column, others []int) bool {
	for value := range c.counts {
		if !slices.ContainsFunc(others, func(other int) bool { return s.column(other).counts[value] > 0 }) {
			return false
		}
	}
	return true
}

// areOnePool says whether three columns draw on one set of nodes, and name none twice in a row.
func (s *scales) areOnePool(columns ...*column) bool {
	const fewNames, fewNumbers = 4, 10 // rows
	first := slices.MinFunc(columns, func(a, b *column) int { return a.index - b.index })
	if len(s.Rows) < fewNames || first.numbers && (len(s.Rows) < fewNumbers || first.repeats()) {
		return false
	}
	for i, a := range columns {
		for _, b := range columns[i+1:] {
			p := s.pairing(a, b)
			if first.numbers && (p.Jaccard() < 0.5 || p.Loops > 0) || p.containment() < 0.4 || 20*p.Loops > len(s.Rows) {
				return false
			}
		}
	}
	return true
}

// splitsLabels looks for text beyond the columns that are accounted for, where the first two share no nodes.
func (s *scales) splitsLabels(best Reading) bool {
	const fewRows = 4
	unnamed := s.Spaced && s.Names == nil || s.Names != nil && len(s.Names) < s.Width
	if !unnamed || len(s.Rows) < fewRows || len(s.fit) < 3 || s.fit[2].index != 2 || s.fit[2].numbers || len(s.fit[2].counts) == 0 || s.fit[0].numbers && best.Source > 0 {
		return false
	}
	return !s.lead(s.column(best.Source), s.column(best.Target)) || s.pairing(s.fit[0], s.fit[1]).Jaccard() < 0.1
}
