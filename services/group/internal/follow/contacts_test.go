package follow

import (
	"compress/gzip"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lingergraph/linger/internal/testing/testgraph"
)

func readRows(t *testing.T, name string) (rows [][]string) {
	file, err := os.Open(testgraph.Reference(t, name))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	var reader io.Reader = file
	if strings.HasSuffix(name, ".gz") {
		if reader, err = gzip.NewReader(file); err != nil {
			t.Fatal(err)
		}
	}
	text, err := io.ReadAll(reader)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		rows = append(rows, strings.Fields(line))
	}
	return rows
}

// school holds a school's contacts by the hour in which they took place, and each person's class.
type school struct {
	hours   [][][2]string
	classOf map[string]string
}

func readSchool(t *testing.T, name string) school {
	s, first := school{classOf: testgraph.Classes(t, testgraph.Reference(t, "labelled/"+name+".truth"))}, 0
	seen := map[[2]string]int{}
	for i, row := range readRows(t, "temporal/"+name+".tij.gz") {
		second, err := strconv.Atoi(row[0])
		if err != nil {
			t.Fatal(err)
		}
		hour, pair := (second+3599)/3600, [2]string{row[1], row[2]}
		if i == 0 {
			first = hour
		}
		for len(s.hours) <= hour-first {
			s.hours = append(s.hours, nil)
		}
		if seen[pair] != hour {
			s.hours[hour-first], seen[pair] = append(s.hours[hour-first], pair), hour
		}
	}
	return s
}

// replay moves a window on by the hour. It scores the steps that have 100 edges or more.
func (s school) replay(t *testing.T, window int) (accuracy, churn float64) {
	tracker, before := New(), map[string]string{}
	var steps, moved, stayed float64
	for hour := range s.hours {
		g := build(slices.Concat(s.hours[max(0, hour+1-window) : hour+1]...))
		tracker.Load(g)
		if _, _, err := tracker.Decide(t.Context(), Options{}); err != nil {
			t.Fatal(err)
		}
		if g.Edges() < 100 {
			continue
		}
		now := map[string]string{}
		for _, label := range g.Labels() {
			now[label], _ = tracker.GroupOf(label)
			if id, present := before[label]; id == now[label] {
				stayed++
			} else if present {
				moved++
			}
		}
		accuracy, steps, before = accuracy+s.accuracy(now), steps+1, now
	}
	return accuracy / steps, moved / (moved + stayed)
}

// accuracy is the agreement with the classes of the people who were found.
func (s school) accuracy(groupOf map[string]string) float64 {
	var classes, groups []string
	for label, group := range groupOf {
		classes, groups = append(classes, s.classOf[label]), append(groups, group)
	}
	return testgraph.Agreement(classes, groups)
}

// Leiden's figures are those of docs/tracking.md.
func TestRealContactsAreFollowedBetterAndMoreSteadilyThanByLeiden(t *testing.T) {
	schools := map[string]school{"highschool2013": readSchool(t, "highschool2013"), "primaryschool": readSchool(t, "primaryschool")}
	var ours, leidens float64
	for _, leiden := range []struct {
		school          string
		window          int
		accuracy, churn float64
	}{
		{"highschool2013", 4, 0.855, 0.139},
		{"highschool2013", 24, 0.942, 0.027},
		{"primaryschool", 4, 0.825, 0.152},
		{"primaryschool", 24, 0.792, 0.052},
	} {
		accuracy, churn := schools[leiden.school].replay(t, leiden.window)
		t.Logf("%s, %d hours: accuracy %.3f, churn %.3f", leiden.school, leiden.window, accuracy, churn)
		if accuracy < leiden.accuracy {
			t.Errorf("that is less accurate than Leiden's %.3f", leiden.accuracy)
		}
		ours, leidens = ours+churn, leidens+leiden.churn
	}
	if ours > 0.6*leidens {
		t.Errorf("the churn is %.2f of Leiden's", ours/leidens)
	}
}
