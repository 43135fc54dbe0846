package evaluate

import (
	"fmt"
	"slices"

	"github.com/arcmill/arcmill/internal/learn/corefcorpus"
	"github.com/arcmill/arcmill/internal/learn/metric"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/sentence"
)

// Report holds every score that the gold annotation allows.
type Report struct {
	// Model is the id of the model that was run, if one was.
	Model string `json:"model,omitempty"`
	// ModelLabelled says that the gold side was itself made by a model.
	ModelLabelled bool                    `json:"gold_is_model_labelled,omitempty"`
	UD            map[string]metric.Count `json:"ud,omitempty"`
	Tree          *metric.ArcScores       `json:"tree,omitempty"`
	Graph         *metric.ArcScores       `json:"graph,omitempty"`
	Traces        *metric.TraceScores     `json:"traces,omitempty"`
	Entities      *EntityScores           `json:"entities,omitempty"`
	Links         *LinkScores             `json:"links,omitempty"`
	// Notes says what could not be scored, and why.
	Notes []string `json:"notes,omitempty"`

	udOrder []string
}

// annotation says which layers a side has.
type annotation struct{ upos, xpos, feats, lemmas, tree bool }

func annotationOf(sentences []*sentence.Sentence) (a annotation) {
	for _, s := range sentences {
		for i := range s.Tokens {
			t := &s.Tokens[i]
			a = annotation{a.upos || t.UPOS != "", a.xpos || t.XPOS != "", a.feats || t.Feats != "", a.lemmas || t.Lemma != "", a.tree || t.Deprel != ""}
		}
	}
	return a
}

// Compare scores a parse of the gold's text.
func Compare(gold []treebank.Sentence, system []*sentence.Sentence) (*Report, error) {
	rows := treebank.Rows(gold)
	u, err := metric.UD(rows, system)
	if err != nil {
		return nil, fmt.Errorf("%w; score a parse of the gold's own text", err)
	}
	some := func(has func(treebank.Sentence) bool) bool { return slices.ContainsFunc(gold, has) }
	r := &Report{UD: map[string]metric.Count{}, ModelLabelled: some(func(s treebank.Sentence) bool { return s.ModelLabelled })}
	has, hasGraph := annotationOf(rows), some(func(s treebank.Sentence) bool { return s.HasGraph })
	r.addUD(u, has, hasGraph)

	hasSyntax := func(s *treebank.Sentence) bool { return s.HasSyntax }
	if has.tree && some(func(s treebank.Sentence) bool { return !s.HasSyntax }) {
		r.Notes = append(r.Notes, "Some gold sentences have no tree, and count as wrong in UAS, LAS and the scores made from them.")
	}
	if err := metric.SameWords(rows, system); err != nil {
		r.Notes = append(r.Notes, fmt.Sprintf("Arcs by label, exact match, traces, entities and chains need the gold words: %v.", err))
		return r, nil
	}
	if has.tree {
		r.Tree = new(metric.Tree(where(gold, system, hasSyntax)))
	}
	if hasGraph {
		r.Graph = new(metric.Graph(where(gold, system, hasSyntax)))
	}
	if g, s := where(gold, system, func(s *treebank.Sentence) bool { return s.HasTraces && s.TraceTypes == nil }); len(g) > 0 {
		r.Traces = new(metric.Traces(g, s))
	}
	r.Entities = Entities(pointers(gold), system)
	if documents, err := corefcorpus.FromTreebank(gold); err != nil {
		r.Notes = append(r.Notes, fmt.Sprintf("Chains cannot be scored: %v.", err))
	} else if documents != nil {
		links, err := CompareLinks(documents, system)
		if err != nil {
			return nil, err
		}
		r.Links, r.Notes = links.Links, append(r.Notes, links.Notes...)
	}
	return r, nil
}

// where returns the pairs of sentences whose gold side passes a test.
func where(gold []treebank.Sentence, system []*sentence.Sentence, keep func(*treebank.Sentence) bool) (g, s []*sentence.Sentence) {
	for i := range gold {
		if keep(&gold[i]) {
			g, s = append(g, &gold[i].Sentence), append(s, system[i])
		}
	}
	return g, s
}

func (r *Report) addUD(u metric.UDScores, has annotation, hasGraph bool) {
	add := func(name string, c metric.Count, annotated bool) {
		if annotated {
			r.UD[name], r.udOrder = c, append(r.udOrder, name)
		}
	}
	add("Tokens", u.Tokens, true)
	add("Sentences", u.Sentences, true)
	add("Words", u.Words, true)
	add("UPOS", u.UPOS, has.upos)
	add("XPOS", u.XPOS, has.xpos)
	add("UFeats", u.UFeats, has.feats)
	add("AllTags", u.AllTags, has.upos && has.feats)
	add("Lemmas", u.Lemmas, has.lemmas)
	add("UAS", u.UAS, has.tree)
	add("LAS", u.LAS, has.tree)
	add("CLAS", u.CLAS, has.tree && has.upos)
	add("MLAS", u.MLAS, has.tree && has.upos)
	add("BLEX", u.BLEX, has.tree && has.upos && has.lemmas)
	add("ELAS", u.ELAS, hasGraph)
	add("EULAS", u.EULAS, hasGraph)
}
