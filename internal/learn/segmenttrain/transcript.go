package segmenttrain

import (
	"math"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/nlp/segment"
)

// passageSize is about how many bytes of text are learned from in a row. Passages are shuffled.
const passageSize = 2048

// learnTranscripts learns where sentences end from the words alone. The lessons are the treebanks, and raw text
// as the rest of the model cuts it, both without their punctuation.
func (t *trainer) learnTranscripts(train []*treebank.Sentence, raw []string) {
	var lessons, annotated []func()
	var speech segment.Transcription
	for sentences := range slices.Chunk(train, 16) {
		lessons = append(lessons, func() {
			for _, s := range sentences {
				t.student.Cut(s.Text, nil)
				t.student.SetStarts(func(int) bool { return false })
				t.student.Transcribe(&speech)
			}
		})
		if sentences[0].HasSyntax {
			annotated = append(annotated, lessons[len(lessons)-1])
		}
	}
	for _, text := range raw {
		for _, passage := range passages(text) {
			lessons = append(lessons, func() {
				for _, paragraph := range passage {
					t.student.Cut(paragraph, nil)
					t.student.Split()
					t.student.Transcribe(&speech)
				}
			})
		}
	}
	var lengths lengthCounts
	// The dependency treebanks come again at the end, since it is their kind of sentence that the parser expects.
	for _, round := range [][]func(){lessons, annotated} {
		for _, i := range t.random.Perm(len(round)) {
			round[i]()
			t.student.VisitTranscription(&speech, t.learners[segment.Unpunctuated].learn, lengths.add)
		}
		t.learners[segment.Unpunctuated].snapshot()
	}
	t.store(segment.Unpunctuated)
	t.model.Transcript = lengths.scores()
}

// passages divides a text into runs of paragraphs.
func passages(text string) (all [][]string) {
	size := passageSize
	for paragraph := range segment.Paragraphs(text) {
		if size >= passageSize {
			all, size = append(all, nil), 0
		}
		if paragraph = strings.TrimSpace(paragraph); paragraph != "" {
			all[len(all)-1], size = append(all[len(all)-1], paragraph), size+len(paragraph)
		}
	}
	return all
}

// lengthCounts counts sentences by whether they have a verb and by their length.
type lengthCounts struct {
	sentences           [2][segment.LongestSpoken]float64
	total, words, verbs float64
}

func (c *lengthCounts) add(words, verbs int) {
	c.sentences[min(verbs, 1)][min(words, segment.LongestSpoken)-1]++
	c.total, c.words, c.verbs = c.total+1, c.words+float64(words), c.verbs+float64(verbs)
}

// scores compares the counts with those of sentences that end, and have verbs, by chance at each word.
// The classifier's scores stand for just that chance, so the two can be added.
func (c *lengthCounts) scores() (t segment.Transcript) {
	ends, verb := (c.total+1)/(c.words+2), (c.verbs+1)/(c.words+2)
	for i := range segment.LongestSpoken {
		byChance, verbless := c.total*ends*math.Pow(1-ends, float64(i)), math.Pow(1-verb, float64(i+1))
		for hasVerb, share := range []float64{verbless, 1 - verbless} {
			const prior = 5
			// What the classifier knows of the words overlaps with this, so only a part counts.
			const trust = 0.7
			ratio := (c.sentences[hasVerb][i] + prior) / (float64(byChance*share) + prior)
			t.Lengths[hasVerb][i] = int32(math.Round(trust * segment.Unit * math.Log(ratio)))
		}
		if i == segment.LongestSpoken-1 { // that count includes all longer sentences
			t.Lengths[0][i], t.Lengths[1][i] = t.Lengths[0][i-1], t.Lengths[1][i-1]
		}
	}
	return t
}
