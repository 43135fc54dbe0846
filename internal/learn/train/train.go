package train

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"runtime"
	"slices"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/nlp/envelope"
	"github.com/arcmill/arcmill/internal/nlp/pretrained"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/sentence"
)

// Options says where training finds and keeps things. They do not affect the model.
type Options struct {
	// Checkpoints is the folder for finished steps and epochs. A run goes on from what it finds there.
	Checkpoints string
	// KeepCheckpoints stops ToFile from removing that folder once the model is written.
	KeepCheckpoints bool
	Progress        *Progress
	// Encoder says how to get a pretrained encoder.
	Encoder pretrained.Options
}

// run is the training of one model.
type run struct {
	Options
	recipe     Recipe
	train, dev corpora
	raw        *rawText
	model      *components.Model
	encoder    *pretrained.Encoder
	// teacher labels raw text, and taught holds the sentences that teachers have labelled.
	teacher *components.Model
	taught  map[hashing.Hash]bool
	// from is the model whose network this one's goes on from, if any: a base, a start or a first round.
	from *components.Model
	// keptClasses are the classes of entity that a base keeps as they are.
	keptClasses []int
	// adaptation is nil except in Adapt.
	adaptation *Adaptation
}

// learners is the table of what can score the parser's moves. A learner gives the run's model its network and scorer.
var learners = []struct {
	name  string
	learn func(*run, context.Context) error
}{
	{"neural", (*run).learnNeural},
	{"maxent", (*run).learnLinear},
	{"svm", (*run).learnLinear},
	{"memory", (*run).learnLinear},
}

// Learners returns the names that a recipe's Learner can have.
func Learners() (names []string) {
	for _, l := range learners {
		names = append(names, l.name)
	}
	return names
}

// Run learns a model.
func Run(ctx context.Context, recipe Recipe, options Options) (*components.Model, error) {
	return (&run{Options: options, recipe: recipe}).learn(ctx)
}

func (r *run) learn(ctx context.Context) (*components.Model, error) {
	r.sortOutMentions()
	if err := cmp.Or(kernel.Check(), r.recipe.Check()); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(r.Checkpoints, 0o755); err != nil {
		return nil, fmt.Errorf("making the folder for checkpoints: %w", err)
	}
	r.recipe.Workers, r.model = cmp.Or(r.recipe.Workers, runtime.GOMAXPROCS(0)), &components.Model{}
	defer func() {
		if r.encoder != nil {
			r.encoder.Close()
		}
	}()
	r.taught = map[hashing.Hash]bool{}
	steps := []step{
		r.read, r.openEncoder, r.openTeacher, r.learnText, r.readRunningText, r.applyPennMethod, r.learnInventories, r.learnStart,
		r.addTaught, r.consultTeachers, r.addAgreed, r.convertPenn, r.addRecast, r.relearnMoves,
		r.learnParser, r.teachSecondRound, r.calibrate, r.learnTraceTagger, r.learnAntecedents, r.describe, r.learnLinker,
	}
	if r.recipe.onlyLinks() {
		steps = []step{r.openBase, r.learnLinker}
	} else if r.recipe.Base != "" {
		steps = []step{r.openBase, r.read, r.addEntityTypes, r.rehearse, r.learnNeural, r.describe, r.learnLinker}
	}
	if err := runSteps(ctx, steps...); err != nil {
		return nil, err
	}
	return r.model, nil
}

type step func(context.Context) error

func runSteps(ctx context.Context, steps ...step) error {
	for _, step := range steps {
		if err := cmp.Or(step(ctx), ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) read(context.Context) (err error) {
	if err = r.readTreebanks(); err != nil {
		return err
	}
	r.Progress.say("read %d words to train on and %d to tune on", words(r.train.all()), words(r.dev.all()))
	r.raw, err = r.readRaw(r.recipe.Raw)
	return err
}

// learnInventories lists the tags, traces and moves.
func (r *run) learnInventories(context.Context) error {
	gold := r.train.gold()
	trees := rows(gold.where(hasSyntax))
	r.model.Tags = tagset.Learn(trees, rows(gold.where(hasTraces)))
	r.model.Tags.Entities = entityTypes(r.train.all())
	if r.teacher != nil { // a student may learn its entities and traces from the teacher alone
		r.model.Tags.Adopt(r.teacher.Tags)
	}
	if err := r.learnScheme(trees); err != nil {
		return err
	}
	r.Progress.say("%d tags, %d kinds of gap and %d moves", len(r.model.Tags.Tags), len(r.model.Tags.Gaps), r.model.Scheme.Moves())
	return nil
}

func (r *run) learnScheme(trees []*sentence.Sentence) (err error) {
	r.model.Scheme, err = parser.Learn(trees, parser.Options{System: r.recipe.System, Backward: r.recipe.Backward, Direct: r.recipe.Direct})
	return err
}

func (r *run) learnParser(ctx context.Context) error {
	for _, l := range learners {
		if l.name == r.recipe.Learner {
			return l.learn(r, ctx)
		}
	}
	return fmt.Errorf("there is no learner %q", r.recipe.Learner)
}

func (r *run) describe(ctx context.Context) (err error) {
	d := &r.model.Description
	// What a base model credits stays credited.
	d.Name, d.Licence, d.Credits = r.recipe.Name, cmp.Or(r.recipe.Licence, d.Licence), slices.Concat(d.Credits, r.recipe.Credits)
	for _, c := range r.train {
		d.Corpora = append(d.Corpora, envelope.Corpus{Path: c.path, Words: words(c.Sentences), ModelLabelled: c.ModelLabelled || c.settings.ModelLabelled})
	}
	if d.Recipe, err = json.Marshal(r.recipe); err != nil {
		return err
	}
	d.Scores, err = r.scoreOnDev(ctx, nil)
	r.Progress.say("finished: %s", summary(d.Scores))
	r.warnIfUseless(d.Scores)
	return err
}
