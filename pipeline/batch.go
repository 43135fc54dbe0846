// Package pipeline runs batches of text from a source through stages to a sink.
package pipeline

import (
	"context"
	"iter"

	"github.com/arcmill/arcmill/sentence"
)

// Layout says how much of a document's segmentation is already known.
type Layout uint8

// The layouts of a document.
const (
	// RunningText has to be cut into sentences and words.
	RunningText Layout = iota
	// SentencePerLine has to be cut into words.
	SentencePerLine
	// SpacedWords has a sentence a line, with white space between the words.
	SpacedWords
	// Segmented comes with its Sentences and their Tokens, and has no Text.
	Segmented
)

// Document is a document, or one piece of a document that is too large to hold at once. It holds whole passages: see Batch.Passages.
type Document struct {
	Source, ID     string
	KafkaPartition *int32
	KafkaOffset    *int64
	Layout         Layout
	// Text is valid UTF-8.
	Text string
	// CharStart is the number of code points in the earlier pieces of this document.
	CharStart int64
	// Continues says that this piece follows an earlier piece of the same document.
	Continues bool
	// FirstIndex is the index of the first sentence. Run works it out for a piece that Continues and leaves it 0.
	FirstIndex int64
	// CutBefore and CutAfter say that the piece starts or ends where no sentence is known to,
	// so the sentence on that side is marked as split.
	CutBefore, CutAfter bool
	// InParagraph says that the piece starts between two sentences of one paragraph.
	InParagraph bool
	// Date and Meta, where set, go to each of the sentences.
	Date *string
	Meta sentence.Meta
	// Sentences is filled by the first stage, unless the layout is Segmented.
	Sentences []sentence.Sentence
	// Before and After are the rest of a Segmented piece's first and last passage, where the source has to give that out
	// with other pieces. The stages after segment find them among the Sentences, and the sink does not. They keep their Index.
	Before, After []sentence.Sentence
}

// Reject is a record that could not be parsed.
type Reject struct {
	Source string `json:"source"`
	// Place locates the record in its source, such as "line 12".
	Place   string `json:"place"`
	Reason  string `json:"reason"`
	Content string `json:"content"`
}

// Batch is what one worker takes through all stages.
type Batch struct {
	Documents []Document
	Rejects   []Reject
	// Work carries what one stage hands to the next beside the rows. It belongs to the built-in stages.
	Work any
	// Mark tells the sink which input the batch covers. It belongs to the built-in sources and sinks.
	Mark any
}

// size is roughly the number of bytes of input in the batch.
func (b *Batch) size() int64 {
	size := 0
	for i := range b.Documents {
		d := &b.Documents[i]
		size += len(d.Text) + textSize(d.Before) + textSize(d.Sentences) + textSize(d.After)
	}
	for _, reject := range b.Rejects {
		size += len(reject.Content)
	}
	return int64(size)
}

func textSize(sentences []sentence.Sentence) (size int) {
	for i := range sentences {
		size += len(sentences[i].Text)
	}
	return size
}

// Sentences yields each sentence of the batch in order.
func (b *Batch) Sentences() iter.Seq[*sentence.Sentence] {
	return func(yield func(*sentence.Sentence) bool) {
		for d := range b.Documents {
			sentences := b.Documents[d].Sentences
			for s := range sentences {
				if !yield(&sentences[s]) {
					return
				}
			}
		}
	}
}

// Stage is one step of the analysis.
type Stage interface {
	// Name labels the stage in errors and metrics.
	Name() string
	// Process changes the batch in place. Several workers call it at once, each with a batch of its own.
	// An error stops the run.
	Process(ctx context.Context, batch *Batch) error
}
