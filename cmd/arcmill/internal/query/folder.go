package query

import (
	"cmp"
	"context"
	"fmt"
	"hash/crc32"
	"maps"
	"strings"
	"time"

	"github.com/dustin/go-humanize/english"

	"github.com/arcmill/arcmill/internal/table/answers"
	"github.com/arcmill/arcmill/internal/table/columns"
	"github.com/arcmill/arcmill/internal/table/ledger"
	"github.com/arcmill/arcmill/internal/table/output"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// folderSink commits the answers to a folder, which package answers keeps in step with the input.
// A part of answers ends only where a part of the input does, so no run has to go on from the middle of one.
type folderSink[A any] struct {
	folder   *answers.Folder
	in       *input
	kind     string
	partSize int64
	warn     func(string)
	// tasks are those whose last rows have not come yet.
	tasks []*answers.Task
	// The last of the parts is open. There are others only for standard input, which cannot be resumed:
	// its parts are held back until it has ended, so that the same command can be given again after a failure.
	parts []*answerPart[A]
	// added counts what is committed.
	added ledger.Totals
}

type answerPart[A any] struct {
	parquetFile[A]
	draft    *output.Draft
	contents *output.Contents
	totals   ledger.Totals
	opened   time.Time
}

// openFolder also narrows the input down to the rows that the folder lacks.
func (q *Query[A]) openFolder(ctx context.Context, in *input, o Options) (sink[A], error) {
	settings := map[string]string{}
	maps.Copy(settings, q.settings)
	settings["the column digest"] = fmt.Sprintf("%08x", crc32.ChecksumIEEE(fmt.Append(nil, columns.AnswerSchema[A](nil).Columns())))
	if len(in.metaNames) > 0 {
		settings["parse --keep"] = strings.Join(in.metaNames, ",")
	}
	if in.model != nil {
		o.Out = strings.ReplaceAll(o.Out, answers.ModelPlaceholder, *in.model)
	}
	folder, err := answers.Open(ctx, in.partition, answers.Options{
		Location: o.Out, Kind: q.name, Settings: settings, Shard: o.Shard.Index, Shards: o.Shard.Count, Store: o.Store,
		Empty: func(keys map[string]string) ([]byte, error) { return (&parquetFile[A]{in: in}).end(keys) },
	})
	if err != nil {
		return nil, err
	}
	if len(folder.Lost) > 0 {
		o.Warn(fmt.Sprintf("%s will lack the %s of what has expired unread since its last run: %s.", folder, q.name, ledger.ListRanges(folder.Lost)))
	}
	if in.partition != nil {
		parts, tasks := make([]*ledger.Entry, len(folder.Tasks)), map[*ledger.Entry]*answers.Task{}
		for i, task := range folder.Tasks {
			parts[i], tasks[task.Part] = task.Part, task
		}
		in.partition, in.pick = in.partition.Of(parts...), func(b reading.Batch) []sentence.Sentence { return tasks[b.Part].New(b) }
	}
	s := &folderSink[A]{folder: folder, in: in, kind: q.name, partSize: cmp.Or(o.PartSize, output.DefaultPartSize), warn: o.Warn, tasks: folder.Tasks}
	if folder.IsBare {
		s.startPart()
	}
	return s, nil
}

func (s *folderSink[A]) encode(b *batch[A], row *sentence.Sentence, answers []A) error {
	b.answers = append(b.answers, answers...)
	for range answers {
		b.metas = append(b.metas, row.Meta)
	}
	return nil
}

func (s *folderSink[A]) write(ctx context.Context, b *batch[A]) error {
	if err := s.passTo(ctx, b.part); err != nil {
		return err
	}
	part := s.openPart()
	if b.part == nil && part.size() >= s.partSize {
		if err := part.flush(0); err != nil {
			return err
		}
		part = s.startPart()
	}
	b.read.Answers = b.Answers
	part.totals.Add(b.read)
	for _, f := range b.faults {
		skipped := pipeline.Reject{Source: f.Source, Place: fmt.Sprintf("sentence %d of %q", f.Index, f.DocID), Reason: f.Error(), Content: f.Text}
		if err := part.contents.Reject([]pipeline.Reject{skipped}); err != nil {
			return err
		}
	}
	return part.add(b.answers, b.metas)
}

// passTo notes that the tasks before a part of the input are done, or all of them for nil. It commits when that is due.
func (s *folderSink[A]) passTo(ctx context.Context, next *ledger.Entry) error {
	for ; len(s.tasks) > 0 && s.tasks[0].Part != next; s.tasks = s.tasks[1:] {
		part := s.openPart()
		if err := part.contents.Cover(nil, []ledger.Span{s.tasks[0].Span}); err != nil {
			return err
		}
		if part.size() >= s.partSize || time.Since(part.opened) >= output.DefaultPartAge || part.contents.Full() {
			if err := s.commit(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *folderSink[A]) openPart() *answerPart[A] {
	if len(s.parts) == 0 {
		return s.startPart()
	}
	return s.parts[len(s.parts)-1]
}

func (s *folderSink[A]) startPart() *answerPart[A] {
	draft, contents := s.folder.NextPart()
	part := &answerPart[A]{parquetFile: parquetFile[A]{in: s.in, to: draft}, draft: draft, contents: contents, opened: time.Now()}
	draft.EndWith(part.end)
	s.parts = append(s.parts, part)
	return part
}

func (s *folderSink[A]) commit(ctx context.Context) error {
	for ; len(s.parts) > 0; s.parts = s.parts[1:] {
		part := s.parts[0]
		part.contents.Count(part.totals)
		if err := s.folder.Commit(ctx, part.draft, part.contents); err != nil {
			return err
		}
		part.draft.Discard()
		s.added.Add(part.totals)
	}
	return nil
}

func (s *folderSink[A]) finish(ctx context.Context, complete bool) error {
	defer func() {
		for _, part := range s.parts {
			part.draft.Discard()
		}
	}()
	if !complete {
		return nil
	}
	if err := s.passTo(ctx, nil); err != nil {
		return err
	}
	if err := s.commit(ctx); err != nil {
		return err
	}
	left, err := s.folder.Finish(ctx)
	if err != nil {
		return err
	}
	s.warn(fmt.Sprintf("Wrote %d %s from %d sentences to %s.", s.added.Answers, s.kind, s.added.Sentences, s.folder))
	if len(s.folder.Tasks) == 0 && !s.folder.IsBare {
		s.warn("There was nothing new to read.")
	}
	if left > 0 {
		s.warn(fmt.Sprintf("It is not complete yet: other shards have %s to read.", english.Plural(left, "part", "")))
	}
	return nil
}
