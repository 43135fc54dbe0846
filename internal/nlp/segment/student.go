package segment

import (
	"iter"
	"slices"
)

// Student shows a learner what the classifiers see of a text, so that learning and segmenting share one set of features.
// A text goes through Cut and then SetStarts or Split, after which its gaps can be visited.
type Student struct {
	tokeniser tokeniser
	splitter  splitter
	given     []bool
}

// NewStudent returns a student of a model that is being learned. The model needs its Lexicon, Endings and rules.
func (m *Model) NewStudent() *Student {
	return &Student{tokeniser: newTokeniser(m), splitter: splitter{model: m}}
}

// Question asks whether to cut at a place in a chunk of text.
type Question struct {
	// Classifier is AtSign or InRun.
	Classifier Classifier
	Features   []uint64
	// Offset is the place, in bytes.
	Offset int
}

// Cut cuts a paragraph into words as answer says, wherever no rule decides. With a nil answer the model decides.
func (s *Student) Cut(paragraph string, answer func(Question) Cut) {
	s.tokeniser.teach = answer
	s.tokeniser.read(paragraph, position{})
	s.tokeniser.tokenise(false)
}

// SetStarts marks the words that start a sentence, which starts tells from their offset in bytes.
func (s *Student) SetStarts(starts func(offset int) bool) {
	words := s.tokeniser.words
	for i := margin; i < len(words)-margin; i++ {
		words[i].starts = i == margin || starts(s.tokeniser.cells[words[i].first].at.byte)
	}
}

// Split lets the model mark the words that start a sentence, and returns how many marks it added and took away.
func (s *Student) Split() (added, removed int) {
	words := s.tokeniser.words
	for i := range words {
		s.given = append(s.given[:i], words[i].starts)
	}
	s.splitter.split(words, s.tokeniser.cells)
	for i := range words {
		added, removed = added+int(flag(words[i].starts && !s.given[i])), removed+int(flag(!words[i].starts && s.given[i]))
	}
	return added, removed
}

// Forget makes a word unknown whenever pick returns a hash for it that is not 0.
func (s *Student) Forget(pick func() uint64) {
	for i := range s.tokeniser.words {
		if w := &s.tokeniser.words[i]; w.class.isLetter() {
			if unknown := pick(); unknown != 0 {
				w.spelling, w.form, w.ending, w.entry = unknown, unknown, unknown, Entry{}
			}
		}
	}
}

// Visit is told of a gap between two tokens: the features that a classifier sees there, and whether a sentence starts.
type Visit func(features []uint64, starts bool)

// VisitGates visits every gap as the Gate sees it.
func (s *Student) VisitGates(visit Visit) {
	words := s.tokeniser.words
	for i := margin + 1; i < len(words)-margin; i++ {
		if !words[i].continues {
			visit(s.splitter.gateFeatures(words, i), words[i].starts)
		}
	}
}

// VisitBoundaries visits the gaps that start a sentence or nearly pass the gate, as Boundary sees them.
// It visits others when also says so, since a line break skips the gate.
func (s *Student) VisitBoundaries(also func() bool, visit Visit) {
	words := s.tokeniser.words
	s.splitter.lookAhead(words)
	var past history
	for i := margin; i < len(words)-margin; i++ {
		if w := &words[i]; i > margin && !w.continues && (w.starts || also() || w.score > gateBar-Unit) {
			visit(s.splitter.boundaryFeatures(words, i, &past), w.starts)
		}
		past.add(words, i, s.tokeniser.cells)
	}
}

// Transcription is the words of some paragraphs in a row, without their punctuation.
type Transcription struct{ words []word }

// Transcribe adds the student's words to a transcription.
func (s *Student) Transcribe(speech *Transcription) {
	if len(speech.words) == 0 {
		speech.words = append(speech.words, make([]word, margin)...)
	}
	starts := false
	for _, w := range s.tokeniser.words[margin : len(s.tokeniser.words)-margin] {
		starts = starts || w.starts
		if !w.class.isSign() || w.class == currency || s.tokeniser.cells[w.end-1].class.isLetter() {
			w.starts, starts = starts, false
			speech.words = append(speech.words, w)
		}
	}
}

// VisitTranscription visits every gap of a transcription as Unpunctuated sees it, and each whole sentence. It empties it.
func (s *Student) VisitTranscription(speech *Transcription, visit Visit, sentence func(words, verbs int)) {
	if len(speech.words) == 0 {
		return
	}
	words, verbs := append(speech.words, make([]word, margin)...), 0
	for first, i := margin, margin+1; i < len(words)-margin; i++ {
		verbs += int(flag(words[i-1].entry.Kind == VerbKind))
		if !words[i].continues {
			visit(s.splitter.unpunctuatedFeatures(words, i), words[i].starts)
		}
		if words[i].starts {
			sentence(i-first, verbs)
			first, verbs = i, 0
		}
	}
	speech.words = words[:0]
}

// Paragraphs divides a text wherever its layout alone ends a sentence.
func Paragraphs(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		lines, start := appendLines(nil, text, true), 0
		for i, l := range lines {
			if l.last || lines[i+1].lean == fullLean {
				if !yield(text[start:l.end]) {
					return
				}
				start = l.end
			}
		}
	}
}

// cellsOf returns the cells of a short text, without margins.
func cellsOf(text string) []cell {
	cells, _ := appendCells(make([]cell, 0, len(text)+2*margin), text, position{})
	return cells[margin : len(cells)-margin]
}

// Spelling returns the hash under which a model knows a word, whatever its capitals.
func Spelling(word string) uint64 { return spelling(cellsOf(word)) }

// Writing returns the hash under which a model knows a word with just these capitals.
func Writing(word string) uint64 { return writing(cellsOf(word)) }

// Ending returns the hash under which a model knows the end of a run of letters, such as the "not" of "cannot".
func Ending(letters string) uint64 {
	cells := cellsOf(letters)
	slices.Reverse(cells)
	return spelling(cells)
}
