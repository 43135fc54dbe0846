package lemma

import (
	"hash/maphash"
	"strings"

	"github.com/arcmill/arcmill/internal/nlp/tagset"
)

const (
	cacheEntries  = 1 << 14
	longestCached = 40
)

// Cache remembers recent lemmas for one goroutine, in bounded memory.
type Cache struct {
	rules   *Rules
	tags    []tagset.Tag
	seed    maphash.Seed
	entries [cacheEntries]struct {
		form, lemma string
		class       int32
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
	e := &c.entries[(maphash.String(c.seed, form)+uint64(class))%cacheEntries]
	if e.class != class || e.form != form {
		e.form, e.class = strings.Clone(form), class // a copy, or the entry would keep its whole document alive
		e.lemma = c.rules.Lemma(e.form, c.tags[class])
	}
	return e.lemma
}
