package nettrain

import (
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/nlp/network"
	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/sentence"
)

// moveHead stands for the parser's choice among the tagger's heads.
const moveHead = network.Heads

// leastDoubt is the probability below which a runner-up is not worth keeping.
const leastDoubt = 0.02

// Doubter runs a teacher's network, and notes each choice in which it had a runner-up.
// A student that learns those too is not pushed to be sure of what the teacher was not.
type Doubter struct {
	network.Runner
	scheme *parser.Scheme
	// Doubts has a list for each sentence that it has seen, and batch is its end.
	Doubts, batch [][]treebank.Doubt
	chances       []float32
}

// NewDoubter returns a stand-in for the model's network.
func NewDoubter(m *components.Model) *Doubter {
	return &Doubter{Runner: m.Network.NewWorker(), scheme: m.Scheme}
}

// Tag implements network.Runner.
func (d *Doubter) Tag(sentences []*sentence.Sentence, choose network.Chooser) {
	d.Doubts = append(d.Doubts, make([][]treebank.Doubt, len(sentences))...)
	d.batch = d.Doubts[len(d.Doubts)-len(sentences):]
	d.Runner.Tag(sentences, func(i, position int, scores *network.Scores) (tag, gap int32) {
		for head := range network.Heads {
			if d.chances = append(d.chances[:0], scores[head]...); len(d.chances) > 0 {
				d.note(i, wordChoice(head, position))
			}
		}
		return choose(i, position, scores)
	})
}

// Score implements parser.Scorer.
func (d *Doubter) Score(states []*parser.State, scores []float32) {
	d.Runner.Score(states, scores)
	var features parser.Features
	for i, state := range states {
		d.chances = append(d.chances[:0], scores[i*d.scheme.Stride():][:d.scheme.Stride()]...)
		d.scheme.Mask(state.Legal(), d.chances)
		state.Features(&features)
		d.note(state.Sentence, moveChoice(&features))
	}
}

func (d *Doubter) note(sentence int, choice treebank.Choice) {
	kernel.Softmax(d.chances)
	best := kernel.ArgMax(d.chances)
	top := d.chances[best]
	d.chances[best] = 0
	if second := kernel.ArgMax(d.chances); d.chances[second] >= leastDoubt {
		share := d.chances[second] / (top + d.chances[second])
		d.batch[sentence] = append(d.batch[sentence], treebank.Doubt{Choice: choice, Best: int16(best), Second: int16(second), Share: share})
	}
}

func wordChoice(head network.Head, position int) treebank.Choice {
	return treebank.Choice{int16(head), int16(position)}
}

func moveChoice(f *parser.Features) treebank.Choice {
	return treebank.Choice{int16(moveHead), int16(f.Words[0]), int16(f.Words[1]), int16(f.Words[3])}
}

// Renumbering gives the classes and moves of one model the numbers that they have in another, or -1.
type Renumbering [moveHead + 1][]int

// Renumber matches classes and moves by their names.
func Renumber(from, to *components.Model) (r Renumbering) {
	for head := range r {
		known := classNames(to, network.Head(head))
		for _, name := range classNames(from, network.Head(head)) {
			r[head] = append(r[head], slices.Index(known, name))
		}
	}
	return r
}

// Doubts changes a teacher's doubts in place, and returns those that the student can express.
func (r *Renumbering) Doubts(doubts []treebank.Doubt) []treebank.Doubt {
	for i := range doubts {
		d := &doubts[i]
		d.Best, d.Second = int16(r[d.Choice[0]][d.Best]), int16(r[d.Choice[0]][d.Second])
	}
	return slices.DeleteFunc(doubts, func(d treebank.Doubt) bool { return d.Best < 0 || d.Second < 0 })
}

// soften moves a share of the right class's probability to the teacher's runner-up, in the gradient of a choice's scores.
func (e *example) soften(choice treebank.Choice, right int32, scores, gradient []float32, weight float32) {
	for _, d := range e.doubts {
		if d.Choice != choice {
			continue
		}
		other, share := d.Second, d.Share
		if int32(other) == right { // a later stage overruled the network
			other, share = d.Best, 0.3
		} else if int32(d.Best) != right {
			continue
		}
		if scores[other] > forbidden {
			gradient[right] += weight * share
			gradient[other] -= weight * share
		}
		return
	}
}
