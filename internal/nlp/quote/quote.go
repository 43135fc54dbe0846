// Package quote finds what a passage quotes people as saying, and who says it.
//
// Speech comes in four shapes: between marks (marks.go, direct.go and context.go), as a clause that a verb reports (indirect.go),
// as a paragraph after a colon (blocks.go), and after a name and a colon (turns.go). The rules read Universal Dependencies.
package quote

import (
	"cmp"
	"slices"

	"github.com/arcmill/arcmill/sentence"
)

// Place is a word of a passage. Both numbers count from 0.
type Place struct{ Sentence, Word int32 }

// Nobody is the place of a speaker who is not known.
var Nobody = Place{-1, -1}

// Quotation is the part of a quotation that lies in one sentence: the words [Start, End), counted from 0.
// It has no punctuation at its ends.
type Quotation struct {
	Sentence, Start, End int32
	// Direct marks the speaker's own words, in which "I" is the speaker.
	Direct bool
	// Speaker is the head of the phrase that names the speaker, which may be a pronoun, or Nobody.
	Speaker Place
}

// finder holds the work on one passage.
type finder struct {
	passage []sentence.Sentence
	reports []report
	found   []Quotation
	isNews  bool
}

// Find returns the quotations of a parsed passage in the order of their starts. Where they nest, the outer one comes first.
func Find(passage []sentence.Sentence) []Quotation {
	f := finder{passage: passage}
	f.findReports()
	f.addDirect(pairMarks(passage))
	f.addReports()
	f.addBlocks()
	f.addTurns()
	return nested(f.found)
}

// add notes a quotation of the words from one place up to another.
func (f *finder) add(from, to Place, direct bool, speaker Place) {
	for i := from.Sentence; i <= to.Sentence; i++ {
		words := f.words(i)
		if start, end := words.trim(words.part(i, from, to)); start < end {
			f.found = append(f.found, Quotation{i, start, end, direct, speaker})
		}
	}
}

func (f *finder) words(sentence int32) words { return f.passage[sentence].Tokens }

// endOf returns the place after the last word of a sentence.
func (f *finder) endOf(sentence int32) Place { return Place{sentence, int32(len(f.words(sentence)))} }

// nested sorts quotations, and cuts one short where a wrong parse made it reach out of another.
// Of two with the same words, it keeps the one that was found first.
func nested(quotations []Quotation) []Quotation {
	slices.SortStableFunc(quotations, func(a, b Quotation) int {
		return cmp.Or(cmp.Compare(a.Sentence, b.Sentence), cmp.Compare(a.Start, b.Start), cmp.Compare(b.End, a.End))
	})
	kept := quotations[:0]
	var around []Quotation
	for _, q := range quotations {
		around = slices.DeleteFunc(around, func(outer Quotation) bool { return outer.Sentence != q.Sentence || outer.End <= q.Start })
		if len(around) > 0 {
			outer := around[len(around)-1]
			if q.End = min(q.End, outer.End); q.Start == outer.Start && q.End == outer.End {
				continue
			}
		}
		kept, around = append(kept, q), append(around, q)
	}
	return kept
}
