// Package coreftrain learns the linker of a finished model, on that model's own parses and states.
//
// Each epoch the linker so far links the corpora, and a float32 twin of its network learns from the choices that it met.
// So it learns with the chains that it will really have, mistakes included.
package coreftrain

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/arcmill/arcmill/internal/learn/corefcorpus"
	"github.com/arcmill/arcmill/internal/learn/evaluate"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/nlp/coref"
	"github.com/arcmill/arcmill/internal/nlp/envelope"
	"github.com/arcmill/arcmill/internal/nlp/wordtable"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// Recipe is the linker's part of a training recipe.
type Recipe struct {
	// Credits join those of the model.
	Credits []envelope.Credit `json:"credits,omitempty"`
	Train   []Corpus          `json:"train,omitempty"`
	// Dev is scored. Those of its corpora that mark all mentions also calibrate the confidence and choose the threshold.
	Dev []Corpus `json:"dev,omitempty"`
	// Teacher is a model with a linker, as a file or by its name. It links Taught, which is raw text
	// in which a line is a paragraph and a blank line ends a document.
	Teacher string   `json:"teacher,omitempty"`
	Taught  []Corpus `json:"taught,omitempty"`
	// Raw is text from which the genders of first names and the animacy of nouns are counted.
	Raw []string `json:"raw,omitempty"`
	// Members is the number of small networks that learn apart and whose scores are averaged. Each costs as much time.
	// By default there is one, and there are four on a pretrained encoder.
	Members int `json:"members,omitempty"`
	// Epochs is 10 by default.
	Epochs int `json:"epochs,omitempty"`
	// Dropout is 0.4 by default.
	Dropout float32 `json:"dropout,omitempty"`
	// Precision is the share of pronouns' referents that must be right on Dev. By default it is 0.85.
	Precision float64 `json:"precision,omitempty"`
}

// Corpus is a file that package corefcorpus reads, or raw text for the teacher.
type Corpus struct {
	Path string `json:"path"`
	// Weight is how many times an epoch reads it. By default it is 1.
	Weight float64 `json:"weight,omitempty"`
	// Partial says that it marks only some kinds of thing, so that its other phrases are unknown rather than unlinked.
	Partial bool `json:"partial,omitempty"`
	// ModelLabelled credits the marks to a model.
	ModelLabelled bool `json:"model_labelled,omitempty"`
	// Words is how much of raw text the teacher links. By default it links all.
	Words int `json:"words,omitempty"`
}

// Check reports a recipe that cannot be followed.
func (r *Recipe) Check() error {
	switch {
	case len(r.Train) == 0 && r.Teacher == "":
		return errors.New("the linker has nothing to learn from; give it train corpora or a teacher")
	case (r.Teacher == "") != (len(r.Taught) == 0):
		return errors.New("the linker's teacher and its taught text go together")
	case len(r.Dev) == 0:
		return errors.New("the linker has no dev corpus to calibrate its confidence on; give it one")
	case r.Members < 0 || r.Members > 16:
		return fmt.Errorf("the linker cannot have %d members; give it 1 to 16", r.Members)
	case r.Epochs < 0 || r.Precision < 0 || r.Precision > 1 || r.Dropout < 0 || r.Dropout >= 1:
		return errors.New("the linker's epochs must be positive, and its precision and dropout between 0 and 1")
	}
	for _, list := range [][]Corpus{r.Train, r.Dev, r.Taught} {
		for _, c := range list {
			if c.Path == "" || c.Weight < 0 || c.Words < 0 {
				return fmt.Errorf("the linker's corpus %q needs a path, and no negative weight or words", c.Path)
			}
		}
	}
	return nil
}

// Workshop is what the training around this one provides.
type Workshop struct {
	// Open opens the teacher.
	Open    func(ctx context.Context, name string) (*components.Model, error)
	Seed    uint64
	Workers int
	// Locate turns a path of the recipe into one that can be opened.
	Locate func(path string) string
	// ReadRaw reads text as parse does, and returns a digest of it.
	ReadRaw func(paths []string, take func(pipeline.Document)) (digest string, err error)
	// Remember returns what work gave before for the same kind and dependencies, or else does it.
	Remember func(kind string, dependsOn []any, work func() ([]byte, error)) ([]byte, error)
	Say      func(format string, args ...any)
}

