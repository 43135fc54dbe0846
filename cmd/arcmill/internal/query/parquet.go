package query

import (
	"bytes"
	"io"
	"maps"
	"runtime"
	"slices"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress/zstd"

	"github.com/arcmill/arcmill/internal/table/columns"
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
	groupRows = 16 << 10
	// bytesPerAnswer is about what one takes in a file.
	bytesPerAnswer = 40
)

// parquetFile writes answers into a draft. Row groups are encoded on all cores, each as a file in memory, and copied
// into the draft in order.
type parquetFile[A any] struct {
	in *input
	// to is the draft, until the file's last bytes are wanted in memory.
	to     io.Writer
	writer *parquet.GenericWriter[any]
	// waiting and metas are the answers of the next row group, and encoding the row groups before it.
	waiting  []A
	metas    []sentence.Meta
	encoding []chan result[[]byte]
	copied   int64
}

func (f *parquetFile[A]) Write(content []byte) (int, error) { return f.to.Write(content) }

// size is an estimate.
func (f *parquetFile[A]) size() int64 {
	return f.copied + bytesPerAnswer*int64(len(f.waiting)+groupRows*len(f.encoding))
}

func (f *parquetFile[A]) add(answers []A, metas []sentence.Meta) error {
	if f.waiting == nil && f.writer != nil { // there was a whole row group, so another is likely
		f.waiting, f.metas = make([]A, 0, groupRows*9/8), make([]sentence.Meta, 0, groupRows*9/8)
	}
	if f.waiting, f.metas = append(f.waiting, answers...), append(f.metas, metas...); len(f.waiting) < groupRows {
		return nil
	}
	return f.flush(runtime.GOMAXPROCS(0) / 2)
}

// flush starts on the waiting answers, and copies finished row groups until at most inFlight are left.
func (f *parquetFile[A]) flush(inFlight int) error {
	model, names := f.in.model, f.in.metaNames
	if f.writer == nil { // only now, since rows on standard input bring the names
		f.writer = parquet.NewGenericWriter[any](f, append([]parquet.WriterOption{columns.AnswerSchema[A](names)}, parquetOptions...)...)
	}
	if answers, metas := f.waiting, f.metas; len(answers) > 0 {
		done := make(chan result[[]byte], 1)
		f.waiting, f.metas, f.encoding = nil, nil, append(f.encoding, done)
		go func() {
			var file bytes.Buffer
			err := columns.WriteAnswers(&file, answers, model, metas, names, parquetOptions...)
			done <- result[[]byte]{value: file.Bytes(), err: err}
		}()
	}
	for ; len(f.encoding) > inFlight; f.encoding = f.encoding[1:] {
		group := <-f.encoding[0]
		if group.err != nil {
			return group.err
		}
		file, err := parquet.OpenFile(bytes.NewReader(group.value), int64(len(group.value)))
		if err != nil {
			return err
		}
		f.copied += file.Size()
		if _, err := f.writer.WriteRowGroup(file.RowGroups()[0]); err != nil {
			return err
		}
	}
	return nil
}

// end is an output.Ending.
func (f *parquetFile[A]) end(keys map[string]string) ([]byte, error) {
	var rest bytes.Buffer
	f.to = &rest
	if err := f.flush(0); err != nil {
		return nil, err
	}
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		f.writer.SetKeyValueMetadata(key, keys[key])
	}
	err := f.writer.Close()
	return rest.Bytes(), err
}
