package monitor

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/dustin/go-humanize"
	"golang.org/x/term"
)

// Downloads returns a pretrained.Options.Progress that shows an encoder's downloads on out:
// a bar on a terminal, and otherwise a few plain lines.
func Downloads(out io.Writer) func(file string, done, total int64) {
	return (&downloads{out: out, terminal: IsTerminal(out)}).report
}

// plainStep is how many bytes lie between two plain lines.
const plainStep = 100e6

type downloads struct {
	out      io.Writer
	terminal bool
	// The file, the size and the line that were shown last.
	file string
	done int64
	line string
}

func (d *downloads) report(file string, done, total int64) {
	amount := humanize.Bytes(uint64(done))
	if total > 0 {
		amount += " of " + humanize.Bytes(uint64(total))
	}
	line, isNew := fmt.Sprintf("downloading %s: %s", file, amount), file != d.file
	prefix := ""
	if d.terminal {
		if line = d.withBar(line, done, total); line == d.line {
			return
		}
		// The cursor rests below the bar, so the error of a failed download gets a line of its own.
		if !isNew {
			prefix = lineUp + eraseLine
		}
	} else if !isNew && done/plainStep == d.done/plainStep && (done != total || total < plainStep) {
		return
	}
	d.file, d.done, d.line = file, done, line
	_, _ = io.WriteString(d.out, prefix+line+"\n")
}

const lineUp = "\x1b[A"

// withBar puts a bar before the text, and cuts both to the terminal's width.
func (d *downloads) withBar(text string, done, total int64) string {
	if total > 0 {
		const cells = 20
		filled := int(cells * min(done, total) / total)
		text = strings.Repeat("█", filled) + strings.Repeat("░", cells-filled) + " " + text
	}
	if file, ok := d.out.(*os.File); ok {
		if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 1 {
			return fmt.Sprintf("%.*s", width-1, text)
		}
	}
	return text
}
