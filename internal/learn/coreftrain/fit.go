package coreftrain

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/arcmill/arcmill/internal/learn/autodiff"
	"github.com/arcmill/arcmill/internal/nlp/calibration"
	"github.com/arcmill/arcmill/internal/nlp/coref"
)

// A step learns from about stepChoices choices, in stretches of up to stretchChoices.
var stepChoices, stretchChoices = int(K("step", 128)), 24

var rate, decay = float32(K("rate", 0.003)), float32(K("decay", 0.1))

// fit learns the network. It works on one core, so the result does not depend on the number of workers.
func (t *training) fit(ctx context.Context, train, dev []*corpus) (model *coref.Model, err error) {
	twin := newTwin(t.Seed, t.Width, t.model.Network.Shape.StateWidth(), len(train))
	highest := rate
	if model = t.start; model != nil {
		twin.goOnFrom(&model.Weights)
		highest /= 4 // so that it keeps most of what it knew
	}
	optimizer, tapes := autodiff.NewOptimizer(twin.Parameters), []*autodiff.Tape{twin.NewTape()}
	tapes[0].Random = rand.New(rand.NewPCG(t.Seed, 3))
	for epoch := range t.Epochs {
		stretches, total := t.collect(train, model)
		if total == 0 {
			return nil, errors.New("the linker's corpora leave it no choice to learn from; give it more documents")
		}
		loss, done := 0.0, 0
		for len(stretches) > 0 {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			n, choices := 0, 0
			for ; n < len(stretches) && choices < stepChoices; n++ {
				choices += len(stretches[n].choices)
			}
			loss, done, stretches = loss+twin.learn(tapes[0], stretches[:n]), done+choices, stretches[n:]
			progress := (float32(epoch) + float32(done)/float32(total)) / float32(t.Epochs)
			warm := min(1, float32(optimizer.Steps()+1)/50)
			optimizer.Step(tapes, autodiff.Update{Rate: highest * warm * (1.02 - progress), Decay: decay, Window: int(K("window", 1000))})
		}
		var weights coref.Weights
		optimizer.WithAverage(func() { weights = twin.weights() })
		weights.Words = t.words
		for basis := range weights.Curves {
			weights.Curves[basis] = calibration.Knots
		}
		if model, err = weights.Assemble(twin.stateWidth); err != nil {
			return nil, err
		}
		t.Say("linker, epoch %d: %d choices, loss %.3f; %s", epoch+1, total, loss/float64(total), dev[0].score(model))
	}
	return model, nil
}

// collect links the corpora, and returns their choices in random order, each as often as its corpus's weight says.
func (t *training) collect(train []*corpus, model *coref.Model) (stretches []stretch, choices int) {
	linker := coref.NewUntrainedLinker(t.words)
	if model != nil {
		linker = model.NewLinker()
	}
	for number, c := range train {
		for _, l := range c.lessons {
			copies := int(cmp.Or(c.Weight, 1) + t.random.Float64())
			if copies == 0 {
				continue
			}
			habit := -1
			if number > 0 && (l.partial || l.isQuestion) {
				habit = number
			}
			for some := range slices.Chunk(l.choices(linker, model), stretchChoices) {
				stretches, choices = append(stretches, slices.Repeat([]stretch{{l, some, habit}}, copies)...), choices+copies*len(some)
			}
		}
	}
	t.random.Shuffle(len(stretches), func(a, b int) { stretches[a], stretches[b] = stretches[b], stretches[a] })
	return stretches, choices
}
