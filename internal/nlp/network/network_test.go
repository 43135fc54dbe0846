package network

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/tensor"
	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/sentence"
)

var toyClasses = Classes{ByHead: [Heads]int{20, 5, 3}, Moves: 10, LabelValues: 64}

// randomWeights returns a network of two tag layers and one parse layer, in which every other block is zero if it is pruned.
func randomWeights(pruned bool) Weights {
	random := rand.New(rand.NewPCG(1, 1))
	matrix := func(rows, columns int, pruned bool) (m kernel.Floats) {
		m.Reset(rows, columns)
		for i := range m.Data {
			if !pruned || (i/columns/kernel.BlockInputs+i%columns/kernel.BlockOutputs)%2 == 0 {
				m.Data[i] = float32(random.NormFloat64() * 0.2)
			}
		}
		return m
	}
	layer := func(inputs, outputs int) tensor.Tensor {
		return tensor.Layer(matrix(1, outputs, false).Data, 1, matrix(inputs, outputs, pruned))
	}
	table := func(rows int) tensor.Tensor { return tensor.Table(matrix(rows, 64, false)) }
	w := Weights{Shape: Shape{64, 64, 2, 1, 64}, Vocabulary: NewVocabulary(Features(Features(nil, "otter"), "Swims"))}
	w.Tensors = map[string]tensor.Tensor{
		LexiconTensor: table(w.Vocabulary.Size()), TagsTensor: table(21), GapsTensor: table(3), StateTensor: table(toyClasses.StateRows()),
		TaggerTensor: layer(128, toyClasses.TaggerColumns()), SlotsTensor: layer(128, parser.WordSlots*64), MovesTensor: layer(64, 64),
	}
	for i := range 6 {
		w.Tensors[RecurrentTensor(i/2, i%2)] = layer(w.Shape.LayerInput(i/2)+64, 192)
	}
	return w
}

// outcome spells out all that a worker says of each sentence.
func outcome(w *Worker, sentences []*sentence.Sentence) []string {
	said := make([][]string, len(sentences))
	w.Tag(sentences, func(i, position int, scores *Scores) (int32, int32) {
		said[i] = append(said[i], fmt.Sprint(position, scores[TagHead][:20], scores[GapHead][:3]))
		return int32(kernel.ArgMax(scores[TagHead][:16])), int32(position % 3)
	})
	all := make([]string, len(sentences))
	for i, s := range sentences {
		labels, state := make([]float32, 64), make([]byte, w.network.Shape.StateWidth())
		w.ScoreLabels(i, []parser.Link{{Dependent: int32(len(s.Tokens))}}, labels)
		w.State(state, i, 0)
		slices.Sort(said[i])
		all[i] = fmt.Sprint(said[i], labels, string(state))
	}
	return all
}

func TestASentenceIsScoredAlikeInAnyBatchAndByEveryKernel(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	sentences := make([]*sentence.Sentence, 60) // several chunks
	for i := range sentences {
		sentences[i] = &sentence.Sentence{}
		for range 1 + random.IntN(30) {
			sentences[i].Tokens = append(sentences[i].Tokens, sentence.Token{Form: strings.Fields("otter Swims potter 12")[random.IntN(4)]})
		}
	}
	for _, pruned := range []bool{false, true} {
		n, err := randomWeights(pruned).Assemble(toyClasses)
		if err != nil {
			t.Fatal(err)
		}
		worker := n.NewWorker()
		together := outcome(worker, sentences)
		if together[0] == together[1] {
			t.Fatal("two sentences were scored alike")
		}
		kernel.Each(func(name string) {
			for i := 0; i < len(sentences); i += 7 {
				if alone := outcome(worker, sentences[i:i+1]); alone[0] != together[i] {
					t.Errorf("%s, pruned %v: sentence %d differs alone", name, pruned, i)
				}
			}
		})
	}
}

func TestWeightsSurviveTheirFileAndMustFitTheClasses(t *testing.T) {
	data, _ := randomWeights(true).MarshalBinary()
	read, err := Unmarshal(data)
	if again, _ := read.MarshalBinary(); err != nil || !bytes.Equal(again, data) {
		t.Fatalf("the weights changed: %v", err)
	}
	if _, err := Unmarshal(data[:len(data)/2]); err == nil {
		t.Error("half a network was read")
	}
	other := toyClasses
	other.ByHead[GapHead]++
	if _, err := read.Assemble(other); err == nil || !strings.Contains(err.Error(), `"gaps" is 3 by 64 instead of 4 by 64`) {
		t.Errorf("got %v", err)
	}
}

func TestHeadsLieSideBySideInWholeVectors(t *testing.T) {
	var scores Scores
	toyClasses.Split(make([]float32, toyClasses.TaggerColumns()), &scores)
	if got := []int{len(scores[TagHead]), len(scores[EntityHead]), len(scores[GapHead]), toyClasses.Column(GapHead)}; !slices.Equal(got, []int{32, 16, 16, 48}) {
		t.Errorf("got %v", got)
	}
}
