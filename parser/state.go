package parser

// none stands for a missing word or edge.
const none = -1

// maxAttachments bounds the further heads that one word takes without being reduced, which keeps derivations linear.
const maxAttachments = 12

// State is a configuration of the parser: the stack, the queue and the edges built so far. A word is "in play" while
// it is on the stack or in the queue.
//
// A state knows words only by number. They count from 1 in the sentence's own order, even when it is read backward;
// 0 is the root, and -1 stands for no word. The parser reuses its states, so do not keep one after the call that
// showed it.
type State struct {
	// Sentence is the index of the sentence in the batch that was given to Parse. In Derive it is 0.
	Sentence int

	scheme *Scheme
	// The words in play form a linked list in reading order, which starts at the root. The stack is the list up to
	// top and the queue is the rest, so reading backward only changes the links.
	words []word
	edges []edge
	top   int32
	// front is the right word of the focus, in a system that lets it stand apart from top.
	front int32
	// ending says that all words were read, and those without a head are now being joined.
	ending   bool
	lastMove int32
	legal    Legal
	// heads is set while the parser consults a HeadScorer. Copies of a state share it.
	heads *headTable
}

// word is what a state knows about one word.
type word struct {
	// prev and next are its neighbours among the words in play.
	prev, next int32
	// head is the word's head in the tree so far.
	head int32
	// The outermost tree dependents on each side, their labels and their numbers.
	leftChild, rightChild int32
	leftLabel, rightLabel int32
	lefts, rights         int32
	// heads counts the edges into the word, and headLabel is the label of the latest.
	heads, headLabel int32
	// partner is the latest earlier word to share an edge with this one. They share joins edges.
	partner, joins, joinLabel int32
	joinedLeft                bool
	// The probabilities that no better head for the word was passed over, and that none left the stack too early.
	// They only serve the confidence of its edge: see take.
	noHeadMissed, noHeadLost float32
}

// edge is an arc as a derivation builds it: perhaps lifted or reversed.
type edge struct {
	head, dependent int32
	label           label
	confidence      float32
}

func (s *State) reset(sc *Scheme, n int) {
	s.scheme, s.edges, s.top, s.ending, s.lastMove = sc, s.edges[:0], 0, false, none
	s.words = resize(s.words, n+1)
	for i := range s.words {
		s.words[i] = word{prev: none, next: none, head: none, leftChild: none, rightChild: none, partner: none, noHeadMissed: 1, noHeadLost: 1}
	}
	last := int32(0)
	for i := 1; i <= n; i++ {
		w := int32(i)
		if sc.backward {
			w = int32(n + 1 - i)
		}
		s.words[last].next, s.words[w].prev = w, last
		last = w
	}
	s.front = s.words[0].next
	s.legal = sc.system.legal(s) & sc.present
}

// resize returns a slice of length n with any contents, in the memory of list if it fits.
func resize[T any](list []T, n int) []T {
	if n > cap(list) {
		return make([]T, n, n+n/2)
	}
	return list[:n]
}

// Legal returns the moves that may come next. Every sequence of legal moves ends in a complete parse.
func (s *State) Legal() Legal { return s.legal }

func (s *State) done() bool { return s.legal == 0 }

// apply makes a legal move.
func (s *State) apply(m int, confidence float32) {
	sc := s.scheme
	s.perform(&sc.moves[m], sc.value[m], confidence)
	s.lastMove = int32(m)
	s.legal &= sc.present
}

// perform records the edge of a move, if it has one, and then lets the system rearrange the words.
func (s *State) perform(m *move, value int32, confidence float32) {
	sys, a := s.scheme.system, m.class.action()
	if a.buildsEdge() {
		left, right := sys.focus(s)
		head, dependent := left, right
		if a.pointsLeft() {
			head, dependent = right, left
		}
		s.edges = append(s.edges, edge{head, dependent, m.label, confidence})
		h, d, r := &s.words[head], &s.words[dependent], &s.words[right]
		d.heads++
		d.headLabel = value
		if r.partner != left {
			r.partner, r.joins = left, 0
		}
		r.joins++
		r.joinLabel, r.joinedLeft = value, a.pointsLeft()
		switch {
		case m.class.role() == graphOnly:
		case a.pointsLeft():
			d.head, h.leftChild, h.leftLabel = head, dependent, value
			h.lefts++
		default:
			d.head, h.rightChild, h.rightLabel = head, dependent, value
			h.rights++
		}
	}
	sys.apply(s, a)
	s.legal = sys.legal(s)
}

// remove takes a word out of play.
func (s *State) remove(w int32) {
	prev, next := s.words[w].prev, s.words[w].next
	s.words[prev].next = next
	if next != none {
		s.words[next].prev = prev
	}
	if s.top == w {
		s.top = prev
	}
}

func (s *State) before(w int32) int32 {
	if w == none {
		return none
	}
	return s.words[w].prev
}

func (s *State) after(w int32) int32 {
	if w == none {
		return none
	}
	return s.words[w].next
}

// precedes reports whether a is read before b.
func (s *State) precedes(a, b int32) bool {
	if s.scheme.backward && a != 0 && b != 0 {
		return a > b
	}
	return a < b
}

func (s *State) hasHead(w int32) bool { return s.words[w].head != none }

// dominates reports whether the tree so far leads from a down to b.
func (s *State) dominates(a, b int32) bool {
	for b != none && b != a {
		b = s.words[b].head
	}
	return b == a
}

// open reports which way an edge between the words of the focus may point. It may not oppose one that is already
// there, nor close a cycle in the tree.
func (s *State) open(left, right int32) (leftward, rightward bool) {
	if r := &s.words[right]; r.partner == left {
		return r.joinedLeft, !r.joinedLeft
	}
	return s.hasHead(left) || !s.dominates(left, right), s.hasHead(right) || !s.dominates(right, left)
}

// reducing returns the class of a that may give w its last edge. No word leaves without exactly one head in the tree.
func (s *State) reducing(a Action, w int32) Legal {
	if s.hasHead(w) {
		return a.as(graphOnly)
	}
	return a.as(inTree)
}

// attaching returns the classes of a that may give w an edge and keep it in play.
func (s *State) attaching(a Action, w int32) Legal {
	var l Legal
	if s.words[w].heads < maxAttachments {
		l = a.as(graphOnly)
	}
	if !s.hasHead(w) {
		l |= a.as(inTree)
	}
	return l
}
