package antecedent

// usualBlend holds without held-out sentences, and is what few of them are drawn towards.
var usualBlend = blend{parse: 0.7, tagger: 0.5}

const (
	calibrationSteps = 200
	calibrationRate  = 0.3
	// usualExamples is how many examples usualBlend is worth.
	usualExamples = 10
)

// calibrate fits each blend to its held-out examples by gradient ascent.
func (m *Model) calibrate(examples []example) {
	var groups [len(m.blends)][]*example
	for i := range examples {
		groups[examples[i].blend] = append(groups[examples[i].blend], &examples[i])
	}
	m.blends[unblended] = blend{parse: 1}
	for group := styles; group < len(m.blends); group++ {
		m.blends[group] = usualBlend
		for range calibrationSteps {
			m.improveBlend(&m.blends[group], groups[group])
		}
	}
}

func (m *Model) improveBlend(b *blend, examples []*example) {
	step := blend{
		usualExamples * (usualBlend.parse - b.parse), usualExamples * (usualBlend.tagger - b.tagger), -usualExamples * b.nothing / 4,
	}
	var scores []float32
	for _, e := range examples {
		scores = m.score(&e.choice, scores)
		e.gradients(scores)
		step.nothing += scores[0]
		for i, gradient := range scores {
			step.parse += gradient * m.parseScore(&e.choice, i)
			step.tagger += gradient * e.tagger[i]
		}
	}
	rate := calibrationRate / float32(len(examples)+usualExamples)
	*b = blend{b.parse + rate*step.parse, b.tagger + rate*step.tagger, b.nothing + 4*rate*step.nothing}
}
