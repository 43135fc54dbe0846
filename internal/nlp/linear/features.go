package linear

import (
	"cmp"
	"strings"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/nlp/fold"
	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/sentence"
)

// An atom is one fact about a state, such as the tag on top of the stack. These are the fixed ones: the features
// of Sagae and Tsujii (2007), section 3, and those about existing arcs from their 2008 paper. Stack and queue count
// from 0 here. Models depend on this order.
const (
	s0Tag = iota
	s1Tag
	s2Tag
	q0Tag
	q1Tag
	q2Tag
	s0Word
	s1Word
	s2Word
	q0Word
	q1Word
	s0Lemma
	s1Lemma
	q0Lemma
	s0Coarse
	s1Coarse
	q0Coarse
	s0Feats
	s1Feats
	q0Feats
	beforeS0Tag
	afterS1Tag
	s0LeftTag
	s0RightTag
	s1LeftTag
	s1RightTag
	s0Dependents
	s1Dependents
	gap
	lastMove
	// The rest follow parser.Features.Labels.
	s0LeftLabel
	s0RightLabel
	s1LeftLabel
	s1RightLabel
	joiningLabel
	s0HeadLabel
	s1HeadLabel
	q0HeadLabel
	status
	// FixedAtoms is the number of atoms that every state has.
	FixedAtoms
)

// word holds the hashes of a token. What it lacks is 0.
type word struct {
	form, lemma, tag, coarse, feats hashing.Hash
	// morphology has one hash for each of the features in feats.
	morphology []hashing.Hash
}

// Words holds a sentence, after an entry for no word and one for the root.
type Words []word

// HashWords hashes what the features need of a tagged sentence.
func HashWords(s *sentence.Sentence) Words {
	hashed := append(make(Words, 0, len(s.Tokens)+2), word{}, word{form: 1, lemma: 1, tag: 1, coarse: 1, feats: 1})
	for _, t := range s.Tokens {
		form := strings.ToLower(fold.Word(t.Form))
		w := word{form: hashing.Of(form), lemma: hashing.Of(cmp.Or(t.Lemma, form)), tag: hashing.Of(cmp.Or(t.XPOS, t.UPOS))}
		if t.XPOS != "" && t.UPOS != "" {
			w.coarse = hashing.Of(t.UPOS)
		}
		if t.Feats != "" {
			w.feats = hashing.Of(t.Feats)
		}
		if strings.Contains(t.Feats, "|") {
			for part := range strings.SplitSeq(t.Feats, "|") {
				w.morphology = append(w.morphology, hashing.Of(part))
			}
		}
		hashed = append(hashed, w)
	}
	return hashed
}

func (ws Words) at(w int32) *word {
	if w < 0 || int(w)+1 >= len(ws) {
		return &ws[0]
	}
	return &ws[w+1]
}

// Describe returns the fixed atoms of a state in order, and then the morphology of s0 and s1.
// Each hash includes its atom's number.
func (ws Words) Describe(atoms []hashing.Hash, s *parser.State) []hashing.Hash {
	var f parser.Features
	s.Features(&f)
	i0, i1, next := f.Words[0], f.Words[1], s.Next(f.Words[3])
	s0, s1, s2, q0, q1, q2 := ws.at(i0), ws.at(i1), ws.at(f.Words[2]), ws.at(f.Words[3]), ws.at(next), ws.at(s.Next(next))
	d0, d1 := s.Dependents(i0), s.Dependents(i1)
	inward, apart := int32(1), i0-i1
	if apart < 0 {
		inward, apart = -1, -apart
	}
	fixed := [FixedAtoms]hashing.Hash{
		s0Tag: s0.tag, s1Tag: s1.tag, s2Tag: s2.tag, q0Tag: q0.tag, q1Tag: q1.tag, q2Tag: q2.tag,
		s0Word: s0.form, s1Word: s1.form, s2Word: s2.form, q0Word: q0.form, q1Word: q1.form,
		s0Lemma: s0.lemma, s1Lemma: s1.lemma, q0Lemma: q0.lemma,
		s0Coarse: s0.coarse, s1Coarse: s1.coarse, q0Coarse: q0.coarse,
		s0Feats: s0.feats, s1Feats: s1.feats, q0Feats: q0.feats,
		beforeS0Tag: ws.at(i0 - inward).tag, afterS1Tag: ws.at(i1 + inward).tag,
		s0LeftTag: ws.at(d0.Leftmost).tag, s0RightTag: ws.at(d0.Rightmost).tag,
		s1LeftTag: ws.at(d1.Leftmost).tag, s1RightTag: ws.at(d1.Rightmost).tag,
		s0Dependents: valency(d0), s1Dependents: valency(d1),
		gap: hashing.Hash(min(apart, 5) + min(apart/10, 1)), lastMove: hashing.Hash(s.LastMove() + 1),
	}
	for i, label := range f.Labels {
		fixed[s0LeftLabel+i] = hashing.Hash(label)
	}
	atoms = atoms[:0]
	for i, value := range fixed {
		atoms = append(atoms, hashing.Join(hashing.Hash(i), value))
	}
	for i, w := range [...]*word{s0, s1} {
		for _, value := range w.morphology {
			atoms = append(atoms, hashing.Join(hashing.Hash(FixedAtoms+i), value))
		}
	}
	return atoms
}

func valency(d parser.Dependents) hashing.Hash {
	return hashing.Hash(4*min(d.Left, 3) + min(d.Right, 3))
}
