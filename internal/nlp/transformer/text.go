package transformer

import (
	"slices"

	"github.com/arcmill/arcmill/internal/nlp/fold"
	"github.com/arcmill/arcmill/internal/nlp/pieces"
	"github.com/arcmill/arcmill/sentence"
)

// mostPieces bounds the pieces of one word. Of a longer one, such as an address, the two ends are read.
const mostPieces = 10

// Text is a sentence as the encoder reads it.
type Text struct {
	// Windows are read one apart from the other. There is one, unless the sentence has more pieces than the encoder has positions.
	Windows [][]int32
	// Words says where each word's pieces lie, counting through all windows. A last entry is for the mark that ends the text.
	Words []Span
}

// Span is a run of pieces.
type Span struct{ First, Count int32 }

// Pieces returns the length of all windows together.
func (t *Text) Pieces() (count int) {
	for _, window := range t.Windows {
		count += len(window)
	}
	return count
}

// Reader cuts sentences into pieces. Each goroutine needs its own.
type Reader struct {
	model  *Model
	cutter *pieces.Cutter
	pieces []int32
	starts []int // of each word in pieces, and of their end
}

// NewReader returns a reader for the model.
func (m *Model) NewReader() *Reader { return &Reader{model: m, cutter: m.Tokenizer.NewCutter()} }

// Read returns the text of a sentence's words. It reads each as if a space came before it,
// so that the result is the same for running text and for text that came cut into words.
func (r *Reader) Read(words []sentence.Token) Text {
	room := r.model.positions.Rows - 2 // without the marks at the two ends
	longest := max(1, min(mostPieces, room/2))
	r.pieces, r.starts = r.pieces[:0], append(r.starts[:0], 0)
	for i := range words {
		start := len(r.pieces)
		if r.pieces = r.cutter.Append(r.pieces, fold.Loose(words[i].Form), true); len(r.pieces)-start > longest {
			r.pieces = slices.Delete(r.pieces, start+(longest+1)/2, len(r.pieces)-longest/2)
		}
		r.starts = append(r.starts, len(r.pieces))
	}
	text := Text{Words: make([]Span, 0, len(words)+1)}
	for len(text.Words) < len(words) || len(text.Windows) == 0 {
		r.addWindow(&text, room)
	}
	text.Words = append(text.Words, Span{int32(text.Pieces() - 1), 1})
	return text
}

// addWindow covers the next words. Where a window is cut, its outer quarter is only context for the words inside.
func (r *Reader) addWindow(text *Text, room int) {
	word, margin := len(text.Words), room/4
	first := max(0, r.starts[word]-margin)
	end := min(first+room, len(r.pieces))
	inside := end
	if end < len(r.pieces) {
		inside -= margin
	}
	for shift := text.Pieces() + 1 - first; word+1 < len(r.starts) && r.starts[word+1] <= inside; word++ {
		text.Words = append(text.Words, Span{int32(shift + r.starts[word]), int32(r.starts[word+1] - r.starts[word])})
	}
	t := r.model.Tokenizer
	text.Windows = append(text.Windows, slices.Concat([]int32{t.Begin}, r.pieces[first:end], []int32{t.End}))
}