// training is one run of Learn.
type training struct {
	Workshop
	Recipe
	model *components.Model
	// start is the linker that this one goes on from, or nil.
	start  *coref.Model
	words  wordtable.Table
	random *rand.Rand
}

// corpus is parsed, and ready to be linked.
type corpus struct {
	Corpus
	documents []corefcorpus.Document
	lessons   []*lesson
}

// Learn gives a model a linker, which goes on from any that it has, and adds the linker's corpora and scores to its description.
func Learn(ctx context.Context, m *components.Model, recipe Recipe, workshop Workshop) (err error) {
	if m.Threads != nil {
		return errors.New("a parser that threads gaps cannot have a linker; leave the linker out of the recipe")
	}
	t := &training{Workshop: workshop, Recipe: recipe, model: m, start: m.Linker, random: rand.New(rand.NewPCG(workshop.Seed, 2))}
	m.Linker = nil
	t.Epochs, t.Dropout, t.Precision = cmp.Or(t.Epochs, 10), cmp.Or(t.Dropout, 0.4), cmp.Or(t.Precision, 0.85)
	if t.Members = cmp.Or(t.Members, 1); t.start != nil {
		t.Members = t.start.Width() / width
	} else if recipe.Members == 0 && m.Network.Shape.Pretrained() {
		t.Members = 4
	}
	var train, dev []*corpus
	if train, err = t.read(t.Train); err != nil {
		return err
	}
	if dev, err = t.read(t.Dev); err != nil {
		return err
	}
	if t.words, err = t.learnWords(ctx); err != nil {
		return err
	}
	taught, err := t.teach(ctx)
	if err != nil {
		return err
	}
	train = append(train, taught...)
	for _, c := range slices.Concat(train, dev) {
		if c.lessons, err = t.parse(ctx, m, c.documents); err != nil {
			return fmt.Errorf("%s: %w", c.Path, err)
		}
		for i, l := range c.lessons {
			l.mark(&c.documents[i], c.Partial, t.words)
		}
	}
	if m.Linker, err = t.fit(ctx, train, dev); err != nil {
		return err
	}
	t.calibrate(m.Linker, dev)
	t.describe(train, dev)
	return nil
}

func (t *training) read(list []Corpus) (corpora []*corpus, _ error) {
	for _, c := range list {
		documents, err := corefcorpus.Read(t.Locate(c.Path), t.model.Segmenter.NewSegmenter().Segment)
		if err != nil {
			return nil, err
		}
		corpora = append(corpora, &corpus{Corpus: c, documents: documents})
	}
	return corpora, nil
}

// score links a corpus.
func (c *corpus) score(model *coref.Model) envelope.Scores {
	linker, parsed := model.NewLinker(), make([][]sentence.Sentence, len(c.lessons))
	for i, l := range c.lessons {
		linker.Link(l.Rows, l.heads(model), l.quotations)
		parsed[i] = l.Rows
	}
	return evaluate.Links(c.documents, parsed).Figures()
}

func (t *training) describe(train, dev []*corpus) {
	d := &t.model.Description
	for _, c := range train {
		words := 0
		for _, l := range c.lessons {
			words += countWords(l.Rows)
		}
		d.Corpora = appendNew(d.Corpora, envelope.Corpus{Path: c.Path, Words: words, ModelLabelled: c.ModelLabelled})
	}
	d.Credits = appendNew(d.Credits, t.Credits...)
	if d.Scores = maps.Clone(d.Scores); d.Scores == nil {
		d.Scores = map[string]envelope.Scores{}
	}
	for _, c := range dev {
		scores := c.score(t.model.Linker)
		t.Say("linker on %s: %s", c.Path, scores)
		for measure, score := range d.Scores[c.Path] { // a treebank may serve both the parser and the linker
			if _, isOwn := scores[measure]; !isOwn {
				scores[measure] = score
			}
		}
		d.Scores[c.Path] = scores
	}
}

func countWords(rows []sentence.Sentence) (words int) {
	for i := range rows {
		words += len(rows[i].Tokens)
	}
	return words
}

// appendNew returns a copy of a list, which a base model shares, with the items that it lacks.
func appendNew[T comparable](list []T, items ...T) []T {
	return slices.Concat(list, slices.DeleteFunc(slices.Clone(items), func(item T) bool { return slices.Contains(list, item) }))
}
