//go:build unix

// Package bench_test measures the product from outside. `make bench` runs it,
// and docs/performance.md holds the figures. Each benchmark is one experiment,
// so run it with -benchtime 1x on a quiet machine.
package bench_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"text/tabwriter"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/internal/testing/testproc"
	"github.com/lingergraph/linger/shared/wire"
)

var must = testhost.Must

// This binary also serves as two small programs.
const (
	asMeter   = "-as-meter"
	asLouvain = "-as-louvain"
)

func TestMain(m *testing.M) {
	var err error
	switch append(os.Args, "")[1] {
	case asMeter:
		err = meter(os.Args[2:])
	case asLouvain:
		err = louvain(os.Args[2])
	default:
		testproc.Main(m)
		return
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	os.Exit(0)
}

// usage is what one run of a command took.
type usage struct {
	Seconds, Megabytes float64
	output             []byte
}

// meter stands between the benchmark and a command, whose peak memory would otherwise include the benchmark's.
func meter(args []string) error {
	cmd, began := exec.Command(args[0], args[1:]...), time.Now()
	var complaints bytes.Buffer
	cmd.Stdout, cmd.Stderr = os.Stdout, &complaints
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("%w: %s", err, &complaints)
	}
	peak := float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024
	if runtime.GOOS == "darwin" {
		peak /= 1024
	}
	return json.NewEncoder(os.Stderr).Encode(usage{Seconds: time.Since(began).Seconds(), Megabytes: peak})
}

func measure(b *testing.B, env []string, args ...string) (u usage) {
	cmd := exec.Command(os.Args[0], append([]string{asMeter}, args...)...)
	var out, figures bytes.Buffer
	if cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), env...), &out, &figures; cmd.Run() != nil {
		b.Fatalf("%v: %s", args, &figures)
	}
	must(b, json.Unmarshal(figures.Bytes(), &u))
	u.output = out.Bytes()
	return u
}

// typical is the run of median time.
func typical(runs ...usage) usage {
	slices.SortFunc(runs, func(a, b usage) int { return cmp.Compare(a.Seconds, b.Seconds) })
	return runs[len(runs)/2]
}

func analyze(b *testing.B, env []string, path string, flags ...string) usage {
	return measure(b, env, append([]string{testproc.Binary, "analyze", path, "--json"}, flags...)...)
}

func (u usage) report(b *testing.B) (report wire.Report) {
	must(b, json.Unmarshal(u.output, &report))
	return report
}

func generate(b *testing.B, nodes int, flags ...string) string {
	path := filepath.Join(b.TempDir(), "lfr.edges")
	measure(b, nil, append([]string{testproc.Binary, "generate", "--nodes", fmt.Sprint(nodes), "-o", path}, flags...)...)
	return path
}

func quantile(p float64, values []float64) float64 {
	return stat.Quantile(p, stat.Empirical, slices.Sorted(slices.Values(values)), nil)
}

func meanAlpha(report *wire.Report) float64 { return sumOfAlphas(report) / float64(len(report.Curve)) }

func sumOfAlphas(report *wire.Report) (sum float64) {
	for _, point := range report.Curve {
		sum += point.Alpha
	}
	return sum
}

// newTable prints Markdown when the benchmark ends. Columns are separated by '|'.
func newTable(b *testing.B, title, header string) (row func(format string, values ...any)) {
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 1, ' ', 0)
	row = func(format string, values ...any) {
		fmt.Fprintf(table, "| %s\t|\n", strings.ReplaceAll(fmt.Sprintf(format, values...), "|", "\t| "))
	}
	row("%s", header)
	row("---%s", strings.Repeat("|---", strings.Count(header, "|")))
	b.ReportMetric(0, "ns/op")
	b.Cleanup(func() {
		fmt.Printf("\n%s\n\n", title)
		must(b, table.Flush())
	})
	return row
}
