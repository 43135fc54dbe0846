package segmenttrain

import (
	"strings"
	"unicode"

	"github.com/arcmill/arcmill/internal/learn/census"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/fold"
	"github.com/arcmill/arcmill/internal/nlp/segment"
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

// goldParagraphs keeps the sentences that show real spacing. The others do too if they are all there is.
func goldParagraphs(sentences []*treebank.Sentence) []goldParagraph {
	var paragraphs []goldParagraph
	spacedOut := spacedOutSources(sentences)
	for _, strict := range []bool{true, false} {
		for _, s := range sentences {
			if s.ModelLabelled || strict && (!s.HasSyntax || spacedOut[s.Source]) {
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

// spacedOutSources finds the files whose text is just their words with a space between each two, even before a comma.
func spacedOutSources(sentences []*treebank.Sentence) map[string]bool {
	balance := map[string]int{}
	for _, s := range sentences {
		balance[s.Source] += 2*(strings.Count(s.Text, " ,")+strings.Count(s.Text, " .")) - strings.Count(s.Text, ",") - strings.Count(s.Text, ".")
	}
	sources := map[string]bool{}
	for source, n := range balance {
		sources[source] = n > 0
	}
	return sources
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
	text   string
	cuts   []segment.Cut
	starts []bool
}

func (l *lesson) write(paragraph goldParagraph) {
	var text strings.Builder
	l.cuts, l.starts = l.cuts[:0], l.starts[:0]
	for _, words := range paragraph {
		for i, w := range words {
			if w.spaced && text.Len() > 0 {
				text.WriteByte(' ')
			}
			at := text.Len() + len(w.text) - len(strings.TrimLeftFunc(w.text, isGap)) // some treebanks pad their forms
			text.WriteString(w.text)
			l.cuts = append(l.cuts, make([]segment.Cut, text.Len()+1-len(l.cuts))...)
			l.starts = append(l.starts, make([]bool, text.Len()+1-len(l.starts))...)
			if l.cuts[at], l.starts[at] = segment.TokenCut, i == 0; w.continues {
				l.cuts[at] = segment.WordCut
			}
		}
	}
	l.text = text.String()
}

func isGap(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }

// Count starts a census with the text of the treebanks, in paragraphs where they keep them.
func Count(sentences []*treebank.Sentence) *census.Census {
	text, paragraph := census.New(), ""
	for i, s := range sentences {
		if s.NewParagraph || i%longestParagraph == 0 {
			text.Count(paragraph)
			paragraph = ""
		}
		paragraph += s.Text + " "
	}
	text.Count(paragraph)
	return text
}
