package penn

import (
	"slices"
	"strings"
)

// mend repairs what MASC's conversion did to its words and tags, so that they match the UD treebanks'.
func (t *Tree) mend() {
	for _, leaf := range t.Words {
		leaf.Word = strings.ReplaceAll(leaf.Word, "RSQUO", "’")
		if strings.Contains(leaf.Word, "$$") && strings.Contains(leaf.Word, ".") { // an address
			leaf.Word = strings.ReplaceAll(leaf.Word, "$$", "/")
		}
	}
	t.tagQuotes()
}

// tagQuotes tells opening from closing marks in a tree that gives both one tag.
func (t *Tree) tagQuotes() {
	isMark := func(leaf *Node) bool { return leaf.Label == `"` || leaf.Label == "''" && leaf.Word == `"` }
	if slices.ContainsFunc(t.Words, func(leaf *Node) bool { return leaf.Label == "``" }) {
		return
	}
	open := map[string]bool{}
	for i, leaf := range t.Words {
		if !isMark(leaf) {
			continue
		}
		// A last mark after punctuation closes what an earlier sentence opened.
		closesEarlier := i > 0 && (i == len(t.Words)-1 || t.Words[i-1].IsPunctuation() && !slices.ContainsFunc(t.Words[i+1:], isMark))
		open[leaf.Word] = !open[leaf.Word] && !closesEarlier
		if leaf.Label = "''"; open[leaf.Word] {
			leaf.Label = "``"
		}
	}
}
