package schema

import (
	"slices"
	"strings"
)

// periodWords pairs the words for the start of a period with those for its end.
var periodWords = [][2]string{
	{"start", "end"}, {"started", "ended"}, {"from", "to"}, {"from", "until"}, {"since", "until"}, {"start", "stop"}, {"start", "finish"},
	{"begin", "end"}, {"onset", "terminus"}, {"firstseen", "lastseen"}, {"created", "deleted"}, {"von", "bis"},
	{"time", "until"}, {"time", "end"}, {"time", "endtime"}, {"date", "enddate"},
}

// NamedPeriods lists the pairs of columns that are named as a start and an end.
func NamedPeriods(names []string) (periods [][2]int) {
	squashed := squashAll(names)
	for _, pair := range periodWords {
		for start, name := range squashed {
			for _, partner := range partners(names[start], name, pair) {
				if end := slices.Index(squashed, partner.name); end >= 0 && end != start {
					periods = append(periods, [2]int{start, end})
				}
			}
		}
	}
	return periods
}

// NamesYears says whether a column of times is named as one of years.
func NamesYears(name string) bool {
	word := Squash(name)
	return word == "yr" || word == "jahr" || strings.HasPrefix(word, "year") || strings.HasSuffix(word, "year")
}

// NamesSeconds says whether a column of times is named as one of Unix times.
func NamesSeconds(name string) bool {
	word := Squash(name)
	return word == "ts" || slices.ContainsFunc([]string{"timestamp", "unix", "epoch", "sec"}, func(part string) bool { return strings.Contains(word, part) })
}

func squashAll(names []string) []string {
	const widest = 200
	squashed := make([]string, min(len(names), widest))
	for i := range squashed {
		squashed[i] = Squash(names[i])
	}
	return squashed
}
