package nettrain

import (
	"bytes"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/internal/learn/autodiff"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/recurrent"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/internal/testkit/rowtest"
	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/sentence"
)

var small = Settings{
	Shape:  recurrent.Shape{Embedding: 64, Width: 64, TagLayers: 1, ParseLayers: 1, Hidden: 64},
	Epochs: 4, BatchWords: 8, Rate: 0.01, Decay: 0.01, Dropout: 0.2,
}

func toyTask(t *testing.T, system string) (Task, []*treebank.Sentence) {
	t.Helper()
	control := rowtest.Tree("Otters/NOUN/2/nsubj try/VERB/0/root to/PART/4/mark swim/VERB/2/xcomp")
	control.Arcs = append(control.Arcs, rowtest.Arc(4, 1, "nsubj"))
	control.Traces = []sentence.Trace{{Type: "NP-NP", Position: 2}}
	gold := []*treebank.Sentence{
		{Sentence: control, HasSyntax: true, HasTraces: true},
		{Sentence: rowtest.Tree("Herons/NOUN/2/nsubj eat/VERB/0/root small/ADJ/4/amod fish/NOUN/2/obj daily/ADV/2/advmod"), HasSyntax: true},
		{Sentence: rowtest.Tree("Otters/NOUN/0/_ swim/VERB/0/_"), HasTraces: true, TraceTypes: []string{"UNIT"}},
	}
	trees := []*sentence.Sentence{&gold[0].Sentence, &gold[1].Sentence}
	scheme, err := parser.Learn(slices.Repeat(trees, 5), parser.Options{System: system})
	if err != nil {
		t.Fatal(err)
	}
	tags := tagset.Learn(trees, trees)
	return Task{Tags: tags, Scheme: scheme, Classes: recurrent.ClassesOf(tags, scheme), Lexicon: NewLexicon(gold, slices.Repeat(trees, 20), 1)}, gold
}

// Each parameter is moved along its own gradient and along a random direction, with the same dropout every time.
func TestGradientsMatchFiniteDifferences(t *testing.T) {
	for _, system := range []string{"dag", "mst"} {
		task, gold := toyTask(t, system)
		n := newNetwork(task, small.Shape, autodiff.NewParameters(1, kernel.Full))
		random := rand.New(rand.NewPCG(1, 1))
		for _, parameter := range n.parameters.All {
			for i := range parameter.Data {
				parameter.Data[i] += float32(random.NormFloat64() * 0.05)
			}
		}
		maker := exampleMaker{n, map[[2]string][]int32{}}
		var batch []*example
		for _, s := range gold {
			batch = append(batch, maker.example(s))
		}
		run := func(tape *autodiff.Tape) float64 {
			n.parameters.Pack()
			tape.Random = rand.New(rand.NewPCG(2, 2))
			p := pass{network: n, tape: tape, dropout: 0.2, keepWord: slices.Repeat([]float32{0.8}, n.lexicon.Rows)}
			defer tape.Backward()
			return p.loss(batch, true)
		}
		tape, spare := n.parameters.NewTape(), n.parameters.NewTape()
		run(tape)
		for index, parameter := range n.parameters.All {
			gradient, start := tape.Gradient(parameter).Data, slices.Clone(parameter.Data)
			norm := float32(math.Sqrt(float64(kernel.Dot(gradient, gradient))))
			if norm == 0 {
				t.Fatalf("%s: parameter %d has no gradient", system, index)
			}
			scattered := slices.Clone(gradient)
			for i := range scattered {
				scattered[i] = float32(random.NormFloat64() / math.Sqrt(float64(len(scattered))) * float64(norm))
			}
			for _, direction := range [][]float32{gradient, scattered} {
				const step = 0.004
				lossAt := func(distance float32) float64 {
					kernel.AddScaled(parameter.Data, direction, distance/norm)
					defer copy(parameter.Data, start)
					return run(spare)
				}
				measured, want := (lossAt(step)-lossAt(-step))/(2*step), float64(kernel.Dot(gradient, direction)/norm)
				if math.Abs(measured-want) > 0.01*float64(norm)+0.005 {
					t.Errorf("%s: parameter %d: the slope is %.4f, but backpropagation says %.4f", system, index, measured, want)
				}
			}
		}
	}
}

func TestResumedTrainingGivesTheSameWeights(t *testing.T) {
	task, gold := toyTask(t, "dag")
	train := func(seed uint64, interruptAfter int) []byte {
		start := func() *Trainer {
			return NewTrainer(task, []Corpus{{Sentences: gold, Weight: 6}}, small, seed, 2)
		}
		trainer := start()
		for trainer.Epochs() < small.Epochs {
			if _, _, err := trainer.Epoch(context.Background(), func(float64) {}); err != nil {
				t.Fatal(err)
			}
			if trainer.Epochs() == interruptAfter {
				var w wire.Writer
				trainer.Save(&w)
				trainer = start()
				trainer.Restore(wire.NewReader(w.Bytes()))
			}
		}
		data, err := trainer.Export().MarshalBinary()
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	straight := train(1, 0)
	if !bytes.Equal(straight, train(1, 2)) {
		t.Error("a resumed run differs from a straight one")
	}
	if bytes.Equal(straight, train(2, 0)) {
		t.Error("the seed has no effect")
	}
}

func TestInt8ScoresFollowFloat32(t *testing.T) {
	task, gold := toyTask(t, "mst")
	trainer := NewTrainer(task, []Corpus{{Sentences: gold, Weight: 20}}, small, 1, 1)
	if _, _, err := trainer.Epoch(context.Background(), func(float64) {}); err != nil {
		t.Fatal(err)
	}
	scores := func(n interface {
		Tag([]*sentence.Sentence, recurrent.Chooser)
		Encode()
		parser.ArcScorer
	}) []float32 {
		tags := make([]float32, 2*6*kernel.Lanes)
		n.Tag([]*sentence.Sentence{&gold[0].Sentence, &gold[1].Sentence}, func(s, position int, tagScores, _ []float32) (int32, int32) {
			copy(tags[(s*6+position)*kernel.Lanes:], tagScores[:task.Classes.Tags])
			return int32(position % 3), int32(position % 2)
		})
		n.Encode()
		tree, further, labels := make([]float32, 25), make([]float32, 25), make([]float32, task.Scheme.Stride())
		n.ScoreArcs(0, tree, further)
		n.ScoreLabels(1, []parser.Link{{Head: 0, Dependent: 2}}, labels)
		return slices.Concat(tags, tree, further, labels)
	}
	network, err := trainer.Export().Assemble(task.Classes)
	if err != nil {
		t.Fatal(err)
	}
	got := scores(network.NewWorker())
	trainer.WithReference(func(r *Reference) {
		want := scores(r)
		for i := range want {
			if math.Abs(float64(got[i]-want[i])) > 0.04+0.02*math.Abs(float64(want[i])) {
				t.Errorf("score %d is %v in int8 and %v in float32", i, got[i], want[i])
			}
		}
	})
}
