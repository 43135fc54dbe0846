// Package lemmatrain learns the rules for lemmas from treebanks, unlabelled text and a language's listed forms.
//
// It first learns how to guess: which words exist, and which edits and capitals go with which endings and tags.
// Then it stores an exception for each listed or annotated word that guessing gets wrong.
package lemmatrain

import (
	"cmp"
	"iter"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/learn/census"
	"github.com/arcmill/arcmill/internal/learn/conventions"
	"github.com/arcmill/arcmill/internal/nlp/fold"
	"github.com/arcmill/arcmill/internal/nlp/lemma"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/sentence"
)

// example is a form with a tag and a lemma, and how much it counts.
type example struct {
	lemma.Word
	lemma, lowerLemma string
	weight            int
}

type trainer struct {
	rules   *lemma.Rules
	numbers map[lemma.Edit]uint16
	lemmas  map[classed]int
	// tags lists the treebanks' tags without their features.
	tags []tagset.Tag
}

// What an example counts for. Treebanks differ in their conventions, and those of the first one win.
const annotated, annotatedFirst, listed = 1, 1 << 10, 1 << 28

// Learn learns from the treebanks, in order of precedence. Text has counted their words and any unlabelled text.
func Learn(treebanks [][]*sentence.Sentence, text *census.Census, listing conventions.Conventions) *lemma.Rules {
	t := &trainer{
		rules:   &lemma.Rules{Choices: map[hashing.Hash]uint16{}, Regular: map[hashing.Hash][]uint16{}, Contexts: listing.Contexts},
		numbers: map[lemma.Edit]uint16{}, lemmas: countLemmas(slices.Concat(treebanks...)),
	}
	for token := range tokens(slices.Concat(treebanks...)) {
		if tag := (tagset.Tag{UPOS: token.UPOS, XPOS: token.XPOS}); token.Lemma != "" && !slices.Contains(t.tags, tag) {
			t.tags = append(t.tags, tag)
		}
	}
	forms := withPrefixes(listing, text)
	for _, form := range forms {
		for _, tag := range t.tagsOf(form) {
			t.lemmas[classed{strings.ToLower(form.Lemma), lemma.ClassOf(tag.UPOS)}] += 2
		}
	}
	t.rules.Vocabulary = vocabularyOf(text, t.lemmas)
	examples := t.annotatedExamples(treebanks)
	if len(examples) == 0 {
		return &lemma.Rules{}
	}
	t.number(lemma.Edit{})
	t.learnEndings(examples, listing.Endings)
	t.learnRespelling(examples)
	t.learnUngrouping(examples)
	t.learnCasings(examples)
	t.learnExceptions(append(examples, t.listedExamples(forms)...))
	return t.rules
}

func tokens(sentences []*sentence.Sentence) iter.Seq[*sentence.Token] {
	return func(yield func(*sentence.Token) bool) {
		for _, s := range sentences {
			for i := range s.Tokens {
				if !yield(&s.Tokens[i]) {
					return
				}
			}
		}
	}
}

func (t *trainer) example(form, base string, tag tagset.Tag) example {
	base = fold.Word(base)
	return example{Word: t.rules.NewWord(form, tag), lemma: base, lowerLemma: strings.ToLower(base)}
}

// annotatedExamples has one example for each different form, tag and lemma.
func (t *trainer) annotatedExamples(treebanks [][]*sentence.Sentence) (examples []example) {
	type kind struct {
		form, lemma string
		tag         tagset.Tag
	}
	places := map[kind]int{}
	for i, sentences := range treebanks {
		for token := range tokens(sentences) {
			if token.Lemma == "" || token.Form == "" {
				continue
			}
			k := kind{token.Form, token.Lemma, tagset.Of(token)}
			if _, seen := places[k]; !seen {
				places[k], examples = len(examples), append(examples, t.example(k.form, k.lemma, k.tag))
			}
			if e := &examples[places[k]]; i == 0 {
				e.weight += annotatedFirst
			} else {
				e.weight += annotated
			}
		}
	}
	return examples
}

// withPrefixes adds to the listed forms those with a prefix, where the text has the form or its lemma.
func withPrefixes(listing conventions.Conventions, text *census.Census) []conventions.Form {
	const shortest = 3
	forms := slices.Clone(listing.Forms)
	for _, prefix := range listing.Prefixes {
		for _, f := range listing.Forms {
			form, base := prefix+f.Form, prefix+f.Lemma
			seen, baseSeen := text.Of(form).Total, text.Of(base).Total
			// A frequent form with a lemma that is never seen is another word: "relent" is not from "relend".
			if len(f.Form) >= shortest && seen+baseSeen > 0 && seen <= 10*baseSeen+1 {
				forms = append(forms, conventions.Form{Form: form, Lemma: base, Tags: f.Tags})
			}
		}
	}
	return forms
}

