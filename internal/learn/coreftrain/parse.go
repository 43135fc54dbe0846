package coreftrain

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/gob"
	"encoding/json"
	"slices"
	"strconv"

	"golang.org/x/sync/errgroup"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/learn/corefcorpus"
	"github.com/arcmill/arcmill/internal/learn/evaluate"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/nlp/quote"
	"github.com/arcmill/arcmill/internal/nlp/value"
	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/stages"
)

// parsed is a document as the stage link would get it.
type parsed struct {
	Rows []sentence.Sentence
	// Words lists the possible heads of each sentence, and States has the network's state for each of them in turn.
	Words  [][]int32
	States []byte
}

// parse returns a model's lessons for some documents.
func (t *training) parse(ctx context.Context, m *components.Model, documents []corefcorpus.Document) (lessons []*lesson, err error) {
	inputs := evaluate.Inputs(documents)
	work := func() ([]parsed, error) { return t.parseAll(ctx, m, inputs) }
	var all []parsed
	if m.Network.Shape.Pretrained() { // other networks parse as fast as a checkpoint is read
		weights, _ := m.Network.MarshalBinary() // it writes to memory and cannot fail
		all, err = remembered(t, "link-parses", []any{sha256.Sum256(weights), digest(inputs)}, work)
	} else {
		all, err = work()
	}
	for _, p := range all {
		value.Fill(p.Rows)
		lessons = append(lessons, &lesson{parsed: p, quotations: quote.Find(p.Rows), stateWidth: m.Network.Shape.StateWidth()})
	}
	return lessons, err
}

// digest covers the words of documents.
func digest(documents []pipeline.Document) []byte {
	hash := sha256.New()
	for _, d := range documents {
		words := []string{d.Text}
		for _, s := range d.Sentences {
			words = append(words, s.Text, strconv.Itoa(len(s.Tokens)), strconv.FormatBool(s.StartsParagraph))
		}
		_ = json.NewEncoder(hash).Encode(words) // neither strings nor a hash can fail
	}
	return hash.Sum(nil)
}

func remembered[T any](t *training, kind string, dependsOn []any, work func() (T, error)) (result T, _ error) {
	data, err := t.Remember(kind, dependsOn, func() ([]byte, error) {
		done, err := work()
		if err != nil {
			return nil, err
		}
		var data bytes.Buffer
		err = gob.NewEncoder(&data).Encode(done)
		return data.Bytes(), err
	})
	if err != nil {
		return result, err
	}
	return result, gob.NewDecoder(bytes.NewReader(data)).Decode(&result)
}

func (t *training) parseAll(ctx context.Context, m *components.Model, inputs []pipeline.Document) ([]parsed, error) {
	all, seeing := make([]parsed, len(inputs)), *m
	seeing.Linker = nil
	seeing.SeeStates = func(s *sentence.Sentence, words []int32, states kernel.Bytes) {
		number, _ := strconv.Atoi(s.DocID) // evaluate.Inputs wrote it
		p := &all[number]
		p.Words, p.States = append(p.Words, slices.Clone(words)), append(p.States, states.Data...)
	}
	if err := t.analyse(ctx, &seeing, inputs); err != nil {
		return nil, err
	}
	for i := range all {
		all[i].Rows = inputs[i].Sentences
		for s := range all[i].Rows {
			all[i].Rows[s].Arcs, all[i].Rows[s].Traces = nil, nil // linking reads only the tree
		}
	}
	return all, nil
}

// documentsAtOnce is how many go into a batch.
const documentsAtOnce = 8

// analyse takes documents through a model's stages, in place.
func (t *training) analyse(ctx context.Context, m *components.Model, documents []pipeline.Document) error {
	steps, err := stages.New(stages.Options{}, components.Wrap[model.Model](m))
	if err != nil {
		return err
	}
	if len(documents) > 0 && documents[0].Layout == pipeline.Segmented {
		steps = steps[1:] // segment would split a long sentence
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(t.Workers)
	for some := range slices.Chunk(documents, documentsAtOnce) {
		group.Go(func() error { return pipeline.Process(ctx, &pipeline.Batch{Documents: some}, steps) })
	}
	return group.Wait()
}
