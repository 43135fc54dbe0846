package realencoder

import (
	"slices"
	"testing"

	"github.com/arcmill/arcmill/internal/nlp/pretrained"
)

func TestRoBERTa(t *testing.T) {
	e := Open(t, RoBERTa)
	want := pretrained.Config{
		Layers: 12, Hidden: 768, Heads: 12, Intermediate: 3072, Positions: 514, Vocabulary: 50265, PadID: 1, Epsilon: 1e-5,
	}
	if e.Config != want {
		t.Errorf("got %+v", e.Config)
	}
	cutter := e.Tokenizer.NewCutter()
	if got := cutter.Append(cutter.Append(nil, "Hello", false), "world", true); !slices.Equal(got, []int32{31414, 232}) {
		t.Errorf("got %v", got)
	}
}
