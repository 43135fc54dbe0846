// Package tracetest lets tests write parsed sentences and traces as short text.
package tracetest

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// Parse reads words written as form/tag/head/label, or with a lemma as form=lemma/tag/head/label.
// Further parts, each head:label, are further arcs. A word such as <WH-NP> is a trace, and <NP-NP:0-2> has an antecedent.
func Parse(text string) *sentence.Sentence {
	s := &sentence.Sentence{Status: sentence.OK}
	arc := func(head, label string) int32 {
		s.Arcs = append(s.Arcs, sentence.Arc{Head: number(head), Dependent: int32(len(s.Tokens)) + 1, Label: label, Origin: sentence.FromParser, Confidence: 1})
		return number(head)
	}
	for word := range strings.FieldsSeq(text) {
		if word[0] == '<' {
			kind, span, bound := strings.Cut(strings.Trim(word, "<>"), ":")
			trace := sentence.Trace{Type: kind, Position: int32(len(s.Tokens))}
			if start, end, _ := strings.Cut(span, "-"); bound {
				trace.AntecedentStart, trace.AntecedentEnd = new(number(start)), new(number(end))
			}
			s.Traces = append(s.Traces, trace)
			continue
		}
		parts := strings.Split(word, "/")
		form, lemma, _ := strings.Cut(parts[0], "=")
		token := sentence.Token{Form: form, Lemma: lemma, XPOS: parts[1], Head: arc(parts[2], parts[3]), Deprel: parts[3]}
		for _, further := range parts[4:] {
			head, label, _ := strings.Cut(further, ":")
			arc(head, label)
		}
		s.Tokens = append(s.Tokens, token)
	}
	return s
}

func number(text string) int32 {
	n, err := strconv.ParseInt(text, 10, 32)
	if err != nil {
		panic(err)
	}
	return int32(n)
}

// Show writes a sentence's words with its traces among them, as in "Sam was seen <NP-NP Sam>".
// An antecedent that is itself a trace is shown as its position, as in <WH-NP @2>.
func Show(s *sentence.Sentence) string {
	var forms, shown []string
	for _, t := range s.Tokens {
		forms = append(forms, t.Form)
	}
	for position := range len(forms) + 1 {
		for _, t := range s.Traces {
			switch {
			case int(t.Position) != position:
			case t.AntecedentStart == nil:
				shown = append(shown, "<"+t.Type+">")
			case *t.AntecedentStart == *t.AntecedentEnd:
				shown = append(shown, fmt.Sprintf("<%s @%d>", t.Type, *t.AntecedentStart))
			default:
				shown = append(shown, "<"+t.Type+" "+strings.Join(forms[*t.AntecedentStart:*t.AntecedentEnd], " ")+">")
			}
		}
		shown = append(shown, forms[position:min(position+1, len(forms))]...)
	}
	return strings.Join(shown, " ")
}

// Links writes the arcs that are not in the tree, as in "seen NP-OBJ Sam", with a star before a trace arc.
func Links(s *sentence.Sentence) string {
	var links []string
	for _, arc := range s.Arcs {
		if word := s.Tokens[arc.Dependent-1]; arc.Head != 0 && (arc.Head != word.Head || arc.Label != word.Deprel) {
			link := s.Tokens[arc.Head-1].Form + " " + arc.Label + " " + word.Form
			if arc.Origin == sentence.FromTrace {
				link = "*" + link
			}
			links = append(links, link)
		}
	}
	return strings.Join(links, ", ")
}
