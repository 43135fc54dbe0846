package engine

import (
	"github.com/arcmill/arcmill/internal/kernel"
	"github.com/arcmill/arcmill/internal/lemma"
	"github.com/arcmill/arcmill/internal/neural"
	"github.com/arcmill/arcmill/internal/parser"
	"github.com/arcmill/arcmill/internal/tagset"
	"github.com/arcmill/arcmill/sentence"
)

// Network tags and scores a batch: in int8 for parsing, or in float32 to measure what int8 loses.
type Network interface {
	Tag(sentences []*sentence.Sentence, choose neural.Chooser)
	Encode()
	parser.Scorer
	parser.ArcScorer
}

// member is one model's share of a worker.
type member struct {
	model    *Model
	keepTags bool
	network  Network
	lemmas   *lemma.Cache
	parser   *parser.Parser

	sentences []*sentence.Sentence
	gaps      []int32 // the class at each position of the batch
	starts    []int   // where each sentence's positions start
}

func newMember(m *Model, options Options) (*member, error) {
	p, err := m.Scheme.NewParser(options.Search)
	if err != nil {
		return nil, err
	}
	return &member{model: m, keepTags: options.KeepTags, network: m.Network.NewWorker(), lemmas: m.Lemmas.NewCache(m.Tags), parser: p}, nil
}

func (m *member) tag(sentences []*sentence.Sentence) {
	m.sentences, m.starts, m.gaps = sentences, m.starts[:0], m.gaps[:0]
	for _, s := range sentences {
		m.starts, m.gaps = append(m.starts, len(m.gaps)), append(m.gaps, make([]int32, len(s.Tokens)+1)...)
	}
	m.network.Tag(sentences, m.choose)
	for i, s := range sentences {
		s.Traces = nil
		for position, class := range m.gaps[m.starts[i]:][:len(s.Tokens)+1] {
			for _, kind := range m.model.Tags.Gaps[class] {
				s.Traces = append(s.Traces, sentence.Trace{Type: kind, Position: int32(position)})
			}
		}
	}
}

func (m *member) choose(i, position int, tagScores, gapScores []float32) (tag, gap int32) {
	gap = chooseGap(gapScores, len(m.model.Tags.Gaps))
	m.gaps[m.starts[i]+position] = gap
	if tokens := m.sentences[i].Tokens; position < len(tokens) {
		tag = m.tagWord(&tokens[position], tagScores)
	}
	return tag, gap
}

// chooseGap posits traces when they are more likely than not, even if their types share that probability.
func chooseGap(scores []float32, classes int) int32 {
	best := kernel.ArgMax(scores)
	if best == 0 && kernel.SumExp(scores, scores[0]) > 2 {
		best = 1 + kernel.ArgMax(scores[1:])
	}
	return int32(min(best, classes-1))
}

func (m *member) tagWord(token *sentence.Token, scores []float32) int32 {
	set := m.model.Tags
	class := int32(min(kernel.ArgMax(scores), len(set.Tags)-1))
	if given := tagset.Of(token); m.keepTags && given != (tagset.Tag{}) {
		if fitting := set.TagClasses(given); fitting != nil {
			class = neural.Best(scores, fitting)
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
	}
}
