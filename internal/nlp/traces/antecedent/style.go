package antecedent

import "github.com/arcmill/arcmill/internal/nlp/traces/udtree"

// Convention is how a treebank co-indexes. Treebanks disagree, above all on whether the subjects of "She left, smiling" and
// "She won by cheating" have an antecedent. So some features are learned apart for each convention.
type Convention int

// The conventions.
const (
	// Penn indexes both subjects, as the WSJ does.
	Penn Convention = iota
	// Craft seldom indexes either.
	Craft
	// Sparing indexes the first but never the second, as OntoNotes does. A model learns from it and does not follow it.
	Sparing
)

// A sentence's words give it a style: it is like the corpora of Craft, or like the others. All blends are learned for each.
const (
	firstStyle = iota
	secondStyle
	styles
)

func (v *view) style() int { return int(flag(v.convention == Craft)) }

// describeStyle sets up the choice of the sentence's style by its words.
func (v *view) describeStyle() *Choice {
	c := &v.choice
	c.reset(chooseStyle, unblended)
	c.endOption(0)
	for _, word := range v.hashes[:v.Len()+1] { // the root's is the bias
		c.Features = append(c.Features, place(chooseStyle, word.lemma))
	}
	c.endOption(0)
	return c
}

func (v *view) blendOf(group int) int { return group*styles + v.style() }

// isLooselyControlled reports whether a gap is a subject that Sparing leaves without an antecedent: that of a clause under
// a preposition, or of an infinitive under an adjective or adverb. A tagger that learned from such trees is no judge of it.
func (v *view) isLooselyControlled(g *gap) bool {
	if !v.extended || g.family != controlled || g.role != subject {
		return false
	}
	return v.hasTag(g.position, udtree.Preposition|udtree.To) && !v.hasTag(g.position+1, udtree.To) || v.Is(g.position, "order") ||
		v.To(g.governor) != 0 && v.hasTag(v.Words[g.governor].Head, udtree.Adjective|udtree.Adverb)
}
