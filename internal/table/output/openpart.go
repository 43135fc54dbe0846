package output

import (
	"sync/atomic"
	"time"

	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// sharedPart is all that the committer may see of a part while the sink still fills it.
type sharedPart struct {
	claim *Claim
	name  partName
	// size is an estimate, which the committer corrects as row groups are encoded.
	size atomic.Int64
}

// openPart is a part that still takes rows. Its own fields are the sink's until it is handed over to be committed.
type openPart struct {
	*sharedPart
	manifest Manifest
	opened   time.Time
	// rows are not yet in a row group, and take up memory bytes.
	rows           [][]sentence.Sentence
	memory         int64
	span           *Span
	spans, rejects block
}

// openNextPart takes the claim's next number.
func openNextPart(claim *Claim) *openPart {
	name := claim.next
	claim.next.number++
	return &openPart{sharedPart: &sharedPart{claim: claim, name: name}, manifest: newManifest(name), opened: time.Now()}
}

func (p *openPart) addRows(batch *pipeline.Batch) error {
	const perSentence, perWord = 200, 170
	for d := range batch.Documents {
		rows := batch.Documents[d].Sentences
		for r := range rows {
			p.manifest.Words += int64(len(rows[r].Tokens))
			p.memory += int64(perSentence + len(rows[r].Text) + perWord*len(rows[r].Tokens))
		}
		if len(rows) > 0 {
			p.memory += int64(len(rows[0].DocID))
			p.rows = append(p.rows, rows)
			p.manifest.Sentences += int64(len(rows))
		}
	}
	for _, reject := range batch.Rejects {
		p.manifest.Rejects++
		if err := p.rejects.add(reject); err != nil {
			return err
		}
	}
	return nil
}

// cover notes the input that the part now holds.
func (p *openPart) cover(mark *Mark, documents []pipeline.Document) error {
	if mark.Offsets != nil {
		if p.manifest.Kafka == nil {
			p.manifest.Kafka = new(*mark.Offsets)
		}
		p.manifest.Kafka.To = mark.Offsets.To
	}
	for _, span := range mark.Spans {
		for _, document := range documents[:span.Pieces] {
			span.Sentences += int64(len(document.Sentences))
			if span.NextIndex = document.FirstIndex; len(document.Sentences) > 0 {
				span.NextIndex = document.Sentences[len(document.Sentences)-1].Index + 1
			}
		}
		documents = documents[span.Pieces:]
		if p.span != nil && p.span.Source == span.Source {
			p.span.Extend(span)
			continue
		}
		if err := p.endSpan(); err != nil {
			return err
		}
		p.span = &span
	}
	return nil
}

func (p *openPart) endSpan() error {
	if p.span == nil {
		return nil
	}
	return p.spans.add(p.span)
}
