package train

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/gob"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/arcmill/arcmill/internal/learn/evaluate"
	"github.com/arcmill/arcmill/internal/learn/nettrain"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/nlp/traces/antecedent"
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/stages"
)

// parse is what models made of a sentence's words. Its traces have no antecedents.
type parse struct {
	Sentence *sentence.Sentence
	// Guesses are the traces that the tagger thought possible, and Doubts its other runners-up and the parser's.
	Guesses []antecedent.Guess
	Doubts  []treebank.Doubt
}

type parses []parse

func (p parses) MarshalBinary() ([]byte, error) {
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode([]parse(p))
	return data.Bytes(), err
}

func readParses(data []byte) (parses, error) {
	var p []parse
	err := gob.NewDecoder(bytes.NewReader(data)).Decode(&p)
	return p, err
}

// savedSentences is how many parses go into one checkpoint.
const savedSentences = 1024

// label has one model, or the vote of several, parse the words of the sentences, on all cores.
//
// A pretrained encoder takes hours over a large text, so its parses are kept among the checkpoints. They are named after
// the networks, so they outlast changes to a model's other parts, and all recipes that label the same sentences share them.
func (r *run) label(ctx context.Context, sentences []*treebank.Sentence, keepTags bool, models ...*components.Model) (parses, error) {
	slow := slices.ContainsFunc(models, func(m *components.Model) bool { return m.Network.Shape.Pretrained() })
	identity := []any{each(models, networkDigest), models[0].Antecedents != nil, keepTags}
	all, finished, reporting := make(parses, len(sentences)), 0, sync.Mutex{}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for first := 0; first < len(sentences) && ctx.Err() == nil; first += savedSentences {
		group.Go(func() (err error) {
			chunk := sentences[first:min(first+savedSentences, len(sentences))]
			work := func() (parses, error) { return parseAll(ctx, bare(chunk, keepTags), keepTags, models) }
			var done parses
			if slow {
				done, err = remembered(r.checkpoint("labels", identity, digestOf(chunk)), readParses, work)
			} else {
				done, err = work()
			}
			reporting.Lock()
			defer reporting.Unlock()
			finished += copy(all[first:], done)
			r.Progress.bar(float64(finished)/float64(len(all)), "labelling")
			return err
		})
	}
	if err := group.Wait(); err != nil || finished == len(all) {
		return all, err
	}
	return nil, context.Canceled
}

func parseAll(ctx context.Context, sentences []*sentence.Sentence, keepTags bool, models []*components.Model) (parses, error) {
	first := *models[0]
	doubter := nettrain.NewDoubter(&first)
	first.StandIn = doubter
	analyser, err := evaluate.NewAnalyser(stages.Options{KeepTags: keepTags}, append([]*components.Model{&first}, models[1:]...)...)
	if err != nil {
		return nil, err
	}
	guesses, err := analyser.Analyse(ctx, sentences, 1)
	if err != nil {
		return nil, err
	}
	done := make(parses, len(sentences))
	for i, s := range sentences {
		for k, t := range s.Traces {
			s.Traces[k] = sentence.Trace{Type: t.Type, Position: t.Position, Governor: t.Governor}
		}
		s.Arcs = slices.DeleteFunc(s.Arcs, func(arc sentence.Arc) bool { return arc.Origin != sentence.FromParser })
		done[i] = parse{s, guesses[i], doubter.Doubts[i]}
	}
	return done, nil
}

func networkDigest(m *components.Model) [sha256.Size]byte {
	data, _ := m.Network.MarshalBinary() // it writes to memory and cannot fail
	if m.Linear != nil {
		weights, _ := m.Linear.MarshalBinary()
		data = slices.Concat(data, weights)
	}
	return sha256.Sum256(data)
}

// addLabelled adds parses to the training data, as a corpus that annotates all that their model finds.
func (r *run) addLabelled(name string, weight float64, labelled parses, by *components.Model) {
	c := corpus{path: name, labeller: by, Corpus: nettrain.Corpus{Weight: weight, ModelLabelled: true}}
	for _, p := range labelled {
		c.Sentences = append(c.Sentences, &treebank.Sentence{
			Sentence: *p.Sentence, Doubts: p.Doubts, ModelLabelled: true, HasSyntax: true, HasGraph: true,
			HasTraces: len(by.Tags.Gaps) > 1, HasEntities: len(by.Tags.Entities) > 0, EntityTypes: by.Tags.Entities,
		})
	}
	c.digest = digestOf(c.Sentences)
	r.train = append(r.train, c)
	r.Progress.say("%s: %d model-labelled words", name, words(c.Sentences))
}

// renumberDoubts gives the labellers' doubts the numbers of this model's classes and moves, which must be settled by now.
func (r *run) renumberDoubts() {
	for i, c := range r.train {
		if c.labeller != nil {
			numbers := nettrain.Renumber(c.labeller, r.model)
			for _, s := range c.Sentences {
				s.Doubts = numbers.Doubts(s.Doubts)
			}
			r.train[i].labeller = nil
		}
	}
}
