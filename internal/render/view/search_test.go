package view

import (
	"slices"
	"testing"

	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/shared/wire"
)

func TestSearchPutsTheClosestNamesFirst(t *testing.T) {
	g := testgraph.FromLabels([][2]string{{"Joanna", "Annabel"}, {"ANN", "bob"}, {"hanna", "bob"}})
	report := &wire.Report{
		Groups:      []wire.Group{{ID: "g1", K: 2, Members: []string{"ANN", "Annabel"}}},
		Communities: []wire.Community{{ID: "c1", K: 2, Members: []string{"ANN", "hanna"}}},
	}
	want := []Match{{"ANN", "g1"}, {"Annabel", "g1"}, {"hanna", "c1"}, {"Joanna", ""}}
	if got := NewAtlas(report, g).Search(" aNn"); !slices.Equal(got, want) {
		t.Errorf("the matches are %v, want %v", got, want)
	}
	if got := NewAtlas(&wire.Report{}, testgraph.Path(500)).Search("1"); len(got) != mostMatches || got[0].Node != "1" {
		t.Errorf("the best of many matches are %v", got)
	}
	if got := NewAtlas(report, nil).Search("ann"); len(got) > 0 {
		t.Errorf("without a graph, the matches are %v", got)
	}
}
