package evaluate

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/nlp/traces/antecedent"
	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/stages"
)

// Analyser parses sentences that already have their words, through the same stages as arcmill parse.
// Any number of goroutines may use it.
type Analyser struct{ steps []pipeline.Stage }

// NewAnalyser returns an analyser for one model or an ensemble.
func NewAnalyser(options stages.Options, models ...*components.Model) (*Analyser, error) {
	public := make([]*model.Model, len(models))
	for i, m := range models {
		public[i] = components.Wrap[model.Model](m)
	}
	steps, err := stages.New(options, public...)
	if err != nil {
		return nil, err
	}
	// Segment would split a long sentence, and link would take the sentences for a document.
	return &Analyser{steps[1 : len(steps)-1]}, nil
}

// Analyse parses the sentences in place, on as many goroutines as workers says. No sentence may be empty.
// It returns, for each sentence, the traces that the tagger thought possible.
func (a *Analyser) Analyse(ctx context.Context, sentences []*sentence.Sentence, workers int) ([][]antecedent.Guess, error) {
	guesses := make([][]antecedent.Guess, len(sentences))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for start := 0; start < len(sentences); start += batchSentences {
		end := min(start+batchSentences, len(sentences))
		group.Go(func() error { return a.analyseBatch(ctx, sentences[start:end], guesses[start:end]) })
	}
	return guesses, group.Wait()
}

func (a *Analyser) analyseBatch(ctx context.Context, sentences []*sentence.Sentence, guesses [][]antecedent.Guess) error {
	rows := make([]sentence.Sentence, len(sentences))
	for i, s := range sentences {
		rows[i] = *s
	}
	batch := &pipeline.Batch{Documents: []pipeline.Document{{Layout: pipeline.Segmented, Sentences: rows}}}
	for k, step := range a.steps {
		if err := step.Process(ctx, batch); err != nil {
			return err
		}
		if k == 0 {
			tagger := batch.Work.(interface{ Guesses(int) []antecedent.Guess })
			for i := range guesses {
				guesses[i] = slices.Clone(tagger.Guesses(i))
			}
		}
	}
	for i, s := range sentences {
		*s = rows[i]
	}
	return nil
}