func (t *trainer) tagsOf(form conventions.Form) []tagset.Tag {
	return slices.DeleteFunc(slices.Clone(t.tags), func(tag tagset.Tag) bool {
		return !slices.Contains(form.Tags, tag.UPOS) && !slices.Contains(form.Tags, tag.XPOS)
	})
}

func (t *trainer) listedExamples(forms []conventions.Form) (examples []example) {
	for _, form := range forms {
		for _, tag := range t.tagsOf(form) {
			e := t.example(form.Form, form.Lemma, tag)
			e.weight = listed
			examples = append(examples, e)
		}
	}
	return examples
}

func vote[K, V comparable](ballots map[K]map[V]int, key K, choice V, weight int) {
	if ballots[key] == nil {
		ballots[key] = map[V]int{}
	}
	ballots[key][choice] += weight
}

// winner returns the choice with the most votes, and the smallest of those.
func winner[V cmp.Ordered](votes map[V]int) V {
	return slices.MaxFunc(slices.Sorted(maps.Keys(votes)), func(a, b V) int { return cmp.Compare(votes[a], votes[b]) })
}

// number returns an edit's number. When there is no number left, it returns that of the edit that changes nothing.
func (t *trainer) number(e lemma.Edit) uint16 {
	if _, seen := t.numbers[e]; !seen && len(t.rules.Edits) <= math.MaxUint16 {
		t.numbers[e], t.rules.Edits = uint16(len(t.rules.Edits)), append(t.rules.Edits, e)
	}
	return t.numbers[e]
}

func editBetween(form, base string) lemma.Edit {
	shared, last := 0, ""
	for shared < len(form) {
		_, size := utf8.DecodeRuneInString(form[shared:])
		if !strings.HasPrefix(base[shared:], form[shared:shared+size]) {
			break
		}
		last, shared = form[shared:shared+size], shared+size
	}
	if rest, doubled := strings.CutPrefix(form[shared:], last); doubled && last != "" && rest != "" && shared == len(base) {
		return lemma.Edit{Strip: rest, Undouble: true}
	}
	return lemma.Edit{Strip: form[shared:], Add: base[shared:]}
}

// learnExceptions gives a word a key of its own wherever the rules so far miss the lemma that most of its uses have.
// It goes from the broadest keys to the narrowest, so that a narrow one is stored only where it differs.
func (t *trainer) learnExceptions(examples []example) {
	const byTag, byPOS, byUPOS = 0, 1, 2
	listedPOS := map[hashing.Hash]bool{}
	for _, level := range []int{byUPOS, byPOS, byTag} {
		ballots := map[hashing.Hash]map[string]int{}
		counts := func(e *example) bool {
			if level == byUPOS { // an irregular form keeps its lemma under a wrong tag, unless it is a lemma itself
				return e.weight >= listed && t.lemmas[classed{e.Lower, e.Class}] < 2
			}
			return level == byPOS || !listedPOS[e.EditKeys()[byPOS]]
		}
		for i := range examples {
			if e := &examples[i]; counts(e) {
				vote(ballots, e.EditKeys()[level], e.lowerLemma, e.weight)
				listedPOS[e.EditKeys()[byPOS]] = listedPOS[e.EditKeys()[byPOS]] || e.weight >= listed
			}
		}
		for i := range examples {
			if e := &examples[i]; counts(e) {
				k := e.EditKeys()[level]
				if want := winner(ballots[k]); level == byUPOS || t.rules.LowerLemma(&e.Word) != want {
					t.rules.Choices[k] = t.number(editBetween(e.Lower, want))
				}
			}
		}
	}
	t.learnCasingExceptions(examples)
}

// fittingCasings yields the casings that give an example's lemma.
func (e *example) fittingCasings(yield func(lemma.Casing) bool) {
	for c := range lemma.Casings {
		if e.Recase(e.lowerLemma, c) == e.lemma && !yield(c) {
			return
		}
	}
}

// learnCasings lets each example vote once, since unknown words behave like rare ones.
func (t *trainer) learnCasings(examples []example) {
	const fewest = 3
	for _, level := range []int{2, 1} {
		ballots := map[hashing.Hash]map[lemma.Casing]int{}
		for i := range examples {
			for c := range examples[i].fittingCasings {
				vote(ballots, examples[i].CasingKeys()[level], c, 1)
			}
		}
		for k, votes := range ballots {
			if best := winner(votes); level == 2 || votes[best] >= fewest {
				t.rules.Choices[k] = uint16(best)
			}
		}
	}
}

func (t *trainer) learnCasingExceptions(examples []example) {
	ballots := map[hashing.Hash]map[lemma.Casing]int{}
	for i := range examples {
		for c := range examples[i].fittingCasings {
			vote(ballots, examples[i].CasingKeys()[0], c, examples[i].weight)
		}
	}
	for i := range examples {
		e := &examples[i]
		if k := e.CasingKeys()[0]; ballots[k] != nil && ballots[k][t.rules.Casing(&e.Word)] < ballots[k][winner(ballots[k])] {
			t.rules.Choices[k] = uint16(winner(ballots[k]))
		}
	}
}
