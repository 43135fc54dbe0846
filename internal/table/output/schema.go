package output

import (
	"fmt"
	"slices"

	"github.com/arcmill/arcmill/internal/table/columns"
	"github.com/arcmill/arcmill/sentence"
)

// A folder keeps one schema, because queries fail on parts with different columns.

// Schema gives the columns to write. Use decides it.
func (t *Table) Schema() columns.Schema { return t.schema }

// Keep adds fields to the column meta. It comes before Use.
func (t *Table) Keep(names []string) {
	for _, name := range names {
		if !slices.Contains(t.schema.Meta, name) {
			t.schema.Meta = append(t.schema.Meta, name)
		}
	}
}

// CheckRoom refuses fields that the table has no column for.
func (t *Table) CheckRoom(meta sentence.Meta) error {
	for _, field := range meta {
		if !slices.Contains(t.schema.Meta, field.Name) {
			return fmt.Errorf("%s has no column for the kept field %q; give the source this sink as Resume, or name the field in ParquetOptions.Meta", t, field.Name)
		}
	}
	return nil
}

// fitSchema takes the folder's columns. A run can do without those of a later version, but not without fields that it was asked to keep.
func (t *Table) fitSchema(folder columns.Schema) error {
	if !slices.Equal(folder.Meta, t.schema.Meta) {
		return fmt.Errorf("%s has the columns of %s, but these rows have those of %s, and queries fail on a mix; give another --out, or the same --keep",
			t.Root, folder, t.schema)
	}
	if folder.Version < t.schema.Version {
		t.log.Warn(folder.Version.Lacks()+" are left out, because the folder's earlier parts have no such columns, and queries fail on a mix; "+
			"a new --out has all columns", "output", t.Root, "schema", folder.Version)
	}
	t.schema = folder
	return nil
}
