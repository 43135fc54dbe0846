package stages

import (
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/entity"
	"github.com/arcmill/arcmill/internal/nlp/network"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/sentence"
)

// tag gives the words their tags and lemmas, and the sentences their entities and traces.
func (w *worker) tag() {
	if len(w.members) == 1 {
		w.members[0].tag(w.sentences)
		return
	}
	for _, m := range w.members {
		m.tag(copies(w.sentences))
	}
	w.eachBallot(voteOnTags)
	w.eachBallot(w.voteOnEntities)
}

func (m *member) tag(sentences []*sentence.Sentence) {
	m.runTagger(sentences, m.keepTags)
	m.writeEntities()
	if m.model.TraceTagger != nil {
		m.retagTraces()
	}
	if !m.keepTraces {
		m.writeTraces()
	}
	if m.model.Threads != nil && !m.model.Threads.Folded {
		m.insertTraces()
	}
}

func (m *member) runTagger(sentences []*sentence.Sentence, keepTags bool) {
	m.sentences, m.starts, m.gaps = sentences, m.starts[:0], m.gaps[:0]
	m.guesses = slices.Grow(m.guesses[:0], len(sentences))[:len(sentences)]
	for i, s := range sentences {
		m.starts, m.gaps = append(m.starts, len(m.gaps)), append(m.gaps, make([]int32, len(s.Tokens)+1)...)
		m.guesses[i] = m.guesses[i][:0]
	}
	m.classes = slices.Grow(m.classes[:0], len(m.gaps))[:len(m.gaps)]
	m.entityScores.Resize(len(m.gaps), entity.Classes(len(m.model.Tags.Entities)))
	m.network.Tag(sentences, func(i, position int, scores *network.Scores) (tag, gap int32) {
		gap = m.chooseGap(i, position, scores[network.GapHead])
		m.gaps[m.starts[i]+position] = gap
		if tokens := sentences[i].Tokens; position < len(tokens) {
			tag = m.chooseTag(&tokens[position], scores[network.TagHead], keepTags)
			m.classes[m.starts[i]+position] = tag
			copy(m.entityScores.Row(m.starts[i]+position), scores[network.EntityHead])
		}
		return tag, gap
	})
	// The network skips about among the sentences. Writing to them afterwards, in order, is kinder to the cache.
	for i, s := range sentences {
		for position := range s.Tokens {
			m.writeTag(&s.Tokens[position], m.classes[m.starts[i]+position], keepTags)
		}
	}
}

func hasTags(token *sentence.Token) bool { return tagset.Of(token) != (tagset.Tag{}) }

func (m *member) chooseTag(token *sentence.Token, scores []float32, keepTags bool) int32 {
	set := m.model.Tags
	if keepTags && hasTags(token) {
		if fitting := set.TagClasses(tagset.Of(token)); fitting != nil {
			return network.Best(scores, fitting)
		}
	}
	return int32(min(kernel.ArgMax(scores), len(set.Tags)-1))
}

func (m *member) writeTag(token *sentence.Token, class int32, keepTags bool) {
	if !keepTags || !hasTags(token) {
		tag := &m.model.Tags.Tags[class]
		token.UPOS, token.XPOS, token.Feats, token.Lemma = tag.UPOS, tag.XPOS, tag.Feats, ""
	}
	if token.Lemma == "" {
		token.Lemma = m.lemmas.Lemma(token.Form, class)
	}
}

// writeEntities gives each sentence its entities. Their heads have to wait for the tree.
func (m *member) writeEntities() {
	types := m.model.Tags.Entities
	for i, s := range m.sentences {
		if s.Entities = nil; len(types) > 0 {
			s.Entities = m.entities.Decode(m.entityScores.SliceRows(m.starts[i], len(s.Tokens)), types)
		}
	}
}
