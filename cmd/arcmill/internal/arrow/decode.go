package arrow

import (
	"encoding/binary"
	"fmt"
	"math"
	"reflect"
)

// Decode reads a message with one uncompressed record batch that has the codec's schema.
func (c Codec[T]) Decode(message []byte) (rows []T, err error) {
	// Every size in a message may be wrong, and Go's checks of bounds find them all.
	defer func() {
		if fault := recover(); fault != nil {
			rows, err = nil, fmt.Errorf("not a record batch of the expected schema: %v", fault)
		}
	}()
	t := parseBatch(message)
	rows = make([]T, t.plausible(t.rows))
	parents := elements(nil, reflect.ValueOf(rows))
	for _, column := range c.columns {
		t.read(column, parents)
	}
	return rows, nil
}

// plausible keeps a damaged count from using up the memory: each value takes at least a bit of the body.
func (t *batch) plausible(count int64) int {
	if count > 8*int64(len(t.body)) {
		panic("it counts more values than it holds")
	}
	return int(count)
}

// read takes a column's node and buffers off the batch, and then those of its children.
func (t *batch) read(c column, parents []reflect.Value) {
	node, present := t.nodes[0], t.takeBuffer()
	if t.nodes = t.nodes[1:]; node[0] != int64(len(parents)) || node[1] > 0 && !c.nullable {
		panic("the column " + c.name + " has nulls or the wrong length")
	}
	var offsets, data []byte
	if c.kind == reflect.String || c.kind == reflect.Slice {
		offsets = t.takeBuffer()
	}
	if c.children == nil {
		data = t.takeBuffer()
	}
	var inner []reflect.Value
	order := binary.LittleEndian
	for i, parent := range parents {
		value := c.in(parent)
		if c.nullable {
			if node[1] > 0 && !bit(present, i) {
				continue
			}
			value.Set(reflect.New(value.Type().Elem()))
			value = value.Elem()
		}
		switch c.kind {
		case reflect.Bool:
			value.SetBool(bit(data, i))
		case reflect.Int32:
			value.SetInt(int64(int32(order.Uint32(data[4*i:]))))
		case reflect.Int64:
			value.SetInt(int64(order.Uint64(data[8*i:])))
		case reflect.Float32:
			value.SetFloat(float64(math.Float32frombits(order.Uint32(data[4*i:]))))
		case reflect.String:
			value.SetString(string(data[order.Uint32(offsets[4*i:]):order.Uint32(offsets[4*i+4:])]))
		case reflect.Slice:
			length := t.plausible(int64(order.Uint32(offsets[4*i+4:]))) - len(inner)
			value.Set(reflect.MakeSlice(value.Type(), length, length))
			inner = elements(inner, value)
		case reflect.Struct:
			inner = append(inner, value)
		}
	}
	for _, child := range c.children {
		t.read(child, inner)
	}
}

func (t *batch) takeBuffer() []byte {
	start, size := t.buffers[0][0], t.buffers[0][1]
	t.buffers = t.buffers[1:]
	return t.body[start : start+size : start+size]
}

func bit(bits []byte, i int) bool { return bits[i/8]>>(i%8)&1 != 0 }
