package conllu

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/internal/base/spans"
	"github.com/arcmill/arcmill/sentence"
)

// The columns of a word's line.
const (
	idColumn = iota
	formColumn
	lemmaColumn
	uposColumn
	xposColumn
	featsColumn
	headColumn
	deprelColumn
	depsColumn
	miscColumn
	columnCount
)

type row [columnCount]string

// blockParser builds one sentence.
type blockParser struct {
	s      *Sentence
	tokens []token
	// furthest is the highest word number that the present line refers to.
	furthest int32
	// line is the number of the present line.
	line          int
	chains        *chainReader
	brackets      []wordBrackets
	hasEmptyNodes bool
}

// Parse reads the block as a CoNLL-U sentence.
func (b Block) Parse() (*Sentence, error) { return parseBlock(b, nil, new(chainReader)) }

func parseBlock(block Block, looseComments []string, chains *chainReader) (*Sentence, error) {
	p := blockParser{s: &Sentence{Line: block.Line, HasTree: true}, tokens: make([]token, 0, len(block.Lines)), chains: chains}
	s := p.s
	s.Status, s.Tokens = sentence.OK, make([]sentence.Token, 0, len(block.Lines))
	for _, line := range looseComments {
		p.readComment(line)
	}
	furthest, furthestLine := int32(0), 0
	for i, line := range block.Lines {
		if p.line = block.Line + i; line[0] == '#' {
			p.readComment(line)
		} else if err := p.readLine(line); err != nil {
			return nil, block.Errorf(i, "%v", err)
		}
		if p.furthest > furthest {
			furthest, furthestLine = p.furthest, i
		}
	}
	if len(s.Tokens) == 0 {
		return nil, block.Errorf(0, "the sentence has no words")
	}
	if int(furthest) > len(s.Tokens) {
		return nil, block.Errorf(furthestLine, "the line refers to word %d, but the sentence has %d", furthest, len(s.Tokens))
	}
	slices.SortStableFunc(s.Traces, func(a, b sentence.Trace) int { return cmp.Compare(a.Position, b.Position) })
	s.JoinsNext = p.tokens[len(p.tokens)-1].joinsNext
	placeTokens(&s.Sentence, p.tokens)
	spans.CompleteEntities(&s.Sentence)
	s.Quotes = slices.DeleteFunc(s.Quotes, func(q sentence.Quote) bool { return int(q.End) > len(s.Tokens) })
	chains.read(s, p.brackets, p.hasEmptyNodes)
	return s, nil
}

func (p *blockParser) readComment(line string) {
	s := p.s
	comment := strings.TrimSpace(line[1:])
	key, value, _ := strings.Cut(comment, "=")
	key, value = strings.TrimSpace(key), strings.TrimSpace(value)
	switch status := sentence.Status(value); {
	case key == "text":
		s.Text = value
	case key == "sent_id":
		s.ID = value
	case key == "newdoc" || key == "newdoc id":
		s.NewDocument, s.DocID = true, value
	case key == "newpar" || key == "newpar id":
		s.NewParagraph = true
	case key == mentionsKey && value != "":
		p.chains.fields = strings.Split(value, "-")
	case key == labelledByKey && value == byModel:
		s.ModelLabelled = true
	case key == statusKey && (status == sentence.Split || status == sentence.Repaired || status == sentence.Foreign):
		s.Status = status
	case key == tracesKey && value != "":
		s.HasTraces, s.TraceTypes = true, listedTypes(value)
	case key == entitiesKey && value != "":
		s.HasEntities, s.EntityTypes = true, listedTypes(value)
	default:
		s.Comments = append(s.Comments, comment)
	}
}

// listedTypes reads the types that a comment names, and returns nil for all of them.
func listedTypes(value string) []string {
	if value == allTypes {
		return nil
	}
	return strings.Fields(value)
}

