package tracetest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// Contradiction returns the first way in which a row's traces and its UD graph disagree, or nil.
func Contradiction(s *sentence.Sentence) error {
	for _, t := range s.Traces {
		if t.Referent == nil {
			continue
		}
		at := slices.IndexFunc(s.Arcs, func(a sentence.Arc) bool { return a.Head == t.Governor && a.Dependent == *t.Referent })
		if at < 0 {
			return fmt.Errorf("%s at %d has no arc from %d to %d", t.Type, t.Position, t.Governor, *t.Referent)
		}
		if label := s.Arcs[at].Label; !namesRole(t, label) {
			return fmt.Errorf("%s at %d leads to %s", t.Type, t.Position, label)
		}
	}
	for i, arc := range s.Arcs {
		if arc.Origin != sentence.FromTrace {
			continue
		}
		if !slices.ContainsFunc(s.Traces, func(t sentence.Trace) bool {
			return t.Governor == arc.Head && t.Referent != nil && *t.Referent == arc.Dependent
		}) {
			return fmt.Errorf("the arc %+v has no trace", arc)
		}
		for j, other := range s.Arcs {
			if i != j && other.Head == arc.Head && (other.Dependent == arc.Dependent || competes(s, arc, other)) {
				return fmt.Errorf("the arc %+v contradicts %+v", arc, other)
			}
		}
	}
	return nil
}

func relation(label string) string {
	base, _, _ := strings.Cut(label, ":")
	return base
}

// namesRole holds a noun's gap to its place: a subject's stands before its governor, and a moved object's after it.
func namesRole(t sentence.Trace, label string) bool {
	isSubject := slices.Contains([]string{"nsubj", "csubj", "expl"}, relation(label))
	switch t.Type {
	case "NP-NP", "PRO-NP":
		return isSubject
	case "WH-NP":
		return isSubject == (t.Position < t.Governor)
	}
	return true
}

// competes reports whether two arcs give a word two subjects or two objects. Conjuncts and relative pronouns do not count.
func competes(s *sentence.Sentence, a, b sentence.Arc) bool {
	role := relation(a.Label)
	if role != relation(b.Label) || role != "nsubj" && role != "obj" || b.Label == "nsubj:outer" {
		return false
	}
	first := func(w int32) int32 {
		if t := s.Tokens[w-1]; t.Deprel == "conj" {
			return t.Head
		}
		return w
	}
	other := s.Tokens[b.Dependent-1]
	return first(a.Dependent) != first(b.Dependent) && !strings.HasPrefix(other.XPOS, "W") && other.Form != "that"
}
