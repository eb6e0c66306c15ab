package web_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/lingergraph/linger/internal/story"
	"github.com/lingergraph/linger/internal/testing/pagetest"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/wire"
)

// visit is a reader who watches the planted story.
type visit struct {
	*site
	*pagetest.Browser
	days []story.Step
}

func TestDashboard(t *testing.T) {
	v := &visit{Browser: pagetest.Launch(t), days: story.Tell(1)}
	v.site = startSite(t)
	v.Prefer("prefers-reduced-motion", "reduce") // so that nodes are at once where they will stay
	v.Open(v.web.HTTPURL + "/")
	v.AwaitText("main", "linger feed --graph")

	v.opensTheOnlyGraph()
	v.keepsTheReadersPlace()
	v.catchesUpAfterAnOutage()
	v.tellsOfFailureAndDeletion()
	v.listsGraphsAndKeepsLabelsText()
	v.mapsAThousandGroupsAndFollowsANode()
	v.Open("about:blank") // or it would see the server go
}

func (v *visit) feed(day int) *wire.Report {
	return v.Analyze("story", wire.Update{Replace: true, Add: testhost.Edges(v.days[day-1].Edges...), Options: &wire.Options{Effort: 0.1}})
}

func (v *visit) awaitVersion(report *wire.Report) {
	v.AwaitText("header", fmt.Sprint("version ", report.Graph.Version))
}

func (v *visit) members() []string { return slices.Sorted(slices.Values(v.Texts("#members bdi"))) }

func (v *visit) opensTheOnlyGraph() {
	v.awaitVersion(v.feed(1))
	hues := pagetest.Eval[int](v.Browser, "new Set([...document.querySelectorAll('.hull')].map(hull => getComputedStyle(hull).fill)).size")
	if names, events := v.Texts(".name.group"), v.Texts("#events .row"); hues != 6 || len(names) != 6 || len(events) != 6 {
		v.t.Errorf("six groups have %d colours, the names %q and the events %q", hues, names, events)
	}
}

func (v *visit) keepsTheReadersPlace() {
	const place = "document.activeElement.getAttribute('aria-activedescendant')"
	v.Click("#groups .row")
	v.Press(kb.ArrowDown)
	chosen, members, before := pagetest.Eval[string](v.Browser, place), v.members(), v.Positions()

	v.awaitVersion(v.feed(2))
	if now := pagetest.Eval[string](v.Browser, place); now != chosen || !strings.HasPrefix(now, "groups-") || !slices.Equal(v.members(), members) {
		v.t.Errorf("the focus went from %s to %s, or the members changed", chosen, now)
	}
	moved := 0.0
	for label, now := range v.Positions() {
		moved += math.Hypot(now[0]-before[label][0], now[1]-before[label][1]) / float64(len(before))
	}
	if moved == 0 || moved > 20 {
		v.t.Errorf("churn moved the average node by %.1f pixels", moved)
	}
}

func (v *visit) catchesUpAfterAnOutage() {
	testhost.Must(v.t, v.web.Close())
	v.AwaitText("#status", "Reconnecting")
	report := v.feed(7)
	v.startWeb(strings.TrimPrefix(v.web.HTTPURL, "http://"))
	v.AwaitText("#status", "Live")
	v.awaitVersion(report)
	v.AwaitText("#events", "merges with")
	if got, want := len(v.Texts("#events .row")), len(v.Events("story")); got != want || len(v.Texts(".link")) != 1 {
		v.t.Errorf("the feed has %d of %d events, or the merge has no link", got, want)
	}
	v.Forgive()
}

func (v *visit) tellsOfFailureAndDeletion() {
	v.Analyze("story", wire.Update{Options: &wire.Options{K: []int{999}}})
	v.AwaitText("[role=alert]", "999")
	v.Analyze("story", wire.Update{Delete: true})
	v.AwaitText("main", "This graph was deleted")
	v.awaitVersion(v.feed(1))
	v.AwaitText("main", "Persistence curve")
}

func (v *visit) listsGraphsAndKeepsLabelsText() {
	v.Click("header a")
	v.AwaitText("nav", "story")
	v.Analyze("hostile", cliques(6, pagetest.Hostile...))
	v.AwaitText("nav", "hostile")
	v.Click("nav a")
	v.AwaitText("#moment", fmt.Sprint(len(pagetest.Hostile), " followed groups"))

	listed, drawn := v.Texts("#moment bdi"), v.Positions()
	for _, name := range pagetest.Hostile {
		if _, is := drawn[name+"0"]; !is || !slices.Contains(listed, name+"0") {
			v.t.Errorf("%q is not both drawn and listed", name)
		}
	}
	v.Resize(320, 640)
	v.Await("document.documentElement.scrollWidth <= innerWidth && document.title === 'hostile · Linger'")
}

func (v *visit) mapsAThousandGroupsAndFollowsANode() {
	names := make([]string, 1000)
	for i := range names {
		names[i] = fmt.Sprintf("team%d-", i)
	}
	update := cliques(5, names...)
	update.Options.Curve = "off"
	v.Analyze("many", update)
	v.Resize(1280, 800)
	v.Open(v.web.HTTPURL + "/#/many")
	v.Await("document.querySelectorAll('.canvas .disc.hue-quiet').length === 1000")
	if overlaps, bands := v.Overlaps(), len(v.Texts(".band")); overlaps > 0 || bands > 24 {
		v.t.Errorf("%d discs overlap, and the timeline has %d bands", overlaps, bands)
	}

	v.Search("AM777-3")
	v.AwaitText("#found", "team777-3 is in c")
	v.AwaitText("#members", "team777-0")
	var move wire.Update
	for i := range 5 {
		move.Add = append(move.Add, wire.Edge{Source: "team777-3", Target: fmt.Sprint("team42-", i)})
		move.Remove = append(move.Remove, wire.Edge{Source: "team777-3", Target: fmt.Sprint("team777-", i)})
	}
	v.Analyze("many", move)
	v.AwaitText("#members", "team42-0")
	v.Click("#close-up")
	v.Await("document.querySelectorAll('.canvas .disc:not(.hue-quiet)').length === 2")
}
