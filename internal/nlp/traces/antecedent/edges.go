package antecedent

import (
	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
)

const (
	maxEdges = 12
	// maxOutside bounds the edges that are tried beyond the parser's own phrase.
	maxOutside = 5

	// breaks are the tags that often stand just outside a phrase.
	breaks = punctuation | udtree.Verbs | udtree.Conjunction | udtree.WhWords | udtree.Adverb | udtree.To
)

// bounds returns the first and last words that the phrase around a word may have. It does not span its own gap, unless it is quoted.
func (v *view) bounds(g *gap, word int32) (first, last int32) {
	switch {
	case g.family == quoted:
		return 1, v.Len()
	case word <= g.position:
		return 1, g.position
	}
	return g.position + 1, v.Len()
}

// ownEdges returns the edges of a word's subtree within bounds, as an antecedent is trimmed.
func (v *view) ownEdges(g *gap, word int32) (left, right int32) {
	first, last := v.bounds(g, word)
	left, right = max(v.Words[word].Left, first), min(v.Words[word].Right, last)
	for left < word && !udtree.HasLetterOrDigit(v.Form(left)) {
		left++
	}
	for right > word && !udtree.HasLetterOrDigit(v.Form(right)) {
		right--
	}
	return left, right
}

// describeEdges sets up the choice of a phrase's first word (step -1) or last word (step 1) among v.edges.
func (v *view) describeEdges(g *gap, word, step int32) *Choice {
	own, right := v.ownEdges(g, word)
	limit, last := v.bounds(g, word)
	decision := chooseStart
	if step > 0 {
		own, limit, decision = right, last, chooseEnd
	}
	class := hash(0)
	if g.family != controlled {
		class = g.class()
	}
	v.choice.reset(hashing.Join(decision, class), unblended)
	v.edges = v.edges[:0]
	e := edge{word: word, own: own, step: step, verb: v.verbAfter(word)}
	for outside := 0; outside < maxOutside && e.verbs < 3 && (limit-word-e.reach)*step >= 0; e.reach += step {
		at := word + e.reach
		if (at == word || at == own || len(v.edges) < maxEdges && v.mayEnd(&e, at)) && (at == word || udtree.HasLetterOrDigit(v.Form(at))) {
			v.edges = append(v.edges, at)
			v.describeEdge(&e, at)
			if (at-own)*step > 0 {
				outside++
			}
		}
		if at == e.verb && g.family == controlled && (at-own)*step > 0 && at+2 >= g.position {
			break
		}
		v.pass(&e, at+step)
	}
	return &v.choice
}

// edge is the state of a walk outward from a phrase's head.
type edge struct {
	word, own, step, reach int32
	// verb is the first verb of the clause of which the phrase would be the subject.
	verb int32
	// These count what has been passed: finite verbs outside the subtree, and open brackets and commas anywhere.
	verbs, brackets, commas int32
}

func (v *view) verbAfter(word int32) int32 {
	if head := v.Words[word].Head; head > word {
		return v.FirstVerb(head, word)
	}
	return 0
}

func (v *view) pass(e *edge, at int32) {
	switch {
	case v.hasTag(at, udtree.FiniteVerb) && (at-e.own)*e.step > 0:
		e.verbs++
	case v.hasTag(at, udtree.Bracket):
		e.brackets ^= 1
	case v.hasTag(at, udtree.Comma) && e.brackets == 0:
		e.commas++
	}
}

func (v *view) mayEnd(e *edge, at int32) bool {
	beyond := at + e.step
	if beyond < 1 || beyond > v.Len() {
		return true
	}
	if e.step > 0 {
		closesChild := v.Words[beyond].Tag == udtree.Preposition && v.Words[v.Words[beyond].Head].Head == e.word
		return !v.hasTag(at, udtree.Determiner|udtree.Conjunction|udtree.Preposition|udtree.To) && (v.hasTag(beyond, breaks) || closesChild)
	}
	if v.hasTag(at, udtree.Conjunction|udtree.FiniteVerb) || e.brackets != 0 {
		return false
	}
	return v.hasTag(beyond, breaks|udtree.Preposition) || v.hasTag(at, udtree.Determiner|udtree.Pronoun)
}

func (v *view) describeEdge(e *edge, at int32) {
	c, head := &v.choice, v.at(e.word)
	next := v.skip(at+e.step, e.step, punctuation)
	inner, outer, further := v.at(at), v.at(at+e.step), v.at(next)
	where := side(at*e.step, e.own*e.step) + 3*flag(at == e.word)
	passed := hash(e.verbs) + 4*hash(e.brackets) + 8*hash(min(e.commas, 3))
	cut := v.phraseFrom(next, e.step)
	beforeVerb := flag(e.verb != 0 && v.skip(at+1, 1, punctuation|udtree.Adverb) == e.verb)
	c.add(where, head.label, beforeVerb)
	c.add(where, outer.tag, further.tag)
	c.add(where, v.at(cut).label, flag(v.Words[cut].Head == e.word)+2*flag(v.Words[cut].Head == v.Words[e.word].Head))
	c.add(where, passed, bucket((at-e.own)*e.step))
	c.add(inner.tag, outer.tag, further.tag)
	c.add(inner.lemma, 0, 0)
	c.add(further.lemma, flag(next == at+e.step), inner.tag)
	c.add(further.lemma, v.at(next+e.step).tag, 0)
	c.add(further.tag, further.label, passed)
	c.add(inner.tag, inner.label, where)
	c.add(outer.tag, v.at(cut).label, head.tag)
	c.endOption(0)
}

// phraseFrom returns the head of the largest phrase that starts with a word and runs on in the direction of step, or 0.
func (v *view) phraseFrom(word, step int32) int32 {
	if word < 1 || word > v.Len() {
		return 0
	}
	w := word
	for head := v.Words[w].Head; head != 0 && (head-word)*step > 0; head = v.Words[w].Head {
		w = head
	}
	return w
}
