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

// Document is a document, or one piece of a document that is too large to hold at once.
//
// It is also the most that a stage sees together: a passage. So a passage never spans two batches, or two commits.
// With SentencePerLine and SpacedWords each line is a passage, and with Segmented each sentence that StartsPassage begins one.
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
}

// stamp gives the sentences their numbers, their passages, and what the record says of them all.
func (d *Document) stamp() {
	byLine := d.Layout == SentencePerLine || d.Layout == SpacedWords
	for i := range d.Sentences {
		s := &d.Sentences[i]
		s.Index = d.FirstIndex + int64(i)
		s.StartsPassage = s.StartsPassage || i == 0 || byLine && s.StartsParagraph
		if d.Date != nil {
			s.Date = d.Date
		}
		if d.Meta != nil {
			s.Meta = d.Meta
		}
	}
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
		size += len(b.Documents[i].Text)
	}
	for s := range b.Sentences() {
		size += len(s.Text)
	}
	for _, reject := range b.Rejects {
		size += len(reject.Content)
	}
	return int64(size)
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

// Passages yields the sentences of each passage of the batch in order. None is empty.
// A passage begins with a Document's first sentence, and with each one that StartsPassage.
func (b *Batch) Passages() iter.Seq[[]sentence.Sentence] {
	return func(yield func([]sentence.Sentence) bool) {
		for d := range b.Documents {
			for rest := b.Documents[d].Sentences; len(rest) > 0; {
				end := 1
				for end < len(rest) && !rest[end].StartsPassage {
					end++
				}
				if !yield(rest[:end:end]) {
					return
				}
				rest = rest[end:]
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
