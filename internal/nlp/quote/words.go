package quote

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcmill/arcmill/sentence"
)

// words is a sentence. Its methods count words from 0, and none stands for a word that is not there.
type words []sentence.Token

const none = -1

func (ws words) head(w int32) int32 { return ws[w].Head - 1 }

// form is empty beyond the sentence's ends.
func (ws words) form(w int32) string {
	if w < 0 || int(w) >= len(ws) {
		return ""
	}
	return ws[w].Form
}

// child returns the first dependent of w with one of the labels.
func (ws words) child(w int32, labels ...string) int32 {
	for i := range ws {
		if ws[i].Head == w+1 && slices.Contains(labels, ws[i].Deprel) {
			return int32(i)
		}
	}
	return none
}

// hasChild reports whether w has a dependent with one of the lemmas.
func (ws words) hasChild(w int32, lemmas ...string) bool {
	for i := range ws {
		if ws[i].Head == w+1 && slices.Contains(lemmas, ws[i].Lemma) {
			return true
		}
	}
	return false
}

// top returns the first word of [start, end) whose head lies outside, apart from punctuation.
func (ws words) top(start, end int32) int32 {
	for w := start; w < end; w++ {
		if head := ws.head(w); (head < start || head >= end) && ws[w].UPOS != "PUNCT" {
			return w
		}
	}
	return none
}

// part returns the words of sentence number i that lie from one place up to another.
func (ws words) part(i int32, from, to Place) (start, end int32) {
	start, end = 0, int32(len(ws))
	if i == from.Sentence {
		start = from.Word
	}
	if i == to.Sentence {
		end = to.Word
	}
	return start, end
}

// isPunctuation also holds for a rare mark that the tagger took for a word.
func (ws words) isPunctuation(w int32) bool {
	style, _ := shape(ws[w].Form)
	return ws[w].UPOS == "PUNCT" || style != noMark && ws[w].XPOS != "POS"
}

// trim drops the punctuation at both ends of a span.
func (ws words) trim(start, end int32) (int32, int32) {
	for start < end && ws.isPunctuation(start) {
		start++
	}
	for start < end && ws.isPunctuation(end-1) {
		end--
	}
	return start, end
}

// span is the words [start, end).
type span struct{ start, end int32 }

func (s span) holds(w int32) bool { return s.start <= w && w < s.end }

// phrases returns the span of each word with all that hangs from it. It reuses the memory of spans.
func (ws words) phrases(spans []span) []span {
	spans = slices.Grow(spans[:0], len(ws))[:len(ws)]
	for w := range spans {
		spans[w] = span{none, none}
	}
	// The first climb that reaches a word comes from its outermost dependent, so later ones can stop there.
	for first := range int32(len(ws)) {
		for w := first; w != none && spans[w].start == none; w = ws.head(w) {
			spans[w].start = first
		}
		last := int32(len(ws)) - 1 - first
		for w := last; w != none && spans[w].end == none; w = ws.head(w) {
			spans[w].end = last + 1
		}
	}
	return spans
}

// maxClimb bounds the search for a subject that a verb shares with those above it.
const maxClimb = 4

// sayer returns the word that does what a verb says. For a passive that is the agent.
func (ws words) sayer(verb int32) int32 {
	if quoted := ws.quotedIn(verb); quoted != none {
		return quoted
	}
	if ws.child(verb, "aux:pass", "nsubj:pass") != none || strings.Contains(ws[verb].Feats, "Voice=Pass") {
		if ws[verb].Lemma != "quote" {
			return ws.child(verb, "obl:agent")
		}
	}
	for range maxClimb {
		above, label := ws.head(verb), ws[verb].Deprel
		subject := ws.child(verb, "nsubj", "nsubj:pass")
		switch {
		case label == "acl:relcl" && subject != none && strings.Contains(ws[subject].Feats, "PronType=Rel"):
			return above
		case subject != none || above == none:
			return subject
		case label == "acl" && ws.form(verb-1) != ",":
			return ws.author(above)
		case label == "xcomp" || ws[above].Lemma == "quote": // "asked her to say", "quoted her as saying"
			if object := ws.child(above, "obj", "iobj"); object != none {
				return object
			}
		case label == "acl": // After a comma, "saying" belongs to the clause.
			above = ws.clauseAround(above)
		case label != "conj" && label != "advcl" && label != "parataxis":
			return none
		}
		verb = above
	}
	return none
}

// author returns who is behind a noun such as "statement": "her statement", "she issued a statement", or else the noun.
func (ws words) author(noun int32) int32 {
	if !sources[ws[noun].Lemma] {
		return noun
	}
	if owner := ws.child(noun, "nmod:poss"); owner != none {
		return owner
	}
	if verb := ws.head(noun); ws[noun].Deprel == "obj" && issuing[ws[verb].Lemma] {
		if subject := ws.child(verb, "nsubj"); subject != none {
			return subject
		}
	}
	return noun
}

// person returns '1', '2' or '3' for a personal pronoun, and 0 for any other word.
func (ws words) person(w int32) byte {
	if ws[w].UPOS != "PRON" {
		return 0
	}
	if _, rest, _ := strings.Cut(ws[w].Feats, "Person="); rest != "" {
		return rest[0]
	}
	return 0
}

// entityAt returns the entity that holds a word, or nil.
func entityAt(s *sentence.Sentence, w int32) *sentence.Entity {
	for i := range s.Entities {
		if e := &s.Entities[i]; e.Start <= w && w < e.End {
			return e
		}
	}
	return nil
}

func isPersonName(s *sentence.Sentence, w int32) bool {
	e := entityAt(s, w)
	return e != nil && e.Type == "PER"
}

func startsWith(form string, class func(rune) bool) bool {
	r, _ := utf8.DecodeRuneInString(form)
	return class(r)
}

func isCapitalised(form string) bool { return startsWith(form, unicode.IsUpper) }

// isPause reports whether a word is a comma, a colon or a dash.
func isPause(form string) bool {
	return form == "," || form == ":" || form != "" && strings.Trim(form, "-–—") == ""
}

// isStop reports whether a word is punctuation that can end a sentence.
func isStop(form string) bool { return form != "" && strings.Trim(form, ".?!…") == "" }
