package arrow

import (
	"encoding/binary"
	"reflect"
	"slices"

	flatbuffers "github.com/google/flatbuffers/go"
)

// A message is a marker, the size of its metadata, the metadata as a FlatBuffer, and a body. All are padded to 8 bytes.
// The numbers below are those of Message.fbs and Schema.fbs in Arrow's specification.
const (
	marker     = 0xffffffff
	prefixSize = 8
	version5   = 4

	// The kinds of message.
	schemaHeader, batchHeader = 1, 3
	// The slots of the tables Message, Schema, Field and RecordBatch.
	messageVersion, messageKind, messageHeader, messageBodySize   = 0, 1, 2, 3
	schemaFields                                                  = 1
	fieldName, fieldNullable, fieldKind, fieldType, fieldChildren = 0, 1, 2, 3, 5
	batchRows, batchNodes, batchBuffers                           = 0, 1, 2
	// mostSlots is enough for each of them.
	mostSlots = 6
)

// typeKinds has the members of the union Type.
var typeKinds = map[reflect.Kind]byte{
	reflect.Int32: 2, reflect.Int64: 2, reflect.Float32: 3, reflect.String: 5, reflect.Bool: 6, reflect.Slice: 12, reflect.Struct: 13,
}

// pair is a column's length and count of nulls, which Arrow calls a node, or a buffer's start and size in the body.
type pair [2]int64

const pairSize = 16

// batch is the content of a message with rows. Its nodes and buffers go through the tree of columns, parents first.
type batch struct {
	rows           int64
	nodes, buffers []pair
	body           []byte
}

// Schema returns the message that starts a stream.
func (c Codec[T]) Schema() []byte {
	b := flatbuffers.NewBuilder(4 << 10)
	fields := addFields(b, c.columns)
	b.StartObject(mostSlots)
	b.PrependUOffsetTSlot(schemaFields, fields, 0)
	return finishMessage(b, schemaHeader, b.EndObject(), nil)
}

// A FlatBuffer is built from its end, so children come before their parents and vectors are filled backwards.
func addFields(b *flatbuffers.Builder, columns []column) flatbuffers.UOffsetT {
	fields := make([]flatbuffers.UOffsetT, len(columns))
	for i, c := range columns {
		name, children, details := b.CreateString(c.name), addFields(b, c.children), addType(b, c.kind)
		b.StartObject(mostSlots)
		b.PrependUOffsetTSlot(fieldName, name, 0)
		b.PrependBoolSlot(fieldNullable, c.nullable, false)
		b.PrependByteSlot(fieldKind, typeKinds[c.kind], 0)
		b.PrependUOffsetTSlot(fieldType, details, 0)
		b.PrependUOffsetTSlot(fieldChildren, children, 0)
		fields[i] = b.EndObject()
	}
	return b.CreateVectorOfTables(fields)
}

// addType gives a number its width. The other types have no details.
func addType(b *flatbuffers.Builder, kind reflect.Kind) flatbuffers.UOffsetT {
	const intBits, intSigned, floatPrecision, single = 0, 1, 0, 1
	b.StartObject(mostSlots)
	switch kind {
	case reflect.Int32, reflect.Int64:
		b.PrependInt32Slot(intBits, map[reflect.Kind]int32{reflect.Int32: 32, reflect.Int64: 64}[kind], 0)
		b.PrependBoolSlot(intSigned, true, false)
	case reflect.Float32:
		b.PrependInt16Slot(floatPrecision, single, 0)
	}
	return b.EndObject()
}

func (t *batch) message() []byte {
	b := flatbuffers.NewBuilder(4 << 10)
	nodes, buffers := addPairs(b, t.nodes), addPairs(b, t.buffers)
	b.StartObject(mostSlots)
	b.PrependInt64Slot(batchRows, t.rows, 0)
	b.PrependUOffsetTSlot(batchNodes, nodes, 0)
	b.PrependUOffsetTSlot(batchBuffers, buffers, 0)
	return finishMessage(b, batchHeader, b.EndObject(), t.body)
}

func addPairs(b *flatbuffers.Builder, pairs []pair) flatbuffers.UOffsetT {
	b.StartVector(pairSize, len(pairs), 8)
	for _, p := range slices.Backward(pairs) {
		b.PrependInt64(p[1])
		b.PrependInt64(p[0])
	}
	return b.EndVector(len(pairs))
}

func finishMessage(b *flatbuffers.Builder, kind byte, header flatbuffers.UOffsetT, body []byte) []byte {
	b.StartObject(mostSlots)
	b.PrependInt16Slot(messageVersion, version5, 0)
	b.PrependByteSlot(messageKind, kind, 0)
	b.PrependUOffsetTSlot(messageHeader, header, 0)
	b.PrependInt64Slot(messageBodySize, int64(len(body)), 0)
	b.Finish(b.EndObject())
	metadata := padded(b.FinishedBytes())
	prefix := binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(nil, marker), uint32(len(metadata)))
	return slices.Concat(prefix, metadata, body)
}

func padded(data []byte) []byte { return append(data, make([]byte, -len(data)&7)...) }

// parseBatch panics on a message that is cut short or of another kind.
func parseBatch(message []byte) *batch {
	end := prefixSize + binary.LittleEndian.Uint32(message[4:])
	metadata := message[prefixSize:end]
	// The library asks for a slot by its place in the table of offsets, which starts with two sizes.
	place := func(slot flatbuffers.VOffsetT) flatbuffers.VOffsetT { return 2 * (2 + slot) }
	root, header := flatbuffers.Table{Bytes: metadata, Pos: flatbuffers.GetUOffsetT(metadata)}, flatbuffers.Table{}
	if root.GetByteSlot(place(messageKind), 0) != batchHeader {
		panic("it is another kind of message")
	}
	root.Union(&header, flatbuffers.UOffsetT(root.Offset(place(messageHeader))))
	pairs := func(slot flatbuffers.VOffsetT) (all []pair) {
		vector := flatbuffers.UOffsetT(header.Offset(place(slot)))
		for data := range slices.Chunk(metadata[header.Vector(vector):][:pairSize*header.VectorLen(vector)], pairSize) {
			all = append(all, pair{flatbuffers.GetInt64(data), flatbuffers.GetInt64(data[8:])})
		}
		return all
	}
	return &batch{header.GetInt64Slot(place(batchRows), 0), pairs(batchNodes), pairs(batchBuffers), message[end:]}
}
