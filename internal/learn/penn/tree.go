// Package penn reads Penn Treebank trees, and finds their traces and their dependencies.
package penn

import (
	"iter"
	"strings"
)

// Tree is one sentence.
type Tree struct {
	Root *Node
	// Words holds the leaves that are written words.
	Words []*Node
	// Line is where the tree starts, counted from 1.
	Line int
}

// String writes the tree as brackets on one line.
func (t *Tree) String() string {
	var text strings.Builder
	t.Root.write(&text)
	return text.String()
}

func (n *Node) write(text *strings.Builder) {
	text.WriteString("(" + n.Label + " " + n.Word)
	for _, child := range n.Children {
		child.write(text)
	}
	text.WriteByte(')')
}

// Node is a phrase, or a leaf if it has a Word.
type Node struct {
	// Label is a category with its function tags and indices, such as "NP-SBJ-1", or a leaf's tag.
	Label    string
	Word     string
	Parent   *Node
	Children []*Node
	// The node covers Tree.Words[Start:End].
	Start, End int32
}

const emptyTag = "-NONE-"

// All yields n and the nodes under it, each parent before its children.
func (n *Node) All() iter.Seq[*Node] {
	return func(yield func(*Node) bool) { n.walk(yield) }
}

func (n *Node) walk(yield func(*Node) bool) bool {
	if !yield(n) {
		return false
	}
	for _, child := range n.Children {
		if !child.walk(yield) {
			return false
		}
	}
	return true
}

// Category is the label without function tags and indices.
func (n *Node) Category() string {
	if end := strings.IndexAny(n.Label, "-=|"); end > 0 {
		return n.Label[:end]
	}
	return n.Label
}

// index returns the number that ties a phrase to its traces, or "". A gapping index such as "=2" is another matter.
func (n *Node) index() string {
	label, _ := cutIndex(n.Label, '=')
	_, index := cutIndex(label, '-')
	return index
}

// cutIndex splits "*T*-12" into "*T*" and "12".
func cutIndex(text string, separator byte) (rest, index string) {
	rest = strings.TrimRight(text, "0123456789")
	if rest == text || rest == "" || rest[len(rest)-1] != separator {
		return text, ""
	}
	return rest[:len(rest)-1], text[len(rest):]
}

func (n *Node) isEmptyElement() bool { return n.Label == emptyTag }

// isWord is false for empty elements and for the markup of transcripts.
func (n *Node) isWord() bool {
	return n.Word != "" && n.Label != emptyTag && n.Label != "CODE" && n.Label != "SU"
}

// IsSilent reports whether the node has no written word.
func (n *Node) IsSilent() bool { return n.Start == n.End }

var (
	escapes = map[string]string{
		"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}", "``": `"`, "''": `"`,
	}
	backslashes = strings.NewReplacer(`\/`, "/", `\*`, "*")
)

// Form is a leaf's word without the treebank's escapes.
func (n *Node) Form() string {
	if form, found := escapes[n.Word]; found {
		return form
	}
	return backslashes.Replace(n.Word)
}

// Tag is a leaf's part of speech, with one pair of tags for all brackets as in UD's XPOS.
func (n *Node) Tag() string {
	switch n.Label {
	case "-LSB-", "-LCB-":
		return "-LRB-"
	case "-RSB-", "-RCB-":
		return "-RRB-"
	case "BES", "HVS": // the tags of transcripts for "'s"
		return "VBZ"
	case "PRO$":
		return "PRP$"
	}
	return n.Category()
}
