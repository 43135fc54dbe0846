package arrow

import (
	"encoding/binary"
	"math"
	"reflect"
)

// Encode returns a message with the rows as one record batch.
func (c Codec[T]) Encode(rows []T) []byte {
	t, parents := &batch{rows: int64(len(rows))}, elements(nil, reflect.ValueOf(rows))
	for _, column := range c.columns {
		t.write(column, parents)
	}
	return t.message()
}

// write adds a column's node and buffers, and then those of its children.
func (t *batch) write(c column, parents []reflect.Value) {
	var present, offsets, data []byte
	var inner []reflect.Value
	nulls, order := 0, binary.LittleEndian
	for i, parent := range parents {
		value := c.in(parent)
		if c.nullable {
			if present = appendBit(present, i, !value.IsNil()); value.IsNil() {
				nulls, value = nulls+1, reflect.Zero(value.Type().Elem()) // a null takes up a place too
			} else {
				value = value.Elem()
			}
		}
		switch c.kind {
		case reflect.Bool:
			data = appendBit(data, i, value.Bool())
		case reflect.Int32:
			data = order.AppendUint32(data, uint32(value.Int()))
		case reflect.Int64:
			data = order.AppendUint64(data, uint64(value.Int()))
		case reflect.Float32:
			data = order.AppendUint32(data, math.Float32bits(float32(value.Float())))
		case reflect.String:
			offsets, data = order.AppendUint32(offsets, uint32(len(data))), append(data, value.String()...)
		case reflect.Slice:
			offsets, inner = order.AppendUint32(offsets, uint32(len(inner))), elements(inner, value)
		case reflect.Struct:
			inner = append(inner, value)
		}
	}
	t.nodes = append(t.nodes, pair{int64(len(parents)), int64(nulls)})
	t.addBuffer(present)
	if c.kind == reflect.String || c.kind == reflect.Slice {
		t.addBuffer(order.AppendUint32(offsets, uint32(len(data)+len(inner)))) // the last offset is the end
	}
	if c.children == nil {
		t.addBuffer(data)
	}
	for _, child := range c.children {
		t.write(child, inner)
	}
}

func (t *batch) addBuffer(data []byte) {
	t.buffers = append(t.buffers, pair{int64(len(t.body)), int64(len(data))})
	t.body = padded(append(t.body, data...))
}

// appendBit adds bit i to a bitmap that has those before it.
func appendBit(bits []byte, i int, set bool) []byte {
	if i%8 == 0 {
		bits = append(bits, 0)
	}
	if set {
		bits[i/8] |= 1 << (i % 8)
	}
	return bits
}
