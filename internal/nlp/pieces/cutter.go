package pieces

import (
	"strings"

	"github.com/cespare/xxhash/v2"
)

// Cutter cuts words for one goroutine. It remembers recent ones in half a megabyte.
type Cutter struct {
	tokenizer *Tokenizer
	work      workspace
	recent    [1 << 13]cutWord
}

// cutWord is a short word with its pieces. It fills a cache line, and holds no pointer into the user's text.
type cutWord struct {
	ids           [7]int32
	text          [33]byte
	length, count uint8
	spaceBefore   bool
}

// workspace is the memory that the models reuse from word to word.
type workspace struct {
	text, run  []byte
	symbols    []symbol
	candidates candidates
	paths      []path
}

// hugeWord is the length in bytes beyond which a word's workspace is not worth keeping.
const hugeWord = 1 << 12

// NewCutter returns a Cutter, which is not safe for concurrent use.
func (t *Tokenizer) NewCutter() *Cutter { return &Cutter{tokenizer: t} }

// Append appends the ids of a word's pieces to dst. There is always at least one: Unknown, if nothing else.
//
// With spaceBefore, they are those of Hugging Face's add_prefix_space. Byte-level BPE leaves the space out
// otherwise; Unigram always has it. Text that looks like a marker, such as "<s>", is cut like any other.
func (c *Cutter) Append(dst []int32, word string, spaceBefore bool) []int32 {
	if word == "" {
		return append(dst, c.tokenizer.Unknown)
	}
	hash := xxhash.Sum64String(word)
	if spaceBefore {
		hash++
	}
	slot := &c.recent[hash%uint64(len(c.recent))]
	if slot.spaceBefore == spaceBefore && string(slot.text[:slot.length]) == word {
		return append(dst, slot.ids[:slot.count]...)
	}

	start := len(dst)
	dst = c.tokenizer.model.cut(dst, strings.ToValidUTF8(word, "\uFFFD"), spaceBefore, &c.work)
	if len(dst) == start {
		dst = append(dst, c.tokenizer.Unknown)
	}
	if ids := dst[start:]; len(word) <= len(slot.text) && len(ids) <= len(slot.ids) {
		slot.length = uint8(copy(slot.text[:], word))
		slot.count = uint8(copy(slot.ids[:], ids))
		slot.spaceBefore = spaceBefore
	}
	if len(word) > hugeWord {
		c.work = workspace{}
	}
	return dst
}
