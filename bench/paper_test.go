//go:build unix

package bench_test

import (
	"flag"
	"fmt"
	"slices"
	"syscall"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/lingergraph/linger/internal/broker"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/host"
	"github.com/lingergraph/linger/internal/lfr"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/wire"
)

var paperGraphs = flag.Int("paper-graphs", 20, "graphs of each size in the paper's Tables 2 to 4; Table 1 takes a quarter")

var paperSizes = []int{20, 25, 30, 40, 50, 100, 150, 200}

// trial is one graph of the paper's family on a deployment.
type trial struct {
	d       *testhost.Deployment
	g       *graph.Graph
	planted []int
}

// trials runs an experiment on graphs of one size, and returns the mean of each figure that it records.
func trials(b *testing.B, nodes, count int, experiment func(t trial, record func(name string, value float64))) func(name string) float64 {
	d := testhost.Start(b, broker.Config{}, host.Config{Settings: pipeline.Settings{ProveAtOnce: true}})
	figures := map[string][]float64{}
	defer d.Stop()
	for seed := range count {
		params := lfr.Paper(nodes)
		params.Seed = uint64(seed + 1)
		network, err := lfr.Generate(b.Context(), params)
		must(b, err)
		planted := make([]int, slices.Max(network.Community)+1)
		for _, c := range network.Community {
			planted[c]++
		}
		d.Ctx = testhost.Context(b)
		experiment(trial{d, testgraph.FromEdges(nodes, network.Edges, nil), planted}, func(name string, value float64) {
			figures[name] = append(figures[name], value)
		})
	}
	return func(name string) float64 {
		if len(figures[name]) == 0 {
			return 0
		}
		return stat.Mean(figures[name], nil)
	}
}

