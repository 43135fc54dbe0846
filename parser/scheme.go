package parser

import "strings"

// Scheme is what a treebank teaches before any weights are learned: the labels, the moves and how to undo the
// transforms. It comes from [Learn] or [UnmarshalScheme]. It is read-only, so goroutines may share it.
//
// A scorer's weights belong to the numbers of one scheme's moves, so store the two together.
type Scheme struct {
	system   *system
	backward bool
	// direct keeps an arc between its own words whenever the system can build it there.
	direct bool
	// connected says that the treebank's graphs reach every word from the root.
	connected bool
	// names holds the relations, without prepositions. Entry 0 is empty.
	names []string
	// moves is sorted by class, and within a class by falling frequency.
	moves   []move
	markers markers

	// The rest is not stored: indexNames and indexMoves derive it.
	nameOf      map[string]name
	general     []name // a relation without its subtype
	moveOf      map[move]int
	classStart  [classes + 1]int // where each class begins in moves
	present     Legal            // the classes that have moves
	value       []int32          // how each move's label appears in Features
	labelValues int
}

// name is an index into Scheme.names.
type name uint16

// Relations that the transforms themselves need.
const (
	rootRelation    = "root"
	unknownRelation = "dep"
	fixedRelation   = "fixed"
)

// System returns the name of the transition system.
func (sc *Scheme) System() string { return sc.system.name }

// Backward reports whether sentences are read from right to left.
func (sc *Scheme) Backward() bool { return sc.backward }

// Moves returns the number of moves. [Scheme.Move] describes each.
func (sc *Scheme) Moves() int { return len(sc.moves) }

// Stride returns the length of a row of scores. It is Moves rounded up to a multiple of 64, which suits vector code.
// The columns after the last move are ignored.
func (sc *Scheme) Stride() int { return (len(sc.moves) + 63) &^ 63 }

// LabelValues returns the number of values that a slot of [Features].Labels can have, for sizing a table of them.
func (sc *Scheme) LabelValues() int { return sc.labelValues }

// impossible is the score of an illegal move. It is finite, so that arithmetic on it gives no NaN.
const impossible = -1e30

// impossibleRun lets forbid fill a row by copying, which is faster than a loop.
var impossibleRun = func() (run [256]float32) {
	for i := range run {
		run[i] = impossible
	}
	return run
}()

// Mask sets the scores of illegal moves, and the padding up to Stride, to -1e30. Search does this itself. A learner
// needs it to compare only the legal moves, as search will.
func (sc *Scheme) Mask(l Legal, scores []float32) {
	from := 0
	for rest := l & sc.present; rest != 0; rest &= rest - 1 {
		c := rest.first()
		forbid(scores[from:sc.classStart[c]])
		from = sc.classStart[c+1]
	}
	forbid(scores[from:sc.Stride()])
}

// forbid gives every move in scores the score of an illegal one.
func forbid(scores []float32) {
	for len(scores) > 0 {
		scores = scores[copy(scores, impossibleRun[:]):]
	}
}

// forced returns the only legal move, or -1 if there is a choice.
func (sc *Scheme) forced(l Legal) int {
	if c := l.first(); l == c.bit() && sc.classStart[c+1] == sc.classStart[c]+1 {
		return sc.classStart[c]
	}
	return -1
}

// relation returns the longest known name that text starts with, which drops a preposition. It returns 0 for none.
func (sc *Scheme) relation(text string) name {
	for {
		if n, ok := sc.nameOf[text]; ok {
			return n
		}
		text = text[:max(strings.LastIndexByte(text, ':'), 0)]
	}
}

// generalPart drops all after the first colon: "nsubj:pass" gives "nsubj".
func generalPart(relation string) string {
	general, _, _ := strings.Cut(relation, ":")
	return general
}

func (sc *Scheme) indexNames() {
	sc.nameOf = make(map[string]name, len(sc.names))
	for i, text := range sc.names {
		sc.nameOf[text] = name(i)
	}
	sc.general = make([]name, len(sc.names))
	for i, text := range sc.names {
		sc.general[i] = sc.nameOf[generalPart(text)]
	}
}

func (sc *Scheme) indexMoves() {
	sc.moveOf = make(map[move]int, len(sc.moves))
	sc.value = make([]int32, len(sc.moves))
	values := map[label]int32{{}: 0}
	for i, m := range sc.moves {
		sc.moveOf[m] = i
		sc.present |= m.class.bit()
		for c := m.class + 1; c <= classes; c++ {
			sc.classStart[c] = i + 1
		}
		// Features leave paths out, so that rare labels share what is learned about common ones.
		seen := label{tree: m.label.tree}
		if seen.tree == 0 {
			seen = label{graph: m.label.graph, top: m.label.top, reversed: m.label.reversed}
		}
		if _, ok := values[seen]; !ok {
			values[seen] = int32(len(values))
		}
		sc.value[i] = values[seen]
	}
	sc.labelValues = max(len(values), statusValues)
}
