package antecedent

// Treebanks disagree, above all on whether the subject of "She left, smiling" is co-indexed. So a sentence has a style:
// it is like the training corpora of one convention or of the other. Some features and all blends are learned for each.
const (
	firstStyle = iota
	secondStyle
	styles
)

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

func (v *view) blendOf(group int) int { return group*styles + v.style }