// run goes through the whole pipeline.
func (t trial) run(options wire.Options) (report *wire.Report, seconds float64) {
	if options.NoTracking = true; options.Exact == "" {
		options.Exact = "off"
	}
	began := time.Now()
	report = t.d.Analyze("g", testhost.Load(t.g, options))
	return report, time.Since(began).Seconds()
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func cpuSeconds(b *testing.B) float64 {
	var used syscall.Rusage
	must(b, syscall.Getrusage(syscall.RUSAGE_SELF, &used))
	return time.Duration(used.Utime.Nano() + used.Stime.Nano()).Seconds()
}

// BenchmarkPaperTable1 goes on to larger graphs until three have not been proven in a minute.
func BenchmarkPaperTable1(b *testing.B) {
	count := max(*paperGraphs/4, 1)
	row := newTable(b, fmt.Sprintf("Table 1: exact solution, %d graphs each", count), "n|k|proven|mean s|mean CPU s|most CPU s")
	missesLeft := 3
	for _, n := range slices.Concat(paperSizes, []int{250, 300, 400}) {
		k, tried := (n+1)/2, 0
		var cpu []float64
		mean := trials(b, n, count, func(t trial, record func(string, float64)) {
			if missesLeft == 0 {
				return
			}
			tried++
			before := cpuSeconds(b)
			report, seconds := t.run(wire.Options{K: []int{k}, Grouping: "off", Exact: "on", ExactTime: wire.Duration(time.Minute)})
			if report.Communities[0].Status != wire.Optimal {
				missesLeft--
				return
			}
			record("seconds", seconds)
			cpu = append(cpu, cpuSeconds(b)-before)
		})
		if len(cpu) > 0 {
			row("%d|%d|%d of %d|%.3f|%.3f|%.3f", n, k, len(cpu), tried, mean("seconds"), stat.Mean(cpu, nil), slices.Max(cpu))
		} else if tried > 0 {
			row("%d|%d|0 of %d|||", n, k, tried)
		}
	}
}

func BenchmarkPaperModels(b *testing.B) {
	const limit = 10 * time.Second
	count := max(*paperGraphs/4, 1)
	row := newTable(b, fmt.Sprintf("Table 1 on HiGHS, %d graphs each, at most %v", count, limit), "n|k|compact: proven|mean s|p1: proven|mean s")
	for _, n := range paperSizes[:4] {
		k := (n + 1) / 2
		mean := trials(b, n, count, func(t trial, record func(string, float64)) {
			t.run(wire.Options{K: []int{2}, Exact: "on", Model: "compact"}) // so that loading HiGHS is not timed
			for _, model := range []string{"compact", "p1"} {
				report, seconds := t.run(wire.Options{K: []int{k}, Exact: "on", Model: model, ExactTime: wire.Duration(limit)})
				record(model+" proven", oneIf(report.Communities[0].Status == wire.Optimal))
				record(model, seconds)
			}
		})
		row("%d|%d|%.0f%%|%.2f|%.0f%%|%.1f", n, k, 100*mean("compact proven"), mean("compact"), 100*mean("p1 proven"), mean("p1"))
	}
}

// improvedShare is the share of all sizes at which one curve is above another.
func improvedShare(report, base *wire.Report) float64 {
	alphaAt, improved := map[int]float64{}, 0.0
	for _, point := range base.Curve {
		alphaAt[point.K] = point.Alpha
	}
	for _, point := range report.Curve {
		improved += oneIf(point.Alpha > alphaAt[point.K])
	}
	return improved / float64(report.Graph.AnalyzedNodes-2)
}

func BenchmarkPaperTable2(b *testing.B) {
	row := newTable(b, fmt.Sprintf("Table 2: Random Shrink with 100 / 1,000 / 10,000 starts, and best; %d graphs each", *paperGraphs),
		"n|sum of alphas|best|sizes improved on 100|best|seconds|best")
	for _, n := range paperSizes {
		mean := trials(b, n, *paperGraphs, func(t trial, record func(string, float64)) {
			var base *wire.Report
			for i, options := range []wire.Options{{Method: "rs", Starts: 100}, {Method: "rs", Starts: 1000}, {Method: "rs", Starts: 10_000}, {}} {
				report, seconds := t.run(options)
				if i == 0 {
					base = report
				}
				record(fmt.Sprint("sum", i), sumOfAlphas(report))
				record(fmt.Sprint("improved", i), improvedShare(report, base))
				record(fmt.Sprint("seconds", i), seconds)
			}
		})
		row("%d|%.2f / %.2f / %.2f|%.2f|%.2f / %.2f|%.2f|%.3f / %.3f / %.2f|%.2f", n, mean("sum0"), mean("sum1"), mean("sum2"), mean("sum3"),
			mean("improved1"), mean("improved2"), mean("improved3"), mean("seconds0"), mean("seconds1"), mean("seconds2"), mean("seconds3"))
	}
}

func BenchmarkPaperTable3(b *testing.B) {
	row := newTable(b, fmt.Sprintf("Table 3: a planted size is the first peak / the median peak / some peak / and all are peaks; %d graphs each", *paperGraphs), "n|rs|best")
	for _, n := range paperSizes {
		mean := trials(b, n, *paperGraphs, func(t trial, record func(string, float64)) {
			for _, method := range []string{"rs", "best"} {
				report, _ := t.run(wire.Options{Method: method})
				peaks := report.Peaks
				isPeak := func(k int) bool { return slices.Contains(peaks, k) }
				record(method+"first", oneIf(len(peaks) > 0 && slices.Contains(t.planted, peaks[0])))
				record(method+"median", oneIf(len(peaks) > 0 && slices.Contains(t.planted, peaks[(len(peaks)-1)/2])))
				record(method+"some", oneIf(slices.ContainsFunc(t.planted, isPeak)))
				record(method+"all", oneIf(!slices.ContainsFunc(t.planted, func(k int) bool { return !isPeak(k) })))
			}
		})
		cell := func(method string) string {
			return fmt.Sprintf("%.2f / %.2f / %.2f / %.2f", mean(method+"first"), mean(method+"median"), mean(method+"some"), mean(method+"all"))
		}
		row("%d|%s|%s", n, cell("rs"), cell("best"))
	}
}

func BenchmarkPaperTable4(b *testing.B) {
	row := newTable(b, fmt.Sprintf("Table 4: at Random Shrink's first peak, how often improved / by what share / seconds; %d graphs each", *paperGraphs), "n|rsi|rsvns|crr|best")
	for _, n := range paperSizes[4:] {
		mean := trials(b, n, *paperGraphs, func(t trial, record func(string, float64)) {
			base, _ := t.run(wire.Options{Method: "rs", Pick: "first"})
			for _, method := range []string{"rsi", "rsvns", "crr", "best"} {
				for _, peak := range base.Communities {
					report, seconds := t.run(wire.Options{Method: method, K: []int{peak.K}})
					gain := report.Communities[0].Alpha/peak.Alpha - 1
					record(method+"seconds", seconds)
					if record(method+"often", oneIf(gain > 0)); gain > 0 {
						record(method+"gain", gain)
					}
				}
			}
		})
		cell := func(method string) string {
			return fmt.Sprintf("%.2f / %.2f / %.3f", mean(method+"often"), mean(method+"gain"), mean(method+"seconds"))
		}
		row("%d|%s|%s|%s|%s", n, cell("rsi"), cell("rsvns"), cell("crr"), cell("best"))
	}
}
