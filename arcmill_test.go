package arcmill

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

func TestOffsetsIndexTheRunesOfAnyString(t *testing.T) {
	const text = "Caf\xe9\xff 🎉 is shut.\n\nWe left."
	rows, err := Parse(t.Context(), text)
	if err != nil || len(rows) != 2 {
		t.Fatalf("got %d rows and %v", len(rows), err)
	}
	for i, row := range rows {
		if slice := string([]rune(text)[row.CharStart:row.CharEnd]); slice != row.Text || row.Index != int64(i) {
			t.Errorf("row %d has index %d and text %q, and its offsets give %q", i, row.Index, row.Text, slice)
		}
	}
}

func TestConcurrentCallsAgree(t *testing.T) {
	const text = "What did she want to buy?"
	want, err := Parse(t.Context(), text)
	if err != nil || len(want) != 1 {
		t.Fatalf("got %d rows and %v", len(want), err)
	}
	var calls sync.WaitGroup
	for range 4 {
		calls.Go(func() {
			if got, err := Parse(t.Context(), text); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("got %+v and %v, want %+v", got, err, want)
			}
		})
	}
	calls.Wait()
}

func TestNoTextAndNoTime(t *testing.T) {
	if rows, err := Parse(t.Context(), " \n"); len(rows) > 0 || err != nil {
		t.Errorf("white space: got %+v and %v", rows, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Parse(ctx, "Hello."); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled context: got %v", err)
	}
}

func TestThePiecesOfAnOverLongGivenSentenceHaveNumbersOfTheirOwn(t *testing.T) {
	steps, err := englishStages()
	words := slices.Repeat([]sentence.Token{{Form: "a"}}, 700)
	batch := &pipeline.Batch{Documents: []pipeline.Document{{Layout: pipeline.Segmented, Sentences: []sentence.Sentence{{Tokens: words}, {Tokens: words[:1]}}}}}
	if err := errors.Join(err, pipeline.Process(t.Context(), batch, steps[:1])); err != nil || len(batch.Documents[0].Sentences) < 3 {
		t.Fatalf("got %d rows and %v", len(batch.Documents[0].Sentences), err)
	}
	for i, row := range batch.Documents[0].Sentences {
		if row.Index != int64(i) || row.StartsPassage != (i == 0) {
			t.Errorf("row %d has the index %d, and starts a passage: %v", i, row.Index, row.StartsPassage)
		}
	}
}

func TestParagraphsAreMarkedAlsoWhereALongTextIsCut(t *testing.T) {
	steps, _ := englishStages()
	text := "We left. They stayed.\n\n" + strings.Repeat("Owls sleep in the forest. ", 11_000) + "\n\nThe end."
	rows, err := Parse(t.Context(), text, steps[0])
	var paragraphs, passages []int64
	for _, row := range rows {
		if row.StartsParagraph {
			paragraphs = append(paragraphs, row.Index)
		}
		if row.StartsPassage {
			passages = append(passages, row.Index)
		}
	}
	if err != nil || !slices.Equal(paragraphs, []int64{0, 2, 11_002}) || len(passages) < 5 {
		t.Errorf("paragraphs start at %d and passages at %d, with %v", paragraphs, passages, err)
	}
}
