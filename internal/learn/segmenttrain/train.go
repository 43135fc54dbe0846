// Package segmenttrain learns a segmenter from a treebank, unlabelled text and a language's listed conventions.
package segmenttrain

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"unicode"

	"github.com/arcmill/arcmill/internal/learn/census"
	"github.com/arcmill/arcmill/internal/learn/conventions"
	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/segment"
)

// Options steer Train.
type Options struct {
	Seed uint64
	// Text has counted the treebank's text and any unlabelled text, and holds a sample of the latter.
	Text        *census.Census
	Conventions conventions.Conventions
}

const wordEpochs, sentenceEpochs = 12, 24

// Train learns a model, and sets its readiness to end a sentence on dev, which may be empty.
// The same arguments give the same model.
func Train(train, dev []*treebank.Sentence, options Options) *segment.Model {
	paragraphs := goldParagraphs(train)
	words, expansions := newSurvey(options.Text, train, paragraphs), findExpansions(paragraphs)
	m := &segment.Model{
		Lexicon: words.lexicon(expansions, options.Conventions.Roles), Endings: words.endingSet(), Expansions: map[uint64][]string{}, Hyphenated: words.hyphenated(),
		Rules: options.Conventions.Rules, Roles: words.roles(options.Conventions.Roles),
	}
	for token, forms := range expansions {
		m.Expansions[segment.Spelling(token)] = forms
	}
	t := newTrainer(m, paragraphs, options.Seed)
	t.augmenter.abbreviations, t.augmenter.markers = words.abbreviations(), findMarkers(t.augmenter.pool)
	for epoch := range wordEpochs {
		t.epoch(t.teachWords)
		if epoch >= wordEpochs/3 {
			t.readRaw(options.Text.Sample)
		}
	}
	t.store(segment.AtSign, segment.InRun, segment.Multiword, segment.Gate)
	for epoch := range sentenceEpochs {
		if epoch > sentenceEpochs/2 {
			t.learners[segment.Boundary].snapshot()
		}
		t.epoch(t.teachSentences)
	}
	t.store(segment.Boundary)
	t.setBias(goldParagraphs(dev))
	t.learnTranscripts(train, options.Text.Sample)
	return m
}

type trainer struct {
	model      *segment.Model
	student    *segment.Student
	learners   [segment.Classifiers]*learner
	paragraphs []goldParagraph
	augmenter  augmenter
	random     *rand.Rand
	lesson     lesson
	// whole is positive for a place in a word where the treebank cuts less than one time in three.
	whole map[placeInRun]int
}

func newTrainer(m *segment.Model, paragraphs []goldParagraph, seed uint64) *trainer {
	random := rand.New(rand.NewPCG(seed, 0x5e6))
	pool, words := slices.Concat(paragraphs...), 0
	for _, sentence := range pool {
		words += len(sentence)
	}
	// A small treebank gets small tables.
	rows := func(most int) int { return min(most, tableSize(64*words)) }
	return &trainer{
		model: m, student: m.NewStudent(), paragraphs: paragraphs, random: random,
		augmenter: augmenter{random: random, pool: pool}, whole: map[placeInRun]int{},
		learners: [...]*learner{
			segment.AtSign:       newLearner(rows(1<<17), 0.2, 0.2, random),
			segment.InRun:        newLearner(rows(1<<15), 0.15, 0.3, random),
			segment.Multiword:    newLearner(rows(1<<15), 0.2, 0.2, random),
			segment.Gate:         newLearner(rows(1<<15), 0.1, 0.1, random),
			segment.Boundary:     newLearner(rows(1<<18), 0.05, 0.5, random),
			segment.Unpunctuated: newLearner(rows(1<<19), 0.04, 0, random),
		},
	}
}

func (t *trainer) store(classifiers ...segment.Classifier) {
	for _, c := range classifiers {
		t.model.Weights[c] = t.learners[c].weights()
	}
}

