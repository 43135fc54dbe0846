package treebank

import (
	"slices"

	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
	"github.com/arcmill/arcmill/sentence"
)

// DeriveTraces gives an English UD sentence the traces that its graph implies, without antecedents.
// TraceTypes then lists the types that the graph settles, which differ from sentence to sentence.
// It leaves alone a sentence that has traces already, or lacks a tree or Penn tags.
func DeriveTraces(s *Sentence) {
	hasPennTag := func(t sentence.Token) bool { return udtree.TagOf(t.XPOS) != udtree.OtherTag }
	if s.HasTraces || !s.HasSyntax || !slices.ContainsFunc(s.Tokens, hasPennTag) {
		return
	}
	var tree udtree.Tree
	tree.Reset(&s.Sentence)
	sites, doubt := udtree.Find(&tree, nil)
	s.Traces, s.TraceTypes = nil, doubt.Settled()
	s.HasTraces = len(s.TraceTypes) > 0
	for _, site := range sites {
		if slices.Contains(s.TraceTypes, site.Type) {
			s.Traces = append(s.Traces, sentence.Trace{Type: site.Type, Position: site.Position, Governor: site.Governor})
		}
	}
}
