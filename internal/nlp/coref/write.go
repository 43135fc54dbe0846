package coref

import (
	"cmp"
	"slices"
	"strings"

	"github.com/arcmill/arcmill/internal/base/spans"
	"github.com/arcmill/arcmill/sentence"
)

// Basis says what a mention's place in its chain rests on. Each has its own curve of confidence.
type Basis uint8

// The bases. ByNaming is that of the mention which gives the referent, and rests on the best of the others.
const (
	byPersonRule Basis = iota
	byRule
	bySpeaker
	ByNaming
	byName
	byNoun
	byHeOrShe
	byItOrThey
	byOtherPronoun
	// Bases is their number.
	Bases
)

func (m *Mention) ruledBasis() Basis {
	if m.Sort == Person {
		return byPersonRule
	}
	return byRule
}

func (m *Mention) scoredBasis() Basis {
	switch m.class {
	case named:
		return byName
	case definite, indefinite:
		return byNoun
	case he, she:
		return byHeOrShe
	case it, they:
		return byItOrThey
	}
	return byOtherPronoun
}

// Evidence returns what a linked mention's confidence is made from, after Write.
func (m *Mention) Evidence() (Basis, float32) { return m.basis, m.sure }

// chainsEach is the room for chain numbers that each sentence brings to its document. A passage counts its chains from
// the room of its first sentence, so they are unique without a word from the passages before.
const chainsEach = 1_000_000

// writer is the scratch memory of Write.
type writer struct{ written []writtenChain }

type writtenChain struct {
	number   int64
	referent *string
}

// markEchoes finds the names that two of their own words head, as both "Marks" and "Spencer" may. Only the upper one is written.
func (l *Linker) markEchoes() {
	for i := range l.mentions {
		m := &l.mentions[i]
		if m.class != named || m.coordinated || m.label.end-m.label.start < 2 {
			continue
		}
		for k := i - 1; k >= 0 && l.mentions[k].Sentence == m.Sentence && m.label.holds(l.mentions[k].Head); k-- {
			other := &l.mentions[k]
			if other.echo || other.coordinated || other.Chain != m.Chain || other.label != m.label {
				continue
			}
			if other.governor != none && m.label.holds(other.governor) {
				m = other
			}
			m.echo = true
			l.chains[m.Chain].echoes++
			break
		}
	}
}

// Write is the last step of Link. It gives the rows the mentions of every chain that has more than one.
func (l *Linker) Write(passage []sentence.Sentence) {
	l.written = slices.Grow(l.written[:0], len(l.mentions))[:len(l.mentions)]
	defer clear(l.written)
	count := 0
	l.markEchoes()
	for i := range l.mentions {
		if m := &l.mentions[i]; l.chains[m.Chain].size > 1 {
			count += 1 + flag(m.hasApposedName())
		}
	}
	all, last := make([]sentence.Mention, 0, count), passage[0].Index*chainsEach
	for s := range passage {
		first := len(all)
		for i := l.firsts[s]; i < l.firsts[s+1]; i++ {
			m := &l.mentions[i]
			c, w := &l.chains[m.Chain], &l.written[m.Chain]
			if c.size == 1 {
				continue
			}
			namer := &l.mentions[c.namer]
			if w.number == 0 {
				last++
				*w = writtenChain{last, referent(&passage[namer.Sentence], namer)}
				l.weighNamer(c)
			}
			out := sentence.Mention{Start: m.Start, End: m.End, Head: m.Head + 1, Chain: w.number, Confidence: l.model.Curves[m.basis].At(m.sure)}
			if out.Confidence >= l.model.Threshold || m == namer || m.class == named && m.whole == namer.whole {
				out.Referent = w.referent
			}
			if m.echo || c.size-c.echoes == 1 {
				continue
			}
			if all = append(all, out); m.hasApposedName() {
				name := m.label.with(m.NameHead, m.NameHead+1)
				out.Start, out.End, out.Head = name.start, name.end, m.NameHead+1
				all = append(all, out)
			}
		}
		if passage[s].Mentions = nil; len(all) > first {
			passage[s].Mentions = slices.Clip(all[first:])
			slices.SortStableFunc(passage[s].Mentions, func(a, b sentence.Mention) int { return cmp.Or(int(a.Start-b.Start), int(b.End-a.End)) })
		}
	}
}

// hasApposedName holds for "her lawyer, Ann Lee", where the name is written as a mention too.
func (m *Mention) hasApposedName() bool {
	return m.Sort == Person && m.NameHead > m.Head && m.NameHead < m.End
}

func (l *Linker) weighNamer(c *chain) {
	var best float32
	for i := c.newest; i != none; i = l.mentions[i].previous {
		if m := &l.mentions[i]; i != c.namer {
			best = max(best, m.sure)
		}
	}
	l.mentions[c.namer].basis, l.mentions[c.namer].sure = ByNaming, best
}

// referent returns a mention's label as the text writes it, on one line. A pronoun has none.
func referent(s *sentence.Sentence, m *Mention) *string {
	if m.class.isPronoun() {
		return nil
	}
	text := spans.CodePoints(s.Text, s.Tokens[m.label.start].CharStart, s.Tokens[m.label.end-1].CharEnd)
	if strings.ContainsAny(text, "\n\r\t") || strings.Contains(text, "  ") {
		text = strings.Join(strings.Fields(text), " ")
	}
	if text == "" {
		return nil
	}
	return &text
}
