// Package draw draws parsed sentences: tree arcs above the words, entities and further arcs below, and traces in their gaps.
// The mentions of one chain share a colour.
package draw

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/base/printable"
	"github.com/arcmill/arcmill/sentence"
)

// figure is what every format draws: a row of cells, and links between them.
type figure struct {
	cells        []cell
	above, below []link
	entities     []entity
	notes        []note
}

// entity covers the cells from first to last. The first has its type.
type entity struct{ first, last int }

// cell is a word, or the gap of a trace.
type cell struct {
	text, tag string
	// entity is the type of the entity that starts here, if one does.
	entity string
	// word counts from 1, and is 0 for a gap.
	word int
	// detail is shown on hover.
	detail string
	// chain is that of the innermost mention around a word.
	chain chain
}

func (c cell) name() string {
	if c.word == 0 {
		return c.text
	}
	return fmt.Sprintf("%s (%d)", c.text, c.word)
}

type linkKind string

// The kinds of link are also class names in SVG.
const (
	treeArc        linkKind = "tree"
	graphArc       linkKind = "graph"
	traceArc       linkKind = "trace"
	antecedentLine linkKind = "antecedent"
)

// link points from one cell to another. The root's link points from a cell to itself.
type link struct {
	kind          linkKind
	from, to      int
	label, detail string
	// The cells [spanStart, spanEnd) are the whole of an antecedent.
	spanStart, spanEnd int
}

func (l link) left() int    { return min(l.from, l.to) }
func (l link) right() int   { return max(l.from, l.to) }
func (l link) isRoot() bool { return l.from == l.to }

// builder turns a row into a figure.
type builder struct {
	figure
	row *sentence.Sentence
	// wordCell is indexed by word number, and gapCell like row.Traces.
	wordCell, gapCell []int
}

// newFigure takes the chain of each of the row's mentions.
func newFigure(row *sentence.Sentence, chains []chain) (figure, error) {
	if err := checkReferences(row); err != nil {
		return figure{}, fmt.Errorf("cannot draw sentence %d of %q: %w", row.Index, row.DocID, err)
	}
	b := builder{row: row, wordCell: make([]int, len(row.Tokens)+1), gapCell: make([]int, len(row.Traces))}
	b.addCells()
	b.addArcs()
	for _, e := range row.Entities {
		first := b.wordCell[e.Start+1]
		b.cells[first].entity, b.entities = cmp.Or(shown(e.Type), "?"), append(b.entities, entity{first, b.wordCell[e.End]})
	}
	for i := range row.Traces {
		b.addAntecedent(i)
	}
	for w, i := range innermost(row) {
		if c := &b.cells[b.wordCell[w+1]]; i >= 0 {
			c.chain, c.detail = chains[i], c.detail+"\n"+describeMention(row, row.Mentions[i], chains[i])
		}
	}
	b.notes = notesOn(row, chains)
	return b.figure, nil
}

// checkReferences guards against rows that another program wrote or changed.
func checkReferences(row *sentence.Sentence) error {
	var numbers []int32
	for _, token := range row.Tokens {
		numbers = append(numbers, token.Head)
	}
	for _, arc := range row.Arcs {
		numbers = append(numbers, arc.Head, arc.Dependent, arc.Dependent-1)
	}
	for _, e := range row.Entities {
		numbers = append(numbers, e.Start, e.End, e.End-e.Start-1) // the last is negative for an entity without words
	}
	for _, m := range row.Mentions {
		numbers = append(numbers, m.Start, m.End, m.End-m.Start-1)
	}
	for _, q := range row.Quotes {
		numbers = append(numbers, q.Start, q.End, q.End-q.Start-1)
	}
	for _, trace := range row.Traces {
		numbers = append(numbers, trace.Position, trace.Governor)
		for _, optional := range []*int32{trace.AntecedentStart, trace.AntecedentEnd, trace.Referent} {
			if optional != nil {
				numbers = append(numbers, *optional)
			}
		}
	}
	if slices.ContainsFunc(numbers, func(n int32) bool { return n < 0 || int(n) > len(row.Tokens) }) {
		return fmt.Errorf("it refers to a word outside its %d words", len(row.Tokens))
	}
	return nil
}

