package extract

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// This file looks up what the row's entities, mentions and quotes say about a word.

// entityAround returns the entity that covers a word, or nil.
func entityAround(row *sentence.Sentence, w int32) *sentence.Entity {
	for i := range row.Entities {
		if entity := &row.Entities[i]; entity.Start < w && w <= entity.End {
			return entity
		}
	}
	return nil
}

// entityAt returns the type of the entity that covers a word, or "".
func entityAt(row *sentence.Sentence, w int32) string {
	if entity := entityAround(row, w); entity != nil {
		return entity.Type
	}
	return ""
}

// denotation is what a phrase stands for.
type denotation struct {
	referent, value *string
	entity          string
}

// denotationOf returns what the phrase with the head w and the given words stands for. A relative pronoun stands for its noun.
func (t *tree) denotationOf(w int32, words span) (d denotation) {
	if noun := t.antecedent(w); noun != 0 {
		words = t.phrase(noun, cut{without: clauseParts | acl | relcl | appos, stop: w})
		if d = t.denotationOf(noun, words); d.referent == nil && t.isNoun(noun) {
			text := t.text(words)
			d.referent = &text
		}
		return d
	}
	entity, name := entityAround(t.row, w), t.child(w, appos|flat)
	if entity == nil && name != 0 && !t.isAside(name) { // "the singer Nina Simone"
		entity = entityAround(t.row, name)
	}
	// A list has the same head as its first member, but neither that member's referent nor its value.
	second := t.child(w, conj)
	isList := second != 0 && words.covers(second)
	if entity != nil {
		if d.entity = entity.Type; !isList || second <= entity.End {
			d.value = entity.Value
		}
	}
	for i := range t.row.Mentions {
		m := &t.row.Mentions[i]
		isInName := entity != nil && entity.Start < m.Head && m.Head == entity.Head && words.covers(m.Head) && t.isName(m.Head)
		if (m.Head == w || isInName && d.referent == nil) && isList == (m.Start < second && second <= m.End) && m.Referent != nil {
			d.referent = m.Referent
		}
	}
	return d
}

// antecedent returns the word that a relative pronoun stands for, or 0 for any other word.
func (t *tree) antecedent(pronoun int32) int32 {
	if t.isNoun(pronoun) {
		return 0
	}
	if xpos := t.words[pronoun].XPOS; !strings.HasPrefix(xpos, "W") && !t.hasFeature(pronoun, "PronType=Rel") &&
		(t.lemma(pronoun) != "that" || !t.is(t.head(pronoun), relcl) || t.words[t.head(pronoun)].first != pronoun) {
		return 0
	}
	for w := t.head(pronoun); w > pronoun || w != 0 && !t.is(w, relcl) && t.is(w, conj|nsubj|obj|obl|nmod); w = t.head(w) {
		if noun := t.head(w); t.is(w, relcl) && noun < pronoun {
			return noun
		} else if t.is(w, conj) && t.is(noun, relcl) && t.head(noun) < pronoun { // "who came and who stayed"
			return t.head(noun)
		}
	}
	return 0
}

// attributed returns the mood and the speaker of a statement at the word w. The writer does not vouch for what is quoted.
// Of several quotes, the innermost counts.
func (t *tree) attributed(w int32, mood Mood) (Mood, *string) {
	var inner *sentence.Quote
	for i := range t.row.Quotes {
		q := &t.row.Quotes[i]
		if q.Start < w && w <= q.End && (inner == nil || q.End-q.Start <= inner.End-inner.Start) && !t.isWritersAside(w, q) {
			inner = q
		}
	}
	if inner == nil {
		return mood, nil
	}
	return mood.or(Reported), inner.Speaker
}

// isWritersAside holds for "lives" in: Police say that Lee, who lives in Leeds, fled. In direct speech it would be the speaker's.
func (t *tree) isWritersAside(w int32, quote *sentence.Quote) bool {
	isAside := false
	for ; quote.Start < w && w <= quote.End && !isAside; w = t.head(w) {
		isAside = t.is(w, appos|relcl|acl) && t.isAside(w) && t.isNoun(t.head(w)) && t.isParticular(t.head(w))
	}
	if !isAside || quote.Start == 0 && int(quote.End) >= len(t.words)-2 { // its marks may be in other sentences
		return false
	}
	return !slices.ContainsFunc(t.words, func(w word) bool { return w.Form == ":" || w.rel == punct && isQuote(w.Form) })
}
