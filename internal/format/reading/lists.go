package reading

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/items"
)

// Lists is what the cells of two columns show of being lists of nodes.
type Lists struct {
	Separator byte // 0 if they show nothing
	Sure      bool // they are written in brackets, as programs write lists
	Example   string
}

// FindLists looks for cells that name several nodes. The parts of such a cell
// turn up elsewhere as nodes, or in other company, as those of one label do not.
func FindLists(rows []delimited.Row, source, target int) Lists {
	rows = items.First(rows, delimited.JudgedRows)
	columns := [2][]string{delimited.Column(rows, target), delimited.Column(rows, source)}
	if example, is := bracketedList(columns[0], columns[1]); is {
		if strings.Contains(example, "' '") || !strings.Contains(example, ",") { // as NumPy prints arrays
			return Lists{delimited.Blanks, true, example}
		}
		return Lists{',', true, example}
	}
	labels := items.SetOf(slices.Concat(columns[0], columns[1]))
	for _, separator := range []byte{';', '|', ',', '/', '+', '&', delimited.Blanks} {
		for _, cells := range columns {
			if example, is := partedList(cells, separator, labels); is {
				return Lists{separator, false, example}
			}
		}
	}
	return Lists{}
}

// bracketedList knows lists beside plain labels. Two columns in brackets are the points of a grid.
func bracketedList(cells, others []string) (example string, is bool) {
	isList := func(cell string) bool { _, is := delimited.InBrackets(cell); return is }
	isLong := func(cell string) bool {
		return isList(cell) && cell[0] != '(' && (strings.Contains(cell, ",") || strings.Contains(cell, "' '") || numberArray.MatchString(cell)) && !strings.Contains(cell, `":`)
	}
	i := slices.IndexFunc(cells, isLong)
	if i < 0 || slices.ContainsFunc(others, isLong) || !items.Most(cells, isList) && !strings.HasPrefix(cells[i], "c(") {
		return "", false
	}
	return cells[i], true
}

var numberArray = regexp.MustCompile(`^\[ *\d+( +\d+)+\]$`)

func partedList(cells []string, separator byte, labels map[string]bool) (example string, is bool) {
	const fewCells = 3
	lengths, company := map[int]bool{}, map[string]int{}
	parted, parts, known := 0, 0, 0
	for _, cell := range slices.Compact(slices.Sorted(slices.Values(cells))) {
		if strings.IndexByte(cell, separator) < 0 {
			continue
		}
		found := delimited.Items(cell, separator)
		if len(found) < 2 {
			continue
		}
		parted, example, lengths[len(found)] = parted+1, cmp.Or(example, cell), true
		for _, part := range found {
			parts++
			company[part]++
			if labels[part] {
				known++
			}
		}
	}
	switch separator {
	case delimited.Blanks, '/', '+', '&': // common inside names and paths
		return example, parted >= fewCells && 10*known >= 9*parts
	case ',': // as in "Lee, Ann" and "Paris, Texas, USA"
		return example, parted > 0 && 3*known >= 2*parts || parted >= fewCells && len(lengths) > 2 && 2*len(company) <= parts
	}
	// Parts that recur, in cells of several lengths, are a second kind of node.
	return example, parted > 0 && 2*known > parts || parted >= fewCells && (len(lengths) > 1 || known > 0) && 3*len(company) <= 2*parts
}
