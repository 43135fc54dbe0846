package penn

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	// MaxDepth bounds the nesting of brackets, and with it all recursion over a tree.
	MaxDepth = 500
	// MaxNodes bounds a tree's size.
	MaxNodes = 50_000

	maxAtomBytes = 64 << 10
)

// Reader reads one tree at a time. It skips text between trees, such as a file's header.
type Reader struct {
	atoms *bufio.Scanner
	line  int
}

// NewReader reads from in.
func NewReader(in io.Reader) *Reader {
	r := &Reader{atoms: bufio.NewScanner(in), line: 1}
	r.atoms.Buffer(nil, maxAtomBytes)
	r.atoms.Split(r.split)
	return r
}

// split cuts the input into brackets and the atoms between them, and counts lines.
func (r *Reader) split(data []byte, atEOF bool) (advance int, atom []byte, err error) {
	rest := bytes.TrimLeftFunc(data, unicode.IsSpace)
	advance = len(data) - len(rest)
	r.line += bytes.Count(data[:advance], []byte{'\n'})
	end := bytes.IndexFunc(rest, func(c rune) bool { return c == '(' || c == ')' || unicode.IsSpace(c) })
	switch {
	case end == 0:
		end = 1
	case end < 0 && (!atEOF || len(rest) == 0):
		return advance, nil, nil
	case end < 0:
		end = len(rest)
	}
	return advance + end, rest[:end], nil
}

// Read returns the next tree that has words, or io.EOF.
func (r *Reader) Read() (*Tree, error) {
	var (
		tree         *Tree
		node         *Node
		depth, nodes int
	)
	for r.atoms.Scan() {
		switch atom := r.atoms.Bytes(); {
		case atom[0] == '(':
			if node == nil {
				tree, nodes = &Tree{Line: r.line}, 0
			}
			if depth, nodes = depth+1, nodes+1; depth > MaxDepth || nodes > MaxNodes {
				return nil, fmt.Errorf("line %d: the tree has over %d levels or %d nodes; look for a missing ')'", tree.Line, MaxDepth, MaxNodes)
			}
			node = tree.open(node)
		case node == nil && atom[0] == ')':
			return nil, fmt.Errorf("line %d: a ')' closes nothing; look for one too many in the tree before it", r.line)
		case node == nil:
		case atom[0] == ')':
			if node.Word != "" && len(node.Children) > 0 {
				return nil, fmt.Errorf("line %d: the word %.40q has no tag; write it as (TAG word)", r.line, node.Word)
			}
			depth--
			if node = tree.close(node); node == nil && len(tree.Words) > 0 {
				tree.mend()
				return tree, nil
			}
		case node.Label == "":
			node.Label = text(atom)
		case len(node.Word) > maxAtomBytes:
			return nil, r.wordTooLong()
		default:
			node.Word += text(atom)
		}
	}
	switch err := r.atoms.Err(); {
	case err == bufio.ErrTooLong:
		return nil, r.wordTooLong()
	case err != nil:
		return nil, err
	case node != nil:
		return nil, fmt.Errorf("line %d: the file ends inside this tree; it is cut short or lacks a ')'", tree.Line)
	}
	return nil, io.EOF
}

func (r *Reader) wordTooLong() error {
	return fmt.Errorf("line %d: a word is over %d KiB long; check that the file holds Penn trees", r.line, maxAtomBytes>>10)
}

func text(atom []byte) string { return strings.ToValidUTF8(string(atom), string(utf8.RuneError)) }

func (t *Tree) open(parent *Node) *Node {
	node := &Node{Parent: parent, Start: int32(len(t.Words))}
	if parent == nil {
		t.Root = node
	} else {
		parent.Children = append(parent.Children, node)
	}
	return node
}

func (t *Tree) close(node *Node) (parent *Node) {
	if node.Label == "CODE" && (node.Word == "-LRB-" || node.Word == "-RRB-") { // much of MASC tags real brackets as markup
		node.Label = node.Word
	}
	if node.isWord() {
		t.Words = append(t.Words, node)
	}
	node.End = int32(len(t.Words))
	return node.Parent
}
