// Package rowtest writes rows for tests in a few words.
package rowtest

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/arcmill/arcmill/sentence"
)

// Tree builds a row from words written as "form/UPOS/head/deprel". Its graph is a copy of its tree.
// It panics on any other input.
func Tree(words string) sentence.Sentence {
	row := sentence.Sentence{Status: sentence.OK}
	var forms []string
	start := int32(0)
	for i, word := range strings.Fields(words) {
		fields := strings.Split(word, "/")
		head, err := strconv.Atoi(fields[2])
		if err != nil {
			panic(err)
		}
		end := start + int32(utf8.RuneCountInString(fields[0]))
		row.Tokens = append(row.Tokens, sentence.Token{
			Form: fields[0], UPOS: fields[1], Head: int32(head), Deprel: fields[3], CharStart: start, CharEnd: end,
		})
		row.Arcs = append(row.Arcs, Arc(int32(head), int32(i+1), fields[3]))
		forms, start = append(forms, fields[0]), end+1
	}
	row.Text, row.CharEnd = strings.Join(forms, " "), int64(max(0, start-1))
	return row
}

// Arc is an arc that the parser is sure of.
func Arc(head, dependent int32, label string) sentence.Arc {
	return sentence.Arc{Head: head, Dependent: dependent, Label: label, Origin: sentence.FromParser, Confidence: 1}
}

// Bound is a trace whose antecedent is the words [start, end).
func Bound(kind string, position, governor, start, end, referent int32) sentence.Trace {
	return sentence.Trace{
		Type: kind, Position: position, Governor: governor, AntecedentStart: &start, AntecedentEnd: &end, Referent: &referent,
	}
}