func (p *blockParser) readLine(line string) error {
	if n := strings.Count(line, "\t") + 1; n != columnCount {
		return fmt.Errorf("CoNLL-U has %d columns separated by tabs, but the line has %d", columnCount, n)
	}
	var r row
	for i := range r {
		r[i], line, _ = strings.Cut(line, "\t")
	}
	if isEmptyNode(r[idColumn]) {
		p.readEmptyNode(r[miscColumn])
		return nil
	}
	written := strings.TrimSpace(r[formColumn])
	if written == "" {
		return errors.New("FORM is empty")
	}
	next, covered := int32(len(p.s.Tokens))+1, int32(0)
	if len(p.tokens) > 0 {
		covered = p.tokens[len(p.tokens)-1].end
	}
	from, to, isRange := strings.Cut(r[idColumn], "-")
	if id, err := p.wordNumber("ID", from); err != nil {
		return err
	} else if id != next {
		return fmt.Errorf("ID is %.20s where word %d is due; number the words from 1 and end each sentence with a blank line", r[idColumn], next)
	}
	if !isRange {
		if next > covered {
			p.tokens = append(p.tokens, token{form: written, end: next, joinsNext: lacksSpace(r[miscColumn])})
		}
		return p.readWord(&r, next, next <= covered && p.tokens[len(p.tokens)-1].first+1 < next)
	}
	last, err := p.wordNumber("ID", to)
	if err != nil {
		return err
	}
	if last < next || next <= covered {
		return fmt.Errorf("the range %s is reversed or overlaps the one before", r[idColumn])
	}
	p.tokens = append(p.tokens, token{form: written, first: next - 1, end: last, joinsNext: lacksSpace(r[miscColumn])})
	return nil
}

func (p *blockParser) readWord(r *row, id int32, continues bool) error {
	word := sentence.Token{
		Form: r[formColumn], Lemma: Value(r[lemmaColumn]), UPOS: Value(r[uposColumn]), XPOS: Value(r[xposColumn]),
		Feats: Value(r[featsColumn]), Deprel: Value(r[deprelColumn]), ContinuesToken: continues,
	}
	var err error
	if Value(r[headColumn]) == "" {
		p.s.HasTree = false
	} else if word.Head, err = p.wordNumber("HEAD", r[headColumn]); err != nil {
		return err
	}
	p.s.Tokens = append(p.s.Tokens, word)
	if deps := Value(r[depsColumn]); deps != "" {
		p.s.HasGraph = true
		for dep := range strings.SplitSeq(deps, "|") {
			if err := p.readArc("DEPS", dep, id, sentence.FromParser); err != nil {
				return err
			}
		}
	}
	return p.readMisc(r[miscColumn], id)
}

func (p *blockParser) readArc(column, text string, dependent int32, origin sentence.Origin) error {
	from, label, _ := strings.Cut(text, ":")
	if label == "" {
		return fmt.Errorf("%s holds %.40q where head:label is due", column, text)
	}
	if isEmptyNode(from) {
		return nil
	}
	head, err := p.wordNumber("the head in "+column, from)
	if origin == sentence.FromTrace {
		label = unescape(label)
	}
	p.s.Arcs = append(p.s.Arcs, sentence.Arc{Head: head, Dependent: dependent, Label: label, Origin: origin, Confidence: 1})
	return err
}

func (p *blockParser) wordNumber(what, text string) (int32, error) {
	n, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		return 0, fmt.Errorf("%s is %.40q where a word's number is due", what, text)
	}
	p.furthest = max(p.furthest, int32(n))
	return int32(n), nil
}

func isEmptyNode(id string) bool {
	word, node, found := strings.Cut(id, ".")
	return found && word != "" && node != "" && strings.Trim(word+node, "0123456789") == ""
}

func lacksSpace(misc string) bool {
	for attribute := range strings.SplitSeq(misc, "|") {
		if attribute == noSpaceAfter {
			return true
		}
	}
	return false
}

// Value reads a column in which "_" stands for nothing.
func Value(column string) string {
	if column == "_" {
		return ""
	}
	return column
}
