package stages_test

import (
	"context"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/arcmill/arcmill/internal/testkit/corpora"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/stages"
)

// BenchmarkStages reports each stage's time for a word, on batches of the size that the sources make.
func BenchmarkStages(b *testing.B) {
	paths, err := filepath.Glob(filepath.Join(corpora.Path(b, "raw/news"), "*.txt"))
	if err != nil {
		b.Fatal(err)
	}
	var texts []string
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			b.Fatal(err)
		}
		texts = append(texts, string(text))
	}
	steps := english(b, stages.Options{})
	spent, words, next := make([]time.Duration, len(steps)), 0, 0
	for b.Loop() {
		var batch pipeline.Batch
		for size := 0; size < 24<<10; next++ {
			text := texts[next%len(texts)]
			batch.Documents, size = append(batch.Documents, pipeline.Document{Text: text}), size+len(text)
		}
		for i, step := range steps {
			started := time.Now()
			if err := step.Process(context.Background(), &batch); err != nil {
				b.Fatal(err)
			}
			spent[i] += time.Since(started)
		}
		for s := range batch.Sentences() {
			words += len(s.Tokens)
		}
	}
	for i, step := range steps {
		b.ReportMetric(float64(spent[i].Nanoseconds())/float64(words), step.Name()+"-ns/word")
	}
	b.ReportMetric(float64(words), "words")
}
