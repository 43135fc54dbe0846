package antecedent

import (
	"math"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
)

// Right node raising leaves a trace at the end of each conjunct: "can delay _ but cannot stop _ the tide".
// The first stands before the conjunction, so the one decision is where the second stands, if anywhere.

const (
	// longestConjunct bounds the words from the conjunction to the shared phrase.
	longestConjunct = 12
	// leastPair is the probability that a pair needs, and leastShared what the tagger must give to a further trace before it.
	leastPair, leastShared = 0.2, 0.3
	// sureShared is what the tagger must give to a trace that has no other support.
	sureShared = 0.6
)

// firstGapBefore returns where a trace would end the conjunct before word w, or 0 if w is no conjunction.
func (v *view) firstGapBefore(w int32) int32 {
	if v.Words[w].Tag != udtree.Conjunction && v.Words[w].Rel != udtree.Cc || w+2 > v.Len() {
		return 0
	}
	return v.skip(w-1, -1, udtree.Comma|udtree.Bracket)
}

// mayShare is a quick test of a conjunction, which spares the decision for nearly all.
func (v *view) mayShare(first, conjunction int32) bool {
	for i := range v.guesses {
		if g := &v.guesses[i]; first <= g.Position && g.Position <= conjunction+longestConjunct && v.nthOfType(g.Types, tracetype.RightNode, 1) != "" {
			return true
		}
	}
	return v.hasTag(first, udtree.Preposition|udtree.To) || v.hasTag(first, udtree.Verbs) && v.objectAfter(first, conjunction) != 0
}

// objectAfter returns an object that the graph gives a verb beyond a conjunction, or 0.
func (v *view) objectAfter(verb, conjunction int32) int32 {
	for i := range v.Sentence.Arcs {
		if arc := &v.Sentence.Arcs[i]; arc.Head == verb && arc.Dependent > conjunction && arc.Label == "obj" {
			return arc.Dependent
		}
	}
	return 0
}

// describeSharing sets up the choice among v.edges, the places for the second trace, whose first entry stands for none.
func (v *view) describeSharing(first, conjunction int32) *Choice {
	c, end := &v.choice, v.at(first)
	c.reset(chooseSharing, v.blendOf(sharedPhrase))
	c.endOption(0)
	v.edges = append(v.edges[:0], 0)
	atFirst, _ := v.guessed(tracetype.RightNode, first, 1)
	object, second, best := v.objectAfter(first, conjunction), v.Words[conjunction].Head, float32(0)
	for p := conjunction + 1; p < v.Len() && p <= conjunction+longestConjunct && !v.hasTag(p, udtree.Stop); p++ {
		atSecond, _ := v.guessed(tracetype.RightNode, p, 1)
		next := v.skip(p+1, 1, udtree.Comma|udtree.Bracket)
		beforeObject := object > p && v.Words[object].Left >= p+1 && v.Words[object].Left <= next
		alike := v.Words[p].Tag == v.Words[first].Tag || v.hasTag(p, udtree.Verbs) && v.hasTag(first, udtree.Verbs) || p <= conjunction+3
		if next > v.Len() || v.hasTag(p, punctuation) || atSecond == 0 && !beforeObject && (!alike || v.hasTag(next, udtree.Stop|udtree.Conjunction)) {
			continue
		}
		before, after, phrase := v.at(p), v.at(next), v.phraseFrom(next, 1)
		length, sameWord := bucket(p-conjunction), flag(before.lemma == end.lemma)
		c.add(end.tag, before.tag, after.tag)
		c.add(end.tag, length, v.at(first-1).tag)
		c.add(end.lemma, 0, 0)
		c.add(before.lemma, after.tag, 0)
		c.add(end.tag, sameWord, flag(v.at(p-1).lemma == v.at(first-1).lemma))
		c.add(end.label, before.label, v.at(phrase).label)
		c.add(flag(beforeObject), length, flag(next > p+1))
		c.add(end.tag, side(second, p), v.at(second).tag)
		c.add(end.tag, v.at(conjunction).lemma, v.at(conjunction+1).tag)
		c.add(end.tag, side(v.Words[first].Head, conjunction)+3*side(v.Words[p].Head, p), before.tag)
		c.add(end.tag+before.tag, v.at(first-1).tag, v.at(p-1).tag)
		c.add(after.lemma, end.tag, 0)
		c.add(end.tag, flag(first+1 < conjunction), flag(next > p+1))
		v.describeConjuncts(first, conjunction, p)
		both := float32(math.Sqrt(float64((atFirst + leastProbability) * (atSecond + leastProbability))))
		best = max(best, both)
		c.endOption(logOf(both - leastProbability))
		v.edges = append(v.edges, p)
	}
	c.Tagger[0] = logOf(1 - best)
	return c
}

