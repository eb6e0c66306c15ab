package follow

import (
	"compress/gzip"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lingergraph/linger/internal/chance"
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
	s, first := school{classOf: map[string]string{}}, 0
	for _, row := range readRows(t, "labelled/"+name+".truth") {
		s.classOf[row[0]] = row[1]
	}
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
		accuracy, steps, before = accuracy+adjustedMutualInformation(s.classOf, now), steps+1, now
	}
	return accuracy / steps, moved / (moved + stayed)
}

// adjustedMutualInformation is that of Vinh, Epps and Bailey (2010), over the nodes that were found.
func adjustedMutualInformation(truth, found map[string]string) float64 {
	classes, groups, both := map[string]int{}, map[string]int{}, map[[2]string]int{}
	for label, group := range found {
		classes[truth[label]]++
		groups[group]++
		both[[2]string{truth[label], group}]++
	}
	n := len(found)
	information := func(shared, a, b int) float64 {
		return float64(shared) / float64(n) * math.Log(float64(n*shared)/float64(a*b))
	}
	var mutual, entropy, expected float64
	for pair, shared := range both {
		mutual += information(shared, classes[pair[0]], groups[pair[1]])
	}
	for _, b := range groups {
		entropy += information(b, b, b) / 2
	}
	for _, a := range classes {
		entropy += information(a, a, a) / 2
		for _, b := range groups {
			for shared := max(1, a+b-n); shared <= min(a, b); shared++ {
				logChance := chance.LogChoose(a, shared) + chance.LogChoose(n-a, b-shared) - chance.LogChoose(n, b)
				expected += math.Exp(logChance) * information(shared, a, b)
			}
		}
	}
	return (mutual - expected) / (entropy - expected)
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
