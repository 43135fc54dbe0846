package output

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"strconv"

	"github.com/klauspost/compress/gzip"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress/zstd"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/arcmill/arcmill/sentence"
)

// writerOptions choose what every engine can read: version 1 pages, and plain or dictionary encoding.
var writerOptions = func() []parquet.WriterOption {
	options := []parquet.WriterOption{
		parquet.Compression(&zstd.Codec{Level: zstd.SpeedFastest}), // 3% larger than the default, in half the time
		parquet.DataPageVersion(1),
		parquet.DefaultEncodingFor(parquet.ByteArray, &parquet.Plain),
		parquet.PageBufferSize(128 << 10),
		parquet.DataPageStatistics(false),
	}
	for _, column := range parquet.SchemaOf(sentence.Sentence{}).Columns() {
		if !hasBounds(column) {
			options = append(options, parquet.SkipPageBounds(column...))
		}
	}
	return options
}()

// hasBounds leaves out the text and the lists. Their least and greatest values would let no query skip anything.
func hasBounds(column []string) bool { return len(column) == 1 && column[0] != "text" }

// withoutFalseBounds drops the page index of the columns without bounds from a footer.
// The library gives their pages empty bounds, and a reader that trusts the index, as Spark does, would skip them all.
func withoutFalseBounds(footer []byte) ([]byte, error) {
	var metadata format.FileMetaData
	if err := thrift.Unmarshal(new(thrift.CompactProtocol), footer[:len(footer)-trailerSize], &metadata); err != nil {
		return nil, err
	}
	for _, group := range metadata.RowGroups {
		for i := range group.Columns {
			if column := &group.Columns[i]; !hasBounds(column.MetaData.PathInSchema) {
				column.ColumnIndexOffset, column.ColumnIndexLength = 0, 0
			}
		}
	}
	mended, err := thrift.Marshal(new(thrift.CompactProtocol), &metadata)
	return append(binary.LittleEndian.AppendUint32(mended, uint32(len(mended))), "PAR1"...), err
}

// encodeRowGroup makes a Parquet file of one row group. That is most of the work of writing, and needs no order.
func encodeRowGroup(rows [][]sentence.Sentence) ([]byte, error) {
	var file bytes.Buffer
	writer := parquet.NewGenericWriter[sentence.Sentence](&file, writerOptions...)
	for i, some := range rows {
		if _, err := writer.Write(some); err != nil {
			return nil, err
		}
		rows[i] = nil
	}
	err := writer.Close()
	return file.Bytes(), err
}

// partWriter joins encoded row groups into a part, without decoding them again.
type partWriter struct {
	out     struct{ io.Writer }
	parquet *parquet.GenericWriter[sentence.Sentence]
}

func newPartWriter(out io.Writer) *partWriter {
	w := &partWriter{}
	w.out.Writer = out
	w.parquet = parquet.NewGenericWriter[sentence.Sentence](&w.out, writerOptions...)
	return w
}

func (w *partWriter) add(encoded []byte) error {
	file, err := parquet.OpenFile(bytes.NewReader(encoded), int64(len(encoded)))
	if err != nil {
		return err
	}
	for _, group := range file.RowGroups() {
		if _, err := w.parquet.WriteRowGroup(group); err != nil {
			return err
		}
	}
	return nil
}

// trailerSize is that of the footer's length and the magic number, which end a Parquet file.
const trailerSize = 8

// footerSize includes the trailer. The end of a file must hold at least the trailer.
func footerSize(end []byte) int64 {
	return int64(binary.LittleEndian.Uint32(end[len(end)-trailerSize:])) + trailerSize
}

// finish slips the spans and rejects in before the footer. No offset in the file points past that place.
func (w *partWriter) finish(model string, manifest Manifest, spans, rejects []byte) error {
	manifest.SpanBytes, manifest.RejectBytes = int64(len(spans)), int64(len(rejects))
	described, err := json.Marshal(manifest)
	if err != nil {
		return err
	}
	w.parquet.SetKeyValueMetadata(modelKey, model)
	w.parquet.SetKeyValueMetadata(versionKey, strconv.Itoa(Version))
	w.parquet.SetKeyValueMetadata(manifestKey, string(described))
	var end bytes.Buffer
	out := w.out.Writer
	w.out.Writer = &end
	if err := w.parquet.Close(); err != nil {
		return err
	}
	beforeFooter := end.Next(end.Len() - int(footerSize(end.Bytes())))
	footer, err := withoutFalseBounds(end.Bytes())
	if err != nil {
		return err
	}
	for _, piece := range [][]byte{beforeFooter, spans, rejects, footer} {
		if _, err := out.Write(piece); err != nil {
			return err
		}
	}
	return nil
}

// block gathers gzipped JSON Lines.
type block struct {
	bytes.Buffer
	zip   *gzip.Writer
	lines *json.Encoder
}

func (b *block) add(value any) error {
	if b.zip == nil {
		b.zip = gzip.NewWriter(&b.Buffer)
		b.lines = json.NewEncoder(b.zip)
		b.lines.SetEscapeHTML(false)
	}
	if err := b.lines.Encode(value); err != nil {
		return fmt.Errorf("encode %T: %w", value, err)
	}
	return nil
}

func (b *block) finish() []byte {
	if b.zip != nil {
		_ = b.zip.Close() // it writes to memory
	}
	return b.Bytes()
}
