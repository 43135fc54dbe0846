package segment

import (
	"math/rand/v2"
	"slices"

	"github.com/arcmill/arcmill/internal/treebank"
)

// Options steer Train.
type Options struct {
	Seed uint64
	// Raw holds unlabelled texts, which show how words outside the treebank are capitalised and punctuated.
	Raw []string
}

// Train learns a model. The same arguments give the same model.
func Train(train, dev []*treebank.Sentence, options Options) *Model {
	paragraphs := goldParagraphs(train)
	m := &Model{endings: findEndings(paragraphs), expansions: findExpansions(paragraphs)}
	m.lexicon = surveyOf(train, paragraphs, options.Raw).lexicon(m.expansions)
	t := newTrainer(m, paragraphs, options.Seed)
	for range int(10) {
		t.epoch(t.teachWords)
	}
	m.atSign, m.inRun, m.multiword, m.gate = t.atSign.classifier(), t.inRun.classifier(), t.multiword.classifier(), t.gate.classifier()
	for range int(10) {
		t.epoch(t.teachSentences)
	}
	m.boundary = t.boundary.classifier()
	return m
}

func surveyOf(train []*treebank.Sentence, paragraphs []goldParagraph, raw []string) *survey {
	s := newSurvey()
	s.readTags(train)
	var l lesson
	for _, paragraph := range paragraphs {
		l.write(paragraph)
		s.readText(string(l.text))
	}
	for _, text := range raw {
		s.readText(text)
	}
	return s
}

type trainer struct {
	paragraphs []goldParagraph
	augmenter  augmenter
	random     *rand.Rand
	lesson     lesson
	tokeniser  tokeniser
	splitter   splitter

	atSign, inRun, multiword, gate, boundary *linearLearner
}

func newTrainer(m *Model, paragraphs []goldParagraph, seed uint64) *trainer {
	random := rand.New(rand.NewPCG(seed, 0x5e6))
	pool, words := slices.Concat(paragraphs...), 0
	for _, sentence := range pool {
		words += len(sentence)
	}
	// A small treebank gets small tables.
	rows := func(most int) int { return min(most, tableSize(64*words)) }
	rate, dropout := float32(0.1), float32(0.2)
	return &trainer{
		paragraphs: paragraphs, augmenter: augmenter{random, pool}, random: random,
		tokeniser: tokeniser{model: m}, splitter: splitter{model: m},
		atSign:    newLinearLearner(rows(1<<18), rate, dropout, random),
		inRun:     newLinearLearner(rows(1<<16), 2*rate, dropout, random),
		multiword: newLinearLearner(rows(1<<16), rate, dropout, random),
		gate:      newLinearLearner(rows(1<<15), 0.1, 0.1, random),
		boundary:  newLinearLearner(rows(1<<19), float32(0.05), float32(0.25), random),
	}
}

// epoch cuts a fresh variation of each paragraph as the treebank does, and lets teach learn from it.
func (t *trainer) epoch(teach func()) {
	for _, i := range t.random.Perm(len(t.paragraphs)) {
		t.lesson.write(t.augmenter.vary(t.paragraphs[i]))
		t.tokeniser.cells, _ = appendCells(t.tokeniser.cells[:0], string(t.lesson.text), position{})
		teach()
	}
}

func (t *trainer) rightCut(at int) cut { return t.lesson.cuts[t.tokeniser.cells[at].at.byte] }

// goldWords tokenises the lesson, and marks the words that start its sentences.
func (t *trainer) goldWords(teach func(at int, inRun bool, features []uint64) cut) []word {
	t.tokeniser.teach = teach
	t.tokeniser.tokenise(false)
	words := t.tokeniser.words
	for i := margin; i < len(words)-margin; i++ {
		words[i].starts = t.lesson.starts[t.tokeniser.cells[words[i].first].at.byte]
	}
	return words
}

// teachWords trains the tokeniser and the gate.
func (t *trainer) teachWords() {
	words := t.goldWords(func(at int, inRun bool, features []uint64) cut {
		right, learner := t.rightCut(at), t.atSign
		if inRun {
			learner = t.inRun
		}
		learner.learn(features, right != noCut)
		if right != noCut {
			t.multiword.learn(features, right == wordCut)
		}
		return right
	})
	for i := margin + 1; i < len(words)-margin; i++ {
		if !words[i].continues {
			t.gate.learn(t.splitter.gateFeatures(words, i), words[i].starts)
		}
	}
}

// teachSentences trains on the gaps that pass the gate, and on a few others, since a line break skips the gate.
func (t *trainer) teachSentences() {
	words := t.goldWords(func(at int, _ bool, _ []uint64) cut { return t.rightCut(at) })
	s := &t.splitter
	s.lookAhead(words)
	var past history
	for i := margin; i < len(words)-margin; i++ {
		w := &words[i]
		if i > margin && !w.continues && (w.starts || t.random.IntN(16) == 0 || s.model.gate.score(s.gateFeatures(words, i)) > gateBar-unit) {
			t.boundary.learn(s.boundaryFeatures(words, i, &past), w.starts)
		}
		past.add(words, i, t.tokeniser.cells)
	}
}
