package treebank

import (
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/internal/conllu"
	"github.com/arcmill/arcmill/sentence"
)

// sdpHeader starts a file of SemEval 2015, which has a FRAME column that the files of 2014 lack.
const sdpHeader = "#SDP 2015"

// The columns of an SDP line. One more follows for each predicate.
const (
	sdpID = iota
	sdpForm
	sdpLemma
	sdpTag
	sdpTop
	sdpPredicate
	sdpFixedColumns
)

// Unattached labels the arcs that join an SDP graph into one piece. Scores leave them out.
const Unattached = "dep:unattached"

func readSDP(in io.Reader, _ Options) ([]Sentence, error) {
	reader := conllu.NewReader(in)
	return collect(func() (Sentence, error) {
		block, err := nextBlock(reader)
		if err != nil {
			return Sentence{}, err
		}
		return parseSDP(block)
	})
}

func parseSDP(block conllu.Block) (Sentence, error) {
	s := Sentence{Line: block.Line, HasSyntax: true, HasGraph: true}
	s.Status = sentence.OK
	var (
		rows       [][]string
		lines      []int
		predicates []int32
	)
	for i, line := range block.Lines {
		if line[0] == '#' {
			if !strings.HasPrefix(line, sdpHeader) {
				s.ID = strings.TrimSpace(line[1:])
			}
			continue
		}
		row, id := splitColumns(line), int32(len(rows))+1
		if len(row) < sdpFixedColumns || !isFlag(row[sdpTop]) || !isFlag(row[sdpPredicate]) || strings.TrimSpace(row[sdpForm]) == "" {
			return s, block.Errorf(i, "an SDP line starts with ID, FORM, LEMMA, POS, and + or - for TOP and PRED")
		}
		if row[sdpID] != strconv.Itoa(int(id)) {
			return s, block.Errorf(i, "ID is %.20q where word %d is due; end each sentence with a blank line", row[sdpID], id)
		}
		rows, lines = append(rows, row), append(lines, i)
		s.Tokens = append(s.Tokens, sentence.Token{
			Form: strings.TrimSpace(row[sdpForm]), Lemma: conllu.Value(row[sdpLemma]), XPOS: conllu.Value(row[sdpTag]),
		})
		if row[sdpPredicate] == "+" {
			predicates = append(predicates, id)
		}
		if row[sdpTop] == "+" {
			s.Arcs = append(s.Arcs, goldArc(0, id, "root"))
		}
	}
	for i, row := range rows {
		frames := len(row) - sdpFixedColumns - len(predicates)
		if frames != 0 && frames != 1 || len(row) != len(rows[0]) {
			return s, block.Errorf(lines[i], "the line has %d columns, which does not fit the sentence's %d predicates", len(row), len(predicates))
		}
		for p, label := range row[sdpFixedColumns+frames:] {
			if conllu.Value(label) != "" && predicates[p] != int32(i)+1 {
				s.Arcs = append(s.Arcs, goldArc(predicates[p], int32(i)+1, label))
			}
		}
	}
	conllu.SetText(&s.Sentence, make([]bool, len(s.Tokens)))
	spanTree(&s.Sentence)
	return s, nil
}

func isFlag(column string) bool { return column == "+" || column == "-" }

// spanTree gives a basic tree to a graph that may have several roots, or none, and words without a head.
//
// The tree grows from the first root along the graph's shortest arcs. When it can grow no further, an Unattached arc
// brings in a word that is still outside: under a word that it governs if there is one, else under its nearest neighbour.
func spanTree(s *sentence.Sentence) {
	n := int32(len(s.Tokens))
	slices.SortStableFunc(s.Arcs, func(a, b sentence.Arc) int { return int(span(a) - span(b)) })
	placed, graph := make([]bool, n+1), s.Arcs
	place := func(arc sentence.Arc) {
		placed[arc.Dependent] = true
		s.Tokens[arc.Dependent-1].Head, s.Tokens[arc.Dependent-1].Deprel = arc.Head, arc.Label
	}
	join := func(head, dependent int32) {
		s.Arcs = append(s.Arcs, goldArc(head, dependent, Unattached))
		place(s.Arcs[len(s.Arcs)-1])
	}
	if root := slices.IndexFunc(graph, func(a sentence.Arc) bool { return a.Head == 0 }); root >= 0 {
		place(graph[root])
	} else {
		join(0, 1)
	}
	for range n - 1 {
		if i := slices.IndexFunc(graph, func(a sentence.Arc) bool { return placed[a.Head] && !placed[a.Dependent] }); i >= 0 {
			place(graph[i])
		} else if i := slices.IndexFunc(graph, func(a sentence.Arc) bool { return a.Head != 0 && !placed[a.Head] && placed[a.Dependent] }); i >= 0 {
			join(graph[i].Dependent, graph[i].Head)
		} else {
			join(frontier(placed))
		}
	}
}

func span(arc sentence.Arc) int32 { return max(arc.Head-arc.Dependent, arc.Dependent-arc.Head) }

// frontier returns a placed word and a neighbour that is not.
func frontier(placed []bool) (inside, outside int32) {
	word := int32(1)
	for placed[word] == placed[word+1] {
		word++
	}
	if placed[word] {
		return word, word + 1
	}
	return word + 1, word
}
