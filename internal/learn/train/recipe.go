// Package train learns a whole model from a recipe.
package train

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/coreftrain"
	"github.com/arcmill/arcmill/internal/learn/nettrain"
	"github.com/arcmill/arcmill/internal/nlp/envelope"
	"github.com/arcmill/arcmill/internal/nlp/network"
	"github.com/arcmill/arcmill/parser"
)

// Recipe is all that decides a model.
type Recipe struct {
	Name    string            `json:"name,omitempty"`
	Licence string            `json:"licence,omitempty"`
	Credits []envelope.Credit `json:"credits,omitempty"`

	// Folder is where the recipe's file lies.
	Folder string `json:"-"`
	// Root is the folder that relative paths start from.
	Root  string   `json:"-"`
	Train []Corpus `json:"train"`
	Dev   []Corpus `json:"dev"`
	// Penn is one of PennMethods: what to learn from Penn trees. By default it follows from the corpora.
	Penn string `json:"penn,omitempty"`
	// Raw lists files and folders of plain text, for word vectors and for the teachers to label.
	Raw []string `json:"raw,omitempty"`
	// Text says how to learn the segmenter, the lemmas and the language check.
	Text Reading `json:"text,omitzero"`

	// Base is a finished model, as a file or by its name, which goes on learning. It takes the place of an Encoder.
	Base string `json:"base,omitempty"`
	// Encoder names a pretrained encoder on the Hugging Face hub, or a folder that holds one.
	Encoder string `json:"encoder,omitempty"`
	// EncoderLayers is how many of its lower layers are used. By default all are.
	EncoderLayers int `json:"encoder_layers,omitempty"`
	// HeadVote is the weight with which such a model's scores for each word's head vote on the parser's moves.
	HeadVote float32 `json:"head_vote,omitempty"`
	// Start holds changes to this recipe. They give a first network, from which this one's starts.
	Start json.RawMessage `json:"start,omitempty"`
	// RecastWords is how many words of headlines, datelines and other kinds that corpora lack are made from English clauses.
	// An epoch reads a third of them.
	RecastWords int `json:"recast_words,omitempty"`
	// AntecedentWords bounds the words of Penn trees that are parsed to learn antecedents from. By default all are.
	AntecedentWords int `json:"antecedent_words,omitempty"`
	// LeastExtra is the confidence below which an arc beyond the tree is left out.
	LeastExtra float32 `json:"least_extra,omitempty"`

	Learner  string `json:"learner"`
	System   string `json:"system"`
	Backward bool   `json:"backward,omitempty"`
	// Direct lifts only the arcs that cross, as the 2008 paper does.
	Direct  bool              `json:"direct,omitempty"`
	Network nettrain.Settings `json:"network"`
	Seed    uint64            `json:"seed"`
	// Workers is the number of shards in a batch, which affects rounding and dropout. By default it is the number of cores.
	Workers int `json:"workers,omitempty"`

	// Teacher is a finished model, as a file or by its name. It labels the texts in Taught.
	Teacher string `json:"teacher,omitempty"`
	Taught  []Text `json:"taught,omitempty"`
	// Scout holds changes to this recipe. They give a small model, which picks the hard sentences of those texts.
	Scout json.RawMessage `json:"scout,omitempty"`
	// SecondRound may be nil.
	SecondRound *SecondRound `json:"second_round,omitempty"`

	// Teachers holds changes to this recipe. Each gives a model, and their vote labels the raw text.
	Teachers []json.RawMessage `json:"teachers,omitempty"`
	// TaughtWeight is the share of that text in each epoch.
	TaughtWeight float64 `json:"taught_weight,omitempty"`

	// Linker is learned last. Without it, the corpora of Train and Dev that mark mentions teach one.
	Linker *coreftrain.Recipe `json:"linker,omitempty"`
	// relinks says that the linker starts afresh, although the base may have one.
	relinks bool
}

