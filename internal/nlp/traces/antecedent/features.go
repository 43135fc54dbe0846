package antecedent

import (
	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
)

// class is what features may know of a gap's type. It hides whether an NP has an antecedent.
func (g *gap) class() hash {
	if g.family == controlled {
		return hash(g.role)
	}
	return hashing.Of(g.kind)
}

// describeCandidates sets up the choice among the candidates of gap i.
func (v *view) describeCandidates(i int) *Choice {
	g, c := &v.gaps[i], &v.choice
	blend, free, bound := unblended, float32(0), float32(0)
	if g.family == controlled && (v.style() != firstStyle || !v.isLooselyControlled(g)) {
		all, unbound := v.guessed(tracetype.BoundNP, g.position, v.nth(i))
		share := (unbound + leastProbability) / (all + 2*leastProbability)
		blend, free, bound = v.blendOf(nominalBinder), logOf(share), logOf(1-share)
	}
	c.reset(hashing.Join(chooseBinder, g.class()), blend)
	v.describeNothing(g)
	c.endOption(free)
	for rank := 1; rank < len(v.candidates); rank++ {
		if g.family == moved {
			v.describeWhPhrase(i, rank)
		} else {
			v.describePhrase(g, rank)
		}
		c.endOption(bound)
	}
	return c
}

// nth counts gap i among the NP-NP and PRO-NP gaps at its position, from 1.
func (v *view) nth(i int) (n int32) {
	for _, g := range v.gaps[:i+1] {
		n += int32(flag(g.position == v.gaps[i].position && g.family == controlled))
	}
	return n
}

// describeNothing gives the evidence that a gap has no antecedent.
func (v *view) describeNothing(g *gap) {
	c, p := &v.choice, g.position
	c.add(0, 0, 0)
	c.add(hash(len(v.candidates)), 0, 0)
	if g.family == controlled {
		above := v.Words[g.governor].Head
		governor, parent, before, after := v.at(g.governor), v.at(above), v.at(p), v.at(p+1)
		frame, parentFrame := v.frame(g.governor), v.frame(above)
		direction := side(above, g.governor) + 3*flag(above == 0)
		start := v.skip(p, -1, udtree.Verbs|udtree.Adverb)
		c.add(governor.label, governor.tag, frame)
		c.add(governor.label, governor.lemma, governor.tag)
		c.add(governor.label, parent.lemma, 0)
		c.add(governor.label, parent.tag, parentFrame+direction)
		c.add(governor.label, parent.label, parent.tag)
		c.add(governor.label, before.lemma, after.tag)
		c.add(before.lemma, after.lemma, 0)
		c.add(before.lemma, v.at(p-1).lemma, 0)
		c.add(before.tag, v.at(p-1).tag, after.tag)
		c.add(before.tag, v.at(p-1).lemma, 0)
		c.add(before.tag, after.tag, v.at(p+2).tag)
		c.add(after.lemma, parentFrame, governor.label)
		c.add(parent.lemma, parentFrame, after.tag)
		c.add(v.at(start).tag, v.at(start+1).tag, bucket(p-start))
		c.add(v.at(start+1).lemma, v.at(start+1).tag, bucket(p-start))
		c.add(governor.lemma, 0, 0)
		c.add(v.at(v.Child(g.governor, udtree.Mark)).lemma, governor.label, parentFrame)
		c.repeatFor(v.convention)
	}
}

// describePhrase describes a candidate that was found around the path.
func (v *view) describePhrase(g *gap, rank int) {
	c, k := &v.choice, &v.candidates[rank]
	word, anchor, governor := *v.at(k.word), v.at(k.anchor), v.at(g.governor)
	place := k.word
	if k.gap != 0 {
		other := &v.gaps[k.gap-1]
		place, word = other.position, wordHashes{label: hash(other.role), tag: hash(other.family), lemma: v.at(other.governor).label}
	}
	direction := side(place, g.position) + 3*side(place, k.anchor)
	frame := v.frame(k.anchor)
	inGraph := hash(0)
	if arc := v.arc(g.governor, k.word); arc != nil {
		inGraph = hashing.Of(arc.Label)
	}
	c.section(1)
	c.add(word.label, k.path, direction)
	c.add(word.label, k.last, frame)
	c.add(word.label, hash(k.steps), hash(k.subjects))
	c.add(word.label, anchor.lemma, k.last)
	c.add(word.label, hash(rank), direction)
	c.add(word.label, verbClasses[anchor.lemma], hash(k.steps))
	c.add(word.label, word.tag, anchor.tag)
	c.add(word.lemma, governor.label, 0)
	c.add(word.tag, governor.lemma, 0)
	c.add(word.tag, k.path, v.at(g.position).tag)
	c.add(inGraph, k.path, 0)
	c.add(inGraph, word.label, hash(k.subjects))
	c.add(bucket(place-g.position), word.label, 0)
	if k.word != 0 {
		left, right := v.Edges(k.word)
		c.add(bucket(left-g.position-1), v.at(left).tag, word.label)
		c.add(bucket(right-g.position), v.at(right+1).tag, word.label)
		c.add(v.at(left).lemma, v.at(g.governor).tag, 0)
		c.add(v.at(left-1).tag, word.label, direction)
	}
	if v.isLooselyControlled(g) { // "kept her from _ going", but "helped her by _ going"
		marker := v.at(g.position).lemma
		c.section(2)
		c.add(marker, word.label, hash(k.steps))
		c.add(marker, word.label, frame)
		c.add(marker, word.label, direction)
		c.add(marker, word.label, anchor.lemma)
	}
}

// describeWhPhrase describes a candidate for a moved phrase.
func (v *view) describeWhPhrase(i, rank int) {
	g, c, k := &v.gaps[i], &v.choice, &v.candidates[rank]
	word, place := *v.at(k.word), k.word
	if k.gap != 0 {
		other := &v.gaps[k.gap-1]
		place, word = other.position, wordHashes{tag: hashing.Of(other.kind)}
	}
	between := hash(0) // earlier gaps that it may have filled already
	for j := range i {
		between += flag(v.gaps[j].kind == g.kind && v.gaps[j].position >= place)
	}
	above := flag(v.Dominates(k.anchor, g.governor)) + flag(k.anchor == g.governor)
	c.section(1)
	c.add(word.tag, k.path, hash(rank))
	c.add(word.tag, word.label, hash(g.role))
	c.add(word.lemma, v.at(place-1).tag, 0)
	c.add(word.tag, above, between)
	c.add(hash(rank), between, above)
	c.add(bucket(g.position-place), hash(g.role), between)
	c.add(word.tag, flag(k.word != 0 && v.Child(k.word, udtree.Case) != 0), v.at(place+1).tag)
}
