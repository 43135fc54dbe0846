package pipeline_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/arcmill/arcmill/internal/testkit/pipetest"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

type sourceFunc func(context.Context, *pipeline.Queue) error

func (f sourceFunc) Read(ctx context.Context, queue *pipeline.Queue) error { return f(ctx, queue) }

type stageFunc func(*pipeline.Batch) error

func (stageFunc) Name() string                                             { return "own" }
func (f stageFunc) Process(_ context.Context, batch *pipeline.Batch) error { return f(batch) }

// recorder keeps "document index" for each sentence.
type recorder struct {
	rows             []string
	before           func() error
	closed, discards bool
}

func (r *recorder) Write(_ context.Context, batch *pipeline.Batch) error {
	if r.before != nil {
		if err := r.before(); err != nil {
			return err
		}
	}
	for s := range batch.Sentences() {
		r.rows = append(r.rows, fmt.Sprint(s.DocID, " ", s.Index))
	}
	return nil
}

func (r *recorder) Close(ctx context.Context) error {
	r.closed, r.discards = true, ctx.Err() != nil
	return nil
}

// endless puts one-sentence batches of 32 KB, and counts them.
func endless(count *int) pipeline.Source {
	text := strings.Repeat("x", 32<<10)
	return sourceFunc(func(ctx context.Context, queue *pipeline.Queue) error {
		for ; ctx.Err() == nil; *count++ {
			if err := queue.Put(&pipeline.Batch{Documents: []pipeline.Document{{Source: "in.txt", ID: fmt.Sprint(*count), Text: text}}}); err != nil {
				return err
			}
		}
		return ctx.Err()
	})
}

var lines = []pipeline.Stage{pipetest.Stage{}}

func TestRowsKeepTheirOrderAndAreNumberedAcrossPieces(t *testing.T) {
	pieces := []pipeline.Document{
		{ID: "a", Text: "1\n2"}, {ID: "a", Text: "\n", Continues: true}, {ID: "a", Text: "3", Continues: true},
		{ID: "b", Text: "1"}, {ID: "b", Text: "2\n3", Continues: true},
		{ID: "resumed", Text: "8", Continues: true, FirstIndex: 7}, {ID: "resumed", Text: "9", Continues: true},
	}
	want := []string{"a 0", "a 1", "a 2", "b 0", "b 1", "b 2", "resumed 7", "resumed 8"}
	dawdle := stageFunc(func(*pipeline.Batch) error {
		time.Sleep(rand.N(time.Second))
		return nil
	})
	for _, workers := range []int{1, 2, 8} {
		for perBatch := 1; perBatch <= 3; perBatch++ {
			synctest.Test(t, func(t *testing.T) {
				source := sourceFunc(func(_ context.Context, queue *pipeline.Queue) (err error) {
					for some := range slices.Chunk(slices.Clone(pieces), perBatch) {
						err = errors.Join(err, queue.Put(&pipeline.Batch{Documents: some}), queue.Put(&pipeline.Batch{}))
					}
					return err
				})
				var sink recorder
				err := pipeline.Run(t.Context(), source, []pipeline.Stage{dawdle, lines[0], dawdle}, &sink, workers)
				if err != nil || !slices.Equal(sink.rows, want) {
					t.Errorf("%d workers, %d pieces a batch: got %v, %v", workers, perBatch, sink.rows, err)
				}
			})
		}
	}
}

func TestASlowSinkHoldsTheSourceBackAndAnInterruptLosesNothingQueued(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, interrupt := context.WithCancel(t.Context())
		release, result, queued := make(chan struct{}), make(chan error), 0
		sink := recorder{before: func() error { <-release; return nil }}
		go func() { result <- pipeline.Run(ctx, endless(&queued), lines, &sink, 2) }()
		synctest.Wait()
		if queued != 8 {
			t.Errorf("%d batches of 32 KB are queued for two workers, want 8", queued)
		}
		interrupt()
		close(release)
		if err := <-result; !errors.Is(err, context.Canceled) || len(sink.rows) != queued || !sink.closed || sink.discards {
			t.Errorf("got %v and %+v after %d batches", err, sink, queued)
		}
	})
}