// epoch lets teach learn from a fresh variation of each paragraph.
func (t *trainer) epoch(teach func()) {
	for _, i := range t.random.Perm(len(t.paragraphs)) {
		t.lesson.write(t.augmenter.vary(t.paragraphs[i]))
		teach()
	}
}

func (t *trainer) tell(q segment.Question) segment.Cut { return t.lesson.cuts[q.Offset] }

// study cuts the lesson into words as answer says, and into sentences as the treebank does.
func (t *trainer) study(answer func(segment.Question) segment.Cut) {
	t.student.Cut(t.lesson.text, answer)
	t.student.SetStarts(func(offset int) bool { return t.lesson.starts[offset] })
}

// forget makes a few words unknown, and now and then all of them, as in a text on a new subject or in another language.
func (t *trainer) forget() {
	share := 0.03
	if t.augmenter.chance(0.02) {
		share = 1
	}
	t.student.Forget(func() uint64 {
		if t.augmenter.chance(share) {
			return t.random.Uint64()
		}
		return 0
	})
}

// teachWords trains the tokeniser and the gate.
func (t *trainer) teachWords() {
	t.study(func(q segment.Question) segment.Cut {
		right := t.tell(q)
		if q.Classifier == segment.InRun {
			place := placeAt(t.lesson.text, q.Offset)
			if t.whole[place]++; right != segment.NoCut {
				t.whole[place] -= 3
			}
		}
		t.learners[q.Classifier].learn(q.Features, right != segment.NoCut)
		if right != segment.NoCut {
			t.learners[segment.Multiword].learn(q.Features, right == segment.WordCut)
		}
		return right
	})
	t.forget()
	t.student.VisitGates(t.learners[segment.Gate].learn)
}

func (t *trainer) teachSentences() {
	t.study(t.tell)
	t.forget()
	t.student.VisitBoundaries(func() bool { return t.random.IntN(16) == 0 }, t.learners[segment.Boundary].learn)
}

// placeInRun names a place in a run of letters by the letters on each side.
type placeInRun struct{ before, after string }

func placeAt(text string, offset int) placeInRun {
	first := len(strings.TrimRightFunc(text[:offset], unicode.IsLetter))
	end := len(text) - len(strings.TrimLeftFunc(text[offset:], unicode.IsLetter))
	return placeInRun{census.Key(text[first:offset]), census.Key(text[offset:end])}
}

// readRaw takes samples of raw text as further examples of the words that the treebank mostly leaves whole.
// A treebank of web text alone would teach that many a rightly spelled "its" is a slip for "it's".
func (t *trainer) readRaw(texts []string) {
	const sampleSize = 2048
	for range min(len(t.paragraphs)/16, 8*len(texts)) {
		text := texts[t.random.IntN(len(texts))]
		text = text[t.random.IntN(max(len(text)-sampleSize, 1)):]
		text = strings.ToValidUTF8(text[:min(len(text), sampleSize)], "")
		t.student.Cut(text, func(q segment.Question) segment.Cut {
			learner := t.learners[q.Classifier]
			if q.Classifier == segment.InRun && t.whole[placeAt(text, q.Offset)] > 0 {
				learner.learn(q.Features, false)
			}
			if learner.score(q.Features, 0) > 0 {
				return segment.TokenCut
			}
			return segment.NoCut
		})
	}
}

// setBias picks the bias that makes the fewest mistakes, and the smallest of those.
// A false boundary counts more than a missed one, since it is the only mistake that well-punctuated text invites.
func (t *trainer) setBias(dev []goldParagraph) {
	best, fewest := int32(0), math.MaxInt
	for _, bias := range []int32{0, -segment.Unit / 2, segment.Unit / 2, -segment.Unit, segment.Unit} {
		t.model.Bias = bias
		mistakes := 0
		for _, paragraph := range dev {
			t.lesson.write(paragraph)
			t.study(t.tell)
			added, removed := t.student.Split()
			mistakes += 3*added + 2*removed
		}
		if mistakes < fewest {
			best, fewest = bias, mistakes
		}
	}
	t.model.Bias = best
}
