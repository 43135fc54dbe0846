package treebank

import (
	"io"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/internal/format/conllu"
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

// readSDP reads graphs that may have several roots, or none, and words without an arc. They have no basic tree.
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
	return s, nil
}

func isFlag(column string) bool { return column == "+" || column == "-" }
