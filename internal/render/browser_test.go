package render_test

import (
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/render"
	"github.com/lingergraph/linger/internal/testing/pagetest"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/wire"
)

const (
	listedMembers = "#members bdi"
	litMembers    = ".canvas .member title"
	fitsWindow    = "document.documentElement.scrollWidth <= innerWidth"
)

// TestPages shares one browser, which is slow to start.
func TestPages(t *testing.T) {
	b := pagetest.Launch(t)
	for _, check := range []func(*testing.T, *pagetest.Browser){
		peaksAreChosenByKeyboardAndMouse, reportSuitsItsReader, labelsStayText, groupsColourASmallNetwork, verdictsAreToldOnlyIfMade,
		largeGraphIsAMap, largeGraphWithoutAMapIsSampled, emptyReportsSaySo, timelineTellsMembers, timelineOfAThousandGroups,
	} {
		check(t, b)
	}
}

func open[T any](t *testing.T, b *pagetest.Browser, write func(io.Writer, *T) error, content *T) {
	b.Resize(1280, 800)
	path := filepath.ToSlash(saved(t, "page.html", write, content))
	b.Open((&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(path, "/")}).String())
	b.Await("document.querySelector('h1')?.textContent")
}

func sorted(labels []string) []string {
	return slices.SortedFunc(slices.Values(labels), graph.CompareLabels)
}

func peaksAreChosenByKeyboardAndMouse(t *testing.T, b *pagetest.Browser) {
	result := karate(t)
	communities := result.Report.Communities
	communities[0].Status, communities[0].Prover = wire.Optimal, "branch-and-bound"
	communities[1].Status, communities[1].UpperBound, communities[1].Prover = wire.Bounded, 0.81231, "highs"
	open(t, b, render.ReportPage, result)
	shows := func(how string, c wire.Community, proof string) {
		t.Helper()
		b.AwaitText(".proof", proof)
		same(t, "the list after "+how, sorted(b.Texts(listedMembers)), c.Members)
		same(t, "the lit nodes after "+how, sorted(b.Texts(litMembers)), c.Members)
	}
	shows("loading", communities[0], "Proven best by branch and bound.")
	b.AwaitText(".detail", "Of the 10 edges that touch it, 6 stay inside and 4 leave.")
	b.Press(kb.Tab, kb.Tab, kb.ArrowRight)
	shows("an arrow on the curve", communities[1], "a gap of 0.0124. A better connected set of 19 nodes may exist, but it is proven by HiGHS that none has an α above 0.8124")
	b.AwaitText("#communities-c2", "gap 0.0124")
	b.Press(kb.Tab, kb.Tab, kb.End)
	shows("End in the list", communities[2], "not proven")
	same(t, "the focus", pagetest.Eval[string](b, "document.activeElement.getAttribute('aria-activedescendant')"), "communities-c3")
	b.Click("#peaks-c1 .pick")
	shows("a click on a peak", communities[0], "Proven best")

	b.Click("#close-up")
	b.AwaitText(".network .caption", "all 5 members, and their 1 outside neighbour")
	same(t, "the close-up", b.Texts(".canvas .node:not(.member) title"), []string{"1"})

	result.Report.Options.Containing = "17"
	open(t, b, render.ReportPage, result)
	b.AwaitText(".proof", "No connected set of 5 nodes that holds “17” has a higher α.")
}

// ringOfCliques has a group for each clique of five, a coarser one for each few cliques, and a node alone.
// Its one peak is the second clique with a node of the third.
func ringOfCliques(cliques, few int) *render.Result {
	name := func(clique, member int) string { return fmt.Sprintf("n%d-%d", clique%cliques, member) }
	report := &wire.Report{Graph: wire.GraphInfo{ID: "ring", Nodes: 5*cliques + 1}, Options: wire.Options{NoTracking: true}.WithDefaults()}
	pairs := [][2]string{{"lone", "lone"}}
	for c := range cliques {
		group := wire.Group{ID: fmt.Sprint("g", c), Parent: fmt.Sprint("top", c/few), K: 5, Hubs: []string{name(c, 0)}, Internal: 10, Cut: 2, Alpha: 10.0 / 12, Significant: c > 0}
		for u := range 5 {
			group.Members = append(group.Members, name(c, u))
			for v := range u {
				pairs = append(pairs, [2]string{name(c, u), name(c, v)})
			}
		}
		pairs = append(pairs, [2]string{name(c, 0), name(c+1, 1)})
		report.Groups = append(report.Groups, group)
	}
	report.Groups = append(report.Groups, wire.Group{ID: "single", K: 1, Members: []string{"lone"}})
	for top := range cliques / few {
		report.Groups = append(report.Groups, wire.Group{ID: fmt.Sprint("top", top), Level: 1, K: 5 * few, Cut: 2, Alpha: 0.9})
	}
	report.Curve = []wire.Point{{K: 2, Alpha: 0.1}, {K: 6, Alpha: 0.7}, {K: 5 * cliques, Alpha: 1}}
	report.Communities = []wire.Community{{
		ID: "c1", K: 6, Alpha: 0.7, Members: append(slices.Clone(report.Groups[1].Members), name(2, 1)), Status: wire.Heuristic,
		MadeOf: []wire.Share{{Group: "g1", Nodes: 5, K: 5}, {Group: "g2", Nodes: 1, K: 5}},
	}}
	return &render.Result{Report: report, Graph: testgraph.FromLabels(pairs)}
}