func (b *builder) addCells() {
	for position := 0; position <= len(b.row.Tokens); position++ {
		for i, trace := range b.row.Traces {
			if int(trace.Position) == position {
				b.gapCell[i] = len(b.cells)
				b.cells = append(b.cells, cell{text: "[" + shown(trace.Type) + "]", detail: b.describeTrace(trace)})
			}
		}
		if position < len(b.row.Tokens) {
			token := b.row.Tokens[position]
			tag := cmp.Or(token.UPOS, token.XPOS)
			detail := printable.Line(shown(token.Lemma) + " " + token.XPOS + " " + token.Feats)
			b.wordCell[position+1] = len(b.cells)
			b.cells = append(b.cells, cell{text: shown(token.Form), tag: shown(tag), word: position + 1, detail: detail})
		}
	}
}

func (b *builder) describeTrace(trace sentence.Trace) string {
	var parts []string
	if trace.Referent != nil && *trace.Referent > 0 {
		parts = append(parts, "stands for "+b.name(*trace.Referent))
	}
	if trace.Governor > 0 {
		parts = append(parts, "governed by "+b.name(trace.Governor))
	}
	return strings.Join(parts, ", ")
}

func (b *builder) name(word int32) string {
	return cell{text: shown(b.row.Tokens[word-1].Form), word: int(word)}.name()
}

// addArcs draws an arc of the graph once: in the tree when it repeats or refines a tree arc (obl:from), or else below.
func (b *builder) addArcs() {
	for i, token := range b.row.Tokens {
		b.above = append(b.above, b.arc(treeArc, token.Head, int32(i+1), token.Deprel))
	}
	for _, arc := range b.row.Arcs {
		drawn := b.arc(graphArc, arc.Head, arc.Dependent, arc.Label)
		drawn.detail = fmt.Sprintf("confidence %.2f", arc.Confidence)
		token, inTree := b.row.Tokens[arc.Dependent-1], &b.above[arc.Dependent-1]
		switch {
		case arc.Origin == sentence.FromTrace:
			drawn.kind = traceArc
		case arc.Head == token.Head && strings.HasPrefix(arc.Label+":", token.Deprel+":") && inTree.detail == "":
			inTree.label, inTree.detail = drawn.label, drawn.detail
			continue
		}
		b.below = append(b.below, drawn)
	}
}

func (b *builder) arc(kind linkKind, head, dependent int32, label string) link {
	if head == 0 {
		head = dependent
	}
	return link{kind: kind, from: b.wordCell[head], to: b.wordCell[dependent], label: shown(label)}
}

// addAntecedent links a gap to the head of its antecedent, to the gap that is its antecedent, or else to its referent.
func (b *builder) addAntecedent(i int) {
	trace := b.row.Traces[i]
	line := link{kind: antecedentLine, from: b.gapCell[i], to: -1, detail: b.describeTrace(trace)}
	if trace.Referent != nil && *trace.Referent > 0 {
		line.to = b.wordCell[*trace.Referent]
	}
	if start, end := trace.AntecedentStart, trace.AntecedentEnd; start != nil && end != nil {
		if *start < *end {
			line.to = b.wordCell[b.headOf(*start, *end)]
			line.spanStart, line.spanEnd = b.wordCell[*start+1], b.wordCell[*end]+1
		} else if other := b.otherGapAt(*start, i); other >= 0 {
			line.to = other
		}
	}
	if line.to >= 0 {
		b.below = append(b.below, line)
	}
}

// headOf returns the first word in [start, end), punctuation aside, whose own head lies outside.
func (b *builder) headOf(start, end int32) int32 {
	for word := start + 1; word <= end; word++ {
		if token := b.row.Tokens[word-1]; (token.Head <= start || token.Head > end) && token.Deprel != "punct" {
			return word
		}
	}
	return end
}

func (b *builder) otherGapAt(position int32, except int) int {
	for i, trace := range b.row.Traces {
		if i != except && trace.Position == position {
			return b.gapCell[i]
		}
	}
	return -1
}
