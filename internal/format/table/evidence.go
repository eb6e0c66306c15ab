package table

import (
	"slices"
	"strconv"

	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
)

// Pairing measures how much two columns look like the two ends of edges,
// which draw on one set of nodes and seldom hold the same one in a row.
type Pairing struct {
	source, target   int
	sources, Targets int // distinct values
	Shared           int
	loops, rows      int
}

func Overlap(rows []delimited.Row, source, target int) Pairing {
	return pairSets(rows, source, target, items.SetOf(delimited.Column(rows, source)), items.SetOf(delimited.Column(rows, target)))
}

func pairSets(rows []delimited.Row, source, target int, sources, targets map[string]bool) Pairing {
	p := Pairing{source: source, target: target, sources: len(sources), Targets: len(targets), rows: len(rows)}
	for value := range sources {
		if targets[value] {
			p.Shared++
		}
	}
	p.loops = items.Count(rows, func(r delimited.Row) bool { return r.Field(source) == r.Field(target) })
	return p
}

func (p Pairing) Jaccard() float64 {
	return float64(p.Shared) / float64(max(1, p.sources+p.Targets-p.Shared))
}

// avoidsLoops is true well below the number of loops that chance would give.
func (p Pairing) avoidsLoops() bool { return 4*p.loops*max(p.sources, p.Targets) <= p.rows }

// betterEnds looks for two columns that are much likelier to be the ends than
// the first two of those open. Two-mode networks, whose ends share nothing,
// pass because no other pair does either.
func betterEnds(rows []delimited.Row, open []int) (Pairing, bool) {
	if len(open) < 3 || len(rows) == 0 {
		return Pairing{}, false
	}
	sets := make([]map[string]bool, len(open))
	for i, c := range open {
		sets[i] = items.SetOf(delimited.Column(rows, c))
	}
	usual := pairSets(rows, open[0], open[1], sets[0], sets[1])
	lead := delimited.Column(rows, open[0])
	isStamp := func(c int) bool {
		return items.All(delimited.Column(items.First(rows, delimited.JudgedRows), c), literal.IsTimestamp)
	}
	stamped := usual.Shared == 0 && isStamp(open[0]) && !isStamp(open[1])
	counter := len(rows) >= 8 && countsUp(lead)
	for i := range open {
		for j := max(i+1, 2); j < len(open); j++ {
			p := pairSets(rows, open[i], open[j], sets[i], sets[j])
			if i == 1 && stamped && p.Shared > 0 && 20*p.loops <= p.rows || p.outweighs(usual, counter && i > 0, i > 0 && isSorted(lead)) {
				return p, true
			}
		}
	}
	return Pairing{}, false
}

func (p Pairing) outweighs(usual Pairing, afterCounter, afterSorted bool) bool {
	switch {
	case p.Jaccard() < 0.3 || p.Shared < 3 || p.rows < 6:
		return false
	case afterCounter:
		return p.Jaccard() > 1.5*usual.Jaccard() && 20*p.loops <= p.rows
	case (afterSorted || usual.Targets <= 3) && p.Jaccard() > 2*usual.Jaccard() && p.avoidsLoops() && p.rows > 2*max(p.sources, p.Targets):
		return true // the numbers of a few layers, which are also those of some nodes
	case 5*usual.Shared < min(usual.sources, usual.Targets):
		return p.avoidsLoops() && (usual.sources > 1 || p.rows > 2*p.sources)
	}
	// Small times collide with ids by chance, as the true ends never do.
	return afterSorted && usual.loops >= 3 && p.loops == 0 && p.rows > 4*max(p.sources, p.Targets) && p.Jaccard() > 0.5
}

func isSorted(values []string) bool {
	numbers := make([]float64, len(values))
	for i, value := range values {
		var err error
		if numbers[i], err = strconv.ParseFloat(value, 64); err != nil {
			return false
		}
	}
	return slices.IsSorted(numbers)
}

// looksLikeTimes accepts timestamps, and smaller numbers that only ever rise.
func looksLikeTimes(values []string) bool {
	return len(values) > 0 && (items.All(items.First(values, delimited.JudgedRows), literal.IsTimestamp) ||
		isSorted(values) && (values[0] != values[len(values)-1] || len(values) == 1 || values[0] != "1"))
}

// mayBeDayNumbers knows the numbers that a spreadsheet keeps for the dates from 1968 to 2050.
func mayBeDayNumbers(times []string, name string) bool {
	return len(times) > 0 && (name != "" || !items.All(times, literal.IsDigits)) && items.All(times, func(text string) bool {
		value, isNumber := cellValue(text)
		return isNumber && 25000 <= value && value <= 55000
	})
}
