// Package arcmill parses a string into dependency graphs with traces, in one call.
//
// For a corpus, run the stages of package stages in a pipeline, which streams and uses all cores.
package arcmill

import (
	"context"
	"sync"

	"github.com/arcmill/arcmill/internal/format/input"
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
	batch := new(pipeline.Batch)
	for _, item := range input.Record("", "", text, "") {
		if item.Kind == input.Piece {
			batch.Documents = append(batch.Documents, item.Document)
		}
	}
	if err := pipeline.Process(ctx, batch, steps); err != nil {
		return nil, err
	}
	var rows []sentence.Sentence
	for row := range batch.Sentences() {
		row.Index = int64(len(rows))
		rows = append(rows, *row)
	}
	return rows, nil
}