func groupsColourASmallNetwork(t *testing.T, b *pagetest.Browser) {
	const colours = "new Set([...document.querySelectorAll('.canvas .grouped circle')].map(node => getComputedStyle(node).fill)).size"
	result := ringOfCliques(6, 3)
	open(t, b, render.ReportPage, result)
	b.AwaitText("#summary", "6 groups keep 91% of the edges inside. Of these, 5 are stronger than chance")
	same(t, "the colours and the points under the curve", []int{pagetest.Eval[int](b, colours), len(b.Texts(".canvas .spot"))}, []int{6, 6})

	b.Press(kb.Tab, kb.Tab, kb.ArrowDown)
	b.Await(colours + " === 2")
	b.Press(kb.Tab, kb.End)
	b.AwaitText(".detail", "group of level 1, 15 members")
	same(t, "the members of a coarser group", len(b.Texts(litMembers)), 15)

	b.AwaitText("#communities-c1", "may be chance")
	b.Click("#communities-c1")
	same(t, "the groups of the peak", b.Texts(".chips button"), []string{"g1 all 5", "g2 1 of 5"})
	b.Click(".chips [data-key=g2]")
	b.AwaitText(".verdict", "Stronger than chance")
	same(t, "the group that a peak led to", sorted(b.Texts(litMembers)), result.Report.Groups[2].Members)

	b.Search("N0-3")
	b.AwaitText("#found", "n0-3 is in g0.")
	b.AwaitText(".verdict", "No more than chance")
	b.Search("lone")
	b.AwaitText("#found", "lone stands alone.")
	b.Search("nobody")
	b.AwaitText(".popup", "Nothing has that name")
}

func verdictsAreToldOnlyIfMade(t *testing.T, b *pagetest.Browser) {
	result := ringOfCliques(6, 3)
	for i := range result.Report.Groups {
		result.Report.Groups[i].Significant = false
	}
	open(t, b, render.ReportPage, result)
	b.AwaitText("#summary.notice", "No group is stronger than chance")
	same(t, "the outlines around chance", b.Texts(".hull"), []string{})

	followed := result.Report.Groups[4]
	result.Report.Groups, result.Report.Options, result.Report.Communities[0].MadeOf = nil, wire.Options{}, nil
	result.Report.Communities = append(result.Report.Communities, wire.Community{ID: "c7", K: 5, Members: followed.Members, Method: "tracked", Followed: true})
	open(t, b, render.ReportPage, result)
	b.Click("#groups-c7")
	b.AwaitText(".detail", "It is followed")
	same(t, "the verdicts in a report of the first release", b.Texts(".verdict, .tag"), []string{})
	same(t, "its followed group", sorted(b.Texts(litMembers)), followed.Members)
}

func largeGraphIsAMap(t *testing.T, b *pagetest.Browser) {
	const discs = "document.querySelectorAll('.canvas .disc').length"
	result := ringOfCliques(300, 30)
	open(t, b, render.ReportPage, result)
	b.Await(discs + " === 300")
	same(t, "the overlaps", b.Overlaps(), 0)

	b.Click("#communities-c1")
	b.Await("document.querySelector('.disc.member')?.dataset.key === 'g1' && document.querySelector('.share').parentNode.dataset.key === 'g2'")
	b.Click("#close-up")
	b.AwaitText(".network .caption", "c1 and its border")
	same(t, "the outlined groups of a peak", b.Texts(".canvas .name.group"), []string{"g1", "g2"})
	b.Click("#close-up")
	b.Click(".disc[data-key=g77]")
	b.AwaitText(".network .caption", "g77 and its border: all 5 members, and their 2 outside neighbours")
	same(t, "the opened group", sorted(b.Texts(litMembers)), result.Report.Groups[77].Members)
	b.Click(".canvas .node.outside")
	b.Await("/g7[68] and its border/.test(document.querySelector('.network .caption').textContent)")

	b.Press(kb.Escape)
	b.Await(discs + " === 300")
	b.Press("+", "+")
	b.Await(discs + " < 200")
	b.Search("n212-4")
	b.AwaitText("#found", "n212-4 is in g212.")
	b.Await("document.querySelector('.canvas .name.chosen')?.textContent === 'n212-4'")
	b.Click(".chips [data-key=top7]")
	b.Await(discs + " === 30")
	b.Search("lone")
	b.AwaitText("#found", "lone stands alone.")
	b.Resize(320, 640)
	b.Await(fitsWindow)
}

