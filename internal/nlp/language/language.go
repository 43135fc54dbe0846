// Package language tells the sentences that are clearly not in a model's language. It knows that language alone.
//
// Each word is evidence: the logarithm of how much likelier it is in the language than as a string of letters from
// anywhere. Frequent words have their evidence listed, and that of others comes from their letters, three at a time.
package language

import (
	"fmt"
	"unicode"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/internal/nlp/fold"
	"github.com/arcmill/arcmill/internal/nlp/wordtable"
	"github.com/arcmill/arcmill/sentence"
)

const (
	// Unit is the evidence that stands for odds of e to 1. Evidence is in integers, so every machine decides alike.
	Unit = 8
	// Letters is the size of a model's alphabet, with Edge and Stranger.
	Letters = 32
	// Edge stands before and after a word, and Stranger for any letter outside the alphabet.
	Edge, Stranger = 0, 1
	// Zero is the value in Words of a word that is no evidence either way.
	Zero = 1 << (wordtable.ValueBits - 1)

	// No one word decides, since any text quotes foreign words, and still less a name.
	mostFor, mostAgainst, mostAgainstByName = 6 * Unit, -5 * Unit, -1 * Unit
	// convinced is the evidence after which the rest of a sentence is not read.
	convinced = 16 * Unit

	format = 1
)

// Model is read-only once it is learned. A nil model marks nothing.
type Model struct {
	// Words holds the evidence of the frequent words, plus Zero, by the hash of their small letters.
	Words wordtable.Table
	// Alphabet lists the most frequent letters. The first has the number 2.
	Alphabet []rune
	// Triples holds the evidence of a letter after two others, and Unlisted that of a word's being rare.
	Triples  [Letters][Letters][Letters]int8
	Unlisted int
	// Bar is the evidence below which a sentence is foreign.
	Bar int
}

// Mark gives the status Foreign to the ordinary sentences that are clearly in another language,
// and takes it from those that an earlier model marked and this one does not.
func (m *Model) Mark(sentences []sentence.Sentence) {
	if m == nil {
		return
	}
	for i := range sentences {
		if s := &sentences[i]; s.Status == sentence.OK || s.Status == sentence.Foreign {
			if s.Status = sentence.OK; m.Evidence(s.Tokens) < m.Bar {
				s.Status = sentence.Foreign
			}
		}
	}
}

// Evidence adds up what the words say for the model's language.
func (m *Model) Evidence(tokens []sentence.Token) int {
	// A few words are never clear, so they get the benefit of the doubt.
	const enough = 7
	sum := 2 * Unit * max(enough-len(tokens), 0)
	for i := range tokens {
		if sum += m.weigh(tokens[i].Form, i == 0); sum >= convinced {
			break
		}
	}
	return sum
}

// weigh returns a word's evidence. Numbers, codes and signs are none.
func (m *Model) weigh(form string, first bool) int {
	var space [32]byte
	small := space[:0]
	for i := range len(form) {
		if b := form[i] | 0x20; b >= 'a' && b <= 'z' {
			small = append(small, b)
		} else if form[i] >= utf8.RuneSelf || form[i] == '\'' && i > 0 {
			return m.weighAny(form, first)
		} else {
			return 0
		}
	}
	if len(small) < 2 { // one letter is as often an initial or a variable
		return 0
	}
	evidence := m.evidenceOf(string(small))
	if form[0] < 'a' && !first {
		return min(max(evidence, mostAgainstByName), mostFor/2)
	}
	return min(max(evidence, mostAgainst), mostFor)
}

// weighAny is weigh for any script. It reads a word up to its first sign.
func (m *Model) weighAny(form string, first bool) int {
	var space [64]byte
	small, letters, strangers, name := space[:0], 0, 0, false
	for _, r := range fold.Word(form) {
		if !unicode.IsLetter(r) && (letters == 0 || !unicode.IsMark(r)) {
			break
		}
		name = name || letters == 0 && !first && unicode.IsUpper(r)
		r = unicode.ToLower(r)
		small, letters = utf8.AppendRune(small, r), letters+1
		if m.Number(r) == Stranger {
			strangers++
		}
	}
	if letters == 0 || letters == 1 && len(small) < 3 { // a variable, such as "α", or the start of "n't"
		return 0
	}
	evidence, least := m.evidenceOf(string(small)), mostAgainst
	switch {
	case strangers == letters: // another script, in which a whole clause may be one token
		evidence, least = 2*evidence, least*(1+letters/3)
	case name:
		least = mostAgainstByName * 3 / 2
	}
	return min(max(evidence, least), mostFor)
}

func (m *Model) evidenceOf(word string) int {
	if listed := m.Words.Find(hashing.Of(word)); listed != 0 {
		return int(listed) - Zero
	}
	return m.Unlisted + m.Spelling(word)
}

// Spelling returns the evidence of a word's letters, which must be small.
func (m *Model) Spelling(word string) (sum int) {
	a, b := Edge, Edge
	for _, r := range word {
		c := m.Number(r)
		sum, a, b = sum+int(m.Triples[a][b][c]), b, c
	}
	return sum + int(m.Triples[a][b][Edge])
}

// Number returns a small letter's number in the alphabet.
func (m *Model) Number(letter rune) int {
	for i, r := range m.Alphabet {
		if r == letter {
			return i + 2
		}
	}
	return Stranger
}

// MarshalBinary returns the model as Unmarshal reads it.
func (m *Model) MarshalBinary() ([]byte, error) {
	var w wire.Writer
	w.Int(format)
	wire.PutList(&w, m.Words)
	wire.PutList(&w, m.Alphabet)
	triples := make([]int8, 0, Letters*Letters*Letters)
	for i := range Letters * Letters {
		triples = append(triples, m.Triples[i/Letters][i%Letters][:]...)
	}
	wire.PutList(&w, triples)
	w.Int(m.Unlisted)
	w.Int(m.Bar)
	return w.Bytes(), nil
}

// Unmarshal reads a model. Whatever the data, a model that it returns is safe to run.
func Unmarshal(data []byte) (*Model, error) {
	r := wire.NewReader(data)
	if found := r.Int(0, 1<<30); found != format {
		r.Failf("it has format %d, and this arcmill reads format %d", found, format)
	}
	m := &Model{Words: wire.List[uint32](r), Alphabet: wire.List[rune](r)}
	triples := wire.List[int8](r)
	if len(m.Alphabet) > Letters-2 || len(triples) != Letters*Letters*Letters {
		r.Failf("its alphabet has the wrong size")
	}
	m.Unlisted, m.Bar = r.Int(-Zero, Zero), r.Int(-1<<30, 0)
	if err := r.Close(); err != nil {
		return nil, fmt.Errorf("reading the language check: %w", err)
	}
	for i := range Letters * Letters {
		copy(m.Triples[i/Letters][i%Letters][:], triples[i*Letters:])
	}
	return m, nil
}
