package monitor

import (
	"context"
	"fmt"
	"log/slog"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/arcmill/arcmill/internal/base/printable"
)

// plainHandler writes a record as one line for a person to read. Nothing here uses WithAttrs or WithGroup.
type plainHandler struct {
	slog.Handler
	screen *screen
}

func (h plainHandler) Handle(_ context.Context, record slog.Record) error {
	var line strings.Builder
	if !h.screen.terminal {
		line.WriteString(record.Time.UTC().Format(time.RFC3339) + " ")
	}
	if record.Level >= slog.LevelWarn {
		line.WriteString("warning: ")
	}
	line.WriteString(record.Message)
	record.Attrs(func(attr slog.Attr) bool {
		value := attr.Value.String()
		if attr.Value.Kind() == slog.KindString && strings.ContainsAny(value, " \"\n") || attr.Key == "error" {
			value = strconv.Quote(value)
		}
		fmt.Fprintf(&line, " %s=%s", attr.Key, value)
		return true
	})
	h.screen.print(printable.Line(line.String()))
	return nil
}

// throttle lets the first warnings of each wording through, and then one a minute, so that bad input cannot flood the log.
type throttle struct {
	slog.Handler
	mutex    sync.Mutex
	wordings map[string]*wording
}

type wording struct {
	shown, hidden int
	last          time.Time
}

func (t *throttle) Handle(ctx context.Context, record slog.Record) error {
	const freely = 20
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if record.Level != slog.LevelWarn {
		return t.Handler.Handle(ctx, record)
	}
	w := t.wordings[record.Message]
	if w == nil {
		w = &wording{}
		t.wordings[record.Message] = w
	}
	if w.shown >= freely && record.Time.Sub(w.last) < time.Minute {
		w.hidden++
		return nil
	}
	if w.hidden > 0 {
		record.AddAttrs(slog.Int("not_shown", w.hidden))
	}
	w.shown, w.hidden, w.last = w.shown+1, 0, record.Time
	return t.Handler.Handle(ctx, record)
}

// ErrorWriter turns what is written to it into error records, for the last words of a run that logs JSON.
type ErrorWriter struct{ Log *slog.Logger }

func (w ErrorWriter) Write(text []byte) (int, error) {
	w.Log.Error(strings.TrimPrefix(strings.TrimSpace(string(text)), "arcmill: "))
	return len(text), nil
}
