package tracetrain

import "github.com/arcmill/arcmill/internal/nlp/traces/antecedent"

// usualBlend holds without held-out sentences, and is what few of them are drawn towards.
var usualBlend = antecedent.Blend{Parse: 0.7, Tagger: 0.5}

const (
	calibrationSteps = 200
	calibrationRate  = 0.3
	// usualExamples is how many examples usualBlend is worth.
	usualExamples = 10
)

// fitBlends fits each blend to its held-out examples by gradient ascent.
func fitBlends(m *antecedent.Model, examples []example) {
	var groups [len(m.Blends)][]*example
	for i := range examples {
		groups[examples[i].Blend] = append(groups[examples[i].Blend], &examples[i])
	}
	m.Blends[0] = antecedent.Blend{Parse: 1}
	for group := antecedent.FirstBlended; group < len(m.Blends); group++ {
		m.Blends[group] = usualBlend
		for range calibrationSteps {
			improveBlend(m, &m.Blends[group], groups[group])
		}
	}
}

func improveBlend(m *antecedent.Model, b *antecedent.Blend, examples []*example) {
	step := antecedent.Blend{
		Parse: usualExamples * (usualBlend.Parse - b.Parse), Tagger: usualExamples * (usualBlend.Tagger - b.Tagger), Nothing: -usualExamples * b.Nothing / 4,
	}
	var scores []float32
	for _, e := range examples {
		scores = m.Score(&e.Choice, scores)
		e.gradients(scores)
		step.Nothing += scores[0]
		for i, gradient := range scores {
			step.Parse += gradient * m.ParseScore(&e.Choice, i)
			step.Tagger += gradient * e.Tagger[i]
		}
	}
	rate := calibrationRate / float32(len(examples)+usualExamples)
	*b = antecedent.Blend{Parse: b.Parse + rate*step.Parse, Tagger: b.Tagger + rate*step.Tagger, Nothing: b.Nothing + 4*rate*step.Nothing}
}
