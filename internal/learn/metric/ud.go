package metric

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// UDScores holds the measures of the CoNLL 2018 and IWPT 2020 shared tasks, under the names that udeval prints.
type UDScores struct {
	Tokens, Sentences, Words            Count
	UPOS, XPOS, UFeats, AllTags, Lemmas Count
	UAS, LAS, CLAS, MLAS, BLEX          Count
	ELAS, EULAS                         Count
}

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

// The shared task fixed these lists.
var (
	contentRelations = setOf(`acl advcl advmod amod appos ccomp compound conj csubj dep discourse dislocated expl fixed flat
		goeswith iobj list nmod nsubj nummod obj obl orphan parataxis reparandum root vocative xcomp`)
	functionRelations = setOf("aux case cc clf cop det mark")
	universalFeatures = setOf(`Abbr Animacy Aspect Case Definite Degree Evident Foreign Gender Mood NumType Number Person
		Polarity Polite Poss PronType Reflex Tense VerbForm Voice`)
)

// UD scores a parse of the same text, which may be cut into other sentences and words than the gold.
func UD(gold, system []*sentence.Sentence) (UDScores, error) {
	g, s := newCorpus(gold), newCorpus(system)
	if err := sameText(g, s); err != nil {
		return UDScores{}, err
	}
	align(g.words, s.words)
	u := UDScores{Tokens: matchSpans(g.tokens, s.tokens), Sentences: matchSpans(g.sentences, s.sentences)}
	p := pairing{g.words, s.words}
	for i := range g.words {
		u.countWord(&g.words[i], inGold)
		if partner := g.words[i].partner; partner != unaligned {
			p.compare(&u, &g.words[i], &s.words[partner])
		}
	}
	for i := range s.words {
		u.countWord(&s.words[i], inSystem)
	}
	return u, nil
}

func (u *UDScores) countWord(w *word, side Count) {
	add := func(counts ...*Count) {
		for _, c := range counts {
			*c = c.Plus(side)
		}
	}
	add(&u.Words, &u.UPOS, &u.XPOS, &u.UFeats, &u.AllTags, &u.Lemmas, &u.UAS, &u.LAS)
	if contentRelations[general(w.Deprel)] {
		add(&u.CLAS, &u.MLAS, &u.BLEX)
	}
	for range w.arcs {
		add(&u.ELAS, &u.EULAS)
	}
}

type pairing struct{ gold, system []word }

func (p pairing) compare(u *UDScores, g, s *word) {
	credit := func(c *Count, right bool) { c.Right += one(right).Right }
	upos, xpos, feats := g.UPOS == s.UPOS, g.XPOS == s.XPOS, sameFeatures(g.Feats, s.Feats)
	lemma := g.Lemma == "" || g.Lemma == s.Lemma
	head := p.sameWord(g.index(g.Head), s.index(s.Head))
	attached := head && general(g.Deprel) == general(s.Deprel)
	content := attached && contentRelations[general(g.Deprel)]
	credit(&u.Words, true)
	credit(&u.UPOS, upos)
	credit(&u.XPOS, xpos)
	credit(&u.UFeats, feats)
	credit(&u.AllTags, upos && xpos && feats)
	credit(&u.Lemmas, lemma)
	credit(&u.UAS, head)
	credit(&u.LAS, attached)
	credit(&u.CLAS, content)
	credit(&u.BLEX, content && lemma)
	credit(&u.MLAS, content && upos && feats && slices.EqualFunc(g.function, s.function, p.sameFunctionWord))
	for _, want := range g.arcs {
		for _, got := range s.arcs {
			if p.sameWord(g.index(want.Head), s.index(got.Head)) {
				credit(&u.ELAS, want.Label == got.Label)
				credit(&u.EULAS, sameGeneralPath(want.Label, got.Label))
			}
		}
	}
}

func (p pairing) sameWord(gold, system int) bool {
	if system == root {
		return gold == root
	}
	return p.system[system].partner == gold
}

func (p pairing) sameFunctionWord(gold, system int) bool {
	g, s := &p.gold[gold], &p.system[system]
	return s.partner == gold && general(g.Deprel) == general(s.Deprel) && g.UPOS == s.UPOS && sameFeatures(g.Feats, s.Feats)
}

// sameGeneralPath compares labels without subtypes. Collapsing empty nodes gives paths such as "conj:and>obl:to".
func sameGeneralPath(a, b string) bool {
	return a == b || slices.EqualFunc(strings.Split(a, ">"), strings.Split(b, ">"), func(a, b string) bool { return general(a) == general(b) })
}

func sameFeatures(a, b string) bool { return a == b || slices.Equal(universal(a), universal(b)) }

func universal(feats string) []string {
	kept := slices.DeleteFunc(strings.Split(feats, "|"), func(feature string) bool {
		name, _, _ := strings.Cut(feature, "=")
		return !universalFeatures[name]
	})
	slices.Sort(kept)
	return kept
}
