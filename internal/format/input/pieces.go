package input

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"unicode"

	"github.com/arcmill/arcmill/pipeline"
)

// plainText reads a whole file as one document.
func plainText(layout pipeline.Layout) func(*reading) error {
	return func(r *reading) error {
		text, err := r.decoded()
		if err != nil {
			return err
		}
		return r.emitDocument(r.id, layout, text)
	}
}

// emitDocument cuts a text into pieces and emits those that are not blank.
func (r *reading) emitDocument(id string, layout pipeline.Layout, text *window) error {
	piece := pipeline.Document{Source: r.source, ID: id, Layout: layout}
	for len(text.peek(1)) > 0 {
		size, end := r.nextPiece(text, layout, piece.CharStart == 0)
		data := text.data
		piece.Text, piece.CutAfter = string(data[:size]), end == noEnd
		if len(trimPadding(data[:size])) > 0 {
			if err := r.emit(Item{Document: piece}); err != nil {
				return err
			}
			piece.Continues = true
		}
		piece.CharStart += int64(countRunes(data[:size]))
		piece.CutBefore, piece.InParagraph = end == noEnd && piece.Continues, end == sentenceEnd && piece.Continues
		text.skip(size)
	}
	if err := text.fault(); err != nil {
		if piece.CharStart > 0 {
			r.place = func() string { return fmt.Sprintf("character %d", piece.CharStart) }
		}
		return err
	}
	if !piece.Continues {
		return r.emit(Item{Kind: Empty})
	}
	return nil
}

// nextPiece reads enough of the text to say where its next piece ends. That depends on the text alone.
func (r *reading) nextPiece(text *window, layout pipeline.Layout, first bool) (size int, end boundary) {
	whole, cuts := maxPiece, cutter{minPiece, maxPiece}
	switch {
	case r.options.Edition.Before(ThirdEdition):
	case layout != pipeline.RunningText:
		// A line is a passage, so a long one stays whole. A line from a pipe does not wait for the next.
		if line := text.lineSize(0, maxPassage); line == 0 {
			whole = maxPassage
		} else if line >= maxPiece-len("\r\n") || text.live {
			return line, paragraphEnd
		}
	case first:
		whole, cuts = maxPassage, cutter{minCutPassage, maxCutPassage}
	default:
		whole, cuts = maxCutPassage, cutter{minCutPassage, maxCutPassage}
	}
	data := text.peek(whole + 1)
	switch {
	case len(data) > whole:
		return cuts.find(data[:cuts.most+1], layout)
	case errors.Is(text.fault(), errCutOff) && r.options.Edition != FirstEdition && r.options.From != "text":
		// The unfinished sentence goes to the reject, so that it can be parsed whole once the rest has come.
		size = lastBoundary(data, layout)
		r.partial, text.data = string(data[size:]), data[:size]
		return size, sentenceEnd
	case text.fault() != nil:
		return len(data), noEnd
	}
	return len(data), paragraphEnd
}

// IsPadding reports white space. It also covers the marks left where files were joined, and the end-of-file byte of DOS.
func IsPadding(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) || r == '\ufeff' }

func trimPadding(text []byte) []byte { return bytes.TrimFunc(text, IsPadding) }

// countRunes counts the code points of valid UTF-8, eight bytes at a step.
func countRunes(text []byte) int {
	count := len(text)
	for ; len(text) >= 8; text = text[8:] {
		word := binary.LittleEndian.Uint64(text)
		count -= bits.OnesCount64(word &^ (word << 1) & 0x8080808080808080)
	}
	for _, b := range text {
		if b&0xc0 == 0x80 {
			count--
		}
	}
	return count
}
