package files

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// seam joins what a file has gained to the piece with which it ended. That piece is committed, and the grown file
// has the same text again at the start of a longer piece, or of several.
// What it has gained is a passage of its own, since the rows that it would be linked with are written.
type seam struct{ committed pipeline.Document }

// fits reports whether the item that now stands in the piece's place goes on from it.
// Only the last line or sentence may read differently now that it is whole.
func (s seam) fits(item input.Item) bool {
	old, now := &s.committed, &item.Document
	switch {
	case item.Kind != input.Piece: // a record that, once whole, is a bad one
		return !old.Continues && old.Layout != pipeline.Segmented && !strings.Contains(strings.TrimSpace(old.Text), "\n")
	case !s.reach(now):
		return false
	case old.Layout == pipeline.Segmented:
		return commonSentences(old.Sentences, now.Sentences) >= min(len(old.Sentences)-1, len(now.Sentences))
	}
	common := commonText(old.Text, now.Text)
	return common == len(now.Text) || !strings.Contains(strings.TrimSpace(old.Text[common:]), "\n")
}

// reach passes over committed white space before a piece, which the reading gives no piece for.
// It reports whether the two then start together.
func (s *seam) reach(piece *pipeline.Document) bool {
	old := &s.committed
	for old.CharStart < piece.CharStart && old.Text != "" {
		next, size := utf8.DecodeRuneInString(old.Text)
		if !input.IsPadding(next) {
			break
		}
		old.Text, old.CharStart = old.Text[size:], old.CharStart+1
	}
	if old.Layout == pipeline.Segmented && len(old.Sentences) > 0 {
		old.CharStart = old.Sentences[0].CharStart
	}
	return old.CharStart == piece.CharStart
}

// trim takes the committed text out of the next item, which becomes Empty if that is all it has.
// It reports false if the committed text goes on beyond the item.
func (s *seam) trim(item *input.Item) (passed bool) {
	old, piece := &s.committed, &item.Document
	if item.Kind != input.Piece || !s.reach(piece) {
		return true
	}
	var clean bool
	if piece.Layout == pipeline.Segmented {
		common := commonSentences(old.Sentences, piece.Sentences)
		if common == len(piece.Sentences) && common < len(old.Sentences) {
			old.Sentences = old.Sentences[common:]
			return false
		}
		clean, piece.Sentences = common == len(old.Sentences), piece.Sentences[common:]
	} else {
		common := commonText(old.Text, piece.Text)
		piece.CharStart += int64(utf8.RuneCountInString(piece.Text[:common]))
		if piece.Text = piece.Text[common:]; piece.Text == "" && common < len(old.Text) {
			old.Text, old.CharStart = old.Text[common:], piece.CharStart
			return false
		}
		sentenceEnds, paragraphEnds := endsBetween(old.Text, piece.Text, piece.Layout)
		clean = common == len(old.Text) && sentenceEnds
		piece.CutBefore, piece.InParagraph = !clean, !paragraphEnds
	}
	piece.ID, piece.Continues = old.ID, true
	if strings.TrimSpace(piece.Text) == "" && len(piece.Sentences) == 0 {
		item.Kind = input.Empty
	} else if !clean {
		item.Warnings = append(item.Warnings, piece.Source+": it was parsed while it ended in the middle of a sentence of document "+
			piece.ID+", so that sentence is in two rows")
	}
	return true
}

// commonText is the length of the start that two texts share, in whole characters.
func commonText(a, b string) int {
	n := 0
	for n < min(len(a), len(b)) && a[n] == b[n] {
		n++
	}
	for n > 0 && n < len(b) && !utf8.RuneStart(b[n]) {
		n--
	}
	return n
}

func commonSentences(a, b []sentence.Sentence) int {
	n := 0
	for n < min(len(a), len(b)) && a[n].Text == b[n].Text &&
		slices.EqualFunc(a[n].Tokens, b[n].Tokens, func(x, y sentence.Token) bool { return x.Form == y.Form }) {
		n++
	}
	return n
}

// endsBetween reports whether a sentence ends between two stretches of a text, and whether a paragraph does.
func endsBetween(before, after string, layout pipeline.Layout) (sentence, paragraph bool) {
	words := strings.TrimRightFunc(before, unicode.IsSpace)
	gap := before[len(words):] + after[:len(after)-len(strings.TrimLeftFunc(after, unicode.IsSpace))]
	if layout != pipeline.RunningText {
		paragraph = strings.ContainsAny(gap, "\r\n")
		return paragraph, paragraph
	}
	paragraph = strings.Count(gap, "\n") > 1
	return paragraph || gap != "" && input.EndsLikeSentence([]byte(words)), paragraph
}
