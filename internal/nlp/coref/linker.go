package coref

import (
	"slices"

	"github.com/arcmill/arcmill/internal/base/kernel"
	"github.com/arcmill/arcmill/internal/nlp/quote"
	"github.com/arcmill/arcmill/internal/nlp/wordtable"
	"github.com/arcmill/arcmill/sentence"
)

// Linker is one goroutine's scratch memory.
type Linker struct {
	model *Model
	words wordtable.Table
	tree  tree
	// mentions are in the order of the text, and firsts says where each sentence's start, and where the last one's end.
	mentions []Mention
	firsts   []int32
	chains   []chain
	// topic is the chain of the passage's first subject.
	topic   int32
	index   index
	options []Option
	scorer
	writer

	// Observe, if set, sees each choice that is left to the network. It returns the option to take, or -1 for the network's.
	// Training collects its examples so, and at first has no network.
	Observe func(mention int32, options []Option) int
}

// NewLinker returns a linker for the model.
func (m *Model) NewLinker() *Linker { return &Linker{model: m, words: m.Words} }

// NewUntrainedLinker returns a linker that leaves every choice to its Observe.
func NewUntrainedLinker(words wordtable.Table) *Linker { return &Linker{words: words} }

// Link sets the Mentions of a parsed passage. It has an entry in heads for each sentence.
func (l *Linker) Link(passage []sentence.Sentence, heads []Heads, quotations []quote.Quotation) {
	l.Find(passage, heads, quotations)
	l.Resolve(heads)
	l.Write(passage)
}

// Find is the first step of Link. It returns the mentions, which the next steps complete.
func (l *Linker) Find(passage []sentence.Sentence, heads []Heads, quotations []quote.Quotation) []Mention {
	l.mentions, l.firsts = l.mentions[:0], append(l.firsts[:0], 0)
	for i := range passage {
		l.tree.reset(&passage[i])
		l.findMentions(int32(i), heads[i].Words)
		l.firsts = append(l.firsts, int32(len(l.mentions)))
	}
	l.tree.Sentence = nil
	l.hear(quotations)
	for i := range l.mentions {
		l.mentions[i].contextFeature()
	}
	return l.mentions
}

// Resolve is the second step of Link. It puts each mention into a chain.
func (l *Linker) Resolve(heads []Heads) {
	l.chains, l.topic = slices.Grow(l.chains[:0], len(l.mentions))[:len(l.mentions)], none
	l.index.reset(len(l.mentions))
	l.startScoring()
	for s := range heads {
		first, end := l.firsts[s], l.firsts[s+1]
		l.prepare(heads, end)
		// Names go first, so that a pronoun can stand for one that follows it.
		for i := first; i < end; i++ {
			if l.mentions[i].class == named {
				l.resolve(i)
			}
		}
		for i := first; i < end; i++ {
			m := &l.mentions[i]
			if m.class != named && !l.isSpeaker(m) {
				l.resolve(i)
			}
			if l.topic == none && m.relation == subject {
				l.topic = m.Chain
			}
		}
	}
	for i := range l.mentions { // a speaker may come long after the words
		if m := &l.mentions[i]; m.Chain == none {
			speaker := &l.mentions[m.speaker]
			l.join(int32(i), speaker.Chain, bySpeaker, speaker.sure)
		}
	}
}

func (l *Linker) resolve(i int32) {
	m := &l.mentions[i]
	keys := m.keys()
	l.offer(i, keys[:])
	if k := l.byRule(m); k != 0 {
		a := &l.mentions[l.options[k].Antecedent]
		l.join(i, a.Chain, m.ruledBasis(), a.sure)
	} else {
		l.choose(i)
	}
	for _, k := range keys {
		if k != 0 {
			l.index.add(k, i)
		}
	}
}

// choose has a mention join the chain whose options are most likely together.
func (l *Linker) choose(i int32) {
	m := &l.mentions[i]
	if len(l.options) == 1 {
		l.join(i, i, m.scoredBasis(), 1)
		return
	}
	l.newChainFeatures(m)
	for k := 1; k < len(l.options); k++ {
		l.pairFeatures(i, k)
	}
	if l.Observe != nil {
		if k := l.Observe(i, l.options); k >= 0 {
			l.join(i, l.chainOf(i, k), m.scoredBasis(), 1)
			return
		}
	}
	shares := l.score(i)
	kernel.Softmax(shares)
	best, most, sure := i, shares[0], float32(1)
	if m.Sort != Person && m.class != he && m.class != she {
		most *= newChainWeight
	}
	for k := 1; k < len(l.options); k++ {
		number := l.chainOf(i, k)
		var share, sureShare float32
		for other := k; other < len(l.options); other++ {
			if a := &l.mentions[l.options[other].Antecedent]; a.Chain == number {
				share, sureShare = share+shares[other], sureShare+float32(shares[other]*(1-float32(inheritedDoubt*(1-a.sure))))
			}
		}
		if share > most {
			best, most, sure = number, share, min(sureShare, 1)
		}
	}
	l.join(i, best, m.scoredBasis(), sure)
}

const (
	// newChainWeight leans towards linking things other than people. The corpora leave many of those links unmarked,
	// and a doubtful link gives no referent in any case.
	newChainWeight = 0.4
	// inheritedDoubt is how much of the doubt about its antecedent a mention takes on. It is not all, since each later
	// mention that fits the chain speaks for the earlier links too.
	inheritedDoubt = 0.5
)

func (l *Linker) chainOf(i int32, option int) int32 {
	if option == 0 {
		return i
	}
	return l.mentions[l.options[option].Antecedent].Chain
}
