package pipeline

import (
	"context"
	"math"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
)

// Metrics are one process's Prometheus metrics.
type Metrics struct {
	Registry *prometheus.Registry
	// Updates and Rejects count what ingest applied and refused.
	Updates, Rejects prometheus.Counter
	// Latency runs from an update's arrival to the first report that covers it.
	Latency prometheus.Histogram
	// GroupLatency runs from an update's arrival until lookups cover it.
	GroupLatency prometheus.Histogram
	// FollowedGraphs counts the graphs whose groups this process holds.
	FollowedGraphs prometheus.Gauge
	Lookups        prometheus.Counter

	events                    prometheus.Counter
	jobSeconds                *prometheus.HistogramVec
	redeliveries, deadLetters *prometheus.CounterVec
}

func newMetrics(health *Health, memory *Memory) *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	registry.MustRegister(stallCollector{health})
	with := promauto.With(registry)
	with.NewGaugeFunc(prometheus.GaugeOpts{
		Name: "linger_troubles", Help: "Things that keep this process from working, such as NATS being away or a full store.",
	}, func() float64 { return float64(len(health.Troubles())) })
	with.NewGaugeFunc(prometheus.GaugeOpts{
		Name: "linger_stalled_graphs", Help: "Graphs that this process cannot move on.",
	}, func() float64 { return float64(len(health.Stalls())) })
	with.NewGaugeFunc(prometheus.GaugeOpts{
		Name: "linger_memory_limit_bytes", Help: "The memory that this process may use.",
	}, func() float64 { return float64(memory.limit) })
	with.NewGaugeFunc(prometheus.GaugeOpts{
		Name: "linger_memory_reserved_bytes", Help: "The estimated need of the running jobs.",
	}, func() float64 { return float64(memory.reserved.Load()) })
	with.NewCounterFunc(prometheus.CounterOpts{
		Name: "linger_memory_refusals_total", Help: "Jobs that were not run, since they would not fit in memory.",
	}, func() float64 { return float64(memory.refusals.Load()) })
	byService := []string{"service"}
	millisecondToHour := prometheus.ExponentialBuckets(0.001, 2.5, 17)
	return &Metrics{
		Registry: registry,
		Updates:  with.NewCounter(prometheus.CounterOpts{Name: "linger_updates_total", Help: "Updates applied."}),
		Rejects:  with.NewCounter(prometheus.CounterOpts{Name: "linger_rejects_total", Help: "Updates rejected."}),
		Latency: with.NewHistogram(prometheus.HistogramOpts{
			Name: "linger_update_to_report_seconds", Buckets: millisecondToHour,
			Help: "Time from the oldest update that a report is the first to cover, to that report.",
		}),
		GroupLatency: with.NewHistogram(prometheus.HistogramOpts{
			Name: "linger_update_to_groups_seconds", Buckets: millisecondToHour,
			Help: "Time from an update's arrival until lookups cover it, for the last update of each decision.",
		}),
		FollowedGraphs: with.NewGauge(prometheus.GaugeOpts{Name: "linger_followed_graphs", Help: "Graphs whose groups this process keeps up to date."}),
		Lookups:        with.NewCounter(prometheus.CounterOpts{Name: "linger_lookups_total", Help: "Lookups answered."}),
		events:         with.NewCounter(prometheus.CounterOpts{Name: "linger_events_total", Help: "Events published."}),
		jobSeconds: with.NewHistogramVec(prometheus.HistogramOpts{
			Name: "linger_job_seconds", Help: "Time taken by finished jobs.", Buckets: millisecondToHour,
		}, byService),
		redeliveries: with.NewCounterVec(prometheus.CounterOpts{
			Name: "linger_redeliveries_total", Help: "Jobs received that had been delivered before.",
		}, byService),
		deadLetters: with.NewCounterVec(prometheus.CounterOpts{
			Name: "linger_dead_letters_total", Help: "Jobs given up.",
		}, byService),
	}
}

var stalledSeconds = prometheus.NewDesc("linger_graph_stalled_seconds",
	"How long a graph has been known to be stalled. Only stalled graphs have a series.", []string{"service", "graph"}, nil)

type stallCollector struct{ health *Health }

func (stallCollector) Describe(descriptions chan<- *prometheus.Desc) { descriptions <- stalledSeconds }

func (c stallCollector) Collect(metrics chan<- prometheus.Metric) {
	for _, stall := range c.health.Stalls() {
		metrics <- prometheus.MustNewConstMetric(stalledSeconds, prometheus.GaugeValue, time.Since(stall.Since).Seconds(), stall.Service, stall.Graph)
	}
}

// JobDone records the time that one of a service's jobs took.
func (m *Metrics) JobDone(service string, took time.Duration) {
	m.jobSeconds.WithLabelValues(service).Observe(took.Seconds())
}

// WatchDropped adds the count of updates that were lost before the log.
func (m *Metrics) WatchDropped(dropped func() int64) {
	promauto.With(m.Registry).NewCounterFunc(prometheus.CounterOpts{
		Name: "linger_dropped_updates_total", Help: "Updates that were neither stored nor answered, in a burst or at a full store.",
	}, func() float64 { return float64(dropped()) })
}

// WatchDepth starts a service's series, and has its queue measured at each scrape.
func (m *Metrics) WatchDepth(service string, depth func(context.Context) (int, error)) {
	m.jobSeconds.WithLabelValues(service)
	m.redeliveries.WithLabelValues(service)
	m.deadLetters.WithLabelValues(service)
	// A second replica in the same process shares the first one's gauge.
	_ = m.Registry.Register(prometheus.NewGaugeFunc(prometheus.GaugeOpts{
		Name: "linger_queue_depth", Help: "Jobs waiting or running, over all replicas; for ingest, updates not yet read.",
		ConstLabels: prometheus.Labels{"service": service},
	}, func() float64 {
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		count, err := depth(ctx)
		if err != nil {
			return math.NaN()
		}
		return float64(count)
	}))
}
