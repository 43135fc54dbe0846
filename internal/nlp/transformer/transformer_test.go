package transformer

import (
	"bytes"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/internal/nlp/pretrained"
	"github.com/arcmill/arcmill/internal/nlp/tensor"
	"github.com/arcmill/arcmill/internal/testkit/tinyencoder"
	"github.com/arcmill/arcmill/sentence"
)

func tiny(t *testing.T) *pretrained.Encoder {
	t.Helper()
	folder := t.TempDir()
	tinyencoder.Write(t, folder)
	e, err := pretrained.Open(t.Context(), pretrained.Reference{Name: folder}, pretrained.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(e.Close)
	return e
}

func load(t *testing.T, e *pretrained.Encoder, adapters *Adapters, precision Precision) *Model {
	t.Helper()
	m, err := Load(e, adapters, precision)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func words(text string) (tokens []sentence.Token) {
	for form := range strings.FieldsSeq(text) {
		tokens = append(tokens, sentence.Token{Form: form})
	}
	return tokens
}

// trainedAdapters returns random adapters, with pairs or only with smoothing.
func trainedAdapters(c pretrained.Config, withPairs bool) *Adapters {
	random, a := rand.New(rand.NewPCG(1, 1)), &Adapters{}
	noise := func(rows, columns int, mean, spread float32) (m kernel.Floats) {
		m.Resize(rows, columns)
		for i := range m.Data {
			m.Data[i] = mean + spread*(random.Float32()-0.5)
		}
		return m
	}
	for range 2*c.Layers + 1 {
		a.Smoothing = append(a.Smoothing, Affine{noise(1, c.Hidden, 0.8, 0.4).Data, noise(1, c.Hidden, 0, 1).Data})
	}
	for layer := 0; layer < c.Layers && withPairs; layer++ {
		var pairs [Matrices]Pair
		for k := range pairs {
			inputs, outputs := Widths(c, k)
			pairs[k] = Pair{tensor.Table(noise(32, inputs, 0, 0.2)), tensor.Table(noise(32, outputs, 0, 0.2))}
		}
		a.Pairs = append(a.Pairs, pairs)
	}
	return a
}

func TestALongSentenceIsReadInWindowsThatCoverEachWord(t *testing.T) {
	m := load(t, tiny(t), nil, Int8)
	reader := m.NewReader()
	for count := 1; count < 90; count++ {
		sentence := words(strings.Repeat("a tide "+strings.Repeat("xq", 40)+" of ", 30))[:count]
		text := reader.Read(sentence)
		all := slices.Concat(text.Windows...)
		for _, window := range text.Windows {
			if len(window) > m.positions.Rows || window[0] != m.Tokenizer.Begin || window[len(window)-1] != m.Tokenizer.End {
				t.Fatalf("%d words: the window %v", count, window)
			}
		}
		if len(text.Words) != count+1 || all[text.Words[count].First] != m.Tokenizer.End {
			t.Fatalf("%d words have the spans %v", count, text.Words)
		}
		for i := range sentence {
			alone, span := reader.Read(sentence[i : i+1]).Windows[0], text.Words[i]
			if !slices.Equal(all[span.First:][:span.Count], alone[1:len(alone)-1]) {
				t.Fatalf("%d words: word %d has the wrong pieces", count, i)
			}
		}
	}
}

func TestStatesAreTheSameForAnyBatchAndKernel(t *testing.T) {
	e := tiny(t)
	var want []float32
	kernel.Each(func(name string) {
		m := load(t, e, trainedAdapters(e.Config, true), Int8)
		windows := m.NewReader().Read(words(strings.Repeat("The ferry that they had hoped to keep was sold . ", 3))).Windows
		got, worker := slices.Clone(m.NewWorker().Encode(windows).Data), m.NewWorker()
		var apart []float32
		for i := range windows {
			apart = append(apart, worker.Encode(windows[i:i+1]).Data...)
		}
		if want == nil {
			want = got
		}
		if len(windows) < 2 || !slices.Equal(got, apart) || !slices.Equal(got, want) {
			t.Errorf("%s: %d windows; the same apart: %v; as the fastest kernels: %v", name, len(windows), slices.Equal(got, apart), slices.Equal(got, want))
		}
	})
}

func TestSmoothingChangesNothingButTheRounding(t *testing.T) {
	e := tiny(t)
	states := func(a *Adapters) []float32 {
		m := load(t, e, a, Float32)
		return m.NewWorker().Encode(m.NewReader().Read(words("Otters swim")).Windows).Data
	}
	want := states(nil)
	for i, got := range states(trainedAdapters(e.Config, false)) {
		if math.Abs(float64(got-want[i])) > 1e-4 {
			t.Fatalf("value %d is %v, and %v without smoothing", i, got, want[i])
		}
	}
}

func TestAdaptersComeBackFromAFileAndMustFitTheEncoder(t *testing.T) {
	e := tiny(t)
	want := trainedAdapters(e.Config, true)
	want.Encoder = e.Reference
	var w, again wire.Writer
	want.Write(&w)
	r := wire.NewReader(w.Bytes())
	got := ReadAdapters(r)
	if got.Write(&again); r.Close() != nil || !reflect.DeepEqual(got.Encoder, want.Encoder) || !bytes.Equal(again.Bytes(), w.Bytes()) {
		t.Errorf("got %+v, %v", got.Encoder, r.Close())
	}
	got.Pairs[1][Expand] = got.Pairs[1][Contract]
	if _, err := Load(e, got, Int8); err == nil || !strings.Contains(err.Error(), "adapter 2 of layer 1") {
		t.Errorf("got %v", err)
	}
}
