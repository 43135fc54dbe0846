package extract

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/arcmill/arcmill/sentence"
)

// Rules are named patterns that run in one pass, with the lists that they refer to. [ReadRules] reads them from a file:
//
//	lists:
//	  buy: [buy, acquire, purchase]
//	  firms: {file: firms.txt}
//	rules:
//	  acquisition: "{lemma:@buy} >/nsubj.*/ {name:@firms}=buyer >obj {}=target"
type Rules struct {
	patterns []*Pattern
	// texts has each pattern as it was written.
	texts []string
	lists map[string]*list
	index anchorIndex
}

func newRules() *Rules {
	return &Rules{lists: map[string]*list{}, index: anchorIndex{numbers: map[anchor]int32{}, byValue: map[*attribute]map[string][]int32{}}}
}

func (r *Rules) add(name, pattern string, options PatternOptions) *SyntaxError {
	p, fault := compile(pattern, options, r.lists)
	if fault == nil {
		p.rule, r.patterns, r.texts = &name, append(r.patterns, p), append(r.texts, pattern)
		r.index.add(p)
	}
	return fault
}

// Names returns the names of the nodes of all rules, each once, in the order of the file.
func (r *Rules) Names() (names []string) {
	for _, p := range r.patterns {
		for _, name := range p.names {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// Columns is like [Pattern.Columns].
func (r *Rules) Columns() []string { return r.patterns[0].Columns() }

// Digest changes with the rules and the entries of the lists, but not with comments, layout, or the order of a list.
func (r *Rules) Digest() string {
	sum := sha256.New()
	for i, p := range r.patterns {
		_, _ = fmt.Fprintf(sum, "%q %q\n", *p.rule, r.texts[i]) // a hash takes all
	}
	for _, name := range slices.Sorted(maps.Keys(r.lists)) {
		var entries uint64 // a sum needs no sorting
		for entry := range r.lists[name].entries {
			hash := sha256.Sum256([]byte(entry))
			entries += binary.LittleEndian.Uint64(hash[:])
		}
		_, _ = fmt.Fprintf(sum, "%q %x\n", name, entries)
	}
	return fmt.Sprintf("%.8x", sum.Sum(nil))
}

// Find returns what [Pattern.Find] does for each rule, in the order of the file.
// If some rules fail with [ErrLimit], it names them in its error and still returns the matches of the others.
func (r *Rules) Find(row *sentence.Sentence) (matches []Match, err error) {
	if err := checkRow(row); err != nil {
		return nil, err
	}
	s := searches.Get().(*search)
	defer searches.Put(s)
	s.begin(row)
	r.index.mark(s)
	var spent []string
	for i, p := range r.patterns {
		if s.starts = r.index.startsOf(s, i); s.starts == 0 {
			continue
		}
		if matches, err = s.appendMatches(matches, p); errors.Is(err, ErrLimit) {
			spent = append(spent, *p.rule)
		} else if err != nil {
			return nil, err
		}
	}
	if spent != nil {
		return matches, fmt.Errorf("for the rules %q alone: %w", spent, ErrLimit)
	}
	return matches, nil
}
