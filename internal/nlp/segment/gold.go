package segment

import (
	"strings"

	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/fold"
	"github.com/arcmill/arcmill/sentence"
)

// goldWord is a word of a treebank as it is written. A token that is not simply cut up counts as one.
type goldWord struct {
	text              string
	spaced, continues bool
	// expansion holds the words of such a token.
	expansion []string
}

type (
	goldSentence  []goldWord
	goldParagraph []goldSentence
)

// longestParagraph cuts up treebanks that mark no paragraphs, so that they can be shuffled.
const longestParagraph = 24

// goldParagraphs keeps the sentences that show real spacing. Those without syntax do too if they are all there is.
func goldParagraphs(sentences []*treebank.Sentence) []goldParagraph {
	var paragraphs []goldParagraph
	for _, needsSyntax := range []bool{true, false} {
		for _, s := range sentences {
			if s.ModelLabelled || needsSyntax && !s.HasSyntax {
				continue
			}
			words := goldWords(&s.Sentence)
			if len(words) == 0 {
				continue
			}
			if n := len(paragraphs); n == 0 || s.NewParagraph || len(paragraphs[n-1]) == longestParagraph {
				paragraphs = append(paragraphs, nil)
			}
			paragraphs[len(paragraphs)-1] = append(paragraphs[len(paragraphs)-1], words)
		}
		if len(paragraphs) > 0 {
			break
		}
	}
	return paragraphs
}

// goldWords returns nil if the offsets do not fit the text.
func goldWords(s *sentence.Sentence) goldSentence {
	text := []rune(s.Text)
	var words goldSentence
	end := int32(-1)
	for rest := s.Tokens; len(rest) > 0; {
		forms := []string{rest[0].Form}
		for len(forms) < len(rest) && rest[len(forms)].ContinuesToken {
			forms = append(forms, rest[len(forms)].Form)
		}
		from, to := rest[0].CharStart, rest[len(forms)-1].CharEnd
		if from < max(end, 0) || to <= from || int(to) > len(text) {
			return nil
		}
		if written := string(text[from:to]); len(forms) > 1 && fold.Word(written) != fold.Word(strings.Join(forms, "")) {
			words = append(words, goldWord{text: written, spaced: from > end, expansion: forms})
		} else {
			for i, form := range forms {
				words = append(words, goldWord{text: form, spaced: i == 0 && from > end, continues: i > 0})
			}
		}
		end, rest = to, rest[len(forms):]
	}
	return words
}

// lesson is a paragraph as text, with the right answer at each byte where a word starts.
type lesson struct {
	text   []byte
	cuts   []cut
	starts []bool
}

func (l *lesson) write(paragraph goldParagraph) {
	l.text, l.cuts, l.starts = l.text[:0], l.cuts[:0], l.starts[:0]
	for _, words := range paragraph {
		for i, w := range words {
			if w.spaced && len(l.text) > 0 {
				l.text = append(l.text, ' ')
			}
			at := len(l.text) + len(w.text) - len(strings.TrimLeftFunc(w.text, isGap)) // some treebanks pad their forms
			l.text = append(l.text, w.text...)
			l.cuts = append(l.cuts, make([]cut, len(l.text)+1-len(l.cuts))...)
			l.starts = append(l.starts, make([]bool, len(l.text)+1-len(l.starts))...)
			l.cuts[at], l.starts[at] = tokenCut+cut(flag(w.continues)), i == 0
		}
	}
}

// cellsOf returns the cells of a short text, without margins.
func cellsOf(text string) []cell {
	cells, _ := appendCells(nil, text, position{})
	return cells[margin : len(cells)-margin]
}
