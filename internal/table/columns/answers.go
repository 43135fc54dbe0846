package columns

import (
	"fmt"
	"io"
	"reflect"

	"github.com/parquet-go/parquet-go"

	"github.com/arcmill/arcmill/sentence"
)

// SchemaWithMeta is the schema of a table other than the rows, such as that of facts: the columns that the tags of the
// struct A describe, and then meta as the rows have it. A should tag a Meta of its own `parquet:"-"`.
func SchemaWithMeta[A any](names []string) *parquet.Schema {
	plain := parquet.SchemaOf(new(A))
	if len(names) == 0 {
		return plain
	}
	var kept []reflect.StructField
	for i, name := range names {
		kept = append(kept, reflect.StructField{Name: fmt.Sprint("F", i), Type: reflect.TypeFor[*string](), Tag: reflect.StructTag(fmt.Sprintf(`parquet:%q`, name+",dict"))})
	}
	// A parquet.Group would sort the fields by name, which a struct does not.
	holder := reflect.StructOf([]reflect.StructField{{Name: "Meta", Type: reflect.StructOf(kept), Tag: `parquet:"` + metaColumn + `"`}})
	meta := parquet.SchemaOf(reflect.New(holder).Interface()).Fields()
	return parquet.NewSchema(plain.Name(), extended{plain, append(plain.Fields()[:len(plain.Fields()):len(plain.Fields())], meta...)})
}

// extended is a group with more fields than its own.
type extended struct {
	parquet.Node
	fields []parquet.Field
}

func (e extended) Fields() []parquet.Field { return e.fields }

// WriteWithMeta writes a whole file of that schema. Without names it is parquet.Write.
func WriteWithMeta[A any](file io.Writer, values []A, names []string, metaOf func(*A) sentence.Meta, options ...parquet.WriterOption) error {
	if len(names) == 0 {
		return parquet.Write(file, values, options...)
	}
	plain := parquet.SchemaOf(new(A))
	writer := parquet.NewGenericWriter[any](file, append([]parquet.WriterOption{SchemaWithMeta[A](names)}, options...)...)
	var flat parquet.Row
	for v := range values {
		flat = plain.Deconstruct(flat[:0], &values[v])
		for i, name := range names {
			value, definition := parquet.NullValue(), 0
			if kept := metaOf(&values[v]).Get(name); kept != nil {
				value, definition = parquet.ValueOf(*kept), 1
			}
			flat = append(flat, value.Level(0, definition, len(plain.Columns())+i))
		}
		if _, err := writer.WriteRows([]parquet.Row{flat}); err != nil {
			return err
		}
	}
	return writer.Close()
}
