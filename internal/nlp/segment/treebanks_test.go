package segment_test

import (
	"os"
	"testing"

	"github.com/arcmill/arcmill/internal/learn/score"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/segment"
	"github.com/arcmill/arcmill/internal/testkit/corpora"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

func pointers[T any](list []T) []*T {
	all := make([]*T, len(list))
	for i := range list {
		all[i] = &list[i]
	}
	return all
}

// TestTreebanks holds the built-in segmenter, and those trained on other languages, to a floor on held-out text.
func TestTreebanks(t *testing.T) {
	for _, c := range []struct {
		name             string
		builtIn          bool
		words, sentences float64
	}{
		{"en-ewt", true, 99, 88},
		{"en-gum", true, 99.6, 92},
		{"tr-imst", false, 97.5, 93},
		{"hu-szeged", false, 99.6, 96},
	} {
		t.Run(c.name, func(t *testing.T) {
			document := pipeline.Document{Text: string(must(os.ReadFile(corpora.Path(t, c.name+"/dev.txt"))))}
			var rows []sentence.Sentence
			if c.builtIn {
				rows = rowsOf(document)
			} else {
				train := must(treebank.Read(corpora.Path(t, c.name+"/train.conllu")))
				segment.Train(pointers(train), nil, segment.Options{}).NewSegmenter().Segment(&document)
				rows = document.Sentences
			}
			gold := must(treebank.Read(corpora.Path(t, c.name+"/dev.conllu")))
			scores := must(score.UD(treebank.Rows(gold), pointers(rows)))
			words, sentences := scores.Words.F(), scores.Sentences.F()
			t.Logf("words %.1f, sentences %.1f", words, sentences)
			if words < c.words || sentences < c.sentences {
				t.Errorf("want at least %.1f and %.1f", c.words, c.sentences)
			}
		})
	}
}
