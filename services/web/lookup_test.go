package web_test

import (
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/wire"
)

func TestALookupWaitsForItsVersion(t *testing.T) {
	s := startSite(t)
	s.Analyze("g", cliques(5, "a", "b"))
	answers := make(chan string, 1)
	go func() {
		body, _ := io.ReadAll(s.get("/api/graphs/g/lookup?node=a1&node=c+%3C1&node=zed&version=2").body)
		answers <- string(body)
	}()
	s.Analyze("g", cliques(5, "a", "b", "c <"))
	if got, want := <-answers, `{"version":2,"nodes":{"a1":"c1","c \u003c1":"c3","zed":null}}`+"\n"; got != want {
		t.Errorf("got %s", got)
	}

	group := decode[struct {
		Version uint64
		wire.Group
	}](t, s.expectStatus(http.StatusOK, "/api/graphs/g/groups/c2").body)
	if group.Version != 2 || group.ID != "c2" || group.Alpha != 1 || group.Internal != 10 || !slices.Equal(group.Members, []string{"b0", "b1", "b2", "b3", "b4"}) {
		t.Errorf("got %+v", group)
	}
	for path, status := range map[string]int{
		"g/groups/c9": http.StatusNotFound, "other/lookup?node=a1": http.StatusNotFound, "other/groups/c1": http.StatusNotFound,
		"g/lookup": http.StatusBadRequest, "g/lookup?node=a1&version=soon": http.StatusBadRequest,
	} {
		s.expectStatus(status, "/api/graphs/"+path)
	}
}

func TestTheEventStreamIsNarrowed(t *testing.T) {
	s := startSite(t)
	s.Analyze("g", cliques(5, "a", "b"))
	s.Analyze("g", wire.Update{Add: testhost.Clique("b", 6)})
	s.Analyze("g", wire.Update{Delete: true})
	for query, want := range map[string]string{"group=c1": "1 birth, 4 death", "node=b5": "3 growth, 5 death"} {
		stream, got := s.get("/api/graphs/g/events?"+query), []string{}
		for range 2 {
			event := decode[wire.Event](t, strings.NewReader(stream.next(t)["data"]))
			got = append(got, fmt.Sprint(event.Sequence, " ", event.Kind))
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("%s gives %q", query, got)
		}
	}
}
