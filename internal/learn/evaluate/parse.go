// Package evaluate parses a treebank's text and reports how close the result is to the treebank.
package evaluate

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

const batchSentences = 256

// Words returns the gold words as input for the stages, with their tags if keepTags is set.
func Words(gold []treebank.Sentence, keepTags bool) []pipeline.Document {
	var documents []pipeline.Document
	for chunk := range slices.Chunk(gold, batchSentences) {
		document := pipeline.Document{Source: chunk[0].Source, ID: chunk[0].DocID, Layout: pipeline.Segmented}
		for i := range chunk {
			document.Sentences = append(document.Sentences, chunk[i].Unparsed(keepTags))
		}
		documents = append(documents, document)
	}
	return documents
}

// Text returns the gold text as input for the stages, with nothing to show where sentences end within a paragraph.
func Text(gold []treebank.Sentence) []pipeline.Document {
	var (
		documents []pipeline.Document
		text      strings.Builder
	)
	for i := range gold {
		s := &gold[i]
		text.WriteString(s.Text)
		switch {
		case i == len(gold)-1 || gold[i+1].Index == 0:
			documents = append(documents, pipeline.Document{Source: s.Source, ID: s.DocID, Text: text.String()})
			text.Reset()
		case gold[i+1].NewParagraph:
			text.WriteString("\n\n")
		case !s.JoinsNext:
			text.WriteByte(' ')
		}
	}
	return documents
}

// Parse takes documents through the stages on all cores, and returns their sentences in order.
func Parse(ctx context.Context, stages []pipeline.Stage, documents []pipeline.Document) ([]*sentence.Sentence, error) {
	group, groupContext := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range documents {
		group.Go(func() error {
			batch := &pipeline.Batch{Documents: documents[i : i+1]}
			for _, stage := range stages {
				if err := groupContext.Err(); err != nil {
					return err
				}
				if err := stage.Process(groupContext, batch); err != nil {
					return fmt.Errorf("%s: %s: %w", documents[i].Source, stage.Name(), err)
				}
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return slices.Collect((&pipeline.Batch{Documents: documents}).Sentences()), nil
}
