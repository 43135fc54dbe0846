package antecedent

import (
	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
)

// operator is a wh-phrase, written or not, that should have left a trace.
type operator struct {
	// word is the wh-word and phrase the head of its phrase. Both are 0 for a null operator.
	word, phrase int32
	// position is the number of words up to the operator's end.
	position int32
	// predicate heads the clause that it is thought to have left.
	predicate int32
	// kind is the type of trace that its category calls for.
	kind string
	// open marks a null operator that may be a noun or an adverb. Its trace will tell.
	open bool
}

// landing is a trace that an operator may have left.
type landing struct {
	kind     string
	position int32
	// predicate is the word that it would follow, and implied says that package udtree puts the trace here.
	predicate int32
	implied   bool
}

const maxLandings = 10

func (v *view) isWhWord(w int32) bool {
	return v.Words[w].Tag&udtree.WhWords != 0 || v.Words[w].Rel&(udtree.Nsubj|udtree.NsubjPass|udtree.Obj|udtree.Mark) != 0 &&
		v.Words[v.Words[w].Head].Rel == udtree.Relcl && v.Form(w) == "that"
}

// whPhraseReach is how many words of its phrase may stand before a wh-word: "the best known of which".
const whPhraseReach = 6

func (v *view) whPhrase(w int32) int32 {
	if phrase := v.WhPhrase(w); phrase >= w || v.Words[phrase].Left >= w-whPhraseReach && v.Child(w, udtree.Relcl) == 0 {
		return phrase
	}
	return w
}

// findOperators lists the wh-phrases, and the null operators among the gaps.
func (v *view) findOperators() {
	v.operators = v.operators[:0]
	for w := int32(1); w < v.Len(); w++ {
		if !v.isWhWord(w) {
			continue
		}
		o := operator{word: w, phrase: v.whPhrase(w), kind: tracetype.WhNP}
		o.position, o.predicate = max(w, o.phrase), v.Words[o.phrase].Head
		switch preposition := v.Child(o.phrase, udtree.Case); {
		case preposition != 0 && preposition < o.phrase:
			o.kind = tracetype.WhPP
		case v.hasTag(o.phrase, udtree.WhAdverbial|udtree.Adverb):
			o.kind = tracetype.WhAdverb
		case v.hasTag(o.phrase, udtree.Adjective) && v.hasTag(w, udtree.WhAdverbial) && !v.Is(o.phrase, "much") && !v.Is(o.phrase, "many"):
			o.kind = tracetype.WhAdj
		}
		if inner := v.Child(o.phrase, udtree.Relcl|udtree.Cop); inner > o.position {
			o.predicate = inner
		} else if o.predicate <= o.position {
			o.predicate = v.phraseAfter(o.position)
		}
		v.operators = append(v.operators, o)
	}
	for i := range v.gaps {
		if g := &v.gaps[i]; g.family == nullOperator && g.position < v.Len() {
			o := operator{position: g.position, predicate: v.phraseAfter(g.position), kind: tracetype.WhNP}
			if v.extended {
				o.open = true
			} else if g.kind == tracetype.NullWhAdv {
				o.kind = tracetype.WhAdverb
			}
			v.operators = append(v.operators, o)
		}
	}
}

// findLandings lists where an operator's trace may be, after a first entry that stands for nowhere.
func (v *view) findLandings(o *operator) {
	v.landings = append(v.landings[:0], landing{})
	for _, s := range v.implied {
		bound := s.Filler == o.phrase || o.phrase == 0 && s.Filler == v.Words[o.predicate].Head
		if bound && familyOf(s.Type) == moved && s.Position >= o.position {
			v.addLanding(landing{kind: s.Type, position: s.Position, predicate: s.Governor, implied: true})
		}
	}
	if o.kind == tracetype.WhNP {
		v.addLanding(landing{kind: o.kind, position: o.position, predicate: o.predicate})
	}
	if o.kind != tracetype.WhNP || v.Words[o.phrase].Rel&udtree.Subjects == 0 {
		v.addLandingsUnder(o, o.predicate)
	}
	if o.open { // "the day 0 we met _"
		v.addLandingsUnder(&operator{kind: tracetype.WhAdverb}, o.predicate)
	}
	for _, guess := range v.guesses {
		for _, kind := range guess.Types {
			if o.position <= guess.Position && guess.Position <= v.Len() && guess.Position <= v.Words[o.predicate].Right+guessReach && familyOf(kind) == moved {
				v.addLanding(landing{kind: kind, position: guess.Position, predicate: v.predicateAbove(max(guess.Position, 1))})
			}
		}
	}
}

