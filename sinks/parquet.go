package sinks

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// ParquetOptions describe the rows that a Parquet sink will get, and say how to store them.
type ParquetOptions struct {
	// Model names the partition, model=<Model>. The function stages.ID gives it.
	Model string
	// Settings are whatever shapes the rows in stages of one's own, such as {"shortest": "25"}. The built-in stages
	// report their options themselves. A partition that was written with other settings is refused.
	Settings map[string]string
	// Meta names the fields of the rows' Meta that the source does not make known: those that a source or a stage of
	// one's own sets, and all if the source was not given this sink as Resume.
	Meta []string
	// A part is committed at about PartSize bytes, or PartAge after its first row: by default 128 MiB and five minutes.
	PartSize int64
	PartAge  time.Duration
	// S3Endpoint is the URL of an S3-compatible server. By default it is AWS_ENDPOINT_URL, or else Amazon's.
	S3Endpoint string
	// RetryFor is how long S3 may keep failing before the sink gives up: five minutes by default.
	RetryFor time.Duration
	// Log gets warnings. By default it is slog's.
	Log *slog.Logger
	// OnCommit, if set, is called after each attempt to commit a part, one call at a time, from other goroutines.
	OnCommit func(Commit)
}

// Commit describes an attempt to commit a part.
type Commit struct {
	// Part is the name of the file.
	Part string
	// Won is false if another writer had committed that part first. The rows were then dropped.
	Won                       bool
	Sentences, Rejects, Bytes int64
	Took                      time.Duration
}

// Parquet returns a sink for one run, which commits parts to a folder or to s3://bucket/prefix.
// Give it, or a sink that passes its batches on to it, to the source as sources.Options.Resume.
// With any other source the partition has to be new, and gets no _SUCCESS. Printed, the sink is its partition's location.
func Parquet(location string, options ParquetOptions) (pipeline.Sink, error) {
	if options.PartSize < 0 || options.PartAge < 0 {
		return nil, errors.New("the size and the age of a part cannot be negative")
	}
	table, err := output.OpenTable(location, options.Model, options.Settings,
		store.Options{Endpoint: options.S3Endpoint, Patience: options.RetryFor, Log: options.Log})
	if err != nil {
		return nil, err
	}
	table.Keep(options.Meta)
	return &parquetSink{
		table: table, onCommit: options.OnCommit,
		limits: output.Limits{Size: cmp.Or(options.PartSize, output.DefaultPartSize), Age: cmp.Or(options.PartAge, output.DefaultPartAge)},
		open:   map[*output.Claim]*openPart{}, held: map[*output.Claim][]*pipeline.Batch{},
	}, nil
}

// waitingMemory bounds the rows that wait for a row group, over all open parts.
const waitingMemory = output.GroupMemory * 4 / 3

// parquetSink gathers batches into row groups and parts. Encoding and committing go on behind it.
type parquetSink struct {
	table    *output.Table
	limits   output.Limits
	onCommit func(Commit)

	open map[*output.Claim]*openPart
	// held are the batches of a message whose end has not come yet.
	held      map[*output.Claim][]*pipeline.Batch
	memory    int64
	committer *committer
	// resumes says that the source has found this sink. Otherwise its batches go to the claim unmarked.
	resumes  bool
	unmarked *output.Claim
}

// openPart is a part that still takes rows.
type openPart struct {
	*partWriter
	contents *output.Contents
	opened   time.Time
	// rows wait in memory, and take that many bytes. The rest of their row group is spilled, and took that many.
	rows            [][]sentence.Sentence
	memory, spilled int64
}

func (s *parquetSink) String() string { return s.table.String() }

