// Package parquetjson spells the values of a Parquet row as JSON.
//
// The Parquet library can put a row together too, but leaves dates, times and decimals as the integers that store them,
// and loses the order of a struct's fields.
package parquetjson

import (
	"bytes"
	"encoding/json"
	"slices"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// Object spells some top-level fields, given the row's values of each of their leaves. It may panic if those do not fit.
func Object(fields []parquet.Field, leaves [][]parquet.Value) string {
	return string(appendObject(nil, fields, nested{leaves: leaves}))
}

// CountLeaves gives the number of columns that store a node.
func CountLeaves(node parquet.Node) (count int) {
	if node.Leaf() {
		return 1
	}
	for _, field := range node.Fields() {
		count += CountLeaves(field)
	}
	return count
}

// nested is one value of a node, as Parquet stores it: some values of each leaf below the node.
// Their definition levels count the optional and repeated nodes on the path that are there, and their repetition levels
// name the list in which each begins an element. The two levels here are those of the node itself.
type nested struct {
	leaves                 [][]parquet.Value
	definition, repetition int
}

// field narrows a group's value to that of its next field, and returns what is left.
func (n nested) field(field parquet.Node) (first, rest nested) {
	first, rest = n, n
	first.leaves, rest.leaves = n.leaves[:CountLeaves(field)], n.leaves[CountLeaves(field):]
	return first, rest
}

func (n nested) goesDeeper() bool {
	return len(n.leaves) > 0 && n.leaves[0][0].DefinitionLevel() > n.definition
}

// elements divides the value of a repeated node.
func (n nested) elements() (all []nested) {
	rest := slices.Clone(n.leaves)
	for n.goesDeeper() && len(rest[0]) > 0 {
		element := nested{definition: n.definition + 1, repetition: n.repetition + 1}
		for i, values := range rest {
			end := 1
			for end < len(values) && values[end].RepetitionLevel() > element.repetition {
				end++
			}
			element.leaves, rest[i] = append(element.leaves, values[:end]), values[end:]
		}
		all = append(all, element)
	}
	return all
}

// appendValue spells a node that may be null or repeated.
func appendValue(text []byte, node parquet.Node, value nested) []byte {
	switch {
	case node.Repeated():
		return appendEach(text, "[]", value.elements(), func(text []byte, element nested) []byte { return appendPresent(text, node, element) })
	case node.Optional() && !value.goesDeeper():
		return append(text, "null"...)
	case node.Optional():
		value.definition++
	}
	return appendPresent(text, node, value)
}

// appendPresent leaves out the levels that Parquet puts between a list or a map and its elements.
func appendPresent(text []byte, node parquet.Node, value nested) []byte {
	if node.Leaf() {
		return appendScalar(text, node.Type().LogicalType(), value.leaves[0][0])
	}
	fields := node.Fields()
	if len(fields) != 1 || !fields[0].Repeated() || node.Type().LogicalType() == nil {
		return appendObject(text, fields, value)
	}
	inner := fields[0].Fields()
	if _, isMap := node.Type().LogicalType().Value.(*format.MapType); isMap && len(inner) == 2 {
		return appendEach(text, "{}", value.elements(), func(text []byte, entry nested) []byte {
			key, rest := entry.field(inner[0])
			name := appendValue(nil, inner[0], key)
			if name[0] != '"' {
				name = appendString(nil, string(name))
			}
			return appendValue(append(append(text, name...), ':'), inner[1], rest)
		})
	}
	if len(inner) == 1 {
		return appendEach(text, "[]", value.elements(), func(text []byte, element nested) []byte { return appendValue(text, inner[0], element) })
	}
	return appendValue(text, fields[0], value)
}

func appendObject(text []byte, fields []parquet.Field, value nested) []byte {
	return appendEach(text, "{}", fields, func(text []byte, field parquet.Field) []byte {
		var first nested
		first, value = value.field(field)
		return appendValue(append(appendString(text, field.Name()), ':'), field, first)
	})
}

func appendEach[T any](text []byte, brackets string, all []T, appendOne func([]byte, T) []byte) []byte {
	text = append(text, brackets[0])
	for i, one := range all {
		if i > 0 {
			text = append(text, ',')
		}
		text = appendOne(text, one)
	}
	return append(text, brackets[1])
}

func appendString(text []byte, s string) []byte {
	buffer := bytes.NewBuffer(text)
	encoder := json.NewEncoder(buffer)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(s) // a string in memory cannot fail
	return buffer.Bytes()[:buffer.Len()-len("\n")]
}
