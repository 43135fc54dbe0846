package recast

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/sentence"
)

// word returns a phrase of one word. Its features are left open.
func word(form, upos, xpos string) *treebank.Sentence {
	s := &treebank.Sentence{HasSyntax: true, HasGraph: true, ModelLabelled: true}
	s.Tokens = []sentence.Token{{Form: form, Lemma: strings.ToLower(form), UPOS: upos, XPOS: xpos, Deprel: "root"}}
	s.Arcs = []sentence.Arc{{Dependent: 1, Label: "root", Origin: sentence.FromParser}}
	if upos == "PROPN" {
		s.Tokens[0].Feats = "Number=Sing"
	}
	return s
}

func number(form string) *treebank.Sentence {
	s := word(form, "NUM", "CD")
	s.Tokens[0].Feats = "NumForm=Digit|NumType=Card"
	return s
}

// mark returns a punctuation mark.
func mark(form string) *treebank.Sentence {
	xpos, known := map[string]string{".": ".", "?": ".", ",": ",", ";": ",", "/": ",", "(": "-LRB-", ")": "-RRB-"}[form]
	if !known {
		xpos = ":"
	}
	return word(form, "PUNCT", xpos)
}

// marked makes a whole phrase an entity.
func marked(s *treebank.Sentence, kind string) *treebank.Sentence {
	s.Entities = []sentence.Entity{{Type: kind, End: int32(len(s.Tokens))}}
	return s
}

func clone(s *treebank.Sentence) *treebank.Sentence {
	own := *s
	own.Tokens, own.Arcs, own.Traces, own.Entities = slices.Clone(s.Tokens), slices.Clone(s.Arcs), slices.Clone(s.Traces), slices.Clone(s.Entities)
	own.ModelLabelled, own.Doubts = true, nil
	return &own
}

func rootOf(s *treebank.Sentence) int32 {
	return int32(1 + slices.IndexFunc(s.Tokens, func(t sentence.Token) bool { return t.Head == 0 }))
}

// insert puts a phrase after so many words of s, as a dependent of head. The label is the graph's, with its preposition.
func insert(s *treebank.Sentence, after int32, phrase *treebank.Sentence, head int32, label string) {
	count := int32(len(phrase.Tokens))
	shifted := func(w int32) int32 {
		if w > after {
			return w + count
		}
		return w
	}
	for i := range s.Tokens {
		s.Tokens[i].Head = shifted(s.Tokens[i].Head)
	}
	for i, arc := range s.Arcs {
		s.Arcs[i].Head, s.Arcs[i].Dependent = shifted(arc.Head), shifted(arc.Dependent)
	}
	for i, e := range s.Entities {
		s.Entities[i].Start, s.Entities[i].End = shifted(e.Start+1)-1, shifted(e.End)
	}
	for i, trace := range s.Traces {
		s.Traces[i] = sentence.Trace{Type: trace.Type, Position: shifted(trace.Position+1) - 1}
	}
	relation := label
	if !strings.HasSuffix(label, ":unmarked") {
		relation, _, _ = strings.Cut(label, ":")
	}
	for i, t := range phrase.Tokens {
		if t.Head += after; t.Head == after {
			t.Head, t.Deprel = shifted(head), relation
		}
		s.Tokens = slices.Insert(s.Tokens, int(after)+i, t)
	}
	for _, arc := range phrase.Arcs {
		if arc.Head, arc.Dependent = arc.Head+after, arc.Dependent+after; arc.Head == after {
			arc.Head, arc.Label = shifted(head), label
		}
		s.Arcs = append(s.Arcs, arc)
	}
	for _, e := range phrase.Entities {
		s.Entities = append(s.Entities, sentence.Entity{Type: e.Type, Start: e.Start + after, End: e.End + after})
	}
}

// add puts a phrase at the end of s, as a dependent of its root.
func add(s, phrase *treebank.Sentence, label string) {
	insert(s, int32(len(s.Tokens)), phrase, rootOf(s), label)
}

func finish(s *treebank.Sentence, punctuation string) { add(s, mark(punctuation), "punct") }

// relabel renames a relation of a head's dependents, in the tree and the graph.
func relabel(s *treebank.Sentence, head int32, from, to string) {
	for i, t := range s.Tokens {
		if t.Head == head && t.Deprel == from {
			s.Tokens[i].Deprel = to
		}
	}
	for i, arc := range s.Arcs {
		if arc.Head == head && arc.Label == from {
			s.Arcs[i].Label = to
		}
	}
}

func mapForms(s *treebank.Sentence, change func(string) string) {
	for i := range s.Tokens {
		s.Tokens[i].Form = change(s.Tokens[i].Form)
	}
}

// uncapitalize takes away a capital that a word has only because it began a sentence.
func uncapitalize(t *sentence.Token) {
	if lower := strings.ToLower(t.Form); t.Form == capitalized(lower) && t.Form != "I" && t.UPOS != "PROPN" && !strings.HasPrefix(t.XPOS, "NNP") {
		t.Form = lower
	}
}

func capitalize(t *sentence.Token) {
	if t.XPOS != "POS" {
		t.Form = capitalized(t.Form)
	}
}

func capitalized(word string) string {
	first, size := utf8.DecodeRuneInString(word)
	return string(unicode.ToUpper(first)) + word[size:]
}
