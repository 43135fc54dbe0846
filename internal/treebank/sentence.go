// Package treebank reads annotated corpora.
package treebank

import "github.com/arcmill/arcmill/sentence"

// Sentence is an annotated sentence, with what its corpus does and does not annotate.
//
// Arcs holds the whole graph, or a copy of the tree when the corpus has no graph.
// Empty nodes and their arcs are left out. A column that holds "_" is read as empty.
type Sentence struct {
	sentence.Sentence
	// ID is the corpus's own name for the sentence, if it has one.
	ID string
	// Line is where the sentence starts in its file, counted from 1.
	Line int
	// JoinsNext says that no space follows the sentence.
	JoinsNext bool
	// NewParagraph is set on the first sentence of a paragraph or document.
	NewParagraph bool
	// HasSyntax says that the tree and the graph are annotated.
	HasSyntax bool
	// HasGraph says that Arcs is the corpus's own graph and not a copy of the tree.
	HasGraph bool
	// HasTraces says that Traces is complete for the types in TraceTypes.
	HasTraces bool
	// TraceTypes lists the annotated types when only some are. It is nil when all are.
	TraceTypes []string
	// ModelLabelled says that a model made the annotation.
	ModelLabelled bool
}
