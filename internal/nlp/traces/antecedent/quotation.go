package antecedent

import (
	"strings"

	"github.com/arcmill/arcmill/internal/nlp/traces/udtree"
)

// longestSpeaker bounds the words of a reporting clause before its verb.
const longestSpeaker = 14

// closesQuotation tells a closing mark by its shape, or else by the spaces around it, or else by its tag.
func (v *view) closesQuotation(w int32) bool {
	if !v.IsQuoteMark(w) || w < 2 || w >= v.Len() || strings.ContainsAny(v.Form(w), "“‘`«") {
		return false
	}
	words := v.Sentence.Tokens[w-2:]
	if left, right := words[0].CharEnd == words[1].CharStart, words[1].CharEnd == words[2].CharStart; left != right {
		return left
	}
	return words[1].XPOS != "``"
}

// introduces reports whether a quotation opens after a position.
func (v *view) introduces(position int32) bool {
	return v.Form(position+1) == ":" || v.IsQuoteMark(position+1) || v.hasTag(position+1, udtree.Comma) && v.IsQuoteMark(position+2)
}

// speakerStart returns the first word of a reporting clause that is set off from what precedes it, or 0.
func (v *view) speakerStart(verb int32) int32 {
	w := verb - 1
	if v.hasTag(verb, udtree.Participle) && v.Lemma(w) == "have" {
		w--
	}
	for ; w > 0 && verb-w <= longestSpeaker; w-- {
		if v.hasTag(w, udtree.Comma|udtree.Stop) || v.IsQuoteMark(w) && v.hasTag(w-1, udtree.Comma|udtree.Stop) {
			break
		}
		if v.hasTag(w, udtree.FiniteVerb|udtree.BaseVerb|udtree.WhWords) {
			return 0
		}
	}
	if w < 2 || verb-w > longestSpeaker || v.hasTag(w+1, udtree.Conjunction|udtree.Preposition) {
		return 0
	}
	return w + 1
}

// lacksComplement reports whether what a verb reports comes before its clause, which begins at word start, and not after position.
func (v *view) lacksComplement(verb, position, start int32, closed bool) bool {
	end := position + 1
	for end <= v.Len() && !v.hasTag(end, udtree.Comma|udtree.Stop) && !v.IsQuoteMark(end) {
		end++
	}
	inverted := v.skip(start, 1, udtree.Adverb) == verb
	switch {
	case v.Form(position+1) == ":" || v.Is(position+1, "that"):
		return false
	case closed:
		return inverted && position+1 < end || !inverted && !v.hasTag(position+1, nominalTags) || v.Words[position+1].Rel == udtree.Obl
	case v.hasFiniteVerb(position+1, end) || v.introduces(end-1):
		return false
	case inverted: // and not "Smith, a banker, said nothing"
		return v.hasTag(position+1, nominalTags) && v.hasFiniteVerb(1, start) && v.Child(verb, udtree.Nsubj) > verb
	case v.hasTag(position+1, nominalTags|udtree.To|udtree.WhWords|udtree.Adjective) && v.Words[position+1].Rel != udtree.Obl:
		return false
	case v.hasTag(verb, udtree.Participle) && v.Is(position+1, "by"):
		return false
	}
	follows := v.hasFiniteVerb(1, start) && v.Child(v.phraseFrom(start-2, -1), udtree.Mark) == 0
	interrupts := position+1 == end && v.hasTag(end, udtree.Comma) && v.hasFiniteVerb(end, v.Len()+1)
	return follows || interrupts
}

// hasFiniteVerb looks at the words from first up to but not including end.
func (v *view) hasFiniteVerb(first, end int32) bool {
	for w := first; w < end; w++ {
		if v.hasTag(w, udtree.FiniteVerb) {
			return true
		}
	}
	return false
}

// bindQuotation gives a fronted quotation's trace all that precedes the reporting clause or, as in Penn trees,
// the whole sentence if the quotation goes on after it.
func (v *view) bindQuotation(g *gap) {
	start := v.speakerStart(g.governor)
	if start == 0 {
		start = max(v.ReportStart(g.governor), 2)
	}
	g.start, g.end = 1, min(start-1, v.Len())
	for w := g.end - 2; w > 1; w-- {
		if v.Form(w) == ";" && !v.IsDirectSpeech(1, start) {
			g.start = w + 1
			break
		}
	}
	resumes := g.position + 1
	for resumes <= v.Len() && !v.hasTag(resumes, udtree.Comma) {
		resumes++
	}
	g.binder.word = v.topWord(g.start, g.end)
	if resumes < v.Len() && (v.IsQuoteMark(resumes+1) && resumes+2 < v.Len() || v.isUnfinished(g, resumes)) {
		if !v.isPredicate(g.binder.word) {
			g.binder.word = v.topWord(resumes+1, v.Len())
		}
		g.end = v.Len()
	}
}

// isUnfinished reports whether the words before a reporting clause are not a clause, but become one after the comma at resumes.
func (v *view) isUnfinished(g *gap, resumes int32) bool {
	speakerFollows := v.Child(g.governor, udtree.Nsubj) > g.governor
	return !speakerFollows && !v.isPredicate(g.binder.word) && v.hasFiniteVerb(resumes, v.Len()+1)
}

func (v *view) isPredicate(w int32) bool {
	return (v.hasTag(w, udtree.FiniteVerb) || v.dependents(w)&(udtree.Subjects|udtree.Auxiliaries) != 0) && v.Child(w, udtree.Mark) == 0
}

// topWord returns the word from first to last that heads the most of them, a predicate for choice.
func (v *view) topWord(first, last int32) int32 {
	top, most := first, int32(0)
	for w := first; w <= last; w++ {
		if word := &v.Words[w]; word.Rel != udtree.Punct && (word.Head < first || word.Head > last) {
			if size := min(word.Right, last) - max(word.Left, first) + 1 + v.Len()*int32(flag(v.isPredicate(w))); size > most {
				top, most = w, size
			}
		}
	}
	return top
}
