package columns

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/arcmill/arcmill/sentence"
)

// Magic starts and ends a Parquet file.
const Magic = "PAR1"

// TrailerSize is that of the footer's length and the magic number, which end a Parquet file.
const TrailerSize = 8

// FooterSize includes the trailer. The end of a file must hold at least the trailer.
func FooterSize(end []byte) int64 {
	return int64(binary.LittleEndian.Uint32(end[len(end)-TrailerSize:])) + TrailerSize
}

// Layout says where the columns of a row group lie.
type Layout struct {
	Rows   int64
	chunks []chunk
	meta   []string
}

// chunk is one column of a row group. Reading needs only its start, size and slots.
type chunk struct {
	start, size               int64
	dictionarySize, plainSize int64
	slots, nulls              int64
	least, most               []byte
}

// At gives the layout that the group has once its content is written at that offset of a file.
func (g *Group) At(offset int64) Layout {
	moved := Layout{g.Rows, slices.Clone(g.chunks), g.meta}
	for i := range moved.chunks {
		moved.chunks[i].start += offset
	}
	return moved
}

// Footer is what the end of a Parquet file says.
type Footer struct {
	Groups []Layout
	Keys   map[string]string
	// Meta is what DecodeFooter found for Schema.Meta.
	Meta []string
}

// Rows counts those of all groups.
func (f *Footer) Rows() (rows int64) {
	for _, group := range f.Groups {
		rows += group.Rows
	}
	return rows
}

// emptyFile is the footer that the library gives a file without rows. It has the schema that the tags of the row describe.
var emptyFile = sync.OnceValues(func() (metadata format.FileMetaData, err error) {
	var file bytes.Buffer
	if err := parquet.NewGenericWriter[sentence.Sentence](&file).Close(); err != nil {
		return metadata, err
	}
	content := file.Bytes()
	err = thrift.Unmarshal(protocol, content[len(content)-int(FooterSize(content)):len(content)-TrailerSize], &metadata)
	return metadata, err
})

// Encode returns the last bytes of a file whose groups have that schema.
func (f *Footer) Encode(schema Schema) ([]byte, error) {
	metadata, err := emptyFile()
	if err != nil {
		return nil, err
	}
	all := schema.leaves()
	metadata.Schema, metadata.ColumnOrders = schema.nodes(metadata.Schema), slices.Repeat(metadata.ColumnOrders[:1], len(all))
	metadata.NumRows, metadata.RowGroups, metadata.KeyValueMetadata = f.Rows(), nil, nil
	for _, key := range slices.Sorted(maps.Keys(f.Keys)) {
		metadata.KeyValueMetadata = append(metadata.KeyValueMetadata, format.KeyValue{Key: key, Value: f.Keys[key]})
	}
	for ordinal, layout := range f.Groups {
		group := format.RowGroup{NumRows: layout.Rows, FileOffset: layout.chunks[0].start, Ordinal: int16(ordinal)}
		for i, chunk := range layout.chunks {
			group.Columns = append(group.Columns, format.ColumnChunk{MetaData: chunk.describe(all[i])})
			group.TotalByteSize += chunk.plainSize
			group.TotalCompressedSize += chunk.size
		}
		metadata.RowGroups = append(metadata.RowGroups, group)
	}
	encoded, err := thrift.Marshal(protocol, &metadata)
	return append(binary.LittleEndian.AppendUint32(encoded, uint32(len(encoded))), Magic...), err
}

