package answers

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/sentence"
)

// A part that has been read is known by its id. That is all there is to it, until the same rows turn up in other parts:
// the source was compacted, or its last parts were deleted and parsed again. A row from Kafka is then known by its
// offset. Any other is known as the nth sentence of its input, which the spans of the parts give without reading a row.

// Task is a part of the source that has to be read.
type Task struct {
	Part *ledger.Entry
	// Span goes into the part of the folder that holds the last of its answers.
	Span ledger.Span
	// knownRows count from the part's first row. Those rows, and those with knownOffsets, were read in other parts.
	knownRows, knownOffsets []ledger.Range
}

// New picks the rows that the folder lacks from some of the part's, which need their kafka_offset. It reuses the slice.
func (t *Task) New(b reading.Batch) []sentence.Sentence {
	if len(t.knownRows)+len(t.knownOffsets) == 0 {
		return b.Rows
	}
	rows := b.Rows[:0]
	for i, row := range b.Rows {
		if !holds(t.knownRows, b.First+int64(i)) && (row.KafkaOffset == nil || !holds(t.knownOffsets, *row.KafkaOffset)) {
			rows = append(rows, row)
		}
	}
	return rows
}

// holds takes ranges of one stream, in order.
func holds(ranges []ledger.Range, place int64) bool {
	at, _ := slices.BinarySearchFunc(ranges, place+1, func(r ledger.Range, end int64) int { return cmp.Compare(r.To, end) })
	return at < len(ranges) && ranges[at].From <= place
}

// tasksFor gives the parts of a snapshot with rows that a folder lacks. Listed are the names that the source has by now.
// It fails if the source does not go on from what the folder holds.
func tasksFor(source *reading.Snapshot, listed []string, held *ledger.Ledger) (tasks []*Task, err error) {
	parts, inSnapshot := numbered(source.Ledger.Parts), map[string]bool{}
	done, gone := map[string]bool{}, map[string]*ledger.Summary{}
	for _, span := range held.Inputs {
		done[span.Reparsed.ID], gone[span.Reparsed.ID] = true, span.Reparsed
	}
	for _, part := range parts {
		inSnapshot[part.Name()] = true
		delete(gone, part.ID)
	}
	maps.DeleteFunc(gone, func(_ string, part *ledger.Summary) bool {
		_, isListed := slices.BinarySearch(listed, part.Name())
		return isListed && !inSnapshot[part.Name()]
	})
	known := knownFrom(gone)
	for i, part := range parts {
		if done[part.ID] {
			continue
		}
		task := &Task{Part: source.Ledger.Parts[i], Span: ledger.Span{
			Source: ledger.SourceFrom(source.Model, part.Manifest, 0), Stamp: ledger.StampOf(part.Manifest),
			To: 1, Done: true, Sentences: part.Sentences, Reparsed: part,
		}}
		if isNew, err := known.mark(task); err != nil {
			return nil, fmt.Errorf("%s %w", task.Part.File, err)
		} else if isNew {
			tasks = append(tasks, task)
		}
	}
	// A compacted copy may lag behind its original. That does no harm while there is nothing to add.
	return tasks, known.checkSource(source, parts, len(tasks) > 0)
}

// numbered gives copies of the parts' summaries, whose spans have their Before.
func numbered(parts []*ledger.Entry) []*ledger.Summary {
	summaries, sentences := make([]*ledger.Summary, len(parts)), map[string]int64{}
	for i, part := range parts {
		summaries[i] = &ledger.Summary{Manifest: part.Manifest, Spans: slices.Clone(part.Spans)}
		for j := range part.Spans {
			span := &summaries[i].Spans[j]
			before, begun := sentences[span.Source]
			if before < 0 || !begun && span.From > 0 && span.IsReparsed() { // its start has expired
				span.Before, sentences[span.Source] = -1, -1
			} else {
				span.Before, sentences[span.Source] = before, before+span.Sentences
			}
		}
	}
	return summaries
}
