package stages

import (
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/recurrent"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/sentence"
)

// tag gives the words their tags and lemmas, and the sentences their traces.
func (w *worker) tag() {
	if len(w.members) == 1 {
		w.members[0].tag(w.sentences)
		return
	}
	for _, m := range w.members {
		m.tag(copies(w.sentences))
	}
	w.eachBallot(voteOnTags)
}

func (m *member) tag(sentences []*sentence.Sentence) {
	m.runTagger(sentences, m.keepTags)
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
	m.network.Tag(sentences, func(i, position int, tagScores, gapScores []float32) (tag, gap int32) {
		gap = m.chooseGap(i, position, gapScores)
		m.gaps[m.starts[i]+position] = gap
		if tokens := sentences[i].Tokens; position < len(tokens) {
			tag = m.tagWord(&tokens[position], tagScores, keepTags)
		}
		return tag, gap
	})
}

func (m *member) tagWord(token *sentence.Token, scores []float32, keepTags bool) int32 {
	set := m.model.Tags
	class := int32(min(kernel.ArgMax(scores), len(set.Tags)-1))
	if given := tagset.Of(token); keepTags && given != (tagset.Tag{}) {
		if fitting := set.TagClasses(given); fitting != nil {
			class = recurrent.Best(scores, fitting)
		}
		if token.Lemma == "" {
			token.Lemma = m.lemmas.Lemma(token.Form, class)
		}
		return class
	}
	tag := set.Tags[class]
	token.UPOS, token.XPOS, token.Feats, token.Lemma = tag.UPOS, tag.XPOS, tag.Feats, m.lemmas.Lemma(token.Form, class)
	return class
}
