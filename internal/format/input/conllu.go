package input

import (
	"errors"
	"io"
	"strconv"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/format/conllu"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

// conlluReader gathers sentences into pieces. A document's text counts as its sentences with a space between them.
type conlluReader struct {
	records
	// piece has all of the next piece but its sentences, which passages has.
	piece    pipeline.Document
	passages passages
	// chars is the length of the document so far.
	chars int64
}

func readCoNLLU(r *reading) error {
	text, err := r.decoded()
	if err != nil {
		return err
	}
	c, line := &conlluReader{records: records{reading: r}}, 1
	r.place = func() string { return "line " + strconv.Itoa(line) }
	sentences := conllu.NewReader(&lineFeeds{from: text})
	for {
		s, err := sentences.Read()
		var fault *conllu.Error
		switch {
		case err == nil:
			line = s.Line
			err = c.addSentence(s)
		case errors.As(err, &fault):
			line = fault.Line
			if err = c.flush(); err == nil {
				err = r.reject(r.place(), fault.Cause, fault.Content)
			}
		default:
			r.place = func() string { return "the sentence after line " + strconv.Itoa(line) }
			if stopped := c.flush(); stopped != nil || errors.Is(err, io.EOF) {
				return stopped
			}
		}
		if err != nil {
			return err
		}
	}
}

func (c *conlluReader) addSentence(s *conllu.Sentence) error {
	if s.NewDocument || c.number == 0 {
		if err := c.flush(); err != nil {
			return err
		}
		id := s.DocID
		if c.number++; id == "" && c.number == 1 {
			id = c.id
		} else if len(id) > maxID {
			id = ""
		}
		c.piece, c.passages, c.chars = pipeline.Document{Source: c.source, ID: c.uniqueID(id), Layout: pipeline.Segmented}, passages{}, 0
	}
	// The file's own analysis must not pass for ours. Its tags stay, for --keep-tags.
	for i := range s.Tokens {
		s.Tokens[i].Head, s.Tokens[i].Deprel = 0, ""
	}
	end := c.chars + int64(utf8.RuneCountInString(s.Text))
	c.passages.add(sentence.Sentence{Text: s.Text, CharStart: c.chars, CharEnd: end, Tokens: s.Tokens, StartsParagraph: s.NewParagraph || c.chars == 0})
	if c.chars = end; !s.JoinsNext {
		c.chars++
	}
	if p := &c.passages; c.options.Edition.Before(ThirdEdition) && p.size-(len(p.waiting)-1) >= minPiece { // not counting the spaces
		return c.flush()
	}
	for passage := c.passages.next(); passage != nil; passage = c.passages.next() {
		if err := c.emitPiece(passage); err != nil {
			return err
		}
	}
	return nil
}

// flush ends the passage, as the end of a document and a rejected sentence do.
func (c *conlluReader) flush() error { return c.emitPiece(c.passages.rest()) }

func (c *conlluReader) emitPiece(sentences []sentence.Sentence) error {
	if len(sentences) == 0 {
		return nil
	}
	piece := c.piece
	piece.Sentences, piece.CharStart, c.piece.Continues = sentences, sentences[0].CharStart, true
	return c.emit(Item{Document: piece})
}

// lineFeeds turns CR and CRLF into LF.
type lineFeeds struct {
	from    io.Reader
	afterCR bool
}

func (l *lineFeeds) Read(p []byte) (int, error) {
	n, err := l.from.Read(p)
	kept := p[:0]
	for _, b := range p[:n] {
		if b == '\r' {
			kept = append(kept, '\n')
		} else if b != '\n' || !l.afterCR {
			kept = append(kept, b)
		}
		l.afterCR = b == '\r'
	}
	return len(kept), err
}
