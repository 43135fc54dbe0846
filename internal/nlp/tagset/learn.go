package tagset

import (
	"slices"

	"github.com/arcmill/arcmill/sentence"
)

// Rare classes cost as much time as common ones and are never predicted, so each list stops at this share of its uses.
const (
	tagCoverage   = 0.9985
	traceCoverage = 0.997
)

// Learn takes the tags from one list of sentences and the traces from another.
func Learn(tagged, traced []*sentence.Sentence) *Set {
	var tags tally[Tag, Tag]
	for _, s := range tagged {
		for i := range s.Tokens {
			tags.add(Of(&s.Tokens[i]), Of(&s.Tokens[i]))
		}
	}
	var gaps tally[string, []string]
	for _, s := range traced {
		for _, types := range GapsOf(s) {
			if len(types) > 0 {
				gaps.add(gapKey(types, nil), types)
			}
		}
	}
	return newSet(tags.commonest(tagCoverage), append([][]string{nil}, gaps.commonest(traceCoverage)...))
}

// tally counts values by key, and keeps the first value of each.
type tally[K comparable, V any] struct {
	index   map[K]int
	entries []counted[V]
	total   int
}

type counted[V any] struct {
	value V
	count int
}

func (t *tally[K, V]) add(key K, value V) {
	if t.index == nil {
		t.index = map[K]int{}
	}
	if _, seen := t.index[key]; !seen {
		t.index[key] = len(t.entries)
		t.entries = append(t.entries, counted[V]{value: value})
	}
	t.entries[t.index[key]].count++
	t.total++
}

func (t *tally[K, V]) commonest(coverage float64) (values []V) {
	covered := 0
	for _, e := range slices.SortedStableFunc(slices.Values(t.entries), func(a, b counted[V]) int { return b.count - a.count }) {
		if float64(covered) >= coverage*float64(t.total) {
			break
		}
		values, covered = append(values, e.value), covered+e.count
	}
	return values
}

// Adopt takes another set's classes of traces and of entities, where this one has none.
func (s *Set) Adopt(other *Set) {
	if len(s.Gaps) == 1 {
		s.Gaps = other.Gaps
	}
	if len(s.Entities) == 0 {
		s.Entities = other.Entities
	}
}
