package papertagger

import (
	"strings"

	"github.com/arcmill/arcmill/internal/base/hashing"
	"github.com/arcmill/arcmill/internal/nlp/fold"
	"github.com/arcmill/arcmill/sentence"
)

// Groups is a set of the paper's groups of features.
type Groups uint8

// The groups of features.
const (
	// TagWindow is the runs of tags among the five words around the gap.
	TagWindow Groups = 1 << iota
	// Words is the three words around the gap.
	Words
	// Cues is the long-distance patterns of the paper's Table 2.
	Cues

	AllGroups = TagWindow | Words | Cues
)

// Reader gives the features of a sentence's positions, from left to right.
type Reader struct {
	groups Groups
	// forms is in lower case.
	forms, tags []string
	pending
	rows []uint32
}

// NewReader starts before the first word.
func NewReader(s *sentence.Sentence, groups Groups) *Reader {
	r := &Reader{groups: groups, forms: make([]string, len(s.Tokens)), tags: make([]string, len(s.Tokens))}
	for i, t := range s.Tokens {
		r.forms[i], r.tags[i] = strings.ToLower(fold.Word(t.Form)), t.XPOS
	}
	return r
}

// at returns list[i], or "" outside the sentence.
func at(list []string, i int) string {
	if i < 0 || i >= len(list) {
		return ""
	}
	return list[i]
}

// RowsAt returns the features of the gap before word p, which counts from 0. They hold until the next call.
func (r *Reader) RowsAt(p int) []uint32 {
	r.rows = r.rows[:0]
	r.add(0, 0)
	if r.groups&TagWindow != 0 {
		r.addRuns(TagWindow, r.tags, p, -2, 2)
	}
	if r.groups&Words != 0 {
		r.addRuns(Words, r.forms, p, -1, 1)
	}
	if r.groups&Cues != 0 {
		all := hashing.Hash(0)
		for i, holds := range r.cuesAt(p) {
			if holds {
				r.add(hashing.Hash(Cues), hashing.Hash(i))
				all |= 1 << i
			}
		}
		r.add(hashing.Hash(Cues)<<32, all)
	}
	return r.rows
}

// addRuns adds every run of neighbours among list[p+first] to list[p+last].
func (r *Reader) addRuns(group Groups, list []string, p, first, last int) {
	for start := first; start <= last; start++ {
		run := hashing.Hash(start)
		for end := start; end <= last; end++ {
			run = hashing.Join(run, hashing.Of(at(list, p+end)))
			r.add(hashing.Hash(group), run)
		}
	}
}

func (r *Reader) add(template, value hashing.Hash) {
	r.rows = append(r.rows, uint32(hashing.Join(template, value)>>(64-RowBits)))
}
