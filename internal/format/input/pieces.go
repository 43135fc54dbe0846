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
		data := text.peek(maxPiece + 1)
		size, clean := len(data), text.fault() == nil
		if size > maxPiece {
			size, clean = findCut(data, layout)
		} else if errors.Is(text.fault(), errCutOff) && r.options.Edition != FirstEdition && r.options.From != "text" {
			// The unfinished sentence goes to the reject, so that it can be parsed whole once the rest has come.
			size, clean = lastBoundary(data, layout), true
			r.partial, text.data = string(data[size:]), data[:size]
		}
		piece.Text, piece.CutAfter = string(data[:size]), !clean
		if len(trimPadding(data[:size])) > 0 {
			if err := r.emit(Item{Document: piece}); err != nil {
				return err
			}
			piece.Continues = true
		}
		piece.CharStart += int64(countRunes(data[:size]))
		piece.CutBefore = piece.CutAfter && piece.Continues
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

// isPadding also covers the marks left where files were joined, and the end-of-file byte of DOS.
func isPadding(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) || r == '\ufeff' }

func trimPadding(text []byte) []byte { return bytes.TrimFunc(text, isPadding) }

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