func TestLargeBatchesKeepEveryWorkerBusy(t *testing.T) {
	const workers, batches = 8, 32
	text := strings.Repeat("x", 256<<10)
	synctest.Test(t, func(t *testing.T) {
		source := sourceFunc(func(_ context.Context, queue *pipeline.Queue) (err error) {
			for range batches {
				err = errors.Join(err, queue.Put(&pipeline.Batch{Documents: []pipeline.Document{{Text: text}}}))
			}
			return err
		})
		started := time.Now() // by the bubble's clock
		err := pipeline.Run(t.Context(), source, []pipeline.Stage{pipetest.Stage{Pause: time.Second}}, new(recorder), workers)
		if took := time.Since(started); err != nil || took != batches/workers*time.Second {
			t.Errorf("took %v, and ended with %v", took, err)
		}
	})
}

func TestEachPieceOfAUsersSourceIsAPassageWithItsRecordsFields(t *testing.T) {
	date, meta := new("2024-03-05"), sentence.Meta{{Name: "url"}}
	batch := &pipeline.Batch{Documents: []pipeline.Document{
		{Text: "a\nb", Date: date, Meta: meta}, {Text: "\n", Continues: true}, {Text: "c\nd", Continues: true},
		{Layout: pipeline.Segmented, Sentences: []sentence.Sentence{{Text: "e"}, {Text: "f", StartsPassage: true}, {Text: "g"}}},
	}}
	if err := pipeline.Process(t.Context(), batch, lines); err != nil {
		t.Fatal(err)
	}
	var got strings.Builder
	for passage := range batch.Passages() {
		for _, s := range passage {
			fmt.Fprint(&got, s.Text, s.Index, " ")
			if kept := s.Text <= "b"; s.StartsPassage != (s.Text == passage[0].Text) || kept != (s.Date == date) || kept != (len(s.Meta) == 1) {
				t.Errorf("got %+v", s)
			}
		}
		got.WriteString("| ")
	}
	if want := "a0 b1 | c2 d3 | e0 | f1 g2 | "; got.String() != want {
		t.Errorf("got %q, want %q", &got, want)
	}
}

func TestTheFirstErrorStopsEverything(t *testing.T) {
	fault := errors.New("out of luck")
	at := func(id string, fail func() error) pipeline.Stage {
		return stageFunc(func(batch *pipeline.Batch) error {
			if batch.Documents[0].ID == id {
				return fail()
			}
			return nil
		})
	}
	for want, c := range map[string]struct {
		stage pipeline.Stage
		sink  recorder
	}{
		`stage own, in the batch from in.txt, document "20", character 0: out of luck`: {stage: at("20", func() error { return fault })},
		`document "5", character 0: panic: out of luck`:                                {stage: at("5", func() error { panic(fault) })},
		"out of luck": {lines[0], recorder{before: func() error { return fault }}},
	} {
		// The bubble fails the test if a goroutine is left behind.
		synctest.Test(t, func(t *testing.T) {
			err := pipeline.Run(t.Context(), endless(new(0)), []pipeline.Stage{c.stage}, &c.sink, 4)
			if err == nil || !strings.Contains(err.Error(), want) || !c.sink.discards {
				t.Errorf("got %v and %+v, want %q and a sink told to discard", err, c.sink, want)
			}
		})
	}
}

func TestWhatASourceGaveBeforeItFailedIsWritten(t *testing.T) {
	fault := errors.New("unplugged")
	var sink recorder
	source := sourceFunc(func(_ context.Context, queue *pipeline.Queue) error {
		put := func(id string) error {
			return queue.Put(&pipeline.Batch{Documents: []pipeline.Document{{ID: id, Text: "x"}}})
		}
		if err := errors.Join(put("a"), queue.Wait()); err != nil || len(sink.rows) != 1 {
			t.Errorf("after Wait: got %v, %v", sink.rows, err)
		}
		return errors.Join(put("b"), fault)
	})
	if err := pipeline.Run(t.Context(), source, lines, &sink, 0); !errors.Is(err, fault) || len(sink.rows) != 2 || sink.discards {
		t.Errorf("got %v and %+v", err, sink)
	}
}
