package stages

import (
	"fmt"
	"slices"

	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// tagged is the batch as the stage tag saw it. The network's states stay tied to these sentences and their order,
// while a user's stage may drop or move the batch's own. So our stages work on copies, and write the results back.
type tagged struct {
	own []sentence.Sentence
	// sentences points into own.
	sentences []*sentence.Sentence
	// rows holds each one's place in the batch, or nil if it was dropped.
	rows []*sentence.Sentence
}

// take starts on the sentences of a batch that have words.
func (t *tagged) take(batch *pipeline.Batch) {
	for row := range batch.Sentences() {
		if len(row.Tokens) > 0 {
			t.own, t.rows = append(t.own, *row), append(t.rows, row)
		}
	}
	for i := range t.own {
		t.sentences = append(t.sentences, &t.own[i])
	}
}

// follow finds the sentences in the batch again, with what other stages have done to them since.
func (t *tagged) follow(batch *pipeline.Batch) error {
	clear(t.rows)
	next := 0
	for row := range batch.Sentences() {
		if len(row.Tokens) == 0 {
			continue
		}
		i := t.find(row, next)
		if i < 0 {
			return fmt.Errorf("sentence %d of document %q was added, or gained or lost words, after the stage tag; "+
				"put the stage that does this before tag or after antecedents", row.Index, row.DocID)
		}
		t.own[i], t.rows[i], next = *row, row, i+1
	}
	for i, row := range t.rows {
		if row == nil { // whoever dropped it may still be reading it
			own := &t.own[i]
			own.Tokens, own.Arcs, own.Traces = slices.Clone(own.Tokens), slices.Clone(own.Arcs), slices.Clone(own.Traces)
			own.Entities = slices.Clone(own.Entities)
		}
	}
	return nil
}

// find returns the copy of a row, or -1. It looks first where the row is if nothing has moved.
func (t *tagged) find(row *sentence.Sentence, expected int) int {
	for k := range t.own {
		i := (expected + k) % len(t.own)
		own := &t.own[i]
		if t.rows[i] == nil && len(own.Tokens) == len(row.Tokens) && (&own.Tokens[0] == &row.Tokens[0] || samePlace(own, row)) {
			return i
		}
	}
	return -1
}

func samePlace(a, b *sentence.Sentence) bool {
	return a.Source == b.Source && a.DocID == b.DocID && a.Index == b.Index && a.CharStart == b.CharStart && a.Text == b.Text
}

func (t *tagged) writeBack() {
	for i, row := range t.rows {
		if row != nil {
			*row = t.own[i]
		}
	}
}

func (t *tagged) forget() {
	clear(t.own)
	clear(t.rows)
	t.own, t.sentences, t.rows = t.own[:0], t.sentences[:0], t.rows[:0]
}
