package train

import (
	"context"
	"errors"
	"slices"
)

// SecondRound is further teaching. The network of the first round picks the sentences that it is least sure of,
// the teacher labels them, and training goes on with those beside all that it had.
type SecondRound struct {
	Taught []Text  `json:"taught"`
	Epochs int     `json:"epochs"`
	Rate   float32 `json:"rate"`
	// RareTraces takes the place of the network's.
	RareTraces float32 `json:"rare_traces,omitempty"`
}

func (r Recipe) checkSecondRound() error {
	switch s := r.SecondRound; {
	case s == nil:
	case r.Teacher == "" || r.Encoder != "" || r.Learner != learners[0].name:
		return errors.New("a second_round needs a teacher and a recurrent network")
	case len(s.Taught) == 0 || slices.ContainsFunc(s.Taught, func(t Text) bool { return t.Words < 1 || t.Weight < 0 || t.Weight > 1000 }):
		return errors.New("a second_round needs taught texts, each with its number of words and a weight between 0 and 1000")
	case s.Epochs < 1 || s.Rate <= 0 || s.Rate > 1 || s.RareTraces < 0:
		return errors.New("a second_round needs at least one epoch, a rate between 0 and 1, and rare_traces of at least 0")
	}
	return nil
}

func (r *run) teachSecondRound(ctx context.Context) error {
	round := r.recipe.SecondRound
	if round == nil {
		return nil
	}
	r.Progress.say("the second round")
	if err := r.teachTexts(ctx, round.Taught, r.model); err != nil {
		return err
	}
	settings := r.recipe.Network
	settings.Epochs, settings.Rate, settings.RareTraces = round.Epochs, round.Rate, round.RareTraces
	r.from = new(*r.model)
	return r.learnNetwork(ctx, settings)
}
