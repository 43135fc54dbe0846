package engine

import (
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/lemma"
	"github.com/arcmill/arcmill/internal/nlp/linear"
	"github.com/arcmill/arcmill/internal/nlp/recurrent"
	"github.com/arcmill/arcmill/internal/nlp/tagset"
	"github.com/arcmill/arcmill/internal/nlp/traces/antecedent"
	"github.com/arcmill/arcmill/parser"
	"github.com/arcmill/arcmill/sentence"
)

// Network tags and scores a batch: in int8 for parsing, or in float32 to measure what int8 loses.
type Network interface {
	Tag(sentences []*sentence.Sentence, choose recurrent.Chooser)
	Encode()
	parser.Scorer
	parser.ArcScorer
}

// member is one model's share of a worker.
type member struct {
	model                *Model
	keepTags, keepTraces bool
	network              Network
	lemmas               *lemma.Cache
	parser               *parser.Parser
	linear               linear.Scorer

	sentences []*sentence.Sentence
	gaps      []int32              // the class at each position of the batch
	starts    []int                // where each sentence's positions start
	guesses   [][]antecedent.Guess // by sentence
	threading
}

func newMember(m *Model, options Options) (*member, error) {
	p, err := m.Scheme.NewParser(options.Search)
	if err != nil {
		return nil, err
	}
	return &member{model: m, keepTags: options.KeepTags, keepTraces: options.KeepTraces, network: m.Network.NewWorker(), lemmas: m.Lemmas.NewCache(m.Tags), parser: p}, nil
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

func (m *member) parse() {
	if m.model.Linear != nil {
		m.linear.Reset(m.model.Linear, m.sentences)
		m.parser.Parse(&m.linear, m.sentences)
		return
	}
	m.network.Encode()
	if m.model.Scheme.ScoresArcs() {
		m.parser.ParseArcs(m.network, m.sentences)
	} else {
		m.parser.Parse(m.network, m.sentences)
	}
}

func (m *member) detransform() {
	for i, s := range m.sentences {
		s.Arcs = nil
		m.parser.Detransform(i, s)
		if m.model.Calibration != nil {
			m.model.Calibration.Apply(s)
		}
	}
	if m.model.Threads != nil {
		m.removeTraces()
	}
}
