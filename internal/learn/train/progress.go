package train

import (
	"fmt"
	"io"
	"strings"
	"time"
)

// Progress writes a line for each step of training, and on a terminal a bar for the step under way.
// A nil Progress is silent.
type Progress struct {
	out      io.Writer
	terminal bool
	started  time.Time
	drawn    time.Time
}

// NewProgress reports to out.
func NewProgress(out io.Writer, terminal bool) *Progress {
	return &Progress{out: out, terminal: terminal, started: time.Now()}
}

const (
	clearLine = "\r\x1b[K"
	barWidth  = 30
)

func (p *Progress) say(format string, args ...any) {
	if p == nil {
		return
	}
	start := ""
	if p.terminal {
		start = clearLine
	}
	p.write(fmt.Sprintf("%s%8s  %s\n", start, time.Since(p.started).Round(time.Second), fmt.Sprintf(format, args...)))
}

func (p *Progress) bar(share float64, format string, args ...any) {
	if p == nil || !p.terminal || time.Since(p.drawn) < 100*time.Millisecond {
		return
	}
	p.drawn = time.Now()
	p.write(fmt.Sprintf("%s%s [%-*s] %3.0f%%", clearLine, fmt.Sprintf(format, args...), barWidth, strings.Repeat("#", int(share*barWidth)), 100*share))
}

// write ignores faults: a lost log line must not end hours of training.
func (p *Progress) write(text string) { _, _ = io.WriteString(p.out, text) }
