package pipeline

import (
	"context"
	"runtime"
	"runtime/pprof"

	"golang.org/x/sync/errgroup"

	"github.com/arcmill/arcmill/internal/base/rowsettings"
)

// Source is where batches come from.
type Source interface {
	// Read puts batches on the queue until the input or ctx ends, or the queue returns an error.
	// The pieces of a document must follow one another, and each is a passage: no chain of mentions crosses its ends.
	// Batches of 16 to 32 KB of text are parsed fastest.
	Read(ctx context.Context, queue *Queue) error
}

// Sink is where batches go. A sink that is also a Stage runs as the last one, so that it can encode in parallel.
type Sink interface {
	// Write gets one batch at a time, in the source's order, and may keep it.
	// While it blocks the source is held back. An error stops the run.
	Write(ctx context.Context, batch *Batch) error
	// Close makes all that was written durable. After a failure ctx has ended, and Close only cleans up.
	Close(ctx context.Context) error
}

// Run takes each batch of the source through the stages to the sink, and closes the sink.
// With workers below 1 it has a worker for each core. The rows do not depend on the number of workers.
// Sentences are numbered as soon as a stage has found them, so a later stage may drop some but must not add any.
//
// When ctx ends or the source fails, the batches already queued are still written, and Run returns the source's error.
// An error in a stage or in the sink stops everything at once.
func Run(ctx context.Context, source Source, stages []Stage, sink Sink, workers int) error {
	if workers < 1 {
		workers = runtime.GOMAXPROCS(0)
	}
	ctx = rowsettings.NewContext(ctx)
	for _, stage := range stages {
		if shaping, ok := stage.(rowsettings.Stage); ok {
			rowsettings.Report(ctx, shaping.RowSettings())
		}
	}
	running, abort := context.WithCancelCause(context.WithoutCancel(ctx))
	defer abort(nil)
	group, working := errgroup.WithContext(running)
	reading, stopReading := context.WithCancel(ctx)
	defer stopReading()
	context.AfterFunc(working, stopReading)
	queue := newQueue(working, workers)

	var sourceErr error
	group.Go(func() error {
		defer queue.close()
		pprof.Do(reading, pprof.Labels("stage", "read", "serial", "true"), func(ctx context.Context) {
			sourceErr = source.Read(ctx, queue)
		})
		return nil
	})
	encoder, _ := sink.(Stage)
	for range workers {
		group.Go(func() error {
			for job := range queue.toWorkers {
				if err := job.process(working, stages, encoder); err != nil {
					return err
				}
				close(job.done)
			}
			return nil
		})
	}
	group.Go(func() error {
		pprof.SetGoroutineLabels(pprof.WithLabels(working, pprof.Labels("stage", "write", "serial", "true")))
		for job := range queue.toSink {
			select {
			case <-job.done:
			case <-working.Done():
				return context.Cause(working)
			}
			if err := sink.Write(working, job.batch); err != nil {
				return err
			}
			close(job.written)
		}
		return nil
	})

	if err := group.Wait(); err != nil {
		abort(err)
		_ = sink.Close(running) // the first error is the one to report
		return err
	}
	if err := sink.Close(running); err != nil {
		return err
	}
	return sourceErr
}
