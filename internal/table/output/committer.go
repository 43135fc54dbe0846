package output

import (
	"context"
	"runtime/pprof"
	"time"

	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/sentence"
)

// committer appends row groups to drafts and publishes the drafts, in the order in which they were handed over.
// Row groups are encoded side by side. When the store is slow its queue fills, and the sink blocks.
type committer struct {
	table   *Table
	observe func(Commit)
	// ctx ends with the first failure. The tasks that remain are then skipped.
	ctx      context.Context
	fail     context.CancelCauseFunc
	tasks    chan func() error
	encoders chan struct{}
	stopped  chan struct{}
	drafts   map[*sharedPart]*partDraft
	tidied   time.Time
}

type partDraft struct {
	store.Draft
	writer *partWriter
	size   int64
}

func (d *partDraft) Write(p []byte) (int, error) {
	d.size += int64(len(p))
	return d.Draft.Write(p)
}

func startCommitter(ctx context.Context, table *Table, observe func(Commit)) *committer {
	// Enough encoded row groups can wait, at about 2 MB each, to keep the workers busy during an upload.
	const groupsPerEncoder = 12
	c := &committer{
		table: table, observe: observe, drafts: map[*sharedPart]*partDraft{}, stopped: make(chan struct{}),
		tasks: make(chan func() error, groupsPerEncoder*coders()), encoders: make(chan struct{}, coders()),
	}
	// It outlives the call to Write; failWith ties it to the run.
	c.ctx, c.fail = context.WithCancelCause(context.WithoutCancel(ctx))
	go pprof.Do(ctx, pprof.Labels("stage", "commit", "serial", "true"), func(context.Context) { c.run() })
	return c
}

func (c *committer) run() {
	defer close(c.stopped)
	for task := range c.tasks {
		if c.ctx.Err() != nil {
			continue
		}
		if err := task(); err != nil {
			c.fail(err)
		}
	}
	for _, draft := range c.drafts {
		draft.Discard()
	}
}

func (c *committer) failure() error { return context.Cause(c.ctx) }

// wait returns when all tasks so far are done, or one has failed.
func (c *committer) wait() {
	done := make(chan struct{})
	c.tasks <- func() error { close(done); return nil }
	select {
	case <-done:
	case <-c.ctx.Done():
	}
}

// stop finishes the tasks, or abandons them if ctx ends.
func (c *committer) stop(ctx context.Context) {
	defer c.failWith(ctx)()
	close(c.tasks)
	<-c.stopped
}

// failWith makes the end of ctx a failure, until the function that it returns is called.
func (c *committer) failWith(ctx context.Context) (undo func() bool) {
	return context.AfterFunc(ctx, func() { c.fail(context.Cause(ctx)) })
}

func (c *committer) addRowGroup(part *sharedPart, rows [][]sentence.Sentence, estimate int64) {
	var encoded []byte
	done := make(chan error, 1)
	c.encoders <- struct{}{}
	go pprof.Do(context.Background(), pprof.Labels("stage", "encode"), func(context.Context) {
		var err error
		encoded, err = encodeRowGroup(rows)
		<-c.encoders
		done <- err
	})
	c.tasks <- func() error {
		if err := <-done; err != nil || part.claim.Lost() {
			return err
		}
		part.size.Add(int64(len(encoded)) - estimate)
		draft, err := c.draftOf(part)
		if err == nil {
			err = draft.writer.add(encoded)
		}
		return c.explain(err)
	}
}

func (c *committer) explain(err error) error {
	if err != nil {
		return c.table.unwritable(err)
	}
	return nil
}

func (c *committer) draftOf(part *sharedPart) (*partDraft, error) {
	if draft := c.drafts[part]; draft != nil {
		return draft, nil
	}
	stored, err := c.table.store.Draft(part.name.String())
	if err != nil {
		return nil, err
	}
	draft := &partDraft{Draft: stored}
	draft.writer, c.drafts[part] = newPartWriter(draft), draft
	return draft, nil
}

// commit takes the part over: the sink must not touch it again.
func (c *committer) commit(part *openPart) {
	c.tasks <- func() error {
		defer func() {
			if draft := c.drafts[part.sharedPart]; draft != nil {
				draft.Discard()
				delete(c.drafts, part.sharedPart)
			}
		}()
		if part.claim.Lost() {
			return nil
		}
		if err := c.table.pin(c.ctx); err != nil {
			return err
		}
		return c.explain(c.publish(part))
	}
}

func (c *committer) publish(part *openPart) error {
	started, manifest := time.Now(), part.manifest
	manifest.Written = started.UTC()
	draft, err := c.draftOf(part.sharedPart)
	if err != nil {
		return err
	}
	if err := part.endSpan(); err != nil {
		return err
	}
	if err := draft.writer.finish(c.table.Model, manifest, part.spans.finish(), part.rejects.finish()); err != nil {
		return err
	}
	won, err := c.table.commit(c.ctx, draft, manifest)
	if err != nil {
		return err
	}
	part.claim.lost.Store(!won)
	if c.observe != nil {
		c.observe(Commit{Manifest: manifest, Won: won, Bytes: draft.size, Took: time.Since(started)})
	}
	if !won {
		return nil
	}
	return c.afterCommit(part.claim, manifest)
}

func (c *committer) afterCommit(claim *Claim, manifest Manifest) error {
	if manifest.Rejects > 0 {
		if err := c.table.publishRejects(c.ctx, manifest.place()); err != nil {
			return err
		}
	}
	if claim.Committed != nil {
		claim.Committed(manifest)
	}
	if time.Since(c.tidied) > time.Minute {
		c.tidied = time.Now()
		c.table.tidy(c.ctx)
	}
	// Another run may have finished, and marked the partition complete, since this one started.
	return c.table.MarkIncomplete(c.ctx)
}
