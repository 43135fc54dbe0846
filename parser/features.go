package parser

// The lengths of the arrays in [Features].
const (
	WordSlots  = 4
	LabelSlots = 9
)

// statusValues bounds the last label slot.
const statusValues = 64

// Features sums up a state in small integers, ready to be hashed or looked up in a table of embeddings.
//
// Below, s1 and s0 are the two words of [State.Focus], s2 is the word in play before them and q0 the one after. In the
// system dag, s0 is the top of the stack and q0 the front of the queue.
type Features struct {
	// Words holds s0, s1, s2 and q0. Words count from 1 in the sentence's own order; 0 is the root and -1 is none.
	Words [WordSlots]int32
	// Labels describes the edges so far, with values below [Scheme.LabelValues], of which 0 is none:
	//
	//	0, 1     the labels of the leftmost and the rightmost dependent of s0
	//	2, 3     the same for s1
	//	4        the label of the latest edge between s0 and s1
	//	5, 6, 7  the labels of the latest edges into s0, s1 and q0
	//	8        which of the three have a head in the tree, and how many edges join them
	Labels [LabelSlots]int32
}

// Focus returns the two words that the next edge would join, in reading order. In the systems dag and standard they
// are the top two of the stack, and in the eager ones the top of the stack and the front of the queue.
func (s *State) Focus() (first, second int32) { return s.scheme.system.focus(s) }

// Features fills f with a summary of the state.
func (s *State) Features(f *Features) {
	left, right := s.scheme.system.focus(s)
	s1, s0, q0 := s.word(left), s.word(right), s.word(s.after(right))
	f.Words = [WordSlots]int32{right, left, s1.prev, s0.next}
	var join, status int32
	if s0.partner == left {
		join, status = s0.joinLabel, min(s0.joins, 3)<<4
	}
	status |= int32(bit(s0.head != none) | bit(s1.head != none)<<1 | bit(q0.head != none)<<2 | bit(q0.partner == right)<<3)
	f.Labels = [LabelSlots]int32{s0.leftLabel, s0.rightLabel, s1.leftLabel, s1.rightLabel, join, s0.headLabel, s1.headLabel, q0.headLabel, status}
}

var noWord = word{prev: none, next: none, head: none, leftChild: none, rightChild: none, partner: none}

func (s *State) word(w int32) *word {
	if w == none {
		return &noWord
	}
	return &s.words[w]
}

// Next returns the word in play that is read after w, or -1. From the focus it leads through the queue.
func (s *State) Next(w int32) int32 { return s.after(w) }

// Previous returns the word in play that is read before w, or -1. From the focus it leads down the stack to the root.
func (s *State) Previous(w int32) int32 { return s.before(w) }

// Dependents describes a word's dependents in the tree so far. Left and right are in reading order.
type Dependents struct {
	// Leftmost and Rightmost are words, or -1.
	Leftmost, Rightmost int32
	// Left and Right are counts.
	Left, Right int32
}

// Dependents describes the dependents of w, which may be -1.
func (s *State) Dependents(w int32) Dependents {
	x := s.word(w)
	return Dependents{x.leftChild, x.rightChild, x.lefts, x.rights}
}

// LastMove returns the move that led to the state, or -1.
func (s *State) LastMove() int { return int(s.lastMove) }
