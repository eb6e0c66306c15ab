package render_test

import (
	"bytes"
	"encoding/csv"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lingergraph/linger/internal/render"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/wire"
)

const byteOrderMark = "\ufeff"

func rows(t *testing.T, data []byte) [][]string {
	t.Helper()
	table, err := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(data, []byte(byteOrderMark)))).ReadAll()
	testhost.Must(t, err)
	return table
}

func membersCSV(t *testing.T, members ...string) []byte {
	return written(t, render.MembersCSV, &render.Result{Report: &wire.Report{Communities: []wire.Community{{ID: "c1", Members: members}}}})
}

func TestTablesOfTheKarateClub(t *testing.T) {
	result := karate(t)
	members, curve := rows(t, written(t, render.MembersCSV, result)), rows(t, written(t, render.CurveCSV, result))
	same(t, "the number of member rows", len(members), 1+5+19+29)
	same(t, "the first members", members[:2], [][]string{{"community", "member", "k", "alpha", "status", "followed"}, {"c1", "5", "5", "0.6", "heuristic", "false"}})
	same(t, "the number of sizes", len(curve), 1+32)
	same(t, "the header", curve[0], []string{"k", "alpha", "internal", "cut", "peak", "community"})
	same(t, "a peak", curve[4], []string{"5", "0.6", "6", "4", "true", "c1"})
	same(t, "no peak", curve[1], []string{"2", "0.2", "1", "4", "false", ""})
}

func TestNoLabelIsALiveFormula(t *testing.T) {
	for label, want := range map[string]string{
		"=1+1": "'=1+1", "+1+1": "'+1+1", "-1+1": "'-1+1", "@SUM(A1)": "'@SUM(A1)", "＝1": "'＝1", "\u00a0=1": "'\u00a0=1", "'=1": "''=1",
		"a;=1+1": "a;'=1+1", "a\n=1": "a\n'=1", `a;"=1`: `a;'"=1`, "\t=1": "'\t=1",
		"-5": "-5", "jean-luc": "jean-luc", "a@b.c": "a@b.c", "a,\"b\"": "a,\"b\"", "'quoted'": "'quoted'",
	} {
		same(t, "the cell of "+label, rows(t, membersCSV(t, label))[1][1], want)
	}
}

func TestExcelIsToldOfUTF8OnlyWhenItMatters(t *testing.T) {
	same(t, "the mark before ASCII", bytes.HasPrefix(membersCSV(t, "ann", "bo"), []byte(byteOrderMark)), false)
	same(t, "the mark before an accent", bytes.HasPrefix(membersCSV(t, "ann", "Zoë"), []byte(byteOrderMark)), true)
}

// mergeAndSplit has two cliques that are apart, apart, one, and apart again, a day at a time.
func mergeAndSplit(t *testing.T, prefix string) *render.Timeline {
	apart := slices.Concat(testhost.Clique(prefix, 6), testhost.Clique("z", 6), testhost.Edges([2]string{prefix + "0", "z0"}))
	joined := slices.Clone(apart)
	for _, a := range numbered(prefix+"%d", 6) {
		for _, b := range numbered("z%d", 6) {
			joined = append(joined, wire.Edge{Source: a, Target: b})
		}
	}
	var versions []wire.Update
	for day, edges := range [][]wire.Edge{apart, apart, joined, apart} {
		versions = append(versions, wire.Update{
			Replace: true, Add: slices.Concat(edges, testhost.Clique("y", 8)), Options: &wire.Options{Exact: "off"},
			Time: time.Date(2026, 1, 1+day, 0, 0, 0, 0, time.UTC),
		})
	}
	return replay(t, versions...)
}

func TestTablesOfAReplay(t *testing.T) {
	timeline := mergeAndSplit(t, "=a")
	var told []string
	for _, row := range rows(t, written(t, render.EventsCSV, timeline))[1:] {
		told = append(told, strings.Join([]string{row[0][:10], row[2], row[4]}, " "))
	}
	slices.Sort(told)
	same(t, "the events", told, []string{
		"2026-01-01 birth 6", "2026-01-01 birth 6", "2026-01-01 birth 8", "2026-01-03 merge 12", "2026-01-04 split 6", "2026-01-04 split 6",
	})

	var sizes []string
	members := rows(t, written(t, render.TimelineMembersCSV, timeline))[1:]
	for _, row := range members {
		if row[2] == "'=a0" {
			sizes = append(sizes, row[3])
		}
	}
	same(t, "the rows of members", len(members), 4*20)
	same(t, "the size of one node's community, day by day", sizes, []string{"6", "6", "12", "6"})
}

// threeGroups has two groups with a parent, and a node alone.
func threeGroups() []wire.Group {
	return []wire.Group{
		{ID: "g1", Parent: "g4", K: 2, Members: []string{"a", "b"}, Alpha: 0.5, Significant: true},
		{ID: "g2", Parent: "g4", K: 1, Members: []string{"c"}},
		{ID: "g3", K: 1, Members: []string{"lone"}},
		{ID: "g4", Level: 1, K: 3},
	}
}

func TestTheTableOfGroupsHasARowForEachNode(t *testing.T) {
	result := &render.Result{Report: &wire.Report{Graph: wire.GraphInfo{Nodes: 4}, Groups: threeGroups()}}
	result.Report.Groups[0].Members[0] = "=a"
	same(t, "the table", string(written(t, render.GroupsCSV, result)),
		"node,group,k,alpha,significant,group_level_1\n'=a,g1,2,0.5,true,g4\nb,g1,2,0.5,true,g4\nc,g2,1,0,false,g4\nlone,g3,1,0,false,g3\n")

	result.Report.Groups = nil
	if err := render.GroupsCSV(io.Discard, result); err == nil {
		t.Error("a report without groups gave a table")
	}
}
