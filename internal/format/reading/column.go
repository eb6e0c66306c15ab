package reading

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
)

// column is what a sample shows of one column.
type column struct {
	index  int
	name   string         // empty if it has none of its own
	counts map[string]int // of each value
	filled int

	numbers, fractions   bool
	stamps, years, dates bool
	rises                bool // it could be the times, by which the rows are sorted
	counter              bool // it numbers the rows
	measures             bool // it holds dates, or is named as a quantity is
	unfit                bool // it measures, or holds something else that is no node
}

func tally(rows []delimited.Row, index int) *column {
	c := &column{index: index, counts: map[string]int{}}
	for _, r := range rows {
		if value := r.Field(index); value != "" {
			c.counts[value]++
			c.filled++
		}
	}
	return c
}

func profile(t *Table, index int) *column {
	const fewRows = 8
	c := tally(t.Rows, index)
	c.name = schema.OwnName(t.Names, index)
	judged := items.First(t.Rows, delimited.JudgedRows)
	written := delimited.Column(judged, index)
	if len(written) == 0 {
		// Only a margin to the left of the table is passed over.
		c.unfit = c.name == "" && items.All(judged, func(r delimited.Row) bool { return strings.Join(items.First(r.Fields, index), "") == "" })
		return c
	}
	values := slices.DeleteFunc(slices.Clone(written), literal.IsMissing)
	c.numbers = items.Most(values, literal.IsNumber)
	c.dates = !c.numbers && len(values) > 0 && (items.All(values, literal.IsDate) || items.All(values, timeOfDay.MatchString))
	if c.numbers {
		c.fractions = items.Most(values, isFraction)
		c.stamps = items.All(values, literal.IsTimestamp) && withinALifetime(values)
		c.years = items.All(values, literal.IsYear)
		all := delimited.Column(t.Rows, index)
		countsUp := literal.CountUp(all)
		c.counter = countsUp && index == 0 && len(all) >= fewRows
		c.rises = !countsUp && LookLikeTimes(all)
	}
	c.measures = c.dates || c.numbers && schema.IsQuantity(c.name)
	c.unfit = c.measures || schema.IsKindWord(c.name) || items.All(written, isConnector) || c.namesRows(t)
	return c
}

// couldStandIn knows the unfit columns that hold nodes where no others do, as in user,category or n,m.
func (c *column) couldStandIn() bool {
	return schema.IsKindWord(c.name) || c.measures && len(c.name) == 1
}

// namesRows knows the index that R, pandas and databases put first.
func (c *column) namesRows(t *Table) bool {
	if c.index > 0 || t.Names == nil || c.repeats() || t.Width < 3 {
		return false
	}
	name := schema.Squash(t.Names[0])
	return name == "" || name == "unnamed0" ||
		schema.IsIndexWord(name) && literal.CountUp(delimited.Column(t.Rows, 0)) && Overlap(t.Rows, 1, 2).Shared > 0 && schema.Siblings(t.Names, 1) < 3
}

func (c *column) repeats() bool { return len(c.counts) < c.filled }
func (c *column) isTimes() bool { return c.stamps || c.years }

// isConnector knows what stands between or before two ends: an arrow, a sign, or a relationship in Cypher.
func isConnector(text string) bool {
	_, isChange := literal.Change(text)
	return isChange && len(text) > 2 || strings.Trim(text, "+-<>=→–—:") == "" || strings.HasPrefix(text, "[:") && strings.HasSuffix(text, "]")
}

var timeOfDay = regexp.MustCompile(`^[012]?\d:[0-5]\d(:[0-5]\d(\.\d+)?)?( ?[AP]M)?$`)

func isFraction(text string) bool {
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return err == nil && value != math.Trunc(value)
}

// withinALifetime tells times from long ids, which spread over the whole range.
func withinALifetime(values []string) bool {
	const widest = 1.5 // the ratio of Unix times in 2025 and in 2006
	numbers, ok := floats(values)
	return !ok || slices.Max(numbers) <= widest*slices.Min(numbers)
}

func floats(values []string) (numbers []float64, ok bool) {
	numbers = make([]float64, len(values))
	for i, value := range values {
		var err error
		if numbers[i], err = strconv.ParseFloat(value, 64); err != nil {
			return nil, false
		}
	}
	return numbers, true
}

// NeverFall says whether the values are numbers in rising order.
func NeverFall(values []string) bool {
	numbers, ok := floats(values)
	return ok && slices.IsSorted(numbers)
}

// LookLikeTimes accepts timestamps, and smaller numbers that only ever rise.
func LookLikeTimes(values []string) bool {
	return len(values) > 0 && (items.All(items.First(values, delimited.JudgedRows), literal.IsTimestamp) ||
		NeverFall(values) && (values[0] != values[len(values)-1] || len(values) == 1 || values[0] != "1"))
}

// inOrder says whether hardly any row has an end before its start.
func inOrder(rows []delimited.Row, start, end int) bool {
	rows = items.First(rows, delimited.JudgedRows)
	backwards := items.Count(rows, func(r delimited.Row) bool {
		numbers, ok := floats([]string{r.Field(start), r.Field(end)})
		return ok && numbers[0] > numbers[1]
	})
	return 10*backwards <= len(rows)
}

// Pairing measures how two columns go together.
type Pairing struct {
	Sources, Targets int // distinct values
	Shared           int // of those, the ones in both
	Loops            int // rows in which the two agree

	loopsByChance float64 // as many as there would be if the columns were shuffled
	determines    bool    // the sources recur, each always with the same target
}

// Overlap compares two columns.
func Overlap(rows []delimited.Row, source, target int) Pairing {
	return pair(rows, tally(rows, source), tally(rows, target))
}

func pair(rows []delimited.Row, a, b *column) Pairing {
	p := Pairing{Sources: len(a.counts), Targets: len(b.counts), determines: 2*a.filled >= 3*len(a.counts)}
	for value, times := range a.counts {
		if also := b.counts[value]; also > 0 {
			p.Shared++
			p.loopsByChance += float64(times * also)
		}
	}
	p.loopsByChance /= float64(max(1, len(rows)))
	partners := map[string]string{}
	for _, r := range rows {
		source, target := r.Field(a.index), r.Field(b.index)
		if source == target && source != "" {
			p.Loops++
		}
		if p.determines {
			earlier, seen := partners[source]
			partners[source], p.determines = target, !seen || earlier == target
		}
	}
	return p
}

// Jaccard is the share of all the values that are in both columns.
func (p Pairing) Jaccard() float64 {
	return float64(p.Shared) / float64(max(1, p.Sources+p.Targets-p.Shared))
}

// containment is the share of the less varied column's values that are in the other.
func (p Pairing) containment() float64 {
	return float64(p.Shared) / float64(max(1, min(p.Sources, p.Targets)))
}

// LeadsWithTimes says whether the first column could be the times by which the rows are sorted.
func LeadsWithTimes(t Table) bool { return profile(&t, 0).rises }
