package pieces

import (
	"container/heap"
	"fmt"
	"strings"

	"github.com/tidwall/gjson"
)

// bytePairs is byte-level BPE. Text starts as one piece for each byte, and neighbours then merge in the order
// in which the merges were learnt.
type bytePairs struct {
	ofByte [256]int32
	merges map[[2]int32]merge
}

// merge is what two neighbouring pieces become. The lowest rank goes first.
type merge struct{ rank, id int32 }

func loadBytePairs(settings map[string]gjson.Result, normalizer, splitter gjson.Result) (model, int, error) {
	if typeOf(normalizer) != "none" {
		return nil, 0, unsupported("BPE with the normalizer " + typeOf(normalizer))
	}
	if typeOf(splitter) != "ByteLevel" {
		return nil, 0, unsupported("BPE with the pre_tokenizer " + typeOf(splitter))
	}
	if splitter.Get("use_regex").Type == gjson.False {
		return nil, 0, unsupported("ByteLevel without use_regex")
	}
	err := refuseSettings(settings, "dropout", "continuing_subword_prefix", "end_of_word_suffix", "ignore_merges")
	if err != nil {
		return nil, 0, err
	}

	ids, size := map[string]int32{}, 0
	for text, number := range settings["vocab"].ForEach {
		id, err := pieceID(text.Str, number)
		if err != nil {
			return nil, 0, err
		}
		ids[text.Str], size = id, max(size, int(id)+1)
	}
	b := &bytePairs{merges: make(map[[2]int32]merge, len(ids))}
	for value, letter := range byteLetters() {
		id, ok := ids[string(letter)]
		if !ok {
			return nil, 0, fmt.Errorf("the vocabulary has no piece for the byte %#02x", value)
		}
		b.ofByte[value] = id
	}
	rank := int32(0)
	for _, pair := range settings["merges"].ForEach {
		left, right, _ := strings.Cut(pair.Str, " ")
		if pair.IsArray() { // as newer files write it
			left, right = pair.Get("0").Str, pair.Get("1").Str
		}
		leftID, hasLeft := ids[left]
		rightID, hasRight := ids[right]
		id, hasBoth := ids[left+right]
		if !hasLeft || !hasRight || !hasBoth {
			return nil, 0, fmt.Errorf("the merge of %q and %q needs a piece that the vocabulary lacks", left, right)
		}
		b.merges[[2]int32{leftID, rightID}] = merge{rank, id}
		rank++
	}
	return b, size, nil
}

// byteLetters gives the letter that spells each byte in the vocabulary. A visible Latin-1 character spells
// itself, and the other bytes take the letters from U+0100 on.
func byteLetters() (letters [256]rune) {
	spare := rune(0x100)
	for value := range rune(len(letters)) {
		if value > ' ' && value <= '~' || value > 0xA0 && value != 0xAD {
			letters[value] = value
		} else {
			letters[value] = spare
			spare++
		}
	}
	return letters
}

func (b *bytePairs) cut(dst []int32, word string, spaceBefore bool, work *workspace) []int32 {
	text := work.text[:0]
	if spaceBefore && word[0] != ' ' {
		text = append(text, ' ')
	}
	text = append(text, word...)
	work.text = text
	for len(text) > 0 {
		n := runLength(text)
		dst = b.mergeRun(dst, text[:n], work)
		text = text[n:]
	}
	return dst
}

// symbol is a piece in a linked list. It stays at the index of its first byte.
type symbol struct{ id, previous, next int32 }

// absorbed is the id of a symbol that has become part of the one before it.
const absorbed = -1

// mergeRun appends the pieces of one run. A heap finds each next merge, so a huge run takes n log n steps.
func (b *bytePairs) mergeRun(dst []int32, run []byte, work *workspace) []int32 {
	symbols, end := work.symbols[:0], int32(len(run))
	for i, value := range run {
		symbols = append(symbols, symbol{b.ofByte[value], int32(i) - 1, int32(i) + 1})
	}
	work.symbols = symbols
	mergeAt := func(left int32) (merge, bool) {
		if left < 0 || symbols[left].next == end {
			return merge{}, false
		}
		m, ok := b.merges[[2]int32{symbols[left].id, symbols[symbols[left].next].id}]
		return m, ok
	}
	queue := &work.candidates
	propose := func(left int32) {
		if m, ok := mergeAt(left); ok {
			queue.add(candidate{m.rank, left})
		}
	}
	for left := range end {
		propose(left)
	}
	for queue.Len() > 0 {
		best := queue.take()
		m, ok := mergeAt(best.left)
		if !ok || m.rank != best.rank {
			continue // one of the two has merged with another since
		}
		left := &symbols[best.left]
		right := &symbols[left.next]
		left.id, left.next, right.id = m.id, right.next, absorbed
		if left.next != end {
			symbols[left.next].previous = best.left
		}
		propose(left.previous)
		propose(best.left)
	}
	for i := int32(0); i != end; i = symbols[i].next {
		dst = append(dst, symbols[i].id)
	}
	return dst
}

// candidate is a merge that was possible when it was proposed.
type candidate struct{ rank, left int32 }

// candidates is a heap whose top is the leftmost of the lowest rank.
type candidates []candidate

func (c candidates) Len() int      { return len(c) }
func (c candidates) Swap(i, j int) { c[i], c[j] = c[j], c[i] }
func (c candidates) Less(i, j int) bool {
	return c[i].rank < c[j].rank || c[i].rank == c[j].rank && c[i].left < c[j].left
}

// Push and Pop pass no values, as boxing them would allocate: add and take move them.
func (c *candidates) Push(any) {}
func (c *candidates) Pop() any {
	*c = (*c)[:len(*c)-1]
	return nil
}

func (c *candidates) add(next candidate) {
	*c = append(*c, next)
	heap.Push(c, nil)
}

func (c *candidates) take() candidate {
	top := (*c)[0]
	heap.Pop(c)
	return top
}
