package columns

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"

	"github.com/parquet-go/parquet-go"

	"github.com/arcmill/arcmill/sentence"
)

// AnswerSchema is that of a table of facts or matches: the columns that the tags of the struct A describe, then model,
// and then, if there are names, meta as the rows have it.
func AnswerSchema[A any](names []string) *parquet.Schema {
	// A parquet.Group would sort the fields by name, which a struct does not.
	text := func(field, column string) reflect.StructField {
		return reflect.StructField{Name: field, Type: reflect.TypeFor[*string](), Tag: reflect.StructTag(fmt.Sprintf(`parquet:%q`, column+",dict"))}
	}
	added, kept := []reflect.StructField{text("Model", "model")}, []reflect.StructField{}
	for i, name := range names {
		kept = append(kept, text(fmt.Sprint("F", i), name))
	}
	if len(kept) > 0 {
		added = append(added, reflect.StructField{Name: "Meta", Type: reflect.StructOf(kept), Tag: `parquet:"` + metaColumn + `"`})
	}
	own := parquet.SchemaOf(new(A))
	fields := slices.Concat(own.Fields(), parquet.SchemaOf(reflect.New(reflect.StructOf(added)).Interface()).Fields())
	return parquet.NewSchema(own.Name(), extended{own, fields})
}

// extended is a group with more fields than its own.
type extended struct {
	parquet.Node
	fields []parquet.Field
}

func (e extended) Fields() []parquet.Field { return e.fields }

// WriteAnswers writes a whole file of that schema, with one row group. Each answer has its entry in metas.
func WriteAnswers[A any](file io.Writer, answers []A, model *string, metas []sentence.Meta, names []string, options ...parquet.WriterOption) error {
	// The library takes a struct apart quickly only into a schema that is the struct's own, so that goes by way of a buffer.
	own := parquet.NewGenericBuffer[A]()
	if _, err := own.Write(answers); err != nil {
		return err
	}
	writer := parquet.NewGenericWriter[any](file, append([]parquet.WriterOption{AnswerSchema[A](names)}, options...)...)
	all, first := writer.ColumnWriters(), len(own.ColumnBuffers())
	var values []parquet.Value
	for column, buffer := range own.ColumnBuffers() {
		page := buffer.Page()
		values = slices.Grow(values[:0], int(page.NumValues()))[:page.NumValues()]
		if count, err := page.Values().ReadValues(values); count < len(values) {
			return cmp.Or(err, io.ErrUnexpectedEOF)
		}
		if _, err := all[column].WriteRowValues(values); err != nil {
			return err
		}
	}
	values = make([]parquet.Value, len(answers))
	for column := first; column < len(all); column++ {
		for i := range values {
			text := model
			if column > first {
				text = metas[i].Get(names[column-first-1])
			}
			if values[i] = parquet.NullValue().Level(0, 0, column); text != nil {
				values[i] = parquet.ValueOf(*text).Level(0, 1, column)
			}
		}
		if _, err := all[column].WriteRowValues(values); err != nil {
			return err
		}
	}
	return writer.Close()
}

// VerifyAnswers reads every page of such a file, which checks it against its checksum.
func VerifyAnswers(content *io.SectionReader) (err error) {
	defer recoverDamage(&err)
	file, err := parquet.OpenFile(content, content.Size(), parquet.SkipPageIndex(true))
	if err != nil {
		return err
	}
	for _, group := range file.RowGroups() {
		for _, chunk := range group.ColumnChunks() {
			pages := chunk.Pages()
			page, err := pages.ReadPage()
			for ; err == nil; page, err = pages.ReadPage() {
				parquet.Release(page)
			}
			if _ = pages.Close(); !errors.Is(err, io.EOF) { // it was only read
				return err
			}
		}
	}
	return nil
}
