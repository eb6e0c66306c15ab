package table

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/reading"
	"github.com/lingergraph/linger/internal/format/schema"
)

// This file finds the weights and the times among columns whose names do not give them away.

// spare lists the columns of numbers or dates that have no role yet.
func (l *layout) spare() (stamps, numbers []int) {
	for c := range min(l.width+1, mostSpareColumns) {
		values := slices.DeleteFunc(delimited.Column(items.First(l.body, delimited.JudgedRows), c), literal.IsMissing)
		switch {
		case !l.isFree(c) || len(values) == 0 || c < l.at[schema.Source] && l.hasRowNames(c) && !literal.IsTimestamp(values[0]):
		case items.All(values, literal.IsTimestamp):
			stamps = append(stamps, c)
		case items.Most(values, literal.IsNumber):
			numbers = append(numbers, c)
		}
	}
	return stamps, numbers
}

// assignTime finds the times among unnamed columns.
func (l *layout) assignTime() error {
	if l.at[schema.Time] != absent {
		return nil
	}
	stamps, numbers := l.spare()
	if !l.b.Timed {
		if len(stamps) > 0 && l.name(stamps[0]) == "" && !l.b.Columns.LeavesOut(schema.Time) {
			l.b.Note(fmt.Sprintf("column %d has no name and looks like times, not weights; it is ignored", stamps[0]+1))
		}
		return nil
	}
	switch candidates := slices.Concat(stamps, numbers); {
	case len(stamps) == 1:
		l.at[schema.Time] = stamps[0]
	case len(candidates) == 1 && items.All(delimited.Column(l.body, numbers[0]), literal.IsYear),
		len(candidates) == 1 && l.name(numbers[0]) == "" && l.at[schema.Action] != absent:
		l.at[schema.Time] = numbers[0]
	case len(candidates) == 1 && l.name(numbers[0]) == "" && reading.LookLikeTimes(delimited.Column(l.body, numbers[0])):
		l.at[schema.Time] = numbers[0]
		l.b.Warn(fmt.Sprintf("column %d has no name, and was taken as the time in seconds since it never falls", numbers[0]+1))
	case len(candidates) > 0:
		c := candidates[len(candidates)-1]
		return fault.New("no column is known to hold the time").Try(l.giving(schema.Time, c, fmt.Sprintf("if it is column %d", c+1)))
	default:
		return fault.New("the file has no column of times").Try(fault.Edit("add one that a header calls time"), fault.Set(fault.Columns, "source,target,time", "if it has no header"))
	}
	return nil
}

// assignWeight takes the one unnamed column of plain numbers as the weights.
func (l *layout) assignWeight() error {
	if _, numbers := l.spare(); !l.b.Wants(schema.Weight) && !l.b.Columns.LeavesOut(schema.Weight) && slices.ContainsFunc(numbers, l.holdsCorrelations) {
		l.b.NoteWeights()
		l.b.NoteNegative()
	}
	if l.at[schema.Weight] != absent || l.b.Columns.LeavesOut(schema.Weight) && !l.b.Wants(schema.Weight) {
		return nil
	}
	stamps, numbers := l.spare()
	if strengths := slices.DeleteFunc(slices.Clone(numbers), l.isInverse); len(strengths) > 0 && l.isInverse(numbers[0]) {
		numbers = slices.Concat(strengths, numbers[:1]) // so that the advice names a strength
	}
	third := l.at[schema.Target] + 1
	unnamed := l.name(third) == "" && l.isFree(third) && !l.b.Columns.LeavesOut(schema.Weight) && !slices.Contains(stamps, third)
	switch {
	case unnamed && (len(numbers) == 0 && (l.width <= third || l.width == third+1 && l.b.Wants(schema.Weight)) || slices.Equal(numbers, []int{third})):
		l.at[schema.Weight] = third
		if values := delimited.Column(l.body, third); l.b.Wants(schema.Weight) && len(items.SetOf(values)) > 20 && reading.NeverFall(values) {
			l.b.Warn(fmt.Sprintf("column %d has no name and was taken as the weight, though it never falls and so may be a time", third+1))
		}
	case !l.b.Wants(schema.Weight):
		if len(numbers) > 0 && l.name(numbers[0]) == "" {
			l.b.NoteWeights()
		}
	case len(numbers) > 0 && l.isInverse(numbers[0]):
		name := l.name(numbers[0])
		return fault.New("%s looks like %s, which is smaller for a stronger tie, whereas a weight is larger", fault.Quote(name), schema.InverseMeasure(name)).
			Try(fault.Edit("add a column of strengths"), l.b.ReadNoWeights(), l.giving(schema.Weight, numbers[0], "to use it as it is"))
	case len(numbers) == 1 && isMeasure(l.name(numbers[0])) && !l.b.Columns.LeavesOut(schema.Weight):
		l.at[schema.Weight] = numbers[0]
		l.b.Warn("the weights were taken from " + fault.Quote(l.name(numbers[0])) + ", the only other column of numbers")
	case len(numbers) > 0:
		return fault.New("no column is known to hold the weight").
			Try(l.giving(schema.Weight, numbers[0], fmt.Sprintf("if it is column %d%s", numbers[0]+1, l.titleOf(numbers[0]))))
	case l.b.MayLackWeights():
	case len(stamps) > 0:
		return fault.At(l.body[0].Line, "column %d looks like times (%s), not weights", stamps[0]+1, fault.Quote(delimited.Column(l.body, stamps[0])[0])).
			Try(l.b.ReadNoWeights(), l.giving(schema.Weight, stamps[0], "if they are weights"))
	default:
		return fault.New("the file has no edge weights").Try(l.b.ReadNoWeights(), fault.Pick(fault.Columns, "name their column"))
	}
	return nil
}

func (l *layout) isInverse(c int) bool { return schema.InverseMeasure(l.name(c)) != "" }

// holdsCorrelations knows fractions between -1 and 1, some of them negative.
func (l *layout) holdsCorrelations(c int) bool {
	negative := false
	return items.All(l.values(c), func(text string) bool {
		value, _ := cellValue(text)
		negative = negative || -1 < value && value < 0
		return math.Abs(value) <= 1
	}) && negative
}

// isMeasure rules out the names of numbers that identify or date an edge.
func isMeasure(name string) bool {
	word := schema.Squash(name)
	return word != "" && !schema.IsHeaderWord(name) && !schema.IsIndexWord(word) && !strings.HasSuffix(word, "id") &&
		!slices.Contains([]string{"month", "week", "day", "layer"}, word)
}

// mayBeDayNumbers knows the numbers that a spreadsheet keeps for the dates from 1968 to 2050.
func mayBeDayNumbers(times []string, name string) bool {
	return len(times) > 0 && (name != "" || !items.All(times, literal.IsDigits)) && items.All(times, func(text string) bool {
		value, isNumber := cellValue(text)
		return isNumber && 25000 <= value && value <= 55000
	})
}
