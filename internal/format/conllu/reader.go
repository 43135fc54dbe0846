package conllu

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
)

// MaxSentenceBytes bounds the memory that a file without blank lines can take.
const MaxSentenceBytes = 16 << 20

// Error is a fault in one sentence. Reading can go on with the next.
type Error struct {
	// Line counts from 1.
	Line  int
	Cause string
	// Content is the sentence as it stands in the file, cut at MaxSentenceBytes.
	Content string
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Cause) }

// Block is the lines between two blank lines.
type Block struct {
	// Line is the number of the first, counted from 1.
	Line  int
	Lines []string
}

// Errorf describes a fault in Lines[i].
func (b Block) Errorf(i int, format string, args ...any) error {
	return &Error{Line: b.Line + i, Cause: fmt.Sprintf(format, args...), Content: strings.Join(b.Lines, "\n")}
}

// Reader reads one sentence at a time. It accepts a byte order mark, CRLF and a missing last blank line.
type Reader struct {
	in     *bufio.Reader
	line   int
	buffer []byte
	chains chainReader
}

// NewReader reads from in.
func NewReader(in io.Reader) *Reader { return &Reader{in: bufio.NewReaderSize(in, 64<<10)} }

// Read returns the next sentence, or io.EOF. After an *Error it can be called again; any other error is the input's own.
func (r *Reader) Read() (*Sentence, error) {
	var comments []string
	for {
		block, err := r.ReadBlock()
		if err != nil {
			return nil, err
		}
		if !block.OnlyComments() {
			return parseBlock(block, comments, &r.chains)
		}
		if len(comments) < maxLooseComments { // a blank line after "# newdoc" is a common slip
			comments = append(comments, block.Lines...)
		}
	}
}

const maxLooseComments = 100

// OnlyComments reports whether every line is a comment.
func (b Block) OnlyComments() bool {
	for _, line := range b.Lines {
		if line[0] != '#' {
			return false
		}
	}
	return true
}

// ReadBlock returns the lines of the next sentence, for the formats that share only this much with CoNLL-U.
// Its errors are those of Read.
func (r *Reader) ReadBlock() (Block, error) {
	r.buffer = r.buffer[:0]
	first, tooLong := 0, false
	for {
		start := len(r.buffer)
		cut, err := r.appendLine()
		if err != nil && !errors.Is(err, io.EOF) {
			return Block{}, err
		}
		blank := !cut && len(bytes.TrimSpace(r.buffer[start:])) == 0
		if tooLong = tooLong || len(r.buffer) > MaxSentenceBytes; blank || tooLong && start >= MaxSentenceBytes {
			r.buffer = r.buffer[:start]
		}
		if !blank && first == 0 {
			first = r.line
		}
		if first > 0 && (blank || err != nil) {
			return r.block(first, tooLong)
		}
		if err != nil {
			return Block{}, io.EOF
		}
	}
}

// appendLine adds a line to the buffer, ending in a bare "\n", and reports whether it had to be cut.
func (r *Reader) appendLine() (cut bool, err error) {
	r.line++
	start := len(r.buffer)
	for err = bufio.ErrBufferFull; errors.Is(err, bufio.ErrBufferFull); {
		var piece []byte
		piece, err = r.in.ReadSlice('\n')
		if len(r.buffer) == start {
			piece = bytes.TrimPrefix(piece, []byte("\ufeff")) // on any line, since files get concatenated
		}
		if len(r.buffer) > start && len(r.buffer) > MaxSentenceBytes {
			cut = true
		} else {
			r.buffer = append(r.buffer, piece...)
		}
	}
	r.buffer = append(r.buffer[:start+len(bytes.TrimRight(r.buffer[start:], " \r\n"))], '\n')
	return cut, err
}

func (r *Reader) block(first int, tooLong bool) (Block, error) {
	text := string(r.buffer[:min(len(r.buffer)-1, MaxSentenceBytes)])
	if tooLong {
		cause := fmt.Sprintf("the sentence is over %d MiB long; end each sentence with a blank line", MaxSentenceBytes>>20)
		return Block{}, &Error{Line: first, Cause: cause, Content: text}
	}
	block := Block{Line: first, Lines: strings.Split(text, "\n")}
	for i, line := range block.Lines {
		if !utf8.ValidString(line) {
			return Block{}, block.Errorf(i, "the line is not UTF-8; convert the file, for example with iconv")
		}
	}
	return block, nil
}
