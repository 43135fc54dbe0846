package printable

import (
	"fmt"
	"io"
	"unicode"
	"unicode/utf8"
)

// Escaping returns a writer for a terminal. It spells the characters that would steer one as JSON does, such as \u001b,
// and lets only tabs and line feeds through. So JSON keeps its meaning.
func Escaping(terminal io.Writer) io.Writer { return &escaper{out: terminal} }

type escaper struct {
	out io.Writer
	// held is the start of a character that the last write cut in two.
	held []byte
}

func (e *escaper) Write(text []byte) (int, error) {
	rest, safe := append(e.held, text...), make([]byte, 0, len(text))
	for utf8.FullRune(rest) {
		r, size := utf8.DecodeRune(rest)
		if rest = rest[size:]; r != '\n' && r != '\t' && unicode.In(r, unicode.Cc, unicode.Bidi_Control) {
			safe = fmt.Appendf(safe, `\u%04x`, r)
		} else {
			safe = utf8.AppendRune(safe, r)
		}
	}
	e.held = rest
	if _, err := e.out.Write(safe); err != nil {
		return 0, err
	}
	return len(text), nil
}
