// Package monitor tells people and machines how a run is going: logs, a progress bar, a summary, metrics and health.
package monitor

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/arcmill/arcmill/internal/base/printable"
	"github.com/arcmill/arcmill/internal/base/rowsettings"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/sinks"
)

// Options say how to report.
type Options struct {
	JSON bool
	// Quiet leaves only warnings and errors.
	Quiet bool
	// NoBar is for when the rows go to the same terminal.
	NoBar bool
}

// Monitor watches one run.
type Monitor struct {
	Log *slog.Logger

	options Options
	screen  *screen
	started time.Time
	metrics *metrics
	ready   atomic.Bool

	sentences, words, foreign, rejects, parts atomic.Int64
	read, total                               atomic.Int64
	// lag is over all assigned partitions, or -1 when not reading Kafka.
	lag atomic.Int64
}

// New returns a monitor that writes to stderr.
func New(stderr io.Writer, options Options) *Monitor {
	m := &Monitor{options: options, screen: &screen{out: stderr, terminal: IsTerminal(stderr) && !options.JSON}, started: time.Now()}
	m.lag.Store(-1)
	m.metrics = newMetrics(m)
	level := slog.LevelInfo
	if options.Quiet {
		level = slog.LevelWarn
	}
	var handler slog.Handler = slog.NewJSONHandler(stderr, &slog.HandlerOptions{Level: level})
	if !options.JSON {
		handler = plainHandler{handler, m.screen}
	}
	m.Log = slog.New(&throttle{Handler: handler, wordings: map[string]*wording{}})
	return m
}

// Watch returns the stages with a clock on each.
func (m *Monitor) Watch(stages []pipeline.Stage) []pipeline.Stage {
	watched := make([]pipeline.Stage, len(stages))
	for i, stage := range stages {
		watched[i] = timed{stage, m.metrics.stageSeconds.WithLabelValues(stage.Name())}
	}
	return watched
}

type timed struct {
	pipeline.Stage
	seconds interface{ Add(float64) }
}

// RowSettings passes those of the stage on, so that a run with the wrong flags fails before it starts.
func (t timed) RowSettings() map[string]string {
	if shaping, ok := t.Stage.(rowsettings.Stage); ok {
		return shaping.RowSettings()
	}
	return nil
}

func (t timed) Process(ctx context.Context, batch *pipeline.Batch) error {
	started := time.Now()
	defer func() { t.seconds.Add(time.Since(started).Seconds()) }()
	return t.Stage.Process(ctx, batch)
}

// Count returns the sink with a count of what reaches it. It also logs the rejects.
func (m *Monitor) Count(sink pipeline.Sink) pipeline.Sink {
	if encoder, ok := sink.(pipeline.Stage); ok {
		return struct {
			counted
			pipeline.Stage
		}{counted{sink, m}, m.Watch([]pipeline.Stage{encoder})[0]}
	}
	return counted{sink, m}
}

type counted struct {
	pipeline.Sink
	monitor *Monitor
}

func (c counted) Write(ctx context.Context, batch *pipeline.Batch) error {
	m, started := c.monitor, time.Now()
	var sentences, words int64
	for s := range batch.Sentences() {
		sentences, words = sentences+1, words+int64(len(s.Tokens))
		if s.Status == sentence.Foreign {
			m.foreign.Add(1)
		}
	}
	m.sentences.Add(sentences)
	m.words.Add(words)
	m.rejects.Add(int64(len(batch.Rejects)))
	for _, reject := range batch.Rejects {
		m.Log.Warn("rejected", "source", reject.Source, "place", reject.Place, "reason", reject.Reason,
			"content", printable.Short(reject.Content[:min(len(reject.Content), 1<<10)], 80))
	}
	defer func() { m.metrics.stageSeconds.WithLabelValues("write").Add(time.Since(started).Seconds()) }()
	return c.Sink.Write(ctx, batch)
}

// Rejects is the number of records rejected so far.
func (m *Monitor) Rejects() int64 { return m.rejects.Load() }

// Progress takes the bytes read of the files, and their total or 0.
func (m *Monitor) Progress(read, total int64) {
	m.read.Store(read)
	m.total.Store(total)
}

