package metric

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/arcmill/arcmill/internal/format/conllu"
	"github.com/arcmill/arcmill/sentence"
)

// span counts bytes of a corpus's text without its spaces.
type span struct{ start, end int }

// corpus is a list of sentences laid end to end.
type corpus struct {
	text              string
	sentences, tokens []span
	words             []word
}

type word struct {
	*sentence.Token
	// token is the span of the written token, and shared says that it holds several words.
	token  span
	shared bool
	// offset turns a word number of this sentence into an index of corpus.words.
	offset   int
	arcs     []sentence.Arc
	function []int // the children that are function words
	// partner is the aligned word on the other side, or unaligned.
	partner int
}

const (
	root      = -1
	unaligned = -2
)

func (w *word) index(number int32) int {
	if number == 0 {
		return root
	}
	return w.offset + int(number)
}

func newCorpus(sentences []*sentence.Sentence) *corpus {
	c := &corpus{}
	var text strings.Builder
	for _, s := range sentences {
		offset, sentenceStart := len(c.words)-1, text.Len()
		for first := 0; first < len(s.Tokens); {
			form, end := conllu.Surface(s, first)
			start := text.Len()
			text.WriteString(withoutSpaces(form))
			c.tokens = append(c.tokens, span{start, text.Len()})
			for i := first; i < end; i++ {
				c.words = append(c.words, word{Token: &s.Tokens[i], token: span{start, text.Len()}, shared: end-first > 1, offset: offset, partner: unaligned})
			}
			first = end
		}
		c.sentences = append(c.sentences, span{sentenceStart, text.Len()})
		words := c.words[offset+1:]
		for _, arc := range s.Arcs {
			if arc.Origin != sentence.FromTrace {
				words[arc.Dependent-1].arcs = append(words[arc.Dependent-1].arcs, arc)
			}
		}
		for i, w := range words {
			if w.Head > 0 && functionRelations[general(w.Deprel)] {
				words[w.Head-1].function = append(words[w.Head-1].function, offset+1+i)
			}
		}
	}
	c.text = text.String()
	return c
}

func withoutSpaces(form string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) {
			return -1
		}
		return r
	}, form)
}

func sameText(gold, system *corpus) error {
	if gold.text == system.text {
		return nil
	}
	at := 0
	for at < min(len(gold.text), len(system.text)) && gold.text[at] == system.text[at] {
		at++
	}
	number, start := 1, 0
	for _, s := range gold.sentences {
		if s.end <= at {
			number++
		}
	}
	for _, t := range gold.tokens {
		if t.start <= at {
			start = t.start
		}
	}
	return fmt.Errorf("the texts differ at gold sentence %d: without spaces, the gold goes on %.30q and the parse %.30q",
		number, gold.text[start:], system.text[start:])
}

func matchSpans(gold, system []span) Count {
	c := Count{Gold: len(gold), System: len(system)}
	for len(gold) > 0 && len(system) > 0 {
		g, s := gold[0], system[0]
		if g == s {
			c.Right++
		}
		if g.start <= s.start {
			gold = gold[1:]
		}
		if s.start <= g.start {
			system = system[1:]
		}
	}
	return c
}

// align pairs words as the CoNLL 2018 shared task does: by span, and by form within and around multi-word tokens.
func align(gold, system []word) {
	for g, s := 0, 0; g < len(gold) && s < len(system); {
		switch {
		case gold[g].shared || system[s].shared:
			goldRun, systemRun := sharedRuns(gold, system, g, s)
			alignByForm(gold, system, goldRun, systemRun)
			g, s = goldRun.end, systemRun.end
		case gold[g].token == system[s].token:
			gold[g].partner, system[s].partner = s, g
			g, s = g+1, s+1
		case gold[g].token.start <= system[s].token.start:
			g++
		default:
			s++
		}
	}
}

// sharedRuns returns the words on each side that are tied together by overlapping multi-word tokens.
func sharedRuns(gold, system []word, g, s int) (goldRun, systemRun span) {
	limit := gold[g].token.end
	if !gold[g].shared {
		limit = system[s].token.end
		if gold[g].token.start < system[s].token.start {
			g++
		}
	} else if !system[s].shared && system[s].token.start < gold[g].token.start {
		s++
	}
	inside := func(words []word, i int) bool {
		return i < len(words) && (words[i].token.end <= limit || words[i].shared && words[i].token.start < limit)
	}
	take := func(words []word, i *int) {
		if words[*i].shared {
			limit = max(limit, words[*i].token.end)
		}
		*i++
	}
	goldRun.start, systemRun.start = g, s
	for inside(gold, g) || inside(system, s) {
		if g < len(gold) && (s == len(system) || gold[g].token.start <= system[s].token.start) {
			take(gold, &g)
		} else {
			take(system, &s)
		}
	}
	goldRun.end, systemRun.end = g, s
	return goldRun, systemRun
}

// alignByForm pairs the longest common subsequence of two runs.
func alignByForm(gold, system []word, goldRun, systemRun span) {
	golds, systems := gold[goldRun.start:goldRun.end], system[systemRun.start:systemRun.end]
	same := func(g, s int) bool { return strings.EqualFold(golds[g].Form, systems[s].Form) }
	width := len(systems) + 1
	longest := make([]int32, (len(golds)+1)*width)
	for g := len(golds) - 1; g >= 0; g-- {
		for s := len(systems) - 1; s >= 0; s-- {
			at := g*width + s
			longest[at] = max(longest[at+1], longest[at+width])
			if same(g, s) {
				longest[at] = 1 + longest[at+width+1]
			}
		}
	}
	for g, s := 0, 0; g < len(golds) && s < len(systems); {
		switch at := g*width + s; {
		case same(g, s):
			golds[g].partner, systems[s].partner = systemRun.start+s, goldRun.start+g
			g, s = g+1, s+1
		case longest[at] == longest[at+width]:
			g++
		default:
			s++
		}
	}
}
