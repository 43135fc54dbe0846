package input

import (
	"bytes"
	"strconv"
)

// lineReader walks a text whose lines end in LF, CRLF or CR.
type lineReader struct {
	*window
	// number is that of the current line, from 1.
	number int64
	// afterCR says that an LF which comes next belongs to the line before.
	afterCR bool
}

func (l *lineReader) place() string { return "line " + strconv.FormatInt(l.number, 10) }

// peekLine returns the current line without its end, or its start if it is longer than maxRecord.
// It returns false at the end of the text, and for a line that a fault cut short.
func (l *lineReader) peekLine() ([]byte, bool) {
	if l.afterCR && bytes.Equal(l.peek(1), []byte("\n")) {
		l.skip(1)
	}
	l.afterCR = false
	for scanned := 0; ; {
		if i := indexLineEnd(l.data[scanned:]); i >= 0 {
			return l.data[:scanned+i], true
		}
		if scanned = len(l.data); scanned > maxRecord {
			return l.data, true
		}
		if !l.more() {
			return l.data, len(l.data) > 0 && l.fault() == nil
		}
	}
}

// skipLine moves past the first line end at or after an offset, however far that is.
func (l *lineReader) skipLine(offset int) {
	l.number++
	for l.skip(offset); ; {
		if i := indexLineEnd(l.data); i >= 0 {
			l.afterCR = l.data[i] == '\r'
			l.skip(i + 1)
			return
		}
		if l.skip(len(l.data)); !l.more() {
			return
		}
	}
}

// readUntil gathers the lines before one that ends them, each with an LF, and reports whether that one was found.
// If they are more than a record may hold, it passes over them all the same.
func (l *lineReader) readUntil(ends func(line []byte) bool) (text []byte, found, tooMuch bool) {
	for {
		line, ok := l.peekLine()
		if !ok || ends(line) {
			return text, ok, tooMuch
		}
		if tooMuch = tooMuch || len(text)+len(line) > maxRecord; !tooMuch {
			text = append(append(text, line...), '\n')
		}
		l.skipLine(len(line))
	}
}

func countLineEnds(text []byte) int64 {
	return int64(bytes.Count(text, []byte("\n")) + bytes.Count(text, []byte("\r")) - bytes.Count(text, []byte("\r\n")))
}

// finish returns the fault that ended the text, if any, and keeps what was read of the last line.
func (l *lineReader) finish(r *reading) error {
	r.partial = string(l.data[:min(len(l.data), maxRejectContent)])
	return l.fault()
}
