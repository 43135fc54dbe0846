package pennud

import (
	"slices"

	"github.com/arcmill/arcmill/internal/learn/penn"
)

// attachPunctuation keeps the parse's choice for a mark where the words around it kept theirs.
func (c *corrector) attachPunctuation() {
	var marks []int32
	for w := int32(1); int(w) < len(c.words); w++ {
		if c.words[w].Head == unattached {
			if marks = append(marks, w); !c.isPunctuation(c.tree.Words[w-1]) {
				c.doubtful("a word that no phrase attaches")
			}
		}
	}
	for _, mark := range marks {
		head := c.parse[mark].Head
		if head == 0 || is(c.tree.Words[mark-1].Parent, "PRN") || slices.Contains(marks, head) || c.words[head].Head != c.parse[head].Head || c.crosses(mark, head) {
			head = c.phraseSetOffBy(c.tree.Words[mark-1])
		}
		if head == 0 {
			c.doubtful("punctuation alone")
		}
		c.set(mark, head, "punct")
	}
}

// crosses reports whether an arc between two words would cross another.
func (c *corrector) crosses(a, b int32) bool {
	a, b = min(a, b), max(a, b)
	inside, outside := func(w int32) bool { return a < w && w < b }, func(w int32) bool { return w < a || w > b }
	for w := int32(1); int(w) < len(c.words); w++ {
		if head := c.words[w].Head; head != unattached && (inside(w) && outside(head) || outside(w) && inside(head)) {
			return true
		}
	}
	return false
}

// phraseSetOffBy returns the head of the phrase that a mark belongs to: the dependent beside it, or else the phrase around it.
func (c *corrector) phraseSetOffBy(mark *penn.Node) int32 {
	around := mark.Parent
	for around != nil && c.heads[around] == 0 {
		around = around.Parent
	}
	if around == nil {
		return 0
	}
	var before, after int32
	for _, sister := range around.Children {
		switch head := c.heads[sister]; {
		case head == 0 || sister.IsSilent():
		case sister.End <= mark.Start:
			before = head
		case after == 0 && !isConjunction(sister):
			after = head
		}
	}
	head := c.heads[around]
	opens, closes := is(mark, "``", "-LRB-") || before == 0, is(mark, "''", "-RRB-")
	switch {
	case opens && after != 0 && (is(mark, "``", "-LRB-") || !is(around, "S")):
		return after
	case before == 0 || after == 0 && !closes:
		return head
	case closes || mark.End < head && before != head:
		return before
	}
	return after
}
