package stages

import (
	"github.com/arcmill/arcmill/internal/nlp/segment"
	"github.com/arcmill/arcmill/pipeline"
)

// segment cuts each document into sentences and words.
func (a *analysis) segment(batch *pipeline.Batch) error {
	segmenter := a.segmenters.Get().(*segment.Segmenter)
	defer a.segmenters.Put(segmenter)
	for i := range batch.Documents {
		segmenter.Segment(&batch.Documents[i])
		a.models[0].Language.Mark(batch.Documents[i].Sentences)
	}
	return nil
}
