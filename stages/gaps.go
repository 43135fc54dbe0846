package stages

import (
	"math"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/traces/antecedent"
	"github.com/arcmill/arcmill/sentence"
)

// leastGuess is the probability below which the parse is not asked about a class of gap.
const leastGuess = 0.03

// chooseGap posits traces when they are more likely than not, even if their types share that probability.
// It notes the likely classes, for antecedent recovery to weigh against the parse.
func (m *member) chooseGap(i, position int, scores []float32) int32 {
	classes := m.model.Tags.Gaps
	best := kernel.ArgMax(scores)
	top := scores[best]
	sum := kernel.SumExp(scores, top)
	if best == 0 && sum < 1+leastGuess {
		return 0
	}
	least := top + float32(math.Log(float64(sum*leastGuess)))
	for class := 1; class < len(classes); class++ {
		if scores[class] >= least {
			probability := float32(math.Exp(float64(scores[class]-top))) / sum
			m.guesses[i] = append(m.guesses[i], antecedent.Guess{Position: int32(position), Types: classes[class], Probability: probability})
		}
	}
	if best == 0 && sum > 2 {
		best = 1 + kernel.ArgMax(scores[1:])
	}
	return int32(min(best, len(classes)-1))
}

// writeTraces gives each sentence the traces that were chosen for it.
func (m *member) writeTraces() {
	for i, s := range m.sentences {
		s.Traces = nil
		for position, class := range m.gaps[m.starts[i]:][:len(s.Tokens)+1] {
			for _, kind := range m.model.Tags.Gaps[class] {
				s.Traces = append(s.Traces, sentence.Trace{Type: kind, Position: int32(position)})
			}
		}
	}
}

// retagTraces has the maxent trace tagger choose the gaps afresh, now that the words have their tags.
func (m *member) retagTraces() {
	for i, s := range m.sentences {
		m.guesses[i] = m.guesses[i][:0]
		m.model.TraceTagger.Tag(s, func(position int, scores []float32) int32 {
			gap := m.chooseGap(i, position, scores)
			m.gaps[m.starts[i]+position] = gap
			return gap
		})
	}
}
