package sinks

import (
	"context"
	"runtime/pprof"
	"sync"

	"github.com/arcmill/arcmill/internal/table/columns"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/sentence"
)

// commitsAtOnce lets a process with hundreds of Kafka partitions commit them all within a second or two, even to S3.
const commitsAtOnce = 32

// committer does a Parquet sink's slow work behind it. The tasks of one part run in order, and so do the commits of
// one claim; all else runs side by side. When the store is slow, the sink blocks. Only the sink's goroutine calls it.
type committer struct {
	table *output.Table
	// ctx ends with the first failure. The tasks that remain are then skipped.
	ctx   context.Context
	fail  context.CancelCauseFunc
	tasks sync.WaitGroup
	// encoders and commits have an entry for each such task that is under way.
	encoders, commits chan struct{}
	// committing is closed for a claim when its last commit has ended.
	committing map[*output.Claim]chan struct{}

	reporting sync.Mutex
	onCommit  func(Commit)
}

func newCommitter(ctx context.Context, table *output.Table, onCommit func(Commit)) *committer {
	c := &committer{
		table: table, onCommit: onCommit, committing: map[*output.Claim]chan struct{}{},
		encoders: make(chan struct{}, ledger.Coders()), commits: make(chan struct{}, commitsAtOnce),
	}
	// It outlives the call to Write; failWith ties it to the run.
	c.ctx, c.fail = context.WithCancelCause(context.WithoutCancel(ctx))
	return c
}

func (c *committer) failure() error { return context.Cause(c.ctx) }

// failWith makes the end of ctx a failure, until the function that it returns is called.
func (c *committer) failWith(ctx context.Context) (undo func() bool) {
	return context.AfterFunc(ctx, func() { c.fail(context.Cause(ctx)) })
}

// wait returns when all tasks so far have ended.
func (c *committer) wait() {
	c.tasks.Wait()
	clear(c.committing)
}

// start waits for room, and runs a task of a part. The task calls inTurn before it touches the part's files.
// That waits for the part's earlier tasks, and reports whether this one is still wanted.
func (c *committer) start(part *partWriter, stage string, room chan struct{}, task func(inTurn func() bool) error) {
	room <- struct{}{}
	before, done := part.last, make(chan struct{})
	part.last = done
	inTurn := func() bool {
		if before != nil {
			<-before
		}
		return c.ctx.Err() == nil && !part.claim.Lost()
	}
	c.tasks.Go(func() {
		pprof.SetGoroutineLabels(pprof.WithLabels(context.Background(), pprof.Labels("stage", stage)))
		if err := task(inTurn); err != nil {
			c.fail(err)
		}
		inTurn() // so that done also stands for the earlier tasks
		close(done)
		<-room
	})
}

func encode(encoder *columns.Encoder, rows [][]sentence.Sentence) (*columns.Group, error) {
	for i := range rows {
		encoder.Add(rows[i])
		rows[i] = nil
	}
	return encoder.Finish()
}

// spill moves some rows of a part's next row group to disk.
func (c *committer) spill(part *partWriter, rows [][]sentence.Sentence) {
	c.start(part, "encode", c.encoders, func(inTurn func() bool) error {
		group, err := encode(columns.NewEncoder(c.table.Schema()), rows)
		if err != nil || !inTurn() {
			return err
		}
		return part.spill(group, c.table.Schema())
	})
}

// addRowGroup makes a row group of the spilled rows and these, which took that much memory in all.
func (c *committer) addRowGroup(part *partWriter, rows [][]sentence.Sentence, memory int64, hasSpilled bool) {
	c.start(part, "encode", c.encoders, func(inTurn func() bool) error {
		encoder := columns.NewEncoder(c.table.Schema())
		if hasSpilled && inTurn() {
			if err := part.unspill(encoder); err != nil {
				return err
			}
		}
		group, err := encode(encoder, rows)
		if err != nil || !inTurn() {
			return err
		}
		return part.add(group, memory)
	})
}

// commit takes the part over: the sink must not touch it again.
// It first waits for the claim's commit before this one, so that finished parts do not pile up.
func (c *committer) commit(part *partWriter, contents *output.Contents) {
	if before := c.committing[part.claim]; before != nil {
		<-before
	}
	c.start(part, "commit", c.commits, func(inTurn func() bool) error {
		defer part.discard()
		if !inTurn() {
			return nil
		}
		return part.draft.Commit(c.ctx, contents, c.report)
	})
	c.committing[part.claim] = part.last
}

func (c *committer) report(commit output.Commit) {
	c.reporting.Lock()
	defer c.reporting.Unlock()
	if c.onCommit != nil {
		c.onCommit(Commit{commit.Name(), commit.Won, commit.Sentences, commit.Rejects, commit.Bytes, commit.Took})
	}
}
