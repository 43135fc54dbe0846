package segment

import (
	"math"
	"slices"
)

// A transcript has no punctuation, so its sentences are found from the words alone. A classifier scores each gap,
// and the scores are weighed against how long sentences are, with and without a verb, over all ways to cut the text.

const (
	// LongestSpoken is the most words that a sentence of a transcript may have.
	LongestSpoken = 80
	// MaxLengthScore bounds the scores of Transcript.Lengths.
	MaxLengthScore = 20 * Unit

	// Text is a transcript if it has this many words in a row without punctuation. Fewer will do if they are a whole
	// paragraph, and fewer still if that starts with a small letter.
	shortestRun, shortestParagraph, shortestInSmallLetters = 100, 60, 40

	// fine divides a Unit further, so that many small probabilities add up.
	fine = 16
	// likely is the logarithm of the probability, a little under 0.3, above which a gap is a boundary.
	likely = -Unit * fine * 5 / 4
)

// Transcript is what a model knows about sentences besides the words at their ends.
type Transcript struct {
	// Lengths scores a sentence by whether it has a verb, and by its number of words less one.
	// A score is the logarithm of how much more frequent such sentences are than chance would make them.
	Lengths [2][LongestSpoken]int32
}

// cutTranscripts finds the sentences in each long run of words without punctuation.
func (s *splitter) cutTranscripts(words []word) {
	last := len(words) - margin
	if last-margin < shortestInSmallLetters {
		return
	}
	for first, i := margin, margin; i <= last; i++ {
		if w := &words[i]; i < last && w.class != terminal && w.class != pause && w.marks&startHere == 0 && w.lean < fullLean {
			continue
		}
		enough := shortestRun
		if first == margin && i == last {
			if enough = shortestParagraph; words[first].class == lower {
				enough = shortestInSmallLetters
			}
		}
		if i-first >= enough && isMostlyWords(words[first:i]) {
			s.cutTranscript(words, first, i)
		}
		first = i + int(flag(words[i].class.isSign()))
	}
}

func isMostlyWords(words []word) bool {
	small := 0
	for i := range words {
		small += int(flag(words[i].class == lower || words[i].entry.Tag != 0 && words[i].class == upper))
	}
	return 4*small >= 3*len(words)
}

// cutTranscript decides the gaps inside words[first:end], and marks the words as guessed.
func (s *splitter) cutTranscript(words []word, first, end int) {
	n := end - first
	s.sums = slices.Grow(s.sums[:0], 3*(n+1))[:3*(n+1)]
	gaps, forward, backward := s.sums[:n+1], s.sums[n+1:2*(n+1)], s.sums[2*(n+1):]
	clear(s.sums)
	run := words[first:end]
	for i := range run {
		run[i].guessed = true
		if i > 0 {
			run[i].score = s.model.Weights[Unpunctuated].score(s.unpunctuatedFeatures(words, first+i)) + run[i].lean
			gaps[i] = fine * int64(run[i].score-MaxLengthScore*int32(flag(run[i].continues)))
		}
	}
	// forward[i] sums the ways to cut the words before a boundary at i, and backward[i] the ways to cut those after it.
	lengths := &s.model.Transcript.Lengths
	for i := 1; i <= n; i++ {
		before, after := int64(math.MinInt64/2), int64(math.MinInt64/2)
		var verbBefore, verbAfter uint64
		for size, j := 1, n-i; size <= min(i, LongestSpoken); size++ {
			verbBefore |= flag(run[i-size].entry.Kind == VerbKind)
			verbAfter |= flag(run[j+size-1].entry.Kind == VerbKind)
			before = addLogs(before, forward[i-size]+gaps[i-size]+fine*int64(lengths[verbBefore][size-1]))
			after = addLogs(after, backward[j+size]+gaps[j+size]+fine*int64(lengths[verbAfter][size-1]))
		}
		forward[i], backward[n-i] = before, after
	}
	chance := func(i int) int64 {
		if i <= 0 || i >= n {
			return 0
		}
		return forward[i] + gaps[i] + backward[i] - forward[n]
	}
	for i := 1; i < n; i++ {
		// Of two neighbours that share a boundary between them, the likelier one takes it.
		run[i].starts = !run[i].continues && chance(i) > likely && chance(i) > chance(i-1) && chance(i) >= chance(i+1)
	}
}

// logSums[d] is what to add to the larger of two logarithms that differ by d, to get the logarithm of their sum.
var logSums = func() (table [7 * Unit * fine]int16) {
	for d := range table {
		table[d] = int16(math.Round(Unit * fine * math.Log1p(math.Exp(-float64(d)/(Unit*fine)))))
	}
	return table
}()

func addLogs(a, b int64) int64 {
	larger := max(a, b)
	if d := larger - min(a, b); d < int64(len(logSums)) {
		return larger + int64(logSums[d])
	}
	return larger
}

// verbDistance counts the words from words[i] to the nearest verb in one direction.
func verbDistance(words []word, i, step int) uint64 {
	const furthest = 12
	n := 0
	for ; n < furthest && words[i].class != edge && words[i].entry.Kind != VerbKind; i += step {
		n++
	}
	return size(n)
}

// spoken is what is known of a word when it has neither capitals nor punctuation around it.
func (w *word) spoken() uint64 {
	if w.entry.Tag == 0 {
		return 1<<8 | flag(w.class == digit)<<10 | flag(w.entry.Capital >= 5 || w.entry.Capital == 0)<<9
	}
	return uint64(w.entry.Tag)
}

func (s *splitter) unpunctuatedFeatures(words []word, i int) []uint64 {
	l4, l3, l2, l1 := &words[i-4], &words[i-3], &words[i-2], &words[i-1]
	r1, r2, r3, r4 := &words[i], &words[i+1], &words[i+2], &words[i+3]
	tl3, tl2, tl1, tr1, tr2, tr3 := l3.spoken(), l2.spoken(), l1.spoken(), r1.spoken(), r2.spoken(), r3.spoken()
	opener, closer := uint64(r1.entry.Opener), uint64(l1.entry.Closer)
	verbBefore, verbAfter := verbDistance(words, i-1, -1), verbDistance(words, i, 1)
	s.features = append(s.features[:0],
		l1.spelling, r1.spelling, l2.spelling, r2.spelling, l3.spelling, r3.spelling,
		mix(l1.spelling, r1.spelling), mix(l2.spelling, l1.spelling), mix(r1.spelling, r2.spelling),
		mix(tl1, tr1), mix3(tl2, tl1, tr1), mix3(tl1, tr1, tr2), mix3(tl3, tl2, tl1), mix3(tr1, tr2, tr3),
		mix3(tr2, tr3, r4.spoken()), mix3(l4.spoken(), tl3, tl2),
		mix(l1.spelling, tr1), mix(tl1, r1.spelling), mix(r1.spelling, tr2), mix(tr1, r2.spelling), mix(tl2, l1.spelling), mix(l2.spelling, tl1),
		mix3(r1.spelling, tr2, tr3), mix(tr2, r3.spelling),
		mix3(closer, opener, uint64(r2.entry.Opener)), mix3(uint64(l1.entry.Dotted), tr1, uint64(r1.entry.Closer)),
		mix3(uint64(l1.entry.Capital), uint64(r1.entry.Capital), opener),
		mix(r1.spelling, verbAfter), mix3(tr1, verbBefore, verbAfter), mix(tl1, verbBefore),
		l1.ending,
	)
	return s.features
}
