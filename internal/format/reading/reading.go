// Package reading decides which columns of a table hold the ends of its edges.
//
// Every plausible reading earns points from the columns' names, their values
// and their places. One is taken only if it leads all that would give another
// graph by a clear margin. Otherwise the caller shows the rivals.
package reading

import (
	"cmp"
	"slices"

	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/schema"
)

// Table is the sample of a table whose ends are to be found.
type Table struct {
	Names []string // nil without a header
	Rows  []delimited.Row
	Width int
	Taken []int // columns that have another role

	Keyed  bool // the columns are an object's keys, whose order means nothing
	Spaced bool // spaces part the columns, and might be inside labels too
	Timed  bool // times are wanted
}

// Kind is how a reading takes edges from a row.
type Kind int

// The kinds of reading.
const (
	Pair        Kind = iota // two columns are the ends
	Neighbours              // one column is a node, and several others are its neighbours
	SplitLabels             // the delimiter also stands inside the labels
)

// Reading is one way to take edges from a table.
type Reading struct {
	Kind           Kind
	Source, Target int
	Further        []int // the columns of the other neighbours
	points         float64
}

// Weigh gives the best reading, followed by its rivals if it has any. It gives
// none if the table lacks two columns that could hold nodes.
func Weigh(t Table) []Reading {
	if t.Width == 2 { // no pair has a rival, so the kinds of value are all that matters
		t.Rows = items.First(t.Rows, delimited.JudgedRows)
	}
	s := newScales(t)
	var all []Reading
	for i, a := range s.columns {
		for _, b := range s.columns[i+1:] {
			if r, plausible := s.weigh(a, b); plausible {
				all = append(all, r)
			}
		}
	}
	slices.SortStableFunc(all, func(x, y Reading) int {
		return cmp.Compare(y.points, x.points)
	})
	if len(all) == 0 || (len(s.fit) < 2 || s.usesPeriod(all[0])) && !s.isSure(all[0]) {
		return nil
	}
	best, contenders := all[0], all[:1:1]
	for _, r := range all[1:] {
		isClose := best.points-r.points < margin || s.isCustomary(r, best) || s.isNamedAsWell(r, best)
		if isClose && !slices.ContainsFunc(contenders, func(other Reading) bool { return s.giveOneGraph(r, other) }) {
			contenders = append(contenders, r)
		}
	}
	contenders[0] = s.bestNamed(best, all)
	if pool := s.neighbours(best); len(pool) > 2 {
		return append([]Reading{{Kind: Neighbours, Source: pool[0], Target: pool[1], Further: pool[2:]}}, contenders...)
	}
	if s.splitsLabels(best) {
		return append([]Reading{{Kind: SplitLabels}}, contenders...)
	}
	return contenders
}

// scales holds what is known of a table's columns.
type scales struct {
	Table
	columns  []*column // those in the running, from the left
	fit      []*column // those of them that could hold nodes
	pairs    []schema.Pair
	pairings map[[2]int]Pairing
}

func newScales(t Table) *scales {
	const unnamedCandidates, candidates = 8, 32 // the work grows with the square
	s := &scales{Table: t, pairings: map[[2]int]Pairing{}}
	s.pairs = slices.DeleteFunc(schema.NamedPairs(t.Names), func(p schema.Pair) bool {
		return slices.Contains(t.Taken, p.Source) || slices.Contains(t.Taken, p.Target) || schema.Siblings(t.Names, p.Source) > 2 && p.How != schema.Surely
	})
	s.pairs = items.First(s.pairs, (candidates-unnamedCandidates)/2)
	for c := range t.Width {
		named := slices.ContainsFunc(s.pairs, func(p schema.Pair) bool { return p.Has(c) })
		if slices.Contains(t.Taken, c) || !named && (t.Keyed || len(s.fit) >= unnamedCandidates || c >= candidates) {
			continue
		}
		s.admit(profile(&t, c))
	}
	if len(s.fit) < 2 {
		all := s.columns
		s.columns, s.fit = nil, nil
		for _, c := range all {
			if c.couldStandIn() {
				c.unfit, c.measures = false, false
			}
			s.admit(c)
		}
	}
	return s
}

