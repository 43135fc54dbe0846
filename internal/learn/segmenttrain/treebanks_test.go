package segmenttrain

import (
	"os"
	"testing"

	"github.com/arcmill/arcmill/internal/learn/metric"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/testkit/corpora"
	"github.com/arcmill/arcmill/internal/testkit/rowtest"
	"github.com/arcmill/arcmill/pipeline"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// TestOtherTreebanks holds segmenters that learned from a treebank alone to a floor on held-out text.
func TestOtherTreebanks(t *testing.T) {
	if testing.Short() {
		t.Skip("trains two segmenters")
	}
	for name, floor := range map[string][2]float64{"tr-imst": {97.5, 93}, "hu-szeged": {99.6, 96}} {
		train := must(treebank.Read(corpora.Path(t, name+"/train.conllu")))
		text := string(must(os.ReadFile(corpora.Path(t, name+"/dev.txt"))))
		rows := segmented(learned(rowtest.Pointers(train), nil, 0), pipeline.Document{Text: text})
		gold := must(treebank.Read(corpora.Path(t, name+"/dev.conllu")))
		scores := must(metric.UD(treebank.Rows(gold), rowtest.Pointers(rows)))
		words, sentences := scores.Words.F(), scores.Sentences.F()
		t.Logf("%s: words %.1f, sentences %.1f", name, words, sentences)
		if words < floor[0] || sentences < floor[1] {
			t.Errorf("%s: want at least %v", name, floor)
		}
	}
}
