// Package quote finds what a passage quotes people as saying, and who says it.
package quote

import "github.com/arcmill/arcmill/sentence"

// Place is a word of a passage. Both numbers count from 0.
type Place struct{ Sentence, Word int32 }

// Nobody is the place of a speaker who is not known.
var Nobody = Place{-1, -1}

// Quotation is the part of a quotation that lies in one sentence: the words [Start, End), counted from 0.
type Quotation struct {
	Sentence, Start, End int32
	// Direct marks the speaker's own words, in which "I" is the speaker.
	Direct bool
	// Speaker is the head of the phrase that names the speaker, which may be a pronoun, or Nobody.
	Speaker Place
}

// Find returns the quotations of a parsed passage in the order of their starts. Where they nest, the outer one comes first.
func Find(passage []sentence.Sentence) []Quotation { return nil }

// Write fills each row's Quotes. It names the speakers by the rows' Mentions, so those come first.
func Write(passage []sentence.Sentence, quotations []Quotation) {}
