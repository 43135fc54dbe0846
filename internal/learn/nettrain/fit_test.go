package nettrain

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/internal/learn/autodiff"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/components"
	"github.com/arcmill/arcmill/internal/nlp/network"
	"github.com/arcmill/arcmill/internal/nlp/pretrained"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/internal/nlp/transformer"
	"github.com/arcmill/arcmill/internal/testkit/rowtest"
	"github.com/arcmill/arcmill/internal/testkit/tinyencoder"
	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/sentence"
)

var small = Settings{
	Shape:  network.Shape{Embedding: 64, Width: 64, TagLayers: 1, ParseLayers: 1, Hidden: 64},
	Epochs: 4, BatchWords: 8, Rate: 0.01, Decay: 0.01, Dropout: 0.2,
}

// variants calls f with a task for each kind of encoder under each given system.
func variants(t *testing.T, systems []string, f func(*testing.T, Task, Settings, []*treebank.Sentence)) {
	folder := t.TempDir()
	tinyencoder.Write(t, folder)
	encoder, err := pretrained.Open(t.Context(), pretrained.Reference{Name: folder}, pretrained.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer encoder.Close()
	for _, system := range systems {
		task, gold := toyTask(t, system)
		t.Run(system+" recurrent", func(t *testing.T) { f(t, task, small, gold) })
		settings := small
		settings.TagLayers, settings.AdapterRate = 0, 0.005
		task.Pretrained, task.Sample = encoder, []*sentence.Sentence{&gold[0].Sentence, &gold[1].Sentence}
		t.Run(system+" pretrained", func(t *testing.T) { f(t, task, settings, gold) })
	}
}

func newTrainer(t *testing.T, task Task, corpus Corpus, settings Settings, seed uint64, workers int) *Trainer {
	t.Helper()
	trainer, err := NewTrainer(task, []Corpus{corpus}, settings, seed, workers)
	if err != nil {
		t.Fatal(err)
	}
	return trainer
}

func toyTask(t *testing.T, system string) (Task, []*treebank.Sentence) {
	t.Helper()
	control := rowtest.Tree("Otters/NOUN/2/nsubj try/VERB/0/root to/PART/4/mark swim/VERB/2/xcomp")
	control.Arcs = append(control.Arcs, rowtest.Arc(4, 1, "nsubj"))
	control.Traces = []sentence.Trace{{Type: "NP-NP", Position: 2}}
	control.Entities = []sentence.Entity{{Type: "ORG", End: 1}}
	gold := []*treebank.Sentence{
		{Sentence: control, HasSyntax: true, HasTraces: true, HasEntities: true},
		{Sentence: rowtest.Tree("Herons/NOUN/2/nsubj eat/VERB/0/root small/ADJ/4/amod fish/NOUN/2/obj daily/ADV/2/advmod"), HasSyntax: true},
		{Sentence: rowtest.Tree("Otters/NOUN/0/_ swim/VERB/0/_"), HasTraces: true, TraceTypes: []string{"UNIT"}},
	}
	trees := []*sentence.Sentence{&gold[0].Sentence, &gold[1].Sentence}
	scheme, err := parser.Learn(slices.Repeat(trees, 5), parser.Options{System: system})
	if err != nil {
		t.Fatal(err)
	}
	tags := tagset.Learn(trees, trees)
	tags.Entities = []string{"ORG"}
	return Task{Tags: tags, Scheme: scheme, Lexicon: NewLexicon(gold, slices.Repeat(trees, 20), 1)}, gold
}

// Each parameter is moved along its own gradient and along a random direction, with the same dropout every time.
func TestGradientsMatchFiniteDifferences(t *testing.T) {
	variants(t, []string{"dag", "mst"}, func(t *testing.T, task Task, settings Settings, gold []*treebank.Sentence) {
		settings.GivenTags = true
		n, err := newTwin(task, settings, autodiff.NewParameters(1, kernel.Full))
		if err != nil {
			t.Fatal(err)
		}
		random := rand.New(rand.NewPCG(1, 1))
		for _, parameter := range n.parameters.All {
			for i := range parameter.Data {
				parameter.Data[i] += float32(random.NormFloat64() * 0.05)
			}
		}
		var batch []*example
		for _, s := range gold {
			if recurrent, is := n.encoder.(*recurrentEncoder); is {
				recurrent.count(s.Tokens, 4)
			}
			batch = append(batch, n.example(s))
		}
		run := func(tape *autodiff.Tape) float64 {
			n.parameters.Pack()
			n.encoder.pack()
			tape.Random = rand.New(rand.NewPCG(2, 2))
			p := pass{twin: n, tape: tape, dropout: 0.2}
			defer tape.Backward()
			return p.loss(batch)
		}
		tape, spare := n.parameters.NewTape(), n.parameters.NewTape()
		run(tape)
		for index, parameter := range n.parameters.All {
			gradient, start := tape.Gradient(parameter).Data, slices.Clone(parameter.Data)
			norm := float32(math.Sqrt(float64(kernel.Dot(gradient, gradient))))
			if norm == 0 {
				t.Fatalf("parameter %d has no gradient", index)
			}
			scattered := slices.Clone(gradient)
			for i := range scattered {
				scattered[i] = float32(random.NormFloat64() / math.Sqrt(float64(len(scattered))) * float64(norm))
			}
			for _, direction := range [][]float32{gradient, scattered} {
				const step = 0.002
				lossAt := func(distance float32) float64 {
					kernel.AddScaled(parameter.Data, direction, distance/norm)
					defer copy(parameter.Data, start)
					return run(spare)
				}
				measured, want := (lossAt(step)-lossAt(-step))/(2*step), float64(kernel.Dot(gradient, direction)/norm)
				if math.Abs(measured-want) > 0.02*float64(norm)+0.005 { // the rectifiers' kinks blur the measure
					t.Errorf("parameter %d: the slope is %.4f, but backpropagation says %.4f", index, measured, want)
				}
			}
		}
	})
}

func TestTrainingResumedInsideAnEpochGivesTheSameWeights(t *testing.T) {
	variants(t, []string{"dag"}, func(t *testing.T, task Task, settings Settings, gold []*treebank.Sentence) {
		errCrash := errors.New("crash")
		train := func(seed uint64, crashAfter int) []byte {
			start := func() *Trainer { return newTrainer(t, task, Corpus{Sentences: gold, Weight: 6}, settings, seed, 2) }
			trainer, updates := start(), 0
			for trainer.Epochs() < settings.Epochs {
				var saved wire.Writer
				_, err := trainer.Epoch(t.Context(), func(float64, int) error {
					if updates++; updates != crashAfter {
						return nil
					}
					trainer.Save(&saved)
					return errCrash
				})
				if err == errCrash {
					trainer = start()
					trainer.Restore(wire.NewReader(saved.Bytes()))
				} else if err != nil {
					t.Fatal(err)
				}
			}
			data, err := trainer.Export().MarshalBinary()
			if err != nil {
				t.Fatal(err)
			}
			return data
		}
		straight := train(1, 0)
		if !bytes.Equal(straight, train(1, 9)) {
			t.Error("a resumed run differs from a straight one")
		}
		if bytes.Equal(straight, train(2, 0)) {
			t.Error("the seed has no effect")
		}
	})
}

func TestInt8ScoresFollowFloat32(t *testing.T) {
	variants(t, []string{"mst"}, func(t *testing.T, task Task, settings Settings, gold []*treebank.Sentence) {
		settings.Epochs = 100 // so that the one epoch below ends within the warm-up
		trainer := newTrainer(t, task, Corpus{Sentences: gold, Weight: 20}, settings, 1, 1)
		if _, err := trainer.Epoch(t.Context(), func(float64, int) error { return nil }); err != nil {
			t.Fatal(err)
		}
		scores := func(n network.Runner) []float32 {
			tags := make([]float32, 2*6*kernel.Lanes)
			n.Tag([]*sentence.Sentence{&gold[0].Sentence, &gold[1].Sentence}, func(s, position int, scores *network.Scores) (int32, int32) {
				copy(tags[(s*6+position)*kernel.Lanes:], slices.Concat(scores[network.TagHead][:len(task.Tags.Tags)], scores[network.EntityHead][:5]))
				return int32(position % 3), int32(position % 2)
			})
			tree, further, labels := make([]float32, 25), make([]float32, 25), make([]float32, task.Scheme.Stride())
			n.ScoreArcs(0, tree, further)
			n.ScoreLabels(1, []parser.Link{{Head: 0, Dependent: 2}}, labels)
			return slices.Concat(tags, tree, further, labels)
		}
		quantised, err := trainer.Export().Assemble(trainer.twin.classes)
		if err == nil && task.Pretrained != nil {
			err = quantised.Attach(task.Pretrained, transformer.Int8)
		}
		if err != nil {
			t.Fatal(err)
		}
		got := scores(quantised.NewWorker())
		err = trainer.WithReference(func(r *Reference) error {
			// A single score's error is a matter of luck, so this takes the root of the mean square over all.
			var wrong, all float64
			for i, want := range scores(r) {
				wrong, all = wrong+math.Pow(float64(got[i]-want), 2), all+math.Pow(float64(want), 2)
			}
			if relative := math.Sqrt(wrong / all); !(relative < 0.03) {
				t.Errorf("the scores in int8 are off by %.1f%%", 100*relative)
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	})
}

func finishedModel(t *testing.T, task Task, settings Settings, gold []*treebank.Sentence) *components.Model {
	t.Helper()
	trainer := newTrainer(t, task, Corpus{Sentences: gold, Weight: 20}, settings, 1, 1)
	if _, err := trainer.Epoch(t.Context(), func(float64, int) error { return nil }); err != nil {
		t.Fatal(err)
	}
	return &components.Model{Tags: task.Tags, Scheme: task.Scheme, Network: &network.Network{Weights: trainer.Export()}}
}

func TestAReopenedNetworkExportsTheSameWeights(t *testing.T) {
	variants(t, []string{"dag", "mst"}, func(t *testing.T, task Task, settings Settings, gold []*treebank.Sentence) {
		task.From = finishedModel(t, task, settings, gold)
		finished, second := task.From.Network.Weights, newTrainer(t, task, Corpus{Sentences: gold[:1], Weight: 1}, settings, 2, 1).Export()
		if finished.Adapters != nil {
			finished.Tensors["adapter"], second.Tensors["adapter"] = finished.Adapters.Pairs[0][1].Up, second.Adapters.Pairs[0][1].Up
		}
		for name, again := range second.Tensors {
			stored := finished.Tensors[name]
			got, want := slices.Concat(again.Floats().Data, again.Bias()), slices.Concat(stored.Floats().Data, stored.Bias())
			if name == network.MovesTensor { // its padding is never read
				used := task.Scheme.Moves()
				got, want = slices.Concat(got[:used*again.Columns()], again.Bias()[:used]), slices.Concat(want[:used*again.Columns()], stored.Bias()[:used])
			}
			tolerance := 0.03 * float64(slices.Max(stored.Floats().Data))
			for i := range want {
				if math.Abs(float64(got[i]-want[i])) > tolerance {
					t.Fatalf("value %d of %s was %v and is now %v", i, name, want[i], got[i])
				}
			}
		}
	})
}

func TestReopeningFindsEachClassInItsNewPlace(t *testing.T) {
	task, gold := toyTask(t, "dag")
	task.From = finishedModel(t, task, small, gold)
	wider := *task.Tags
	wider.Entities, task.Tags = []string{"DRUG", "ORG"}, &wider
	trainer := newTrainer(t, task, Corpus{Sentences: gold, Weight: 1}, small, 1, 1)
	var before, after network.Scores
	old, now := task.From.Network.Tensors[network.TaggerTensor], trainer.Export().Tensors[network.TaggerTensor]
	new(network.ClassesOf(task.From.Tags, task.Scheme)).Split(old.Bias(), &before)
	trainer.twin.classes.Split(now.Bias(), &after)
	was := before[network.EntityHead]
	if want := slices.Concat(was[:1], slices.Repeat([]float32{unlikely}, 4), was[1:5]); !slices.Equal(after[network.EntityHead][:9], want) {
		t.Errorf("got the biases %v, want %v", after[network.EntityHead], want)
	}
}

func TestADoubtMovesProbabilityToTheRunnerUp(t *testing.T) {
	choice := wordChoice(network.TagHead, 3)
	e := example{doubts: []treebank.Doubt{{Choice: choice, Best: 0, Second: 2, Share: 0.25}}}
	for right, want := range [][]float32{{0.25, 0, -0.25}, {0, 0, 0}, {-0.3, 0, 0.3}} {
		gradient := make([]float32, 3)
		e.soften(wordChoice(network.TagHead, 4), int32(right), make([]float32, 3), gradient, 1)
		if e.soften(choice, int32(right), make([]float32, 3), gradient, 1); !slices.Equal(gradient, want) {
			t.Errorf("with class %d right, got %v, want %v", right, gradient, want)
		}
	}
}

func TestExportDiscountsTheWeightOfRareTraces(t *testing.T) {
	task, gold := toyTask(t, "dag")
	task.Tags.Gaps = append(task.Tags.Gaps, []string{"RNR"})
	settings := small
	settings.RareTraces = 3
	tagger := newTrainer(t, task, Corpus{Sentences: gold, Weight: 1}, settings, 1, 1).Export().Tensors[network.TaggerTensor]
	if got := tagger.Bias()[new(network.ClassesOf(task.Tags, task.Scheme)).Column(network.GapHead):][:3]; !slices.Equal(got, []float32{0, 0, -float32(math.Log(4))}) {
		t.Errorf("the biases of no trace, NP-NP and RNR are %v", got)
	}
}

func TestPruningLeavesEachStripItsShareAndSurvivesAResume(t *testing.T) {
	task, gold := toyTask(t, "dag")
	settings := small
	settings.KeptBlocks = 0.5
	corpus := Corpus{Sentences: gold, Weight: 20}
	straight, resumed := newTrainer(t, task, corpus, settings, 1, 1), newTrainer(t, task, corpus, settings, 1, 1)
	for _, trainer := range []*Trainer{straight, resumed} {
		for trainer.Epochs() < settings.Epochs {
			if _, err := trainer.Epoch(t.Context(), func(float64, int) error { return nil }); err != nil {
				t.Fatal(err)
			}
			if trainer == straight && trainer.Epochs() == 1 {
				var saved wire.Writer
				trainer.Save(&saved)
				resumed.Restore(wire.NewReader(saved.Bytes()))
			}
		}
	}
	want, _ := straight.Export().MarshalBinary()
	if got, _ := resumed.Export().MarshalBinary(); !bytes.Equal(got, want) {
		t.Error("the resumed training gave other weights")
	}
	layer := straight.Export().Tensors[network.RecurrentTensor(0, 1)]
	for strip := range slices.Chunk(layer.Floats().Data, kernel.BlockOutputs*layer.Columns()) {
		if kept := len(kernel.KeptBlocks(strip, layer.Columns())); kept != 16 {
			t.Fatalf("a strip has %d of its 32 blocks", kept)
		}
	}
}
