package web_test

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/render/view"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/wire"
)

func (s *site) expectStatus(want int, path string, headers ...string) answer {
	s.t.Helper()
	got := s.get(path, headers...)
	if got.status != want {
		s.t.Fatalf("GET %s %q gives %d, want %d", path, headers, got.status, want)
	}
	return got
}

func TestAGraphIsServedFromItsFirstReportUntilItIsDeleted(t *testing.T) {
	s := startSite(t)
	const path = "/api/graphs/karate/report"
	expectNothing := func() {
		t.Helper()
		if list, _ := io.ReadAll(s.get("/api/graphs").body); string(list) != "[]\n" {
			t.Errorf("the list is %s", list)
		}
		if reason := decode[map[string]string](t, s.expectStatus(http.StatusNotFound, path).body)["error"]; !strings.Contains(reason, "no report") {
			t.Errorf("the reason is %q", reason)
		}
	}
	expectNothing()

	report := s.Analyze("karate", testhost.Load(testgraph.Karate(t), wire.Options{Exact: "off"}))
	served := s.expectStatus(http.StatusOK, path)
	if diff := cmp.Diff(report, decode[*wire.Report](t, served.body)); diff != "" || served.header.Get("Content-Type") != "application/json" {
		t.Errorf("the report, served as %s, differs:\n%s", served.header.Get("Content-Type"), diff)
	}
	if diff := cmp.Diff([]wire.GraphInfo{report.Graph}, decode[[]wire.GraphInfo](t, s.get("/api/graphs").body)); diff != "" {
		t.Errorf("the list differs:\n%s", diff)
	}
	s.expectStatus(http.StatusNotModified, path, "If-None-Match", served.header.Get("ETag"))

	s.Analyze("karate", wire.Update{Options: &wire.Options{K: []int{99}}})
	if failed := decode[wire.Report](t, s.expectStatus(http.StatusOK, path, "If-None-Match", served.header.Get("ETag")).body); failed.Error == "" {
		t.Errorf("the report of impossible options is %+v", failed)
	}
	s.Analyze("karate", wire.Update{Delete: true})
	expectNothing()
}

func TestBadRequestsAreRefused(t *testing.T) {
	s := startSite(t)
	for _, path := range []string{"/api/graphs/*/events", "/api/graphs/a.b/report", "/ui/graphs/%3E", "/nothing"} {
		s.expectStatus(http.StatusNotFound, path)
	}
	if reason := decode[map[string]string](t, s.expectStatus(http.StatusNotFound, "/api/graphs/g").body)["error"]; !strings.Contains(reason, "ID/report") {
		t.Errorf("an unknown route: %q", reason)
	}
	s.expectStatus(http.StatusBadRequest, "/api/graphs/g/events?last=-1")
	s.expectStatus(http.StatusBadRequest, "/api/graphs/g/events", "Last-Event-ID", "soon")
	s.expectStatus(http.StatusForbidden, "/api/graphs", "Host", "foreign.example")

	policy := s.expectStatus(http.StatusOK, "/").header.Get("Content-Security-Policy")
	if !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
		t.Errorf("the policy is %s", policy)
	}
}

func TestEventsBeginWhereTheClientSays(t *testing.T) {
	s := startSite(t)
	early := s.get("/api/graphs/g/events")
	names := []string{"a", "b", "c", "d", "e", "f"}
	for count := 2; count <= 5; count++ {
		s.Analyze("g", cliques(6, names[:count]...))
		s.Analyze("neighbour", cliques(6, names[count-2:count]...)) // shares the stream
	}
	streams := map[uint64][]answer{
		1: {early, s.get("/api/graphs/g/events"), s.get("/api/graphs/g/events", "Last-Event-ID", "999")},
		2: {s.get("/api/graphs/g/events?after=1"), s.get("/api/graphs/g/events?last=0", "Last-Event-ID", "1")},
		4: {s.get("/api/graphs/g/events?last=2"), s.get("/api/graphs/g/events?after=1", "Last-Event-ID", "3")},
		6: {s.get("/api/graphs/g/events?last=0"), s.get("/api/graphs/g/events", "Last-Event-ID", "5")},
	}
	s.Analyze("g", cliques(6, names...))
	for first, answers := range streams {
		for _, stream := range answers {
			stream.expectEvents(t, "g", first, 6)
		}
	}
}

func TestViewersShareOneConsumerThatEndsWithTheLast(t *testing.T) {
	s := startSite(t)
	consumers := func() (count int) {
		for _, stream := range []bus.Stream{bus.Reports, bus.Events} {
			info, err := s.Bus.Info(s.Ctx, stream)
			testhost.Must(t, err)
			count += info.State.Consumers
		}
		return count
	}
	if count := consumers(); count != 0 {
		t.Fatalf("%d consumers run for nobody", count)
	}
	var viewers []answer
	for i := range 30 {
		viewers = append(viewers, s.get(fmt.Sprintf([]string{"/api/graphs/g%d/events", "/ui/graphs/g%d"}[i%2], i%3)))
	}
	for i := range 3 {
		_, err := s.Client.Apply(s.Ctx, fmt.Sprint("g", i), cliques(6, "a", "b"))
		testhost.Must(t, err)
	}
	for _, viewer := range viewers {
		for !strings.Contains(viewer.next(t)["data"], `"a0"`) {
			continue
		}
	}
	testhost.Eventually(t, "30 viewers have one consumer for each stream", func() bool { return consumers() == 2 })
	for _, viewer := range viewers {
		testhost.Must(t, viewer.close())
	}
	testhost.Eventually(t, "the consumer ends", func() bool { return consumers() == 0 })
}

func TestAStalledReaderHoldsNothingUpAndMissesNothing(t *testing.T) {
	s := startSite(t)
	stalled, prompt := s.get("/api/graphs/g/events"), s.get("/api/graphs/g/events")
	s.get("/ui/graphs/g") // stalls too

	// Over 10 MB of events, which no socket's buffers hold.
	const versions, groups = 12, 40
	var seen uint64
	for version := range versions {
		var names []string
		for group := range groups {
			names = append(names, fmt.Sprint(version, "-", group, "-", strings.Repeat("x", 1000)))
		}
		s.Analyze("g", cliques(8, names...))
		total := uint64((2*version + 1) * groups)
		prompt.expectEvents(t, "g", seen+1, total)
		seen = total
	}
	for want := uint64(1); want <= seen; want++ {
		fields, err := stalled.read()
		if err != nil { // on a slow machine it has stalled for so long that it was dropped
			s.get("/api/graphs/g/events", "Last-Event-ID", fmt.Sprint(want-1)).expectEvents(t, "g", want, seen)
			break
		} else if fields["id"] != fmt.Sprint(want) {
			t.Fatalf("the stalled reader got event %s, want %d", fields["id"], want)
		}
	}

	history := decode[struct{ Events []view.Event }](t, strings.NewReader(s.get("/ui/graphs/g").next(t)["data"])).Events
	if len(history) != 300 || history[299].Sequence != seen {
		t.Errorf("a new dashboard is sent %d of %d events", len(history), seen)
	}
}
