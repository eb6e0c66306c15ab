//go:build unix

package processes_test

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/lingergraph/linger/internal/testing/testproc"
	"github.com/lingergraph/linger/shared/wire"
)

func TestAPipeThatStaysOpenFlowsPastItsBadLines(t *testing.T) {
	url := serve(t, nil).Ready("nats")
	admin := testproc.Connect(t, url)
	for graph, c := range map[string]struct{ start, malformed, strayQuote, good string }{
		"csv":     {"source,target\na,b\n", "lonely\n", "\"x,y\n", "b,%\n"},
		"lines":   {`{"source": "a", "target": "b"}` + "\n", "{oops}\n", `{"source": "x, "target": "y"}` + "\n", `{"source": "b", "target": "%"}` + "\n"},
		"updates": {`{"add": [["a", "b"]]}` + "\n", "{oops}\n", `{"add": [["x, "y"]]}` + "\n", `{"add": [["b", "%"]]}` + "\n"},
	} {
		path := filepath.Join(t.TempDir(), "pipe")
		must(t, syscall.Mkfifo(path, 0o600))
		feed := testproc.Start(t, []string{"NATS_URL=" + url}, "sh", "-c", `exec "$0" feed --graph "$1" --exact off --skip-bad-rows - <"$2"`, testproc.Binary, graph, path)
		pipe, err := os.OpenFile(path, os.O_WRONLY, 0)
		must(t, err)
		for i, text := range []string{c.start, c.malformed + strings.Replace(c.good, "%", "c", 1), c.strayQuote + strings.Replace(c.good, "%", "d", 1)} {
			_, err := pipe.WriteString(text)
			must(t, err)
			admin.Await(graph, func(r *wire.Report) bool { return r.Graph.Edges == i+1 })
		}
		feed.Await(`(?is)skipp.*line \d.*skipp.*line \d`)
		must(t, pipe.Close())
		if feed.ExitCode() != 0 || !strings.Contains(feed.Output(), "skipped 2 bad rows") {
			t.Errorf("%s: %s", graph, feed.Output())
		}
	}
}