func reportSuitsItsReader(t *testing.T, b *pagetest.Browser) {
	result := karate(t)
	open(t, b, render.ReportPage, result)
	places := b.Positions()
	same(t, "the number of nodes", len(places), 34)
	for a, p := range places {
		for c, q := range places {
			if a < c && math.Hypot(p[0]-q[0], p[1]-q[1]) < 24 {
				t.Errorf("nodes %s and %s overlap", a, c)
			}
		}
	}
	open(t, b, render.ReportPage, result)
	same(t, "the layout of a second visit", b.Positions(), places)

	const brightness = "Number(getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0])"
	b.Prefer("prefers-color-scheme", "dark")
	b.Await(brightness + " < 50")
	b.Prefer("prefers-color-scheme", "light")
	b.Await(brightness + " > 200")
	b.Click("#enlarge")
	b.Await("document.querySelector('.curve').clientWidth > document.querySelector('.network').clientWidth")
	b.Resize(320, 640)
	b.Await(fitsWindow + " && [...document.querySelectorAll('.canvas .node')].every(node => node.getBoundingClientRect().right < 320)")
}

func labelsStayText(t *testing.T, b *pagetest.Browser) {
	result := hostile(t)
	result.Report.Notes = pagetest.Hostile
	result.Report.Groups = []wire.Group{{ID: "g1", K: len(pagetest.Hostile), Members: hostileInOrder(), Hubs: pagetest.Hostile}}
	open(t, b, render.ReportPage, result)
	b.Click("#communities-c1")
	same(t, "the list", sorted(b.Texts(listedMembers)), hostileInOrder())
	same(t, "the drawing", sorted(b.Texts(litMembers)), hostileInOrder())
	b.Search("<img")
	b.AwaitText("#found", "<img src=x")
	same(t, "the match", b.Texts("#matches bdi"), pagetest.Hostile[1:2])
	same(t, "the hubs", b.Texts("#groups bdi"), pagetest.Hostile)
	same(t, "the notes", b.Texts(".notes li"), pagetest.Hostile)
	same(t, "the title", b.Texts("head title"), []string{"test · Linger"})
	same(t, "the images of labels", b.Texts("main img, .search img"), []string{})

	var picture struct {
		Nodes []struct {
			Label  string `xml:"title"`
			Circle struct {
				Fill string `xml:"fill,attr"`
			} `xml:"circle"`
		} `xml:"g"`
	}
	testhost.Must(t, xml.Unmarshal([]byte(savedDrawing(b)), &picture))
	var labels []string
	for _, node := range picture.Nodes {
		labels = append(labels, node.Label)
		same(t, "a plain colour in "+node.Circle.Fill, strings.HasPrefix(node.Circle.Fill, "rgb("), true)
	}
	want := append(hostileInOrder(), "tail", "tip", "other tip")
	want[slices.Index(want, "bell\a")] = "bell␇"
	same(t, "the labels of the saved drawing", sorted(labels), sorted(want))
}

// savedDrawing takes the file that the page would hand to the browser.
func savedDrawing(b *pagetest.Browser) string {
	pagetest.Eval[bool](b, `HTMLAnchorElement.prototype.click = () => {};
		URL.createObjectURL = blob => (blob.text().then(text => window.saved = text), ""); true`)
	b.Click("#save")
	b.Await("window.saved")
	return pagetest.Eval[string](b, "window.saved")
}