// guessReach is how far beyond an operator's clause, as parsed, the tagger may place its trace.
const guessReach = 8

// addLandingsUnder adds the places after a predicate and after its dependents, and goes on into its complement clause.
func (v *view) addLandingsUnder(o *operator, predicate int32) {
	v.addLanding(landing{kind: o.kind, position: predicate, predicate: predicate})
	for c := v.Words[predicate].First; c != 0 && len(v.landings) < maxLandings-2; c = v.Words[c].Next {
		if w := &v.Words[c]; c > predicate && w.Rel&(udtree.Punct|udtree.Parataxis) == 0 {
			if _, right := v.Edges(c); o.kind != tracetype.WhNP || w.First == 0 || w.Rel&(udtree.Obj|udtree.Iobj) != 0 {
				v.addLanding(landing{kind: o.kind, position: right, predicate: predicate})
			}
			if o.kind == tracetype.WhNP && w.Rel&(udtree.Xcomp|udtree.Ccomp) != 0 {
				v.addLandingsUnder(o, c)
			}
		}
	}
}

func (v *view) addLanding(l landing) {
	for _, other := range v.landings {
		if other.position == l.position && other.kind == l.kind {
			return
		}
	}
	if len(v.landings) < maxLandings {
		v.landings = append(v.landings, l)
	}
}

// describeLandings sets up the choice among an operator's landings.
func (v *view) describeLandings(o *operator) *Choice {
	c := &v.choice
	c.reset(chooseLanding, v.blendOf(landingSite))
	kind, word, phrase, predicate := hashing.Of(o.kind), v.at(o.word), v.at(o.phrase), v.at(o.predicate)
	c.add(word.lemma, phrase.label, 0)
	c.add(word.tag, predicate.tag, predicate.label)
	c.add(word.lemma, v.at(o.position+1).tag, 0)
	c.add(word.lemma, v.at(o.word-1).lemma, 0)
	c.add(kind, v.frame(o.predicate), flag(v.landings[min(1, len(v.landings)-1)].implied))
	c.endOption(0)
	best := float32(0)
	for i := 1; i < len(v.landings); i++ {
		l := &v.landings[i]
		p := l.position
		probability, _ := v.guessed(l.kind, p, 1)
		best = max(best, probability)
		own, before, after := hashing.Of(l.kind), v.at(p), v.at(p+1)
		next := v.skip(p+1, 1, punctuation)
		following := v.phraseFrom(next, 1)
		where := flag(p == o.position) + 2*flag(p == l.predicate) + 4*flag(l.predicate == o.predicate) + 8*flag(l.implied)
		inside := flag(following != 0 && v.Words[following].Head == l.predicate)
		c.section(1)
		c.add(own, kind, where)
		c.add(own+where, phrase.label, word.tag)
		c.add(own, word.lemma, v.at(o.word-1).tag)
		c.add(own, before.tag, after.tag)
		c.add(own+inside, v.at(following).label, flag(next == p+1))
		c.add(own+where, v.frame(l.predicate), flag(o.word == 0))
		c.add(own, before.lemma, where)
		c.add(own, after.lemma, inside)
		c.add(own+where, v.at(l.predicate).lemma, 0)
		c.add(own, bucket(p-l.predicate), v.at(v.phraseFrom(p, -1)).label)
		c.add(own+where, after.tag, flag(v.Dominates(o.predicate, max(p, 1))))
		if v.extended {
			c.add(own+where, hash(v.countGaps(tracetype.NullThat, p)), after.tag)
		}
		if o.open {
			noun := v.at(v.Words[o.predicate].Head)
			c.add(own, noun.lemma, 0)
			c.add(own, v.at(o.position).lemma, flag(p == o.position))
			c.add(own+flag(p == o.position), v.frame(o.predicate), flag(v.To(o.predicate) != 0))
			c.add(own+flag(p == o.position), noun.tag, v.at(o.position-1).tag)
		}
		c.endOption(logOf(probability))
	}
	c.Tagger[0] = logOf(1 - best)
	return c
}
