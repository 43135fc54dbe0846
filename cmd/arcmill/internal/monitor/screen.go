package monitor

import (
	"io"
	"os"
	"sync"

	"golang.org/x/term"

	"github.com/arcmill/arcmill/internal/base/printable"
)

// screen keeps a progress bar below the lines of the log.
type screen struct {
	out      io.Writer
	terminal bool
	mutex    sync.Mutex
	bar      string
}

// IsTerminal reports whether a person is watching what is written to out.
func IsTerminal(out io.Writer) bool {
	file, ok := out.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

const eraseLine = "\r\x1b[K"

// A lost log must not end the run, so errors in writing it are ignored.
func (s *screen) print(line string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.bar != "" {
		line = eraseLine + line
	}
	_, _ = io.WriteString(s.out, line+"\n"+s.bar)
}

// show replaces the bar. The empty string removes it.
func (s *screen) show(bar string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if file, ok := s.out.(*os.File); ok && bar != "" {
		// A bar that wrapped could not be erased. Short would also join its double spaces.
		if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 1 && len([]rune(bar)) >= width {
			bar = printable.Short(bar, width-1)
		}
	}
	if bar != s.bar {
		s.bar = bar
		_, _ = io.WriteString(s.out, eraseLine+bar)
	}
}