// nodes takes the newest version's schema, a tree in pre-order, cuts it down to this version, and adds meta.
func (s Schema) nodes(newest []format.SchemaElement) []format.SchemaElement {
	const aboveAList = 3 // its name, "list" and "element"
	nodes, rest, fields := []format.SchemaElement{newest[0]}, newest[1:], 0
	for left := widths[s.Version]; left > 0; fields++ {
		count := min(len(members[fields].leaves), left)
		if members[fields].leaves[0].list != "" {
			nodes, rest = append(nodes, rest[:aboveAList]...), rest[aboveAList:]
			nodes[len(nodes)-1].NumChildren.Set(int32(count))
		}
		nodes, rest, left = append(nodes, rest[:count]...), rest[count:], left-count
	}
	if len(s.Meta) > 0 {
		// The date is a string that may be null, as the fields are.
		field := newest[len(newest)-1]
		nodes = append(nodes, format.SchemaElement{Name: metaColumn, RepetitionType: thrift.New(format.Required), NumChildren: thrift.New(int32(len(s.Meta)))})
		for _, field.Name = range s.Meta {
			nodes = append(nodes, field)
		}
		fields++
	}
	nodes[0].NumChildren.Set(int32(fields))
	return nodes
}

func (c chunk) describe(l leaf) format.ColumnMetaData {
	described := format.ColumnMetaData{
		Type: physicalTypes[l.kind], PathInSchema: l.path(), Codec: format.Zstd, Encoding: []format.Encoding{format.Plain, format.RLE},
		NumValues: c.slots, TotalUncompressedSize: c.plainSize, TotalCompressedSize: c.size, DataPageOffset: c.start + c.dictionarySize,
		Statistics: format.Statistics{NullCount: c.nulls, MinValue: c.least, MaxValue: c.most},
	}
	if c.dictionarySize > 0 {
		described.DictionaryPageOffset, described.Encoding = c.start, append(described.Encoding, format.RLEDictionary)
	}
	return described
}

// storedFooter is the part of format.FileMetaData that reading needs. Passing over the rest matters when files are small.
type storedFooter struct {
	Schema []struct {
		Name     string `thrift:"4"`
		Children int32  `thrift:"5"`
	} `thrift:"2"`
	Groups []struct {
		Columns []struct {
			Chunk struct {
				Slots      int64 `thrift:"5"`
				Size       int64 `thrift:"7"`
				Data       int64 `thrift:"9"`
				Dictionary int64 `thrift:"11"`
			} `thrift:"3"`
		} `thrift:"1"`
		Rows int64 `thrift:"3"`
	} `thrift:"4"`
	Keys []struct {
		Key   string `thrift:"1"`
		Value string `thrift:"2"`
	} `thrift:"5"`
}

// DecodeFooter takes the last FooterSize bytes of a file.
func DecodeFooter(end []byte) (_ *Footer, err error) {
	defer recoverDamage(&err)
	var stored storedFooter
	if !bytes.HasSuffix(end, []byte(Magic)) {
		return nil, errors.New("damaged: it does not end in a Parquet footer")
	}
	if err := thrift.Unmarshal(protocol, end[:len(end)-TrailerSize], &stored); err != nil {
		return nil, fmt.Errorf("damaged: %w", err)
	}
	f := &Footer{Keys: map[string]string{}}
	for _, pair := range stored.Keys {
		f.Keys[pair.Key] = pair.Value
	}
	for i, node := range stored.Schema {
		if fields := stored.Schema[i+1:]; node.Name == metaColumn && int(node.Children) == len(fields) && f.Meta == nil {
			for _, field := range fields {
				f.Meta = append(f.Meta, field.Name)
			}
		}
	}
	for _, group := range stored.Groups {
		layout := Layout{Rows: group.Rows, meta: f.Meta, chunks: make([]chunk, len(group.Columns))}
		for i, column := range group.Columns {
			layout.chunks[i] = chunk{start: cmp.Or(column.Chunk.Dictionary, column.Chunk.Data), size: column.Chunk.Size, slots: column.Chunk.Slots}
		}
		f.Groups = append(f.Groups, layout)
	}
	return f, nil
}

// Fits reports whether the groups have the columns of that version, and lie within the first size bytes of the file.
func (f *Footer) Fits(version Version, size int64) bool {
	outside := func(c chunk) bool { return c.start < 0 || c.size < 0 || c.size > size-c.start }
	return (version == Newest || f.Meta == nil) && !slices.ContainsFunc(f.Groups, func(g Layout) bool {
		return g.Rows < 0 || len(g.chunks) != widths[version]+len(f.Meta) || slices.ContainsFunc(g.chunks, outside)
	})
}
