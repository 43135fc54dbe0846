package antecedent

import (
	"slices"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
	"github.com/arcmill/arcmill/sentence"
)

// view is a parsed sentence and its gaps, as the features see them. Training and resolving share it.
type view struct {
	udtree.Tree
	// hashes is indexed like Words.
	hashes  []wordHashes
	gaps    []gap
	guesses []Guess
	// convention is the training corpus's, or else the one that the sentence's words suggest.
	convention Convention
	// extended is set from version 2 on, for a parser whose labels are UD's.
	extended bool

	implied    []udtree.Site
	sites      []site
	operators  []operator
	landings   []landing
	candidates []candidate
	edges      []int32
	choice     Choice
}

type wordHashes struct{ lemma, tag, label hash }

func (v *view) hashWords() {
	v.hashes = slices.Grow(v.hashes[:0], len(v.Words))[:len(v.Words)]
	v.hashes[0], v.hashes[len(v.hashes)-1] = wordHashes{}, wordHashes{}
	for i := range v.Sentence.Tokens {
		t := &v.Sentence.Tokens[i]
		v.hashes[i+1] = wordHashes{hashing.Of(v.Lemma(int32(i) + 1)), hashing.Of(t.XPOS), hashing.Of(t.Deprel)}
	}
}

// at returns the hashes of word i, which are zero outside the sentence.
func (v *view) at(i int32) *wordHashes {
	if uint(i) >= uint(len(v.hashes)) {
		i = 0
	}
	return &v.hashes[i]
}

func (v *view) hasTag(i int32, tags udtree.Tag) bool {
	return uint(i) < uint(len(v.Words)) && v.Words[i].Tag&tags != 0
}

const punctuation = udtree.Comma | udtree.Stop | udtree.Quote | udtree.Bracket

// skip returns the first word from i on, in the direction of step, that has none of the tags.
func (v *view) skip(i, step int32, tags udtree.Tag) int32 {
	for v.hasTag(i, tags) {
		i += step
	}
	return i
}

// arc returns the graph's arc between two words, or nil.
func (v *view) arc(head, dependent int32) *sentence.Arc {
	for i := range v.Sentence.Arcs {
		if arc := &v.Sentence.Arcs[i]; arc.Dependent == dependent && arc.Head == head {
			return arc
		}
	}
	return nil
}

// dependents is the set of relations under a word.
func (v *view) dependents(head int32) (rels udtree.Rel) {
	for c := v.Words[head].First; c != 0; c = v.Words[c].Next {
		rels |= v.Words[c].Rel
	}
	return rels
}

// frame sums up a predicate's arguments and voice.
func (v *view) frame(head int32) hash {
	return hash(v.dependents(head) & (udtree.Subjects | udtree.Obj | udtree.Iobj | udtree.AuxPass | udtree.Cop))
}
