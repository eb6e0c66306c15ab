package lineage

import (
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lingergraph/linger/internal/testing/testgraph"
)

func readTable(t *testing.T, name string) (rows [][]string) {
	text, err := os.ReadFile(testgraph.Reference(t, name))
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		rows = append(rows, strings.Fields(line))
	}
	return rows
}

func TestASchoolDayGivesItsClassesOrTheirYears(t *testing.T) {
	class := map[string]string{}
	for _, row := range readTable(t, "temporal/metadata_primaryschool.txt") {
		if !strings.HasPrefix(row[1], "T") { // teachers
			class[row[0]] = row[1]
		}
	}
	var days [2][][2]string
	for _, row := range readTable(t, "temporal/primaryschool.csv") {
		second, err := strconv.Atoi(row[0])
		if err != nil {
			t.Fatal(err)
		}
		days[second/86400] = append(days[second/86400], [2]string{row[1], row[2]})
	}

	s := subscribe(t)
	for day, contacts := range days {
		s.advance(build(contacts))
		pupils := 0
		for id, members := range s.folded {
			years := map[byte]int{}
			for _, member := range members {
				if class[member] != "" {
					years[class[member][0]]++
				}
			}
			if len(years) != 1 {
				t.Errorf("day %d: %s mixes years: %v", day, id, years)
			}
			pupils += slices.Max(slices.Collect(maps.Values(years)))
		}
		if len(s.folded) < 8 || len(s.folded) > 10 || pupils < 220 {
			t.Errorf("day %d: %d groups hold %d pupils", day, len(s.folded), pupils)
		}
	}
}
