package lemma

import (
	"hash/maphash"
	"strings"

	"github.com/arcmill/arcmill/internal/nlp/tagset"
)

const (
	cacheEntries  = 1 << 15
	longestCached = 40
)

// Cache remembers recent lemmas for one goroutine, in bounded memory.
type Cache struct {
	rules   *Rules
	tags    []tagset.Tag
	seed    maphash.Seed
	entries [cacheEntries]struct {
		key   uint64 // a hash of the form and the class
		lemma string
	}
}

// NewCache returns a cache for words whose tags are classes of the set.
func (r *Rules) NewCache(set *tagset.Set) *Cache {
	return &Cache{rules: r, tags: set.Tags, seed: maphash.MakeSeed()}
}

// Lemma returns the lemma of a form with a class of tag.
func (c *Cache) Lemma(form string, class int32) string {
	if len(form) > longestCached {
		return c.rules.Lemma(form, c.tags[class])
	}
	key := maphash.String(c.seed, form) + uint64(class)
	e := &c.entries[key%cacheEntries]
	if e.key != key { // the form is copied, or the entry might keep its whole document alive
		e.key, e.lemma = key, c.rules.Lemma(strings.Clone(form), c.tags[class])
	}
	return e.lemma
}
