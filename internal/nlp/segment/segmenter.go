// Package segment cuts running text into sentences and words, with classifiers learned from a treebank.
//
// A text is divided into paragraphs by its lines. Each paragraph becomes cells, the cells become words,
// and some words are marked as starting a sentence. Each step is one linear pass. Rules settle the clear cases,
// with words that the model lists, and classifiers decide the rest. Package segmenttrain learns the model.
package segment

import (
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// Segmenter holds one worker's scratch memory.
type Segmenter struct {
	tokeniser tokeniser
	splitter  splitter
	lines     []line
	tokens    []token
	spans     []span
}

// token is a sentence.Token in the making. Those are large, so each is written only once, into the row.
type token struct {
	form       string
	start, end int32
	continues  bool
}

// span is a sentence whose tokens are tokens[first:end].
type span struct {
	first, end int
	from, to   position
	split      bool
	// opens is set for the first sentence of a paragraph.
	opens bool
}

// NewSegmenter returns a segmenter for one goroutine.
func (m *Model) NewSegmenter() *Segmenter {
	s := &Segmenter{tokeniser: newTokeniser(m), splitter: splitter{model: m}}
	s.tokeniser.overrules = m.followsFully(Apostrophes)
	return s
}

// Segment fills the document's Sentences. A Segmented document keeps its own, but for those that are too long.
func (s *Segmenter) Segment(document *pipeline.Document) {
	if document.Layout == pipeline.Segmented {
		document.Sentences = divideGiven(document.Sentences)
	} else {
		document.Sentences = s.segmentText(document)
	}
	for i := range document.Sentences {
		row := &document.Sentences[i]
		row.Source, row.DocID = document.Source, document.ID
		row.KafkaPartition, row.KafkaOffset = document.KafkaPartition, document.KafkaOffset
		if row.Status == "" {
			row.Status = sentence.OK
		}
		if i == 0 && document.CutBefore || i == len(document.Sentences)-1 && document.CutAfter {
			row.Status = sentence.Split
		}
	}
}

func (s *Segmenter) segmentText(document *pipeline.Document) []sentence.Sentence {
	text, prose := document.Text, document.Layout == pipeline.RunningText
	s.lines = appendLines(s.lines[:0], text, prose)
	s.tokens, s.spans = s.tokens[:0], s.spans[:0]
	t := &s.tokeniser
	var at position
	for first, i := 0, 0; i < len(s.lines); i++ {
		if !s.lines[i].last {
			continue
		}
		at = t.read(text[:s.lines[i].end], at)
		t.tokenise(document.Layout == pipeline.SpacedWords)
		if prose {
			s.applyLeans(s.lines[first+1:i+1], t.follows(Lists) && isBareList(s.lines[first:i+1]))
			s.splitter.split(t.words, t.cells)
			if !t.model.firstFormat {
				s.splitter.cutTranscripts(t.words)
			}
		}
		before := len(s.spans)
		s.addSentences(text, document.Layout, first == 0 && document.CutBefore, i == len(s.lines)-1 && document.CutAfter)
		if len(s.spans) > before {
			s.spans[before].opens = first > 0 || !document.CutBefore && !document.InParagraph
		}
		first = i + 1
	}
	return s.rows(document)
}

// applyLeans hands each line's lean to its first word. In a list, that word starts a sentence.
func (s *Segmenter) applyLeans(lines []line, list bool) {
	t := &s.tokeniser
	for i := margin; i < len(t.words)-margin && len(lines) > 0; i++ {
		if w := &t.words[i]; t.cells[w.first].at.byte >= lines[0].start {
			w.lean, lines = max(w.lean, lines[0].lean), lines[1:]
			w.marks |= startHere * marks(flag(list))
		}
	}
}

// addSentences turns the paragraph's words into spans and tokens.
func (s *Segmenter) addSentences(text string, layout pipeline.Layout, cutBefore, cutAfter bool) {
	words := s.tokeniser.words[margin : len(s.tokeniser.words)-margin]
	for len(words) > 0 {
		stretch := words[:stretchSize(words)]
		words = words[len(stretch):]
		overlong := len(stretch) > MaxWords || cutBefore || cutAfter && len(words) == 0
		cutBefore = false
		for len(stretch) > 0 {
			n := 1
			for n < len(stretch) && !stretch[n].starts {
				n++
			}
			for rest, long := stretch[:n], n > MaxWords; len(rest) > 0; {
				size := len(rest)
				if long {
					size = pieceSize(rest)
				}
				s.addSentence(text, rest[:size], overlong || rest[0].guessed || rest[size-1].guessed, layout != pipeline.SpacedWords)
				rest = rest[size:]
			}
			stretch = stretch[n:]
		}
	}
}

func (s *Segmenter) addSentence(text string, words []word, split, expand bool) {
	cells, expansions := s.tokeniser.cells, s.tokeniser.model.Expansions
	origin, first := cells[words[0].first].at, len(s.tokens)
	for i := range words {
		w := &words[i]
		from, to := cells[w.first].at, endOf(cells, w.end)
		token := token{text[from.byte:to.byte], int32(from.char - origin.char), int32(to.char - origin.char), w.continues && i > 0}
		if w.broken {
			token.form = formOf(text, cells, w.first, w.end)
		}
		if expand && w.entry.Expands && expansions[w.spelling] != nil {
			s.tokens = appendExpansion(s.tokens, token, expansions[w.spelling], w.class == upper)
		} else {
			s.tokens = append(s.tokens, token)
		}
	}
	s.spans = append(s.spans, span{first, len(s.tokens), origin, endOf(cells, words[len(words)-1].end), split, false})
}

// rows copies the document's sentences out of the scratch memory, in two allocations.
func (s *Segmenter) rows(document *pipeline.Document) []sentence.Sentence {
	if len(s.spans) == 0 {
		return nil
	}
	tokens := make([]sentence.Token, len(s.tokens))
	for i, from := range s.tokens {
		to := &tokens[i]
		to.Form, to.CharStart, to.CharEnd, to.ContinuesToken = from.form, from.start, from.end, from.continues
	}
	rows := make([]sentence.Sentence, len(s.spans))
	for i, span := range s.spans {
		rows[i] = sentence.Sentence{
			Text:      document.Text[span.from.byte:span.to.byte],
			CharStart: document.CharStart + int64(span.from.char),
			CharEnd:   document.CharStart + int64(span.to.char),
			Tokens:    tokens[span.first:span.end:span.end],

			StartsParagraph: span.opens,
		}
		if span.split {
			rows[i].Status = sentence.Split
		}
	}
	return rows
}
