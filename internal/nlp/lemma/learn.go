package lemma

import (
	"maps"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/internal/nlp/fold"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/sentence"
)

type ballots map[hashing.Hash]map[uint16]int

func (b ballots) vote(k hashing.Hash, choice uint16) {
	if b[k] == nil {
		b[k] = map[uint16]int{}
	}
	b[k][choice]++
}

// Learn gives each key the choice that most of its words make.
func Learn(sentences []*sentence.Sentence) *Rules {
	rules, votes := &Rules{choices: map[hashing.Hash]uint16{}}, ballots{}
	numbers := map[edit]uint16{}
	for _, s := range sentences {
		for i := range s.Tokens {
			token := &s.Tokens[i]
			if token.Lemma == "" {
				continue
			}
			w, lemma := newWord(token.Form, tagset.Of(token)), fold.Word(token.Lemma)
			e := editBetween(w.lower, strings.ToLower(lemma))
			if _, seen := numbers[e]; !seen {
				if len(rules.edits) > math.MaxUint16 {
					continue
				}
				numbers[e], rules.edits = uint16(len(rules.edits)), append(rules.edits, e)
			}
			votes.add(w, lemma, e, numbers[e])
		}
	}
	for k, counts := range votes {
		rules.choices[k] = slices.MaxFunc(slices.Sorted(maps.Keys(counts)), func(a, b uint16) int { return counts[a] - counts[b] })
	}
	return rules
}

// add lets only a word's first use vote for the general keys, since unknown words behave like rare ones.
func (b ballots) add(w word, lemma string, e edit, number uint16) {
	lower := strings.ToLower(lemma)
	b.vote(key(knownLemma, lower, w.upos), 0)
	if b[w.wordKeys()[0]] == nil {
		w.endingKeys(func(k hashing.Hash, ending string) bool {
			if len(ending) >= len(e.strip) {
				b.vote(k, number)
			}
			return true
		})
	}
	for _, k := range w.wordKeys() {
		b.vote(k, number)
	}
	keys := w.casingKeys()
	first := b[keys[0]] == nil
	for c := range casings {
		if w.recase(lower, c) == lemma {
			b.vote(keys[0], uint16(c))
			if first {
				b.vote(keys[1], uint16(c))
			}
		}
	}
}

func editBetween(form, lemma string) edit {
	shared := 0
	for shared < len(form) {
		_, size := utf8.DecodeRuneInString(form[shared:])
		if !strings.HasPrefix(lemma[shared:], form[shared:shared+size]) {
			break
		}
		shared += size
	}
	return edit{form[shared:], lemma[shared:]}
}

// MarshalBinary gives the rules' section of a model file.
func (r *Rules) MarshalBinary() ([]byte, error) {
	var w wire.Writer
	w.Int(len(r.edits))
	for _, e := range r.edits {
		w.Text(e.strip)
		w.Text(e.add)
	}
	keys := slices.Sorted(maps.Keys(r.choices))
	choices := make([]uint16, len(keys))
	for i, k := range keys {
		choices[i] = r.choices[k]
	}
	wire.PutList(&w, keys)
	wire.PutList(&w, choices)
	return w.Bytes(), nil
}

// Unmarshal reads what MarshalBinary wrote.
func Unmarshal(data []byte) (*Rules, error) {
	r := wire.NewReader(data)
	edits := make([]edit, r.Count(2))
	for i := range edits {
		edits[i] = edit{r.Text(), r.Text()}
	}
	keys, choices := wire.List[hashing.Hash](r), wire.List[uint16](r)
	if len(keys) != len(choices) {
		r.Failf("%d keys have %d choices", len(keys), len(choices))
		return nil, r.Close()
	}
	rules := &Rules{edits, make(map[hashing.Hash]uint16, len(keys))}
	for i, k := range keys {
		rules.choices[k] = choices[i]
	}
	return rules, r.Close()
}
