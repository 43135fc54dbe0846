// Package arcmill parses a string into dependency graphs with traces, in one call.
//
// For a corpus, run the stages of package stages in a pipeline, which streams and uses all cores.
package arcmill

import (
	"context"
	"fmt"
	"sync"

	"github.com/arcmill/arcmill/model"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/stages"
)

var englishStages = sync.OnceValues(func() ([]pipeline.Stage, error) {
	english, err := model.English()
	if err != nil {
		return nil, err
	}
	return stages.New(stages.Options{}, english)
})

// Parse cuts running text into sentences and parses them with the given stages, or else with the built-in English model.
// Offsets index []rune(text). Any number of goroutines may call it.
func Parse(ctx context.Context, text string, steps ...pipeline.Stage) ([]sentence.Sentence, error) {
	if len(steps) == 0 {
		var err error
		if steps, err = englishStages(); err != nil {
			return nil, err
		}
	}
	// The conversion replaces each invalid byte with one code point, so offsets keep their meaning.
	batch := &pipeline.Batch{Documents: []pipeline.Document{{Text: string([]rune(text))}}}
	var rows []sentence.Sentence
	for _, step := range steps {
		if err := step.Process(ctx, batch); err != nil {
			return nil, fmt.Errorf("stage %s: %w", step.Name(), err)
		}
	}
	for row := range batch.Sentences() {
		row.Index = int64(len(rows))
		rows = append(rows, *row)
	}
	return rows, nil
}
