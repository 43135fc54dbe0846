// Package entity turns the tagger's scores for each word into entities, and entities into the classes that it learns.
//
// Class 0 is a word outside any entity. Each type then has four: an entity's first, inner and last word, and its only word.
package entity

import (
	"math"
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/sentence"
)

// The places of a word in an entity.
const (
	first = iota
	inner
	last
	only
	places
)

// Classes returns the number of classes for so many types. Without types there are none.
func Classes(types int) int {
	if types == 0 {
		return 0
	}
	return 1 + places*types
}

// ClassNames returns a name for each of those classes.
func ClassNames(types []string) (names []string) {
	if len(types) > 0 {
		names = []string{"O"}
	}
	for _, name := range types {
		names = append(names, "B-"+name, "I-"+name, "L-"+name, "U-"+name)
	}
	return names
}

func class(kind, place int) int32 { return int32(1 + places*kind + place) }

// Labels returns the right classes of each word, when only the annotated types were marked. With annotated nil, all were.
// A word outside those may lie in an entity of any other type.
func Labels(s *sentence.Sentence, types, annotated []string) [][]int32 {
	outside := []int32{0}
	for kind, name := range types {
		if annotated != nil && !slices.Contains(annotated, name) {
			outside = append(outside, class(kind, first), class(kind, inner), class(kind, last), class(kind, only))
		}
	}
	labels := slices.Repeat([][]int32{outside}, len(s.Tokens))
	for _, e := range s.Entities {
		kind := slices.Index(types, e.Type)
		for word := e.Start; word < e.End && kind >= 0; word++ {
			place := inner
			switch {
			case e.End-e.Start == 1:
				place = only
			case word == e.Start:
				place = first
			case word == e.End-1:
				place = last
			}
			labels[word] = []int32{class(kind, place)}
		}
	}
	return labels
}

// Decoder finds the best entities that do not overlap. Each goroutine needs its own.
type Decoder struct {
	// closed holds, for each number of words, the best analysis of those words that leaves no entity open.
	closed []analysis
	open   []analysis // by type: the best one that ends inside such an entity
}

// analysis has a score, and the type and start of the entity at its end. The type is -1 if there is none.
type analysis struct {
	score       float32
	kind, start int32
}

// Decode returns the entities of a sentence, without heads or text. Scores has a row of class scores for each word.
func (d *Decoder) Decode(scores kernel.Floats, types []string) (entities []sentence.Entity) {
	d.closed, d.open = append(d.closed[:0], analysis{}), d.open[:0]
	for kind := range types {
		d.open = append(d.open, analysis{score: -math.MaxFloat32 / 2, kind: int32(kind)})
	}
	for word := range scores.Rows {
		row, before := scores.Row(word), d.closed[word].score
		best := analysis{before + row[0], -1, int32(word)}
		for kind := range d.open {
			open, byPlace := &d.open[kind], (*[places]float32)(row[class(kind, first):])
			if score := before + byPlace[only]; score > best.score {
				best = analysis{score, int32(kind), int32(word)}
			}
			if score := open.score + byPlace[last]; score > best.score && word > 0 {
				best = analysis{score, int32(kind), open.start}
			}
			if open.score += byPlace[inner]; before+byPlace[first] > open.score {
				open.score, open.start = before+byPlace[first], int32(word)
			}
		}
		d.closed = append(d.closed, best)
	}
	for end := int32(scores.Rows); end > 0; end = d.closed[end].start {
		if a := d.closed[end]; a.kind >= 0 {
			entities = append(entities, sentence.Entity{Type: types[a.kind], Start: a.start, End: end})
		}
	}
	slices.Reverse(entities)
	return entities
}
