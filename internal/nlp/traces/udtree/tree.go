package udtree

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// Tree is a sentence's basic tree, laid out for walking. It can be reused, and its zero value is ready.
type Tree struct {
	Sentence *sentence.Sentence
	// Words is indexed by word number. Words[0] is the root, and one blank word follows the last.
	Words []Word
	order []int32
}

// Word is a node of a Tree.
type Word struct {
	// First is the leftmost child and Next the next sibling, or 0.
	Head, First, Next int32
	// Left and Right are the first and last words of the subtree.
	Left, Right int32
	Rel         Rel
	Tag         Tag
}

// Reset lays out s. Words on or under a cycle, and words whose head is out of range, hang from the root.
func (t *Tree) Reset(s *sentence.Sentence) {
	n := int32(len(s.Tokens))
	t.Sentence, t.Words = s, slices.Grow(t.Words[:0], int(n)+2)[:n+2]
	clear(t.Words)
	for i := n; i > 0; i-- {
		token, w := &s.Tokens[i-1], &t.Words[i]
		w.Left, w.Right, w.Rel, w.Tag = i, i, RelOf(token.Deprel), TagOf(token.XPOS)
		if token.Head > 0 && token.Head <= n {
			w.Head = token.Head
		}
		w.Next, t.Words[w.Head].First = t.Words[w.Head].First, i
	}
	t.order = append(t.order[:0], 0)
	for k := 0; k < len(t.order); k++ {
		for c := t.Words[t.order[k]].First; c != 0; c = t.Words[c].Next {
			t.order = append(t.order, c)
		}
	}
	if len(t.order) <= int(n) {
		t.cutCycles()
	}
	for _, i := range slices.Backward(t.order[1:]) {
		w, head := &t.Words[i], &t.Words[t.Words[i].Head]
		head.Left, head.Right = min(head.Left, w.Left), max(head.Right, w.Right)
	}
	t.Words[0].Left = 1
}

func (t *Tree) cutCycles() {
	reached := make([]bool, len(t.Words))
	for _, i := range t.order {
		reached[i] = true
	}
	for i := range t.Words {
		if w := &t.Words[i]; !reached[i] {
			w.Head, w.First, w.Next = 0, 0, 0
		}
	}
}

// Len returns the number of words.
func (t *Tree) Len() int32 { return int32(len(t.Words)) - 2 }

// Form returns word i as written, or "" outside the sentence.
func (t *Tree) Form(i int32) string {
	if i < 1 || i > t.Len() {
		return ""
	}
	return t.Sentence.Tokens[i-1].Form
}

// Lemma returns the lemma of word i, its form if it has none, or "" outside the sentence.
func (t *Tree) Lemma(i int32) string {
	if i >= 1 && i <= t.Len() && t.Sentence.Tokens[i-1].Lemma != "" {
		return t.Sentence.Tokens[i-1].Lemma
	}
	return t.Form(i)
}

// Is reports whether word i is the given word, in any case.
func (t *Tree) Is(i int32, word string) bool { return strings.EqualFold(t.Form(i), word) }

// Child returns the leftmost child of head that has one of the relations, or 0.
func (t *Tree) Child(head int32, rels Rel) int32 {
	c := t.Words[head].First
	for c != 0 && t.Words[c].Rel&rels == 0 {
		c = t.Words[c].Next
	}
	return c
}

// Dominates reports whether word i is head or lies under it.
func (t *Tree) Dominates(head, i int32) bool {
	for i != head && i != 0 {
		i = t.Words[i].Head
	}
	return i == head
}

// Edges returns the first and last words of a subtree, without punctuation at either end.
func (t *Tree) Edges(head int32) (left, right int32) {
	left, right = t.Words[head].Left, t.Words[head].Right
	for left < head && t.Words[left].Rel == Punct {
		left++
	}
	for right > head && t.Words[right].Rel == Punct {
		right--
	}
	return left, right
}

// FirstVerb returns the first of a clause's auxiliaries and copula that follows the word after, or else its head.
func (t *Tree) FirstVerb(clause, after int32) int32 {
	for c := t.Words[clause].First; c != 0 && c < clause; c = t.Words[c].Next {
		if c > after && t.Words[c].Rel&Auxiliaries != 0 {
			return c
		}
	}
	return clause
}

// To returns the "to" of an infinitive, or 0.
func (t *Tree) To(clause int32) int32 {
	for c := t.Words[clause].First; c != 0 && c < clause; c = t.Words[c].Next {
		if t.Words[c].Rel == Mark && t.Words[c].Tag == To {
			return c
		}
	}
	return 0
}
