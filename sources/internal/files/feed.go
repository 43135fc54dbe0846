package files

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"time"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sources/internal/batcher"
)

// isSmall marks the inputs that are read ahead, side by side, because opening one takes about as long as reading it.
func isSmall(t task) bool { return !isStream(*t.file) && t.file.Size <= 64<<10 }

// mostAhead bounds their number.
const mostAhead = 16

// prompt is how long the first item of a batch waits for company on a pipe, whose writer may be waiting for its rows.
// A pipe that is kept full fills a batch in far less.
const prompt = 10 * time.Millisecond

var errClaimLost = errors.New("another run committed first")

// feeder turns chunks into batches.
type feeder struct {
	batcher.Batcher
	claim *output.Claim
	spans []ledger.Span
	tick  *time.Ticker
	// fields are those that any input has used.
	fields input.Fields
}

// feed queues the tasks in order. The claim is nil when there is no output folder.
func (s *Source) feed(ctx context.Context, queue *pipeline.Queue, all *corpus, tasks []task, claim *output.Claim) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	f := &feeder{Batcher: batcher.Batcher{Queue: queue, Log: s.Log, Search: input.Search{Wanted: s.Options.Wanted()}}, claim: claim, tick: time.NewTicker(batcher.Linger)}
	defer f.tick.Stop()
	var before, total int64
	for _, t := range tasks {
		if total += t.file.Size; isStream(*t.file) {
			total = 0
			break
		}
	}
	var reading []<-chan chunk
	for i, t := range tasks {
		ahead := min(runtime.GOMAXPROCS(0), mostAhead)
		if store.IsS3(t.file.Path) { // which keeps a reader waiting, not busy
			ahead = mostAhead
		}
		for next := i + len(reading); next < len(tasks) && len(reading) <= ahead; next++ {
			if next > i && !isSmall(tasks[next]) {
				break
			}
			reading = append(reading, s.startReading(ctx, all, tasks[next]))
		}
		err := f.drain(ctx, reading[0], isStream(*t.file), func(read int64) {
			if s.Progress != nil {
				s.Progress(before+read, total)
			}
		})
		if err != nil {
			return cmp.Or(f.put(), err) // what came before the fault is still parsed
		}
		reading, before = reading[1:], before+max(t.file.Size, 0)
	}
	f.WarnOfMissingFields()
	// A run that goes on may have had the records earlier. A shard speaks for its share.
	if flags := s.Options.Unused(f.fields); flags != "" && len(tasks) > 0 && (len(tasks) == len(all.files) || s.Shard.Count > 1) {
		s.Log.Warn("a flag applies to none of the inputs, since none is read as records with such fields; check --from", "flags", flags)
	}
	return f.put()
}

func (f *feeder) drain(ctx context.Context, chunks <-chan chunk, slow bool, progress func(read int64)) error {
	var tick <-chan time.Time
	if slow {
		tick = f.tick.C
	}
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-tick:
			if err := f.put(); err != nil {
				return err
			}
		case next, open := <-chunks:
			if !open || next.err != nil {
				return cmp.Or(next.err, ctx.Err())
			}
			if slow && len(f.spans) == 0 {
				f.tick.Reset(prompt)
			}
			if err := f.add(next); err != nil {
				return err
			}
			progress(next.bytesRead)
		}
	}
}

func (f *feeder) add(next chunk) error {
	f.fields |= next.fields
	for i := range next.items {
		if f.Add(&next.items[i]) {
			next.span.Pieces++
		}
	}
	if f.spans = append(f.spans, next.span); f.Full() {
		return f.put()
	}
	return nil
}

func (f *feeder) put() error {
	if f.claim != nil && f.claim.Lost() {
		return errClaimLost
	}
	f.tick.Reset(batcher.Linger)
	if f.claim == nil {
		f.spans = nil
		return f.Put(nil)
	}
	mark := &output.Mark{Spans: f.spans}
	if f.spans = nil; len(mark.Spans) > 0 {
		mark.Claim = f.claim
	}
	return f.Put(mark)
}
