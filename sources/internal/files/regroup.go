package files

import (
	"context"
	"iter"
	"slices"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
	"github.com/arcmill/arcmill/sources/internal/batcher"
)

// storedRows turns the rows of an earlier output back into pieces that hold whole passages.
//
// Each part is an input of its own, and gives only its own rows. An older schema knows no passages, so its parts can
// end inside one. The rest of that passage then comes along from the neighbouring parts as Before or After, so that
// the rows do not depend on where the parts end.
type storedRows struct {
	earlier *reading.Snapshot
	// parts are in the order in which they were written.
	parts []output.EarlierPart
	// byLine says that the original input had a sentence on each line.
	byLine bool
}

// follows reports whether two rows are neighbours in one document.
func follows(before, row *sentence.Sentence) bool {
	return row.Index == before.Index+1 && row.DocID == before.DocID && row.Source == before.Source
}

// continues reports whether a row belongs to the passage before it, which is not empty.
func (s storedRows) continues(passage []sentence.Sentence, row *sentence.Sentence) bool {
	last := &passage[len(passage)-1]
	switch {
	case row.StartsPassage || !follows(last, row):
		return false
	case passage[0].StartsPassage:
		return true
	case s.byLine && (last.Status != sentence.Split || row.Status != sentence.Split):
		return false
	}
	return input.StoredPassage(last) == input.StoredPassage(row)
}

// passages yields those of one part, without their analysis. The first and the last may be only in part.
func (s storedRows) passages(ctx context.Context, part int) iter.Seq2[[]sentence.Sentence, error] {
	return func(yield func([]sentence.Sentence, error) bool) {
		var passage []sentence.Sentence
		for row, err := range s.earlier.Of(s.parts[part].Entry).Rows(ctx) {
			if err != nil {
				yield(nil, err)
				return
			}
			if row.KafkaOffset != nil && *row.KafkaOffset < s.parts[part].Floor {
				continue
			}
			if len(passage) > 0 && !s.continues(passage, &row) {
				if !yield(passage, nil) {
					return
				}
				passage = nil
			}
			passage = append(passage, unparsed(row))
		}
		if len(passage) > 0 {
			yield(passage, nil)
		}
	}
}

// beside finds the rest of the passage that a part starts with, in the parts before it (step -1),
// or of the one that it ends with, in those after it (step 1).
func (s storedRows) beside(ctx context.Context, part, step int, own []sentence.Sentence) (rest []sentence.Sentence, err error) {
	for part += step; part >= 0 && part < len(s.parts); part += step {
		// Only a reparse of such parts leaves a passage that is marked, and yet goes on in the next part.
		if own[0].StartsPassage && (step < 0 || !s.earlier.Terms.First.IsReparse()) || step < 0 && own[0].Index == 0 {
			break
		}
		var nearest []sentence.Sentence
		for passage, err := range s.passages(ctx, part) {
			if nearest = passage; err != nil {
				return nil, err
			} else if step > 0 {
				break
			}
		}
		switch {
		case nearest == nil:
		case step > 0 && s.continues(own, &nearest[0]):
			own, rest = slices.Concat(own, nearest), append(rest, nearest...)
		case step < 0 && s.continues(nearest, &own[0]):
			own, rest = nearest, slices.Concat(nearest, rest)
		default:
			return rest, nil
		}
	}
	return rest, nil
}

// pieces gives the items of a part. A piece takes further passages of its document until it fills a batch.
func (s storedRows) pieces(ctx context.Context, part int, edition input.Edition) iter.Seq2[input.Item, error] {
	return func(yield func(input.Item, error) bool) {
		item, size := input.Item{Kind: input.Empty}, 0
		piece := &item.Document
		var last []sentence.Sentence
		for passage, err := range s.passages(ctx, part) {
			var before []sentence.Sentence
			if err == nil && last == nil {
				before, err = s.beside(ctx, part, -1, passage)
			}
			if err != nil {
				yield(input.Item{}, err)
				return
			}
			for i, row := range passage {
				// A reparse that an earlier release began counts on pieces that end anywhere.
				isFull := size >= batcher.Size && (i == 0 || edition.Before(input.ThirdEdition))
				if item.Kind == input.Empty || isFull || !follows(&piece.Sentences[len(piece.Sentences)-1], &row) {
					if item.Kind != input.Empty && !yield(item, nil) {
						return
					}
					item.Kind, size = input.Piece, 0
					*piece, before = pipeline.Document{
						Source: row.Source, ID: row.DocID, KafkaPartition: row.KafkaPartition, KafkaOffset: row.KafkaOffset,
						Layout: pipeline.Segmented, CharStart: row.CharStart, FirstIndex: row.Index, Before: before,
					}, nil
				}
				row.StartsPassage = i == 0 && (last != nil || piece.Before == nil)
				piece.Sentences, size = append(piece.Sentences, row), size+len(row.Text)
				item.BytesRead += int64(len(row.Tokens))
			}
			last = passage
		}
		var err error
		if last != nil {
			piece.After, err = s.beside(ctx, part, 1, last)
		}
		yield(item, err)
	}
}

// unparsed leaves the tags, for --keep-tags.
func unparsed(row sentence.Sentence) sentence.Sentence {
	row.Arcs, row.Traces, row.Entities, row.Mentions, row.Quotes = nil, nil, nil, nil, nil
	if row.Status == sentence.Repaired || row.Status == sentence.Foreign { // both are a model's judgement
		row.Status = sentence.OK
	}
	for i := range row.Tokens {
		row.Tokens[i].Head, row.Tokens[i].Deprel = 0, ""
	}
	return row
}