func largeGraphWithoutAMapIsSampled(t *testing.T, b *pagetest.Browser) {
	const nodes = 100_000
	var edges []graph.Edge
	for v := range int32(nodes) {
		edges = append(edges, graph.Edge{U: v, V: (v + 1) % nodes}, graph.Edge{U: v, V: (v*31 + 7) % nodes})
	}
	result := curveOfLength(nodes - 2)
	result.Graph, result.Report.Graph.ID = testgraph.FromEdges(nodes, edges, nil), "large"
	for i, k := range []int{20, 50_000} {
		result.Report.Communities = append(result.Report.Communities,
			wire.Community{ID: numbered("c%d", 2)[i], K: k, Members: result.Graph.Labels()[:k], Alpha: result.Report.Curve[k-2].Alpha})
	}
	if size := len(written(t, render.ReportPage, result)); size > 300_000 {
		t.Errorf("the page has %d bytes", size)
	}
	open(t, b, render.ReportPage, result)
	b.AwaitText(".network .caption", "c0 and its border: all 20 members")
	b.Await("document.querySelector('.curve').textContent.includes('log scale')")
	b.Press(kb.Tab, kb.Tab, kb.End)
	b.AwaitText(".network .caption", "The core of c1: 1,000 of its 50,000 members")
	b.AwaitText("#members", "and 48,000 more")
	same(t, "the number of lit nodes", len(b.Texts(litMembers)), 1000)

	giant := testgraph.Path(700)
	open(t, b, render.ReportPage, &render.Result{Graph: giant, Report: &wire.Report{
		Graph: wire.GraphInfo{ID: "giant", Nodes: 700}, Options: wire.Options{Curve: "off"}, Groups: []wire.Group{{ID: "g1", K: 700, Alpha: 1, Members: giant.Labels()}},
	}})
	b.AwaitText(".network .caption", "g1: all 700 members")
	b.Await("document.querySelector('.communities').hidden && document.querySelectorAll('.canvas .spot').length === 1")
}

func emptyReportsSaySo(t *testing.T, b *pagetest.Browser) {
	open(t, b, render.ReportPage, analyze(t, testgraph.Path(2), wire.Options{Grouping: "off"}))
	b.AwaitText(".detail", "No community")
	same(t, "the number of nodes", len(b.Positions()), 2)
	open(t, b, render.ReportPage, analyze(t, testgraph.Path(5), wire.Options{K: []int{9}, Grouping: "off"}))
	b.AwaitText("[role=alert]", "Not analysed")
	open(t, b, render.TimelinePage, replay(t, wire.Update{AddNodes: []string{"alone"}}))
	b.AwaitText(".timeline", "No group has been followed")
}

func timelineTellsMembers(t *testing.T, b *pagetest.Browser) {
	const prefix = "</script><b>"
	open(t, b, render.TimelinePage, mergeAndSplit(t, prefix))
	b.AwaitText("header", "2026-01-01 to 2026-01-04 · 4 steps · 6 events")
	b.AwaitText("#moment", "3 followed groups")
	same(t, "the bands and the links", []int{len(b.Texts(".band")), len(b.Texts(".link"))}, []int{4, 2})

	b.Press(kb.Tab, kb.Tab, kb.ArrowRight, kb.ArrowRight)
	b.AwaitText("#moment", "2 followed groups")
	same(t, "the step", pagetest.Eval[string](b, "document.activeElement.ariaValueText"), "2026-01-03")
	b.Press(kb.Tab, kb.End)
	b.AwaitText("#moment", "splits from")
	b.Click(".mark:has(.merge)")
	b.AwaitText("#moment", "merges with")
	same(t, "the merged members", b.Texts("#moment .roll:last-child bdi"), slices.Concat(numbered(prefix+"%d", 6), numbered("z%d", 6)))
	b.Resize(320, 640)
	b.Await(fitsWindow)
}

func timelineOfAThousandGroups(t *testing.T, b *pagetest.Browser) {
	timeline := render.NewTimeline("many", nil)
	step := func(version uint64, events ...wire.Event) {
		for i := range events {
			events[i].Version, events[i].Sequence = version, uint64(len(timeline.Events)+i+1)
		}
		timeline.Add(&wire.Report{Graph: wire.GraphInfo{Version: version, Time: time.Unix(int64(version), 0).UTC()}}, events)
	}
	var births []wire.Event
	for _, id := range numbered("c%d", 1000) {
		births = append(births, wire.Event{Kind: wire.Birth, Community: id, Members: numbered(id+"-%d", 5)})
	}
	step(1, births...)
	step(2, wire.Event{Kind: wire.Merge, Community: "c700", From: []string{"c700", "c800"}, Members: numbered("m%d", 10)})
	open(t, b, render.TimelinePage, timeline)
	b.AwaitText(".timeline .caption", "the 24 most eventful of 1,000 followed groups")
	same(t, "the bands and the links", []int{len(b.Texts(".band")), len(b.Texts(".link"))}, []int{24, 1})
	b.Search("c555-3")
	b.AwaitText("#moment .roll", "c555-3")
	same(t, "the band that was asked for", b.Texts(".gutter .chosen"), []string{"c555"})
}