// Lag takes the offsets left in each assigned partition, or nil while there is no assignment.
func (m *Monitor) Lag(lag map[int32]int64) {
	var sum int64
	for _, left := range lag {
		sum += left
	}
	m.lag.Store(sum)
	m.metrics.lag.Store(&lag)
	if lag != nil {
		m.SetReady()
	}
}

// SetReady says that the run has started to read.
func (m *Monitor) SetReady() { m.ready.Store(true) }

// Commit takes the outcome of an attempt to commit a part.
func (m *Monitor) Commit(commit sinks.Commit) {
	m.metrics.observeCommit(commit)
	if !commit.Won {
		m.Log.Warn("another writer committed this part first; its rows here are dropped", "part", commit.Part)
		return
	}
	if m.parts.Add(1); !m.screen.terminal {
		m.Log.Info("committed", "part", commit.Part, "sentences", commit.Sentences, "rejects", commit.Rejects, "bytes", commit.Bytes)
	}
}

// Report shows progress until the function that it returns is called.
func (m *Monitor) Report() (stop func()) {
	interval, report := 30*time.Second, m.logProgress
	if m.screen.terminal {
		interval, report = 200*time.Millisecond, m.drawBar
	}
	if m.options.Quiet || m.screen.terminal && m.options.NoBar {
		return func() {}
	}
	tick, stopped := time.NewTicker(interval), make(chan struct{})
	var reporter sync.WaitGroup
	reporter.Go(func() {
		for {
			select {
			case <-tick.C:
				report()
			case <-stopped:
				return
			}
		}
	})
	return func() {
		tick.Stop()
		close(stopped)
		reporter.Wait()
		m.screen.show("")
	}
}

func (m *Monitor) speed() int64 {
	return int64(float64(m.words.Load()) / max(time.Since(m.started).Seconds(), 1e-3))
}

func (m *Monitor) counts() []any {
	return []any{
		"sentences", m.sentences.Load(), "words", m.words.Load(), "foreign", m.foreign.Load(), "rejects", m.rejects.Load(), "words_per_second", m.speed(),
	}
}

func (m *Monitor) logProgress() {
	counts := m.counts()
	if total := m.total.Load(); total > 0 {
		counts = append(counts, "percent", min(100*m.read.Load()/total, 100))
	}
	if lag := m.lag.Load(); lag >= 0 {
		counts = append(counts, "lag", lag)
	}
	m.Log.Info("progress", counts...)
}

func (m *Monitor) drawBar() {
	const cells = 20
	text := fmt.Sprintf("%s words  %s a second", humanize.Comma(m.words.Load()), humanize.Comma(m.speed()))
	if read, total := m.read.Load(), m.total.Load(); total > 0 && read > 0 {
		share := min(float64(read)/float64(total), 1)
		left := time.Duration(float64(time.Since(m.started)) * (1 - share) / share).Round(time.Second)
		filled := int(share * cells)
		text = fmt.Sprintf("%s%s %3.0f%%  %s  %s left", strings.Repeat("█", filled), strings.Repeat("░", cells-filled), 100*share, text, left)
	}
	if lag := m.lag.Load(); lag >= 0 {
		text += "  lag " + humanize.Comma(lag)
	}
	m.screen.show(text)
}

// Summarize logs the totals. The destination is "" for standard output.
func (m *Monitor) Summarize(destination string) {
	took := time.Since(m.started)
	if m.options.JSON {
		m.Log.Info("summary", append(m.counts(), "seconds", took.Seconds(), "parts", m.parts.Load(), "output", destination)...)
		return
	}
	text := fmt.Sprintf("parsed %s, %s, in %.1f s (%s words a second)",
		plural(m.sentences.Load(), "sentence"), plural(m.words.Load(), "word"), took.Seconds(), humanize.Comma(m.speed()))
	if foreign := m.foreign.Load(); foreign > 0 {
		text += fmt.Sprintf("; %s with status foreign", plural(foreign, "sentence"))
	}
	if destination != "" {
		text += fmt.Sprintf("; %s written to %s", plural(m.parts.Load(), "part"), destination)
	}
	m.Log.Info(text)
}

func plural(count int64, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return humanize.Comma(count) + " " + noun
}
