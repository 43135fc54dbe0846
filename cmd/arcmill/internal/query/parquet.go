package query

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress/zstd"

	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/sentence"
)

// parquetOptions choose what every engine can read, as for the parsed rows.
var parquetOptions = []parquet.WriterOption{
	parquet.Compression(&zstd.Codec{Level: zstd.SpeedFastest}),
	parquet.DataPageVersion(1),
	parquet.DefaultEncodingFor(parquet.ByteArray, &parquet.Plain),
	parquet.DataPageStatistics(false),
}

const (
	groupRows   = 16 << 10
	successFile = "_SUCCESS"
)

// partBytes is a variable for the tests' sake.
var partBytes int64 = 128 << 20

// parquetSink writes numbered parts into a folder of their own, and then _SUCCESS.
// Row groups are encoded on all cores, each as a file in memory, and copied into the part in order.
type parquetSink[A any] struct {
	folder store.Store
	name   string
	// waiting is the answers of the next row group, and encoding the row groups before it.
	waiting  []A
	encoding []chan result[[]byte]

	draft     store.Draft
	part      *parquet.GenericWriter[A]
	partSize  int64
	published []string
}

func openParquet[A any](ctx context.Context, name string, o Options) (sink[A], error) {
	folder, err := store.Open(o.Out, o.Store)
	if err != nil {
		return nil, err
	}
	names, err := folder.List(ctx)
	if err != nil {
		return nil, fmt.Errorf("cannot write to %s: %w", folder, err)
	}
	// Readers pass over hidden files, such as the draft of a killed run.
	if i := slices.IndexFunc(names, func(name string) bool { return !strings.HasPrefix(name, ".") }); i >= 0 {
		return nil, fmt.Errorf("%s already holds %s, and answers are never mixed or overwritten; give another --out, or delete that folder", folder, names[i])
	}
	s := &parquetSink[A]{folder: folder, name: name}
	return s, s.explain(s.startPart()) // so that a run without answers leaves a table too
}

func (s *parquetSink[A]) explain(err error) error {
	if err != nil {
		return fmt.Errorf("cannot write to %s: %w", s.folder, err)
	}
	return nil
}

func (s *parquetSink[A]) encode(b *batch[A], _ *sentence.Sentence, answers []A) error {
	b.answers = append(b.answers, answers...)
	return nil
}

func (s *parquetSink[A]) write(ctx context.Context, b *batch[A]) error {
	if s.waiting = append(s.waiting, b.answers...); len(s.waiting) < groupRows {
		return nil
	}
	return s.explain(s.flush(ctx, runtime.GOMAXPROCS(0)/2))
}

// flush starts on the waiting answers, and copies finished row groups until at most inFlight are left.
func (s *parquetSink[A]) flush(ctx context.Context, inFlight int) error {
	if answers := s.waiting; len(answers) > 0 {
		done := make(chan result[[]byte], 1)
		s.waiting, s.encoding = nil, append(s.encoding, done)
		go func() {
			var file bytes.Buffer
			err := parquet.Write(&file, answers, parquetOptions...)
			done <- result[[]byte]{value: file.Bytes(), err: err}
		}()
	}
	for ; len(s.encoding) > inFlight; s.encoding = s.encoding[1:] {
		group := <-s.encoding[0]
		if group.err != nil {
			return group.err
		}
		if err := s.copyIntoPart(ctx, group.value); err != nil {
			return err
		}
	}
	return nil
}

func (s *parquetSink[A]) copyIntoPart(ctx context.Context, encoded []byte) error {
	if s.partSize >= partBytes {
		if err := s.publishPart(ctx); err != nil {
			return err
		}
		if err := s.startPart(); err != nil {
			return err
		}
	}
	file, err := parquet.OpenFile(bytes.NewReader(encoded), int64(len(encoded)))
	if err != nil {
		return err
	}
	s.partSize += file.Size()
	for _, group := range file.RowGroups() {
		if _, err := s.part.WriteRowGroup(group); err != nil {
			return err
		}
	}
	return nil
}

func (s *parquetSink[A]) partName() string {
	return fmt.Sprintf("%s-%05d.parquet", s.name, len(s.published))
}

func (s *parquetSink[A]) startPart() error {
	draft, err := s.folder.Draft(s.partName())
	if err == nil {
		s.draft, s.part, s.partSize = draft, parquet.NewGenericWriter[A](draft, parquetOptions...), 0
	}
	return err
}

func (s *parquetSink[A]) publishPart(ctx context.Context) error {
	defer s.draft.Discard()
	if err := s.part.Close(); err != nil {
		return err
	}
	if err := s.draft.Publish(ctx); err != nil {
		return err
	}
	s.published = append(s.published, s.partName())
	return nil
}

// finish removes the parts of a run that failed, so that the same command can simply be given again.
func (s *parquetSink[A]) finish(ctx context.Context, complete bool) (err error) {
	if complete {
		if err = s.flush(ctx, 0); err == nil {
			err = s.publishPart(ctx)
		}
		if err == nil {
			return s.explain(store.Create(ctx, s.folder, successFile, strings.NewReader("")))
		}
	}
	s.draft.Discard()
	for _, name := range s.published {
		err = errors.Join(err, s.folder.Remove(context.WithoutCancel(ctx), name))
	}
	return s.explain(err)
}
