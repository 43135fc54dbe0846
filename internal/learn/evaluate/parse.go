// Package evaluate parses a treebank's text and reports how close the result is to the treebank.
package evaluate

import (
	"context"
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
// Where the gold marks mentions its documents stay whole. Otherwise they are cut, to keep the batches small.
func Words(gold []treebank.Sentence, keepTags bool) []pipeline.Document {
	var documents []pipeline.Document
	whole := slices.ContainsFunc(gold, func(s treebank.Sentence) bool { return len(s.Mentions) > 0 })
	for i := range gold {
		s := &gold[i]
		if whole && (i == 0 || s.Index == 0) || !whole && i%batchSentences == 0 {
			documents = append(documents, pipeline.Document{Source: s.Source, ID: s.DocID, Layout: pipeline.Segmented})
		}
		row, last := s.Unparsed(keepTags), &documents[len(documents)-1]
		row.Mentions, row.StartsParagraph, row.StartsPassage = nil, s.NewParagraph, s.Index == 0
		last.Sentences = append(last.Sentences, row)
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
			return pipeline.Process(groupContext, batch, stages)
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return slices.Collect((&pipeline.Batch{Documents: documents}).Sentences()), nil
}