func (s *scales) admit(c *column) {
	if s.columns = append(s.columns, c); !c.unfit {
		s.fit = append(s.fit, c)
	}
}

func (s *scales) column(c int) *column {
	return s.columns[slices.IndexFunc(s.columns, func(other *column) bool { return other.index == c })]
}

func (s *scales) pairing(a, b *column) Pairing {
	key := [2]int{a.index, b.index}
	p, known := s.pairings[key]
	if !known {
		p = pair(s.Rows, a, b)
		s.pairings[key] = p
	}
	return p
}

func (s *scales) namedPair(a, b *column) (schema.Pair, bool) {
	i := slices.IndexFunc(s.pairs, func(p schema.Pair) bool { return p.Has(a.index) && p.Has(b.index) })
	if i < 0 {
		return schema.Pair{}, false
	}
	return s.pairs[i], true
}

// bestNamed chooses by names alone among the readings that give one graph, such as its ids and its labels.
func (s *scales) bestNamed(best Reading, all []Reading) Reading {
	for _, p := range s.pairs {
		i := slices.IndexFunc(all, func(r Reading) bool { return r.Source == p.Source && r.Target == p.Target })
		if p.Has(best.Source) && p.Has(best.Target) {
			break
		}
		if i >= 0 && s.giveOneGraph(all[i], best) {
			return all[i]
		}
	}
	return best
}

func (s *scales) lead(a, b *column) bool {
	return !s.Keyed && len(s.fit) > 1 && a == s.fit[0] && b == s.fit[1]
}

// isCustomary keeps the first two columns in the running against a pair that only its values speak for,
// unless the first holds times. Against better names, their own values must not speak against them.
func (s *scales) isCustomary(r, best Reading) bool {
	a, b := s.column(r.Source), s.column(r.Target)
	source, target := s.column(best.Source), s.column(best.Target)
	if _, isOutnamed := s.namedPair(source, target); isOutnamed || !s.lead(a, b) || a.stamps || len(s.fit) > 2 && s.followTimes(b, s.fit[2]) {
		return false
	}
	return r.points >= leading || s.byNames(source, target) <= s.byNames(a, b)
}

// isNamedAsWell keeps a pair in the running whose names are as good as the best one's, unless its values speak
// against it. Values cannot choose between airports and countries: the coarser pair even shares more of them.
func (s *scales) isNamedAsWell(r, best Reading) bool {
	a, b := s.column(r.Source), s.column(r.Target)
	named, isNamed := s.namedPair(a, b)
	const mostlyLoops = 2 // one row in so many
	return isNamed && named.How > schema.Weakly && s.isConvincing(named) && !a.fractions && mostlyLoops*s.pairing(a, b).Loops < len(s.Rows) &&
		s.byNames(s.column(best.Source), s.column(best.Target))-s.byPair(named) < margin
}

// giveOneGraph says whether two readings differ only in what they call the nodes, as ids and names do.
func (s *scales) giveOneGraph(x, y Reading) bool {
	ones, others, both := map[string]bool{}, map[string]bool{}, map[[2]string]bool{}
	for _, r := range s.Rows {
		for _, ends := range [][2]int{{x.Source, y.Source}, {x.Target, y.Target}} {
			one, other := r.Field(ends[0]), r.Field(ends[1])
			ones[one], others[other], both[[2]string{one, other}] = true, true, true
		}
	}
	// Where no node recurs any two readings match, so the names must say that both are of nodes.
	recur := 4*len(both) <= 7*len(s.Rows)
	fewest := min(len(ones), len(others))
	const namesakes = 20 // one node in so many may share its name
	return namesakes*(len(both)-fewest) <= fewest && (recur || s.isSure(x) && s.isSure(y))
}

func (s *scales) isSure(r Reading) bool {
	named, _ := s.namedPair(s.column(r.Source), s.column(r.Target))
	return named.How == schema.Surely
}