func (s *parquetSink) Write(ctx context.Context, batch *pipeline.Batch) error {
	if s.committer == nil {
		s.committer = newCommitter(ctx, s.table, s.onCommit)
	}
	defer s.committer.failWith(ctx)()
	mark, err := s.markOf(ctx, batch)
	if err != nil {
		return err
	}
	if mark.Found != nil {
		s.resumes = mark.Found(s.table)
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
	if err := s.failure(); err != nil {
		return err
	}
	return s.table.SaveEnds(ctx, mark.Flush)
}

// markOf makes up a mark for the batches of a source that does not resume from this sink.
func (s *parquetSink) markOf(ctx context.Context, batch *pipeline.Batch) (mark *output.Mark, err error) {
	if mark, ok := batch.Mark.(*output.Mark); ok && mark.IsFor(s.table) {
		return mark, nil
	}
	if s.resumes {
		return nil, fmt.Errorf("%s cannot be resumed, because a batch has lost its Mark; a stage or a sink that copies a batch must copy that too", s.table)
	}
	if s.unmarked == nil {
		s.unmarked, err = s.table.ClaimUnmarked(ctx)
	}
	return &output.Mark{Claim: s.unmarked}, err
}

func (s *parquetSink) failure() error {
	if s.unmarked != nil && s.unmarked.Lost() {
		return fmt.Errorf("%s already has rows, and this source cannot resume; write to another folder", s.table)
	}
	return s.committer.failure()
}

// take adds a batch to the open part of its claim. The batches of one Kafka message go in together, as a part cannot end inside one.
func (s *parquetSink) take(mark *output.Mark, batch *pipeline.Batch) error {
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
		draft, contents := mark.Claim.NextPart()
		part = &openPart{partWriter: &partWriter{claim: mark.Claim, draft: draft}, contents: contents, opened: time.Now()}
		s.open[mark.Claim] = part
	}
	before := part.memory
	for _, batch := range batches {
		for _, document := range batch.Documents {
			if rows := document.Sentences; len(rows) > 0 {
				if err := s.table.CheckRoom(rows[0].Meta); err != nil {
					return err
				}
				part.contents.Count(output.Count(rows))
				part.rows, part.memory = append(part.rows, rows), part.memory+output.Memory(rows)
			}
		}
		if err := part.contents.Reject(batch.Rejects); err != nil {
			return err
		}
	}
	s.memory += part.memory - before
	part.memoryInAll.Add(part.memory - before)
	if part.memory+part.spilled >= output.GroupMemory {
		s.endRowGroup(part)
	}
	return part.contents.Cover(mark.Offsets, mark.Spans)
}

// handOver passes on the parts that are due. While too many rows wait, the part with the most spills them.
func (s *parquetSink) handOver(all bool) {
	var fullest *openPart
	now := time.Now()
	for claim, part := range s.open {
		if all || claim.Lost() || part.size() >= s.limits.Size || now.Sub(part.opened) >= s.limits.Age || part.contents.Full() {
			s.endRowGroup(part)
			s.committer.commit(part.partWriter, part.contents)
			delete(s.open, claim)
		} else if fullest == nil || part.memory > fullest.memory {
			fullest = part
		}
	}
	if s.memory >= waitingMemory {
		s.committer.spill(fullest.partWriter, fullest.rows)
		s.memory -= fullest.memory
		fullest.rows, fullest.memory, fullest.spilled = nil, 0, fullest.spilled+fullest.memory
	}
}

func (s *parquetSink) endRowGroup(part *openPart) {
	if part.memory+part.spilled > 0 {
		s.committer.addRowGroup(part.partWriter, part.rows, part.memory+part.spilled, part.spilled > 0)
	}
	s.memory -= part.memory
	part.rows, part.memory, part.spilled = nil, 0, 0
}

func (s *parquetSink) Close(ctx context.Context) error {
	if s.committer == nil {
		return nil
	}
	defer s.committer.failWith(ctx)()
	if ctx.Err() == nil {
		s.handOver(true)
	}
	s.committer.wait()
	for _, part := range s.open {
		part.discard()
	}
	if err := s.failure(); err != nil || ctx.Err() != nil {
		return err
	}
	return s.table.SaveEnds(ctx, true)
}
