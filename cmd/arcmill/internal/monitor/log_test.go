package monitor

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestWarningsAreThinnedAndCannotSteerATerminal(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		log := New(&out, Options{Quiet: true}).Log
		for range 100 {
			log.Warn("rejected", "content", "\x1b[2J", "reason", "two\nlines")
		}
		log.Info("progress")
		time.Sleep(time.Minute)
		log.Warn("rejected")
		if got := out.String(); strings.Count(got, "\n") != 21 || strings.Contains(got, "\x1b") || !strings.HasSuffix(got, "warning: rejected not_shown=80\n") {
			t.Errorf("got\n%s", got)
		}
	})
}

func TestTheBarStaysBelowTheLog(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		m := New(&out, Options{})
		m.screen.terminal = true
		m.words.Store(30_000)
		m.Progress(1, 4)
		time.Sleep(10 * time.Second)
		m.drawBar()
		m.Log.Info("hello")
		const bar = "█████░░░░░░░░░░░░░░░  25%  30,000 words  3,000 a second  30s left"
		if want := eraseLine + bar + eraseLine + "hello\n" + bar; out.String() != want {
			t.Errorf("got %q, want %q", out.String(), want)
		}
	})
}
