package pipeline

import (
	"context"

	"golang.org/x/sync/semaphore"
)

const (
	// bytesPerWorker is room for a few batches, so that one slow batch does not leave the other workers idle.
	bytesPerWorker = 128 << 10
	// leastSize is what even an empty batch counts for.
	leastSize = 4 << 10
)

// Queue takes a source's batches. It bounds the bytes of text between the source and the sink.
// One goroutine uses it at a time.
type Queue struct {
	working           context.Context
	room              *semaphore.Weighted
	capacity          int64
	toWorkers, toSink chan *job
	nextIndex         chan int64
}

func newQueue(working context.Context, workers int) *Queue {
	capacity := int64(workers) * bytesPerWorker
	q := &Queue{
		working: working, room: semaphore.NewWeighted(capacity), capacity: capacity,
		toWorkers: make(chan *job, capacity/leastSize), toSink: make(chan *job, capacity/leastSize),
		nextIndex: make(chan int64, 1),
	}
	q.nextIndex <- 0
	return q
}

// Put hands a batch over, and blocks while the queue is full. It fails only when a stage or the sink has failed.
func (q *Queue) Put(batch *Batch) error {
	size := min(max(batch.size(), leastSize), q.capacity)
	if q.room.Acquire(q.working, size) != nil {
		return context.Cause(q.working)
	}
	after := make(chan int64, 1)
	j := &job{batch: batch, size: size, done: make(chan struct{}), before: q.nextIndex, after: after}
	q.nextIndex = after
	q.toWorkers <- j
	q.toSink <- j
	return nil
}

// Wait blocks until the sink's Write has returned for every batch so far. It fails as Put does.
func (q *Queue) Wait() error {
	if q.room.Acquire(q.working, q.capacity) != nil {
		return context.Cause(q.working)
	}
	q.room.Release(q.capacity)
	return nil
}

func (q *Queue) close() {
	close(q.toWorkers)
	close(q.toSink)
}
