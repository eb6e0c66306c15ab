package search

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

// wantShare checks the share of a reference table's sizes, up to a limit, at which the curve is no worse.
func wantShare(t *testing.T, curve community.Curve, table string, upTo int) {
	t.Helper()
	const want = 0.98
	text, err := os.ReadFile(testgraph.Reference(t, table))
	if err != nil {
		t.Fatal(err)
	}
	reached, sizes := 0.0, 0.0
	for _, row := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		var k int
		var score community.Score
		if _, err := fmt.Sscan(row, &k, &score.Internal, &score.Cut); err != nil {
			t.Fatal(err)
		}
		if k <= upTo {
			if sizes++; !score.Better(curve[k]) {
				reached++
			}
		}
	}
	t.Logf("%s up to %d: %.2f%%", table, upTo, 100*reached/sizes)
	if reached < want*sizes {
		t.Errorf("%s: reached at %v of %v sizes, want %v%%", table, reached, sizes, 100*want)
	}
}

// Its best set of 22 nodes leaves out two clusters that lie apart, so a search that settles early misses it.
func TestTheKarateClubGetsItsHardestSetFromNearlyEverySeed(t *testing.T) {
	g, p, found := testgraph.Karate(t), atEffort(1), 0
	for p.Seed = 1; p.Seed <= 40; p.Seed++ {
		if draw(t, g, p, Previous{}).Curve()[22].Alpha() == 52.0/66 {
			found++
		}
	}
	if found < 38 {
		t.Errorf("%d of 40 seeds found it", found)
	}
}

func TestPoliticalBooks(t *testing.T) {
	g := testgraph.Read(t, testgraph.Reference(t, "small/polbooks.edges"))
	result := draw(t, g, atEffort(1), Previous{})
	wantShare(t, result.Curve(), "small/polbooks.best.tsv", g.Nodes()-1)
	for _, k := range []int{5, 11, 41} {
		if top := result.Pick("top", 10, 0, 0); !slices.Contains(top, k) {
			t.Errorf("the paper's size %d is not among %v", k, top)
		}
	}
}

func TestLargeReferenceGraphs(t *testing.T) {
	peers, err := os.ReadFile(testgraph.Reference(t, "large/PEERS.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range strings.Split(strings.TrimSpace(string(peers)), "\n")[1:] {
		fields := strings.Fields(row)
		t.Run(fields[0], func(t *testing.T) {
			g := largestComponent(testgraph.Read(t, testgraph.Reference(t, "large/"+fields[1])))
			curve := draw(t, g, atEffort(1), Previous{}).Curve()
			wantShare(t, curve, "large/"+fields[0]+".snap.tsv", g.Nodes()-1)
			wantShare(t, curve, "large/"+fields[0]+".snap.tsv", 200)
			wantShare(t, curve, "large/"+fields[0]+".leiden.tsv", g.Nodes()-1)
		})
	}
}
