package pennud

import (
	"cmp"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

type link struct {
	head, dependent int32
	label           string
}

// facts is what an enhanced graph needs to know beyond its tree.
type facts struct {
	// links are the arcs of shared objects and of the gaps in bare and free relative clauses.
	links []link
	// references lead from nouns to their relative pronouns.
	references []link
	// subjectControlled lists the open complements whose subject is their governor's subject, even beside an object.
	subjectControlled []int32
}

type enhancer struct {
	// words is indexed by word number.
	words []sentence.Token
	arcs  []link
	facts
}

// enhance returns the enhanced graph of a tree, as EWT would draw it.
func enhance(tokens []sentence.Token, known facts) []sentence.Arc {
	e := enhancer{words: slices.Concat([]sentence.Token{{Head: unattached}}, tokens), facts: known}
	for w := int32(1); int(w) < len(e.words); w++ {
		e.add(e.words[w].Head, w, e.withMarker(e.words[w].Deprel, w))
	}
	for _, l := range e.links {
		e.add(l.head, l.dependent, l.label)
	}
	for _, reference := range e.references {
		e.replacePronoun(reference.head, reference.dependent)
	}
	e.shareWithConjuncts()
	e.shareSubjects(0)
	slices.SortFunc(e.arcs, func(a, b link) int { return int(cmp.Or(a.dependent-b.dependent, a.head-b.head)) })
	arcs := make([]sentence.Arc, len(e.arcs))
	for i, l := range e.arcs {
		arcs[i] = sentence.Arc{Head: l.head, Dependent: l.dependent, Label: l.label, Origin: sentence.FromParser, Confidence: 1}
	}
	return arcs
}

func (e *enhancer) add(head, dependent int32, label string) {
	if head != dependent && !slices.ContainsFunc(e.arcs, func(l link) bool { return l.head == head && l.dependent == dependent }) {
		e.arcs = append(e.arcs, link{head, dependent, label})
	}
}

func (e *enhancer) children(head int32, labels ...string) (found []int32) {
	for w, t := range e.words {
		if t.Head == head && (labels == nil || slices.Contains(labels, t.Deprel)) {
			found = append(found, int32(w))
		}
	}
	return found
}

// withMarker adds to a label the preposition or conjunction of a word, as in "obl:because_of".
func (e *enhancer) withMarker(label string, word int32) string {
	var markers []int32
	switch label {
	case "obl", "nmod":
		markers = e.children(word, "case")
	case "acl", "advcl":
		markers = e.children(word, "mark", "case")
		if adverbs := e.children(word, "advmod"); markers == nil && label == "advcl" && adverbs != nil && strings.EqualFold(e.words[adverbs[0]].Form, "when") {
			markers = adverbs[:1]
		}
	case "conj":
		markers = e.conjunctionOf(word)
	}
	if len(markers) == 0 {
		return label
	}
	marker := markers[len(markers)-1]
	var names []string
	for _, w := range append([]int32{marker}, e.children(marker, "fixed")...) {
		names = append(names, strings.ToLower(e.words[w].Form))
	}
	name := strings.Join(names, "_")
	if spelled := spelledMarkers[name]; spelled != "" {
		name = spelled
	}
	if strings.Trim(name, "abcdefghijklmnopqrstuvwxyz_") != "" {
		return label
	}
	return label + ":" + name
}

var spelledMarkers = map[string]string{"&": "and", "@": "at", "na": "to", "ta": "to", "vs": "versus", "vs.": "versus", "v.": "versus"}

// conjunctionOf returns the conjunction of a conjunct, or else that of the next one that has any.
func (e *enhancer) conjunctionOf(word int32) []int32 {
	for _, conjunct := range e.children(e.words[word].Head, "conj") {
		if found := e.children(conjunct, "cc"); conjunct >= word && found != nil {
			return found[:1]
		}
	}
	return nil
}

// replacePronoun gives a noun the roles of its relative pronoun.
func (e *enhancer) replacePronoun(noun, pronoun int32) {
	for _, l := range slices.Clone(e.arcs) {
		if l.dependent == pronoun {
			if l.label == "advmod" {
				l.label = "obl"
			}
			e.add(l.head, noun, l.label)
		}
	}
	e.arcs = slices.DeleteFunc(e.arcs, func(l link) bool { return l.dependent == pronoun })
	e.add(noun, pronoun, "ref")
}

// shareWithConjuncts gives later conjuncts the roles of the first.
func (e *enhancer) shareWithConjuncts() {
	for w, t := range e.words {
		if t.Deprel != "conj" {
			continue
		}
		for _, l := range slices.Clone(e.arcs) {
			base, _, _ := strings.Cut(l.label, ":")
			if l.dependent != t.Head || base == "root" || base == "conj" || base == "parataxis" || base == "ref" {
				continue
			}
			if own := e.withMarker(base, int32(w)); own != base && !strings.HasSuffix(l.label, ":relcl") && l.label != "obl:agent" {
				l.label = own
			}
			e.add(l.head, int32(w), l.label)
		}
	}
}

// shareSubjects hands subjects down from a word to its conjuncts and open complements, and on to theirs.
func (e *enhancer) shareSubjects(head int32) {
	for _, w := range e.children(head) {
		switch label := e.words[w].Deprel; {
		case e.dependents(w, "nsubj", "csubj", "expl") != nil:
		case label == "xcomp" || label == "conj" && e.words[head].Deprel == "xcomp" && e.isPredicate(w) && !e.isFinite(w):
			e.control(w)
		case label == "conj" && e.isPredicate(w):
			for _, subject := range e.dependents(head, "nsubj", "csubj") {
				if subject.dependent < w {
					e.add(w, subject.dependent, e.subjectLabel(subject.label, w))
				}
			}
		}
		e.shareSubjects(w)
	}
}

func (e *enhancer) control(complement int32) {
	first := complement
	if e.words[first].Deprel == "conj" {
		first = e.words[first].Head
	}
	governor := e.words[first].Head
	controllers := e.dependents(governor, "obj", "iobj")
	if controllers == nil || slices.Contains(e.subjectControlled, first) {
		controllers = e.dependents(governor, "nsubj")
	}
	for _, controller := range controllers {
		e.add(complement, controller.dependent, "nsubj:xsubj")
	}
}

// dependents returns the arcs from a word that have one of the labels, or a subtype of it.
func (e *enhancer) dependents(head int32, labels ...string) (found []link) {
	for _, l := range e.arcs {
		if base, _, _ := strings.Cut(l.label, ":"); l.head == head && slices.Contains(labels, base) {
			found = append(found, l)
		}
	}
	return found
}

func (e *enhancer) isPredicate(w int32) bool {
	tag := e.words[w].XPOS
	return strings.HasPrefix(tag, "VB") || strings.HasPrefix(tag, "JJ") || tag == "MD" || e.children(w, "cop") != nil
}

func (e *enhancer) isFinite(w int32) bool {
	return slices.ContainsFunc(append(e.children(w, "aux", "aux:pass", "cop"), w), func(verb int32) bool {
		return slices.Contains([]string{"VBD", "VBP", "VBZ", "MD"}, e.words[verb].XPOS)
	})
}

// subjectLabel fits a shared subject's label to the voice of a later conjunct.
func (e *enhancer) subjectLabel(label string, conjunct int32) string {
	base, subtype, _ := strings.Cut(label, ":")
	sharesAuxiliary := e.words[conjunct].XPOS == "VBN" && e.children(conjunct, "aux", "cop") == nil
	switch {
	case subtype == "xsubj" || subtype == "outer":
		return label
	case e.children(conjunct, "aux:pass") != nil || sharesAuxiliary && subtype == "pass":
		return base + ":pass"
	}
	return base
}
