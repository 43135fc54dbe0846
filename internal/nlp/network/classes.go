package network

import (
	"fmt"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/entity"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/parser"
)

// Head is one of the choices that the tagger makes at every position. The heads' scores lie side by side in one layer.
type Head int

// The heads, in the order in which model files store them.
const (
	TagHead Head = iota
	EntityHead
	GapHead
	// Heads is their number.
	Heads
)

// ClassNames returns a name for each class of a head. Two models that have the same class give it the same name.
func (h Head) ClassNames(set *tagset.Set) []string {
	return [Heads][]string{TagHead: spelled(set.Tags), EntityHead: entity.ClassNames(set.Entities), GapHead: spelled(set.Gaps)}[h]
}

func spelled[T any](classes []T) []string {
	names := make([]string, len(classes))
	for i, class := range classes {
		names[i] = fmt.Sprint(class)
	}
	return names
}

// Scores holds what each head makes of one position. Each list is padded with impossible classes to a multiple of kernel.Lanes.
type Scores [Heads][]float32

// Classes counts what a network chooses from. The tag set and the parser's scheme decide it.
type Classes struct {
	ByHead             [Heads]int
	Moves, LabelValues int
	// Arcs says that the parser also needs a score for each pair of words.
	Arcs bool
}

// ClassesOf counts the classes of a tag set and a scheme.
func ClassesOf(tags *tagset.Set, scheme *parser.Scheme) Classes {
	c := Classes{Moves: scheme.Moves(), LabelValues: scheme.LabelValues(), Arcs: scheme.ScoresArcs()}
	for head := range Heads {
		c.ByHead[head] = len(head.ClassNames(tags))
	}
	return c
}

// Column returns where a head's scores start in a row of the tagger's output.
func (c *Classes) Column(head Head) (column int) {
	for _, count := range c.ByHead[:head] {
		column += kernel.RoundUp(count, kernel.Lanes)
	}
	return column
}

// TaggerColumns returns the length of that row, with padding.
func (c *Classes) TaggerColumns() int { return kernel.RoundUp(c.Column(Heads), kernel.Panel) }

// Split cuts that row into the heads' scores. The last head gets the row's padding.
func (c *Classes) Split(row []float32, into *Scores) {
	for head, count := range c.ByHead[:Heads-1] {
		width := kernel.RoundUp(count, kernel.Lanes)
		into[head], row = row[:width], row[width:]
	}
	into[Heads-1] = row
}

// EndTag is the tag class of the position after the last word.
func (c *Classes) EndTag() int32 { return int32(c.ByHead[TagHead]) }

// StateRows returns the size of the table of a parser state's features.
// It has a row for each empty word slot, and then one for each value of each label slot.
func (c *Classes) StateRows() int { return parser.WordSlots + parser.LabelSlots*c.LabelValues }

// LabelRow returns that table's row for a value in a label slot.
func (c *Classes) LabelRow(slot int, value int32) int32 {
	return int32(parser.WordSlots+slot*c.LabelValues) + value
}
