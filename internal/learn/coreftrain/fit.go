package coreftrain

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/arcmill/arcmill/internal/learn/autodiff"
	"github.com/arcmill/arcmill/internal/nlp/calibration"
	"github.com/arcmill/arcmill/internal/nlp/coref"
)

const (
	// A step learns from about stepChoices choices, in stretches of up to stretchChoices.
	stepChoices, stretchChoices = 128, 24
	warmUpSteps, averagedSteps  = 50, 1000
	rate, decay                 = 0.003, 0.1
)

// member is a twin with what trains it.
type member struct {
	*twin
	optimizer *autodiff.Optimizer
	tape      *autodiff.Tape
}

// fit learns the network. Each member learns on one core, so the result does not depend on the number of workers.
func (t *training) fit(ctx context.Context, train, dev []*corpus) (model *coref.Model, err error) {
	stateWidth, highest := t.model.Network.Shape.StateWidth(), float32(rate)
	whole, members := newEnsemble(t.Members, stateWidth), make([]member, t.Members)
	if model = t.start; model != nil {
		whole.read(&model.Weights)
		highest /= 4 // so that it keeps most of what it knew
	}
	for k := range members {
		twin := newTwin(t.random.Uint64(), stateWidth, len(train), t.Dropout)
		if t.start != nil {
			whole.handOut(k, twin)
		}
		members[k] = member{twin, autodiff.NewOptimizer(twin.Parameters), twin.NewTape()}
		members[k].tape.Random = rand.New(rand.NewPCG(t.random.Uint64(), 0))
	}
	for epoch := range t.Epochs {
		stretches, choices := t.collect(train, model)
		if choices == 0 {
			return nil, errors.New("the linker's corpora leave it no choice to learn from; give it more documents")
		}
		var group errgroup.Group
		group.SetLimit(t.Workers)
		for k, m := range members {
			group.Go(func() error {
				err := m.pass(ctx, slices.Clone(stretches), func(done int) float32 {
					return highest * (1.02 - (float32(epoch)+float32(done)/float32(choices))/float32(t.Epochs))
				})
				m.optimizer.WithAverage(func() { whole.takeIn(k, m.twin) })
				return err
			})
		}
		if err := group.Wait(); err != nil {
			return nil, err
		}
		weights := whole.weights()
		weights.Words = t.words
		for basis := range weights.Curves {
			weights.Curves[basis] = calibration.Knots
		}
		if model, err = weights.Assemble(stateWidth); err != nil {
			return nil, err
		}
		t.Say("linker, epoch %d: %d choices; %s", epoch+1, choices, dev[0].score(model))
	}
	return model, nil
}

// pass learns from the stretches once, in an order of the member's own.
func (m member) pass(ctx context.Context, stretches []stretch, rateAfter func(choices int) float32) error {
	m.tape.Random.Shuffle(len(stretches), func(a, b int) { stretches[a], stretches[b] = stretches[b], stretches[a] })
	for done := 0; len(stretches) > 0 && ctx.Err() == nil; {
		n := 0
		for before := done; n < len(stretches) && done-before < stepChoices; n++ {
			done += len(stretches[n].choices)
		}
		m.learn(m.tape, stretches[:n])
		warmed := min(1, float32(m.optimizer.Steps()+1)/warmUpSteps)
		m.optimizer.Step([]*autodiff.Tape{m.tape}, autodiff.Update{Rate: warmed * rateAfter(done), Decay: decay, Window: averagedSteps})
		stretches = stretches[n:]
	}
	return ctx.Err()
}

// collect links the corpora, and returns their choices, each as often as its corpus's weight says.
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
	return stretches, choices
}
