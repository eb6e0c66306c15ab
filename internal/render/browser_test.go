package render_test

import (
	"io"
	"math"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/render"
	"github.com/lingergraph/linger/internal/testing/pagetest"
	"github.com/lingergraph/linger/internal/testing/testgraph"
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
		peaksAreChosenByKeyboardAndMouse, reportSuitsItsReader, labelsStayText, largeGraphIsSampled, emptyReportsSaySo, timelineTellsMembers,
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

func peaksAreChosenByKeyboardAndMouse(t *testing.T, b *pagetest.Browser) {
	result := karate(t)
	communities := result.Report.Communities
	communities[0].Status = wire.Optimal
	communities[1].Status, communities[1].UpperBound = wire.Bounded, 0.81231
	open(t, b, render.ReportPage, result)
	shows := func(how string, c wire.Community, proof string) {
		t.Helper()
		b.AwaitText(".proof", proof)
		same(t, "the list after "+how, b.Texts(listedMembers), c.Members)
		same(t, "the lit nodes after "+how, b.Texts(litMembers), c.Members)
	}
	shows("loading", communities[0], "Proven best")
	b.AwaitText(".detail", "Of the 10 edges that touch it, 6 stay inside and 4 leave.")
	b.Press(kb.Tab, kb.ArrowRight)
	shows("an arrow on the curve", communities[1], "none has an α above 0.8124")
	b.Press(kb.Tab, kb.End)
	shows("End in the list", communities[2], "not proven")
	same(t, "the focus", pagetest.Eval[string](b, "document.activeElement.getAttribute('aria-activedescendant')"), "communities-c3")
	b.Click("#peaks-c1 .pick")
	shows("a click on a peak", communities[0], "Proven best")

	b.Click("#close-up")
	b.AwaitText(".network .caption", "all 5 members, and their 1 outside neighbour")
	same(t, "the close-up", b.Texts(".canvas .node:not(.member) title"), []string{"1"})

	result.Report.Options.Containing, communities[0].Parts = "17", []string{"c9"}
	open(t, b, render.ReportPage, result)
	b.AwaitText(".proof", "No connected set of 5 nodes that holds “17” has a higher α.")
	b.AwaitText("#communities-c1", "✓ proven, holds c9")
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
	b.Resize(320, 640)
	b.Await(fitsWindow + " && [...document.querySelectorAll('.canvas .node')].every(node => node.getBoundingClientRect().right < 320)")
}

func labelsStayText(t *testing.T, b *pagetest.Browser) {
	result := hostile(t)
	result.Report.Notes = pagetest.Hostile
	open(t, b, render.ReportPage, result)
	same(t, "the list", b.Texts(listedMembers), hostileInOrder())
	same(t, "the drawing", b.Texts(litMembers), hostileInOrder())
	same(t, "the notes", b.Texts(".notes li"), pagetest.Hostile)
	same(t, "the title", b.Texts("head title"), []string{"test · Linger"})
	same(t, "the images of labels", b.Texts("main img"), []string{})
}

func largeGraphIsSampled(t *testing.T, b *pagetest.Browser) {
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
	b.Press(kb.Tab, kb.End)
	b.AwaitText(".network .caption", "A sample of c1: 300 of its 50,000 members")
	b.AwaitText("#members", "and 48,000 more")
	same(t, "the number of lit nodes", len(b.Texts(litMembers)), 300)
}

func emptyReportsSaySo(t *testing.T, b *pagetest.Browser) {
	open(t, b, render.ReportPage, analyze(t, testgraph.Path(2), wire.Options{}))
	b.AwaitText(".detail", "No community")
	same(t, "the number of nodes", len(b.Positions()), 2)
	open(t, b, render.ReportPage, analyze(t, testgraph.Path(5), wire.Options{K: []int{9}}))
	b.AwaitText("[role=alert]", "Not analysed")
	open(t, b, render.TimelinePage, replay(t, wire.Update{AddNodes: []string{"alone"}}))
	b.AwaitText(".timeline", "No community has been followed")
}

func timelineTellsMembers(t *testing.T, b *pagetest.Browser) {
	const prefix = "</script><b>"
	open(t, b, render.TimelinePage, mergeAndSplit(t, prefix))
	b.AwaitText("header", "2026-01-01 to 2026-01-04 · 4 steps · 6 events")
	b.AwaitText("#moment", "3 followed communities")
	same(t, "the bands and the links", []int{len(b.Texts(".band")), len(b.Texts(".link"))}, []int{4, 2})

	b.Press(kb.Tab, kb.ArrowRight, kb.ArrowRight)
	b.AwaitText("#moment", "2 followed communities")
	same(t, "the step", pagetest.Eval[string](b, "document.activeElement.ariaValueText"), "2026-01-03")
	b.Press(kb.Tab, kb.End)
	b.AwaitText("#moment", "splits from")
	b.Click(".mark:has(.merge)")
	b.AwaitText("#moment", "merges with")
	same(t, "the merged members", b.Texts("#moment .roll:last-child bdi"), slices.Concat(numbered(prefix+"%d", 6), numbered("z%d", 6)))
	b.Resize(320, 640)
	b.Await(fitsWindow)
}
