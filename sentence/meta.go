package sentence

// Meta holds fields of the record that a sentence came from, in the order in which they were asked for.
// The sentences of a document share one, so it must not be changed.
type Meta []Field

// Field is one kept field of a record.
type Field struct {
	Name string
	// Value is nil where the record lacks the field. A value that is not a string keeps its JSON spelling.
	Value *string
}
