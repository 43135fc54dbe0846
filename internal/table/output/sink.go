package output

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/arcmill/arcmill/pipeline"
)

// Mark is a batch's pipeline.Batch.Mark: it says which input the batch covers.
// A mark without a claim only lets the sink look at the clock.
type Mark struct {
	Claim *Claim
	// Spans cover the batch's documents in order. The sink fills in Sentences and NextIndex.
	Spans   []Span
	Offsets *Offsets
	// Partial says that the batch ends inside a message, where no part may end.
	Partial bool
	// Flush makes Write commit every open part before it returns.
	Flush bool
}

// Flush commits all that the source has put on the queue.
func Flush(queue *pipeline.Queue) error {
	if err := queue.Put(&pipeline.Batch{Mark: &Mark{Flush: true}}); err != nil {
		return err
	}
	return queue.Wait()
}

// The defaults of Limits.
const (
	DefaultPartSize = 128 << 20
	DefaultPartAge  = 5 * time.Minute
)

// Limits say when a part is committed: at about Size bytes, or Age after its first row, whichever comes first.
type Limits struct {
	Size int64
	Age  time.Duration
}

const (
	// groupMemory is the memory that the rows of a row group may take before they are encoded: about 130,000 words.
	groupMemory = 24 << 20
	// memoryPerByte is about how many bytes of rows in memory make one byte of Parquet.
	memoryPerByte = 10
	// maxBlock bounds the compressed spans and rejects of a part, which wait in memory.
	maxBlock = 16 << 20
)

// Sink gathers batches into row groups and parts. Encoding and committing go on behind it.
type Sink struct {
	Table *Table
	// Observe is called, if set, after each attempt to commit, from another goroutine.
	Observe func(Commit)

	limits    Limits
	open      map[*Claim]*openPart
	held      map[*Claim][]*pipeline.Batch
	memory    int64
	committer *committer
	unmarked  *Claim
}

// Commit describes a part that was committed, or that lost to another writer's.
type Commit struct {
	Manifest
	Won   bool
	Bytes int64
	Took  time.Duration
}

// NewSink returns the sink of a table.
func NewSink(table *Table, limits Limits) *Sink {
	limits = Limits{cmp.Or(limits.Size, DefaultPartSize), cmp.Or(limits.Age, DefaultPartAge)}
	return &Sink{Table: table, limits: limits, open: map[*Claim]*openPart{}, held: map[*Claim][]*pipeline.Batch{}}
}

// Write implements pipeline.Sink.
func (s *Sink) Write(ctx context.Context, batch *pipeline.Batch) error {
	if s.committer == nil {
		s.committer = startCommitter(ctx, s.Table, s.Observe)
	}
	defer s.committer.failWith(ctx)()
	mark, err := s.markOf(ctx, batch)
	if err != nil {
		return err
	}
	if mark.Claim != nil {
		if err := s.take(mark, batch); err != nil {
			return err
		}
	}
	s.handOver(mark.Flush)
	if mark.Flush {
		clear(s.held)
		s.committer.wait()
	}
	return s.failure()
}

// markOf gives a stream to a source that cannot resume. The stream must be new, or its rows could be doubled.
func (s *Sink) markOf(ctx context.Context, batch *pipeline.Batch) (*Mark, error) {
	if mark, ok := batch.Mark.(*Mark); ok {
		return mark, nil
	}
	if s.unmarked == nil {
		s.unmarked = &Claim{next: partName{stream: "rows"}}
		if err := s.Table.Use(ctx, Settings{InputSetting: "a source that cannot resume"}); err != nil {
			return nil, err
		}
	}
	return &Mark{Claim: s.unmarked}, nil
}

func (s *Sink) failure() error {
	if s.unmarked != nil && s.unmarked.Lost() {
		return fmt.Errorf("%s already has rows, and this source cannot resume; write to another folder", s.Table)
	}
	return s.committer.failure()
}

func (s *Sink) take(mark *Mark, batch *pipeline.Batch) error {
	batches := append(s.held[mark.Claim], batch)
	if mark.Partial {
		s.held[mark.Claim] = batches
		return nil
	}
	delete(s.held, mark.Claim)
	if mark.Claim.Lost() {
		return nil
	}
	part := s.open[mark.Claim]
	if part == nil {
		part = openNextPart(mark.Claim)
		s.open[mark.Claim] = part
	}
	before := part.memory
	for _, batch := range batches {
		if err := part.addRows(batch); err != nil {
			return err
		}
	}
	s.memory += part.memory - before
	part.size.Add(part.memory/memoryPerByte - before/memoryPerByte)
	return part.cover(mark, batch.Documents)
}

// handOver passes on the parts that are due. While too many rows wait, the part with the most gets a row group.
func (s *Sink) handOver(all bool) {
	var fullest *openPart
	for claim, part := range s.open {
		if all || claim.Lost() || part.size.Load() >= s.limits.Size || time.Since(part.opened) >= s.limits.Age ||
			part.spans.Len()+part.rejects.Len() >= maxBlock {
			s.endRowGroup(part)
			s.committer.commit(part)
			delete(s.open, claim)
		} else if fullest == nil || part.memory > fullest.memory {
			fullest = part
		}
	}
	if fullest != nil && (fullest.memory >= groupMemory || s.memory >= 2*groupMemory) {
		s.endRowGroup(fullest)
	}
}

func (s *Sink) endRowGroup(part *openPart) {
	if len(part.rows) > 0 {
		s.committer.addRowGroup(part.sharedPart, part.rows, part.memory/memoryPerByte)
	}
	s.memory -= part.memory
	part.rows, part.memory = nil, 0
}

// Close implements pipeline.Sink.
func (s *Sink) Close(ctx context.Context) error {
	if s.committer == nil {
		return nil
	}
	if ctx.Err() == nil {
		s.handOver(true)
	}
	s.committer.stop(ctx)
	return s.failure()
}
