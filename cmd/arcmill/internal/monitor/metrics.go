package monitor

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/arcmill/arcmill/sinks"
)

type metrics struct {
	registry                           *prometheus.Registry
	stageSeconds, commits              *prometheus.CounterVec
	committedSentences, committedBytes prometheus.Counter
	commitSeconds                      prometheus.Histogram
	lastCommit                         prometheus.Gauge
	lag                                lagCollector
}

func newMetrics(monitor *Monitor) *metrics {
	m := &metrics{registry: prometheus.NewRegistry()}
	add := promauto.With(m.registry)
	counter := func(name, help string) prometheus.CounterOpts {
		return prometheus.CounterOpts{Name: "arcmill_" + name + "_total", Help: help}
	}
	read := func(count *atomic.Int64) func() float64 { return func() float64 { return float64(count.Load()) } }
	add.NewCounterFunc(counter("words", "Words parsed."), read(&monitor.words))
	add.NewCounterFunc(counter("sentences", "Sentences parsed."), read(&monitor.sentences))
	add.NewCounterFunc(counter("foreign_sentences", "Sentences parsed that are not in the model's language."), read(&monitor.foreign))
	add.NewCounterFunc(counter("rejects", "Records rejected."), read(&monitor.rejects))
	m.stageSeconds = add.NewCounterVec(counter("stage_seconds", "Time in each stage, summed over the workers."), []string{"stage"})
	m.commits = add.NewCounterVec(counter("commits", "Parts that won, or lost to another writer."), []string{"result"})
	m.commits.WithLabelValues("won")
	m.commits.WithLabelValues("lost")
	m.committedSentences = add.NewCounter(counter("committed_sentences", "Sentences in committed parts."))
	m.committedBytes = add.NewCounter(counter("committed_bytes", "Size of the committed parts."))
	m.commitSeconds = add.NewHistogram(prometheus.HistogramOpts{
		Name: "arcmill_commit_seconds", Help: "Time to finish and publish a part.", Buckets: prometheus.ExponentialBuckets(0.01, 4, 8),
	})
	m.lastCommit = add.NewGauge(prometheus.GaugeOpts{Name: "arcmill_last_commit_timestamp_seconds", Help: "When a part was last committed."})
	m.registry.MustRegister(&m.lag)
	return m
}

func (m *metrics) observeCommit(commit sinks.Commit) {
	m.commitSeconds.Observe(commit.Took.Seconds())
	if !commit.Won {
		m.commits.WithLabelValues("lost").Inc()
		return
	}
	m.commits.WithLabelValues("won").Inc()
	m.committedSentences.Add(float64(commit.Sentences))
	m.committedBytes.Add(float64(commit.Bytes))
	m.lastCommit.SetToCurrentTime()
}

// lagCollector shows only the partitions that are assigned now, so that a sum over processes counts each once.
type lagCollector struct {
	atomic.Pointer[map[int32]int64]
}

var lagDescription = prometheus.NewDesc("arcmill_kafka_lag", "Offsets not yet read.", []string{"partition"}, nil)

func (*lagCollector) Describe(out chan<- *prometheus.Desc) { out <- lagDescription }

func (c *lagCollector) Collect(out chan<- prometheus.Metric) {
	if lag := c.Load(); lag != nil {
		for partition, left := range *lag {
			out <- prometheus.MustNewConstMetric(lagDescription, prometheus.GaugeValue, float64(left), strconv.Itoa(int(partition)))
		}
	}
}

// Listen serves /metrics, /healthz and /readyz until stop is called. The run is no longer ready once ctx has ended.
func (m *Monitor) Listen(ctx context.Context, address string) (stop func(), err error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("--listen: %w", err)
	}
	m.metrics.registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	routes := http.NewServeMux()
	routes.Handle("GET /metrics", promhttp.HandlerFor(m.metrics.registry, promhttp.HandlerOpts{}))
	routes.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { http.Error(w, "ok", http.StatusOK) })
	routes.HandleFunc("GET /readyz", func(w http.ResponseWriter, _ *http.Request) {
		if m.ready.Load() && ctx.Err() == nil {
			http.Error(w, "ok", http.StatusOK)
		} else {
			http.Error(w, "not ready", http.StatusServiceUnavailable)
		}
	})
	server := &http.Server{Handler: routes, ReadHeaderTimeout: 10 * time.Second}
	go func() { _ = server.Serve(listener) }() // it ends when it is closed
	m.Log.Info("listening", "address", listener.Addr().String())
	return func() { _ = server.Close() }, nil
}
