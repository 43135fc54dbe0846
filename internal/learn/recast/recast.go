// Package recast makes headlines, commands and short questions out of the clauses of parsed English sentences.
// Corpora have few of them, and their verbs are easily taken for nouns: "Bank Cuts Rates", "Store in a dry place".
package recast

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/format/conllu"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/sentence"
)

const (
	longestClause = 12
	// mostOfAVerb keeps a few common verbs from filling the result.
	mostOfAVerb = 12
)

// kind makes one kind of sentence from the clause of a verb, or returns nil.
type kind func(c clause, random *rand.Rand) *treebank.Sentence

var kinds = [...]kind{headline, headline, command, question}

// Sentences returns new sentences of about so many words in all, or as many as the given ones yield.
func Sentences(from []*treebank.Sentence, words int, seed uint64) (made []*treebank.Sentence) {
	random, uses := rand.New(rand.NewPCG(seed, 7)), map[[2]string]int{}
	for _, i := range random.Perm(len(from)) {
		for v, verb := range from[i].Tokens {
			if words <= 0 {
				return made
			}
			if verb.UPOS != "VERB" || !from[i].HasGraph {
				continue
			}
			k := random.IntN(len(kinds))
			key := [2]string{strings.ToLower(verb.Form), strconv.Itoa(k)}
			if uses[key] >= mostOfAVerb {
				continue
			}
			if s := kinds[k](clause{from[i], int32(v + 1)}, random); s != nil {
				conllu.SetText(&s.Sentence, make([]bool, len(s.Tokens)))
				made, words = append(made, s), words-len(s.Tokens)
				uses[key]++
			}
		}
	}
	return made
}

// headline drops the articles of a simple statement. Most have no full stop, and many have capitals.
func headline(c clause, random *rand.Rand) *treebank.Sentence {
	verb := c.word(c.verb)
	if !c.isStatement() || verb.XPOS != "VBZ" && verb.XPOS != "VBP" && (verb.XPOS != "VBD" || random.IntN(4) > 0) {
		return nil
	}
	s := c.excerpt(slices.DeleteFunc(c.words(), c.isArticle))
	if s == nil {
		return nil
	}
	switch random.IntN(5) {
	case 0:
		attach(s, len(s.Tokens), sentence.Token{Form: ".", UPOS: "PUNCT", XPOS: ".", Deprel: "punct"})
	case 1, 2:
		all := random.IntN(2) == 0
		for i := range s.Tokens {
			if t := &s.Tokens[i]; all || len(t.Form) > 3 || !slices.Contains([]string{"ADP", "CCONJ", "PART"}, t.UPOS) {
				capitalize(t)
			}
		}
	}
	capitalize(&s.Tokens[0])
	return s
}

// command keeps a verb in its base form and what follows it.
func command(c clause, random *rand.Rand) *treebank.Sentence {
	verb := c.word(c.verb)
	if verb.XPOS != "VB" || c.dependent("obj") < c.verb && c.dependent("obl") < c.verb || c.mayHaveAGap() {
		return nil
	}
	terse := random.IntN(2) == 0
	s := c.excerpt(slices.DeleteFunc(c.words(), func(w int32) bool { return w < c.verb || terse && c.isArticle(w) }))
	if s == nil {
		return nil
	}
	s.Tokens[0].Feats = "Mood=Imp|VerbForm=Fin"
	capitalize(&s.Tokens[0])
	if random.IntN(4) > 0 {
		attach(s, len(s.Tokens), sentence.Token{Form: ".", UPOS: "PUNCT", XPOS: ".", Deprel: "punct"})
	}
	return s
}

// question puts an auxiliary before a simple statement, and often leaves the verb at the end.
func question(c clause, random *rand.Rand) *treebank.Sentence {
	verb := *c.word(c.verb)
	auxiliary, isTensed := map[string]string{"VBZ": "Does", "VBP": "Do", "VBD": "Did"}[verb.XPOS]
	if !isTensed || !c.isStatement() || verb.Lemma == "" || verb.Lemma == "be" {
		return nil
	}
	words := c.words()
	if c.dependent("obj") == 0 && c.dependent("xcomp") == 0 && random.IntN(2) == 0 {
		words = slices.DeleteFunc(words, func(w int32) bool { return w > c.verb })
	}
	s := c.excerpt(words)
	if s == nil {
		return nil
	}
	if first := &s.Tokens[0]; first.UPOS != "PROPN" && first.Form == capitalized(strings.ToLower(first.Form)) && !strings.HasPrefix(first.XPOS, "NNP") {
		first.Form = strings.ToLower(first.Form)
	}
	root := &s.Tokens[rootOf(s)-1]
	root.Form, root.XPOS, root.Feats = verb.Lemma, "VB", "VerbForm=Inf"
	opening := sentence.Token{Form: auxiliary, UPOS: "AUX", XPOS: verb.XPOS, Feats: verb.Feats, Deprel: "aux"}
	if random.IntN(3) == 0 {
		opening.Form, opening.XPOS, opening.Feats = []string{"Can", "Will", "Should", "Could", "Would"}[random.IntN(5)], "MD", "VerbForm=Fin"
	}
	attach(s, 0, opening)
	if random.IntN(3) == 0 {
		s.Tokens[0].Form = strings.ToLower(opening.Form)
		attach(s, 0, sentence.Token{Form: []string{"When", "Where", "Why", "How"}[random.IntN(4)], UPOS: "ADV", XPOS: "WRB", Feats: "PronType=Int", Deprel: "advmod"})
	}
	attach(s, len(s.Tokens), sentence.Token{Form: "?", UPOS: "PUNCT", XPOS: ".", Deprel: "punct"})
	return s
}

func capitalize(t *sentence.Token) {
	if t.XPOS != "POS" {
		t.Form = capitalized(t.Form)
	}
}

func capitalized(word string) string {
	first, size := utf8.DecodeRuneInString(word)
	return string(unicode.ToUpper(first)) + word[size:]
}
