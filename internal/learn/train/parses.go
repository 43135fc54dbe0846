package train

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/arcmill/arcmill/internal/learn/evaluate"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/nlp/traces/antecedent"
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/stages"
)

// parse is what a model made of a sentence's words.
type parse struct {
	Sentence *sentence.Sentence
	// Guesses are the traces that its tagger thought possible.
	Guesses []antecedent.Guess
}

type parses []parse

func (p parses) MarshalBinary() ([]byte, error) { return json.Marshal(p) }

func readParses(data []byte) (p parses, err error) {
	err = json.Unmarshal(data, &p)
	return p, err
}

// savedSentences is how many parses go into one checkpoint.
const savedSentences = 2048

// parseOnce parses the words of gold sentences. A pretrained encoder takes minutes over a corpus, so its parses are
// kept among the checkpoints, under the given identity of the model.
func (r *run) parseOnce(ctx context.Context, gold []*treebank.Sentence, keepTags bool, m *components.Model, identity any) (all parses, err error) {
	analyser, err := evaluate.NewAnalyser(stages.Options{KeepTags: keepTags}, m)
	if err != nil {
		return nil, err
	}
	for chunk := range slices.Chunk(gold, savedSentences) {
		sentences := bare(chunk, keepTags)
		work := func() (parses, error) {
			guesses, err := analyser.Analyse(ctx, sentences, r.recipe.Workers)
			done := make(parses, len(sentences))
			for i, s := range sentences {
				done[i] = parse{s, guesses[i]}
			}
			return done, err
		}
		var done parses
		if m.Network.Shape.Pretrained() {
			done, err = remembered(r.checkpoint("parses", identity, keepTags, sentences), readParses, work)
		} else {
			done, err = work()
		}
		if err != nil {
			return nil, err
		}
		all = append(all, done...)
		r.Progress.bar(float64(len(all))/float64(len(gold)), "parsing")
	}
	return all, nil
}