// describeConjuncts compares the words that end at first with those from the conjunction to second. Modifiers of one word each
// are plainly conjoined. It is longer or unlike ones, as in "five X _ and some Y _ cells", that leave traces.
func (v *view) describeConjuncts(first, conjunction, second int32) {
	const inPhrase = udtree.Noun | udtree.Adjective | udtree.Number | udtree.Determiner | udtree.Participle | udtree.OtherTag
	c, start := &v.choice, v.skip(first, -1, inPhrase)+1
	left, right, tags := bucket(first+1-start), bucket(second-conjunction), hash(0)
	for w := conjunction + 1; w <= second; w++ {
		tags = hashing.Join(tags, hash(v.Words[w].Tag))
	}
	end, opener := v.at(first), v.at(conjunction+1)
	toEnd := bucket(v.skip(second+1, 1, inPhrase) - second - 1)
	c.add(left, right, toEnd)
	c.add(end.tag, tags, toEnd)
	c.add(v.at(start).tag, opener.tag, end.tag+toEnd)
	c.add(flag(v.at(start).lemma == opener.lemma), flag(v.at(second).lemma == end.lemma), toEnd+right<<8)
	c.add(opener.lemma, end.tag, toEnd)
	c.add(end.label, opener.label, flag(v.Words[first].Head == v.Words[second].Head)+2*flag(v.Words[second].Head == first)+toEnd<<8)
	c.add(end.lemma, opener.tag, toEnd)
	c.add(v.at(start-1).lemma, end.tag, opener.tag)
}

func (r *Resolver) reviewSharing() {
	for w := int32(2); w < r.Len(); w++ {
		first := r.firstGapBefore(w)
		if first == 0 || !r.mayShare(first, w) {
			continue
		}
		probabilities := r.decide(r.describeSharing(first, w))
		presence := 1 - probabilities[0]
		// Traces come in pairs, so a first one that the tagger is sure of gets its second.
		if atFirst, _ := r.guessed(tracetype.RightNode, first, 1); presence < leastPair && (atFirst <= sureShared || len(r.edges) == 1) {
			continue
		}
		r.addShared(first, presence)
		r.addShared(r.edges[bestAfterFirst(probabilities)], presence)
		for p := max(first-longestConjunct, 1); p < first; p++ { // the earlier conjuncts of a list
			if guessed, _ := r.guessed(tracetype.RightNode, p, 1); guessed >= leastShared && r.hasTag(p+1, udtree.Comma) {
				r.addShared(p, presence*guessed)
			}
		}
	}
}

// addSurelyShared trusts a sure tagger where no conjunction stands between the traces: "from 5 _ to 10 _ days".
func (v *view) addSurelyShared() {
	for i := range v.guesses {
		if guess := &v.guesses[i]; v.nthOfType(guess.Types, tracetype.RightNode, 1) != "" && guess.Position > 0 && guess.Position < v.Len() {
			if probability, _ := v.guessed(tracetype.RightNode, guess.Position, 1); probability > sureShared {
				v.addShared(guess.Position, probability)
			}
		}
	}
}

func (v *view) addShared(position int32, presence float32) {
	if v.countGaps(tracetype.RightNode, position) == 0 {
		v.addGap(tracetype.RightNode, position, closesPhrase, presence)
	}
}

// lastSharing returns the last of the traces that share a phrase with gap i. The phrase starts right after it.
func (v *view) lastSharing(i int) *gap {
	last := &v.gaps[i]
	for j := i + 1; j < len(v.gaps); j++ {
		next := v.skip(last.position+1, 1, udtree.Bracket)
		goesOn := v.hasTag(next, udtree.Comma|udtree.Conjunction) || next <= v.Len() && v.Words[next].Rel == udtree.Cc || last == &v.gaps[i] && !v.followsShared(i)
		if g := &v.gaps[j]; g.kind == tracetype.RightNode && goesOn && g.position-last.position <= longestConjunct+2 {
			last = g
		}
	}
	return last
}

func (v *view) followsShared(i int) bool {
	for j := i - 1; j >= 0 && v.gaps[i].position-v.gaps[j].position <= longestConjunct+2; j-- {
		if v.gaps[j].kind == tracetype.RightNode {
			return true
		}
	}
	return false
}

// sharedStart returns the first word of the phrase that gap i shares, or 0.
func (v *view) sharedStart(i int) int32 {
	if start := v.skip(v.lastSharing(i).position+1, 1, punctuation); start <= v.Len() {
		return start
	}
	return 0
}

// addSharedPhrases adds the words that may head the phrase that starts after the last of a group of traces.
func (v *view) addSharedPhrases(i int) {
	for w, steps := v.sharedStart(i), int32(0); w != 0; steps++ {
		word := &v.Words[w]
		if word.Head < w || word.Rel&(udtree.Modifier|udtree.Poss|udtree.Case|udtree.Mark|udtree.Auxiliaries|udtree.Advmod) == 0 {
			v.addCandidate(candidate{word: w, anchor: word.Head, climb: climb{path: byOrder, steps: steps}})
		}
		if word.Head <= w {
			break
		}
		w = word.Head
	}
}
