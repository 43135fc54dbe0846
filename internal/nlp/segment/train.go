package segment

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/arcmill/arcmill/internal/learn/treebank"
)

// Options steer Train.
type Options struct {
	Seed uint64
	// Raw holds unlabelled texts, which show how words outside the treebank are capitalised and punctuated.
	Raw []string
}

const wordEpochs, sentenceEpochs = 12, 16

// Train learns a model, and sets its readiness to end a sentence on dev, which may be empty.
// The same arguments give the same model.
func Train(train, dev []*treebank.Sentence, options Options) *Model {
	paragraphs := goldParagraphs(train)
	m := &Model{endings: findEndings(paragraphs), expansions: findExpansions(paragraphs)}
	usage := surveyOf(train, paragraphs, options.Raw)
	m.lexicon = usage.lexicon(m.expansions)
	t := newTrainer(m, paragraphs, options.Seed)
	t.augmenter.abbreviations, t.augmenter.markers = usage.abbreviations(), findMarkers(t.augmenter.pool)
	for epoch := range wordEpochs {
		t.epoch(t.teachWords)
		if epoch >= wordEpochs/3 {
			t.readRaw(options.Raw)
		}
	}
	m.atSign, m.inRun, m.multiword, m.gate = t.atSign.classifier(), t.inRun.classifier(), t.multiword.classifier(), t.gate.classifier()
	for range sentenceEpochs {
		t.epoch(t.teachSentences)
	}
	m.boundary = t.boundary.classifier()
	t.setBias(goldParagraphs(dev))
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
	// whole is positive for a place in a word where the treebank cuts less than one time in three.
	whole map[uint64]int

	atSign, inRun, multiword, gate, boundary *learner
}

func newTrainer(m *Model, paragraphs []goldParagraph, seed uint64) *trainer {
	random := rand.New(rand.NewPCG(seed, 0x5e6))
	pool, words := slices.Concat(paragraphs...), 0
	for _, sentence := range pool {
		words += len(sentence)
	}
	// A small treebank gets small tables.
	rows := func(most int) int { return min(most, tableSize(64*words)) }
	return &trainer{
		paragraphs: paragraphs, augmenter: augmenter{random: random, pool: pool}, random: random, whole: map[uint64]int{},
		tokeniser: tokeniser{model: m}, splitter: splitter{model: m},
		atSign:    newLearner(rows(1<<18), 0.2, 0.2, random),
		inRun:     newLearner(rows(1<<16), 0.15, 0.3, random),
		multiword: newLearner(rows(1<<16), 0.2, 0.2, random),
		gate:      newLearner(rows(1<<15), 0.1, 0.1, random),
		boundary:  newLearner(rows(1<<19), 0.05, 0.5, random),
	}
}

// epoch cuts a fresh variation of each paragraph as the treebank does, and lets teach learn from it.
func (t *trainer) epoch(teach func()) {
	for _, i := range t.random.Perm(len(t.paragraphs)) {
		t.prepare(t.augmenter.vary(t.paragraphs[i]))
		teach()
	}
}

func (t *trainer) prepare(paragraph goldParagraph) {
	t.lesson.write(paragraph)
	t.tokeniser.cells, _ = appendCells(t.tokeniser.cells[:0], string(t.lesson.text), position{})
}

func (t *trainer) rightCut(at int) cut { return t.lesson.cuts[t.tokeniser.cells[at].at.byte] }

func (t *trainer) tell(at int, _ bool, _ []uint64) cut { return t.rightCut(at) }

// goldWords tokenises the lesson, and marks the words that start its sentences.
func (t *trainer) goldWords(teach func(at int, inRun bool, features []uint64) cut) []word {
	t.tokeniser.teach = teach
	t.tokeniser.tokenise(false)
	words := t.tokeniser.words
	for i := margin; i < len(words)-margin; i++ {
		words[i].starts = i == margin || t.lesson.starts[t.tokeniser.cells[words[i].first].at.byte]
	}
	return words
}

