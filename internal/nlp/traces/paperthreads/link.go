package paperthreads

import (
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/nlp/traces/tracetype"
	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
	"github.com/arcmill/arcmill/sentence"
)

// Link writes the traces to plain, whose tree came from Strip, and gives each antecedent its trace's head as a further head.
//
// The parser arcs stay acyclic. A link that would close a cycle, as from a relative clause to its noun, is a trace arc.
func (s *Sentence) Link(plain *sentence.Sentence, antecedents []int32) {
	var tree udtree.Tree
	tree.Reset(&s.Sentence)
	numbers := s.wordCounts()
	plain.Traces = nil
	for i := int32(1); i <= tree.Len(); i++ {
		if !s.isTrace(i) {
			continue
		}
		t := sentence.Trace{Type: s.Types[i-1], Position: numbers[i], Governor: numbers[s.writtenHead(i)]}
		if t.Governor == 0 {
			t.Governor = max(t.Position, 1)
		}
		label, a := bare(s.token(i).Deprel), antecedents[i]
		if a != 0 {
			start, end := udtree.Trim(plain.Tokens, numbers[tree.Words[a].Left-1], numbers[tree.Words[a].Right])
			t.AntecedentStart, t.AntecedentEnd = &start, &end
			if !s.isTrace(a) {
				t.Referent = new(numbers[a])
				addHead(plain, t.Governor, numbers[a], label)
			}
		} else if t.Type == tracetype.BoundNP {
			t.Type = tracetype.FreeNP
		}
		if noun := s.relativised(&tree, i, a); noun != 0 {
			t.Referent = new(numbers[noun])
			if a != 0 || t.Type == tracetype.FreeNP {
				addArc(plain, t.Governor, numbers[noun], label, sentence.FromTrace)
			}
		}
		plain.Traces = append(plain.Traces, t)
	}
}

// relativised returns the noun that a trace stands for by way of a relative clause, full or reduced, or 0.
func (s *Sentence) relativised(tree *udtree.Tree, trace, antecedent int32) int32 {
	operator := antecedent
	if operator == 0 {
		operator = trace
	}
	clause := tree.Words[operator].Head
	noun := tree.Words[clause].Head
	if noun == 0 || noun > operator || s.isTrace(noun) || tree.Words[noun].Tag&(udtree.Noun|udtree.Pronoun|udtree.Determiner|udtree.Number) == 0 {
		return 0
	}
	label := bare(s.token(operator).Deprel)
	isPronoun := strings.HasPrefix(label, "WH") && (s.isTrace(operator) || tree.Words[operator].Tag != udtree.Noun)
	if isPronoun || s.isTrace(operator) && label == "NP-OBJ" && tree.Words[clause].Tag == udtree.Participle {
		return noun
	}
	return 0
}

// addHead adds a further head. A moved phrase that already hangs from that head takes its trace's label in the graph.
func addHead(s *sentence.Sentence, head, dependent int32, label string) {
	switch i := arcIndex(s, head, dependent); {
	case i >= 0:
		if category, function := categoryAndFunction(s.Arcs[i].Label); strings.HasPrefix(category, "WH") || function == "TPC" {
			s.Arcs[i].Label = label
		}
	case reaches(s, dependent, head):
		addArc(s, head, dependent, label, sentence.FromTrace)
	default:
		addArc(s, head, dependent, label, sentence.FromParser)
	}
}

// addArc gives the new arc the confidence of the weaker of its two words' places in the tree.
func addArc(s *sentence.Sentence, head, dependent int32, label string, origin sentence.Origin) {
	if head == dependent || arcIndex(s, head, dependent) >= 0 {
		return
	}
	confidence := float32(1)
	for _, arc := range s.Arcs {
		if arc.Dependent == head || arc.Dependent == dependent {
			confidence = min(confidence, arc.Confidence)
		}
	}
	s.Arcs = append(s.Arcs, sentence.Arc{Head: head, Dependent: dependent, Label: label, Origin: origin, Confidence: confidence})
}

func arcIndex(s *sentence.Sentence, head, dependent int32) int {
	return slices.IndexFunc(s.Arcs, func(a sentence.Arc) bool { return a.Head == head && a.Dependent == dependent })
}

// reaches reports whether parser arcs lead down from one word to another.
func reaches(s *sentence.Sentence, from, to int32) bool {
	above := []int32{to}
	for i := 0; i < len(above); i++ {
		if above[i] == from {
			return true
		}
		for _, arc := range s.Arcs {
			if arc.Dependent == above[i] && arc.Origin == sentence.FromParser && !slices.Contains(above, arc.Head) {
				above = append(above, arc.Head)
			}
		}
	}
	return false
}
