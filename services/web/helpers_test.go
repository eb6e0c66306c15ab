package web_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/lingergraph/linger/internal/broker"
	"github.com/lingergraph/linger/internal/host"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/wire"
)

// site is a deployment with a web service beside it, as `linger service web` runs it.
type site struct {
	*testhost.Deployment
	t   *testing.T
	web *host.Host
}

func startSite(t *testing.T) *site {
	s := &site{Deployment: testhost.Start(t, broker.Config{}, host.Config{Prefix: "other"}), t: t}
	s.startWeb("127.0.0.1:0")
	return s
}

func (s *site) startWeb(address string) {
	web, err := host.Start(s.Ctx, s.Bus.Conn(), host.Config{Services: []string{host.Web}, Prefix: s.Bus.Prefix(), HTTP: host.HTTPConfig{Listen: address}})
	testhost.Must(s.t, err)
	s.t.Cleanup(func() { _ = web.Close() })
	s.web = web
}

// cliques replaces a graph with a clique for each name.
func cliques(size int, names ...string) wire.Update {
	update := wire.Update{Replace: true, Options: &wire.Options{Exact: "off", Effort: 0.01}}
	for _, name := range names {
		update.Add = slices.Concat(update.Add, testhost.Clique(name, size))
	}
	return update
}

type answer struct {
	status int
	header http.Header
	body   *bufio.Reader
	close  func() error
}

// get takes headers as pairs of name and value.
func (s *site) get(path string, headers ...string) answer {
	s.t.Helper()
	request, err := http.NewRequestWithContext(s.Ctx, http.MethodGet, s.web.HTTPURL+path, nil)
	testhost.Must(s.t, err)
	for pair := range slices.Chunk(headers, 2) {
		request.Header.Set(pair[0], pair[1])
	}
	request.Host = request.Header.Get("Host")
	response, err := http.DefaultClient.Do(request)
	testhost.Must(s.t, err)
	s.t.Cleanup(func() { _ = response.Body.Close() })
	return answer{response.StatusCode, response.Header, bufio.NewReader(response.Body), response.Body.Close}
}

func decode[T any](t *testing.T, from io.Reader) (value T) {
	t.Helper()
	testhost.Must(t, json.NewDecoder(from).Decode(&value))
	return value
}

// next returns the fields of a stream's next message with data.
func (a answer) next(t *testing.T) map[string]string {
	t.Helper()
	fields, err := a.read()
	testhost.Must(t, err)
	return fields
}

func (a answer) read() (map[string]string, error) {
	for fields := map[string]string{}; ; {
		line, err := a.body.ReadString('\n')
		if err != nil {
			return nil, err
		}
		if name, value, found := strings.Cut(strings.TrimSuffix(line, "\n"), ": "); found {
			fields[name] = value
		} else if fields["data"] != "" {
			return fields, nil
		}
	}
}

// expectEvents reads the events with these sequences.
func (a answer) expectEvents(t *testing.T, graph string, first, last uint64) {
	t.Helper()
	for want := first; want <= last; want++ {
		fields := a.next(t)
		event := decode[wire.Event](t, strings.NewReader(fields["data"]))
		if event.Graph != graph || event.Sequence != want || fields["id"] != fmt.Sprint(want) {
			t.Fatalf("got event %d of %s with id %q, want %d of %s", event.Sequence, event.Graph, fields["id"], want, graph)
		}
	}
}
