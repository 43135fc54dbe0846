// Package conllu reads and writes CoNLL-U. DEPS holds the parser's arcs, and MISC holds the rest of a row:
// entities and their values, mentions, quotes, traces and their arcs.
package conllu

import (
	"strings"

	"github.com/arcmill/arcmill/internal/base/spans"
	"github.com/arcmill/arcmill/sentence"
)

// Sentence is a sentence with what its comments say. Source, Index and the Kafka fields are not stored.
//
// Arcs holds DEPS and the trace arcs, each with confidence 1. Empty nodes and their arcs are left out.
// A column other than FORM that holds "_" is read as empty. DocID is set only where a document starts.
type Sentence struct {
	sentence.Sentence
	// ID is the sent_id.
	ID string
	// NewDocument and NewParagraph are set by newdoc and newpar.
	NewDocument, NewParagraph bool
	// ModelLabelled says that a model made the annotation.
	ModelLabelled bool
	// HasTraces says that Traces is complete for TraceTypes, or for all types when that is nil.
	HasTraces  bool
	TraceTypes []string
	// HasEntities says the same of Entities and EntityTypes. Without it, a sentence that has none may just be unlabelled.
	HasEntities bool
	EntityTypes []string
	// Comments holds the comments that no other field stands for, without the "#".
	Comments []string

	// The reader sets the fields below, and the writer ignores them.

	// Line is the sentence's first line, counted from 1.
	Line int
	// HasTree says that every word has a HEAD, and HasGraph that some word has DEPS.
	HasTree, HasGraph bool
	// JoinsNext says that the last token has SpaceAfter=No.
	JoinsNext bool
	// HasMentions says that the file has declared CorefUD's notation, so Mentions is complete, with chains of one mention too.
	// Chains are numbered from 0 in each document.
	HasMentions bool
	// MentionFault is the first bracket that could not be read. It is no error for a caller that needs only the words.
	MentionFault error
}

// Our own comments and MISC attributes.
const (
	labelledByKey = "labelled_by"
	byModel       = "model"
	statusKey     = "status"
	tracesKey     = "traces"
	entitiesKey   = "entities"
	mentionsKey   = "global.Entity"
	allTypes      = "all"

	entityAttribute   = "NER"
	valueAttribute    = "Value"
	mentionAttribute  = "Entity"
	quoteAttribute    = "Quote"
	traceAttribute    = "Trace"
	traceArcAttribute = "TraceDeps"
	noSpaceAfter      = "SpaceAfter=No"
)

// tokenEnd returns the index after the last word of the token that starts at words[first].
func tokenEnd(words []sentence.Token, first int) int {
	end := first + 1
	for end < len(words) && words[end].ContinuesToken {
		end++
	}
	return end
}

// Surface returns the written form of the token that starts at s.Tokens[first], and the index after its last word.
func Surface(s *sentence.Sentence, first int) (form string, end int) {
	end = tokenEnd(s.Tokens, first)
	words := s.Tokens[first:end]
	if len(words) == 1 {
		return words[0].Form, end
	}
	if words[0].CharStart == words[1].CharStart {
		if written := spans.CodePoints(s.Text, words[0].CharStart, words[len(words)-1].CharEnd); written != "" {
			return written, end
		}
	}
	var joined strings.Builder
	for i := range words {
		joined.WriteString(words[i].Form)
	}
	return joined.String(), end
}
