package pipeline

import (
	"container/list"
	"context"
)

// Each worker has room for a few batches between the source and the sink, so that one slow batch does not leave the
// other workers idle. The room grows with the largest batch under way, within these bounds.
const (
	leastRoom, mostRoom = 128 << 10, 512 << 10
	// leastSize is what even an empty batch counts for.
	leastSize = 4 << 10
)

// Queue takes a source's batches. It bounds the bytes of text between the source and the sink.
// One goroutine uses it at a time.
type Queue struct {
	working context.Context
	workers int64
	// underWay has a ticket for each batch that was not written when last looked at, the oldest first.
	underWay *list.List
	// toWorkers is short, because a run that is interrupted still has to parse all that is in it.
	toWorkers, toSink chan *job
	nextIndex         chan int64
}

// ticket stands for a batch without keeping it in memory.
type ticket struct {
	size    int64
	written <-chan struct{}
}

func newQueue(working context.Context, workers int) *Queue {
	q := &Queue{
		working: working, workers: int64(workers), underWay: list.New(),
		toWorkers: make(chan *job, workers), toSink: make(chan *job, workers*mostRoom/leastSize), nextIndex: make(chan int64, 1),
	}
	q.nextIndex <- 0
	return q
}

// Put hands a batch over, and blocks while the queue is full. It fails only when a stage or the sink has failed.
func (q *Queue) Put(batch *Batch) error {
	size := max(batch.size(), leastSize)
	if err := q.waitUntil(func() bool { return q.hasRoom(size) }); err != nil {
		return err
	}
	after := make(chan int64, 1)
	j := &job{batch: batch, done: make(chan struct{}), written: make(chan struct{}), before: q.nextIndex, after: after}
	select {
	case q.toWorkers <- j:
	case <-q.working.Done():
		return context.Cause(q.working)
	}
	q.nextIndex = after
	q.underWay.PushBack(ticket{size, j.written})
	q.toSink <- j
	return nil
}

// Wait blocks until the sink's Write has returned for every batch so far. It fails as Put does.
func (q *Queue) Wait() error { return q.waitUntil(func() bool { return false }) }

func (q *Queue) hasRoom(size int64) bool {
	total, largest := size, size
	for e := q.underWay.Front(); e != nil; e = e.Next() {
		t := e.Value.(ticket)
		total, largest = total+t.size, max(largest, t.size)
	}
	return total <= q.workers*min(max(2*largest, leastRoom), mostRoom)
}

// waitUntil sees batches out until the condition holds, or none is left.
func (q *Queue) waitUntil(holds func() bool) error {
	for ; q.underWay.Len() > 0; q.underWay.Remove(q.underWay.Front()) {
		oldest := q.underWay.Front().Value.(ticket)
		select {
		case <-oldest.written:
			continue
		default:
		}
		if holds() {
			break
		}
		select {
		case <-oldest.written:
		case <-q.working.Done():
			return context.Cause(q.working)
		}
	}
	return context.Cause(q.working)
}

func (q *Queue) close() {
	close(q.toWorkers)
	close(q.toSink)
}
