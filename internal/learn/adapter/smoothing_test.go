package adapter

import (
	"math"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/transformer"
	"github.com/arcmill/arcmill/internal/testkit/realencoder"
	"github.com/arcmill/arcmill/sentence"
)

func TestSmoothingKeepsInt8CloseToFloat32OnTheRealEncoder(t *testing.T) {
	source := realencoder.Open(t, realencoder.RoBERTa)
	read := func(text string) (sentences []*sentence.Sentence) {
		for line := range strings.Lines(text) {
			s := new(sentence.Sentence)
			for form := range strings.FieldsSeq(line) {
				s.Tokens = append(s.Tokens, sentence.Token{Form: form})
			}
			sentences = append(sentences, s)
		}
		return sentences
	}
	smoothing, err := MeasureSmoothing(source, read(`The ferry that the islanders had hoped to keep was sold in March , and nobody knew who would pay for a new one .
		" We are ready , " said Ms. Okafor , who has run the harbour since 2019 .
		Why do n't you bring the blue one ?
		Mice that lacked the gene grew more slowly ( Figure 3 ) , but lived as long as the controls .
		great food and friendly staff , will come again !`))
	if err != nil {
		t.Fatal(err)
	}
	states := func(adapters *transformer.Adapters, precision transformer.Precision) kernel.Floats {
		m, err := transformer.Load(source, adapters, precision)
		if err != nil {
			t.Fatal(err)
		}
		text := m.NewReader().Read(read("After the storm , the council asked its engineers to inspect every bridge that the river had reached .")[0].Tokens)
		states := m.NewWorker().Encode(text.Windows)
		smoothing[len(smoothing)-1].Apply(states, states) // or else a few constant channels would be all that is compared
		return states
	}
	want := states(nil, transformer.Float32)
	noise := func(got kernel.Floats) float64 {
		kernel.AddScaled(got.Data, want.Data, -1)
		return math.Sqrt(float64(kernel.Dot(got.Data, got.Data) / kernel.Dot(want.Data, want.Data)))
	}
	smoothed, plain := noise(states(&transformer.Adapters{Smoothing: smoothing}, transformer.Int8)), noise(states(nil, transformer.Int8))
	if t.Logf("int8 is off by %.3f with smoothing and %.3f without", smoothed, plain); smoothed > 0.15 || smoothed > plain {
		t.Error("that is too much")
	}
}