// forget makes a few words unknown, and now and then all of them, as in a text on a new subject or in another language.
func (t *trainer) forget(words []word) {
	share := 0.03
	if t.augmenter.chance(0.02) {
		share = 1
	}
	for i := range words {
		if w := &words[i]; w.class.isLetter() && t.augmenter.chance(share) {
			unknown := t.random.Uint64()
			w.spelling, w.form, w.ending, w.entry = unknown, unknown, unknown, entry{}
		}
	}
}

// teachWords trains the tokeniser and the gate.
func (t *trainer) teachWords() {
	words := t.goldWords(func(at int, inRun bool, features []uint64) cut {
		right, learner := t.rightCut(at), t.atSign
		if inRun {
			learner = t.inRun
			t.whole[t.runAt(at)] += 1 - 3*int(flag(right != noCut))
		}
		learner.learn(features, right != noCut)
		if right != noCut {
			t.multiword.learn(features, right == wordCut)
		}
		return right
	})
	t.forget(words)
	for i := margin + 1; i < len(words)-margin; i++ {
		if !words[i].continues {
			t.gate.learn(t.splitter.gateFeatures(words, i), words[i].starts)
		}
	}
}

// teachSentences trains on the gaps that pass the gate, and on a few others, since a line break skips the gate.
func (t *trainer) teachSentences() {
	words := t.goldWords(t.tell)
	t.forget(words)
	s := &t.splitter
	s.lookAhead(words)
	var past history
	for i := margin; i < len(words)-margin; i++ {
		w := &words[i]
		if i > margin && !w.continues && (w.starts || t.random.IntN(16) == 0 || w.score > gateBar-unit) {
			t.boundary.learn(s.boundaryFeatures(words, i, &past), w.starts)
		}
		past.add(words, i, t.tokeniser.cells)
	}
}

// runAt names a place in a run of letters by the letters on each side.
func (t *trainer) runAt(at int) uint64 {
	cells, first, end := t.tokeniser.cells, at, at+1
	for first > at-4*maxEnding && sameRun(&cells[first-1], &cells[first]) {
		first--
	}
	for sameRun(&cells[end-1], &cells[end]) {
		end++
	}
	return mix(spelling(cells[first:at]), spelling(cells[at:end]))
}

// readRaw takes samples of raw text as further examples of the words that the treebank mostly leaves whole.
// A treebank of web text alone would teach that many a rightly spelled "its" is a slip for "it's".
func (t *trainer) readRaw(texts []string) {
	const sampleSize = 2048
	t.tokeniser.teach = func(at int, inRun bool, features []uint64) cut {
		learner := t.atSign
		if inRun {
			if learner = t.inRun; t.whole[t.runAt(at)] > 0 {
				learner.learn(features, false)
			}
		}
		return cut(flag(learner.score(features) > 0))
	}
	for range min(len(t.paragraphs)/16, 8*len(texts)) {
		text := texts[t.random.IntN(len(texts))]
		text = text[t.random.IntN(max(len(text)-sampleSize, 1)):]
		t.tokeniser.cells, _ = appendCells(t.tokeniser.cells[:0], text[:min(len(text), sampleSize)], position{})
		t.tokeniser.tokenise(false)
	}
}

// setBias picks the bias that makes the fewest mistakes, and the smallest of those.
// A false boundary counts more than a missed one, since it is the only mistake that well-punctuated text invites.
func (t *trainer) setBias(dev []goldParagraph) {
	m, best, fewest := t.splitter.model, int32(0), math.MaxInt
	var guessed []word
	for _, bias := range []int32{0, -unit / 2, unit / 2, -unit, unit} {
		m.bias = bias
		mistakes := 0
		for _, paragraph := range dev {
			t.prepare(paragraph)
			words := t.goldWords(t.tell)
			guessed = append(guessed[:0], words...)
			t.splitter.split(guessed, t.tokeniser.cells)
			for i := range words {
				mistakes += int(flag(words[i].starts != guessed[i].starts) * (2 + flag(guessed[i].starts)))
			}
		}
		if mistakes < fewest {
			best, fewest = bias, mistakes
		}
	}
	m.bias = best
}
