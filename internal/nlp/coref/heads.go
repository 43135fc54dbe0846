package coref

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/sentence"
)

// Heads is all that linking needs of the network for one sentence: the words that may head a mention, and a vector for each.
type Heads struct {
	// Words count from 0, and rise.
	Words []int32
	// Vectors has a row for each, as Model.Read gives it.
	Vectors []float32
}

// AppendHeads adds the words of a tagged sentence that may head a mention.
func AppendHeads(words []int32, tokens []sentence.Token) []int32 {
	for i := range tokens {
		if partOf(&tokens[i]) != otherPart {
			words = append(words, int32(i))
		}
	}
	return words
}

// Width returns the length of a head's vector.
func (m *Model) Width() int { return len(m.Output) }

// Read adds a vector for each of the network's states.
func (m *Model) Read(vectors []float32, states kernel.Bytes) []float32 {
	first, size := len(vectors), states.Rows*m.Width()
	vectors = slices.Grow(vectors, size)[:first+size]
	m.reader.Product(kernel.Floats{Data: vectors[first:], Rows: states.Rows, Columns: m.Width(), Stride: m.Width()}, states)
	return vectors
}

// part is a part of speech.
type part uint8

const (
	otherPart part = iota
	commonNoun
	properNoun
	pronounPart
	numeral
)

func partOf(t *sentence.Token) part {
	switch t.UPOS {
	case "NOUN":
		return commonNoun
	case "PROPN":
		return properNoun
	case "PRON":
		return pronounPart
	case "NUM":
		return numeral
	case "": // kept tags may be Penn's alone
		switch {
		case strings.HasPrefix(t.XPOS, "NNP"):
			return properNoun
		case strings.HasPrefix(t.XPOS, "NN"):
			return commonNoun
		case strings.HasPrefix(t.XPOS, "PRP"):
			return pronounPart
		}
	}
	return otherPart
}
