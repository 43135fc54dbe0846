// Package pipetest has a stage that costs next to nothing, for the tests of sources and sinks.
package pipetest

import (
	"context"
	"fmt"
	"hash/fnv"
	"io"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// Stage makes a sentence of each line and a word of what lies between spaces. Each word hangs on the one before.
type Stage struct {
	// Pause is added to each batch, so that a test has time to interfere.
	Pause time.Duration
	// Links gives each sentence a mention whose chain is a hash of its whole passage, and of its place there.
	Links bool
}

// Name implements pipeline.Stage.
func (Stage) Name() string { return "lines" }

// Process implements pipeline.Stage.
func (s Stage) Process(_ context.Context, batch *pipeline.Batch) error {
	time.Sleep(s.Pause)
	for d := range batch.Documents {
		document := &batch.Documents[d]
		start := document.CharStart
		for line := range strings.Lines(document.Text) {
			if text := strings.TrimSuffix(line, "\n"); text != "" {
				row := split(text, start)
				row.StartsParagraph = true
				row.StartsPassage = document.Layout != pipeline.RunningText
				document.Sentences = append(document.Sentences, row)
			}
			start += int64(utf8.RuneCountInString(line))
		}
		for i := range document.Sentences {
			row := &document.Sentences[i]
			row.Source, row.DocID = document.Source, document.ID
			row.KafkaPartition, row.KafkaOffset = document.KafkaPartition, document.KafkaOffset
			for w := range row.Tokens {
				row.Tokens[w].Head, row.Tokens[w].Deprel = int32(w), "dep"
				row.Arcs = append(row.Arcs, sentence.Arc{Head: int32(w), Dependent: int32(w + 1), Label: "dep", Origin: sentence.FromParser, Confidence: 1})
			}
		}
	}
	if s.Links {
		link(batch)
	}
	return nil
}

func link(batch *pipeline.Batch) {
	for passage := range batch.Passages() {
		hash := fnv.New32()
		for _, row := range passage {
			_, _ = io.WriteString(hash, row.Text) // a hash cannot fail
		}
		for i := range passage {
			passage[i].Mentions = []sentence.Mention{{End: 1, Head: 1, Chain: int64(hash.Sum32())<<20 + int64(i)}}
		}
	}
}

func split(text string, start int64) sentence.Sentence {
	row := sentence.Sentence{Text: text, CharStart: start, CharEnd: start + int64(utf8.RuneCountInString(text)), Status: sentence.OK}
	var at int32
	for form := range strings.SplitSeq(text, " ") {
		end := at + int32(utf8.RuneCountInString(form))
		row.Tokens, at = append(row.Tokens, sentence.Token{Form: form, CharStart: at, CharEnd: end}), end+1
	}
	return row
}

// Text returns at least size bytes of paragraphs that all differ. Its words are long, so that it has few for its size.
// A stored fixture was made from it, so it must not change.
func Text(name string, size int) string {
	var text strings.Builder
	for line := 0; text.Len() < size; line++ {
		fmt.Fprintf(&text, "%s %d %s\n\n", name, line, strings.Repeat("é", 200))
	}
	return text.String()
}
