// Package arrow turns slices of structs into the messages of Arrow's stream format, and back.
//
// The columns follow from the structs' parquet tags, so they are those that Arrow's libraries find in our Parquet files.
// Parquet itself would not do: to open a file with one sentence, pyarrow takes longer than we do to parse it.
// Only the few types that rows and answers use are known. Apache's Go library knows all, but adds 9 MB to the binary.
// The tests in python/ hold this package to pyarrow.
package arrow

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// Codec converts rows of the struct type T. It is safe for concurrent use.
type Codec[T any] struct{ columns []column }

// NewCodec takes the names in T's field of the type sentence.Meta. Without names there is no such column.
func NewCodec[T any](metaNames []string) Codec[T] {
	return Codec[T]{columnsOf(reflect.TypeFor[T](), nil, metaNames)}
}

// column is a field of a struct, or the element of a list.
type column struct {
	name string
	// in finds the column's Go value in that of its parent. It is a pointer if the column is nullable.
	in       func(parent reflect.Value) reflect.Value
	nullable bool
	// kind is String, Bool, Int32, Int64, Float32, Slice or Struct.
	kind     reflect.Kind
	children []column
}

// columnsOf lists a struct's fields. Those of an embedded struct, or of one with the option "inline", count as its own.
func columnsOf(t reflect.Type, path []int, metaNames []string) (columns []column) {
	for field := range t.Fields() {
		index := append(path[:len(path):len(path)], field.Index...)
		in := func(parent reflect.Value) reflect.Value { return parent.FieldByIndex(index) }
		name, option, _ := strings.Cut(field.Tag.Get("parquet"), ",")
		switch {
		case field.Type == reflect.TypeFor[sentence.Meta]():
			if len(metaNames) > 0 {
				columns = append(columns, metaColumn(in, metaNames))
			}
		case field.Anonymous || option == "inline":
			columns = append(columns, columnsOf(field.Type, index, metaNames)...)
		case name != "-" && field.IsExported():
			columns = append(columns, newColumn(name, field.Type, in))
		}
	}
	return columns
}

func newColumn(name string, t reflect.Type, in func(reflect.Value) reflect.Value) column {
	c := column{name: name, in: in, nullable: t.Kind() == reflect.Pointer}
	if c.nullable {
		t = t.Elem()
	}
	switch c.kind = t.Kind(); {
	case c.kind == reflect.Slice && !c.nullable:
		c.children = []column{newColumn("element", t.Elem(), func(element reflect.Value) reflect.Value { return element })}
	case c.kind == reflect.Struct && !c.nullable:
		c.children = columnsOf(t, nil, nil)
	case c.kind != reflect.String && c.kind != reflect.Bool && c.kind != reflect.Int32 && c.kind != reflect.Int64 && c.kind != reflect.Float32:
		panic(fmt.Sprintf("arrow: the column %s has the type %s, which has to be added to this package", name, t))
	}
	return c
}

// metaColumn can only be written.
func metaColumn(in func(reflect.Value) reflect.Value, names []string) column {
	meta := column{name: "meta", in: in, kind: reflect.Struct}
	for _, name := range names {
		meta.children = append(meta.children, newColumn(name, reflect.TypeFor[*string](), func(parent reflect.Value) reflect.Value {
			return reflect.ValueOf(parent.Interface().(sentence.Meta).Get(name))
		}))
	}
	return meta
}

// elements appends the addressable elements of a slice.
func elements(all []reflect.Value, slice reflect.Value) []reflect.Value {
	for i := range slice.Len() {
		all = append(all, slice.Index(i))
	}
	return all
}
