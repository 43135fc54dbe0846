package input

import (
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/arcmill/arcmill/internal/format/input/parquetjson"
)

// parquetFields reads the columns in which the wanted fields lie, and spells each row of them as a JSON object.
// So a path, a list and a number are kept just as they are from JSON Lines.
type parquetFields struct {
	jsonObject
	schema *parquet.Schema
	read   []parquet.Field
	// columns and values have an entry for each leaf of those fields.
	columns []column
	values  [][]parquet.Value
}

func newParquetFields(schema *parquet.Schema, wanted []string) *parquetFields {
	p, first := &parquetFields{schema: schema}, 0
	for _, field := range schema.Fields() {
		count, top := parquetjson.CountLeaves(field), strings.ToLower(strings.TrimSpace(field.Name()))
		if slices.ContainsFunc(wanted, func(name string) bool { return strings.HasPrefix(strings.ToLower(name)+".", top+".") }) {
			p.read = append(p.read, field)
			for leaf := range count {
				p.columns, p.values = append(p.columns, column{index: first + leaf}), append(p.values, nil)
			}
		}
		first += count
	}
	return p
}

func (p *parquetFields) names() (names []string) {
	for _, path := range p.schema.Columns() {
		names = append(names, listLevels.Replace(strings.Join(path, ".")))
	}
	return names
}

// open starts on a row group.
func (p *parquetFields) open(group parquet.RowGroup) (closeAll func()) {
	for i, c := range p.columns {
		p.columns[i] = column{group: group, index: c.index}
	}
	return func() {
		for i := range p.columns {
			p.columns[i].close()
		}
	}
}

// next reads a row, unless its fields are larger than a record may be.
func (p *parquetFields) next() (fits bool, err error) {
	defer guard(&err)
	size := 0
	for i := range p.columns {
		p.values[i] = p.values[i][:0]
		if err := p.columns[i].nextRow(func(value parquet.Value) {
			if size += valueSize + len(value.Bytes()); size <= maxRecord {
				p.values[i] = append(p.values[i], value.Clone())
			}
		}); err != nil {
			return false, err
		}
	}
	if size <= maxRecord {
		p.raw = parquetjson.Object(p.read, p.values)
	}
	return size <= maxRecord, nil
}

// valueSize is that of a parquet.Value.
const valueSize = 24
