package format

import (
	"slices"
	"strconv"
)

// pairing measures how much two columns look like the two ends of edges,
// which draw on one set of nodes and seldom hold the same one in a row.
type pairing struct {
	source, target   int
	sources, targets int // distinct values
	shared           int
	loops, rows      int
}

func overlap(rows []row, source, target int) pairing {
	return pairSets(rows, source, target, setOf(column(rows, source)), setOf(column(rows, target)))
}

func pairSets(rows []row, source, target int, sources, targets map[string]bool) pairing {
	p := pairing{source: source, target: target, sources: len(sources), targets: len(targets), rows: len(rows)}
	for value := range sources {
		if targets[value] {
			p.shared++
		}
	}
	p.loops = count(rows, func(r row) bool { return r.field(source) == r.field(target) })
	return p
}

func (p pairing) jaccard() float64 {
	return float64(p.shared) / float64(max(1, p.sources+p.targets-p.shared))
}

// avoidsLoops is true well below the number of loops that chance would give.
func (p pairing) avoidsLoops() bool { return 4*p.loops*max(p.sources, p.targets) <= p.rows }

// betterEnds looks for two columns that are much likelier to be the ends than
// the first two of those open. Two-mode networks, whose ends share nothing,
// pass because no other pair does either.
func betterEnds(rows []row, open []int) (pairing, bool) {
	if len(open) < 3 || len(rows) == 0 {
		return pairing{}, false
	}
	sets := make([]map[string]bool, len(open))
	for i, c := range open {
		sets[i] = setOf(column(rows, c))
	}
	usual := pairSets(rows, open[0], open[1], sets[0], sets[1])
	lead := column(rows, open[0])
	isStamp := func(c int) bool { return all(column(first(rows, judgedRows), c), isTimestamp) }
	stamped := usual.shared == 0 && isStamp(open[0]) && !isStamp(open[1])
	counter := len(rows) >= 8 && countsUp(lead)
	for i := range open {
		for j := max(i+1, 2); j < len(open); j++ {
			p := pairSets(rows, open[i], open[j], sets[i], sets[j])
			if i == 1 && stamped && p.shared > 0 && 20*p.loops <= p.rows || p.outweighs(usual, counter && i > 0, i > 0 && isSorted(lead)) {
				return p, true
			}
		}
	}
	return pairing{}, false
}

func (p pairing) outweighs(usual pairing, afterCounter, afterSorted bool) bool {
	switch {
	case p.jaccard() < 0.3 || p.shared < 3 || p.rows < 6:
		return false
	case afterCounter:
		return p.jaccard() > 1.5*usual.jaccard() && 20*p.loops <= p.rows
	case (afterSorted || usual.targets <= 3) && p.jaccard() > 2*usual.jaccard() && p.avoidsLoops() && p.rows > 2*max(p.sources, p.targets):
		return true // the numbers of a few layers, which are also those of some nodes
	case 5*usual.shared < min(usual.sources, usual.targets):
		return p.avoidsLoops() && (usual.sources > 1 || p.rows > 2*p.sources)
	}
	// Small times collide with ids by chance, as the true ends never do.
	return afterSorted && usual.loops >= 3 && p.loops == 0 && p.rows > 4*max(p.sources, p.targets) && p.jaccard() > 0.5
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
	return len(values) > 0 && (all(first(values, judgedRows), isTimestamp) ||
		isSorted(values) && (values[0] != values[len(values)-1] || len(values) == 1 || values[0] != "1"))
}

// otherThanSeconds names what else a column of small times may be counting.
func otherThanSeconds(times []string, name string) string {
	between := func(low, high float64) bool {
		return len(times) > 0 && all(times, func(text string) bool {
			value, isNumber := cellValue(text)
			return isNumber && low <= value && value <= high
		})
	}
	switch {
	case between(1900, 2100):
		return "years"
	case between(25000, 55000) && (name != "" || !all(times, isDigits)):
		return "a spreadsheet's day numbers"
	}
	return ""
}
