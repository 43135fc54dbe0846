package tracetest

import (
	_ "embed"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

//go:embed cases.tsv
var cases string

// Case is a model-written sentence with one link that a parse should have. No model is trained on these.
type Case struct {
	Kind string
	// Text has a space between words.
	Text, Predicate, Argument string
	// Role is subject, object, oblique or report, or none if the two words must not be linked. A passive's subject is its object,
	// and its agent its subject.
	Role string
}

// Cases returns the cases, with those of one kind together.
func Cases() (all []Case) {
	for line := range strings.Lines(cases) {
		f := strings.Split(strings.TrimSpace(line), "\t")
		all = append(all, Case{f[0], f[1], f[2], f[3], f[4]})
	}
	return all
}

// Words returns the case's sentence, ready to be parsed.
func (c Case) Words() *sentence.Sentence {
	s := new(sentence.Sentence)
	for form := range strings.FieldsSeq(c.Text) {
		s.Tokens = append(s.Tokens, sentence.Token{Form: form})
	}
	return s
}

// HoldsIn reports whether a parse links the two words in the right role, and in no other.
func (c Case) HoldsIn(s *sentence.Sentence) bool {
	found := "none"
	for _, arc := range s.Arcs {
		if arc.Head == 0 || s.Tokens[arc.Head-1].Form != c.Predicate || s.Tokens[arc.Dependent-1].Form != c.Argument {
			continue
		}
		role := logicalRoles[relation(arc.Label)]
		if role == "subject" && (strings.Contains(arc.Label, ":pass") || strings.Contains(s.Tokens[arc.Head-1].Feats, "Voice=Pass")) {
			role = "object"
		}
		if arc.Label == "obl:agent" {
			role = "subject"
		}
		if role == "report" && !slices.ContainsFunc(s.Traces, func(t sentence.Trace) bool { return t.Type == "WH-S" && t.Governor == arc.Head }) {
			role = "complement"
		}
		if role != "" {
			found = role
		}
	}
	return found == c.Role
}

var logicalRoles = map[string]string{"nsubj": "subject", "obj": "object", "iobj": "object", "obl": "oblique", "ccomp": "report"}
