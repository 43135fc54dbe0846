package extract

import (
	"cmp"
	"errors"
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/base/ascii"
	"github.com/arcmill/arcmill/sentence"
)

// tree is a row's basic tree, laid out for walking. It can be filled again without allocating.
type tree struct {
	row *sentence.Sentence
	// words is indexed by word number. Word 0 is an empty word above the root, which also stands for "no word".
	words []word
	// order lists the words with each head before its dependents.
	order []int32
	// line is the row's text with one space for each run of white space.
	line string
	// byteAt maps the row's offsets to bytes of line. It is empty when the two are the same.
	byteAt []int32
}

type word struct {
	*sentence.Token
	rel relation
	// lowerLemma is empty until it is first asked for.
	lowerLemma string
	// has is the relations of the word's dependents.
	has relation
	// The dependents form a list in the order of the text.
	firstChild, lastChild, next, previous int32
	// first and last are the ends of the word's subtree, punctuation aside.
	first, last int32
}

var noToken sentence.Token

// fill needs a row that passed checkRow.
func (t *tree) fill(row *sentence.Sentence) error {
	t.row, t.words = row, zeroed(t.words, len(row.Tokens)+1)
	t.words[0].Token = &noToken
	for i := range row.Tokens {
		id, w := int32(i+1), &t.words[i+1]
		w.Token, w.rel, w.first, w.last = &row.Tokens[i], relationOf(row.Tokens[i].Deprel), id, id
		if w.rel == other && (w.UPOS == "PUNCT" || strings.EqualFold(w.Deprel, "p")) { // other schemes' punctuation
			w.rel = punct
		}
		head := &t.words[w.Head]
		if head.has |= w.rel; head.firstChild == 0 {
			head.firstChild = id
		} else {
			t.words[head.lastChild].next = id
		}
		w.previous, head.lastChild = head.lastChild, id
	}
	t.order = append(t.order[:0], 0)
	for i := 0; i < len(t.order); i++ {
		for c := range t.children(t.order[i], ^relation(0)) {
			t.order = append(t.order, c)
		}
	}
	if len(t.order) < len(t.words) {
		return errors.New("the heads of the words form a cycle, but must form a tree")
	}
	for i := len(t.order) - 1; i > 0; i-- {
		if w := &t.words[t.order[i]]; w.rel != punct && w.Head != 0 {
			head := &t.words[w.Head]
			head.first, head.last = min(head.first, w.first), max(head.last, w.last)
		}
	}
	t.indexText()
	return nil
}

func (t *tree) indexText() {
	if t.line, t.byteAt = t.row.Text, t.byteAt[:0]; ascii.IsLine(t.line) {
		return
	}
	var line strings.Builder
	copied, dropped, afterSpace := 0, 0, false
	for at, r := range t.row.Text {
		t.byteAt = append(t.byteAt, int32(at-dropped))
		isSpace := r == ' ' || (r < ' ' || r > '~') && unicode.IsSpace(r)
		if isSpace && (afterSpace || r != ' ') {
			line.Grow(len(t.row.Text) - line.Len())
			if line.WriteString(t.row.Text[copied:at]); !afterSpace {
				line.WriteByte(' ')
			}
			copied = at + utf8.RuneLen(r)
			dropped = copied - line.Len()
		}
		afterSpace = isSpace
	}
	if copied > 0 {
		line.WriteString(t.row.Text[copied:])
		t.line = line.String()
	}
}

// children yields the dependents of w that have one of the relations.
func (t *tree) children(w int32, among relation) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		if t.words[w].has&among == 0 {
			return
		}
		for c := t.words[w].firstChild; c != 0; c = t.words[c].next {
			if t.words[c].rel&among != 0 && !yield(c) {
				return
			}
		}
	}
}

// child returns the first dependent of w that has one of the relations, or 0.
func (t *tree) child(w int32, among relation) int32 {
	for c := range t.children(w, among) {
		return c
	}
	return 0
}

// childWith returns the first such dependent whose lemma is in the set, or 0.
func (t *tree) childWith(w int32, among relation, lemmas *wordClass) int32 {
	for c := range t.children(w, among) {
		if lemmas.has(t.lemma(c)) {
			return c
		}
	}
	return 0
}

// is reports whether a word has one of the relations. It is false outside the sentence.
func (t *tree) is(w int32, among relation) bool {
	return uint(w) < uint(len(t.words)) && t.words[w].rel&among != 0
}

func (t *tree) has(w int32, among relation) bool { return t.words[w].has&among != 0 }
func (t *tree) head(w int32) int32               { return t.words[w].Head }

// covers reports whether w lies between the ends of top's subtree.
func (t *tree) covers(top, w int32) bool { return t.words[top].first <= w && w <= t.words[top].last }

// form is empty outside the sentence.
func (t *tree) form(w int32) string {
	if w < 0 || int(w) >= len(t.words) {
		return ""
	}
	return t.words[w].Form
}

// lemma is in lower case. The form stands in where the model gives no lemmas.
func (t *tree) lemma(w int32) string {
	word := &t.words[w]
	if word.lowerLemma == "" {
		word.findLemma()
	}
	return word.lowerLemma
}

// findLemma is apart so that lemma is inlined.
//
//go:noinline
func (w *word) findLemma() { w.lowerLemma = strings.ToLower(cmp.Or(w.Lemma, w.Form)) }

func (t *tree) hasFeature(w int32, feature string) bool {
	return strings.Contains(t.words[w].Feats, feature)
}

func (t *tree) isVerb(w int32) bool {
	word := &t.words[w]
	return word.UPOS == "VERB" || word.UPOS == "" && strings.HasPrefix(word.XPOS, "VB")
}

func (t *tree) isName(w int32) bool { return t.words[w].UPOS == "PROPN" }
func (t *tree) isNoun(w int32) bool { return t.words[w].UPOS == "NOUN" || t.isName(w) }
func (t *tree) isPlural(w int32) bool {
	return t.hasFeature(w, "Number=Plur") || t.hasFeature(w, "Number=Ptan")
}

// find returns the first word with the given form, in any case, or 0.
func (t *tree) find(form string) int32 {
	for w := range t.words {
		if own := t.words[w].Form; len(own) == len(form) && strings.EqualFold(own, form) {
			return int32(w)
		}
	}
	return 0
}
