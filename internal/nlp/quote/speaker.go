package quote

import (
	"strings"

	"github.com/arcmill/arcmill/internal/base/spans"
	"github.com/arcmill/arcmill/sentence"
)

// Write fills each row's Quotes. It names the speakers by the rows' Mentions, so those come first.
func Write(passage []sentence.Sentence, quotations []Quotation) {
	for i := range passage {
		passage[i].Quotes = nil
	}
	named, name := Nobody, (*string)(nil)
	for _, q := range quotations {
		if q.Speaker != named {
			if named, name = q.Speaker, nil; named != Nobody {
				name = nameOf(&passage[named.Sentence], named.Word)
			}
		}
		row := &passage[q.Sentence]
		row.Quotes = append(row.Quotes, sentence.Quote{Start: q.Start, End: q.End, Speaker: name})
	}
}

// nameOf returns the referent of the mention that a word heads. Without one, a name or a noun stands for itself.
func nameOf(s *sentence.Sentence, w int32) *string {
	ws := words(s.Tokens)
	second := ws.child(w, "conj")
	for _, m := range s.Mentions {
		// In "Ann and Bob said", the mention of Ann alone has the same head.
		if m.Head == w+1 && m.Referent != nil && (second == none || second < m.End) {
			return m.Referent
		}
	}
	if ws[w].UPOS != "NOUN" && ws[w].UPOS != "PROPN" {
		return nil
	}
	if other := ws.child(w, "appos"); other != none && ws[w].UPOS == "NOUN" && isPersonName(s, other) {
		w = other // "a spokesman, Tom Reed"
	}
	phrase := ownPhrase(s, w)
	for other := phrase.end; int(other) < len(ws) && second != none; other++ {
		if ws.head(other) == w && ws[other].Deprel == "conj" {
			phrase.end = ownPhrase(s, other).end
		}
	}
	name := strings.Join(strings.Fields(spans.CodePoints(s.Text, ws[phrase.start].CharStart, ws[phrase.end-1].CharEnd)), " ")
	if first := &ws[phrase.start]; first.UPOS == "DET" && strings.HasPrefix(name, first.Form) && entityAt(s, phrase.start) == nil {
		name = strings.ToLower(first.Form) + name[len(first.Form):]
	}
	return &name
}

// ownPhrase returns the name that a noun is part of, or else the noun with its modifiers, but without clauses and asides.
func ownPhrase(s *sentence.Sentence, noun int32) span {
	ws := words(s.Tokens)
	for w := noun; int(w) < len(ws) && (w == noun || ws[w].Deprel == "flat"); w++ { // a title may head the name
		if e := entityAt(s, w); e != nil && e.Type != "DATE" && ws[w].UPOS == "PROPN" {
			return span{e.Start, e.End}
		}
	}
	phrases := ws.phrases(nil)
	phrase := span{noun, noun + 1}
	for w := phrases[noun].start; w < phrases[noun].end; w++ {
		if ws.head(w) != noun {
			continue
		}
		switch label, _, _ := strings.Cut(ws[w].Deprel, ":"); label {
		case "det", "amod", "compound", "nummod", "flat", "nmod":
			if w < noun {
				phrase.start = min(phrase.start, phrases[w].start)
			} else if phrases[w].start == phrase.end && ws[phrase.end].UPOS != "PUNCT" && phrases[w].end-phrase.end <= maxModifier {
				phrase.end = phrases[w].end
			}
		}
	}
	if start, end := ws.trim(phrase.start, phrase.end); start < end {
		return span{start, end}
	}
	return phrase
}

// maxModifier is the most words that a phrase such as "for the water board" may add to a speaker's description.
const maxModifier = 6
