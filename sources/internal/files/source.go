// Package files is the source that reads files on disk or in S3, standard input, or an earlier output.
//
// A run lists its inputs (corpus.go), and holds each against the output's ledger to find what is left of it (plan.go).
// A file is known by its name or path (match.go), or else by clues and its content (rotation.go). One that has grown
// goes on where its rows end (position.go, seam.go). What is left is read (read.go) and queued in batches, each marked
// with the spans of input that it covers (feed.go).
package files

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/arcmill/arcmill/internal/format/input"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/pipeline"
)

// Shard is one of Count shares of the inputs. The zero value is all of them.
type Shard struct{ Index, Count int }

// owns goes by the name alone, so that a file keeps its shard when others come and go.
func (s Shard) owns(source string) bool {
	return s.Count <= 1 || xxhash.Sum64String(source)%uint64(s.Count) == uint64(s.Index)
}

// Source implements pipeline.Source.
type Source struct {
	Patterns []string
	Options  input.Options
	Stdin    io.Reader
	Shard    Shard
	// SkipChanged passes over a file that has changed since it was parsed, where otherwise the run fails.
	SkipChanged bool
	// SkipExpired lets a reparse go on although parts of its input expired before they were reparsed.
	SkipExpired bool
	// Table is the output to resume, or nil.
	Table *output.Table
	Store store.Options
	Log   *slog.Logger
	// Progress, if set, gets the stored bytes read so far and in all. The total is 0 when it is unknown.
	Progress func(read, total int64)
}

// Read implements pipeline.Source.
func (s *Source) Read(ctx context.Context, queue *pipeline.Queue) error {
	if s.Shard.Index < 0 || s.Shard.Count < 0 || s.Shard.Index >= max(s.Shard.Count, 1) {
		return fmt.Errorf("there is no shard %d of %d; shards count from 0", s.Shard.Index, s.Shard.Count)
	}
	all, err := s.list(ctx)
	if err != nil {
		return err
	}
	if s.Shard.Count > 1 && slices.ContainsFunc(all.files, isStream) {
		return errors.New("--shard cannot share out standard input or a pipe; give it files")
	}
	if s.Table == nil {
		todo, err := s.plan(ctx, all, &ledger.Ledger{}, s.Shard)
		if err != nil {
			return err
		}
		return s.feed(ctx, queue, all, todo.tasks, nil)
	}

	if all.raw {
		s.Options, err = s.Table.UseInput(ctx, inputKind, s.Options)
	} else {
		err = s.Table.Use(ctx, all.settings)
	}
	if err != nil {
		return err
	}
	todo, claim, err := s.claim(ctx, all)
	if err != nil {
		return err
	}
	if todo.report(s.Log); len(todo.tasks) == 0 {
		s.Log.Info("nothing new to parse", "output", s.Table.String())
		return s.complete(ctx, all, todo)
	}
	err = s.feed(ctx, queue, all, todo.tasks, claim)
	if err == nil {
		err = output.Flush(queue)
	}
	if claim.Lost() {
		// The winner may have finished just before this run removed _SUCCESS.
		return errors.Join(fmt.Errorf("another run is writing to %s, so this one stops and nothing is doubled; "+
			"run it again when the other has ended, and give all shards of a run the same inputs and count", s.Table), s.complete(ctx, all, todo))
	}
	if err != nil {
		return err
	}
	return s.complete(ctx, all, todo)
}

// claim finds what is left to do. The claim is made on the same ledger, so it is lost if that ledger is out of date.
func (s *Source) claim(ctx context.Context, all *corpus) (*work, *output.Claim, error) {
	sharding := ledger.Sharding{Count: max(s.Shard.Count, 1)}
	if sharding.Count > 1 {
		sharding.Inputs = fmt.Sprintf("%016x", xxhash.Sum64String(strings.Join(slices.Sorted(slices.Values(all.names)), "\x00")))
	}
	for {
		held, err := s.Table.Ledger(ctx)
		if err != nil {
			return nil, nil, err
		}
		todo, err := s.plan(ctx, all, held, s.Shard)
		if err != nil || len(todo.tasks) == 0 {
			return todo, nil, err
		}
		if err := s.Table.Probe(ctx); err != nil {
			return nil, nil, err
		}
		claim, err := s.Table.ClaimShard(ctx, held, sharding, s.Shard.Index)
		if err != nil {
			return nil, nil, err
		}
		if claim == nil {
			continue
		}
		if claim.Lost() {
			return todo, claim, nil
		}
		if held.Sentences > 0 {
			s.Log.Info("going on", "output", s.Table.String(), "sentences_there", held.Sentences, "inputs_left", len(todo.tasks))
		}
		if !slices.ContainsFunc(todo.tasks, func(t task) bool { return !t.from.done }) {
			return todo, claim, nil // a stream that has been read before may hold nothing new
		}
		return todo, claim, s.Table.MarkIncomplete(ctx)
	}
}

// complete writes _SUCCESS if the parts of all shards together cover every input.
func (s *Source) complete(ctx context.Context, all *corpus, done *work) error {
	held, err := s.Table.Ledger(ctx)
	if err != nil {
		return err
	}
	if held.Rejects > 0 {
		s.Log.Warn("the output has rejected records", "count", held.Rejects, "folder", s.Table.RejectsLocation())
	}
	left := 0
	for _, source := range done.sources {
		if span := held.Inputs[source]; span == nil || !span.Done {
			left++
		}
	}
	// The files of other shards may have grown. Only the last shard to finish pays for finding out.
	if left == 0 && s.Shard.Count > 1 {
		if done, err = s.plan(ctx, all, held, Shard{}); err != nil {
			return err
		}
		left = len(done.tasks)
	}
	if left > 0 {
		s.Log.Info("the output is not complete yet", "inputs_left", left)
		return nil
	}
	unfinished := slices.DeleteFunc(held.Unfinished(), func(source string) bool { return slices.Contains(done.skipped, source) })
	if len(unfinished) > 0 {
		s.Log.Warn("the output is not complete, because another run stopped inside an input; parse that one too", "input", unfinished[0])
		return nil
	}
	return s.Table.CatchUp(ctx, held)
}
