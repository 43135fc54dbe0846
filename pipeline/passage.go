package pipeline

import (
	"iter"
	"slices"

	"github.com/arcmill/arcmill/sentence"
)

// Passages yields the sentences of each passage of the batch in order. None is empty.
//
// A passage is the stretch of a document that a stage may look at as a whole, and a batch holds whole passages.
// So a stage that looks no further gives the same rows however the text was batched, and wherever a run was resumed.
// A passage begins with each Document, with each line of SentencePerLine and SpacedWords, and with each given sentence
// that StartsPassage. Run sets that field on them all.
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

// stamp gives the sentences their numbers, their passages, and what the record says of them all.
func (d *Document) stamp() {
	byLine := d.Layout == SentencePerLine || d.Layout == SpacedWords
	for i := range d.Sentences {
		s := &d.Sentences[i]
		s.Index = d.FirstIndex + int64(i)
		s.StartsPassage = s.StartsPassage || i == 0 && len(d.Before) == 0 || byLine && s.StartsParagraph
		if d.Date != nil {
			s.Date = d.Date
		}
		if d.Meta != nil {
			s.Meta = d.Meta
		}
	}
}

// borrow puts Before and After among the Sentences.
func (d *Document) borrow() {
	if len(d.Before)+len(d.After) > 0 {
		d.Sentences = slices.Concat(d.Before, d.Sentences, d.After)
	}
}

// giveBack takes them out again. It goes by their numbers, since a stage may have dropped some.
func (d *Document) giveBack() {
	d.Sentences = slices.DeleteFunc(d.Sentences, func(s sentence.Sentence) bool {
		return len(d.Before) > 0 && s.Index < d.FirstIndex || len(d.After) > 0 && s.Index >= d.After[0].Index
	})
	d.Before, d.After = nil, nil
}