// Corpus is a treebank file or folder.
type Corpus struct {
	Path string `json:"path"`
	// Weight is how many times an epoch reads the corpus. By default it is 1.
	Weight float64 `json:"weight,omitempty"`
	// DeriveTraces reads some types of trace off English UD graphs.
	DeriveTraces bool `json:"derive_traces,omitempty"`
	// Words keeps only a sample of about so many words.
	Words int `json:"words,omitempty"`
	// Convert gives English Penn trees UD graphs: a model's, corrected by their brackets.
	Convert bool `json:"convert,omitempty"`
	// RepeatRare is how many more times an epoch reads a Penn tree with a rare construction.
	RepeatRare int `json:"repeat_rare,omitempty"`
	// EntityTypes renames the corpus's types of entity. Those that it leaves out are dropped.
	EntityTypes map[string]string `json:"entity_types,omitempty"`
	// ModelLabelled credits the annotation to a model, where the file's format cannot say so.
	ModelLabelled bool `json:"model_labelled,omitempty"`
}

// Corpora gives each path the default settings.
func Corpora(paths []string) []Corpus {
	return each(paths, func(path string) Corpus { return Corpus{Path: path} })
}

// Default returns the recipe that flags and recipe files change.
func Default() Recipe {
	return Recipe{
		Learner: learners[0].name, System: parser.Systems()[0], Seed: 1, TaughtWeight: 0.25,
		Network: nettrain.Settings{
			Shape:  network.Shape{Embedding: 128, Width: 128, TagLayers: 2, ParseLayers: 1, Hidden: 128},
			Epochs: 30, BatchWords: 1000, Rate: 0.003, Decay: 0.03, Dropout: 0.25,
		},
	}
}

// withEncoder returns the default for a pretrained encoder, which needs few epochs and wider heads.
func withEncoder(name string) Recipe {
	r := Default()
	r.Encoder, r.HeadVote = name, 1
	n := &r.Network
	n.Width, n.Hidden, n.Epochs, n.BatchWords, n.Rate, n.AdapterRate, n.Dropout = 256, 256, 10, 500, 0.002, 0.001, 0.2
	return r
}

// DefaultFor returns the default for a base, a pretrained encoder, or neither.
func DefaultFor(base, encoder string) Recipe {
	r := Default()
	if base != "" {
		r = withBase(base)
	} else if encoder != "" {
		r = withEncoder(encoder)
	}
	r.Encoder = encoder
	return r
}

// ReadRecipe reads a JSON file of changes to the default. A base or an encoder that is not empty overrides the file's.
func ReadRecipe(path, base, encoder string) (Recipe, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return Recipe{}, fmt.Errorf("reading the recipe: %w", err)
	}
	r, err := Default().changed(data)
	if base, encoder = cmp.Or(base, r.Base), cmp.Or(encoder, r.Encoder); err == nil {
		r, err = DefaultFor(base, encoder).changed(data)
	}
	r.Base, r.Encoder, r.Folder = base, encoder, filepath.Dir(path)
	if err != nil {
		return Recipe{}, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

// changed returns a copy with the fields that the JSON names replaced.
func (r Recipe) changed(changes []byte) (Recipe, error) {
	// Decoding writes into a list's old elements, so lists start empty and are put back if they stay so.
	next := r
	next.Credits, next.Train, next.Dev, next.Raw, next.Teachers, next.Start = nil, nil, nil, nil, nil, nil
	next.Teacher, next.Taught, next.Scout, next.SecondRound, next.RecastWords = "", nil, nil, nil, 0 // a recipe within a recipe learns from its treebanks alone
	next.Text.Train, next.Text.Raw, next.Linker = nil, nil, nil
	changes = bytes.TrimPrefix(changes, []byte("\ufeff"))
	decoder := json.NewDecoder(bytes.NewReader(changes))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&next); err != nil {
		if syntax := new(json.SyntaxError); errors.As(err, &syntax) {
			err = fmt.Errorf("line %d: %w", 1+bytes.Count(changes[:min(int(syntax.Offset), len(changes))], []byte("\n")), err)
		}
		return r, err
	}
	keep(&next.Credits, r.Credits)
	keep(&next.Train, r.Train)
	keep(&next.Dev, r.Dev)
	keep(&next.Raw, r.Raw)
	keep(&next.Text.Train, r.Text.Train)
	keep(&next.Text.Raw, r.Text.Raw)
	return next, nil
}

func keep[T any](list *[]T, old []T) {
	if *list == nil {
		*list = old
	}
}

