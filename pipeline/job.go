package pipeline

import (
	"context"
	"fmt"
	"runtime/debug"
	"runtime/pprof"
)

// job is a batch on its way through the run.
type job struct {
	batch *Batch
	// done is closed when the stages have had the batch, and written when the sink has.
	done, written chan struct{}
	// before and after carry the index of a document's next sentence from one batch to the next.
	before <-chan int64
	after  chan<- int64
}

// Process takes one batch through the stages as Run does, in the caller's goroutine.
func Process(ctx context.Context, batch *Batch, stages []Stage) error {
	before := make(chan int64)
	close(before)
	return (&job{batch: batch, before: before, after: make(chan int64, 1)}).process(ctx, stages, nil)
}

// process numbers the sentences as soon as a stage has found them, because the next batch may be waiting for the count.
func (j *job) process(ctx context.Context, stages []Stage, encoder Stage) error {
	// The segmenter also divides the over-long sentences of a document that came with its own.
	for len(stages) > 0 && (!j.isSegmented() || stages[0].Name() == "segment") {
		if err := runStage(ctx, stages[0], j.batch); err != nil {
			return err
		}
		stages = stages[1:]
	}
	if err := j.number(ctx); err != nil {
		return err
	}
	for d := range j.batch.Documents {
		j.batch.Documents[d].borrow()
	}
	for _, stage := range stages {
		if err := runStage(ctx, stage, j.batch); err != nil {
			return err
		}
	}
	for d := range j.batch.Documents {
		j.batch.Documents[d].giveBack()
	}
	if encoder != nil {
		return runStage(ctx, encoder, j.batch)
	}
	j.batch.Work = nil
	return nil
}

func (j *job) isSegmented() bool {
	waiting := false
	for _, document := range j.batch.Documents {
		if document.Layout == Segmented {
			continue
		}
		if len(document.Sentences) > 0 {
			return true
		}
		waiting = true
	}
	return !waiting
}

// resumable is a Batch.Mark that has to know where the documents go on, before any stage can drop sentences.
type resumable interface {
	Numbered(documents []Document, next int64)
}

func (j *job) number(ctx context.Context) error {
	var next int64
	documents := j.batch.Documents
	if len(documents) == 0 || documents[0].Continues {
		select {
		case next = <-j.before:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	for d := range documents {
		document := &documents[d]
		if document.Continues && document.FirstIndex == 0 {
			document.FirstIndex = next
		}
		document.stamp()
		next = document.FirstIndex + int64(len(document.Sentences))
	}
	j.after <- next
	if mark, resumes := j.batch.Mark.(resumable); resumes {
		mark.Numbered(documents, next)
	}
	return nil
}

// runStage turns a panic into an error, so that the run still cleans up and names the input.
func runStage(ctx context.Context, stage Stage, batch *Batch) (err error) {
	if len(batch.Documents) == 0 || ctx.Err() != nil {
		return context.Cause(ctx)
	}
	first := batch.Documents[0]
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("panic: %v\n%s", fault, debug.Stack())
		}
		if err != nil {
			err = fmt.Errorf("stage %s, in the batch from %s, document %q, character %d: %w",
				stage.Name(), first.Source, first.ID, first.CharStart, err)
		}
	}()
	pprof.Do(ctx, pprof.Labels("stage", stage.Name()), func(ctx context.Context) { err = stage.Process(ctx, batch) })
	return err
}
