//go:build unix

// Package processes_test runs real processes on loopback, and kills, pauses and restarts them.
package processes_test

import (
	"flag"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/internal/testing/testproc"
)

var (
	seed = flag.Uint64("seed", 1, "seed of the updates and of the moments of the faults")
	must = testhost.Must
)

func TestMain(m *testing.M) { testproc.Main(m) }

func writeFile(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func serve(t *testing.T, env []string, flags ...string) *testproc.Process {
	args := append([]string{"serve"}, flags...)
	for _, usual := range [][]string{{"--store", t.TempDir()}, {"--listen", "127.0.0.1:0"}, {"--http", "127.0.0.1:0"}} {
		if !slices.Contains(flags, usual[0]) {
			args = append(args, usual...)
		}
	}
	return testproc.Linger(t, env, args...)
}

// linger runs a command to its end.
func linger(t *testing.T, env []string, args ...string) (status int, output string) {
	p := testproc.Linger(t, env, args...)
	return p.ExitCode(), p.Output()
}

func get(t *testing.T, url string, change func(*http.Request)) (status int, body string) {
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil)
	must(t, err)
	if change != nil {
		change(request)
	}
	response, err := http.DefaultClient.Do(request)
	must(t, err)
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	must(t, err)
	return response.StatusCode, string(data)
}

func metric(t *testing.T, p *testproc.Process, series string) float64 {
	_, text := get(t, p.Ready("http")+"/metrics", nil)
	match := regexp.MustCompile(`(?m)^` + regexp.QuoteMeta(series) + ` (\S+)$`).FindStringSubmatch(text)
	if match == nil {
		t.Fatalf("there is no metric %s", series)
	}
	value, err := strconv.ParseFloat(match[1], 64)
	must(t, err)
	return value
}
