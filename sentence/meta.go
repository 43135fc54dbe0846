package sentence

import (
	"bytes"
	"encoding/json"
	"errors"
)

// Meta holds fields of the record that a sentence came from, in the order in which they were asked for.
// The sentences of a document share one, so it must not be changed.
type Meta []Field

// Field is one kept field of a record.
type Field struct {
	Name string
	// Value is nil where the record lacks the field. A value that is not a string keeps its JSON spelling.
	Value *string
}

// Get returns the value of a field, or nil if it is null or was not kept.
func (m Meta) Get(name string) *string {
	for _, field := range m {
		if field.Name == name {
			return field.Value
		}
	}
	return nil
}

// Names lists those of the fields.
func (m Meta) Names() (names []string) {
	for _, field := range m {
		names = append(names, field.Name)
	}
	return names
}

// Size is the number of bytes in the values.
func (m Meta) Size() (size int) {
	for _, field := range m {
		if field.Value != nil {
			size += len(*field.Value)
		}
	}
	return size
}

// MarshalJSON writes an object with the fields in their order.
func (m Meta) MarshalJSON() ([]byte, error) {
	text := bytes.NewBufferString("{")
	encoder := json.NewEncoder(text)
	encoder.SetEscapeHTML(false) // that is for the caller's encoder to decide
	for i, field := range m {
		if i > 0 {
			text.WriteByte(',')
		}
		_ = encoder.Encode(field.Name) // a string in memory cannot fail
		text.WriteByte(':')
		_ = encoder.Encode(field.Value)
	}
	text.WriteByte('}')
	return text.Bytes(), nil
}

// UnmarshalJSON reads an object, and keeps its order.
func (m *Meta) UnmarshalJSON(text []byte) error {
	*m = nil
	decoder := json.NewDecoder(bytes.NewReader(text))
	if first, err := decoder.Token(); err != nil || first == nil {
		return err
	} else if first != json.Delim('{') {
		return errors.New("meta is not an object")
	}
	for decoder.More() {
		name, err := decoder.Token()
		if err != nil {
			return err
		}
		var value json.RawMessage
		if err := decoder.Decode(&value); err != nil {
			return err
		}
		field := Field{Name: name.(string)}
		if json.Unmarshal(value, &field.Value) != nil {
			field.Value = new(string(value))
		}
		*m = append(*m, field)
	}
	return nil
}
