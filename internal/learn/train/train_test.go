package train

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/format/conllu"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/testkit/tinyencoder"
	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/sentence"
)

const riverRecipe = `{
	"name": "River", "workers": 2,
	"train": [{"path": "river.conllu", "weight": 8}, {"path": "river.mrg", "weight": 8}],
	"dev": [{"path": "river.conllu"}, {"path": "river.mrg"}],
	"network": {"embedding": 64, "width": 64, "hidden": 64, "tag_layers": 1, "epochs": 8, "batch_words": 24, "rate": 0.01, "dropout": 0.05}
}`

func river(t *testing.T, changes string) Recipe {
	t.Helper()
	recipe, err := Default().changed([]byte(riverRecipe))
	if err == nil {
		recipe, err = recipe.changed([]byte(changes))
	}
	if err != nil {
		t.Fatal(err)
	}
	recipe.Root = "testdata"
	return recipe
}

// trained goes through the file, so that what is checked is what a user would load.
func trained(t *testing.T, recipe Recipe, options Options) *components.Model {
	t.Helper()
	if testing.Short() {
		t.Skip("trains a model")
	}
	path := filepath.Join(t.TempDir(), "new folder", "river.model")
	if options.Checkpoints == "" {
		options.Checkpoints = path + ".checkpoint"
	}
	id, err := ToFile(t.Context(), recipe, options, path)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(options.Checkpoints); (err == nil) != options.KeepCheckpoints {
		t.Errorf("keep checkpoints %v, but: %v", options.KeepCheckpoints, err)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	m, err := components.Decode(data)
	if err != nil || m.ID != id {
		t.Fatalf("model %s came back as %+v, %v", id, m, err)
	}
	return m
}

func TestASavedModelKnowsItsTreebankByHeart(t *testing.T) {
	for _, changes := range []string{`{}`, `{"system": "mst"}`, `{"backward": true}`} {
		r := &run{recipe: river(t, changes)}
		r.model = trained(t, r.recipe, Options{})
		if err := r.read(t.Context()); err != nil {
			t.Fatal(err)
		}
		scores, err := r.scoreOnDev(t.Context(), nil)
		if err != nil {
			t.Fatal(err)
		}
		if ud := scores["river.conllu"]; ud["las"] != 100 || ud["upos"] != 100 || ud["lemma"] != 100 || ud["beyond_tree"] != 100 || scores["river.mrg"]["antecedents"] != 100 {
			t.Errorf("%s: %v", changes, scores)
		}
		if stored := r.model.Description.Scores; summary(stored) != summary(scores) {
			t.Errorf("%s: the file claims %v, but the model scores %v", changes, stored, scores)
		}
	}
}

// interrupter cancels a run when its log says something.
type interrupter struct {
	at     string
	cancel func()
}

func (i interrupter) Write(line []byte) (int, error) {
	if bytes.Contains(line, []byte(i.at)) {
		i.cancel()
	}
	return len(line), nil
}

func TestAnInterruptedRunGoesOnToTheSameModel(t *testing.T) {
	recipe, folder := river(t, `{"network": {"epochs": 4}}`), t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options := Options{Checkpoints: folder, KeepCheckpoints: true, Progress: NewProgress(interrupter{"epoch 2/4", cancel}, false)}
	if _, err := ToFile(ctx, recipe, options, filepath.Join(folder, "x")); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	var log strings.Builder
	options.Progress = NewProgress(&log, false)
	resumed := trained(t, recipe, options)
	if !strings.Contains(log.String(), "going on in epoch 3") || strings.Contains(log.String(), "epoch 1/4") {
		t.Errorf("the run started afresh:\n%s", &log)
	}
	if straight := trained(t, recipe, Options{}); straight.ID != resumed.ID {
		t.Errorf("resumed %s, straight %s", resumed.ID, straight.ID)
	}
	if recipe.Seed++; trained(t, recipe, options).ID == resumed.ID {
		t.Error("another seed picked up the old checkpoints")
	}

	saved, _ := filepath.Glob(filepath.Join(folder, "segmenter-*"))
	if err := os.Truncate(saved[0], 40); err != nil {
		t.Fatal(err)
	}
	if _, err := Run(t.Context(), recipe, options); err == nil || !strings.Contains(err.Error(), saved[0]+" is damaged") {
		t.Errorf("got %v", err)
	}
}

func TestTeachersAddModelLabelledData(t *testing.T) {
	recipe := river(t, `{"raw": ["river.txt"], "taught_weight": 2, "teachers": [{"backward": true}, {"seed": 2}], "network": {"epochs": 2}}`)
	corpora := trained(t, recipe, Options{}).Description.Corpora
	if len(corpora) != 3 || corpora[0].ModelLabelled || !corpora[2].ModelLabelled || corpora[2].Words < 18 {
		t.Errorf("got %+v", corpora)
	}
}

func TestATreebankWithoutGraphsOrTracesGivesTrees(t *testing.T) {
	data, err := os.ReadFile("testdata/river.conllu")
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(string(data), "\n")
	for i, line := range lines {
		if columns := strings.Split(line, "\t"); len(columns) == 10 {
			columns[2], columns[4], columns[8] = "_", "_", "_"
			lines[i] = strings.Join(columns, "\t")
		}
	}
	path := filepath.Join(t.TempDir(), "trees.conllu")
	if err := os.WriteFile(path, []byte(strings.Join(lines, "\n")), 0o644); err != nil {
		t.Fatal(err)
	}
	recipe := river(t, `{}`)
	recipe.Train, recipe.Dev = []Corpus{{Path: path, Weight: 8}}, Corpora([]string{path})
	m := trained(t, recipe, Options{})
	if s := m.Summary(); s.Scores[path]["las"] != 100 || s.Scores[path]["graph"] != 100 || len(s.TraceTypes) != 0 || m.Antecedents != nil {
		t.Errorf("got\n%s", s)
	}
}

func TestBadRecipesAreRefusedByName(t *testing.T) {
	for changes, want := range map[string]string{
		`{"epocs": 3}`:                           `unknown field "epocs"`,
		"{\n\"seed\": 1,\n}":                     "line 3",
		`{"system": "tree"}`:                     `no system "tree"`,
		`{"learner": "oracle"}`:                  `no learner "oracle"`,
		`{"dev": []}`:                            "--dev",
		`{"network": {"width": 100}}`:            "multiple of 64",
		`{"network": {"dropout": 1}}`:            "dropout",
		`{"second_round": {"epochs": 1}}`:        "needs a teacher",
		`{"least_extra": 1}`:                     "least_extra",
		`{"teachers": [{}]}`:                     "raw text",
		`{"raw": ["a"], "teachers": [{"x": 1}]}`: "teacher 1",
	} {
		recipe, err := river(t, `{}`).changed([]byte(changes))
		if err == nil {
			err = recipe.Check()
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", changes, err, want)
		}
	}
}

func TestTheBuiltInRecipesAreValid(t *testing.T) {
	paths, _ := filepath.Glob("../../../model/*.json")
	if len(paths) == 0 {
		t.Fatal("there are no recipes")
	}
	for _, path := range paths {
		recipe, err := ReadRecipe(path, "", "")
		if err == nil {
			err = recipe.Check()
		}
		if err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
}

// onEncoder returns the river recipe on a tiny pretrained encoder, with entities, in two trainings.
func onEncoder(t *testing.T) Recipe {
	t.Helper()
	folder := t.TempDir()
	tinyencoder.Write(t, folder)
	recipe := river(t, `{
		"head_vote": 1, "network": {"adapter_rate": 0.01, "epochs": 10},
		"train": [{"path": "river.conllu", "weight": 8}, {"path": "river.mrg", "weight": 8, "convert": true}, {"path": "river.iob2", "weight": 8}],
		"dev": [{"path": "river.conllu"}, {"path": "river.mrg"}, {"path": "river.iob2"}],
		"start": {"train": [{"path": "river.conllu", "weight": 8}, {"path": "river.iob2", "weight": 8}], "network": {"epochs": 4}}
	}`)
	recipe.Encoder = folder
	return recipe
}

func TestAModelOnAnEncoderLearnsTheWholeRowAndTeachesAFastOne(t *testing.T) {
	folder := t.TempDir()
	teacher := filepath.Join(folder, "teacher.model")
	if _, err := ToFile(t.Context(), onEncoder(t), Options{Checkpoints: filepath.Join(folder, "checkpoints")}, teacher); err != nil {
		t.Fatal(err)
	}
	opened, err := model.Open(teacher)
	if err != nil {
		t.Fatal(err)
	}
	r := &run{recipe: onEncoder(t), model: components.Of(opened)}
	if err := r.read(t.Context()); err != nil {
		t.Fatal(err)
	}
	r.recipe.Workers = 1
	scores, err := r.scoreOnDev(t.Context(), nil)
	if err != nil || scores["river.conllu"]["las"] != 100 || scores["river.mrg"]["antecedents"] != 100 || scores["river.iob2"]["entities"] != 100 {
		t.Errorf("the teacher scores %v, %v", scores, err)
	}

	// The student's treebank has neither traces nor entities.
	recipe := river(t, `{
		"train": [{"path": "river.conllu", "weight": 8}], "dev": [{"path": "river.conllu"}, {"path": "river.iob2"}],
		"taught": [{"path": "river.txt", "words": 100, "weight": 8}], "scout": {"network": {"epochs": 1}}
	}`)
	recipe.Teacher = teacher
	options := Options{Checkpoints: filepath.Join(folder, "student"), KeepCheckpoints: true}
	student := trained(t, recipe, options)
	if s := student.Summary(); s.Encoder != "" || len(s.EntityTypes) == 0 || student.Antecedents == nil || !s.Corpora[1].ModelLabelled || s.Corpora[1].Words < 18 {
		t.Errorf("the student is\n%s", s)
	}
	if done, _ := filepath.Glob(filepath.Join(options.Checkpoints, "labels-*")); len(done) != 1 {
		t.Errorf("the labels are not in one checkpoint: %v", done)
	}
	if again := trained(t, recipe, options); again.ID != student.ID {
		t.Errorf("the same recipe gave %s and then %s", student.ID, again.ID)
	}

	// A second round at a rate that teaches nothing shows that it starts from the first, and labels no sentence twice.
	recipe.Taught[0].Words, recipe.LeastExtra = 1, 0.35
	recipe.SecondRound = &SecondRound{Taught: []Text{{Path: "river.txt", Words: 100}}, Epochs: 1, Rate: 1e-6}
	second := trained(t, recipe, options)
	d, stops := second.Description, 4 // roughening may drop each sentence's full stop
	if len(d.Corpora) != 3 || d.Corpora[1].Words+d.Corpora[2].Words > student.Description.Corpora[1].Words+stops ||
		d.Scores["river.conllu"]["las"] != 100 || second.Pruning == nil {
		t.Errorf("a second round on %+v scores %v", d.Corpora, d.Scores)
	}
}

func TestAUselessModelIsCalledSo(t *testing.T) {
	for changes, warns := range map[string]bool{`{"network": {"epochs": 1, "rate": 0.00001}}`: true, `{}`: false} {
		var log strings.Builder
		trained(t, river(t, changes), Options{Progress: NewProgress(&log, false)})
		if strings.Contains(log.String(), "warning: this model is of little use, as its las on river.conllu") != warns {
			t.Errorf("%s:\n%s", changes, &log)
		}
	}
}

func TestABaseLearnsNewEntitiesAndKeepsItsParser(t *testing.T) {
	base := filepath.Join(t.TempDir(), "base.model")
	if err := writeModel(trained(t, river(t, `{"licence": "CC0"}`), Options{}), base); err != nil {
		t.Fatal(err)
	}
	recipe := DefaultFor(base, "")
	recipe.Root, recipe.Train, recipe.Dev = "testdata", Corpora([]string{"river.iob2"}), Corpora([]string{"river.iob2", "river.conllu"})
	d := trained(t, recipe, Options{}).Description
	if d.Scores["river.iob2"]["entities"] != 100 || d.Scores["river.conllu"]["las"] != 100 || d.Licence != "CC0" {
		t.Errorf("got %+v", d)
	}
	recipe.Base, recipe.Dev = "", recipe.Dev[:1]
	if _, err := Run(t.Context(), recipe, Options{Checkpoints: t.TempDir()}); err == nil || !strings.Contains(err.Error(), "--base") {
		t.Errorf("without a base: %v", err)
	}
}

func TestABaseKeepsTheTypesThatTheNewDataLacks(t *testing.T) {
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "tools.iob2"), []byte("Fetch O\nthe O\nspanner B-TOOL\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	recipe := DefaultFor("english-fast", "")
	recipe.Root, recipe.Train, recipe.Dev = folder, Corpora([]string{"tools.iob2"}), Corpora([]string{"tools.iob2"})
	r := &run{recipe: recipe, model: trained(t, recipe, Options{})}
	if r.recipe.Workers = 1; r.model.Description.Scores["tools.iob2"]["entities"] != 100 {
		t.Errorf("the new type scores %v", r.model.Description.Scores)
	}
	s := &sentence.Sentence{}
	for word := range strings.FieldsSeq("Maria Lopez lives in Lisbon") {
		s.Tokens = append(s.Tokens, sentence.Token{Form: word})
	}
	conllu.SetText(s, make([]bool, len(s.Tokens)))
	if err := r.analyse(t.Context(), []*sentence.Sentence{s}, r.model); err != nil {
		t.Fatal(err)
	}
	if got := each(s.Entities, func(e sentence.Entity) string { return e.Type + " " + e.Text }); strings.Join(got, ", ") != "PER Maria Lopez, LOC Lisbon" {
		t.Errorf("got %q", got)
	}
}
