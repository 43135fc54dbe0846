package train

import (
	"maps"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/sentence"
)

// renameEntities gives a sentence's entities the types that a corpus's settings map them to, and drops the others.
func renameEntities(s *treebank.Sentence, names map[string]string) {
	if names == nil || !s.HasEntities {
		return
	}
	s.Entities = slices.DeleteFunc(s.Entities, func(e sentence.Entity) bool { return names[e.Type] == "" })
	for i := range s.Entities {
		s.Entities[i].Type = names[s.Entities[i].Type]
	}
	s.EntityTypes = slices.Compact(slices.Sorted(maps.Values(names)))
}

// lendEntities moves the entities of a corpus that has nothing else onto the sentences of earlier corpora that have the
// same words, so that an epoch reads such a sentence once. It returns the sentences that are left.
func lendEntities(from []*treebank.Sentence, earlier corpora) []*treebank.Sentence {
	key := func(s *treebank.Sentence) string {
		return strings.Join(each(s.Tokens, func(t sentence.Token) string { return t.Form }), " ")
	}
	waiting := map[string][]*treebank.Sentence{}
	for _, s := range earlier.where(func(s *treebank.Sentence) bool { return !s.HasEntities }) {
		waiting[key(s)] = append(waiting[key(s)], s)
	}
	return slices.DeleteFunc(from, func(s *treebank.Sentence) bool {
		words := key(s)
		twins := waiting[words]
		if len(twins) == 0 || !onlyEntities(s) || len(twins[0].Tokens) != len(s.Tokens) {
			return false
		}
		twins[0].Entities, twins[0].HasEntities, twins[0].EntityTypes = s.Entities, true, s.EntityTypes
		waiting[words] = twins[1:]
		return true
	})
}

func onlyEntities(s *treebank.Sentence) bool { return s.HasEntities && !s.HasSyntax && !s.HasTraces }

// entityTypes lists the types that the sentences have.
func entityTypes(sentences []*treebank.Sentence) []string {
	types := map[string]bool{}
	for _, s := range sentences {
		for _, e := range s.Entities {
			types[e.Type] = true
		}
	}
	return slices.Sorted(maps.Keys(types))
}