// Check reports what is missing from the recipe or makes no sense in it.
func (r Recipe) Check() error {
	n := r.Network
	switch {
	case r.Linker != nil && r.Linker.Check() != nil:
		return r.Linker.Check()
	case r.onlyLinks():
		return nil
	case len(r.Train) == 0 || len(r.Dev) == 0:
		return errors.New("training needs at least one treebank to train on (--train) and one to choose the best epoch on (--dev)")
	case slices.ContainsFunc(r.Train, func(c Corpus) bool { return c.Weight < 0 || c.Weight > 1000 }):
		return errors.New("a corpus's weight must lie between 0 and 1000")
	case !slices.Contains(parser.Systems(), r.System):
		return fmt.Errorf("there is no system %q; choose one of %s", r.System, strings.Join(parser.Systems(), ", "))
	case !slices.Contains(Learners(), r.Learner):
		return fmt.Errorf("there is no learner %q; choose one of %s", r.Learner, strings.Join(Learners(), ", "))
	case n.Epochs < 1 || n.GoldEpochs < 0 || n.RareTraces < 0 || n.BatchWords < 1 || r.Workers < 0:
		return errors.New("epochs and batch_words must be at least 1, and gold_epochs, rare_traces and workers cannot be negative")
	case n.Rate <= 0 || n.Rate > 1 || n.Decay < 0 || n.Decay > 1 || n.Dropout < 0 || n.Dropout >= 1:
		return errors.New("rate, decay and dropout must lie between 0 and 1")
	case n.ParseLayers < 1 || n.TagLayers < 1:
		return errors.New("tag_layers and parse_layers must be at least 1")
	case slices.ContainsFunc(slices.Concat(r.Train, r.Dev), func(c Corpus) bool { return c.Words < 0 || c.RepeatRare < 0 || c.RepeatRare > 100 }) || r.AntecedentWords < 0:
		return errors.New("words and antecedent_words cannot be negative, and repeat_rare must lie between 0 and 100")
	case r.Encoder != "" && (n.AdapterRate <= 0 || n.AdapterRate > 1 || r.HeadVote < 0 || r.HeadVote > 100):
		return errors.New("an encoder needs an adapter_rate between 0 and 1, and a head_vote between 0 and 100")
	case r.Base != "" && (r.Encoder != "" || r.Teacher != "" || r.Start != nil || len(r.Teachers) > 0 || r.Penn != "" || r.Learner != learners[0].name):
		return errors.New("a base (--base) brings its own network and parser, so it takes no encoder, teacher, start, learner or Penn method")
	case n.KeptRate < 0 || n.KeptRate > 1 || n.KeptBlocks < 0 || n.KeptBlocks > 1:
		return errors.New("kept_rate and kept_blocks must lie between 0 and 1")
	case r.LeastExtra < 0 || r.LeastExtra >= 1:
		return errors.New("least_extra must lie between 0 and 1")
	case r.Start != nil && r.Learner != learners[0].name:
		return fmt.Errorf("only the learner %q can start from another model", learners[0].name)
	case (r.Teacher == "") != (len(r.Taught) == 0):
		return errors.New("a teacher (--teacher) and raw text for it to label (--raw, or taught in a recipe) go together")
	case slices.ContainsFunc(r.Taught, func(t Text) bool { return t.Words < 0 || t.Weight < 0 || t.Weight > 1000 }):
		return errors.New("a taught text's words cannot be negative, and its weight must lie between 0 and 1000")
	case r.Start == nil && r.Teacher == "" && slices.ContainsFunc(r.Train, func(c Corpus) bool { return c.Convert }):
		return errors.New("converting Penn trees needs a model to parse them; give the recipe a start or a teacher")
	case len(r.Teachers) > 0 && (len(r.Raw) == 0 || r.TaughtWeight <= 0 || r.TaughtWeight > 1000):
		return errors.New("teachers need raw text to label, and a taught_weight above 0")
	}
	faults := []error{r.checkChanged("start", r.Start), r.checkChanged("scout", r.Scout)}
	for i, changes := range r.Teachers {
		faults = append(faults, r.checkChanged(fmt.Sprint("teacher ", i+1), changes))
	}
	return cmp.Or(cmp.Or(faults...), errors.Join(r.checkPenn(), r.checkSecondRound(), r.checkLinear(), n.Check()))
}

// checkChanged checks a recipe within this one.
func (r Recipe) checkChanged(name string, changes json.RawMessage) error {
	if changes == nil {
		return nil
	}
	changed, err := r.changed(changes)
	if err == nil {
		err = changed.Check()
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}
