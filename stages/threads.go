package stages

import (
	"github.com/arcmill/arcmill/internal/nlp/traces/paperthreads"
	"github.com/arcmill/arcmill/sentence"
)

// threading is what a member keeps about a batch when its parser threads gaps.
type threading struct {
	// plain holds the caller's sentences, and threaded the same with traces as words.
	plain    []*sentence.Sentence
	threaded []*paperthreads.Sentence
}

// insertTraces has the member go on with sentences in which the tagger's traces stand as words.
func (m *member) insertTraces() {
	plain, inner := m.sentences, make([]*sentence.Sentence, len(m.sentences))
	m.threaded = make([]*paperthreads.Sentence, len(plain))
	for i, s := range plain {
		m.threaded[i] = paperthreads.Insert(s)
		inner[i] = &m.threaded[i].Sentence
	}
	m.runTagger(inner, true) // the network has to read the longer sentences before it can parse them
	m.plain = plain
}

// removeTraces hands the parsed trees back to the caller's sentences.
func (m *member) removeTraces() {
	if m.model.Threads.Folded {
		m.plain, m.threaded = m.sentences, make([]*paperthreads.Sentence, len(m.sentences))
		for i, s := range m.plain {
			m.threaded[i] = paperthreads.Unfold(s)
		}
	}
	for i, s := range m.threaded {
		s.Strip(m.plain[i])
	}
	m.sentences = m.plain
}

// followThreads recovers the antecedents of sentences that have the member's words.
func (m *member) followThreads(sentences []*sentence.Sentence) {
	for i, s := range m.threaded {
		s.Link(sentences[i], s.Antecedents())
	}
}
